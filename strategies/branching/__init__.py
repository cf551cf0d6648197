"""Ways to choose the next decision."""
