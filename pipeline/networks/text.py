"""Decoding a file, in any encoding and with any line end."""

import codecs
import re
from collections.abc import Iterator

from ...core.common.errors import InputError
from ..common.text import printable

LEGACY_ENCODING = "cp1252"

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']((?!utf)[\w.-]+)", re.IGNORECASE)


class RefusalError(InputError):
    """A problem with a file, and options that may settle it, as in `header=true if it is one`."""

    advice: tuple[str, ...] = ()  # `load_network` tries each before it passes it on


def error_at(source: str, line: int | None, problem: str, *advice: str) -> InputError:
    """Return the error for a problem in a file, or on one line of it."""
    place = source if line is None else f"{source}, line {line}"
    error = RefusalError(printable(f"{place}: {problem}"))
    error.advice = advice
    return error


def decode(data: bytes, source: str, encoding: str) -> str:
    r"""Return the text of the file `source`, with `\n` for every line end."""
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise _undecodable(error, source, encoding) from None
    # Files joined with `cat` carry their marks along, and DOS ends a file with Ctrl-Z.
    text = _unix_line_ends(text).replace("\n\ufeff", "\n").lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise error_at(source, line, "this is not text; if it is, name its encoding=")
    return text


def detect_encoding(data: bytes, source: str) -> str:
    """Return the encoding that `data` marks, else UTF-8 if it fits, else a legacy code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if wide := _unmarked_wide_encoding(data[:4096]):
        return wide
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        if (declared := _XML_ENCODING.match(data)) and is_encoding(declared[1].decode()):
            return declared[1].decode()
        # Part UTF-8, part not: any one reading would make two players of one name.
        if not data.decode("utf-8", "ignore").isascii():
            raise _undecodable(error, source, "UTF-8") from None
        return LEGACY_ENCODING
    return "utf-8"


def is_encoding(name: str) -> bool:
    """Tell whether Python knows a text encoding by this name."""
    try:
        b"a".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return True


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield each line with its number, without holding a second copy of the text."""
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start + 65536)
        end = len(text) if end < 0 else end
        lines = text[start:end].split("\n")
        yield from enumerate(lines, number)
        start, number = end + 1, number + len(lines)


def _unix_line_ends(text: str) -> str:
    # Python's csv module writes \r\r\n on Windows unless it is told not to.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_wide_encoding(head: bytes) -> str | None:
    """Recognise UTF-16 and UTF-32 by the zero bytes that they put beside ASCII characters."""
    zeros = [head[offset::4].count(0) for offset in range(4)]
    if sum(zeros) * 16 <= len(head):
        return None
    order = "le" if zeros[3] + zeros[1] > zeros[0] + zeros[2] else "be"
    if zeros[3 if order == "le" else 0] * 4 >= len(head) and sum(zeros) * 2 > len(head):
        return f"utf-32-{order}"
    return f"utf-16-{order}"


def _undecodable(error: UnicodeDecodeError, source: str, encoding: str) -> InputError:
    before = _unix_line_ends(error.object[: error.start].decode(encoding, "replace"))
    problem = f"byte 0x{error.object[error.start]:02x} is not {encoding} text"
    remedy = "save the file as UTF-8, or name its encoding, as in encoding=cp1250"
    return error_at(source, before.count("\n") + 1, f"{problem}; {remedy}")
