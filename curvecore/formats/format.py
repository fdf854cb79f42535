"""A registry entry: all that the Export dialog and the command line may know about a format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from curvecore.disk import naming, write_atomically
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure
from curvecore.formats.export import Export
from curvecore.schemes.options import Option

# In the first line of all exported code.
WRITTEN_BY = "written by Batten"


@dataclass(frozen=True, eq=False)
class Output:
    """A file's content, and what there is to say about it."""

    content: bytes
    # A sentence on what it holds, such as the number of rows and their error.
    summary: str = ""
    # Sentences on what was left out or may surprise.
    notes: tuple[str, ...] = ()
    # What the dialog shows of a file that is not text, or whose start says nothing.
    preview: str | None = None
    # Makes a plot to show beside the preview, such as that of a table's error.
    plot: Callable[[], Figure] | None = None
    # A C header, which goes beside the file.
    header: bytes | None = None

    def save(self, path: Path) -> tuple[str, ...]:
        """Write the file and any header, and give the notes. The user's own header is kept."""
        beside, notes = path.with_suffix(".h"), self.notes
        if self.header is not None and beside.exists() and not _is_ours(beside):
            raise CurveError(f"{beside.name}: Batten did not write it, so it is not replaced")
        write_atomically(path, self.content)
        if self.header is not None:
            write_atomically(beside, self.header)
        elif path.suffix.lower() == ".c" and _is_ours(beside):
            notes += (f"{beside.name} is from an earlier export, and may no longer match.",)
        return notes


def _is_ours(header: Path) -> bool:
    if not header.is_file():
        return False
    with naming(header), header.open("rb") as stream:
        return WRITTEN_BY.encode() in stream.readline(1000)


@dataclass(frozen=True)
class ExportOption(Option):
    """An option that the dialog shows only for the exports that it `suits`."""

    suits: Callable[[Export], bool] = lambda _: True


@dataclass(frozen=True)
class Format:
    id: str
    label: str
    ending: str
    write: Callable[[Export], Output]
    # Each becomes a row of the dialog, and a flag with its name.
    options: tuple[Option, ...] = ()
    # Whether it draws `Export.page()`, so that a figure's size and parts apply.
    picture: bool = False
    # Whether it can carry the document, so that `Export.embed` applies.
    embeds: bool = False
    # Whether the user can choose one curve in place of all that are shown.
    chooses_curve: bool = False
    # Whether it says for itself what its unit is and which way y runs. The dialog hands the other
    # formats that choose a curve a drawing's numbers as the canvas shows them.
    has_own_axes: bool = False
    # Whether it holds only one. The dialog then offers no "all".
    one_curve: bool = False
    # Whether the dialog starts on all that are shown, rather than on the selected curve.
    starts_on_all: bool = False
    # Whether the dialog offers it for this export.
    suits: Callable[[Export], bool] = lambda _: True
    # Whether the dialog starts on it.
    preferred: Callable[[Export], bool] = lambda _: False
    # The options that the dialog starts with, where they differ from the defaults.
    dialog_options: Callable[[Export], Mapping[str, Any]] = lambda _: {}
    # Where formats share an ending, the flag that chooses this one. It may be one of its options.
    flag: str = ""
    # The type under which it goes to the clipboard; empty if it cannot.
    mime: str = ""
    # Added to the document's name to suggest the file's.
    suffix: str = "curves"
    # A few sentences under the dialog's options, on what the file is and how to use it.
    about: str = ""

    def offered(self, export: Export) -> list[Option]:
        """The options that make sense for this export."""
        return [
            option
            for option in self.options
            if not isinstance(option, ExportOption) or option.suits(export)
        ]

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every option: the given ones checked, and the rest at their defaults."""
        settings = {option.name: option.default for option in self.options}
        if unknown := given.keys() - settings.keys():
            raise CurveError(f"{self.label} has no option {min(unknown)}")
        for option in self.options:
            if given.get(option.name) is not None:
                settings[option.name] = option.check(given[option.name])
        return settings

    def encode(self, export: Export) -> Output:
        return self.write(replace(export, options=self.settings(export.options)))
