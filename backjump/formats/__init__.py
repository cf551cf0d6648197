"""The machine formats of formulas and derivations."""
