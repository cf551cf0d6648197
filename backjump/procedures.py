"""Whole strategies by name, and the one that a calculus gets when none is named."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from backjump.choices import solver_named
from backjump.errors import BackjumpError
from backjump.lookup import named
from calculus.calculi import DPLL
from calculus.calculus import Calculus
from calculus.formula import Formula
from calculus.kinds import BUILT_IN, clausal_kind
from calculus.rules import Pure
from strategies.strategy import Strategy


def _load(module: str, name: str) -> Callable[..., Strategy]:
    """A strategy's class, loaded only when it is asked for."""
    strategy: Callable[..., Strategy] = getattr(import_module(f"strategies.{module}"), name)
    return strategy


def _budgeted(module: str, name: str) -> Strategy:
    from backjump.course.limits import budget

    return _load(module, name)(budget())


PROCEDURES: Mapping[str, Callable[[int], Strategy] | None] = {
    "solver": None,
    "random": lambda seed: _load("any_step", "RandomSteps")(seed),
    "first-legal": lambda _: _load("any_step", "FirstLegal")(),
    "dpll62": lambda _: _load("splitting", "Splitting")(),
    "saturation": lambda _: _budgeted("resolution", "Saturation"),
    "shortest-first": lambda _: _budgeted("resolution", "ShortestFirst"),
    "unit-resolution": lambda _: _budgeted("resolution", "UnitResolution"),
    "davis-putnam": lambda _: _budgeted("davis_putnam", "DavisPutnam"),
}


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
    name = name or ("solver" if parts else _default(calculus, fast))
    make = named("strategy", name, PROCEDURES)
    if clausal_kind(calculus):
        if make is None:
            wanted = f"{min(parts)} is a part of the strategy solver, which" if parts else "solver"
            raise BackjumpError(f"{wanted} needs Decide, and {calculus.name} has no such rule")
        if calculus.requires("total-model"):
            raise BackjumpError(f"total-model speaks of a context, and {calculus.name} has none")
    if make is None:
        return solver_named(calculus, formula, fast=fast, seed=seed, **parts)
    if parts:
        raise BackjumpError(f"{min(parts)} is a part of the strategy solver, not of {name}")
    return make(seed)


def _default(calculus: Calculus, fast: bool) -> str:
    kind = clausal_kind(calculus)
    if kind is not None:
        return "davis-putnam" if kind == "dp60" else "shortest-first" if fast else "saturation"
    if not fast and set(calculus.rules) == {*DPLL.rules, Pure}:
        return "dpll62"
    return "solver" if BUILT_IN.issuperset(calculus.rules) else "first-legal"
