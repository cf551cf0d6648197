from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from backjump import Refusal, start
from calculus.literals import clauses_over
from calculus.rules import RULES
from tests.kernel import oracle
from tests.support import random_clauses, true_verdict

LITERALS = [1, -1, 2, -2, 3, -3, 4, -4]
FORMULAS = st.lists(st.frozensets(st.sampled_from(LITERALS), min_size=1, max_size=3), max_size=9)


def plain(state):
    if state.failed:
        return None
    context = tuple((entry.literal, entry.decision) for entry in state.context)
    return context, frozenset(state.clauses), state.conflict


def expected(derivation, step):
    atoms, state = set(derivation.formula.atoms), plain(derivation.state)
    try:
        return oracle.successor(derivation.calculus.name, atoms, state, step.name, **step.arguments)
    except oracle.Illegal as illegal:
        return illegal.args[0]


def offer(derivation, random):
    """A legal step, a legal step with one argument changed, or any step."""
    state, kind = derivation.state, random.random()
    pool = [*LITERALS, 5] if random.random() < 0.1 else LITERALS
    near = [random.choice(pool), *(-each for each in state.context.literals)]
    clauses = [
        *state.clauses,
        *(
            frozenset(random.sample(each, random.randint(0, min(3, len(each)))))
            for each in (pool, near, near)
        ),
    ]
    wild = {
        "literal": random.choice(pool),
        "clause": random.choice(clauses),
        "level": random.randint(-1, 3),
    }
    legal = list(derivation.calculus.applications(state, derivation.prover, few=True))
    if legal and kind < 0.75:
        name = random.choice(sorted({step.name for step in legal}))
        step = random.choice([step for step in legal if step.name == name])
        changed = random.choice(sorted(wild))
        rule, wild = type(step), step.arguments | ({changed: wild[changed]} if kind < 0.35 else {})
    else:
        rule = random.choice(RULES)
    return rule(**{name: wild[name] for name in rule.parameters()})


def walk(calculus, clauses, random):
    """Offers steps, compares each outcome with the oracle's, and gives the outcomes' kinds."""
    derivation, seen = start(clauses, calculus), set()
    for _ in range(40):
        step = offer(derivation, random)
        wanted = expected(derivation, step)
        try:
            derivation = derivation.extend(step)
        except Refusal as refusal:
            assert refusal.code == wanted, (derivation.state, step)
            assert str(refusal).startswith(step.name)
            seen.add(refusal.code)
        else:
            assert plain(derivation.state) == wanted, (derivation.state, step)
            assert derivation.verdict == oracle.verdict(wanted)
            assert derivation.verdict in (None, true_verdict(clauses))
            seen.add(step.name)
    return seen


@pytest.mark.parametrize("calculus", oracle.RULES)
@settings(max_examples=60)
@given(clauses=FORMULAS, seed=st.integers(0, 2**32))
def test_the_kernel_agrees_with_the_oracle(calculus, clauses, seed):
    walk(calculus, clauses, Random(seed))


def test_such_walks_reach_every_rule_and_every_code():
    random, seen = Random(1), set()
    for calculus, _ in product(oracle.RULES, range(25)):
        seen |= walk(
            calculus, random_clauses(random, 4, random.randint(3, 9), (1, 2, 2, 3)), random
        )
    rules = {rule.name for rule in RULES} - {"Start"}
    codes = {each.code for rule in RULES for each in rule.conditions()}
    assert seen >= rules | codes | {"closed", "rule-not-in-calculus"}


@pytest.mark.parametrize("calculus", oracle.RULES)
def test_a_rule_lists_exactly_its_legal_steps(calculus):
    random = Random(calculus)
    clauses = list(clauses_over(LITERALS[:6]))
    values = {"literal": LITERALS[:6], "clause": clauses, "level": range(3)}
    for _ in range(3):
        derivation = start(random_clauses(random, 3, 5, (1, 2, 2, 2)), calculus)
        for _ in range(8):
            for rule in derivation.calculus.rules:
                steps = (rule(*each) for each in product(*map(values.get, rule.parameters())))
                legal = {step for step in steps if not isinstance(expected(derivation, step), str)}
                assert set(rule.applications(derivation.state, derivation.prover)) == legal
            menu = derivation.calculus.applications(derivation.state, derivation.prover, few=True)
            options = [step for step in menu if step.name not in ("Restart", "Fail")]
            derivation = derivation.extend(*random.sample(options, min(1, len(options))))
