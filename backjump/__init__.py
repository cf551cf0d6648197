"""Run, check and teach the proof calculi behind SAT solvers.

The public API is `__all__` here and in the topic modules that docs/api.md lists.
"""

from typing import TYPE_CHECKING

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


def __getattr__(name: str) -> object:
    """Loads the API when it is first used, so that a command loads only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'backjump' has no attribute {name!r}")
    from backjump import _api

    return getattr(_api, name)


def __dir__() -> list[str]:
    return __all__
