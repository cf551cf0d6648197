"""What a step leaves out, and what it may not get wrong."""

import pytest

from backjump import Backjump, Conflict, Learn, Propagate, Resolve
from tests.checking.texts import (
    CYCLE,
    CYCLE_CONFLICT,
    DIAMOND,
    DIAMOND_CONFLICT,
    DIAMOND_CONTEXT,
    TWINS,
    checked,
    own_mistakes,
)


def last_state(calculus, body, **setting):
    report = checked(calculus, body, **setting)
    assert not report.errors, str(report)
    return str(report.derivation.state).removesuffix(" ⊢ F")


def spelt(report, *literals):
    return frozenset(map(report.derivation.formula.literal, literals))


@pytest.mark.parametrize(
    ("calculus", "body", "state"),
    [
        ("dpll", CYCLE + "Decide ¬p; Propagate", "¬p^d q"),
        ("dpll", CYCLE + "Decide ¬p; Propagate by C3", "¬p^d ¬r"),
        ("dpll", CYCLE + "Decide ¬p; Propagate ¬r, q", "¬p^d ¬r q"),
        ("dpll", CYCLE + "Decide ¬p; Propagate q, r by C2", "¬p^d q r"),
        ("dpll", CYCLE + "Decide ¬p; ⟹ ¬p^d ¬r ¬q", "¬p^d ¬r ¬q"),
        ("dpll", CYCLE + "Decide ¬p; Propagate+ ⟹ ¬p^d q", "¬p^d q"),
        ("dpll", "a, ¬a ∨ b, ¬b, ¬a ∨ c; Propagate+", "a b"),
        ("dpll", "¬b ∨ c, ¬a ∨ b, a, d; Propagate+", "a b c d"),
        ("dpll", CYCLE_CONFLICT + "Back", "p"),
        ("dpll", CYCLE_CONFLICT + "Back_DP(¬p)", "p"),
        ("dpll", CYCLE_CONFLICT + "Backtrack p", "p"),
        ("dpll+pure", CYCLE + "⟹ p", "p"),
        ("dpll+pure", "a ∨ b, a ∨ ¬b; Pure", "a"),
        ("cdbl", CYCLE_CONFLICT + "Conflict; Resolve", "p ∨ ¬q | ¬p^d q r"),
        ("cdbl", CYCLE_CONFLICT + "Conflict; Resolve ¬r", "p ∨ ¬q | ¬p^d q r"),
        ("cdbl", CYCLE_CONFLICT + "Conflict; Resolve ¬r by C2", "p ∨ ¬q | ¬p^d q r"),
        ("cdbl", CYCLE_CONFLICT + "Conflict; Resolve ⟹ p | ¬p^d q r ⊢ F", "p | ¬p^d q r"),
        ("cdbl", CYCLE_CONFLICT + "⟹ ¬p^d q r; ⟹ ¬p^d q r; ⟹ ¬p^d q r; ⟹ p", "p"),
        ("cdbl", DIAMOND_CONFLICT + "Conflict; Resolve; Resolve; Back-and-Learn", "a^d ¬u"),
        (
            "cdbl",
            DIAMOND_CONFLICT + "Conflict; Resolve by C2; Resolve r; Back-and-Learn(¬u, b)",
            "a^d s^d ¬u",
        ),
        ("explain", DIAMOND_CONFLICT + "Conflict; Explain; Explain; Learn; Backjump", "a^d ¬u"),
        ("ld", DIAMOND_CONFLICT + "Backjump", "a^d ¬u"),
        ("ld", DIAMOND_CONFLICT + "Backjump to level 2", "a^d s^d ¬u"),
        ("ld", DIAMOND_CONFLICT + "Backjump ¬t", "a^d s^d b^d ¬t"),
        ("ld", DIAMOND_CONFLICT + "⟹ a^d s^d ¬u", "a^d s^d ¬u"),
        ("ld", DIAMOND_CONFLICT + "Back by {¬a, ¬u}", "a^d ¬u"),
        ("ld", CYCLE + "Decide q; Decide r; Backjump p", "q^d p"),
        ("ld", CYCLE + "Decide ¬p; Decide r; Backjump p", "p"),
        ("dpll", CYCLE + "⟹ ¬p@1; ⟹ ¬p@1 q@1", "¬p^d q"),
        ("dpll", CYCLE + "⟹ ¬p^1; ⟹ ¬p^1 q^{C1}", "¬p^d q"),
        ("dpll", CYCLE + "⟹ ¬p^d; ⟹ q ¬p^d; ⟹ r q ¬p^d; ⟹ p", "p"),
        ("dpll", CYCLE + "Decide ¬p; Propagate q ⟹ q ¬p^d", "¬p^d q"),
    ],
)
def test_what_is_left_out_is_inferred(calculus, body, state):
    assert last_state(calculus, body) == state


@pytest.mark.parametrize(
    ("calculus", "body", "step", "code"),
    [
        ("dpll", CYCLE + "Decide w", 1, "unknown-atom"),
        ("dpll", CYCLE + "Propagate w", 1, "unknown-atom"),
        ("dpll", CYCLE + "Decide p; Start", 2, "not-first"),
        ("dpll", CYCLE + "Start ⟹ p ⊢ F", None, "state-mismatch"),
        ("dpll", CYCLE + "Propagate", 1, "not-unit"),
        ("dpll", CYCLE + "Propagate+", 1, "not-unit"),
        ("dpll", CYCLE + "Decide ¬p; Propagate r, q", 2, "not-unit"),
        ("dpll", CYCLE + "Decide ¬p; Propagate p", 2, "already-assigned"),
        ("dpll", CYCLE + "Decide ¬p; Propagate q by C4", 2, "not-in-clause-set"),
        ("dpll", CYCLE + "Decide ¬p; Propagate q by C2: p ∨ q", 2, "not-in-clause-set"),
        ("dpll", CYCLE + "Decide ¬p; Propagate ⟹ ¬p^d q^{C2}", 2, "not-unit"),
        ("dpll", CYCLE + "Decide ¬p; Propagate q ⟹ ¬p^d q r", 2, "state-mismatch"),
        ("dpll", CYCLE + "Decide ¬p; Propagate q by C1 ⟹ ¬p^d q^{C2}", 2, "state-mismatch"),
        ("dpll", CYCLE + "Decide ¬p ⟹ ¬p^d q", 1, "state-mismatch"),
        ("dpll", CYCLE + "Decide ¬p ⟹ ¬p^2", 1, "state-mismatch"),
        ("dpll", CYCLE + "Decide ¬p ⟹ ¬p^d ⊢ F, q", 1, "state-mismatch"),
        ("dpll", CYCLE + "Decide ¬p ⟹ ¬p^d ⊢ p ∨ q, ¬q ∨ r", 1, "state-mismatch"),
        ("dpll", CYCLE + "Decide ¬p ⟹ □", 1, "state-mismatch"),
        ("dpll", CYCLE + "⟹ ¬p^d; ⟹ ¬p^d", 2, "state-mismatch"),
        ("dpll", CYCLE + "⟹ ¬p^d; ⟹ ¬p^d q; ⟹ r ¬p^d q", 3, "state-mismatch"),
        ("dpll", CYCLE + "Decide p; Backtrack", 2, "not-false"),
        ("dpll", CYCLE_CONFLICT + "Backtrack by C1", 4, "not-false"),
        ("dpll", CYCLE_CONFLICT + "Back_DP(p)", 4, "state-mismatch"),
        ("dpll", CYCLE_CONFLICT + "Back ¬p", 4, "state-mismatch"),
        ("dpll", CYCLE_CONFLICT + "Backtrack to level 1", 4, "state-mismatch"),
        ("dpll", CYCLE_CONFLICT + "Conflict C9", 4, "rule-not-in-calculus"),
        ("dpll", "a, ¬a; Propagate a; Fail; Propagate by C7", 3, "closed"),
        ("dpll+pure", CYCLE + "Pure q", 1, "not-pure"),
        ("cdbl", CYCLE + "Decide p; Conflict", 2, "not-false"),
        ("cdbl", "a, ¬a; Propagate a; Conflict", 2, "no-decision"),
        ("cdbl", CYCLE_CONFLICT + "Resolve", 4, "no-conflict-clause"),
        ("cdbl", CYCLE_CONFLICT + "Conflict; Propagate by C9", 5, "conflict-pending"),
        ("cdbl", CYCLE_CONFLICT + "Conflict ⟹ ¬p^d q r ⊢ F, p", 4, "state-mismatch"),
        ("cdbl", CYCLE_CONFLICT + "Conflict; Resolve q", 5, "no-pivot"),
        ("cdbl", CYCLE_CONFLICT + "Conflict; Resolve by C1", 5, "no-pivot"),
        ("cdbl", CYCLE_CONFLICT + "Conflict; Resolve; Resolve; Resolve", 7, "not-a-reason"),
        ("cdbl", CYCLE_CONFLICT + "Conflict; Back-and-Learn", 5, "not-asserting"),
        ("cdbl", CYCLE_CONFLICT + "Conflict; Back-and-Learn(p, q)", 5, "no-decision"),
        (
            "cdbl",
            CYCLE_CONFLICT + "Conflict; Resolve; Resolve; Back-and-Learn p by {p, q}",
            7,
            "state-mismatch",
        ),
        ("ld", CYCLE + "Backjump p", 1, "no-decision"),
        ("ld", DIAMOND_CONFLICT + "Backjump ¬u to level 0", 6, "not-entailed"),
        ("ld", DIAMOND_CONFLICT + "Backjump ¬u to level 4", 6, "no-decision"),
        ("ld", DIAMOND_CONFLICT + "Backjump ¬a to level 2", 6, "not-asserting"),
        ("ld", DIAMOND_CONFLICT + "Backjump ⟹ a ¬u", 6, "state-mismatch"),
        ("ld", CYCLE + "Learn ⟹ ∅ ⊢ F, r", 1, "not-entailed"),
        ("ld", CYCLE + "Learn ⟹ ∅ ⊢ F, p ∨ r, p", 1, "state-mismatch"),
        ("ld", CYCLE + "Forget ⟹ ∅ ⊢ p ∨ q, ¬q ∨ r", 1, "not-entailed"),
        ("ld", CYCLE + "Learn {p}; Forget C4; Forget C4", 3, "not-in-clause-set"),
        ("explain", CYCLE_CONFLICT + "Backjump p", 4, "no-conflict-clause"),
    ],
)
def test_the_first_condition_that_fails_gives_the_code(calculus, body, step, code):
    report = checked(calculus, body)
    assert (report.status, own_mistakes(report)[0]) == ("invalid", (step, code))


@pytest.mark.parametrize(
    ("calculus", "body", "line"),
    [
        ("dpll", CYCLE + "Decide", 5),
        ("ld", CYCLE + "Forget", 5),
        ("ld", CYCLE + "Forget ⟹ ∅ ⊢ F", 5),
        ("ld", CYCLE + "Learn", 5),
        ("ld", CYCLE + "Decide q; Backjump", 6),
        ("dpll+pure", "a ∨ b; Pure", 3),
        ("dpll", CYCLE + "Propagate q; Decide", 6),
    ],
)
def test_what_has_no_default_is_unreadable(calculus, body, line):
    report = checked(calculus, body)
    assert report.status == "unreadable"
    assert [(each.code, each.line) for each in report.errors] == [("syntax", line)]


def test_a_bare_learn_takes_the_clause_of_the_last_backjump():
    report = checked("cdcl", DIAMOND_CONFLICT + "Backjump; Decide b; Learn; Forget C6")
    assert report.status == "unfinished"
    assert report.derivation.steps[-2] == Learn(spelt(report, "¬a", "¬u"))


def test_learn_and_forget_are_read_off_the_clause_set():
    report = checked("ld", CYCLE + "∅ ⊢ F; ⟹ ∅ ⊢ F, p; ⟹ ∅ ⊢ ¬q ∨ r, ¬r ∨ p, p")
    assert [step.name for step in report.derivation] == ["Learn", "Forget"]


def test_the_weakest_clause_settles_a_jump_that_the_usual_ones_do_not():
    # A wrong step has put a into the context. No decision entails b, but a does.
    body = "¬a ∨ b, c ∨ d, a ∨ e; Propagate a ⟹ a; Decide c; Backjump b; Decide d; Backjump e"
    report = checked("ld", body)
    assert [each.step for each in report.errors] == [1, 5]
    assert list(report.steps)[1].taken[0].clause == spelt(report, "¬a", "b")


class TestAnotherClauseWasMeant:
    def test_a_later_resolve_names_the_other_reason(self):
        body = TWINS + "Propagate c, d; Conflict C4; Resolve d; Resolve c by C2; Back-and-Learn"
        assert last_state("cdbl", body) == "¬b"

    def test_a_later_state_shows_the_other_reason(self):
        report = checked("cdbl", TWINS + "Propagate c; Propagate d ⟹ a^d b^d c^{C2} d")
        assert report.status == "unfinished"
        assert report.derivation.steps[2] == Propagate(
            *spelt(report, "c"), spelt(report, "¬b", "c")
        )

    def test_a_reason_that_was_written_stands(self):
        for first in ("Propagate c by C1", "Propagate ⟹ a^d b^d c^{C1}"):
            report = checked("cdbl", f"{TWINS}{first}; Propagate d ⟹ a^d b^d c^{{C2}} d")
            assert own_mistakes(report) == [(4, "state-mismatch")]
        body = TWINS + "Propagate c; Propagate d ⟹ a^d b^d c^{C2} d; Conflict C4; Resolve; Resolve"
        assert own_mistakes(checked("cdbl", body + "; Back-and-Learn ¬a")) == [(8, "not-asserting")]

    def test_a_later_resolve_needs_the_other_false_clause(self):
        report = checked(
            "cdbl", TWINS + "Propagate c, d; Conflict; Resolve d by C3 ⟹ ¬b ∨ ¬c | a^d b^d c d ⊢ F"
        )
        assert report.derivation.steps[4] == Conflict(spelt(report, "¬b", "¬d"))
        assert "Step 4 (line 10) names no clause, and is read as Conflict C5" in report.remarks[0]

    def test_two_guesses_are_revised_at_once(self):
        body = TWINS + "Propagate c, d; Conflict; Resolve; Resolve; Back-and-Learn ⟹ a^d ¬b ⊢ F"
        report = checked("cdbl", body + "; Decide d ⟹ a^d ¬b d^d ⊢ F, ¬a ∨ ¬b")
        assert report.status == "unfinished", str(report)
        assert report.derivation.steps[6] == Resolve(*spelt(report, "c"), spelt(report, "¬a", "c"))
        assert [each.step for each in report.steps] == [1, 2, 3, 4, 5, 6, 7, 8]

    def test_a_bare_learn_follows_the_clause_that_was_meant(self):
        body = DIAMOND_CONFLICT + "Backjump ¬u to level 2; Learn; Restart ⟹ ∅ ⊢ F, {¬a, ¬s, ¬u}"
        report = checked("cdcl", body)
        (jump,) = (step for step in report.derivation if isinstance(step, Backjump))
        assert (report.status, jump.clause) == ("unfinished", spelt(report, "¬a", "¬s", "¬u"))

    def test_first_uip_accepts_a_clause_by_any_reason_or_a_shortened_one(self):
        body = TWINS + "Propagate c, d; Backjump ¬c to level 0"
        assert last_state("ld", body, require="first-uip, jump-far") == "¬c"
        body = "¬a ∨ ¬b ∨ c, ¬b ∨ ¬c, a ∨ ¬b; Decide a; Decide b; Propagate c; Backjump ⟹ ¬b"
        assert last_state("ld", body, require="first-uip") == "¬b"

    def test_a_literal_or_a_level_taken_by_default_stands(self):
        assert own_mistakes(checked("dpll", CYCLE + "Decide ¬p; Propagate; Decide q")) == [
            (3, "already-assigned")
        ]
        report = checked("ld", DIAMOND_CONFLICT + "Backjump ¬u; Decide b ⟹ a^d s^d ¬u b^d")
        assert own_mistakes(report) == [(7, "state-mismatch")]


def test_jump_far_judges_the_clause_that_is_taken_by_default():
    report = checked("ld", DIAMOND_CONFLICT + "Backjump ¬u to level 2", require="jump-far")
    assert own_mistakes(report) == [(6, "jump-far")]
    body = DIAMOND_CONFLICT + "Backjump ¬u by {¬a, ¬s, ¬u} to level 2"
    assert last_state("ld", body, require="jump-far") == "a^d s^d ¬u"


def test_a_reason_keeps_its_label_when_it_is_forgotten():
    body = CYCLE + "Learn {p}; Propagate p by C4; Forget C4; Decide r ⟹ p^{C4} r^d"
    assert checked("ld", body).status == "valid"


@pytest.mark.parametrize(
    ("body", "calculus", "status"),
    [
        (CYCLE_CONFLICT + "Back; Decide r", "dpll", "valid"),
        (DIAMOND_CONFLICT + "Back ¬u", "ld", "unfinished"),
        (DIAMOND_CONFLICT + f"Conflict; ⟹ {DIAMOND_CONTEXT}", "cdbl", "unfinished"),
        (DIAMOND_CONFLICT + "Conflict; Explain; Explain; Backjump", "explain", "unfinished"),
        (DIAMOND + "Decide a; Restart; Pure s", "dpll+pure+restart", "unfinished"),
        (CYCLE + "⟹ q^d; ⟹ ∅", "cdcl", "unfinished"),
        (CYCLE_CONFLICT + "Conflict C2", "cdbl", "invalid"),
        (CYCLE + "Propagate q; Conflict", "cdbl", "invalid"),
        (CYCLE + "⟹ q^d; ⟹ p; ⟹ p q", "ld", "invalid"),
    ],
)
def test_a_calculus_is_chosen_where_none_is_named(body, calculus, status):
    report = checked(None, body)
    assert (report.calculus, report.status) == (calculus, status)
    assert calculus in report.remarks[0]


def test_a_report_tells_which_kernel_steps_a_line_stands_for():
    report = checked("dpll", CYCLE + "Decide ¬p; # so; Propagate+; Decide q ⟹ ¬p^d q r; Backtrack")
    steps = [(each.step, each.line, len(each.taken)) for each in report.steps]
    assert (steps, report.length) == ([(1, 5, 1), (2, 7, 2), (4, 9, 1)], 4)
    assert len(report.derivation) == 3


def test_a_resolvent_by_a_clause_outside_f_is_legal_and_remarked_on():
    report = checked("cdbl", CYCLE_CONFLICT + "Conflict; Resolve ⟹ p | ¬p^d q r ⊢ F")
    assert report.status == "unfinished" and "Resolve r by {p, r}" in report.remarks[0]
