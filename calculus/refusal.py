"""Why a step was not taken."""

from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from calculus.literals import Clause, Literal, ordered
from calculus.sequent import Sequent
from calculus.spelling import Spelling

if TYPE_CHECKING:
    from calculus.entailment import Obligation
    from calculus.rule import Rule


@frozen
class Witness:
    """What shows that a condition fails: a sentence, and the things that it speaks of.

    `text` may hold `{literal}` (or its `{atom}`), `{clause}`, `{level}` and `{model}`, which are
    filled in with the user's own names. Two kinds leave the question open: one with an
    `obligation` asks for evidence, and an `undecided` one says that a budget ran out.
    """

    text: str
    literal: Literal | None = field(default=None, kw_only=True)
    clause: Clause | None = field(default=None, kw_only=True)
    level: int | None = field(default=None, kw_only=True)
    model: frozenset[Literal] | None = field(default=None, kw_only=True)
    obligation: "Obligation | None" = field(default=None, kw_only=True)
    undecided: bool = field(default=False, kw_only=True)

    def explain(self, state: Sequent, spelling: Spelling | None = None) -> str:
        """The sentence, filled in."""
        spelling = spelling or Spelling(state.formula)
        return self.text.format(
            literal="" if self.literal is None else spelling.literal(self.literal),
            atom="" if self.literal is None else spelling.atom(abs(self.literal)),
            clause="" if self.clause is None else spelling.described(self.clause, state.clauses),
            level=self.level,
            model=", ".join(map(spelling.literal, ordered(self.model or ()))),
        )


class Refusal(Exception):  # noqa: N818 (the field's word for it)
    """A step was refused. `code` and `condition` name the first condition that failed."""

    def __init__(
        self, code: str, condition: str, witness: Witness, step: "Rule", state: Sequent
    ) -> None:
        self.code = code
        self.condition = condition
        self.witness = witness
        self.step = step
        self.state = state

    def explain(self, spelling: Spelling | None = None) -> str:
        """The step and what is wrong with it, in one sentence."""
        spelling = spelling or Spelling(self.state.formula)
        step = self.step.spell(self.state, spelling)
        return f"{step}: {self.witness.explain(self.state, spelling)}."

    def __str__(self) -> str:
        return self.explain()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.code, self.condition, self.witness, self.step, self.state)


class Undecided(Refusal):
    """A step was neither shown right nor shown wrong. Its code is `undecided`."""


class EvidenceNeeded(Undecided):
    """A step claims an entailment and brings no evidence that the kernel can verify."""


class FaultyRuleError(TypeError):
    """A rule or a policy has given back something other than what the kernel asked for."""
