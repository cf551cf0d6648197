"""Steps that are written with all their arguments and no state, as in a long printed run."""

from collections.abc import Callable
from typing import Any

from backjump.checking.proposals import BUILT_IN
from backjump.notation.written import WrittenStep
from calculus.calculus import Calculus
from calculus.rule import Rule
from calculus.sequent import Sequent


def explicit_steps(calculus: Calculus) -> Callable[[WrittenStep, Sequent], Rule | None]:
    """Gives a function from a written step to the kernel's, or None if it takes any inference."""
    forms: dict[tuple[str | None, int, bool, bool], Any] = {}
    for rule in BUILT_IN.intersection(calculus.rules):
        has = rule.parameters().__contains__
        forms[rule.name, has("literal"), has("clause"), has("level")] = rule

    def explicit(written: WrittenStep, state: Sequent) -> Rule | None:
        _, name, literals, named, level, undone, repeated, shown = written
        rule = forms.get((name, len(literals), named is not None, level is not None))
        if rule is None or shown or undone or repeated:
            return None
        arguments: list[Any] = [literals[0].literal] if literals else []
        if named is not None:
            clause, number, _, label = named
            if clause is None:
                clause = state.clauses.get(number or 0)
            elif label or number is not None:
                return None
            if clause is None:
                return None
            arguments.append(clause)
        if level is not None:
            arguments.append(level)
        elif rule.needs_conflict and literals and literals[0].literal not in state.context:
            return None  # Resolve's literal may have either sign
        step: Rule = rule(*arguments)
        return step

    return explicit
