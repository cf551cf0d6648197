"""Derivations as other kinds of proof, and other proofs as derivations."""
