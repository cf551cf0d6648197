"""`cnf` and `prove`, on the command line and in Python."""

import random

import pytest

from backjump import BackjumpError, LimitError, parse_formula
from backjump.checking import check_text
from backjump.course import cnf, prove
from calculus import propositions as p
from calculus.cnf import METHODS
from tests.course.formulas import NAMES, random_proposition
from tests.support import models, true_verdict

CHAIN = " <-> (".join(f"x{n}" for n in range(5001)) + ")" * 5000


def by_names(formula):
    return [{(formula.name(abs(each)), each > 0) for each in clause} for clause in formula.clauses]


@pytest.mark.filterwarnings("ignore::backjump.InputWarning")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("format", ["text", "dimacs"])
def test_the_output_reads_back(method, format):
    rng = random.Random(2)
    for index in range(40):
        names = [NAMES, {}, {1: "Q_1", 2: "rain", 3: "α", 4: "7"}][index % 3]
        text = p.spell(random_proposition(rng, index % 5), lambda a, n=names: n.get(a, str(a)))
        result = cnf(text, method=method, steps=True)
        back = parse_formula(result.write(format, ascii=index % 2 == 1))
        same = by_names if format == "text" else lambda formula: formula.clauses
        assert same(back) == same(result.formula), text


def test_steps_show_position_and_polarity(cli):
    out = cli("cnf", "-e", "(a & b -> c) | d", "--method", "polarity", "--steps").out
    assert (
        "# 1. rename in F1 at 1.1, polarity -1\n#      a ∧ b  ⟹  Q1\n#      F2 = a ∧ b → Q1" in out
    )
    assert cli("cnf", "-e", "-(a <-> b) | true", "--steps", "--ascii").out.isascii()


def test_steps_of_a_deep_formula_stay_short():
    deep = " <-> (".join(f"x{n}" for n in range(600)) + ")" * 599
    lines = cnf(deep, method="tseitin", steps=True).write().splitlines()
    assert lines[1] == "# 1. rename in F1 at 2.2.2.2.2.2.(586 more).2.2.2.2.2.2, polarity 0"
    assert max(map(len, lines)) < 220


def test_dimacs_names_its_atoms(cli):
    out = cli("cnf", "-e", "rain -> wet", "--format", "dimacs").out
    assert out.endswith("c var 1 rain\nc var 2 wet\np cnf 2 1\n-1 2 0\n")
    assert cli("cnf", "-", stdin=out).out.endswith("C1: ¬1 ∨ 2\n")


def test_naive_refuses_an_explosion_and_points_to_the_others(cli, tmp_path):
    target = tmp_path / "out.txt"
    outcome = cli("cnf", "-", "--method", "naive", "-o", target, stdin=CHAIN)
    assert outcome.code == 2 and not target.exists()
    assert "tseitin, polarity and optimized" in outcome.err and "10^18" in outcome.err


def test_the_limits_can_be_set(monkeypatch):
    monkeypatch.setenv("BACKJUMP_MAX_CNF_LITERALS", "5")
    monkeypatch.setenv("BACKJUMP_MAX_CNF_STEPS", "1")
    assert len(cnf("a | b | c, d | e | f", method="naive").formula.clauses) == 2
    with pytest.raises(LimitError, match="ν = 4 "):
        cnf("a & b | c & d", method="naive")
    with pytest.raises(LimitError, match="BACKJUMP_MAX_CNF_STEPS"):
        cnf("a <-> b", steps=True)
    with pytest.raises(BackjumpError, match="did you mean tseitin"):
        cnf("a", method="tseytin")


@pytest.mark.filterwarnings("ignore::backjump.InputWarning")
@pytest.mark.parametrize("calculus", ["cdbl", "resolution", "dp60"])
def test_prove_agrees_with_truth_tables(calculus):
    from backjump import write_derivation

    rng, answers = random.Random(3), set()
    for _ in range(50):
        premise, goal = (random_proposition(rng, rng.randint(0, 7)) for _ in range(2))
        answer = prove(p.spell(premise, NAMES.get), p.spell(goal, NAMES.get), calculus=calculus)
        against = [v for v in models([], NAMES) if p.holds(premise, v) and not p.holds(goal, v)]
        answers.add(answer.holds)
        assert answer.holds is bool(answer) is (not against)
        if against:
            assert set(answer.countermodel) == {NAMES[a] for a in p.atoms_of([premise, goal])}
            true = {atom for atom, name in NAMES.items() if answer.countermodel.get(name)}
            assert p.holds(premise, true) and not p.holds(goal, true)
        else:
            report = check_text(write_derivation(answer.derivation))
            assert (report.status, report.verdict) == ("valid", "unsat")
    assert answers == {True, False}


def test_atoms_are_shared_by_name_in_any_spelling():
    assert prove(["x_1 -> y", "x₁", "p cnf 2 1\n2 0"], "y & x1 & 2").holds
    assert prove("2 -> a", "a").countermodel == {"2": False, "a": False}
    assert prove([], "a | -a") and true_verdict(prove("", "a").derivation.formula.clauses) == "sat"


def test_the_ways_to_give_premises_and_goal(cli, tmp_path):
    premises, goal, both = (tmp_path / name for name in ("p.txt", "g.txt", "b.txt"))
    premises.write_text("p -> q\n-q\n")
    goal.write_text("-p\n")
    both.write_text("# is it so that F |= G?\np → q\n¬q\n⊨ ¬p\n", encoding="utf-8")
    calls = [
        (premises, goal),
        (premises, "--goal", "-p"),
        ("-e", "p -> q", "-e", "-q", goal),
        ("-e", "p -> q, -q |= -p"),
        (both,),
        ("-e", "|= (p -> q) & -q -> -p"),
    ]
    for call in calls:
        outcome = cli("prove", *call)
        assert (outcome.code, outcome.out[:31]) == (0, "# The premises entail the goal:")
        assert cli("check", "-", stdin=outcome.out).code == 0
    refuted = cli("prove", "-e", "p -> q, q", "--goal", "p")
    assert (refuted.code, refuted.out.splitlines()[1]) == (0, "countermodel: p = false, q = true")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (["-e", "p"], "give a goal"),
        (["-e", "p |= q", "--goal", "r"], "second goal"),
        (["-e", "p |="], "no formula"),
        (["-e", "p,\nq |= r &"], "line 2"),
        (["missing.txt", "--goal", "p"], "missing.txt"),
    ],
)
def test_wrong_calls_of_prove(cli, call, words):
    outcome = cli("prove", *call)
    assert (outcome.code, outcome.out) == (2, "") and words in outcome.err


def test_prove_does_not_take_a_stopped_run_for_an_answer(cli):
    outcome = cli("prove", "-e", "a|b, a|-b, -a|b |= a & b", "--max-steps", "1")
    assert outcome.out.startswith("Undecided")
    assert prove("a|b, a|-b, -a|b", "a & b", max_steps=1).holds is None
