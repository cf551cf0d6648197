"""What `run` writes checks as valid, and a record that was tampered with does not."""

import json
from random import Random

import pytest

from backjump import Formula, run, start, write_derivation
from backjump.checking import check_text, complete
from backjump.choices import BRANCHING, LEARNING
from tests.support import KUECHLIN, pigeonhole, random_clauses, true_verdict

CALCULI = ["dpll", "ld", "cdbl", "cdcl", "explain", "dpll+pure", "cdbl+forget+restart"]
POLICIES = [
    "propagate-first, conflict-first, backjump-on-conflict",
    "by-propagation, first-uip, jump-far",
    "total-model, order=2,-1",
    "literals-of-f",
]
FORMULAS = [Formula(pigeonhole(3)), Formula(random_clauses(Random(4), 9, 30, (3,)))]


def assert_replays(derivation, formats=("text", "jsonl")):
    for format in formats:
        text = write_derivation(derivation, format)
        report = check_text(text)
        assert (report.status, report.verdict) == ("valid", derivation.verdict), f"{text}\n{report}"
        assert report.derivation.steps == derivation.steps
        assert report.derivation.calculus.policies == derivation.calculus.policies


@pytest.mark.parametrize("calculus", CALCULI)
@pytest.mark.parametrize("strategy", ["solver", "random", "first-legal"])
def test_runs_replay_in_every_calculus(calculus, strategy):
    for formula in FORMULAS:
        assert_replays(run(formula, calculus, strategy=strategy).derivation)


@pytest.mark.parametrize("calculus", CALCULI[:5])
@pytest.mark.parametrize("require", POLICIES)
def test_runs_replay_under_the_policies(calculus, require):
    assert_replays(run(FORMULAS[0], calculus, require=require).derivation)


@pytest.mark.parametrize(
    "part", [*(("learning", n) for n in LEARNING), *(("branching", n) for n in BRANCHING)]
)
def test_runs_replay_with_every_part(part):
    assert_replays(run(FORMULAS[0], "cdcl", **dict([part])).derivation)


def test_a_run_too_long_for_states_replays():
    derivation = run(Formula(pigeonhole(6)), "cdbl").derivation
    assert len(derivation) > 2000
    assert_replays(derivation)
    lines = write_derivation(derivation).split("\n")
    at = max(n for n, line in enumerate(lines) if line.startswith("Conflict"))
    lines[at] = "Conflict C999999"
    (error,) = check_text("\n".join(lines), keep=False).errors
    assert (error.line, error.code) == (at + 1, "not-in-clause-set")


@pytest.mark.parametrize("calculus", ["resolution", "dp60"])
def test_records_of_the_other_calculi_replay(calculus):
    derivation = run(Formula(pigeonhole(2)), calculus).derivation
    assert_replays(derivation, ["jsonl"])
    lines = write_derivation(derivation, "jsonl").splitlines()
    assert check_text("\n".join(lines[:2])).status == "unfinished"
    assert check_text("\n".join([lines[0], *lines[-2:]])).status == "invalid"


@pytest.mark.parametrize("calculus", CALCULI)
def test_any_beginning_can_be_completed(calculus):
    for seed in range(12):
        random = Random(seed)
        clauses = random_clauses(random, 5, random.randint(6, 18))
        require = random.choice(["", "", *POLICIES[:2]])
        opening = start(clauses, calculus, require=require)
        begun = run(opening, strategy="random", seed=seed, max_steps=random.randrange(9)).derivation
        finished = complete(begun)
        assert finished.verdict == true_verdict(clauses)
        assert_replays(finished, ["text"])


def recorded(calculus, formula=KUECHLIN, **choices):
    text = write_derivation(run(formula, calculus, **choices).derivation, "jsonl")
    return [json.loads(line) for line in text.splitlines()]


def check_records(records, **setting):
    return check_text("\n".join(map(json.dumps, records)), **setting)


@pytest.mark.parametrize(
    ("line", "change", "code"),
    [
        (0, {"clauses": [[1, 2], [-2, 3], [-3, -1]]}, "not-false"),
        (0, {"calculus": "dpll"}, "rule-not-in-calculus"),
        (0, {"require": ["order=y"]}, "order"),
        (0, {"calculus": "own.py:mine"}, "syntax"),
        (0, {"version": 99}, "syntax"),
        (1, {"literal": 7}, "unknown-atom"),
        (2, {"clause": 9}, "not-in-clause-set"),
        (2, {"clause": [2]}, "not-in-clause-set"),
        (2, {"literal": -2}, "not-unit"),
        (2, {"literal": "y"}, "syntax"),
        (5, {"rule": "Propagate", "clause": 9}, "conflict-pending"),
        (-1, {"verdict": "unsat"}, "wrong-verdict"),
    ],
)
def test_a_changed_record_is_refused(line, change, code):
    records = recorded("cdbl")
    records[line] |= change
    assert check_records(records).errors[0].code == code


def test_forged_evidence_proves_nothing():
    header = recorded("ld")[0]
    evidence = {"chain": [[-1], [1]], "lemmas": [{"clause": [-1], "chain": [[-1]]}]}
    report = check_records([header, {"rule": "Learn", "clause": [], "evidence": evidence}])
    assert (report.status, report.errors[0].code) == ("invalid", "not-entailed")


def test_a_record_that_is_cut_short_is_not_valid():
    text = "\n".join(map(json.dumps, recorded("cdbl")[:4]))
    assert (check_text(text).status, check_text(text[:-3]).status) == ("unfinished", "unreadable")


def test_a_record_is_held_to_the_teachers_formula_by_the_names_of_its_atoms():
    records = recorded("cdbl")
    assert check_records(records, formula="¬z ∨ x, z ∨ ¬y, y ∨ x").status == "valid"
    assert check_records(records, formula="x ∨ y, ¬y ∨ z").errors[0].code == "formula-changed"


def test_a_record_cannot_split_an_atom_by_spelling_it_in_two_ways():
    records = recorded("dpll", Formula([[1], [-2]], names={1: "x1", 2: "x_1"}))
    assert check_records(records, formula="x1, ¬x1").errors[0].code == "formula-changed"


def test_no_tampering_gives_a_wrong_verdict():
    refused = 0
    for seed in range(150):
        random = Random(seed)
        clauses = random_clauses(random, 4, random.randint(5, 14))
        records = recorded(random.choice(CALCULI), Formula(clauses))
        at = random.randrange(1, len(records) - 1)
        if "literal" in records[at] and random.random() < 0.6:
            records[at]["literal"] *= -1
        else:
            records[at : at + 1] = random.choice([[], [{"rule": "Fail"}]])
        report = check_records(records[:-1])
        assert report.verdict in (None, true_verdict(clauses))
        refused += report.status == "invalid"
    assert refused > 75
