"""Two refutations of one formula, as rows of a resolvent, its parents and the pivot."""

from backjump import Formula
from backjump.proofs import ResolutionProof, Resolvent
from tests.support import SQUARE

NAMED_SQUARE = Formula(SQUARE, names={1: "a", 2: "b"})
TREE = [((1,), 1, 2, 2), ((-1,), 3, 4, 2), ((), 5, 6, 1)]
LINE = [((1,), 1, 2, 2), ((2,), 5, 3, 1), ((-1,), 6, 4, 2), ((), 5, 7, 1)]


def proof_of(formula, steps):
    return ResolutionProof(formula, [Resolvent(*step) for step in steps])
