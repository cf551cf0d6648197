"""What checking a derivation gives."""

from typing import Any, TypeAlias
from typing import Literal as OneOf

from attrs import field, frozen

from calculus.calculus import Verdict
from calculus.derivation import Derivation

Status: TypeAlias = OneOf["valid", "unfinished", "invalid", "undecided", "unreadable"]


@frozen(kw_only=True)
class Mistake:
    """One thing that is wrong. `step` counts written steps from 1, without Start.

    `details` are the further lines of the explanation. A `consequence` follows from an earlier
    mistake, and is none of its own.
    """

    step: int | None
    line: int | None
    rule: str | None
    code: str
    message: str
    countermodel: tuple[str, ...] | None = None
    details: tuple[str, ...] = ()
    consequence: bool = False

    def as_json(self) -> dict[str, Any]:
        """The entry of `errors` in `check --json`."""
        keys = ("step", "line", "rule", "code", "message")
        record: dict[str, Any] = {key: getattr(self, key) for key in keys}
        if self.countermodel is not None:
            record["countermodel"] = list(self.countermodel)
        return record


@frozen(kw_only=True)
class Report:
    """The result of checking one file. `verdict` is None unless the status is `valid`.

    `derivation` holds the checked steps before the first mistake; None for an unreadable file.
    """

    file: str
    calculus: str | None
    status: Status
    verdict: Verdict | None = None
    errors: tuple[Mistake, ...] = ()
    remarks: tuple[str, ...] = ()
    derivation: Derivation | None = field(default=None, eq=False, repr=False)

    def as_json(self) -> dict[str, Any]:
        """The object that `check --json` prints."""
        keys = ("file", "calculus", "status", "verdict")
        errors = [error.as_json() for error in self.errors]
        return {key: getattr(self, key) for key in keys} | {"errors": errors}
