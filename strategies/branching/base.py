"""What every branching heuristic offers."""

from collections.abc import Iterable

from calculus.literals import Literal
from strategies.search import Part


class Branching(Part):
    """Chooses decisions."""

    def choose(self) -> Literal | None:
        """An undefined literal; None only if there is none."""
        raise NotImplementedError

    def after_conflict(self, involved: Iterable[Literal]) -> None:
        """Hears which literals of the context took part in a conflict."""

    def wants_restart(self) -> bool:
        """Asked before each decision: whether to restart first."""
        return False
