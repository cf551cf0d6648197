"""Normal forms, resolution, Davis-Putnam and the splitting tree.

Names are loaded when they are first used, since `check` looks into this package for every file.
"""

from typing import TYPE_CHECKING

from backjump.lazy import on_demand

if TYPE_CHECKING:
    from backjump.course._api import *  # noqa: F403

# ruff: noqa: F405
__all__ = [
    "DP60",
    "RESOLUTION",
    "AffirmativeNegative",
    "Cnf",
    "Eliminate",
    "Entailment",
    "OneLiteral",
    "Res",
    "Split",
    "Subsume",
    "Tautology",
    "cnf",
    "draw_tree",
    "prove",
    "splitting_tree",
]

__getattr__, __dir__ = on_demand(__name__, __all__)
