"""The reference solution: what `backjump run` does when it is given no choices."""

from backjump.engine import run
from calculus.derivation import Derivation
from calculus.refusal import Refusal
from strategies.strategy import StrategyError


def finished(derivation: Derivation, max_steps: int) -> Derivation | None:
    """The derivation, closed by the reference strategy; None if that cannot close it."""
    try:
        result = run(derivation, max_steps=max_steps)
    except (Refusal, StrategyError):
        return None
    return result.derivation if result.verdict else None
