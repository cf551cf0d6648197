"""A report as text for people."""

from collections.abc import Iterator

from backjump.checking.report import Mistake, Report
from backjump.wording import counted, painted, place

_COLOURS = {"valid": 32, "invalid": 31, "unreadable": 31, "unfinished": 33, "undecided": 33}
_BOLD, _FAINT = 1, 2


def report_text(report: Report, *, colour: bool = False) -> str:
    """The status on the first line, then each mistake, what remains, and the remarks."""
    return "\n".join(_lines(report, colour))


def _lines(report: Report, colour: bool) -> Iterator[str]:
    def paint(text: str, code: int) -> str:
        return painted(text, code if colour else None)

    status = paint(report.status, _COLOURS[report.status])
    if report.status == "unreadable":
        for error in report.errors:
            yield f"{place(report.file, error.line)}: {status}: {error.message}"
            yield from error.details
        return
    facts = [report.calculus] if report.calculus else []
    if report.length is not None:
        facts.append(counted(report.length, "step"))
    verdict = f", {report.verdict}" if report.verdict else ""
    yield f"{report.file}: {status}{verdict}" + (f" ({', '.join(facts)})" if facts else "")
    for error in report.errors:
        where = _where(error)
        if error.code == "withheld":
            yield f"  {paint(where, _BOLD)} is wrong"
        elif error.consequence:
            yield ""
            yield paint(f"  {where} follows from an earlier mistake: {error.message}", _FAINT)
        else:
            yield ""
            yield f"  {paint(where, _BOLD)}: {paint(error.code, _COLOURS[report.status])}"
            yield from (f"  {line}" if line[:1] == " " else f"    {line}" for line in error.details)
            yield f"    {error.message}"
    notes = [*filter(None, [report.remaining]), *report.remarks]
    if notes and report.errors:
        yield ""
    yield from (f"  {note}" for note in notes)


def _where(error: Mistake) -> str:
    parts = [f"{kind} {n}" for kind, n in (("line", error.line), ("step", error.step)) if n]
    return ", ".join(parts) or "the file"
