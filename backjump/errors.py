"""What can be wrong with a call or an input. The command line prints these and exits with 2."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

_EXCERPT_WIDTH = 100


class BackjumpError(Exception):
    """A wrong call or a bad input, with a message for the user."""


class InputError(BackjumpError):
    """A text cannot be read. `line` and `column` count from 1; `excerpt` is that line."""

    def __init__(
        self,
        cause: str,
        source: str = "<text>",
        line: int | None = None,
        column: int | None = None,
        excerpt: str | None = None,
    ) -> None:
        self.cause = cause
        self.source = source
        self.line = line
        self.column = column
        self.excerpt = excerpt

    def __str__(self) -> str:
        message = f"{place(self.source, self.line)}: {self.cause}"
        return f"{message}\n{marked(self.excerpt, self.column)}" if self.excerpt else message

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cause, self.source, self.line, self.column, self.excerpt)


class LimitError(InputError):
    """An input is past a limit. The message names the limit and how to raise it."""


class InputWarning(UserWarning):
    """An input was read, but something in it deserves a look."""


Warn: TypeAlias = Callable[[str], None]


def warn(message: str) -> None:
    """The usual `Warn`: issues an `InputWarning`."""
    warnings.warn(message, InputWarning, stacklevel=3)


def place(source: str, line: int | None) -> str:
    """`a.cnf, line 3`"""
    return source if line is None else f"{source}, line {line}"


def marked(text: str, column: int | None, width: int = 1) -> str:
    """A line of input, indented and cut to size, with a mark under the column."""
    from unicodedata import combining, east_asian_width

    at = (column or 1) - 1
    start = max(0, min(at - _EXCERPT_WIDTH // 2, len(text) - _EXCERPT_WIDTH))
    shown = "".join(c if c.isprintable() else " " for c in text[start : start + _EXCERPT_WIDTH])
    lead, tail = "..." * (start > 0), "..." * (start + _EXCERPT_WIDTH < len(text))
    line = f"    {lead}{shown.rstrip()}{tail}"
    if column is None:
        return line

    def cells(part: str) -> int:
        return sum(0 if combining(c) else 1 + (east_asian_width(c) in "WF") for c in part)

    at -= start
    mark = "^" * max(1, cells(shown[at : at + width]))
    return f"{line}\n    {' ' * (len(lead) + cells(shown[:at]))}{mark}"


def listed(items: Iterable[str]) -> str:
    """`a, b and c`"""
    *most, last = items
    return f"{', '.join(most)} and {last}" if most else last
