"""The translation to LD, with Arnold's Lemmas 6 and 10."""

import pytest

from backjump import (
    CDCL,
    LD,
    BackAndLearn,
    Backjump,
    Backtrack,
    Conflict,
    Decide,
    Derivation,
    Fail,
    Formula,
    Learn,
    Propagate,
    Pure,
    Resolve,
    run,
    start,
)
from backjump.proofs import TranslationError, to_ld
from tests.support import KUECHLIN, pigeonhole


def test_lemma_6():
    derivation = start(KUECHLIN, "dpll").extend(Decide(-1), Decide(-2), Backtrack())
    assert to_ld(derivation).steps == (Decide(-1), Decide(-2), Backjump(2, [1, 2], 1))


def test_lemma_10():
    before = (Decide(-1), Propagate(2, [1, 2]), Propagate(3, [-2, 3]))
    analysis = (Conflict([-3, 1]), Resolve(3, [-2, 3]), Resolve(2, [1, 2]))
    derivation = start(KUECHLIN).extend(*before, *analysis)
    assert to_ld(derivation).steps == before
    translation = to_ld(derivation.extend(BackAndLearn(1, 0)))
    assert translation.steps == (*before, Backjump(1, [1], 0), Learn([1]))


def test_fail_beside_a_conflict_clause_learns_it_first():
    derivation = start([[1], [-1]]).extend(Decide(1), Conflict([-1]), Resolve(1, [1]), Fail())
    assert to_ld(derivation).steps == (Decide(1), Learn([]), Fail())
    with pytest.raises(TranslationError, match=r"step 4: cdcl refuses .* Fail \(decision-open\)"):
        to_ld(derivation, CDCL)


@pytest.mark.parametrize("calculus", ["dpll", "cdbl", "explain", "ld"])
def test_a_whole_refutation_translates_with_its_evidence(calculus):
    translation = to_ld(run(pigeonhole(4), calculus).derivation)
    without_prover = Derivation.start(Formula(pigeonhole(4)), LD)
    assert without_prover.extend_all(translation).verdict == "unsat"


def test_pure_has_no_translation():
    with pytest.raises(TranslationError, match="step 2: Pure has no counterpart"):
        to_ld(start([[1, 2]], "dpll+pure").extend(Decide(-1), Pure(2)))
