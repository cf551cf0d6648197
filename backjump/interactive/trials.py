"""A step laid against a state: its figure filled in, and each condition ticked or crossed."""

from typing import NamedTuple

from attrs import frozen

from backjump.figures import Figure, figure
from backjump.formats.printed import gained
from calculus.derivation import Derivation
from calculus.refusal import Refusal
from calculus.rule import Rule
from calculus.sequent import Sequent
from calculus.spelling import Spelling

MOST_LITERALS = 40
"""Of a longer context, a state's text shows the end."""

MARKS = {True: "✓", False: "✗", None: "?"}

_LETTERS = {"literal": "l", "clause": "C", "level": "k"}


class Tick(NamedTuple):
    """A condition or a policy, whether it holds (None if that is open), and if not, why not."""

    condition: str
    holds: bool | None
    reason: str
    code: str


@frozen(kw_only=True)
class Trial:
    """What a step would do. `after` is None, and `refusal` says why, if it is not legal.

    `before` and `after` are the two sides of the rule's `figure`, filled in, and `bindings` gives
    the values of its letters.
    """

    step: Rule
    text: str
    figure: Figure
    bindings: tuple[tuple[str, str], ...]
    before: str
    after: str | None
    ticks: tuple[Tick, ...]
    refusal: Refusal | None

    @property
    def legal(self) -> bool:
        """Whether the kernel takes the step."""
        return self.refusal is None

    def __repr__(self) -> str:
        after = self.after or "?"
        width = max(len(self.before), len(after))
        lines = [self.before.center(width), f"{'─' * width} {self.text}", after.center(width)]
        for tick in self.ticks:
            reason = f": {tick.reason}" if tick.reason else ""
            lines.append(f"{MARKS[tick.holds]} {tick.condition}{reason}")
        return "\n".join(line.rstrip() for line in lines)


def try_step(derivation: Derivation, step: Rule) -> Trial:
    """The step at the end of the derivation."""
    calculus, state, spelling = derivation.calculus, derivation.state, Spelling(derivation.formula)
    after, refused = None, None
    try:
        step, result = calculus.take(state, step, derivation.prover)
        after = state_text(result, state)
    except Refusal as refusal:
        step, refused = refusal.step, refusal
    # The step has its evidence by now, if it got that far, and a search is not to be repeated.
    prover = derivation.prover if getattr(step, "evidence", None) is None else None
    ticks = (
        Tick(text, holds, "" if witness is None else witness.explain(state), code)
        for code, text, holds, witness in calculus.checklist(state, step, prover)
    )
    return Trial(
        step=step,
        text=step.spell(state, spelling),
        figure=figure(calculus.rule(step.name) or type(step)),
        bindings=_bindings(step, state, spelling),
        before=state_text(state),
        after=after,
        ticks=tuple(ticks),
        refusal=refused,
    )


def state_text(state: Sequent, before: Sequent | None = None) -> str:
    """`K | M ⊢ F`, with the clauses that joined F since the state `before`."""
    spelling = Spelling(state.formula)
    text = spelling.state(state, () if before is None else gained(before, state))
    if len(state.context) <= MOST_LITERALS:
        return text
    dropped = spelling.context(state.context.prefix(len(state.context) - MOST_LITERALS))
    return text.replace(dropped, "…", 1)


def _bindings(step: Rule, state: Sequent, spelling: Spelling) -> tuple[tuple[str, str], ...]:
    bindings = []
    for name, value in step.arguments.items():
        if isinstance(value, frozenset):
            text = spelling.clause(value)
        else:
            text = spelling.literal(value) if name == "literal" else str(value)
        bindings.append((_LETTERS.get(name, name), text))
    if state.conflict is not None:
        bindings.append(("K", spelling.clause(state.conflict)))
    return tuple(bindings)
