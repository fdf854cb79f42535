"""Running the command that was typed."""

import os
import sys
from argparse import Namespace
from pathlib import Path

from curvecore.document.document import Document
from curvecore.errors import CurveError
from curvecore.formats.opening import Opened

from ..graphs.files import holds_graphs, holds_pdf
from ..resource_files import examples
from .arguments import parse_arguments
from .graphs import graph_list
from .launch import missing_library, run_window
from .subject import read_file, with_options
from .terminal import say, spell_out_unprintable


def run(words: list[str]) -> int:
    spell_out_unprintable()
    try:
        try:
            return _run(parse_arguments(words))
        finally:
            if sys.stdout is not None:
                sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would flush again as it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _run(arguments: Namespace) -> int:
    try:
        if arguments.command and arguments.graph is None and holds_pdf(Path(arguments.file)):
            return _list_graphs(arguments)
        return _write(arguments) if arguments.command else _edit(arguments)
    except CurveError as refusal:
        say(refusal)
    except ImportError as error:
        if ".so" not in str(error):
            raise
        say(missing_library(error))
    return 1


def _write(arguments: Namespace) -> int:
    from .writing import advise_command, compare_command, export_command

    commands = {"export": export_command, "compare": compare_command, "advise": advise_command}
    return commands[arguments.command](arguments)


def _list_graphs(arguments: Namespace) -> int:
    """It is a failure where more than the list was asked for."""
    print(graph_list(Path(arguments.file)))
    if arguments.command == "export" and arguments.output is None:
        return 0
    raise CurveError(f"{Path(arguments.file).name}: choose one of its graphs with --graph N")


def _edit(arguments: Namespace) -> int:
    given = Path(arguments.file) if arguments.file else None
    path = given or next(iter(examples().values()))

    def read() -> tuple[Opened, Document]:
        if given and given.is_file() and arguments.graph is None and holds_graphs(given):
            return Opened(Document()), Document()  # The window asks which graph is meant.
        opened = read_file(arguments, path)
        return opened, with_options(opened, arguments, path)

    return run_window(read, given, arguments.graph)
