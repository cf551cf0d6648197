"""Checking written derivations, and explaining their mistakes."""
