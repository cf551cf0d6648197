"""What can be wrong with a call or an input. The command line prints these and exits with 2."""

import warnings
from collections.abc import Callable
from typing import Any, TypeAlias

from backjump.wording import marked, place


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
