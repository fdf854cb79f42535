"""The series of a table, as shapes."""

from dataclasses import replace
from typing import Any

from curvecore.disk import PathLike
from curvecore.document import edits
from curvecore.document.additions import starting_curves
from curvecore.document.shape import Shape
from curvecore.tables.reader import HeldFile, read_table_series
from curvecore.tables.results import Table
from curvecore.tables.series.taking import TableSeries


def read_series(
    path: PathLike | HeldFile,
    x: str | int | None = None,
    y: str | int | None = None,
    *,
    group: str | int | None = None,
    sigma: str | int | None = None,
    **options: Any,
) -> list[Shape]:
    """Read every series of a table, each as a shape.

    The series may be columns over one x, pairs of columns side by side, groups of rows, or rows
    under a header of years or other numbers. docs/tables.md gives the rules.

    Parameters
    ----------
    path : str or path-like
        The file, of any kind that `read_table` reads.
    x, y : str or int, optional
        A column, by its name or by its number from 1. With `y`, only that column is read.
    group : str or int, optional
        The column that names the series of each row.
    sigma : str or int, optional
        The column with the standard error of y.
    **options
        The other keywords of `read_table`.

    Returns
    -------
    list of Shape
        Each has its `name`, the `value` in that name, and its `sigma` if the file gives errors.
        Those that hold another quantity than the first are not `visible`.

    Raises
    ------
    CurveError
        As `read_table` does.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import curvecore as cc
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "pump.csv")
    ...     _ = path.write_text("flow,1450 rpm,2900 rpm\\n0,15,60\\n20,13,58\\n40,10,55\\n")
    ...     shapes = cc.read_series(path)
    >>> [(shape.name, shape.value, len(shape)) for shape in shapes]
    [('1450 rpm', 1450.0, 3), ('2900 rpm', 2900.0, 3)]
    """
    return series_shapes(*read_table_series(path, x, y, group=group, sigma=sigma, **options))


def series_shapes(table: Table, series: list[TableSeries]) -> list[Shape]:
    if not series:
        return [replace(table_shape(table, table.labels[1]), column=table.labels[1])]
    return [
        Shape.of(
            each.points,
            starting_curves(len(each.points)),
            name=each.name,
            mode="function" if edits.x_order(each.points) else "parametric",
            visible=each.leading,
            labels=each.labels,
            x_is_date=each.x_is_date,
            sigma=each.sigma,
            value=each.value,
            column=each.name,
            color=color,
        )
        for color, each in enumerate(series)
    ]


def table_shape(table: Table, name: str) -> Shape:
    function = table.points.shape[1] == 2 and edits.x_order(table.points) != 0
    return Shape.of(
        table.points,
        starting_curves(len(table.points)),
        name=name,
        mode="function" if function else "parametric",
        labels=table.labels,
        x_is_date=table.x_is_date,
        extras=table.extras if table.extra_labels else None,
        extra_labels=table.extra_labels,
    )
