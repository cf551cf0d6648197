"""The opening of a derivation file: titles and the formula, up to where the steps begin."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from backjump.errors import InputError, Warn
from backjump.notation.dimacs_opening import read_dimacs
from backjump.notation.formulas import Named, formula_in
from backjump.notation.line_numbers import without_number
from backjump.notation.lists import with_roles
from backjump.notation.markup import rows_of
from backjump.notation.rows import Page, Row
from backjump.notation.rule_names import RuleNames
from backjump.notation.states import names_a_state
from backjump.notation.step_signs import StepSigns, is_claim, is_juxtaposed, is_table_head
from backjump.notation.titles import (
    Title,
    as_title,
    is_caption,
    is_heading,
    is_wordy,
    refuse_misspelt_header,
    split_titles,
)
from backjump.notation.tokens import Token, outermost, tokenize, trimmed
from calculus.formula import Formula

_PRINTED_CLAUSE = re.compile(r"C[0-9]+: [^=⟹⊢>^(\[{]*+(?<=\w)")
_IN_CONTEXTS = frozenset({"WORD", "NOT", "COMMA", "OPEN", "CLOSE", "CONSTANT"})
_UNFINISHED = frozenset({"COMMA", "AND", "OR", "ARROW", "IFF", "LABEL"})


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


def read_opening(page: Page, names: RuleNames, given: Formula | None, warn: Warn) -> Opening:
    """Reads up to the first step. The file need not have a formula if one is `given`."""
    if dimacs := read_dimacs(page, warn):
        return Opening([], Named(dimacs.formula), dimacs.line, dimacs.end, 0)
    scan = _Scan(names, given)
    if all(map(scan.take, rows_of(page))):
        scan.settle(None)
    titles, rows = split_titles(scan.rows, more=True)
    formula, line = (formula_in(rows, warn), rows[0].line) if rows else (None, None)
    return Opening(titles + scan.headings, formula, line, 1, len(scan.rows) + len(scan.headings))


class _Scan:
    """Takes rows until one is a step. `¬a` and `[a, b]` may be clauses or contexts, and wait."""

    def __init__(self, names: RuleNames, given: Formula | None) -> None:
        self.rows: list[Row] = []
        self.headings: list[Title] = []
        self._given = given
        self._written: list[Row] = []
        self._signs = StepSigns(names, self._written)
        self._doubtful: list[list[Token]] = []
        self._depth = 0
        self._label = ""
        self._begun = self._goes_on = self._labelled = self._complete = False

    def take(self, row: Row) -> bool:
        """Whether the row may still belong to the opening."""
        if not (self._doubtful or self._depth) and _PRINTED_CLAUSE.fullmatch(row.text):
            self._note(row, "C", complete=False, goes_on=False)
            return True
        tokens = trimmed(tokenize(row), "CELL") or tokenize(row)
        refuse_misspelt_header(tokens)
        if self._depth > 0 and not self._signs.begins_with_rule(tokens[:-1]):
            self._take_clauses(tokens)
        elif self._written and is_wordy(tokens) and self._is_heading(tokens):
            self._keep_doubtful(len(self._doubtful))
            self.headings.append(as_title(tokens))
        elif self._is_step(tokens):
            self.settle(tokens)
            return False
        elif not self._written and is_wordy(tokens) and _may_be_title(tokens):
            self.rows.append(row)
        elif self._may_be_context(tokens):
            self._doubtful.append(tokens)
            self._written += [row] * (not self._begun)
        else:
            self._take_clauses(tokens)
        return True

    def _is_heading(self, tokens: list[Token]) -> bool:
        """`Derivation:` between the formula and the steps."""
        if self._doubtful and (self._complete or self._labelled):
            return False
        if self._signs.names_rule(tokens[:1]) or self._signs.occurs(tokens[0]) or is_claim(tokens):
            return False
        return (is_caption(tokens) or is_heading(tokens)) and not is_table_head(tokens[0].row)

    def _is_step(self, tokens: list[Token]) -> bool:
        signs = self._signs
        if is_table_head(tokens[0].row) or is_claim(tokens):
            return True
        if signs.names_rule(tokens) or signs.shows_state(tokens):
            return True
        if is_juxtaposed(tokens) and not is_caption(tokens):
            return bool(self._written) or not is_wordy(tokens) or self._are_given_atoms(tokens)
        if not self._begun or self._goes_on:
            return False
        arrowed = bool(outermost(tokens, "ARROW")) and not self._continues_labels(tokens)
        return (names_a_state(tokens) and self._label[:1] not in ("M", "S")) or (
            arrowed and (self._labelled or self._complete)
        )

    def _are_given_atoms(self, tokens: list[Token]) -> bool:
        names = self._given.names.values() if self._given else ()
        return all(token.text in names for token in tokens if token.type == "WORD")

    def _continues_labels(self, tokens: list[Token]) -> bool:
        """Whether a row has a clause's label. Numbers that start afresh are those of lines."""
        label = next(iter(with_roles(tokens)), tokens[0])
        if label.type != "LABEL":
            return False
        if not label.is_number or not self._written:
            return True
        follows = self._label.isdigit() and label.number == int(self._label) + 1
        return follows and not self._doubtful

    def _may_be_context(self, tokens: list[Token]) -> bool:
        if self._goes_on or self._continues_labels(tokens):
            return False
        roles = [token for token in with_roles(tokens) if token.type != "LABEL"]
        opening = [token.text for token in roles if token.type == "OPEN"]
        if opening == ["{"] and not (self._complete or self._labelled):
            return False
        simple = bool(roles) and all(token.type in _IN_CONTEXTS for token in roles)
        balanced = len(opening) == sum(token.type == "CLOSE" for token in roles)
        return simple and balanced and len(opening) < 2 and roles[-1].type != "COMMA"

    def _take_clauses(self, tokens: list[Token]) -> None:
        self._keep_doubtful(len(self._doubtful))
        roles, inside = with_roles(tokens) or tokens, self._depth > 0
        self._depth += sum((each.type == "OPEN") - (each.type == "CLOSE") for each in roles)
        goes_on = roles[-1].type in _UNFINISHED
        if inside or self._goes_on:
            self.rows.append(tokens[0].row)
            self._written.append(tokens[0].row)
            self._goes_on = goes_on
            return
        label = roles[0].key if roles[0].type == "LABEL" else ""
        body = roles[bool(label) :]
        nested = [each.type for each in body[:2]] in (["OPEN", "OPEN"], ["OPEN", "LABEL"])
        several = bool(outermost(body, "AND", "COMMA")) or goes_on
        complete = nested or self._depth > 0 or (bool(label) and several)
        self._note(tokens[0].row, label, complete=complete, goes_on=goes_on)

    def _note(self, row: Row, label: str, *, complete: bool, goes_on: bool) -> None:
        self._labelled = bool(label) and (self._labelled or not self._begun)
        self._complete = complete and not self._begun
        self._begun, self._goes_on, self._label = True, goes_on, label
        self.rows.append(row)
        self._written.append(row)

    def _keep_doubtful(self, count: int) -> None:
        kept = [tokens[0].row for tokens in self._doubtful[:count]]
        self.rows += kept
        self._written += kept
        if kept:
            self._begun, self._labelled, self._complete = True, False, False
        self._doubtful = []

    def settle(self, step: list[Token] | None) -> None:
        """Gives the doubtful rows to the formula, or leaves them to the steps."""
        if self._doubtful:
            self._keep_doubtful(self._clauses_among(self._doubtful, step))

    def _clauses_among(self, doubtful: list[list[Token]], step: list[Token] | None) -> int:
        """How many of the doubtful rows are clauses. `step` is the first row that surely is none."""
        if not self._begun and self._given and len(doubtful) != len(self._given.clauses):
            return 0
        if self._complete:
            return 0
        if step is not None and self._signs.opens_steps(step):
            return len(doubtful)
        ruled = step is not None and self._signs.names_rule(step)
        for at, tokens in enumerate(doubtful):
            if (at or self._begun) and self._opens_contexts(
                doubtful[at - 1 : at], tokens, step, ruled
            ):
                return at
        if step is not None and step[0].row.after_blank and not is_claim(step):
            return len(doubtful)
        if self._labelled and not ruled:
            return 0
        if self._labelled or (step is not None and not ruled and _extends(step, doubtful[-1])):
            raise _two_readings(doubtful[-1])
        return len(doubtful)

    def _opens_contexts(
        self, before: list[list[Token]], tokens: list[Token], step: list[Token] | None, ruled: bool
    ) -> bool:
        plain, row = without_number(tokens), tokens[0].row
        if len(plain) < len(tokens):
            return True
        if [token.text for token in plain] in (["[", "]"], ["(", ")"]):
            above = before[-1][0].row if before else self.rows[-1]
            if above.text.lstrip()[:1] == plain[0].text and not row.after_blank and step:
                raise _two_readings(tokens)
            return step is not None or row.after_blank
        apart = step is not None and step[0].row.after_blank and not is_claim(step)
        return row.after_blank and (self._labelled or not (ruled or apart or step is None))


def _may_be_title(tokens: list[Token]) -> bool:
    if len(tokens) == 1:
        return tokens[0].text[0].isupper()
    return is_heading(tokens) or as_title(tokens).fault is not None


def _extends(state: list[Token], context: list[Token]) -> bool:
    """Whether a bare state has the atoms of a context and more, so that it may follow from it."""
    words = [{token.key for token in each if token.type == "WORD"} for each in (context, state)]
    return state[0].type != "ARROW" and words[0] < words[1]


def _two_readings(tokens: list[Token]) -> InputError:
    return tokens[0].error(
        "this line may be a clause of the formula, or a context: "
        "put a line `Start` between the formula and the steps"
    )
