"""A shortcut for files of one plain clause a line, which may have a great many lines.

It gives what the grammar gives, or nothing.
"""

import re
from collections.abc import Sequence

from backjump.notation.atoms import Numbering
from backjump.notation.names import name_key
from backjump.notation.rows import Row
from calculus.literals import Literal

RESERVED = frozenset({"not", "or", "and", "true", "false"})

_LINE = re.compile(r"\s*+(?:(C[0-9]{1,9}): ++)?(?:\{([^{}]+)\}|\[([^{}]+)\]|([^{}]+))")
_OR = re.compile(r" (?:∨|\\/|\||v) ")
_LITERAL = re.compile(r"([¬~!-]?)([A-Za-z](?:_?[A-Za-z0-9])*+|[1-9][0-9]{0,17})")


def plain_clauses(
    rows: Sequence[Row],
) -> tuple[list[tuple[Literal, ...]], dict[int, str], Numbering] | None:
    """The clauses, their labels and their atoms, if every row is like `C1: x ∨ ¬y` or `{x, ¬y}`."""
    literals = _Literals()
    clauses, labels = [], {}
    for number, row in enumerate(rows, 1):
        found = _LINE.fullmatch(row.text.rstrip(" "))
        if found is None:
            return None
        label, braced, bracketed, bare = found.groups()
        words = _OR.split(bare) if bare else (braced or bracketed).split(", ")
        clause = tuple([literals[word] for word in words])
        if not all(clause):
            return None
        clauses.append(clause)
        if label and label != f"C{number}":
            labels[number] = label
    return clauses, labels, literals.numbering


class _Literals(dict[str, Literal]):
    """The literal for a word, or 0 if the word is not plain."""

    def __init__(self) -> None:
        self.numbering = Numbering()

    def __missing__(self, word: str) -> Literal:
        found = _LITERAL.fullmatch(word)
        if found is None or found[2].lower() in RESERVED:
            return 0
        atom = self.numbering.atom(name_key(found[2]), found[2])
        literal = self[word] = -atom if found[1] else atom
        return literal
