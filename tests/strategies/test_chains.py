from random import Random

from backjump import Formula, Obligation, Start
from calculus.evidence import Proof
from strategies.chains import ChainFinder
from tests.support import random_clauses


def test_a_chain_is_found_exactly_where_propagation_gives_the_goal():
    random, outcomes = Random(6), set()
    for _ in range(150):
        finder, clauses = ChainFinder(range(1, 8)), []
        for _ in range(40):
            fresh, goal = map(frozenset, random_clauses(random, 7, 2, (0, *(1, 2, 2, 2, 3, 3) * 6)))
            if clauses and random.random() < 0.4:
                finder.remove(clauses.pop(random.randrange(len(clauses))))
            elif fresh not in clauses:
                finder.add(fresh)
                clauses.append(fresh)
            if random.random() < 0.6:
                obligation = Obligation(Start.sequent(Formula(clauses)), goal)
                chain = finder.chain(goal)
                assert (chain is not None) == obligation.follows_by_propagation()
                assert chain is None or obligation.is_proved_by(Proof(chain))
                outcomes.add(chain is None)
    assert outcomes == {True, False}
