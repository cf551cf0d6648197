"""The oracle, the measures, the prover and the translation to LD."""

from fractions import Fraction
from random import Random

import pytest

from backjump import (
    CDCL,
    DPLL,
    LD,
    BackAndLearn,
    Backjump,
    BackjumpError,
    Backtrack,
    Conflict,
    Context,
    Decide,
    Derivation,
    Fail,
    Formula,
    Learn,
    Obligation,
    Propagate,
    Pure,
    Resolve,
    Sequent,
    run,
    start,
)
from backjump.claims import Scope, check_claims, oracle
from backjump.claims.cases import by_cases
from backjump.claims.measure import conflict_rank, f_m, level_sizes
from backjump.proofs import TranslationError, to_ld
from tests.support import KUECHLIN, entails, modules_loaded_by, pigeonhole, random_clauses


def test_the_oracle_and_the_prover_agree_with_a_plain_truth_table():
    random, answers = Random(0), set()
    for _ in range(300):
        *premises, goal = random_clauses(random, 5, random.randint(2, 14), widths=(1, 2, 3, 3))
        answers.add(expected := entails(premises, goal))
        model = oracle.countermodel(premises, goal)
        assert (model is None) == expected == oracle.entails(premises, goal)
        if model is not None:
            assert not set(goal) & set(model)
            assert all(set(premise) & set(model) for premise in premises)
        obligation = Obligation(start(premises).state, frozenset(goal))
        witness = obligation.check(by_cases(obligation))
        assert (witness is None) if expected else (witness.model is not None)
    assert answers == {True, False}


def test_the_oracle_at_its_edges():
    assert oracle.is_satisfiable([]) and not oracle.is_satisfiable([[]])
    assert oracle.entails([], [7, -7])
    with pytest.raises(BackjumpError, match="at most 20 atoms"):
        oracle.is_satisfiable([range(1, 22)])


def test_the_measures():
    context = Context().imply(1).decide(2).imply(3).imply(-4).decide(5)
    assert (level_sizes(Context()), level_sizes(context)) == ((0,), (1, 3, 1))
    assert (f_m(Context(), 5), f_m(context, 5)) == (0, 1 + Fraction(3, 6) + Fraction(1, 36))
    assert conflict_rank(context, frozenset([-1, 4, -2])) == (4, 2, 1)
    assert conflict_rank(context, frozenset([1])) == (6,)


def test_the_measures_load_without_hypothesis():
    assert "hypothesis" not in modules_loaded_by("import backjump.claims.measure")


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


def test_a_variant_with_another_result_is_not_simulated():
    class Shallow(Backtrack):
        def result(self, state):
            flipped = -state.context.decisions[-1]
            return Sequent(state.context.upto(0).imply(flipped), state.clauses)

    calculus = DPLL.with_rules(Shallow)
    (result,) = check_claims(calculus, "simulation", scope=Scope(examples=0))
    assert "ends in another state" in result.reason
    assert len(result.derivation) == 3
