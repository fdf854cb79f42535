"""From bytes to lines of text."""

import codecs
import re

from curvecore.errors import CurveError
from curvecore.tables.notes import Notes, quoted
from curvecore.tables.text.foreign import refuse_binary_formats

MOST_LINES = 3_000_000
LONGEST_LINE = 1_000_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1b-\x1f]")


def decoded_text(data: bytes, encoding: str | None, notes: Notes) -> str:
    refuse_binary_formats(data)
    encoding = encoding or _wide_encoding(data)
    text = _decode_as(data, encoding) if encoding else _decode_narrow(data, notes)
    start = text[:8192]
    if len(_CONTROL.findall(start)) > max(2, len(start) // 50):
        raise CurveError("this is a binary file, not a table")
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero in every other byte.
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise CurveError(
            f"byte {error.start + 1} is not {encoding} text",
            hint="the file is cut off or needs another --encoding",
        ) from None
    except (LookupError, ValueError):
        raise CurveError(f"{quoted(encoding)} is not a known text encoding") from None


def _decode_narrow(data: bytes, notes: Notes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    notes.add(
        f"Line {line} is not UTF-8, so the file was read as Windows-1252.",
        hint="if names look wrong, give --encoding",
    )
    return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def tidy_text(text: str, notes: Notes) -> str:
    """The text without invisible characters, and with one kind of line end."""
    if "\0" in text:
        # Removing NULs from between digits may join the halves of two different numbers.
        joins = re.search(r"[\d.]\0+[\d.]", text) is not None
        line = text.count("\n", 0, text.index("\0")) + 1
        notes.add(f"Ignored NUL bytes, the first in line {line}.", doubtful=joins)
        text = text.replace("\0", "")
    for invisible in "\ufeff\u200b\u200e\u200f\x1a":
        text = text.replace(invisible, "")
    if not text or text.isspace():
        raise CurveError("there is no table: it is empty")
    for ending in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
        if ending[0] in text:
            text = text.replace(ending, "\n")
    if text.startswith("```"):
        text = re.sub(r"(?m)^```.*", "", text)  # the fence round a piece of Markdown
    return text


def split_lines(text: str) -> list[str]:
    if text.count("\n") > MOST_LINES:
        raise CurveError(f"there are more than {MOST_LINES:,} lines")
    lines = text.split("\n")
    # A line that is too long leaves some piece of half that length without a line end.
    half = LONGEST_LINE // 2
    unbroken = any(text.find("\n", at, at + half) < 0 for at in range(0, len(text) - half, half))
    if unbroken and max(map(len, lines)) > LONGEST_LINE:
        raise CurveError(f"a line is longer than {LONGEST_LINE:,} characters")
    return lines
