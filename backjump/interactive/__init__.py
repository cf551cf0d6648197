"""Deriving by hand. The lab, the stepper and notebooks all work on a `Session`."""

from backjump.interactive.hints import Hint
from backjump.interactive.session import Session
from backjump.interactive.trials import Trial

__all__ = ["Hint", "Session", "Trial"]
