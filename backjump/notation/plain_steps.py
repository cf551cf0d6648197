"""A shortcut for the lines of a long printed run, which may have a million.

It gives what the grammar gives, or nothing. Only, the spans of the arguments may be those of an
earlier line with the same text.
"""

import re

from backjump.notation.arguments import KEYWORDS
from backjump.notation.rule_names import RuleNames
from backjump.notation.vocabulary import Vocabulary
from backjump.notation.written import Span, WrittenClause, WrittenLiteral, WrittenStep

_LINE = re.compile(
    r"([A-Za-z-]+)(?: (?!C[0-9]+$)([^\s{]+))?"
    r"(?:( by)? (?:(C[1-9][0-9]{0,17})|\{([^{}]*)\}))?(?: to level ([0-9]{1,18}))?"
)
_REMEMBERED = 50_000
_new = tuple.__new__


class PlainSteps:
    """Reads lines like `Backjump ¬x by {¬x, y} to level 2`."""

    def __init__(self, names: RuleNames, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._usable = vocabulary.has_usual_labels
        self._shapes = {
            rule.name: tuple(each in rule.parameters() for each in ("literal", "clause", "level"))
            for rule in names.rules
            if rule.name not in ("Start", "Back", *vocabulary.atoms.own)
        }
        self._known: dict[str, tuple[object, ...]] = {}
        self._literals: dict[str, int] = {}
        for atom in vocabulary.formula.atoms:
            name = vocabulary.formula.name(atom)
            if name.lower() not in KEYWORDS and (name[0] != "C" or not name[1:].isdigit()):
                self._literals |= {name: atom, "¬" + name: -atom, "~" + name: -atom}

    def step(self, text: str, line: int) -> WrittenStep | None:
        """The step, if the line is as `backjump run` prints it without a state."""
        if not self._usable or self._vocabulary.aliases:
            return None
        if known := self._known.get(text):
            return _new(WrittenStep, (_new(Span, (line, 1, len(text) + 1)), *known))
        step = self._read(text, line)
        if step is not None and len(text) < 80:
            if len(self._known) == _REMEMBERED:
                self._known.clear()
            self._known[text] = step[1:]
        return step

    def _read(self, text: str, line: int) -> WrittenStep | None:
        found = _LINE.fullmatch(text)
        if found is None:
            return None
        rule, word, by, label, braces, level = found.groups()
        has_clause = label is not None or braces is not None
        if self._shapes.get(rule) != (word is not None, has_clause, level is not None):
            return None
        literals: tuple[WrittenLiteral, ...] = ()
        clause = None
        if word is not None:
            literal, start = self._literals.get(word), len(rule) + 2
            if literal is None or (has_clause and not by):
                return None
            span = _new(Span, (line, start, start + len(word)))
            literals = (_new(WrittenLiteral, (literal, span)),)
        if label is not None:
            start, end = found.span(4)
            span = _new(Span, (line, start + 1, end + 1))
            clause = _new(WrittenClause, (None, int(label[1:]), span, label))
        elif braces is not None:
            members = [self._literals.get(each, 0) for each in braces.split(", ") if braces]
            if not all(members):
                return None
            clause = WrittenClause(frozenset(members), None, Span(line, *_around(found.span(5))))
        span, number = _new(Span, (line, 1, len(text) + 1)), level and int(level)
        return _new(WrittenStep, (span, rule, literals, clause, number, None, False, None))


def _around(inside: tuple[int, int]) -> tuple[int, int]:
    return inside[0], inside[1] + 2
