"""What a search may say about F ⊨ C. None of it is believed: see `calculus.entailment`."""

from typing import TypeAlias

from attrs import frozen

from calculus.literals import Clause, Literal


@frozen
class Lemma:
    """A clause on the way to the goal, with its own chain."""

    clause: Clause
    chain: tuple[Clause, ...]


@frozen
class Proof:
    """The entailment holds.

    With every literal of the goal assumed false, each clause of `chain` in turn is unit, until
    one is false. A chain draws on the premises and on the `lemmas` before it, so a proof
    without lemmas is one by unit propagation.
    """

    chain: tuple[Clause, ...]
    lemmas: tuple[Lemma, ...] = ()


@frozen
class Countermodel:
    """The entailment fails: these literals make the premises true and the goal false."""

    literals: frozenset[Literal]


@frozen
class OutOfBudget:
    """The search gave up after this many conflicts."""

    conflicts: int


Evidence: TypeAlias = Proof | Countermodel | OutOfBudget
