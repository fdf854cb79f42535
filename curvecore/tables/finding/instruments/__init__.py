"""Formats that announce themselves in their first lines. Each has a small reader here."""

from curvecore.tables.finding.blocks import Block
from curvecore.tables.finding.instruments.jcamp import read_jcamp
from curvecore.tables.finding.instruments.labview import read_labview
from curvecore.tables.finding.instruments.oscilloscopes import read_rigol, read_tektronix
from curvecore.tables.finding.instruments.plots import read_grace, read_motors
from curvecore.tables.notes import Notes

# Each takes the lines of a file, and returns no tables unless the file is of its format.
_READERS = (read_labview, read_jcamp, read_tektronix, read_rigol, read_grace, read_motors)


def instrument_tables(lines: list[str], notes: Notes) -> list[Block]:
    for read in _READERS:
        if blocks := read(lines, notes):
            return blocks
    return []
