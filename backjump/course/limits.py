"""The limits of normal forms, resolution and pictures."""

from backjump.limits import Limit
from strategies.budget import Budget

RESOLVENTS = Limit("resolution", "BACKJUMP_MAX_RESOLVENTS", Budget().resolvents, "resolvents")
CNF_SIZE = Limit("the CNF", "BACKJUMP_MAX_CNF_LITERALS", 5_000_000, "literals")
CNF_STEPS = Limit("the list of steps", "BACKJUMP_MAX_CNF_STEPS", 500_000, "rewrites")
DRAWING = Limit("the picture", "BACKJUMP_MAX_DRAWING", 2_000, "nodes")


def budget() -> Budget:
    """The budget in force."""
    return Budget(RESOLVENTS.value, RESOLVENTS.advice)
