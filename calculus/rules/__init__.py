"""The rules over sequents, one class each. Arnold's names are other names for the same classes."""

from calculus.rule import Rule
from calculus.rules.backjumping import BackAndLearn, Backjump, Backtrack, Restart
from calculus.rules.basic import Decide, Fail, Propagate, Pure, Start
from calculus.rules.conflicts import Conflict, Resolve
from calculus.rules.lemmas import Forget, Learn

Unsatisfiable = Fail
Back = Backjump
Delete = Forget
Back_DP = Backtrack

RULES: tuple[type[Rule], ...] = (
    Start,
    Decide,
    Propagate,
    Fail,
    Backtrack,
    Backjump,
    Conflict,
    Resolve,
    BackAndLearn,
    Learn,
    Forget,
    Restart,
    Pure,
)

__all__ = [
    "RULES",
    "Back",
    "BackAndLearn",
    "Back_DP",
    "Backjump",
    "Backtrack",
    "Conflict",
    "Decide",
    "Delete",
    "Fail",
    "Forget",
    "Learn",
    "Propagate",
    "Pure",
    "Resolve",
    "Restart",
    "Start",
    "Unsatisfiable",
]
