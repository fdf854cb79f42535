"""Worksheets as tab-separated text, so that one set of rules serves both."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable

import numpy as np

from curvecore.errors import CurveError
from curvecore.progress import tracked
from curvecore.tables.lines.sheet import Sheet
from curvecore.tables.notes import Notes, quoted
from curvecore.tables.text.decoding import MOST_LINES

MOST_UNPACKED_BYTES = 500_000_000
MOST_ENTRIES = 50_000_000


def read_workbook(
    data: bytes, delimiter: str | None, decimal: str | None, notes: Notes
) -> list[Sheet]:
    try:
        _check_archive(data)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops; only values matter here.
            warnings.simplefilter("ignore")
            texts = _worksheets(data, decimal, notes)
    except CurveError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise CurveError("the workbook is cut off or corrupt") from error
    return [
        Sheet(lines, np.arange(1, len(lines) + 1), "\t", name)
        if any("\t" in line for line in lines)
        # One column of text may be a CSV file that the spreadsheet did not split.
        else Sheet.of_text([_unquoted(line) for line in lines], delimiter, decimal, name)
        for name, lines in texts
        if lines
    ]


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
    if not any(re.fullmatch(r"xl/workbook\w*\.xml", member.filename) for member in members):
        raise CurveError("this is a zip archive but no xlsx workbook; save it as .xlsx or CSV")
    if sum(member.file_size for member in members) > MOST_UNPACKED_BYTES:
        raise CurveError(f"the workbook unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB")


def _worksheets(data: bytes, decimal: str | None, notes: Notes) -> list[tuple[str, list[str]]]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    texts = []
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            notes.add(f"Skipped the hidden sheet {quoted(sheet.title)}.")
            continue
        # Some writers state a wrong size, which would cut the sheet short.
        sheet.reset_dimensions()
        texts.append((sheet.title, _lines(sheet.iter_rows(values_only=True), decimal)))
    book.close()
    return texts


def _lines(rows: Iterable[tuple[object, ...]], decimal: str | None) -> list[str]:
    lines: list[str] = []
    entries = 0
    for row in tracked("Reading the workbook", rows, None):
        entries += len(row)
        if entries > MOST_ENTRIES or len(lines) >= MOST_LINES:
            raise CurveError(f"a sheet has more than {MOST_LINES:,} rows or {MOST_ENTRIES:,} cells")
        lines.append("\t".join([_entry_text(value, decimal) for value in row]).rstrip("\t"))
    # A worksheet omits the empty entries that end a row; a table's rows should be equally wide.
    tabs = min(max((line.count("\t") for line in lines), default=0), 100)
    return [line + "\t" * (tabs - line.count("\t")) for line in lines]


def _entry_text(value: object, decimal: str | None) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(value)
        if text[-4:-3] == "." and "e" not in text:
            text += "0"  # so that 1.234 cannot pass for a thousand
        return text.replace(".", ",") if decimal == "comma" else text
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return _entry_text(value.total_seconds(), decimal)
    text = " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def _unquoted(line: str) -> str:
    return line[1:-1].replace('""', '"') if line.startswith('"') else line
