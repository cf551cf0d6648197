"""What checking a derivation gives."""

from collections.abc import Iterable
from typing import Any, TypeAlias
from typing import Literal as OneOf

from attrs import evolve, field, frozen

from backjump.checking.ledger import CheckedStep
from backjump.errors import BackjumpError
from calculus.calculus import Verdict
from calculus.derivation import Derivation
from calculus.refusal import Refusal

Status: TypeAlias = OneOf["valid", "unfinished", "invalid", "undecided", "unreadable"]

_UNSETTLED = "This is undecided: a budget ran out. The full report says which, and how to raise it."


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
    `steps` gives each written step that is right, also after a mistake, and `length` is the
    number of written steps. `remaining` says what an unfinished derivation still lacks.
    """

    file: str
    calculus: str | None
    status: Status
    verdict: Verdict | None = None
    errors: tuple[Mistake, ...] = ()
    remarks: tuple[str, ...] = ()
    derivation: Derivation | None = field(default=None, eq=False, repr=False)
    steps: Iterable[CheckedStep] = field(default=(), eq=False, repr=False)
    length: int | None = field(default=None, eq=False)
    remaining: str | None = None

    def as_json(self) -> dict[str, Any]:
        """The object that `check --json` prints. Its further keys appear only if they say more."""
        keys = ("file", "calculus", "status", "verdict")
        errors = [error.as_json() for error in self.errors if not error.consequence]
        further = {
            "consequences": [error.as_json() for error in self.errors if error.consequence],
            "remarks": list(self.remarks),
            "remaining": self.remaining,
        }
        record = {key: getattr(self, key) for key in keys} | {"errors": errors}
        return record | {key: value for key, value in further.items() if value}

    def located(self) -> "Report":
        """The report for an exam: where the mistakes are, and nothing of what or why."""
        if self.status == "unreadable":
            return self
        errors = tuple(
            error
            if error.code == "formula-changed"
            else Mistake(
                step=error.step,
                line=error.line,
                rule=None,
                code="undecided" if error.code == "undecided" else "withheld",
                message=_UNSETTLED if error.code == "undecided" else "This is wrong.",
            )
            for error in self.errors
            if not error.consequence
        )
        return evolve(self, errors=errors, remarks=(), remaining=None, derivation=None, steps=())

    def __str__(self) -> str:
        from backjump.checking.display import report_text

        return report_text(self)


class Rejected(BackjumpError):  # noqa: N818 (what happened to the derivation)
    """A step is wrong, or undecided. `refusal` is the kernel's, if the kernel refused it."""

    def __init__(self, mistake: Mistake, report: Report, refusal: Refusal | None = None) -> None:
        super().__init__(mistake, report, refusal)
        self.mistake, self.report, self.refusal = mistake, report, refusal

    def __str__(self) -> str:
        if self.mistake.line is None:
            return self.mistake.message
        return f"{self.report.file}, line {self.mistake.line}: {self.mistake.message}"
