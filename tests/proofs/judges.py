"""Checkers that share no code with the product, and refutations to try them on."""

from random import Random

import dratify
from pysat.solvers import Solver

import backjump
from backjump import Formula
from tests.support import random_clauses, true_verdict


class NotLratError(Exception):
    pass


def check_lrat(clauses, text):
    """Raises unless the text refutes the clauses. Strict: each hint is unit, or false and last.

    A line is `id literals 0 hints 0` or `id d ids 0`. The clauses of the formula have the ids
    from 1 on, and the ids of added clauses rise. A negative hint opens a RAT case; as those do
    not keep models, this checker has no use for them.
    """
    active = dict(enumerate(map(set, clauses), 1))
    latest = len(active)
    for line in text.splitlines():
        name, *words = line.split()
        if words[0] == "d":
            *gone, end = map(int, words[1:])
            if end or not all(active.pop(each, None) is not None for each in gone):
                raise NotLratError(f"bad deletion: {line}")
            continue
        numbers = list(map(int, words))
        if int(name) <= latest or numbers.count(0) != 2 or numbers[-1]:
            raise NotLratError(f"bad line: {line}")
        middle = numbers.index(0)
        clause, hints = set(numbers[:middle]), numbers[middle + 1 : -1]
        true, rest = {-literal for literal in clause}, [0]
        for hint in hints:
            if hint not in active or not rest:
                raise NotLratError(f"hint {hint} is not there, or follows the conflict: {line}")
            rest = [literal for literal in active[hint] if -literal not in true]
            if len(rest) > 1 or true.intersection(rest):
                raise NotLratError(f"hint {hint} is not unit: {line}")
            true.update(rest)
        if rest:
            raise NotLratError(f"no conflict: {line}")
        if not clause:
            return
        latest = int(name)
        active[latest] = clause
    raise NotLratError("no empty clause")


def normalised(clauses):
    atoms = max((abs(literal) for clause in clauses for literal in clause), default=0)
    rows = (" ".join(map(str, [*clause, 0])) for clause in clauses)
    return "\n".join([f"p cnf {atoms} {len(clauses)}", *rows, ""])


def dratify_accepts(clauses, text):
    formula = dratify.parse_dimacs(normalised(clauses))
    return dratify.check_proof(formula, text, check_rat=False).ok


def check_resolution(proof):
    """Each resolvent follows from its parents, and the proof ends with the empty clause."""
    clauses = [None, *map(set, proof.formula.clauses)]
    for literals, left, right, pivot in proof.resolvents:
        assert pivot in clauses[left]
        assert -pivot in clauses[right]
        assert set(literals) == (clauses[left] - {pivot}) | (clauses[right] - {-pivot})
        clauses.append(set(literals))
    assert not clauses[-1] if proof.resolvents else set() in clauses


def unsatisfiable(seed, atoms=5, widths=(2, 3, 3, 3), quirks=False):
    """A small unsatisfiable formula; with `quirks`, one with a tautology and repeats."""
    random = Random(seed)
    clauses = random_clauses(random, atoms, 3 * atoms, widths)
    while true_verdict(clauses) == "sat":
        clauses += random_clauses(random, atoms, 2, widths)
    if quirks:
        for extra in ([1, -1, 2], clauses[-1][::-1], clauses[0] * 2):
            clauses.insert(random.randrange(len(clauses)), extra)
    return Formula(clauses)


def refutation(formula, calculus="cdbl", **choices):
    run = backjump.run(formula, calculus, **choices)
    assert run.verdict == "unsat"
    return run.derivation


def solver_proof(name, clauses):
    """The proof of a solver of python-sat: as text, and as the solver wrote it."""
    with Solver(name=name, bootstrap_with=clauses, with_proof=True) as solver:
        assert not solver.solve()
        text = "".join(f"{line}\n" for line in solver.get_proof())
        solver.solver.prfile.seek(0)
        return text, solver.solver.prfile.read()
