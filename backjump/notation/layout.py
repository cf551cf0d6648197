"""From the rows of a derivation to its links, through tables and line numbers."""

from collections.abc import Sequence

from backjump.errors import Warn
from backjump.notation.line_numbers import LineNumbers
from backjump.notation.links import Link, Links, split_claim
from backjump.notation.rows import Row
from backjump.notation.rule_names import RuleNames
from backjump.notation.tables import Table, is_ruled
from backjump.notation.tokens import tokenize
from backjump.notation.vocabulary import Vocabulary
from backjump.notation.written import WrittenClaim


class Layout:
    """Reads rows in their order. `claim` is set by the row that makes one."""

    def __init__(
        self, first_rows: Sequence[Row], names: RuleNames, vocabulary: Vocabulary, warn: Warn
    ) -> None:
        self._links = Links(names, vocabulary)
        self._numbers = LineNumbers(list(map(tokenize, first_rows)), names, vocabulary)
        self._warn = warn
        self.table: Table | None = None
        self.claim: WrittenClaim | None = None

    def links(self, row: Row, *, result_due: bool = False) -> list[Link]:
        """What a row says."""
        if is_ruled(row):
            return []
        if self.claim is not None and tokenize(row):
            word = self.claim.verdict.upper()
            raise row.error(f"{word} in line {self.claim.span.line} must be the last line")
        inside = self.table is not None and self.table.holds(row) and not row.after_blank
        if table := Table.headed_by(row, None if inside else self._warn):
            self.table = table
            return []
        if self.table is not None and self.table.holds(row):
            cells = self.table.cells(row)
            if claim := self.table.claim_tokens(cells):
                self.claim = split_claim(claim)[1]
                return []
            return list(self.table.links(cells, self._links))
        tokens, self.claim = split_claim(self._numbers.strip(tokenize(row)))
        if tokens and tokens[0].text == "|" and tokens[-1].text == "|" and len(tokens) > 1:
            raise row.error("a table needs a first row that names its columns: M, F, K and rule")
        return self._links.of(tokens, result_due=result_due) if tokens else []
