"""Commands on the graphs in datasheets and pictures."""

from dataclasses import replace

from ..files import prompts
from ..graphs.files import PICTURE_ENDINGS
from ..resource_files import RESOURCES
from .command import Command, Menu
from .context import Context

_PICTURES = " ".join(f"*{ending}" for ending in PICTURE_ENDINGS)
_WORDS = "image picture screenshot pdf datasheet digitize digitise trace graph plot"


def _open(context: Context) -> None:
    filters = f"Datasheets and pictures (*.pdf {_PICTURES});;All files (*)"
    if path := prompts.file_to_open(context.window, context.files.folder, filters):
        context.files.open(path)


def _put_behind(context: Context) -> None:
    filters = f"Pictures ({_PICTURES});;All files (*)"
    if path := prompts.file_to_open(context.window, context.files.folder, filters):
        context.files.graphs.put_behind(path)


def _has_picture(context: Context) -> bool:
    return context.session.document.underlay is not None


def _shows_picture(context: Context) -> bool:
    underlay = context.session.document.underlay
    return underlay is not None and underlay.visible


def _toggle(context: Context) -> None:
    document = context.session.document
    if underlay := document.underlay:
        label = "Hide the picture" if underlay.visible else "Show the picture"
        toggled = replace(underlay, visible=not underlay.visible)
        context.session.edit(label, replace(document, underlay=toggled))


def _remove(context: Context) -> None:
    context.session.edit("Remove the picture", replace(context.session.document, underlay=None))


# fmt: off
FILE_COMMANDS: tuple[Command | Menu, ...] = (
    Menu("&Graphs and pictures", (
        Command("open-graph", "&Take curves from a datasheet or picture…",
                "Read a graph in a PDF, or trace one in a picture. You can also drop or paste it",
                _open, words=_WORDS),
        Command("another-graph", "&Another graph of the datasheet…",
                "Choose again among the graphs of the last PDF", lambda c: c.files.graphs.choose(),
                "Ctrl+Shift+G", enabled=lambda c: c.files.has_datasheet, words="pdf"),
        Command("trace", "Trace &more, or correct the axes…",
                "Go back to the picture behind the curves", lambda c: c.files.graphs.trace_again(),
                enabled=_has_picture, words="image picture screenshot digitize digitise calibrate"),
        None,
        Command("put-behind", "Put a picture &behind the drawing…", "To draw over it with the pen",
                _put_behind, words="image photo background trace"),
        Command("remove-picture", "&Remove the picture", "Take it out of the document", _remove,
                enabled=_has_picture, words="image background"),
        None,
        Command("example-datasheet", "Try an &example datasheet", "A PDF with several graphs",
                lambda c: c.files.open(RESOURCES / "examples" / "datasheet.pdf"), words="pdf"),
    )),
)
VIEW_COMMANDS: tuple[Command, ...] = (
    Command("show-picture", "The p&icture behind", "The graph behind the curves", _toggle,
            enabled=_has_picture, checked=_shows_picture, words="image background hide"),
)
# fmt: on
