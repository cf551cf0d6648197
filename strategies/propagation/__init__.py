"""Ways to find unit and false clauses."""
