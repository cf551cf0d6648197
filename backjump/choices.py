"""A solver from the names of its parts."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from attrs import evolve

from backjump.catalogue import literals_named, squeezed, unknown
from calculus.calculus import Calculus
from calculus.formula import Formula
from strategies.branching.base import Branching
from strategies.branching.look_ahead import LookAhead
from strategies.branching.occurrences import BinaryClause, MostFrequent, ShortestClause
from strategies.branching.static import AtRandom, First, InGivenOrder
from strategies.branching.vsids import Vsids
from strategies.forgetting import ByLbd, Forgetting
from strategies.learning.base import Learning
from strategies.learning.decision import DecisionClause, NoLearning
from strategies.learning.first_uip import FirstUip
from strategies.presets import fastest
from strategies.propagation.in_order import InOrder
from strategies.propagation.watched import Watched
from strategies.restarts import AfterUnit, Geometric, Luby, Restarts
from strategies.solver import Solver, can_learn

_T = TypeVar("_T")

BRANCHING: Mapping[str, Callable[[], Branching]] = {
    "first": First,
    "random": AtRandom,
    "most-frequent": MostFrequent,
    "binary-clause": BinaryClause,
    "shortest-clause": ShortestClause,
    "look-ahead": LookAhead,
    "vsids": Vsids,
}
LEARNING: Mapping[str, type[Learning]] = {
    scheme.name: scheme for scheme in (FirstUip, DecisionClause, NoLearning)
}
BACKTRACKING = {"assertion": "assertion", "chronological": "chronological"}
PROPAGATION = {"in-order": InOrder, "watched": Watched}
RESTARTS: Mapping[str, Callable[[], Restarts]] = {
    "never": Restarts,
    "unit": AfterUnit,
    "geometric": Geometric,
    "luby": Luby,
}
FORGETTING: Mapping[str, Callable[[], Forgetting]] = {"never": Forgetting, "lbd": ByLbd}


def named(kind: str, name: str, table: Mapping[str, _T], *further: str) -> _T:
    """The entry of a table, or an error that lists its names and the `further` ones."""
    for key, entry in table.items():
        if squeezed(key) == squeezed(name):
            return entry
    raise unknown(kind, name, [*table, *further])


def solver_named(
    calculus: Calculus,
    formula: Formula,
    *,
    fast: bool = False,
    seed: int = 0,
    branching: str | None = None,
    learning: str | None = None,
    minimise: bool | None = None,
    backtracking: str | None = None,
    propagation: str | None = None,
    restarts: str | None = None,
    forgetting: str | None = None,
) -> Solver:
    """The solver that works as on paper, or the `fast` one, with the named parts put in."""
    parts: dict[str, Any] = {}
    if branching is not None:
        parts["branching"] = _branching(branching, formula)
    if learning is not None or (minimise is not None and can_learn(calculus)):
        scheme = named("learning scheme", learning or FirstUip.name, LEARNING)
        parts["learning"] = scheme(minimise=fast if minimise is None else minimise)
    if backtracking is not None:
        parts["backtracking"] = named("backtracking", backtracking, BACKTRACKING)
    if propagation is not None:
        parts["propagation"] = named("propagation", propagation, PROPAGATION)
    if restarts is not None:
        parts["restarts"] = named("restart schedule", restarts, RESTARTS)()
    if forgetting is not None:
        parts["forgetting"] = named("forgetting", forgetting, FORGETTING)()
    return evolve(fastest(calculus, seed) if fast else Solver(seed=seed), **parts)


def _branching(name: str, formula: Formula) -> Branching:
    kind, equals, listed = name.partition("=")
    if equals and squeezed(kind) == "order":
        return InGivenOrder(literals_named(listed, formula, "order="))
    return named("branching", name, BRANCHING, "order=l1,l2,…")()
