"""A table from text, by the same way as a file."""

from curvecore.tables.reader import HeldFile, read_table


def parse_table(text, *columns, **options):
    return read_table(HeldFile("pasted", text.encode()), *columns, **options)
