"""Formulas that many tests use, and truth tables that share nothing with the product."""

from itertools import combinations, product
from pathlib import Path

from backjump import Formula

ROOT = Path(__file__).parent.parent

KUECHLIN = Formula([[1, 2], [-2, 3], [-3, 1]], names=dict(enumerate("xyz", 1)))
ARNOLD = Formula(
    [[-3, -4, 5], [-1, -5, 6], [-2, -5, 7], [-6, -7, 8], [-6, -7, -8], [9, 10]],
    names=dict(enumerate("abcdefghpq", 1)),
)
ARNOLD_DECISIONS = (1, 9, 2, 3, 10, 4)


def models(clauses, atoms=()):
    """Every assignment, as a set of literals, that makes all the clauses true."""
    clauses = [set(clause) for clause in clauses]
    atoms = sorted({*atoms, *(abs(literal) for clause in clauses for literal in clause)})
    for signs in product((1, -1), repeat=len(atoms)):
        model = {sign * atom for sign, atom in zip(signs, atoms, strict=True)}
        if all(clause & model for clause in clauses):
            yield model


def true_verdict(clauses):
    return "unsat" if next(models(clauses), None) is None else "sat"


def entails(clauses, clause):
    return true_verdict([*clauses, *([-literal] for literal in clause)]) == "unsat"


def random_clauses(random, atoms, count, widths=(2, 3, 3, 3)):
    """Clauses over the atoms 1 to `atoms`, each of different atoms."""
    return [
        [
            random.choice((atom, -atom))
            for atom in random.sample(range(1, atoms + 1), min(atoms, random.choice(widths)))
        ]
        for _ in range(count)
    ]


def pigeonhole(holes):
    """One pigeon more than there are holes: unsatisfiable, and not by unit propagation."""
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    pairs = combinations(rows, 2)
    return rows + [[-a, -b] for one, other in pairs for a, b in zip(one, other, strict=True)]
