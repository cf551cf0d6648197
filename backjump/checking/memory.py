"""What inference keeps from one step of a derivation to the next."""

from backjump.checking.labels import Labels
from backjump.checking.occurrences import Occurrences
from calculus.formula import Formula
from calculus.literals import Clause, Literal


class Memory:
    """The writer's labels, and what is known about clauses that the writer did not name.

    `guessed` holds the reasons that were inferred. `wishes` are the reasons that later lines
    have shown for the literals of a written step, by its number; `number` is the step in hand.
    `assumed` are the literals that only a wrong step has put into the context.
    """

    def __init__(self, vocabulary: Formula) -> None:
        self.labels = Labels(vocabulary)
        self.occurrences = Occurrences()
        self.guessed: set[tuple[Literal, Clause]] = set()
        self.wishes: dict[tuple[int, Literal], Clause] = {}
        self.assumed: set[Literal] = set()
        self.number = 0
        self.revising = False

    def wished(self, literal: Literal | None) -> list[Clause]:
        """The reason that a later line has shown for a literal of the step in hand, if any."""
        clause = self.wishes.get((self.number, literal or 0))
        return [] if clause is None else [clause]
