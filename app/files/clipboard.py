"""Rows of a table on the clipboard."""

from collections.abc import Callable

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from curvecore.formats.csv.rows import as_text
from curvecore.reports.coefficients import TableRow

from ..widgets.progress import with_progress


def copy_rows(parent: QWidget, rows: Callable[[], list[TableRow]]) -> None:
    QGuiApplication.clipboard().setText(
        with_progress(parent, "Copying", lambda: as_text(rows(), "\t"))
    )
