"""Atoms are positive integers, a literal is an atom or its negative, a clause is a set."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from operator import neg
from typing import TYPE_CHECKING, TypeAlias

Atom: TypeAlias = int
Literal: TypeAlias = int
Clause: TypeAlias = frozenset[int]

EMPTY_CLAUSE: Clause = frozenset()


if TYPE_CHECKING:

    def as_clause(literals: Iterable[Literal]) -> Clause:
        """The converter of a rule's clause. At run time it is the type itself, to save a call."""
        ...

else:
    as_clause = frozenset


def ordered(literals: Iterable[Literal]) -> list[Literal]:
    """The literals by atom, the positive one first."""
    return sorted(literals, key=lambda literal: (abs(literal), literal < 0))


def complements(literals: Iterable[Literal]) -> Clause:
    """The clause which says that these literals are not all true."""
    return frozenset(map(neg, literals))


def is_tautology(clause: Clause) -> bool:
    """Whether the clause has both literals of an atom."""
    return not clause.isdisjoint(map(neg, clause))


def literals_over(atoms: Iterable[Atom]) -> list[Literal]:
    """Both literals of each atom, the positive one first."""
    return [literal for atom in atoms for literal in (atom, -atom)]


def clauses_over(literals: Iterable[Literal]) -> Iterator[Clause]:
    """Every clause made of these literals, lazily, the shortest first."""
    pool = ordered(literals)
    for size in range(len(pool) + 1):
        yield from map(frozenset, combinations(pool, size))
