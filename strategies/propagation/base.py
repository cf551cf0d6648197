"""What every way of propagating offers."""

from collections.abc import Iterable

from calculus.literals import Clause
from strategies.trail import Trail


class Propagation:
    """An index over clauses that extends a trail. A solver is given the class, not an instance."""

    def __init__(self, trail: Trail, clauses: Iterable[Clause]) -> None:
        self.trail = trail

    def attach(self, clause: Clause) -> None:
        """Takes in a clause that is not there yet."""
        raise NotImplementedError

    def detach(self, clauses: Iterable[Clause]) -> None:
        """Lets clauses go."""
        raise NotImplementedError

    def propagate(self) -> Clause | None:
        """Assigns unit literals, with their reasons, until there are none. Gives a false clause."""
        raise NotImplementedError

    def all_true(self) -> bool:
        """Whether every clause is known to be true. An index may never know."""
        return False
