"""What kind of calculus one has, told by the names of its rules, so that variants count too."""

from calculus.calculi import CALCULI
from calculus.calculus import Calculus
from calculus.rule import Rule
from calculus.rules import RULES

BUILT_IN = frozenset(RULES).union(*(calculus.rules for calculus in CALCULI))
"""The rules over sequents, in every form that a built-in calculus has them."""

IDLE = ("Learn", "Forget", "Restart")
"""The rules that can go on for ever."""

_URGENCY = {"Fail": -1, "Resolve": 1, "Conflict": 2, "Propagate": 3, "Pure": 4, "Decide": 5}


def clausal_kind(calculus: Calculus) -> str | None:
    """`resolution` or `dp60` for these and their variants, whose states are clause sets."""
    if calculus.rule("Decide") is not None:
        return None
    return "dp60" if calculus.rule("Eliminate") else "resolution" if calculus.rule("Res") else None


def has_context(calculus: Calculus) -> bool:
    """Whether the calculus builds a context. Resolution, for one, changes only the clauses."""
    return clausal_kind(calculus) is None


def can_learn(calculus: Calculus) -> bool:
    """Whether the calculus has a rule that jumps back and a rule that learns."""
    jumps_and_learns = calculus.rule("Backjump") and calculus.rule("Learn")
    return bool(jumps_and_learns or calculus.rule("Back-and-Learn"))


def pressing_rules(calculus: Calculus) -> list[type[Rule]]:
    """The rules that are not idle: those that close or go back, then analyse, then extend M."""
    rules = (rule for rule in calculus.rules if rule.name not in IDLE)
    return sorted(rules, key=lambda rule: _URGENCY.get(rule.name, 0))
