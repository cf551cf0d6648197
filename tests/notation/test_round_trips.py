"""Random formulas and derivations, written in random spellings, read back as they were."""

from random import Random

import pytest

from backjump import parse_formula, write_derivation
from backjump.errors import InputError
from backjump.notation import derivations
from backjump.notation.derivations import parse_derivation
from backjump.notation.formulas import parse_propositions
from backjump.notation.markup import page_of, rows_of
from backjump.notation.names import name_key
from backjump.notation.plain import plain_clauses
from calculus.propositions import holds
from tests.notation.layouts import LAYOUTS, Writer
from tests.notation.samples import ALPHABETS, AWKWARD, random_derivation, random_formula
from tests.support import models, quietly

SEEDS = 20


def by_name(formula):
    return lambda literal: (literal > 0, name_key(formula.name(abs(literal))))


def spelt(formula):
    return [list(map(by_name(formula), clause)) for clause in formula.clauses]


def assert_reads_back(text, derivation, *, rules, arguments, states):
    """What the layout shows must be there, and all that is there must be right."""
    written = parse_derivation(text, warn=pytest.fail)
    assert spelt(written.formula) == spelt(derivation.formula)
    own, read = by_name(derivation.formula), by_name(written.vocabulary)

    def clause(found, state):
        if found.literals is not None:
            return set(map(read, found.literals))
        return set(map(own, state.clauses[found.number]))

    assert (written.claim and written.claim.verdict) == derivation.verdict
    for step, (before, taken, after) in zip(written.steps, derivation.transitions(), strict=True):
        if not rules and after.failed and step.rule == "Fail":  # `fail` is the state and the rule
            continue
        assert step.rule == (taken.name if rules else None)
        found = dict(zip(["literal"], [read(each.literal) for each in step.literals], strict=False))
        found |= {"clause": clause(step.clause, before)} if step.clause else {}
        found |= {"level": step.level} if step.level is not None else {}
        convert = {"literal": own, "clause": lambda c: set(map(own, c)), "level": int}
        expected = {key: convert[key](value) for key, value in taken.arguments.items()}
        assert found == (expected if arguments else {})
        assert (step.state is not None) == states
        if not states:
            continue
        assert step.state.failed == after.failed
        if after.failed:
            continue
        context = [(read(entry.literal), entry.decision) for entry in step.state.context]
        assert context == [(own(entry.literal), entry.decision) for entry in after.context]
        conflict = step.state.conflict and clause(step.state.conflict, after)
        assert conflict == (None if after.conflict is None else set(map(own, after.conflict)))
        if listed := step.state.clauses:
            members = {frozenset(map(own, each)) for each in after.clauses}
            shown = {frozenset(clause(each, after)) for each in listed.clauses}
            assert shown == members if listed.complete else shown <= members


@pytest.mark.parametrize("latex", [False, True])
def test_clause_sets_in_any_spelling(latex):
    for seed in range(300):
        random = Random(seed)
        formula = random_formula(random, random.choice(ALPHABETS))
        text = "\n".join(Writer(formula, random, latex=latex).clause_set())
        assert spelt(parse_formula(text, warn=pytest.fail)) == spelt(formula), text


@pytest.mark.parametrize("latex", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_derivations_in_every_layout(layout, latex):
    for seed in range(SEEDS):
        random = Random(f"{layout} {latex} {seed}")
        derivation = random_derivation(random, random.choice(ALPHABETS))
        writer = Writer(derivation.formula, random, layout, latex)
        name, transitions = derivation.calculus.name, derivation.transitions()
        text = writer.derivation(name, derivation.initial, transitions, derivation.verdict)
        print(text)
        rules = layout != "states"
        shown = {"arguments": rules and writer.full, "states": layout != "steps"}
        assert_reads_back(text, derivation, rules=rules, **shown)


class Terse(Writer):
    """Gives the formula only as the list in the first state."""

    def clause_set(self):
        self.lists_clauses = True
        self.state_form = self.pick(["⊢", "|-", "∥", "||", ";"], [r"\vdash", r"\parallel", ";"])
        return []

    def members(self, before, state, complete):
        if state is before:
            return ", ".join(self.clause(each, bare=False) for each in self.formula.clauses)
        return super().members(before, state, self.random.random() < 0.5)


@pytest.mark.parametrize("layout", [layout for layout in LAYOUTS if layout != "steps"])
def test_the_first_state_stands_for_the_formula(layout):
    for seed in range(SEEDS):
        random = Random(f"{layout} {seed}")
        derivation = random_derivation(random, random.choice(ALPHABETS))
        writer = Terse(derivation.formula, random, layout)
        name, transitions = derivation.calculus.name, derivation.transitions()
        text = writer.derivation(name, derivation.initial, transitions, derivation.verdict)
        print(text)
        rules = layout != "states"
        assert_reads_back(
            text, derivation, rules=rules, arguments=rules and writer.full, states=True
        )


@pytest.mark.parametrize("format", ["latex", "markdown"])
def test_worked_solutions_whatever_the_atoms_are_called(format):
    for seed in range(SEEDS):
        random = Random(f"{format} {seed}")
        derivation = random_derivation(random, random.sample(AWKWARD, 5))
        text = write_derivation(derivation, format)
        print(text)
        assert_reads_back(text, derivation, rules=True, arguments=True, states=True)


@pytest.mark.parametrize("states", [False, True])
@pytest.mark.parametrize("ascii", [False, True])
def test_the_printed_form_whatever_the_atoms_are_called(ascii, states):
    for seed in range(3 * SEEDS):
        random = Random(f"{ascii} {states} {seed}")
        derivation = random_derivation(random, random.sample(AWKWARD, 5))
        text = write_derivation(derivation, ascii=ascii, states=states)
        print(text)
        assert_reads_back(text, derivation, rules=True, arguments=True, states=states)


def anywhere(step, written):
    """The step, with the text of its arguments' line in place of that line's number."""
    parts = [*step.literals, step.clause] if step.clause else step.literals
    parts = [
        part._replace(span=(written.lines[part.span.line - 1], *part.span[1:])) for part in parts
    ]
    return step._replace(literals=parts, clause=None)


@pytest.mark.parametrize("ascii", [False, True])
def test_the_shortcut_for_long_runs_gives_what_the_grammar_gives(ascii, monkeypatch):
    for seed in range(2 * SEEDS):
        random = Random(seed)
        names = random.choice([*ALPHABETS, random.sample(AWKWARD, 5)])
        text = write_derivation(random_derivation(random, names), ascii=ascii, states=False)
        monkeypatch.setattr(derivations, "LONG", 10**6)
        short = parse_derivation(text)
        monkeypatch.setattr(derivations, "LONG", 0)
        long = parse_derivation(text)
        assert tuple(long.steps) == tuple(long.steps), text
        assert [anywhere(step, long) for step in long.steps] == [
            anywhere(step, short) for step in short.steps
        ], text
        assert (long.claim, long.initial) == (short.claim, short.initial)


def test_the_shortcut_for_plain_clauses_gives_what_the_grammar_gives(monkeypatch):
    for seed in range(300):
        random = Random(seed)
        formula = random_formula(random, random.choice([*ALPHABETS, random.sample(AWKWARD, 5)]))
        sign, negation = random.choice([" ∨ ", " \\/ ", " | ", " v ", ", "]), random.choice("¬~!-")
        lines = []
        for number, clause in enumerate(formula.clauses, random.randint(0, 1)):
            text = sign.join(negation * (each < 0) + formula.name(abs(each)) for each in clause)
            lines.append(f"C{number}: " * (seed % 2) + (f"{{{text}}}" if sign == ", " else text))
        text = "\n".join(["{1, 2}", *lines])
        quick = parse_formula(text)
        with monkeypatch.context() as patch:
            patch.setattr("backjump.notation.formulas.plain_clauses", lambda rows: None)
            slow = parse_formula(text)
        assert (quick, quick.labels) == (slow, slow.labels), text


def test_the_shortcut_for_lists_of_clauses_gives_what_the_grammar_gives(monkeypatch):
    def outcome(text):
        try:
            formula = parse_formula(text, warn=quietly)
        except InputError as error:
            return error.cause
        return formula, formula.labels

    taken = 0
    for seed in range(600):
        random = Random(seed)
        formula = random_formula(random, random.choice([*ALPHABETS[:4], random.sample(AWKWARD, 5)]))
        shape, sign = random.choice(
            [("{%s}", ", "), ("[%s]", ","), ("(%s)", " ∨ "), ("(%s)", " v "), ("%s", " | ")]
        )
        text = random.choice([", ", ",", " ∧ ", " & ", " /\\\n", ",\n ", "\n"]).join(
            shape % sign.join("-" * (each < 0) + formula.name(abs(each)) for each in clause)
            for clause in formula.clauses
        )
        text = random.choice(["%s", "F = %s", "{%s}", "F = [\n%s\n]", "%s ∧", "{%s]"]) % text
        taken += plain_clauses(list(rows_of(page_of(text, "")))) is not None
        quick = outcome(text)
        with monkeypatch.context() as patch:
            patch.setattr("backjump.notation.formulas.plain_clauses", lambda rows: None)
            assert outcome(text) == quick, text
    assert taken > 150


SIGNS = {
    "¬": (5, ["¬", "~", "!", "not ", r"\neg "]),
    "∧": (4, ["∧", "&", "/\\", "and", r"\land"]),
    "∨": (3, ["∨", "|", "\\/", "v", "or", r"\vee"]),
    "→": (2, ["→", "->", "=>", r"\to", r"\rightarrow", r"\implies"]),
    "↔": (1, ["↔", "<->", "<=>", r"\leftrightarrow", r"\iff"]),
}
TRUTH = {
    "∧": lambda a, b: a and b,
    "∨": lambda a, b: a or b,
    "→": lambda a, b: b or not a,
    "↔": lambda a, b: a == b,
}


def random_proposition(random, depth):
    """Its text with the fewest parentheses, how tightly that binds, and its truth function."""
    if not depth or random.random() < 0.15:
        word = random.choice([*"aabbccvv", "⊤", "⊥", r"\top ", r"\bot "])
        return word, 6, lambda true: word in true or word in ("⊤", r"\top ")
    sign = random.choice(list(SIGNS))
    binding, spellings = SIGNS[sign]
    left, right = (random_proposition(random, depth - 1) for _ in "lr")
    right_text = right[0] if right[1] >= binding else f"({right[0]})"
    if sign == "¬":
        return random.choice(spellings) + right_text, binding, lambda true: not right[2](true)
    left_text = left[0] if left[1] >= binding + (sign == "→") else f"({left[0]})"
    text = f"{left_text} {random.choice(spellings)} {right_text}"
    return text, binding, lambda true: TRUTH[sign](left[2](true), right[2](true))


def test_any_formula_keeps_its_models():
    for seed in range(250):
        text, _, truth = random_proposition(Random(seed), 4)
        (tree,), names = parse_propositions(text)
        formula = parse_formula(text, warn=quietly)
        expected = set()
        for model in models([], names):
            true = {names[atom] for atom in model if atom > 0}
            assert holds(tree, model) == truth(true), text
            expected |= {frozenset(true)} if truth(true) else set()
        found = {
            frozenset(names[atom] for atom in model if atom in names)
            for model in models(formula.clauses, names)
        }
        assert found == expected, text
