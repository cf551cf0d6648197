"""The formula, the calculus and the policies that the caller gives outrank those of the text."""

import pytest

from backjump import BackjumpError
from tests.checking.texts import CYCLE, checked, own_mistakes


def test_a_file_needs_no_formula_of_its_own(cli, tmp_path):
    (tmp_path / "f.cnf").write_text("p cnf 2 2\n1 2 0\n-1 0\n")
    outcome = cli("check", "--formula", tmp_path / "f.cnf", "-", stdin="UP -1 by 2\nUP 2")
    assert outcome.code == 0


@pytest.mark.parametrize(
    ("formula", "words"),
    [("p ∨ q, ¬q ∨ r", "adds ¬r ∨ p"), ("p ∨ q, ¬q ∨ r, ¬r ∨ p, ¬p", "lacks ¬p")],
)
def test_a_changed_formula_is_refused(formula, words):
    report = checked("dpll", CYCLE + "Decide p; Decide r; SAT", formula=formula)
    assert (report.status, own_mistakes(report)) == ("invalid", [(None, "formula-changed")])
    assert words in report.errors[0].message


def test_the_first_state_cannot_change_the_formula_either():
    report = checked("dpll", "∅ ‖ a, b ⟹ (Propagate+); a b ‖ F", formula="a, b, ¬a")
    assert report.status == "invalid"


def test_the_same_clauses_may_come_in_another_order():
    body = CYCLE + "Decide ¬p; Propagate q by C1"
    assert checked("dpll", body, formula="p ∨ ¬r, r ∨ ¬q, q ∨ p").status == "unfinished"


def test_headers_can_add_policies_but_loosen_nothing():
    body = CYCLE + "Decide ¬p; Decide q; Learn {p}"
    report = checked("ld; require: jump-far", body, calculus="dpll", require="propagate-first")
    assert own_mistakes(report) == [(2, "propagate-first"), (3, "rule-not-in-calculus")]
    report = checked("ld; require: propagate-first", body, require="jump-far")
    assert own_mistakes(report) == [(2, "propagate-first")]
    assert not checked("ld; require: order=q", body, require="order=¬p").errors


def test_a_header_loads_no_code(tmp_path):
    (tmp_path / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    report = checked(f"{tmp_path}/own.py:mine", CYCLE + "Decide p")
    assert (report.status, report.errors[0].line) == ("unreadable", 1)
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("header", ["cdlc", "ld; calculus: dpll", "ld; require: be-nice"])
def test_a_bad_header_is_unreadable(header):
    assert checked(header, CYCLE).status == "unreadable"


def test_an_unknown_calculus_does_not_matter_if_it_is_overridden():
    assert checked("cdlc", CYCLE, calculus="ld").status == "unfinished"


@pytest.mark.parametrize("setting", [{"calculus": "cdlc"}, {"require": "be-nice"}])
def test_a_bad_setting_is_the_callers_error(setting):
    with pytest.raises(BackjumpError, match="there is no"):
        checked("ld", CYCLE, **setting)
