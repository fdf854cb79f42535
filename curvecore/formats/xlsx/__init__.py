"""A spreadsheet that computes y from an x typed into it."""

import numpy as np

from curvecore.document.dates import date_text, round_start
from curvecore.errors import CurveError
from curvecore.formats.code.pieces import CodePieces
from curvecore.formats.code.recipe import Recipe, recipe_for
from curvecore.formats.code.subject import Fact, Subject, printable, wrapped
from curvecore.formats.csv.rows import inert
from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.formats.xlsx.formulas import Entry, SheetFormula, Working, piece_rows
from curvecore.formats.xlsx.workbook import PIECES, Sheets, has_early_dates, sheet_x, workbook_bytes
from curvecore.numerics.syntax import number_text

# Excel's own limits.
_MOST_ROWS, _LONGEST_FORMULA = 1_048_576, 8192
_PREVIEWED_PIECES = 100


def _write(export: Export) -> Output:
    if not export.shape.function:
        raise CurveError("a spreadsheet needs a function y(x); for a path, export C, Python or CSV")
    subject = Subject.of(export)
    recipe = recipe_for(subject)
    sheets = _sheets(subject, recipe, one_sheet=export.clipboard)
    summary = f"{recipe.body.method}, with a live formula and a chart."
    notes = (*subject.notes, *recipe.notes)
    if export.clipboard:
        return Output(_for_pasting([*sheets.curve, [], *sheets.pieces]).encode(), summary, notes)
    return Output(workbook_bytes(subject, sheets), summary, notes, preview=_preview(sheets))


def _sheets(subject: Subject, recipe: Recipe, one_sheet: bool) -> Sheets:
    """With `one_sheet`, the formulas look for the pieces beneath them, after a blank row."""
    error = f"{subject.error_text(recipe.errors)}, from rounding"
    outside = recipe.outside.sentence("#N/A")
    facts = subject.facts(outside, recipe.body.method, error, seconds=False)
    rows: list[list[Entry]] = [["A curve, written by Batten"]]
    for label, text in [*facts, *(Fact("Note", note) for note in recipe.notes)]:
        for number, line in enumerate(wrapped(text, "", "", 76)):
            rows.append([None if number else label, line])
    as_text = has_early_dates(subject)
    if as_text:
        rows.append(["Note", "A sheet has no dates before 1900, so type them as 1850-06-01."])
    rows += [[], ["Type your input in column A below. Copy the whole row down for more inputs."]]
    row = len(rows) + 2
    working = Working(row, "", row + 2) if one_sheet else Working(row, f"{PIECES}!", 1)
    result = working.result(recipe, subject.shape.x_is_date, as_text)
    low, high = subject.range
    start = round((low + high) / 2, 2 - int(np.floor(np.log10(high - low))))
    rows.append([*map(printable, subject.shape.axis_names), *working.titles])
    given = (
        date_text(round_start(start, high)) if as_text else float(sheet_x(subject, np.array(start)))
    )
    rows.append([given, result, *working.steps])
    if max(len(formula.text) for formula in (result, *working.steps)) >= _LONGEST_FORMULA:
        raise CurveError("the formula is too long for a spreadsheet; export a lookup table")
    if not isinstance(recipe.body, CodePieces):
        return Sheets(rows, [])
    if recipe.body.count + row + 3 > _MOST_ROWS:
        raise CurveError("the curve has more pieces than a sheet has rows; export a lookup table")
    return Sheets(rows, piece_rows(recipe.body))


def _entry_text(entry: Entry) -> str:
    if isinstance(entry, SheetFormula):
        return f"={entry.text}"
    if isinstance(entry, str):
        # A spreadsheet takes the quotes off pasted text, and may then find a formula.
        return f"'{entry}" if entry.startswith('"') else inert(entry)
    return "" if entry is None else number_text(entry)


def _for_pasting(rows: list[list[Entry]]) -> str:
    return "".join("\t".join(map(_entry_text, row)) + "\n" for row in rows)


def _preview(sheets: Sheets) -> str:
    *header, _, _, titles, entries = sheets.curve
    lines = ["Sheet “Curve”", ""]
    lines += [f"{label or '':9}{text}" for label, text in header[1:]]
    lines.append("")
    width = max(len(str(title)) for title in titles)
    for column, (title, entry) in enumerate(zip(titles[:8], entries)):
        lines.append(
            f"{'ABCDEFGH'[column]}{len(sheets.curve)}  {title:{width}}  {_entry_text(entry)}"
        )
    if sheets.pieces:
        lines += ["", f"Sheet “{PIECES}”", ""]
    for row in sheets.pieces[: _PREVIEWED_PIECES + 2]:
        texts = (f"{entry:.8g}" if isinstance(entry, float) else entry for entry in row)
        lines.append("".join(f"{'' if text is None else text:>16} " for text in texts))
    if len(sheets.pieces) > _PREVIEWED_PIECES + 2:
        lines.append("…")
    return "\n".join(lines)


FORMATS = (
    Format(
        "xlsx",
        "Spreadsheet: a live formula",
        ".xlsx",
        _write,
        chooses_curve=True,
        one_curve=True,
        suits=lambda export: export.has_curves and export.shape.function,
        mime="text/plain",
        suffix="curve",
        about="A workbook for Excel or LibreOffice: type x, and read y beside a chart. Copy gives "
        "the formulas without the chart; paste them at A1 of an empty sheet.",
    ),
)
