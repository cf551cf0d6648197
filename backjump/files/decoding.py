"""From the bytes of a text file to its text."""

import codecs

from backjump.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes show: by a byte-order mark, or as UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2].count(0), head[1:400:2].count(0)
    if max(even, odd) * 6 > len(head[:400]) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(data: bytes, source: str) -> str:
    """The text, with `\\n` for line ends. What is not Unicode is taken as Windows-1252."""
    encoding = marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(f"the file is not valid {error.encoding}", source, line) from None
        text = data.decode("cp1252", "replace")
    if "\0" in text.rstrip("\0"):
        raise InputError(
            "this is not a text file", source, text.count("\n", 0, text.find("\0")) + 1
        )
    return tidy(text)


def tidy(text: str) -> str:
    """The text without marks of its storage, and with `\\n` for line ends."""
    return text.lstrip("\ufeff").rstrip("\0\x1a").replace("\r\n", "\n").replace("\r", "\n")
