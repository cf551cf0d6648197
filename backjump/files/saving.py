"""Writing a file so that a failure leaves the old one in place."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, TextIO

from backjump.errors import BackjumpError
from backjump.wording import reason_of

if TYPE_CHECKING:  # it loads the kernel, and `main` must be ready for Ctrl-C before that
    from backjump.files.sources import Path


@contextmanager
def saving(path: "Path") -> Iterator[TextIO]:
    """A UTF-8 stream whose text takes the path's place only if the block ends well."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe
            with open(path, "w", encoding="utf-8", newline="\n") as stream:
                yield stream
        else:
            with _replacing(os.path.realpath(path)) as stream:
                yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise BackjumpError(f"{os.fspath(path)}: cannot write it: {reason_of(error)}") from None


@contextmanager
def _replacing(target: str) -> Iterator[TextIO]:
    draft = os.path.join(os.path.dirname(target), f".backjump-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "x", encoding="utf-8", errors="backslashreplace", newline="\n") as stream:
            yield stream
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)


def save_text(path: "Path", text: str) -> None:
    """Writes a whole text with `saving`."""
    with saving(path) as stream:
        stream.write(text)


def suffix_of(path: str | None) -> str:
    """The ending of a file's name, like `.svg`, in lower case. It may say what to write."""
    return os.path.splitext(path or "")[1].lower()
