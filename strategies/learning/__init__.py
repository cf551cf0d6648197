"""Ways to learn from a conflict, and to leave it."""
