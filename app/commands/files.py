"""Commands on files and exports. The formats load when first used, so that launching is quick."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from curvecore.formats.export import Export

from ..widgets.basics import menu_text
from .context import Context


def fill_recent(context: Context, menu: QMenu) -> None:
    menu.clear()
    for name in context.files.recent:
        entry = menu.addAction(menu_text(Path(name).name))
        entry.setStatusTip(name)
        entry.triggered.connect(partial(lambda path, *_: context.files.open(path), Path(name)))
    if menu.isEmpty():
        menu.addAction("No files yet").setEnabled(False)


def _as_seen(context: Context) -> Export:
    session = context.session
    context.adviser.finish(context.window)
    return Export(
        replace(session.document, workspace=session.workspace),
        session.focus,
        box=context.canvas.view.box,
        camera=session.camera,
        surface_view=session.surface_view,
        overlay=tuple(context.canvas.overlay()),
        title=session.title,
    )


def export(context: Context) -> None:
    from ..files.export_dialog import ExportDialog

    size, plots = context.canvas.size(), context.panels.plots()
    folder, sources = context.files.folder, context.session.sources
    seen, between = _as_seen(context), context.session.between
    dialog = ExportDialog(context.window, seen, size, plots, folder, sources, between)
    exported = dialog.exec()
    session = context.session
    session.edit("Set the title", replace(session.document, title=dialog.values["title"]))
    if exported:
        context.notices.tell(dialog.outcome)
    dialog.deleteLater()


def copy_figure(context: Context) -> None:
    from curvecore.formats.svg.figure import SVG

    from ..files.exporting import copy_export

    copy_export(context.window, SVG, _as_seen(context))
    context.notices.tell("Copied the canvas as SVG.")


def recover(context: Context) -> None:
    if not context.recovery.offer():
        context.notices.tell("There is no unsaved work to recover.")
