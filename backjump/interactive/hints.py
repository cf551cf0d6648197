"""Hints in three grades: which rule, where it applies, the whole step."""

from attrs import frozen

from calculus.literals import Atom, Clause
from calculus.rule import Rule, clauses_of
from calculus.sequent import Sequent
from calculus.spelling import Spelling

GRADES = (1, 2, 3)


@frozen(kw_only=True)
class Hint:
    """A hint holds no more than its grade gives away.

    Grade 1 has the `rule`; grade 2 also the `clauses` to look at, or else an `atom`; grade 3 also
    the `step`.
    """

    grade: int
    text: str
    rule: str
    clauses: tuple[Clause, ...] = ()
    atom: Atom | None = None
    step: Rule | None = None

    def __repr__(self) -> str:
        return f"<Hint {self.grade} of {len(GRADES)}: {self.text}>"


def hint_at(step: Rule, state: Sequent, grade: int) -> Hint:
    """The hint of a grade towards a step."""
    if grade not in GRADES:
        raise ValueError(f"a hint has the grade 1, 2 or 3, not {grade!r}")
    if grade == 1:
        return Hint(grade=1, text=f"Try the rule {step.name}.", rule=step.name)
    spelling, clauses = Spelling(state.formula), _clauses(step, state)
    atom = None if clauses else abs(getattr(step, "literal", 0)) or None
    if grade == 3:
        text = f"The step is {step.spell(state, spelling)}."
        return Hint(grade=3, text=text, rule=step.name, clauses=clauses, atom=atom, step=step)
    if clauses:
        places = " and ".join(_place(clause, state, spelling) for clause in clauses)
        text = f"For {step.name}, look at {places}."
    elif atom is not None:
        text = f"For {step.name}, look at the atom {spelling.atom(atom)}."
    else:
        text = f"{step.name} needs no clause and no literal."
    return Hint(grade=2, text=text, rule=step.name, clauses=clauses, atom=atom)


def _clauses(step: Rule, state: Sequent) -> tuple[Clause, ...]:
    """The clauses that the step names; for one outside F, the false clause that it comes from."""
    named = clauses_of(step)
    if state.conflict is not None:
        return named or (state.conflict,)
    if named and any(clause not in state.clauses for clause in named):
        false = next(state.false_clauses(), None)
        return named if false is None else (false,)
    return named


def _place(clause: Clause, state: Sequent, spelling: Spelling) -> str:
    if clause == state.conflict:
        return f"the conflict clause {spelling.clause(clause)}"
    return spelling.described(clause, state.clauses)
