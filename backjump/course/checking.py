"""Whether a text is a derivation in `resolution` or `dp60`. Asking loads nothing else."""

import re

_CALCULUS = re.compile(r"(?im)^\W*calculus\W*?[:=][\s*`$]*([^\n#]*)")
_NAMES = re.compile(r"(?i)\W*(resolution|dp[\W_]*(19)?60|davis[\W_]*putnam)\W*(\+.*)?$")


def handles(text: str, calculus_name: str | None = None) -> bool:
    """Whether the calculus that is given, or else the text's own, is one of the two."""
    if calculus_name is None and (header := _CALCULUS.search(text, 0, 20_000)):
        calculus_name = header[1]
    return calculus_name is not None and bool(_NAMES.match(calculus_name))
