"""How far a search goes, unless it is told otherwise."""

from typing import NamedTuple

from strategies.strategy import GivingUp

CONFLICTS = 20_000
"""What the search for one entailment may spend."""


class Budget(NamedTuple):
    """The most resolvents that one run computes, and how to allow more."""

    resolvents: int = 1_000_000
    advice: str = "give the strategy a larger budget"

    def allow(self, total: int) -> None:
        """Gives up if that many resolvents are too many."""
        if total > self.resolvents:
            spent = f"going on would pass the budget of {self.resolvents:,} resolvents"
            raise GivingUp(f"the clause set explodes: {spent}; {self.advice}")
