import json

import pytest

from backjump import InputError, StrategyError, parse_formula, run, solve
from backjump.sequences import RESTART, InSequence, sequence_named
from tests.support import SQUARE_TEXT, pigeonhole

FREE = parse_formula("a | b, c | d, e | restart")


def decisions(done):
    return [step.literal for step in done.derivation if step.name == "Decide"]


def test_a_literal_is_set_false_and_an_assigned_atom_is_skipped():
    sequence = InSequence([1, 2, -1, -3, 5, 4])
    done = run(FREE, branching=sequence)
    assert decisions(done) == [-1, 3, -5]
    assert sequence.report(done) == (True, 3, 2, 1, 0, 0)


def test_going_back_does_not_rewind_the_sequence():
    sequence = InSequence([-5, -6])
    done = run(pigeonhole(3), branching=sequence)
    report = sequence.report(done)
    assert decisions(done)[0] == 5
    assert report.complete is False
    assert report.decided + report.further == len(decisions(done))


def test_the_decisions_of_any_run_are_a_complete_sequence_and_no_fewer_are():
    made = [-each for each in decisions(run(pigeonhole(3), "cdcl", branching="random"))]
    for items, complete in ((made, True), (made[:-1], False), ([], False)):
        sequence = InSequence(items)
        assert sequence.report(run(pigeonhole(3), "cdcl", branching=sequence)).complete is complete


def test_a_run_that_stops_early_tells_nothing_and_a_sequence_can_run_again():
    sequence = InSequence([1])
    assert sequence.report(run(SQUARE_TEXT, branching=sequence, max_steps=1)).complete is None
    assert sequence.report(solve(SQUARE_TEXT, branching=sequence)) == (True, 1, 0, 0, 0, 0)


@pytest.mark.parametrize("calculus", ["cdcl", "explain", "cdbl+restart", "dpll+restart"])
def test_restart_points(calculus):
    sequence = InSequence([1, 2, RESTART, 2, 3, 5])
    done = run(FREE, calculus, branching=sequence)
    assert [step.name for step in done.derivation][:4] == [
        "Decide",
        "Propagate",
        "Restart",
        "Decide",
    ]
    assert decisions(done) == [-1, -2, -3, -5]
    assert sequence.report(done) == (True, 4, 1, 0, 1, 0)


@pytest.mark.parametrize(
    ("text", "items"),
    [
        ("a,-b,a", (1, -2, 1)),
        ("(a, ¬b, restart, b)", (1, -2, RESTART, 2)),
        ("a RESTART b|a,restart", (1, RESTART, 2, RESTART, 1, RESTART)),
        ("", ()),
    ],
)
def test_the_text_of_a_sequence(text, items):
    assert sequence_named(text, parse_formula(SQUARE_TEXT)).items == items


def test_an_atom_may_be_called_restart():
    assert sequence_named("restart | a", FREE).items == (6, RESTART, 1)


def test_what_is_refused():
    with pytest.raises(InputError, match=r"no atom .?z"):
        run(SQUARE_TEXT, branching="sequence=a,z")
    with pytest.raises(StrategyError, match="names 9"):
        run(SQUARE_TEXT, branching=InSequence([9]))
    with pytest.raises(StrategyError, match=r"cdbl\+restart has"):
        run(SQUARE_TEXT, branching="sequence=a,restart")
    with pytest.raises(StrategyError, match="cannot obey order"):
        run(SQUARE_TEXT, require="order=a", branching="sequence=b")
    with pytest.raises(StrategyError, match="cannot obey literals-of-f"):
        run(FREE, require="literals-of-f", branching="sequence=a")


def test_run_reports_on_the_sequence(cli):
    complete = cli("run", "-e", SQUARE_TEXT, "--branching", "sequence=-a")
    assert (complete.code, complete.out.splitlines()[-1]) == (0, "UNSAT")
    assert "the branching sequence was complete" in complete.err
    assert cli("check", "-", stdin=complete.out).code == 0
    other = cli("run", "-e", SQUARE_TEXT, "--branching", "sequence=", "--format", "jsonl")
    assert "was incomplete" in json.loads(other.out.splitlines()[-1])["remark"]
