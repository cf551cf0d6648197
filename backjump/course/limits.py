"""The limits of normal forms and resolution."""

from math import prod

from backjump.limits import Limit
from calculus.rule import Rule
from calculus.rules.davis_putnam import Eliminate
from calculus.sequent import Sequent
from strategies.budget import Budget

RESOLVENTS = Limit("resolution", "BACKJUMP_MAX_RESOLVENTS", Budget().resolvents, "resolvents")
CNF_SIZE = Limit("the CNF", "BACKJUMP_MAX_CNF_LITERALS", 5_000_000, "literals")
CNF_STEPS = Limit("the list of steps", "BACKJUMP_MAX_CNF_STEPS", 100_000, "rewrites")


def budget() -> Budget:
    """The budget in force."""
    return Budget(RESOLVENTS.value, RESOLVENTS.advice)


def resolvents_of(step: Rule, state: Sequent) -> int:
    """How many resolvents a step of dp60 would compute."""
    return prod(map(len, step.parents(state))) if isinstance(step, Eliminate) else 0
