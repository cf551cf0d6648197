"""Whole strategies by name, and the one that a calculus gets when none is named."""

from collections.abc import Callable, Mapping
from typing import Any

from backjump.choices import named, solver_named
from backjump.errors import BackjumpError
from calculus.calculi import CALCULI
from calculus.calculus import Calculus
from calculus.formula import Formula
from calculus.rules import RULES
from strategies.any_step import FirstLegal, RandomSteps
from strategies.strategy import Strategy

PROCEDURES: Mapping[str, Callable[[int], Strategy] | None] = {
    "solver": None,
    "random": RandomSteps,
    "first-legal": lambda seed: FirstLegal(),
}

_STANDARD_RULES = {*RULES, *(rule for calculus in CALCULI for rule in calculus.rules)}


def strategy_named(
    calculus: Calculus,
    formula: Formula,
    name: str | None = None,
    *,
    fast: bool = False,
    seed: int = 0,
    **parts: Any,
) -> Strategy:
    """The named strategy. `parts` are those of `solver_named`, and choose the solver."""
    parts = {key: value for key, value in parts.items() if value is not None}
    make = named("strategy", name or ("solver" if parts else _default(calculus)), PROCEDURES)
    if make is None:
        return solver_named(calculus, formula, fast=fast, seed=seed, **parts)
    if parts:
        raise BackjumpError(f"{min(parts)} is a part of the strategy solver, not of {name}")
    return make(seed)


def _default(calculus: Calculus) -> str:
    return "solver" if _STANDARD_RULES.issuperset(calculus.rules) else "first-legal"
