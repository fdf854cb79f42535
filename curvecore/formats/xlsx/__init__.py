"""A spreadsheet that computes y from an x typed into it."""

from dataclasses import replace

import numpy as np

from curvecore.arrays import rounded_by
from curvecore.document.dates import date_text, round_start
from curvecore.errors import CurveError
from curvecore.formats.code.pieces import CodePieces
from curvecore.formats.code.recipe import Recipe, recipe_for
from curvecore.formats.code.subject import Fact, Subject, wrapped
from curvecore.formats.csv.rows import inert
from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.formats.inverse import INVERSE
from curvecore.formats.series import ALL_SERIES, for_each, joined_output, series_exports, wants_all
from curvecore.formats.xlsx.dates import YEARS, x_scale, y_scale
from curvecore.formats.xlsx.formulas import SheetEntry, SheetFormula, Working, piece_rows
from curvecore.formats.xlsx.workbook import (
    PIECES,
    Sheets,
    column_titles,
    sheet_title,
    workbook_bytes,
)
from curvecore.numerics.syntax import number_text

# Excel's own limits.
_MOST_ROWS, _LONGEST_FORMULA = 1_048_576, 8192
_PREVIEWED_PIECES, _PREVIEWED_SERIES = 100, 3


def _write(export: Export) -> Output:
    if not wants_all(export):
        sheets, output = _prepared(export, PIECES)
        if export.clipboard:
            text = _for_pasting([*sheets.curve, [], *sheets.pieces])
            return replace(output, content=text.encode())
        return replace(output, content=workbook_bytes([sheets]), preview=_preview(sheets))
    if export.clipboard:
        raise CurveError("several series need a sheet each, so copy one or export a file")
    exports = series_exports(export)
    titles = {each: f"{PIECES}_{number}" for number, each in enumerate(exports, 1)}
    all_sheets, outputs = zip(*for_each(exports, lambda each: _prepared(each, titles[each])))
    output = joined_output(exports, outputs, workbook_bytes(all_sheets))
    return replace(output, preview="\n\n".join(map(_preview, all_sheets[:_PREVIEWED_SERIES])))


def _prepared(export: Export, pieces_title: str) -> tuple[Sheets, Output]:
    """The sheets of one series, and what there is to say about them."""
    if not export.shape.function:
        raise CurveError("a spreadsheet needs a function y(x); for a path, export C, Python or CSV")
    subject = Subject.of(export)
    recipe = recipe_for(subject)
    summary = f"{recipe.body.method}, with a live formula and a chart."
    sheets = _sheets(subject, recipe, "" if export.clipboard else pieces_title)
    title = sheet_title(subject.shape.name) if wants_all(export) else "Curve"
    return sheets._replace(title=title), Output(b"", summary, (*subject.notes, *recipe.notes))


def _sheets(subject: Subject, recipe: Recipe, pieces_title: str) -> Sheets:
    """Without a title for their sheet, the pieces go beneath the formulas, after a blank row."""
    error = f"{subject.error_text(recipe.errors)}, from rounding"
    outside = recipe.outside.sentence("#N/A")
    facts = subject.facts(outside, recipe.body.method, error, seconds=False)
    rows: list[list[SheetEntry]] = [["A curve, written by Batten"]]
    for label, text in [*facts, *(Fact("Note", note) for note in recipe.notes)]:
        for number, line in enumerate(wrapped(text, "", "", 76)):
            rows.append([None if number else label, line])
    as_text = x_scale(subject) == YEARS
    if as_text:
        rows.append(["Note", "A sheet has no dates before 1900, so type them as 1850-06-01."])
    if y_scale(subject) == YEARS:
        rows.append(["Note", "A sheet has no dates before 1900, so the result is in years."])
    rows += [[], ["Type your input in column A below. Copy the whole row down for more inputs."]]
    row = len(rows) + 2
    working = Working(row, f"{pieces_title}!", 1) if pieces_title else Working(row, "", row + 2)
    result = working.result(recipe, subject.shape.x_is_date, as_text)
    scale = y_scale(subject)
    if subject.gives_dates:
        result = SheetFormula(f"{result.text}/{scale.seconds:.0f}+{scale.epoch}")
    low, high = subject.range
    start = rounded_by((low + high) / 2, high - low, 2)
    rows.append([*column_titles(subject), *working.titles])
    given = (
        date_text(round_start(start, high))
        if as_text
        else float(x_scale(subject).of(np.array(start)))
    )
    rows.append([given, result, *working.steps])
    if max(len(formula.text) for formula in (result, *working.steps)) >= _LONGEST_FORMULA:
        raise CurveError("the formula is too long for a spreadsheet; export a lookup table")
    if not isinstance(recipe.body, CodePieces):
        return Sheets(subject, rows, [], pieces_title)
    if recipe.body.count + row + 3 > _MOST_ROWS:
        raise CurveError("the curve has more pieces than a sheet has rows; export a lookup table")
    return Sheets(subject, rows, piece_rows(recipe.body), pieces_title)


def _entry_text(entry: SheetEntry) -> str:
    if isinstance(entry, SheetFormula):
        return f"={entry.text}"
    if isinstance(entry, str):
        # A spreadsheet takes the quotes off pasted text, and may then find a formula.
        return f"'{entry}" if entry.startswith('"') else inert(entry)
    return "" if entry is None else number_text(entry)


def _for_pasting(rows: list[list[SheetEntry]]) -> str:
    return "".join("\t".join(map(_entry_text, row)) + "\n" for row in rows)


def _preview(sheets: Sheets) -> str:
    *header, _, _, titles, entries = sheets.curve
    lines = [f"Sheet “{sheets.title}”", ""]
    lines += [f"{label or '':9}{text}" for label, text in header[1:]]
    lines.append("")
    width = max(len(str(title)) for title in titles)
    for column, (title, entry) in enumerate(zip(titles[:8], entries)):
        lines.append(
            f"{'ABCDEFGH'[column]}{len(sheets.curve)}  {title:{width}}  {_entry_text(entry)}"
        )
    if sheets.pieces:
        lines += ["", f"Sheet “{sheets.pieces_title}”", ""]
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
        (INVERSE, ALL_SERIES),
        chooses_curve=True,
        one_curve=True,
        suits=lambda export: export.has_curves and export.shape.function,
        mime="text/plain",
        suffix="curve",
        about="A workbook for Excel or LibreOffice: type x, and read y beside a chart. Copy gives "
        "the formulas without the chart; paste them at A1 of an empty sheet.",
    ),
)
