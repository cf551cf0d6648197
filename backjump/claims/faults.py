"""What to say when a user's rule or claim raises an exception."""

from collections.abc import Iterator
from contextlib import contextmanager

from backjump.errors import BackjumpError
from backjump.plugins import located
from calculus.derivation import Derivation
from calculus.rule import Rule
from calculus.spelling import Spelling


def fault(derivation: Derivation, step: Rule, error: Exception) -> str:
    """A step could be neither taken nor refused."""
    spelt = step.spell(derivation.state, Spelling(derivation.formula))
    return f"the step {spelt} raised an error {_where(derivation)}: {_cause(error)}"


@contextmanager
def blaming(culprit: str, derivation: Derivation) -> Iterator[None]:
    """Turns an exception into an error that says who raised it, and where in the search."""
    try:
        yield
    except BackjumpError:
        raise
    except Exception as error:
        raise blame(culprit, derivation, error) from error


def blame(culprit: str, derivation: Derivation, error: Exception) -> BackjumpError:
    """The error that `blaming` raises."""
    return BackjumpError(f"{culprit} raised an error {_where(derivation)}: {_cause(error)}")


def _where(derivation: Derivation) -> str:
    spelling = Spelling(derivation.formula)
    formula = ", ".join(spelling.braces(frozenset(row)) for row in derivation.formula.clauses)
    steps = "; ".join(step.spell(before, spelling) for before, step, _ in derivation.transitions())
    return f"on the formula {formula}, " + (f"after {steps}" if steps else "in the first state")


def _cause(error: Exception) -> str:
    return str(located(error) or f"{type(error).__name__}: {error}")
