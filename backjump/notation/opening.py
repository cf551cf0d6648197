"""The opening of a derivation file: titles and the formula, up to where the steps begin."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from backjump.errors import Warn
from backjump.notation.formulas import Named, formula_in
from backjump.notation.line_numbers import without_plain_number
from backjump.notation.links import split_claim
from backjump.notation.lists import with_roles
from backjump.notation.markup import is_header, rows_of
from backjump.notation.rows import Page, Row
from backjump.notation.rule_names import RuleNames
from backjump.notation.states import names_a_state
from backjump.notation.tables import Table
from backjump.notation.titles import (
    Title,
    as_title,
    is_caption,
    is_heading,
    is_wordy,
    refuse_misspelt_header,
    split_titles,
)
from backjump.notation.tokens import Token, depths, outermost, tokenize, trimmed

_LABELLED_CLAUSE = re.compile(r"C[0-9]+: [^=⟹⊢>^]*+")
_DIMACS_START = re.compile(r"\s*(?:[pP]\s+w?(?:cnf|CNF)\b|(?:[-−–]?[0-9]+\s+)++0\s*(?:#.*)?$)")
_DIMACS_LINE = re.compile(r"[-−–0-9\s]*+(?:(?<=\s)c\s.*|#.*)?|\s*(?:[cp](?:\s.*)?|%.*)")
_DIMACS_END = re.compile(r"\s*[pP]\s|[-−–0-9\s]*?(?<!\S)0\s*(?:c\s.*|#.*)?$")
_SEPARATORS = ("TURNSTILE", "PARALLEL")
_OPERANDS = ("WORD", "NOT")


class Opening(NamedTuple):
    """The titles, the formula with its line, and how to find the steps.

    The steps are the rows from line `start` on, less the first `skipped`.
    """

    titles: list[Title]
    formula: Named | None
    line: int | None
    start: int
    skipped: int

    def step_rows(self, page: Page) -> Iterator[Row]:
        """The rows of the steps, lazily."""
        return islice(rows_of(page, self.start), self.skipped, None)


def read_opening(page: Page, names: RuleNames, warn: Warn) -> Opening:
    """Reads up to the first step."""
    if dimacs := _dimacs(page, warn):
        return dimacs
    scan = _Scan(names)
    for row in rows_of(page):
        if not scan.take(row):
            break
    else:
        scan.settle(None)
    titles, rows = split_titles(scan.rows, more=True)
    if not rows:
        return Opening(titles + scan.titles, None, None, 1, scan.count)
    return Opening(titles + scan.titles, formula_in(rows, warn), rows[0].line, 1, scan.count)


def _dimacs(page: Page, warn: Warn) -> Opening | None:
    lines, others = page.lines, 0
    for first, line in enumerate(lines):  # noqa: B007
        if _DIMACS_START.match(line):
            break
        others += not (line.strip()[:2].strip() in ("", "c") or "#" in line or is_header(line))
        if others > 3 or line.startswith("C1"):
            return None
    else:
        return None
    from backjump.formats.dimacs import parse_dimacs

    stop = first + 1
    while stop < len(lines) and _DIMACS_LINE.fullmatch(lines[stop]):
        stop += 1
    # Numbers with no 0 after them are contexts, unless the header waits for one more clause.
    last = next((at for at in reversed(range(first, stop)) if _DIMACS_END.match(lines[at])), first)
    block = ["" if is_header(line) or "```" in line else line for line in lines[: last + 1]]
    rest = [at for at in range(last + 1, stop) if lines[at].strip()[:1] not in "c#%"]
    declared = re.search(r"\s([0-9]{1,18})\s*$", lines[first]) if "cnf" in lines[first] else None
    zeros = sum(line.split().count("0") for line in block[first + 1 :] if "c" not in line[:2])
    if rest and declared and zeros < int(declared[1]):
        stop = rest[int(declared[1]) - zeros :][0] if rest[int(declared[1]) - zeros :] else stop
        block += lines[last + 1 : stop]
    elif rest:
        stop = rest[0]
    formula = parse_dimacs("\n".join(block), page.source, warn=warn)
    return Opening([], Named(formula), first + 1, stop + 1, 0)


class _Scan:
    """Takes rows until one is a step. A lone literal may be a unit clause or a context."""

    def __init__(self, names: RuleNames) -> None:
        self.names = names
        self.rows: list[Row] = []
        self.titles: list[Title] = []
        self.count = 0
        self._doubtful: list[list[Token]] = []
        self._depth = 0
        self._goes_on = self._begun = self._labelled = self._enclosed = False
        self._last_label = ""

    def take(self, row: Row) -> bool:
        """Whether the row may still belong to the opening."""
        if not self._doubtful and _LABELLED_CLAUSE.fullmatch(row.text) and not self._depth:
            if row.text[-1].isalnum() and row.text.count("{") == row.text.count("}"):
                self._keep(row)
                self._begun = self._labelled = True
                self._goes_on, self._last_label = False, "C"
                return True
        tokens = trimmed(tokenize(row), "CELL")
        if not tokens:
            self.count += not self._doubtful
            return True
        refuse_misspelt_header(tokens)
        if self._depth > 0 and not self._begins_with_rule(tokens[:-1]):
            self._formula(row, tokens)
        elif self._is_step(row, tokens):
            self.settle(tokens)
            return False
        elif is_wordy(tokens) and (is_caption(tokens) or self._is_prose(tokens)):
            self.settle(None, sure=True)
            self.count += 1
            self.titles.append(as_title(tokens))
        elif self._may_be_context(tokens):
            self._doubtful.append(tokens)
        else:
            self._formula(row, tokens)
        return True

    def _keep(self, row: Row) -> None:
        self.rows.append(row)
        self.count += 1

    def _formula(self, row: Row, tokens: list[Token]) -> None:
        self.settle(None, sure=True)
        self._keep(row)
        roles, outside = with_roles(tokens) or tokens, self._depth == 0
        self._depth += sum((each.type == "OPEN") - (each.type == "CLOSE") for each in roles)
        self._goes_on = roles[-1].type in ("COMMA", "AND", "OR", "ARROW", "IFF", "LABEL")
        if outside and not (is_wordy(tokens) and not self._begun and roles[0].type != "LABEL"):
            labelled = roles[0].type == "LABEL"
            body = roles[labelled:]
            nested = [each.type for each in body[:2]] in (["OPEN", "OPEN"], ["OPEN", "LABEL"])
            several = bool(outermost(body, "AND", "COMMA")) or self._depth > 0
            self._enclosed = not self._begun and (nested or (labelled and several))
            self._labelled = labelled and (self._labelled or not self._begun or not self.rows[2:])
            self._last_label = roles[0].key if labelled else ""
            self._begun = True

    def _is_prose(self, tokens: list[Token]) -> bool:
        """Titles above the formula are told apart later, and this is a heading below it."""
        return self._begun and is_heading(tokens) and not self._occurs(tokens[0])

    def _occurs(self, word: Token) -> bool:
        pattern = re.compile(rf"(?<!\w){re.escape(word.text)}(?!\w)")
        return any(pattern.search(row.text) for row in self.rows)

    def _begins_with_rule(self, tokens: list[Token]) -> bool:
        named = self.names.at(tokens, 0)
        if named is None:
            return False
        after = with_roles(tokens[named.end - 1 :])[1:2]
        return not (after and after[0].type in ("OR", "AND", "IFF", "COMMA", "CLOSE"))

    def _is_step(self, row: Row, tokens: list[Token]) -> bool:
        if Table.headed_by(row, lambda message: None) or split_claim(tokens)[1]:
            return not (len(tokens) > 1 and tokens[0].key[0] == "C" and tokens[1].type == "COLON")
        tokens = without_plain_number(tokens) or tokens
        if self._names_a_rule(tokens) or (self._begun and names_a_state(tokens)):
            return True
        roles = with_roles(tokens)
        types = [token.type for token in roles]
        if any(each in types for each in ("MARK", "UNDER", "SCRIPT", "REPEAT", "TURNSTILE")):
            return True
        if types[:1] == ["ARROW"] or any(each in types[1:] for each in ("BULLET", "STAR")):
            return True
        if self._has_state_signs(tokens, types):
            return True
        if self._begun and not self._goes_on and (self._labelled or self._enclosed):
            if "ARROW" in types and types[0] != "LABEL":
                return True
        return (
            self._begun
            and _is_juxtaposed(types)
            and not is_caption(tokens)
            and not self._is_prose(tokens)
        )

    def _has_state_signs(self, tokens: list[Token], types: list[str]) -> bool:
        bare = trimmed(tokens, "CELL", "DOT")
        if (
            bare
            and bare[0].type in ("BULLET", "STAR")
            and "OR" not in types
            and "LABEL" not in types
        ):
            return True
        empty = bare and (bare[0].type == "EMPTY" or bare[0].key in ("ε", "nil", "Ø", "ø"))
        if empty and (bare[0].type == "EMPTY" or not self._occurs(bare[0])):
            return "OR" not in types[:2] or bare[1].type != "OR"
        inside = max(depths(tokens)[1:2], default=0) == 1 and tokens[0].text in "(⟨〈"
        if inside and outermost(tokens[1:-1], "SEMICOLON"):
            return True
        glued = any(
            token.text == "|"
            and after.text == "-"
            and token.end == after.start
            and last.key[0] in "FNΔ"
            for token, after, last in zip(tokens, tokens[1:], tokens[2:], strict=False)
        )
        return bool(outermost(tokens, *_SEPARATORS)) and "LABEL" not in types[:1] or glued

    def _names_a_rule(self, tokens: list[Token]) -> bool:
        for at, token in enumerate(tokens):
            before = tokens[at - 1] if at else None
            placed = before is None or before.type in ("ARROW", "CELL") or before.word == "by"
            placed = placed or (at == 1 and (tokens[0].is_number or tokens[0].text in "(-*•"))
            if before is not None and at > 1 and before.text in "([":
                placed = tokens[at - 2].type in ("ARROW", "CELL", "WORD", "CLOSE", "EMPTY")
            elif before is not None and before.type == "CLOSE":
                placed = True
            if not placed or token.type != "WORD" or len(token.key) < 2:
                continue
            if self._begins_with_rule(tokens[at:]):
                lone = at + 1 == len(tokens) and token.key.islower()
                if not (lone and (self._occurs(token) or (at and tokens[0].type == "WORD"))):
                    return self._is_no_sentence(tokens, at)
            elif not at and self._is_misspelt(tokens):
                return True
        return False

    def _is_no_sentence(self, tokens: list[Token], at: int) -> bool:
        """`Conflict analysis by example` is a title."""
        if self._begun or not is_wordy(tokens):
            return True
        named = self.names.at(tokens, at)
        rest = tokens[named.end :] if named else []
        long = [each for each in rest if each.type == "WORD" and len(each.key) > 5]
        return not ((at and is_heading(tokens)) or (long and long[0].key.isalpha()))

    def _is_misspelt(self, tokens: list[Token]) -> bool:
        word = tokens[0]
        if len(word.key) < 4 or any(each.type in ("OR", "AND") for each in with_roles(tokens)[:2]):
            return False
        if is_heading(tokens) or not (self._begun or len(tokens) <= 4):
            return False
        return self.names.close_to(tokens, 0.8) is not None and not self._occurs(word)

    def _may_be_context(self, tokens: list[Token]) -> bool:
        if self._goes_on or not (self._begun or self._doubtful):
            return not self._begun and [token.type for token in tokens] == ["OPEN", "CLOSE"]
        roles = with_roles(tokens)
        if roles and roles[0].type == "LABEL":
            number = roles[0].number if roles[0].is_number else None
            last = int(self._last_label) if self._last_label.isdigit() else -2
            if number is None or (number == last + 1 and not self._doubtful):
                return False
            roles = roles[1:]
        allowed = ("WORD", "NOT", "COMMA", "OPEN", "CLOSE", "CONSTANT")
        simple = all(token.type in allowed for token in roles)
        return simple and sum(token.type == "OPEN" for token in roles) <= 1

    def settle(self, step: list[Token] | None, *, sure: bool = False) -> None:
        """Gives the doubtful rows to the formula, or leaves them to the steps."""
        doubtful, self._doubtful = self._doubtful, []
        count = len(doubtful) if sure or not doubtful else self._clauses_among(doubtful, step)
        for tokens in doubtful[:count]:
            self._keep(tokens[0].row)

    def _clauses_among(self, doubtful: list[list[Token]], step: list[Token] | None) -> int:
        if self._enclosed or not self._begun:
            return 0
        types = [token.type for token in step or ()]
        start = step is not None and (named := self.names.at(step, 0)) and named.name == "Start"
        if (
            start
            or types[:1] == ["EMPTY"]
            or (step and Table.headed_by(step[0].row, lambda m: None))
        ):
            return len(doubtful)
        ruled = (
            step is None
            or split_claim(step)[1]
            or self._names_a_rule(without_plain_number(step) or step)
        )
        for at, tokens in enumerate(doubtful):
            empty = [token.text for token in without_plain_number(tokens)] in (
                ["[", "]"],
                ["(", ")"],
            )
            last = at + 1 == len(doubtful)
            numbered = len(without_plain_number(tokens)) < len(tokens)
            if (empty and step is not None) or numbered:
                return at
            if tokens[0].row.after_blank and (self._labelled or not ruled):
                if self._labelled or not (last and step and step[0].row.after_blank):
                    return at
        if step is not None and step[0].row.after_blank:
            return len(doubtful)
        if self._labelled and not (ruled and step is not None and not split_claim(step)[1]):
            return 0
        if self._labelled or (
            not ruled and "ARROW" not in types[:1] and _extends(step or [], doubtful[-1])
        ):
            raise doubtful[-1 if not self._labelled else 0][0].error(
                "this line may be a clause of the formula or the first context: "
                "put a line `Start` between the formula and the steps"
            )
        return len(doubtful)


def _is_juxtaposed(types: list[str]) -> bool:
    """Whether two literals stand side by side, as they do in a context and never in a formula."""
    pairs = zip(types, types[1:], strict=False)
    return "OR" not in types and any(one == "WORD" and other in _OPERANDS for one, other in pairs)


def _extends(state: list[Token], context: list[Token]) -> bool:
    """Whether a state has the literals of a context and more, so that it may follow from it."""
    words = [{token.key for token in each if token.type == "WORD"} for each in (context, state)]
    return words[0] < words[1]
