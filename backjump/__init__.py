"""Run, check and teach the proof calculi behind SAT solvers.

The public API is `__all__` here and in the topic modules that docs/api.md lists.
"""

from typing import TYPE_CHECKING

from backjump.lazy import on_demand

if TYPE_CHECKING:
    from backjump._api import *  # noqa: F403

# ruff: noqa: F405
__all__ = [
    "CDBL",
    "CDCL",
    "DPLL",
    "EXPLAIN",
    "LD",
    "Back",
    "BackAndLearn",
    "Back_DP",
    "Backjump",
    "BackjumpError",
    "Backtrack",
    "Calculus",
    "Clause",
    "ClauseSet",
    "Conflict",
    "Context",
    "Decide",
    "Delete",
    "Derivation",
    "Fail",
    "Forget",
    "Formula",
    "InputError",
    "InputWarning",
    "Learn",
    "LimitError",
    "Literal",
    "Obligation",
    "Policy",
    "Propagate",
    "Pure",
    "Refusal",
    "Resolve",
    "Restart",
    "Rule",
    "Sequent",
    "Start",
    "Strategy",
    "StrategyError",
    "Undecided",
    "Unsatisfiable",
    "Witness",
    "calculus_named",
    "condition",
    "parse_formula",
    "policies_named",
    "read_formula",
    "run",
    "solve",
    "start",
    "write_derivation",
]

__getattr__, __dir__ = on_demand(__name__, __all__)
