"""Reading formulas and derivations as people write them."""
