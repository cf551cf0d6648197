"""The termination measure of a derivation's last state, in numbers and in words."""

from typing import NamedTuple

from backjump.claims.measure import conflict_rank, f_m, level_sizes
from calculus.derivation import Derivation
from calculus.sequent import Sequent

_MOST_TERMS = 3
_MOST_ENTRIES = 12


class Progress(NamedTuple):
    """The number of literals on each level, and what Arnold's f_m makes of them."""

    sizes: tuple[int, ...]
    lines: tuple[str, ...]


def progress(derivation: Derivation) -> Progress:
    """The measure of the last state before □, and how the step to it changed the measure."""
    if derivation.state.failed and len(derivation):
        derivation = derivation.undo()
    m, state = len(derivation.formula.atoms), derivation.state
    sizes, value = level_sizes(state.context), f_m(state.context, m)
    terms = [f"{n}/{(m + 1) ** k}" if k else str(n) for k, n in enumerate(sizes[:_MOST_TERMS])]
    total = " + ".join(terms + ["…"] * (len(sizes) > _MOST_TERMS))
    sign = "=" if (value * 10**6).denominator == 1 else "≈"
    digits = f"{float(value):.6f}".rstrip("0").rstrip(".")
    lines = [f"level sizes {_tuple(sizes)}", f"f = {total} {sign} {digits}, at most {m}"]
    if len(derivation):
        lines.append(_change(derivation.undo().state, state, m))
    return Progress(sizes, tuple(lines))


def _change(before: Sequent, after: Sequent, m: int) -> str:
    if rise := f_m(after.context, m) - f_m(before.context, m):
        return "The last step raised f." if rise > 0 else "The last step lowered f."
    if before.conflict is None or after.conflict is None or after.conflict == before.conflict:
        return "The last step left f as it was."
    old = _tuple(conflict_rank(before.context, before.conflict))
    new = _tuple(conflict_rank(after.context, after.conflict))
    return f"f stayed, and the places of K in M went from {old} to {new}."


def _tuple(numbers: tuple[int, ...]) -> str:
    entries = [*map(str, numbers[:_MOST_ENTRIES]), *["…"] * (len(numbers) > _MOST_ENTRIES)]
    return f"({', '.join(entries)})"
