"""`check` for the calculi `resolution` and `dp60`. Asking whether a text is one loads nothing."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from backjump.checking.report import Report
    from calculus.calculus import Calculus
    from calculus.derivation import Derivation
    from calculus.formula import Formula

_ENDS = 10_000
_HEADER = r"(?im)^(?:[^\w#%\n]|\\[a-z]+)*calculus[\s*`$}]*:((?:\\[a-z]+|[^\w\n])*[^\n#%]*)"
_NAMES = r"(?i)(?:\\[a-z]+|\W)*(?:resolution|dp[\W_]*(?:19)?60|davis[\W_]*putnam)\W*(?:\+.*)?$"
_OF_SEQUENTS = (
    r"(?i)\b(?:decide|decision|conflict|back\w*|learn|fail\w*)\b|\^\{?d\b|[ᵈ∥†]|[⊢|]-? *F\b"
)
_OF_DP60 = (
    r"(?i)\b(?:one\W?literal|affirmative\W?negative)|\beliminat\w+ +[^\s∨|\\]"
    r"|\A(?>[^=:]*[=:])[\s\S]*(?<![a-z])[SF]_?\{?[1₁]\}? *&?:?= *\\?[{\[]"
)
_REFERENCE = r"[(\[$]*[CKR]?_?\{?[0-9]+\}?[)\]$]*"
_OF_RESOLUTION = (
    rf"(?i)\b(?:res|resol(?:ve|ution|vent|ving))(?:_\S+?)?\b[^\n0-9]{{0,16}}{_REFERENCE}"
    rf" *(?:,|and|with|\+|&)? *{_REFERENCE}|\bres(?:olve)? *\(? *\{{"
    rf"|(?:[}}□⊥]|\bfrom)[ \t|&$]+[(\[]?(?:from +)?{_REFERENCE} *(?:,|and|\+) *{_REFERENCE}\W*$"
)


def handles(text: str, calculus_name: str | None = None) -> bool:
    """Whether the calculus that is given, or else the text's own, is one of the two."""
    if calculus_name is None:
        header = re.search(_HEADER, text[:_ENDS])
        if header is None:
            return _guess(text) is not None
        calculus_name = header[1]
    return calculus_name[:3] not in ("cdb", "cdc") and bool(re.match(_NAMES, calculus_name))


def _guess(text: str) -> str | None:
    """The calculus that the words of a text point to, if no rule over sequents is among them."""
    ends = text if len(text) < 2 * _ENDS else f"{text[:_ENDS]}\n{text[-_ENDS:]}"
    ends = re.sub(r"(?<!\\)[#%].*", "", ends)
    if re.search(_OF_SEQUENTS, ends):
        return None
    if re.search(_OF_RESOLUTION, ends, re.M):
        return "resolution"
    return "dp60" if re.search(_OF_DP60, ends) else None


def check(
    text: str,
    source: str = "<text>",
    *,
    formula: "Formula | None" = None,
    calculus: "Calculus | str | None" = None,
    require: str = "",
) -> "Report":
    """The report on a text that `handles` accepts; an `InputError` if it cannot be read."""
    from backjump.checking.setting import Setting
    from backjump.course.marking.texts import report_on

    setting = Setting.of(formula, calculus, require)
    return report_on(text, source, setting, _guess(text) or "resolution")


def take_typed(derivation: "Derivation", text: str) -> "Derivation":
    """The derivation with one typed step. Raises `Rejected` or an `InputError`."""
    from backjump.course.marking import texts

    return texts.take_typed(derivation, text)
