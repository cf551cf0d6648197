"""What every branching heuristic offers."""

from collections.abc import Iterable
from typing import ClassVar

from calculus.literals import Clause, Literal
from strategies.search import Part


class Branching(Part):
    """Chooses decisions. One that `is_private` never looks at the kernel's context."""

    is_private: ClassVar[bool] = False

    def choose(self) -> Literal | None:
        """An undefined literal; None only if there is none."""
        raise NotImplementedError

    def after_conflict(self, clause: Clause, resolved: Iterable[Literal]) -> None:
        """Hears the clause that a conflict gave, and the literals resolved away on the way."""

    def wants_restart(self) -> bool:
        """Asked before each decision: whether to restart first."""
        return False
