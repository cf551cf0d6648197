"""Normal forms, resolution, Davis-Putnam and the splitting tree.

Names are loaded when they are first used, since `check` looks into this package for every file.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from backjump.course.normal_forms import Cnf, cnf
    from backjump.course.proving import Entailment, prove
    from backjump.course.trees.drawing import draw_tree
    from backjump.course.trees.splitting import Split, splitting_tree
    from calculus.clausal import DP60, RESOLUTION
    from calculus.rules.davis_putnam import AffirmativeNegative, Eliminate, OneLiteral
    from calculus.rules.resolution import Res, Subsume, Tautology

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

_HOMES = {
    "backjump.course.normal_forms": ("Cnf", "cnf"),
    "backjump.course.proving": ("Entailment", "prove"),
    "backjump.course.trees.drawing": ("draw_tree",),
    "backjump.course.trees.splitting": ("Split", "splitting_tree"),
    "calculus.clausal": ("DP60", "RESOLUTION"),
    "calculus.rules.davis_putnam": ("AffirmativeNegative", "Eliminate", "OneLiteral"),
    "calculus.rules.resolution": ("Res", "Subsume", "Tautology"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
