"""The termination measure along a derivation, in numbers and in words."""

from fractions import Fraction
from typing import NamedTuple

from backjump.claims.measure import conflict_rank, f_m, level_sizes
from calculus.derivation import Derivation
from calculus.sequent import Sequent

_MOST_TERMS = 6


class Progress(NamedTuple):
    """Arnold's f_m for each recent state, as a share of its bound m; and the last one explained."""

    shares: tuple[float, ...]
    lines: tuple[str, ...]


def progress(derivation: Derivation, recent: int = 40) -> Progress:
    """The measure of the last state before □, and how the step to it changed the measure."""
    if derivation.state.failed and len(derivation):
        derivation = derivation.undo()
    first = max(0, len(derivation) - recent)
    states = [derivation.state_after(first)]
    for step in derivation.steps[first:]:
        states.append(derivation.calculus.apply(states[-1], step))
    m, state = len(derivation.formula.atoms), states[-1]
    values = [f_m(each.context, m) for each in states]
    sizes = level_sizes(state.context)
    terms = [f"{size}/{(m + 1) ** k}" if k else str(size) for k, size in enumerate(sizes[:4])]
    lines = [
        f"level sizes {_tuple(sizes)}",
        f"f = {' + '.join(terms + ['…'] * (len(sizes) > 4))} {_value(values[-1])}, at most {m}",
    ]
    if len(states) > 1:
        lines.append(_change(states[-2], state, values[-1] - values[-2]))
    return Progress(tuple(float(value / (m or 1)) for value in values), tuple(lines))


def _change(before: Sequent, after: Sequent, rise: Fraction) -> str:
    if rise:
        return "The last step raised f." if rise > 0 else "The last step lowered f."
    if before.conflict is None or after.conflict in (None, before.conflict):
        return "The last step left f as it was."
    old, new = (
        conflict_rank(each.context, each.conflict or frozenset()) for each in (before, after)
    )
    return f"f stayed, and the places of K in M went from {_tuple(old)} to {_tuple(new)}."


def _value(value: Fraction) -> str:
    return f"{'=' if (value * 10_000).denominator == 1 else '≈'} {round(float(value), 4):g}"


def _tuple(numbers: tuple[int, ...]) -> str:
    return (
        f"({', '.join([*map(str, numbers[:_MOST_TERMS]), *['…'] * (len(numbers) > _MOST_TERMS)])})"
    )
