"""What the worked solutions share: their title, and whether there is room for states."""

from backjump.course.printing import result_text
from calculus.calculus import Calculus
from calculus.derivation import Derivation
from calculus.literals import Clause
from calculus.rules import Decide
from calculus.sequent import Sequent
from calculus.spelling import Spelling

_ROOM_FOR_ONE = 1_200
"""A row of a table cannot go on over the page. This many characters fit on one."""

_ROOM_FOR_ALL = 400_000


def title(derivation: Derivation) -> str:
    """The heading of a document."""
    kind = "A derivation" if len(derivation) else "A formula to decide"
    return f"{kind} in {derivation.calculus.name}"


def has_contexts(calculus: Calculus) -> bool:
    """Whether the calculus works on a context. Resolution, for one, changes only the clauses."""
    return calculus.rule(Decide.name) is not None


def shows_states(derivation: Derivation) -> bool:
    """Whether the states are few and short enough to be written out."""
    calculus, spelling, total = derivation.calculus, Spelling(derivation.formula), 0
    for before, _, after in derivation.transitions():
        plain = has_contexts(calculus)
        size = len(str(after) if plain else result_text(calculus, before, after, spelling))
        total += size
        if size > _ROOM_FOR_ONE or total > _ROOM_FOR_ALL:
            return False
    return True


def gains(before: Sequent, after: Sequent) -> list[tuple[int, Clause]]:
    """The clauses that a step added to F, with their numbers."""
    numbers = range(before.clauses.next_number, after.clauses.next_number)
    return [(each, clause) for each in numbers if (clause := after.clauses.get(each)) is not None]
