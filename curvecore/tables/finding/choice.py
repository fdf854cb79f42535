"""The tables of a file, and the choice of one."""

from curvecore.errors import CurveError
from curvecore.tables.doubts.audit import note_other_lines
from curvecore.tables.doubts.restarts import parted_at_restarts, with_shared_headers
from curvecore.tables.finding.airfoils import as_airfoil, is_airfoil
from curvecore.tables.finding.blocks import Block, find_blocks
from curvecore.tables.finding.instruments import instrument_tables
from curvecore.tables.finding.pasted import pasted_tables
from curvecore.tables.finding.rewriting import (
    ltspice_sheet,
    rewritten_sheet,
    without_vector_brackets,
)
from curvecore.tables.lines.entries import value_columns
from curvecore.tables.lines.sheet import Sheet
from curvecore.tables.notes import Notes, quoted, ranges
from curvecore.tables.text.decoding import split_lines, tidy_text
from curvecore.tables.text.foreign import refuse_text_formats

# A first table with fewer rows than this may be a list of settings.
_FEW_ROWS = 10
_TOP = 4096


def text_tables(text: str, delimiter: str | None, decimal: str | None, notes: Notes) -> list[Block]:
    """With a delimiter given, the text is taken as plain rows whatever it looks like."""
    text = tidy_text(text, notes)
    refuse_text_formats(text)
    # LTspice too keeps most of its numbers in brackets.
    may_be_code = delimiter is None and "Freq.\t" not in text[:_TOP]
    if may_be_code and (plain := without_vector_brackets(text)):
        notes.add("Each number in brackets was read as a column.")
        return sheet_tables([Sheet.of_text(split_lines(plain), " ", decimal)])
    if may_be_code and (blocks := pasted_tables(text, notes)):
        return blocks
    lines = split_lines(text)
    if blocks := instrument_tables(lines, notes):
        return blocks
    sheet = ltspice_sheet(lines)
    if sheet is None and delimiter is None:
        sheet = rewritten_sheet(lines, decimal, notes)
    return sheet_tables([sheet or Sheet.of_text(lines, delimiter, decimal)])


def sheet_tables(sheets: list[Sheet]) -> list[Block]:
    blocks: list[Block] = []
    for sheet in sheets:
        parts = [part for block in find_blocks(sheet) for part in parted_at_restarts(block)]
        blocks += with_shared_headers(parts)
    if not blocks:
        # A workbook that no spreadsheet has opened holds formulas without their results.
        cause = "the sheets hold only text, or formulas without saved results"
        if sheets and not sheets[0].name:
            first = next((line for line in sheets[0].lines if line.strip()), "")
            cause = f"the text begins {quoted(first)}"
        raise CurveError(f"found no rows of numbers; {cause}")
    return blocks


def pick(blocks: list[Block], table: int | None, notes: Notes) -> tuple[Block, int]:
    """The table that was asked for or the likeliest one, and its number from 1."""
    if table is None:
        index = _likeliest(blocks, notes)
    elif isinstance(table, int) and 1 <= table <= len(blocks):
        index = table - 1
    else:
        count = "is 1 table" if len(blocks) == 1 else f"are {len(blocks)} tables"
        raise CurveError(f"there is no table {table!r}; there {count}")
    block = blocks[index]
    if len(blocks) > 1:
        notes.add(
            f"Read table {index + 1} of {len(blocks)} ({_place(block, notes)}).",
            hint="--table chooses another",
        )
    others = [other for other in blocks if other is not block]
    notes.account += block.turned
    if not block.turned and is_airfoil(block):
        block = as_airfoil(block)
    note_other_lines(block, others, notes)
    return block, index + 1


def _likeliest(blocks: list[Block], notes: Notes) -> int:
    index = 0
    if blocks[0].sheet.name:
        # A cover sheet with a date or a version number on it is not the data.
        index = next((i for i, block in enumerate(blocks) if _is_full(block)), 0)
    sizes = [len(block.rows) for block in blocks]
    first, longest = sizes[index], max(sizes)
    main = sizes.index(longest)
    if blocks[index].labelled and not blocks[main].labelled and first < _FEW_ROWS <= longest / 5:
        return main  # an instrument's settings, with one value for each channel
    if longest >= 5 * first or (first < 3 and sum(sizes) > 3 * first):
        notes.add(
            f"Table {index + 1} holds only {first:,} of the file's {sum(sizes):,} rows.",
            doubtful=True,
        )
        if first < _FEW_ROWS and longest >= 5 * first:
            return main
    return index


def _is_full(block: Block) -> bool:
    values = len(value_columns(block.pattern))
    return len(block.rows) > 1 and (values > 1 or not block.labelled)


def _place(block: Block, notes: Notes) -> str:
    first, last = block.sheet.numbers[block.rows[[0, -1]]]
    noun = notes.row_noun
    lines = ranges([first], noun) if first == last else f"{noun}s {first}-{last}"
    return f"sheet {quoted(block.sheet.name)}, {lines}" if block.sheet.name else lines


def describe(block: Block, notes: Notes) -> str:
    names = [name for name in block.header.names if name]
    what = ", ".join(names[:4]) + (", …" if len(names) > 4 else "")
    if title := block.title or _line_above(block):
        what = f"{quoted(title)} {what}".strip()
    size = f"{len(block.rows):,} row{'s' if len(block.rows) > 1 else ''}"
    return f"{what or f'{block.width} columns'} ({size}, {_place(block, notes)})"


def _line_above(block: Block) -> str:
    """A title over the header, or between the header and the rows."""
    sheet, first = block.sheet, int(block.rows[0])
    for row in (min(block.header.rows, default=first) - 1, first - 1):
        if row >= 0 and row not in block.header.rows and sheet.patterns[row] != block.pattern:
            words = [entry for entry in sheet.entries(row) if entry.strip()]
            if words and (len(words) == 1 or sheet.delimiter == " "):
                return " ".join(words)
    return ""
