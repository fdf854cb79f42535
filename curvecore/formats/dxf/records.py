"""The bytes of a DXF file as records, each of which is read on its own.

A DXF is pairs of lines, a numeric group code and its value, and code 0 starts a record. ezdxf's
loader is not used, because it gives up the whole file for one damaged record, and takes minutes
over a file that is too large to open.
"""

import json
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from curvecore.arrays import Array
from curvecore.errors import CurveError

# A binary number takes 10 bytes, so this holds as many as `sections.MOST_VALUES`.
MOST_BINARY_BYTES = 50_000_000
_BINARY = b"AutoCAD Binary DXF"
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+(?:ANSI_|DOS)(\d+)", re.IGNORECASE)
# A value of 0 is followed by a number, so this finds the next record even after a lost line.
_START = re.compile(r"\n[ \t]*0[ \t]*\n[ \t]*(\d?[A-Za-z_][^\s]*)[ \t]*(?=\n)")


def real(text: str) -> float:
    """Some programs write numbers with the decimal comma of their user's language."""
    return float(text.replace(",", "."))


@dataclass(eq=False)
class DxfRecord:
    """An entity, a layer or the like. Reading a value that is missing or bad raises ValueError."""

    kind: str
    line: int
    text: str
    # The VERTEX records of a POLYLINE, or the ATTRIB records of an INSERT.
    followers: list["DxfRecord"] = field(default_factory=list)

    def pairs(self) -> Iterator[tuple[int, str]]:
        """Each group code with its value."""
        lines = self.text.split("\n")[1:]
        if len(lines) % 2 and not lines[-1].strip():
            lines.pop()
        return zip(map(int, lines[::2]), lines[1::2], strict=True)

    @cached_property
    def _values(self) -> dict[int, str]:
        return dict(self.pairs())

    def word(self, code: int) -> str:
        """The last value with this code; empty if there is none."""
        return self._values.get(code, "").strip()

    def number(self, code: int, default: float | None = None) -> float:
        """It must be there unless it has a default."""
        return real(self._values.get(code, "" if default is None else str(default)))

    def has_flag(self, bits: int) -> bool:
        """Whether any of these bits is set in the record's flags."""
        return bool(int(self.number(70, 0)) & bits)

    def numbers(self, code: int) -> Array:
        """Every value with this code."""
        return np.array([real(value) for own, value in self.pairs() if own == code])

    def point(self, code: int, default: tuple[float, float, float] | None = None) -> Array:
        """The code is that of x. Those of y and z are 10 and 20 more, and z may be left out."""
        x, y, z = default or (None, None, 0.0)
        return np.array(
            [self.number(code, x), self.number(code + 10, y), self.number(code + 20, z)]
        )

    def points(self, code: int) -> Array:
        """Every point (n, 3) with this code."""
        x, y, z = (self.numbers(code + step) for step in (0, 10, 20))
        return np.column_stack([x, y, z if z.any() else np.zeros(len(x))])


def records_of(text: str) -> Iterator[DxfRecord]:
    """In the file's order. Nothing in a record is looked at until it is asked for."""
    text = f"\n{text}\n"
    kind, start, line = "", 0, 0
    for found in _START.finditer(text):
        if kind:
            yield DxfRecord(kind, line, text[start : found.start()])
        line += text.count("\n", start, found.end())
        kind, start = found[1].upper(), found.end()
    if kind:
        yield DxfRecord(kind, line, text[start:].rstrip())


def dxf_text(content: bytes) -> str:
    """The file as text with plain line ends, whether it is text or binary."""
    if re.match(rb"AC\d{4}", content):
        raise CurveError("it is a DWG drawing; save it as DXF in the CAD program")
    if content.startswith(_BINARY):
        return _binary_as_text(content)
    text = _decoded(content).strip("\ufeff\0\x1a").rstrip()
    if not text:
        raise CurveError("the file is empty")
    # A file that was converted twice has two returns at each line's end.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decoded(content: bytes) -> str:
    """Files from 2007 on are UTF-8, and older ones name their code page."""
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeError:
        page = _CODE_PAGE.search(content)
    try:
        return content.decode(f"cp{int(page[1]) if page else 1252}", "replace")
    except LookupError:
        return content.decode("cp1252", "replace")


def _binary_as_text(content: bytes) -> str:
    from ezdxf.lldxf.const import DXFError
    from ezdxf.lldxf.tagger import binary_tags_loader

    if len(content) > MOST_BINARY_BYTES:
        raise CurveError(f"it is over the limit of {MOST_BINARY_BYTES // 10**6} MB for binary DXF")
    try:
        tags = binary_tags_loader(content, errors="replace")
        return "\n".join(f"{tag.code}\n" + str(tag.value).replace("\n", " ") for tag in tags)
    except (DXFError, ValueError, LookupError, struct.error):
        raise CurveError("the binary DXF is damaged or cut off") from None
