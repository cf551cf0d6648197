import pytest

from backjump import (
    BackAndLearn,
    Backjump,
    BackjumpError,
    Conflict,
    Decide,
    Forget,
    Learn,
    Propagate,
    Pure,
    Refusal,
    Resolve,
    Restart,
    policies_named,
    start,
)
from tests.support import ARNOLD, ARNOLD_DECISIONS, KUECHLIN, SQUARE

x, y, z = 1, 2, 3
a, b, c, d, e, f, g, h = range(1, 9)
FALSE_C2 = [Decide(y), Decide(-z)]
FIGURE = [*map(Decide, ARNOLD_DECISIONS), *map(Propagate, (e, f, g, h), ARNOLD.clauses)]
AT_UIP = [*FIGURE, Conflict(ARNOLD.clauses[4]), *map(Resolve, (h, g, f), ARNOLD.clauses[3::-1])]
GUARDED = [[3, *clause] for clause in SQUARE]

CASES = [
    ("propagate-first", "dpll", KUECHLIN, [Decide(-x)], Decide(z), Propagate(y, {x, y})),
    (
        "propagate-first",
        "ld",
        [[-y, z], [x, -x], [-y, -z]],
        [Decide(y), Propagate(z, {-y, z})],
        Decide(x),
        Learn({x, -x}),
    ),
    ("conflict-first", "cdbl", KUECHLIN, FALSE_C2, Decide(x), Conflict({-y, z})),
    ("conflict-first", "cdcl", KUECHLIN, FALSE_C2, Restart(), Learn({x})),
    ("conflict-first", "cdcl+pure", KUECHLIN, FALSE_C2, Pure(x), Learn({x})),
    ("conflict-first", "ld", KUECHLIN, [Learn({x}), *FALSE_C2], Propagate(x, {x}), Learn({x})),
    ("conflict-first", "ld", KUECHLIN, [Learn({x}), *FALSE_C2], Forget({x}), Learn({x})),
    ("backjump-on-conflict", "ld", KUECHLIN, [Decide(y)], Backjump(x, {x}, 0), Decide(-z)),
    ("by-propagation", "ld", SQUARE, [], Learn([]), Learn({1})),
    (
        "by-propagation",
        "ld",
        GUARDED,
        [Learn({3, 1}), Learn({3}), Forget({3, 1})],
        Forget({3}),
        Forget({3, 1, 2}),
    ),
    (
        "first-uip",
        "ld",
        ARNOLD,
        FIGURE,
        Backjump(-d, {-a, -b, -c, -d}, 4),
        Backjump(-e, {-a, -b, -e}, 3),
    ),
    ("first-uip", "ld", KUECHLIN, [Decide(y)], Backjump(x, {x}, 0), Decide(x)),
    ("jump-far", "cdbl", ARNOLD, AT_UIP, BackAndLearn(-e, 4), BackAndLearn(-e, 3)),
    ("literals-of-f", "dpll", KUECHLIN, [], Decide(-x), Decide(x)),
    ("literals-of-f", "ld", KUECHLIN, [], Learn({x, -x}), Learn({x})),
    ("order=¬y,z", "dpll", KUECHLIN, [Decide(-y)], Decide(-z), Decide(z)),
    ("order=¬y,z", "dpll", KUECHLIN, [], Decide(z), Decide(-y)),
]


@pytest.mark.parametrize(("policy", "calculus", "formula", "before", "wrong", "right"), CASES)
def test_a_policy_refuses_a_step_that_is_legal_without_it(
    policy, calculus, formula, before, wrong, right
):
    start(formula, calculus).extend(*before, wrong)
    derivation = start(formula, calculus, require=policy).extend(*before)
    assert derivation.extend(right).steps[-1] == right
    with pytest.raises(Refusal) as refused:
        derivation.extend(wrong)
    assert refused.value.code == policy.partition("=")[0]


def test_first_uip_takes_any_reason_and_any_entailed_subset():
    clauses = [[-1, -3, 4], [-2, -3, 4], [-3, 5], [-4, -5], [-1, 2]]
    before = [*map(Decide, (1, 2, 3)), Propagate(4, clauses[0]), Propagate(5, clauses[2])]
    derivation = start(clauses, "ld", require="first-uip").extend(*before)
    assert derivation.extend(Backjump(-3, {-2, -3}, 2)).state.context.literals == (1, 2, -3)
    shorter = start([*clauses, [1]], "ld", require="first-uip").extend(*before)
    assert shorter.extend(Backjump(-3, {-3}, 0)).state.context.literals == (-3,)
    with pytest.raises(Refusal, match="not within a first-UIP clause"):
        derivation.extend(Backjump(-3, {-1, -2, -3}, 2))


def test_under_total_model_a_partial_model_is_unfinished():
    derivation = start(KUECHLIN, require="total-model").extend(Decide(x), Decide(z))
    assert (derivation.verdict, derivation.extend(Decide(y)).verdict) == (None, "sat")


def test_policies_are_read_in_any_case_and_a_slip_gets_a_suggestion():
    names = [
        each.name for each in policies_named("Propagate First, jump_far; first-uip total-model")
    ]
    assert names == ["propagate-first", "jump-far", "first-uip", "total-model"]
    with pytest.raises(BackjumpError, match="did you mean first-uip"):
        policies_named("frist-uip")
