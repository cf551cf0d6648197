"""Derivations for people to look at: LaTeX, Markdown and HTML. `write_derivation` calls these."""
