"""Leaving a conflict with whichever rules the calculus has."""

from collections.abc import Generator, Iterator
from typing import Literal as OneOf
from typing import TypeAlias

from calculus.evidence import Proof
from calculus.literals import Clause, Literal
from calculus.rule import Rule
from calculus.rules import (
    BackAndLearn,
    Backjump,
    Backtrack,
    Conflict,
    Fail,
    Learn,
    Resolve,
)
from strategies.learning.base import Cut, Learning, Lesson
from strategies.learning.decision import NoLearning
from strategies.search import Search
from strategies.strategy import StrategyError

Backtracking: TypeAlias = OneOf["assertion", "chronological"]


class Jumper:
    """Turns lessons into steps, and keeps the search's trail in step with them."""

    def __init__(self, search: Search, learning: Learning, backtracking: Backtracking) -> None:
        self._search = search
        calculus = search.calculus
        backjump = calculus.rule(Backjump.name)
        analyses = calculus.rule(Conflict.name) and calculus.rule(Resolve.name)
        self._can_learn = calculus.rule(Learn.name) is not None
        self._explains = bool(backjump and backjump.needs_conflict)
        self._jumps = backjump is not None and not self._explains
        self._back_and_learns = bool(analyses and calculus.rule(BackAndLearn.name))
        learns = not isinstance(learning, NoLearning)
        self._backtracking = backtracking if learns else "chronological"
        jumps = self._explains or self._jumps or self._back_and_learns
        pending = search.cursor.state.conflict is not None
        flips = calculus.rule(Backtrack.name) is not None
        self._flips = flips and not pending and not (learns and jumps)
        self.analyses = learns or not self._flips
        if not (jumps or self._flips):
            raise StrategyError(f"{calculus.name} has no rule that leaves a conflict")
        if learns and not self._can_learn and (learning.needs_learn or not self._back_and_learns):
            raise StrategyError(
                f"the learning scheme {learning.name} needs the rule Learn, which "
                f"{calculus.name} lacks; it runs in ld and cdcl"
            )

    def fail(self, conflict: Clause) -> Iterator[Rule]:
        """Closes the derivation, or at least undoes the decisions that keep it from closing."""
        search = self._search
        fail = search.calculus.rule(Fail.name)
        if fail and fail.needs_conflict and search.cursor.state.conflict is None:
            yield Conflict(conflict)
        if search.depth and self._jumps and not search.allows(Fail(conflict)):
            flipped = -search.decisions()[0]
            clause = conflict | {flipped}
            yield Backjump(flipped, clause, 0, Proof((conflict,)))
            search.backtrack(0)
            search.assign(flipped, clause)
        yield Fail(conflict)

    def leave(self, conflict: Clause, lesson: Lesson | None) -> Generator[Rule, None, list[Clause]]:
        """The steps out of a conflict above level 0. Returns the clauses that joined F."""
        search = self._search
        before = search.cursor.state.clauses
        if lesson is None:
            yield from self._flip(conflict)
            return []
        for lemma in lesson.lemmas:
            yield Learn(lemma.clause, lemma.proof(search))
        if self._flips:
            if lesson.keep:
                yield Learn(lesson.jump.clause, lesson.jump.proof(search))
            yield from self._flip(conflict)
        else:
            yield from self._jump(lesson.jump, lesson.keep)
        after = search.cursor.state.clauses
        return [after[number] for number in range(before.next_number, after.next_number)]

    def _flip(self, conflict: Clause) -> Iterator[Rule]:
        search = self._search
        yield Backtrack(conflict)
        flipped = -search.literals[search.starts[-1]]
        search.backtrack(search.depth - 1)
        search.assert_literal(flipped, None)

    def _jump(self, cut: Cut, keep: bool) -> Iterator[Rule]:
        search = self._search
        literal, level = self._target(cut.clause)
        pending = search.cursor.state.conflict is not None
        if self._jumps and not pending and not (keep and self._back_and_learns):
            yield Backjump(literal, cut.clause, level, cut.proof(search))
            if keep:
                yield Learn(cut.clause)
        else:
            if not pending:
                yield Conflict(cut.start)
            for pivot, reason in cut.reasons(search):
                yield Resolve(pivot, reason)
            if self._explains:
                proof = cut.proof(search)
                if keep:
                    yield Learn(cut.clause, proof)
                yield Backjump(literal, cut.clause, level, proof)
            else:
                yield BackAndLearn(literal, level)
        # The kernel's own copy of the clause is the one that later steps should name.
        clause = search.cursor.state.context.reason(literal)
        search.backtrack(level)
        search.assign(literal, clause)

    def _target(self, clause: Clause) -> tuple[Literal, int]:
        """The literal that the clause asserts, and the level to keep."""
        level = self._search.level
        ranked = sorted([(level[-literal], literal) for literal in clause])
        top, literal = ranked.pop()
        if self._backtracking == "chronological":
            return literal, top - 1
        return literal, ranked[-1][0] if ranked else 0
