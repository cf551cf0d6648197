"""What the lab takes on. Larger work belongs to `backjump run`, `solve` and `check`."""

from backjump.limits import Limit

REQUEST = Limit("the size of the work", "BACKJUMP_LAB_KB", 4_000, "kB")
SECONDS = Limit("the time for one action", "BACKJUMP_LAB_SECONDS", 10, "seconds")
MEMORY = Limit("the memory for one action", "BACKJUMP_LAB_MEMORY_MB", 2_000, "MB")
LITERALS = Limit("the size of the formula", "BACKJUMP_LAB_LITERALS", 10_000, "literals")
STEPS = Limit("the length of the derivation", "BACKJUMP_LAB_STEPS", 5_000, "steps")

STEPS_A_PLAY = 1_000
BRANCHES = 20
