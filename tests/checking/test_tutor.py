"""What a mistake says, and what happens after it."""

import pytest

from backjump import Decide, InputError, Propagate, Refusal, start
from backjump.checking import Rejected, explain_refusal, take_typed
from tests.checking.texts import (
    CYCLE,
    CYCLE_CONFLICT,
    DIAMOND_CONFLICT,
    DIAMOND_CONTEXT,
    checked,
    consequences,
    own_mistakes,
)

AT_THE_UIP = DIAMOND_CONFLICT + "Conflict; Resolve; Resolve; "


def test_a_mistake_shows_the_place_the_state_the_condition_and_a_legal_step():
    (mistake,) = checked("dpll", CYCLE + "Decide ¬p; Propagate r by C2").errors
    assert (mistake.step, mistake.line, mistake.rule) == (2, 6, "Propagate")
    assert mistake.message == (
        "Propagate r by C2: C2 = ¬q ∨ r is not unit, since q is undefined. "
        "Here you can Propagate q by C1 or Propagate ¬r by C3."
    )
    assert mistake.details[:3] == (
        "    Propagate r by C2",
        "    ^^^^^^^^^^^^^^^^^",
        "state before: ¬p^d ⊢ F",
    )
    assert mistake.details[3].startswith("condition:") and "false" in mistake.details[3]


def test_the_mark_is_under_the_literal_that_is_wrong():
    (mistake,) = checked("dpll", CYCLE + "Decide ¬p ⟹ ¬p^d; Propagate+ ⟹ ¬p^d q ¬q").errors
    line, mark = mistake.details[:2]
    assert line[mark.index("^") :] == "¬q" and mark.strip() == "^^"


def test_messages_use_the_writers_names_and_labels():
    body = "K1: rain ∨ sun; K2: ¬sun ∨ warm; Learn L: rain ∨ warm; Propagate warm by L"
    assert "L = rain ∨ warm is not unit" in checked("ld", body).errors[0].message
    assert "Propagate sun by K1" in checked("ld", "K1: rain ∨ sun; Decide ¬rain").remaining


def test_a_failed_entailment_shows_a_countermodel_over_all_atoms():
    (mistake,) = checked("ld", CYCLE + "Learn {r}").errors
    assert mistake.countermodel == ("p", "-q", "-r")
    assert "false in the model p, ¬q, ¬r" in mistake.message


@pytest.mark.parametrize(
    ("calculus", "body", "words"),
    [
        ("dpll", CYCLE + "Decide ¬p; Propagate r by C3", "sign is wrong: Propagate ¬r by C3"),
        ("dpll", CYCLE + "Decide ¬p; Propagate ¬q", "sign is wrong: Propagate q by C1"),
        ("dpll", CYCLE_CONFLICT + "Backtrack ⟹ ¬p", "The sign is wrong"),
        ("dpll+pure", CYCLE + "Pure ¬p", "sign is wrong: Pure p"),
        ("cdbl", AT_THE_UIP + "Back-and-Learn u", "sign is wrong: Back-and-Learn ¬u"),
        ("ld", DIAMOND_CONFLICT + "Backjump u", "sign is wrong: Backjump ¬u"),
        ("ld", DIAMOND_CONFLICT + "Learn {a, u}", "signs are wrong"),
        ("ld", DIAMOND_CONFLICT + "Learn {¬a, u}", "F does entail {¬a, ¬u}"),
        ("cdbl", CYCLE_CONFLICT + "Conflict {¬r, ¬p}", "F has C3 = ¬r ∨ p"),
        ("dpll", CYCLE + "Decide ¬p ⟹ ¬p", "mark is forgotten: write ¬p^d"),
        ("dpll", CYCLE + "⟹ q", "If q is a decision, its mark is forgotten"),
        ("dpll", CYCLE + "Decide ¬p; Propagate q ⟹ ¬p^d q^d", "Only Decide makes a decision"),
        ("dpll", CYCLE + "⟹ p^d; ⟹ p^d q^d; Propagate r ⟹ q^d p^d r", "in the order of"),
        ("dpll", CYCLE + "Decide p ⟹ p^2", "number of decisions"),
        ("cdbl", CYCLE_CONFLICT + "Conflict C2", "A true clause is taken for a conflict"),
        ("cdbl", CYCLE + "Decide ¬p; Conflict C1", "A unit clause is taken for a conflict"),
        ("dpll", CYCLE + "Decide p; Propagate q by C1", "true already forces nothing"),
        ("dpll", CYCLE_CONFLICT + "Propagate p by C3", "C3 is false: that is a conflict"),
        ("cdbl", AT_THE_UIP + "Back-and-Learn ¬u to level 0", "too far: {¬a, ¬u} becomes unit at"),
        ("ld", DIAMOND_CONFLICT + "Backjump ⟹ ¬u", "too far: {¬a, ¬u} becomes unit at level 1"),
        ("cdbl", AT_THE_UIP + "Back-and-Learn ¬u to level 4", "too short"),
        ("cdbl; require: jump-far", AT_THE_UIP + "Back-and-Learn ¬u to level 2", "too short"),
        ("dpll", DIAMOND_CONFLICT + "Backtrack ⟹ a^d ¬u", "The written jump is too far"),
        ("cdbl", DIAMOND_CONFLICT + "Conflict; Back-and-Learn", "before the UIP: 2 literals"),
        ("cdbl; require: first-uip", AT_THE_UIP + "Resolve; Back-and-Learn", "Resolving stops"),
        ("dpll", CYCLE_CONFLICT + "Fail", "refutes that decision"),
        ("cdbl", AT_THE_UIP + "Resolve a", "a is a decision"),
        ("dpll", CYCLE + "Learn {p}", "another calculus: ld, cdcl and explain"),
        ("cdbl", CYCLE_CONFLICT + "Backtrack", "a conflict is left by Back-and-Learn"),
        ("dpll", CYCLE + "Pure p", "dpll+pure has it"),
        ("ld", CYCLE + "Learn {p}; Forget C1; Propagate q by C1", "C1 has been forgotten"),
        ("dpll", CYCLE + "Decide p; SAT", "C2 = ¬q ∨ r is not true yet"),
        ("dpll", "a, ¬a; Propagate a; UNSAT", "Here you can Fail"),
        ("dpll", "a; Propagate a; UNSAT", "closed sat"),
    ],
)
def test_the_usual_slips_are_named(calculus, body, words):
    assert words in checked(calculus, body).errors[0].message


@pytest.mark.parametrize(
    ("calculus", "body", "own", "following"),
    [
        ("dpll", CYCLE + "⟹ ¬p; ⟹ ¬p q; ⟹ ¬p q r; ⟹ p; ⟹ p q", [1, 5], [4]),
        ("dpll", CYCLE + "Decide ¬p ⟹ ¬p; Propagate ⟹ ¬p^d q", [1], [2]),
        ("dpll", CYCLE + "⟹ ¬p^d; ⟹ ¬p^d r; ⟹ ¬p^d ¬r ¬q", [2], [3]),
        ("dpll", CYCLE + "Propagate q ⟹ q; Propagate r; Propagate p; SAT", [1], []),
        ("dpll", CYCLE + "⟹ p^2; ⟹ p^2 q^3", [1], [2]),
        (
            "cdbl",
            CYCLE + "Decide ¬p ⟹ ¬p; Propagate+; Conflict; Resolve ⟹ ¬p q r; Resolve ⟹ ¬p q r; "
            "Back-and-Learn ⟹ p; Propagate r",
            [1, 7],
            [3, 4, 6],
        ),
        (
            "cdbl",
            DIAMOND_CONFLICT + "Conflict C1; Resolve; Resolve; Back-and-Learn; Restart ⟹ ∅; "
            "Decide a; Propagate ¬u ⟹ a^d ¬u; Propagate s",
            [6, 13],
            [12],
        ),
        ("dpll", CYCLE + "Decide w ⟹ w^d; Decide p; Decide w; Decide v", [1], [3]),
        ("dpll", CYCLE_CONFLICT + "Fail ⟹ □; Decide p", [4], [5]),
        ("ld", CYCLE + "Learn {r} ⟹ ∅ ⊢ F, r; Propagate r by C4; Forget C4", [1], [3]),
        (
            "cdbl",
            CYCLE + "Decide ¬p; Propagate r ⟹ ¬p^d r; Conflict C3; Resolve r",
            [2],
            [4],
        ),
        (
            "cdbl",
            DIAMOND_CONFLICT + f"Conflict C1 ⟹ {DIAMOND_CONTEXT}; Resolve ⟹ {DIAMOND_CONTEXT}; "
            "Back-and-Learn ⟹ a^d ¬u; Decide a",
            [6, 9],
            [7, 8],
        ),
        ("dpll; require: propagate-first", CYCLE + "Decide ¬p; Decide q; Decide q", [2, 3], []),
    ],
)
def test_later_mistakes_are_told_from_consequences(calculus, body, own, following):
    report = checked(calculus, body)
    assert ([step for step, _ in own_mistakes(report)], consequences(report)) == (own, following)
    assert (report.status, report.verdict) == ("invalid", None)
    assert [each["step"] for each in report.as_json()["errors"]] == own


def test_a_wrongly_learned_clause_justifies_nothing_once_it_is_gone():
    body = CYCLE + "Decide q; Backjump r by {r} ⟹ r; Learn {r}"
    assert [each.code for each in checked("ld", body).errors] == ["not-entailed"] * 2


def test_without_a_state_checking_stops_until_one_is_written():
    report = checked("dpll", CYCLE + "Propagate q; Decide q; Decide q; SAT")
    assert own_mistakes(report) == [(1, "not-unit")]
    assert report.remarks == (
        "From step 2 on, nothing was checked: no state is written to go on from.",
    )
    report = checked("dpll", CYCLE + "Propagate q; Propagate r; Propagate p ⟹ q r p; Decide p")
    assert own_mistakes(report) == [(1, "not-unit"), (4, "already-assigned")]
    assert "Steps 2 to 3 were not checked" in report.remarks[0]


def test_only_so_many_mistakes_are_reported():
    report = checked("dpll", CYCLE + "Decide p; " + "Decide p ⟹ p^d; " * 50)
    assert len(report.errors) == 20 and "many mistakes" in report.remarks[-1]


@pytest.mark.parametrize(
    ("calculus", "body", "words"),
    [
        ("dpll", CYCLE, "C1 = p ∨ q and 2 other clauses are not true yet"),
        ("dpll", CYCLE_CONFLICT, "C3 = ¬r ∨ p is false. Here you can Backtrack."),
        ("cdbl", CYCLE_CONFLICT + "Conflict", "is still open. Here you can Resolve r by C2."),
        ("dpll; require: total-model", CYCLE + "Decide p; Decide r", "q has no value"),
    ],
)
def test_an_unfinished_derivation_is_told_what_remains(calculus, body, words):
    report = checked(calculus, body)
    assert (report.status, report.errors) == ("unfinished", ()) and words in report.remaining


def test_only_steps_that_need_a_search_are_remarked_on():
    report = checked("ld", "a ∨ b, a ∨ ¬b, ¬a ∨ b, ¬a ∨ ¬b; Learn {}; Learn {a}; Fail")
    (remark,) = report.remarks
    assert report.status == "valid" and "Step 1 (line 3) needs more than unit propagation" in remark
    assert not checked("ld", CYCLE + "Learn {p}; Forget C1").remarks


class TestTypedSteps:
    opening = start("p ∨ q, ¬q ∨ r, ¬r ∨ p", "ld")

    def test_steps_are_inferred_one_by_one(self):
        derivation = self.opening
        for text in ("decide -p", "UP+", "Back", "Learn", "p r^d"):
            derivation = take_typed(derivation, text)
        assert (derivation.verdict, len(derivation), len(self.opening)) == ("sat", 6, 0)

    def test_a_wrong_step_is_rejected_with_the_kernels_refusal(self):
        with pytest.raises(Rejected, match="not unit") as caught:
            take_typed(self.opening, "Propagate q by C1")
        assert caught.value.mistake.code == caught.value.refusal.code == "not-unit"
        with pytest.raises(Rejected, match="no atom w"):
            take_typed(self.opening, "Decide w")

    @pytest.mark.parametrize("text", ["Decide", "Propogate q", ""])
    def test_an_unreadable_step_is_an_input_error(self, text):
        with pytest.raises(InputError):
            take_typed(self.opening, text)

    def test_a_refusal_is_explained(self):
        derivation = self.opening.extend(Decide(-1))
        with pytest.raises(Refusal) as caught:
            derivation.extend(Propagate(3, {-3, 1}))
        mistake = explain_refusal(caught.value, derivation)
        assert (mistake.step, mistake.line) == (2, None) and "sign is wrong" in mistake.message
