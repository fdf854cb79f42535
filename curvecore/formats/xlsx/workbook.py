"""The workbook's sheets, their look, and the chart."""

import io
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from curvecore.analysis import reading
from curvecore.analysis.sampling import even_steps
from curvecore.document.dates import DAY
from curvecore.formats.code.subject import Subject, printable
from curvecore.formats.xlsx.dates import DAYS, PLAIN, YEARS, x_scale, y_scale
from curvecore.formats.xlsx.formulas import SheetEntry, SheetFormula, letters

PIECES = "Pieces"
_DATE = "yyyy-mm-dd hh:mm:ss"
_CHART_SAMPLES, _MOST_POINTS = 401, 2000
# Steps beyond this column are folded away.
_LAST_SHOWN = 5


class Sheets(NamedTuple):
    """The rows of the first sheet, whose last has x, y and the steps; and those of the pieces."""

    subject: Subject
    curve: list[list[SheetEntry]]
    pieces: list[list[SheetEntry]]
    pieces_title: str
    title: str = ""


def sheet_title(name: str) -> str:
    """Short, with room for a number, and without the characters that a title may not have."""
    title = " ".join(re.sub(r"[][\\/*?:'!]", " ", printable(name))[:27].split())
    # Excel keeps "History" for itself.
    return f"Curve {title}".strip() if title.lower() in ("", "history") else title


def column_titles(subject: Subject) -> list[str]:
    names = (
        subject.shape.axis_names if subject.forward is None else subject.forward[0].axis_names[::-1]
    )
    return list(map(printable, names))


def workbook_bytes(series: Sequence[Sheets]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.properties.creator = "Batten"
    book.remove(book.worksheets[0])
    # Formulas name the sheets of pieces, so those take their titles first.
    for sheets in series:
        if sheets.pieces:
            pieces = book.create_sheet(sheets.pieces_title)
            _fill(pieces, sheets.pieces, bold_rows=(1, 2), columns=len(sheets.pieces[0]))
            pieces.freeze_panes = "C3"
    for index, sheets in enumerate(series):
        _fill_curve(book.create_sheet(sheets.title, index), book.create_sheet("Chart data"), sheets)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _fill_curve(first: Any, plotted: Any, sheets: Sheets) -> None:
    from openpyxl.styles import PatternFill

    subject = sheets.subject
    row, width = len(sheets.curve), len(sheets.curve[-1])
    _fill(first, sheets.curve, bold_rows=(1, row - 1), columns=max(width, _LAST_SHOWN))
    first.cell(row, 1).fill = PatternFill("solid", fgColor="FFF2CC")
    first.cell(row, 2).font = _font(bold=True)
    for column in range(3, width + 1):
        first.cell(row - 1, column).font = first.cell(row, column).font = _font(color="767676")
    if width > _LAST_SHOWN:
        first.column_dimensions.group(letters(_LAST_SHOWN + 1), letters(width), hidden=True)
        for column in range(_LAST_SHOWN + 2, width + 1):
            first.column_dimensions.pop(letters(column), None)
    first.sheet_view.selection[0].activeCell = first.sheet_view.selection[0].sqref = f"A{row}"
    chart = _chart(subject, plotted, first, row)
    first.add_chart(chart, f"{letters(max(width, _LAST_SHOWN) + 1)}2")
    first.page_setup.orientation = "landscape"
    first.sheet_properties.pageSetUpPr.fitToPage = True
    if x_scale(subject) == YEARS:
        first.cell(row, 1).number_format = "@"
    for scale, columns in ((x_scale(subject), "AC"), (y_scale(subject), "BD")):
        if scale == DAYS:
            charted = (entry for column in columns for entry in plotted[column][1:])
            for entry in (first[f"{columns[0]}{row}"], *charted):
                entry.number_format = _DATE


def _font(**style: Any) -> Any:
    from openpyxl.styles import Font

    return Font(name="Calibri", size=11, **style)


def _fill(
    sheet: Any, rows: list[list[SheetEntry]], bold_rows: tuple[int, ...], columns: int
) -> None:
    from openpyxl.styles import Alignment

    for row, entries in enumerate(rows, 1):
        for column, entry in enumerate(entries, 1):
            if entry is None:
                continue
            written = sheet.cell(row, column)
            if isinstance(entry, SheetFormula):
                written.value = f"={entry.text}"
            elif isinstance(entry, str):
                written.value = entry
                # Otherwise a name such as =1+1 would be run, now or when it is edited.
                written.data_type, written.quotePrefix = "s", entry.startswith(tuple("=+-@"))
            else:
                # As text, since openpyxl would write only 16 digits of the number.
                written.value = repr(float(entry))
                written.data_type = "n"
            if row in bold_rows:
                written.font = _font(bold=True)
                if len(entries) > 1:
                    written.alignment = Alignment(horizontal="right")
    for column in range(1, columns + 1):
        sheet.column_dimensions[letters(column)].width = 20


def _chart(subject: Subject, plotted: Any, first: Any, input_row: int) -> Any:
    """The curve and the points, which are plain numbers, and the input's own point."""
    from openpyxl.chart import Reference, ScatterChart
    from openpyxl.chart.series_factory import SeriesFactory

    points = subject.shape.bent.points
    points = points[:: -(-len(points) // _MOST_POINTS)]
    low, high = subject.range
    x = np.union1d(even_steps(low, high, _CHART_SAMPLES), np.clip(points[:, 0], low, high))
    x_name, y_name = column_titles(subject)
    scales = along, up = x_scale(subject), y_scale(subject)
    rows: list[list[SheetEntry]] = np.column_stack(
        [along.of(x), up.of(reading.y_at(subject.curve, x))]
    ).tolist()
    rows += [[None, None] for _ in range(len(points) - len(rows))]
    for row, point_x, point_y in zip(rows, along.of(points[:, 0]), up.of(points[:, 1])):
        row += [point_x, point_y]
    titles: list[SheetEntry] = [x_name, "curve", x_name, "points"]
    _fill(plotted, [titles, *rows], bold_rows=(1,), columns=4)

    def series(title: str, sheet: Any, column: int, top: int, bottom: int) -> Any:
        xs, ys = (Reference(sheet, at, top, at, bottom) for at in (column, column + 1))
        made = SeriesFactory(ys, xs, title=title)
        made.smooth = False
        chart.series.append(made)
        return made

    chart: Any = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    line = series("Curve", plotted, 1, 2, len(x) + 1)
    line.marker.symbol = "none"
    line.graphicalProperties.line.solidFill, line.graphicalProperties.line.width = "0072B2", 22000
    _as_dots(series("Points", plotted, 3, 2, len(points) + 1), "circle", 5, "444444")
    source, column, at = first, 1, input_row
    if along == YEARS:
        # The input is text, and the second step has it in seconds.
        plotted["E1"], plotted["F1"] = "your input", "its value"
        plotted["E2"] = f"={YEARS.epoch}+'{first.title}'!D{input_row}/{YEARS.seconds}"
        plotted["F2"] = f"='{first.title}'!B{input_row}"
        source, column, at = plotted, 5, 2
    _as_dots(series("Your input", source, column, at, at), "diamond", 11, "D55E00")
    for axis, name in ((chart.x_axis, x_name), (chart.y_axis, y_name)):
        axis.title, axis.delete, axis.tickLblPos = name, False, "low"
        axis.title.overlay, axis.majorGridlines = False, None
    chart.x_axis.axPos = "b"
    for axis, scale, least, most in zip(
        (chart.x_axis, chart.y_axis), scales, *subject.curve.bounds
    ):
        if scale == DAYS:
            axis.number_format = "yyyy-mm-dd" if most - least > 5 * DAY else "mm-dd hh:mm"
        if scale != PLAIN:
            ends = np.array([least, most]) + (most - least) * np.array([-0.02, 0.02])
            axis.scaling.min, axis.scaling.max = scale.of(ends).tolist()
    chart.legend.position, chart.legend.overlay = "b", False
    chart.width, chart.height, chart.roundedCorners = 15, 10, False
    return chart


def _as_dots(series: Any, symbol: str, size: int, color: str) -> None:
    series.marker.symbol, series.marker.size = symbol, size
    series.marker.graphicalProperties.solidFill = color
    series.marker.graphicalProperties.line.solidFill = color
    series.graphicalProperties.solidFill = color
    series.graphicalProperties.line.noFill = True
