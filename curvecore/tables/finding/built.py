"""Tables that a reader of one format puts together row by row."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation

import numpy as np

from curvecore.errors import CurveError
from curvecore.tables.finding.blocks import Block
from curvecore.tables.finding.header import Header
from curvecore.tables.lines.sheet import Sheet
from curvecore.tables.names import clean_name
from curvecore.tables.notes import quoted

_SIGNATURE_LINES = 30


@dataclass
class Draft:
    """Entries stay text, with decimal points, so that the usual checks apply to them."""

    names: list[str]
    title: str = ""
    rows: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def add(self, entries: Iterable[str], line: int) -> None:
        self.rows.append("\t".join(entries))
        self.lines.append(line)


def as_blocks(drafts: Iterable[Draft]) -> list[Block]:
    """The drafts that hold any values, as tables."""
    blocks = []
    for draft in drafts:
        sheet = Sheet(draft.rows, np.array(draft.lines, dtype=np.intp), "\t", built=True)
        if pattern := sheet.usual_pattern:
            header = Header(tuple(map(clean_name, draft.names)))
            rows = np.arange(len(draft.rows))
            blocks.append(Block(sheet, rows, pattern, header, clean_name(draft.title)))
    return blocks


def first_row(lines: list[str], start: str) -> int | None:
    """The row near the top that begins so, whatever its case and quotes."""
    for row, line in enumerate(lines[:_SIGNATURE_LINES]):
        if line[:200].replace("\xa0", " ").lstrip(' "').casefold().startswith(start.casefold()):
            return row
    return None


def setting(text: str, name: str) -> Decimal:
    """A number from a header. Decimals keep 0.1 + 2 * 0.1 at the 0.3 that was meant."""
    try:
        value = Decimal(text.strip().replace(",", "."))
    except InvalidOperation:
        raise CurveError(f"{name} is {quoted(text)}, which is not a number") from None
    if not value.is_finite() or abs(value.adjusted()) > 300:
        raise CurveError(f"{name} is {quoted(text)}, which is out of range")
    return value
