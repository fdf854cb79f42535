"""The entry points, and their options."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from curvecore.disk import PathLike, naming, read_bounded
from curvecore.errors import CurveError
from curvecore.tables.choosing.columns import Columns
from curvecore.tables.choosing.grid import take_grid
from curvecore.tables.choosing.points import TableRequest, table_columns, take_points
from curvecore.tables.doubts.audit import check_commas
from curvecore.tables.finding.blocks import Block
from curvecore.tables.finding.choice import describe, pick, sheet_tables, text_tables
from curvecore.tables.finding.instruments import instrument_tables
from curvecore.tables.finding.sideways import with_sideways_turned
from curvecore.tables.lines.splitting import DELIMITERS
from curvecore.tables.notes import Notes, quoted
from curvecore.tables.results import Grid, Table
from curvecore.tables.series.taking import TableSeries, take_series
from curvecore.tables.text.decoding import decoded_text
from curvecore.tables.text.workbook import read_workbook


@dataclass(frozen=True, eq=False)
class HeldFile:
    """A file's content, which can be read again when the file itself has changed or gone."""

    name: str
    content: bytes

    @classmethod
    def of(cls, path: PathLike) -> "HeldFile":
        name = Path(path).name or str(path)
        try:
            return cls(name, read_bounded(path))
        except OSError as error:
            raise CurveError(f"cannot be read: {error.strerror or error}").about(name) from None
        except CurveError as error:
            raise error.about(name) from None


def read_table(
    path: PathLike | HeldFile,
    x: str | int | None = None,
    y: str | int | None = None,
    *,
    z: str | int | None = None,
    extras: Sequence[str | int] = (),
    table: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
) -> Table:
    """Read points from a text file, an instrument's file, JSON or an xlsx workbook.

    Whatever is left out is found from the file. docs/tables.md gives the rules.

    Parameters
    ----------
    path : str or path-like
        The file. Its ending does not matter.
    x, y : str or int, optional
        A column, by its name or by its number from 1.
    z : str or int, optional
        A third coordinate.
    extras : sequence of str or int, optional
        Further columns to read beside the points.
    table : int, optional
        Which of the file's tables to read, from 1.
    delimiter : {"comma", "semicolon", "tab", "space", "bar"}, optional
        What stands between the columns.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    encoding : str, optional
        Any text encoding that Python knows.
    dates : {"dmy", "mdy"}, optional
        Whether 01/02/2024 has the day or the month first.

    Returns
    -------
    Table
        Its `points` have shape (n, 2), or (n, 3) with `z`. Its `notes` say what was skipped or
        assumed, and `clean` is False when the reading deserves a look.

    Raises
    ------
    AmbiguousTable
        If the file has several readings. It names the keyword that settles the question.
    CurveError
        If the file cannot be read, holds no table, or lacks a column that was asked for.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import curvecore as cc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "run.csv")
    ...     _ = path.write_text("time (s);U (V);I (A)\\n0;1,5;0,2\\n1;2,5;0,4\\n")
    ...     table = cc.read_table(path, x="time", y=3)
    >>> table.labels
    ('time (s)', 'I (A)')
    >>> table.points.tolist()
    [[0.0, 0.2], [1.0, 0.4]]
    """
    notes = Notes()
    with _holding(path) as content:
        request = _request(x, y, z, extras, decimal, dates)
        blocks = _file_tables(content, _delimiter(delimiter), decimal, encoding, notes)
        columns, tables, number = _columns(blocks, table, request, delimiter, notes)
        return take_points(columns, request, tables, number)


def read_table_series(
    path: PathLike | HeldFile,
    x: str | int | None = None,
    y: str | int | None = None,
    *,
    group: str | int | None = None,
    sigma: str | int | None = None,
    z: str | int | None = None,
    extras: Sequence[str | int] = (),
    table: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    dates: str | None = None,
) -> tuple[Table, list[TableSeries]]:
    """As `read_table`, with all the table's series; see `take_series`."""
    notes = Notes()
    with _holding(path) as content:
        request = replace(_request(x, y, z, extras, decimal, dates), all_series=True)
        blocks = _file_tables(content, _delimiter(delimiter), decimal, encoding, notes)
        columns, tables, number = _columns(blocks, table, request, delimiter, notes)
        return take_series(columns, request, group, sigma, tables, number)


def read_grid(
    path: PathLike | HeldFile,
    *,
    table: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Grid:
    """A matrix of heights, with coordinates if its first row and column give them."""
    notes = Notes()
    with _holding(path) as content:
        _check_option("decimal", decimal, ("point", "comma"))
        blocks = _file_tables(content, _delimiter(delimiter), decimal, encoding, notes)
        block, _ = pick(blocks, table, notes)
        return take_grid(block, decimal, notes)


@contextmanager
def _holding(path: PathLike | HeldFile) -> Iterator[bytes]:
    """The file's content. A refusal raised meanwhile gets the file's name."""
    file = path if isinstance(path, HeldFile) else HeldFile.of(path)
    with naming(file.name):
        yield file.content


def _check_option(name: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise CurveError(f"--{name} must be one of {', '.join(choices)}, not {quoted(str(value))}")


def _delimiter(name: str | None) -> str | None:
    if name is None or name in DELIMITERS.values():
        return name
    _check_option("delimiter", name, DELIMITERS)
    return DELIMITERS[name]


def _request(
    x: str | int | None,
    y: str | int | None,
    z: str | int | None,
    extras: Sequence[str | int],
    decimal: str | None,
    dates: str | None,
) -> TableRequest:
    _check_option("decimal", decimal, ("point", "comma"))
    _check_option("dates", dates, ("dmy", "mdy"))
    return TableRequest(x, y, z, [extras] if isinstance(extras, str) else extras, decimal, dates)


def _file_tables(
    content: bytes, delimiter: str | None, decimal: str | None, encoding: str | None, notes: Notes
) -> list[Block]:
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        sheets = read_workbook(content, delimiter, decimal, notes)
        # An instrument's file may have been opened in a spreadsheet and saved from there.
        if len(sheets) == 1 and (blocks := instrument_tables(sheets[0].lines, notes)):
            return blocks
        return sheet_tables(sheets)
    return text_tables(decoded_text(content, encoding, notes), delimiter, decimal, notes)


def _columns(
    blocks: list[Block],
    table: int | None,
    request: TableRequest,
    delimiter: str | None,
    notes: Notes,
) -> tuple[Columns, tuple[str, ...], int]:
    """The columns of the chosen table, a description of each table, and the chosen one's number."""
    blocks = with_sideways_turned(blocks)
    block, number = pick(blocks, table, notes)
    if delimiter is None and request.decimal is None:
        check_commas(block, notes)
    descriptions = tuple(describe(each, notes) for each in blocks)
    return table_columns(block, request, notes), descriptions, number
