"""The literal, the clause and the level of a jump, where the writer left them out."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from backjump.checking.given import Given
from backjump.checking.occurrences import Occurrences
from calculus.analysis import latest_first, least_level, resolvent, top_level, uip_clauses
from calculus.context import Context
from calculus.literals import Clause, Literal, complements, ordered
from calculus.rule import Rule
from calculus.sequent import Sequent

MOST_RESOLVENTS = 2000
"""How many resolvents by other reasons than the recorded ones are looked at for one jump."""


def jump_by(rule: type[Rule], clause: Clause, given: Given, state: Sequent) -> Rule:
    """The jump by this clause, as far back as it allows unless a level is given.

    If the clause allows none, it is the jump that shows best why not.
    """
    context, literal, level = state.context, given.literal, given.level
    if literal is None:
        open_ = (each for each in ordered(clause) if -each not in context)
        latest = (-each for each in latest_first(context, clause))
        literal = next(chain(open_, latest, state.formula.atoms), 1)
    if level is None:
        level = max(0, min(least_level(context, clause, literal), context.depth - 1))
    named = clause if given.clause is None else given.clause
    return rule.build(literal=literal, clause=named, level=level)


def by_uips(
    rule: type[Rule], given: Given, state: Sequent, occurrences: Occurrences | None
) -> Iterator[Rule]:
    """The jumps that fit what is given, by the clauses of the first and then the later UIPs.

    With `occurrences`, those by other reasons than the recorded ones follow.
    """
    for clause in _uip_clauses(state, occurrences):
        step = jump_by(rule, clause, given, state)
        literal, level = step.arguments["literal"], step.arguments["level"]
        if level < state.context.depth and state.context.upto(level).unit(clause) == literal:
            yield step


def by_context(
    rule: type[Rule], given: Given, state: Sequent, occurrences: Occurrences | None
) -> Iterator[Rule]:
    """The jump by the decisions kept, and then by the weakest clause that it could have.

    Every other clause for this literal and level is a subset of the weakest, so if that is not
    entailed, none is. With `occurrences`, the weakest ones that the policies allow follow.
    """
    context, literal = state.context, given.literal
    level = _highest_level(context, literal) if given.level is None else given.level
    if literal is None:
        literal = -context.decision(min(level + 1, context.depth))
    kept, given = context.upto(level), given._replace(literal=literal)
    weakest = complements(kept.literals) & state.clauses.vocabulary
    rests: Iterable[Clause] = [complements(kept.decisions), weakest]
    if occurrences is not None:
        of_f = weakest.intersection(chain.from_iterable(state.clauses))
        uips = (each for each in _uip_clauses(state, occurrences) if literal in each)
        rests = chain(rests, [of_f], (weakest & clause for clause in uips))
    return (jump_by(rule, rest | {literal}, given, state) for rest in rests)


def _highest_level(context: Context, literal: Literal | None) -> int:
    """The last level below the depth at which the literal is undefined."""
    levels = [context.depth]
    if literal is not None:
        levels += [context.level(each) for each in (literal, -literal) if each in context]
    return max(0, min(levels) - 1)


def _uip_clauses(state: Sequent, occurrences: Occurrences | None) -> Iterator[Clause]:
    false = list(state.false_clauses())
    series = [uip_clauses(state, clause) for clause in false]
    yield from chain.from_iterable(islice(each, 1) for each in series)
    yield from chain.from_iterable(series)
    if occurrences is not None:
        yield from _by_any_reasons(state, false, occurrences)


def _by_any_reasons(
    state: Sequent, false: list[Clause], occurrences: Occurrences
) -> Iterator[Clause]:
    pending, seen = false[::-1], set(false)
    later: list[Clause] = []
    while (pending or later) and len(seen) < MOST_RESOLVENTS:
        clause = (pending or later).pop()
        top = top_level(state.context, clause)
        if len(top) == 1:
            yield clause
        for pivot in top[:1]:
            for reason in (*occurrences.reasons(pivot, state), state.context.reason(pivot)):
                if reason and (new := resolvent(clause, pivot, reason)) not in seen:
                    seen.add(new)
                    (pending if len(top) > 1 else later).append(new)
