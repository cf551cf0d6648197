"""Which exceptions are the user's to hear about, and in what words."""

from backjump.errors import BackjumpError
from backjump.plugins import located
from calculus.refusal import FaultyRuleError, Refusal
from strategies.strategy import StrategyError


def message_for(error: Exception) -> str | None:
    """The message for a wrong call, input or plug-in. None for a fault of backjump's own."""
    if isinstance(error, BackjumpError | StrategyError | FaultyRuleError):
        return str(error)
    if isinstance(error, Refusal):
        return f"the calculus refused the strategy's step ({error.code}): {error}"
    return None if (place := located(error)) is None else str(place)
