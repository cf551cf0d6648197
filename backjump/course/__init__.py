"""Normal forms, resolution, Davis-Putnam and the splitting tree."""
