"""The command line's grammar."""

import argparse
import re
from pathlib import Path
from typing import NamedTuple

from curvecore.document.spec import CurveSpec
from curvecore.document.typed import parse_curves, parse_probe
from curvecore.errors import CurveError
from curvecore.figure.viewport import CAMERA_PRESETS
from curvecore.formats.opening import READINGS
from curvecore.schemes.registry import SCHEMES
from curvecore.tables.lines.splitting import DELIMITERS

from ..graphs.files import holds_pdf
from .checking import argument_type

ADVISED = "advised"
FIGURE_PARTS = ("points", "polygon", "probes", "counts", "legend", "axes", "document")
_ONLY_SOME_HAVE = {"shape": None, "all_series": False, "family": None, "output": None}
_ABOUT = {
    "": "Open the curve editor. See also --help after: batten advise, compare or export.",
    "export": "Write a figure, a table, code, a workbook, a drawing or DXF. No display is needed.",
    "advise": "Recommend a curve for a table of y against x, and say why. No display is needed.",
    "compare": "Print the figures by which to choose a curve. No display is needed.",
}


class Curves(NamedTuple):
    """What `--curves` asks for. `advised` is that curve's rule outside the data, if it is one."""

    specs: list[CurveSpec]
    advised: str | None


def _curves(text: str) -> Curves:
    named, advised = [], None
    for entry in text.split(","):
        name, colon, settings = entry.strip().partition(":")
        if name != ADVISED:
            named.append(entry)
        elif colon and not settings.startswith("outside="):
            raise CurveError(f"{ADVISED} takes only outside=; see --exact, --noisy and --monotone")
        else:
            advised = settings.removeprefix("outside=") or "none"
    return Curves(parse_curves(",".join(named)) if named else [], advised)


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{3,4})x([0-9]{3,4})", text)
    if not found or not all(200 <= int(side) <= 4000 for side in found.groups()):
        raise argparse.ArgumentTypeError("a size is WIDTHxHEIGHT, each from 200 to 4000")
    return int(found[1]), int(found[2])


def _parts(text: str) -> list[str]:
    if unknown := set(text.split(",")) - set(FIGURE_PARTS):
        raise argparse.ArgumentTypeError(f"{min(unknown)!r} is none of {', '.join(FIGURE_PARTS)}")
    return text.split(",")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        from importlib.metadata import version

        print(f"Batten {version('batten')}")
        parser.exit()


def _parser(command: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        f"batten {command}".strip(), description=_ABOUT[command], allow_abbrev=False
    )
    add = parser.add_argument
    add(
        "file",
        nargs=None if command else "?",
        help="a Batten document, a table, a drawing or a PDF",
    )
    add("--version", action=_Version, nargs=0, help="print the version")
    add(
        "--curves",
        type=argument_type(_curves),
        metavar="ID[:OPTION=VALUE],…",
        help=f"the curves to show, from: {', '.join(SCHEMES)}, or {ADVISED}",
    )
    add(
        "--probe",
        type=argument_type(parse_probe),
        action="append",
        metavar="X0,Y0,X1,Y1",
        help="a line through two points; in space X,Y,Z,NX,NY,NZ; may be repeated",
    )
    add("--mode", choices=("function", "parametric"), help="default: function if x is in order")
    add("--closed", action="store_true", help="join the last point to the first")
    add("--sort", action="store_true", help="sort the points by x")
    add("--average", action="store_true", help="sort, and average the points of each x")
    advice = parser.add_argument_group(f"for advice, and --curves {ADVISED}")
    add = advice.add_mutually_exclusive_group().add_argument
    add("--exact", action="store_true", default=None, help="the curve must meet the points")
    add("--noisy", dest="exact", action="store_false", default=None, help="the points scatter")
    advice.add_argument(
        "--monotone", action=argparse.BooleanOptionalAction, help="the curve must only rise or fall"
    )
    add = parser.add_argument_group("reading a table").add_argument
    for axis in "xyz":
        add(
            f"--{axis}", metavar="COLUMN", help=f"the column of {axis}, by name or by number from 1"
        )
    add(
        "--extra",
        action="append",
        metavar="COLUMN",
        help="a column that rides along; may be repeated",
    )
    add("--group", metavar="COLUMN", help="the column that names the series of each row")
    add("--sigma", metavar="COLUMN", help="the column of y's standard errors, which fits then use")
    add("--table", type=int, metavar="N", help="which of the file's tables, from 1")
    add("--as", dest="reading", choices=READINGS, default="auto", help="what the numbers are")
    add("--delimiter", help=", ".join(DELIMITERS))
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--dates", choices=("dmy", "mdy"), help="day first or month first")
    add("--encoding", help="such as cp1251")
    parser.add_argument(
        "--graph", type=int, metavar="N", help="which graph of a PDF; without it, they are listed"
    )
    if command:
        add = parser.add_mutually_exclusive_group().add_argument
        add(
            "--shape", type=int, metavar="N", help="which shape or series; default: the first shown"
        )
        add("--all-series", action="store_true", help="every series of a table, or every shape")
    if command == "advise":
        parser.add_argument("--laws", action="store_true", help="find the formula: rank named laws")
    if command in ("compare", "advise"):
        parser.add_argument("--json", action="store_true", help="print JSON")
    if command == "export":
        # Only an export waits for all the formats to load.
        from .format_flags import ENDINGS, add_format_flags

        add = parser.add_argument_group("writing").add_argument
        add("-o", "--output", metavar="OUT", help=f"ending in {ENDINGS}")
        add(
            "--size",
            type=_size,
            default=(900, 600),
            metavar="WxH",
            help="of a figure; default 900x600",
        )
        add(
            "--without",
            type=_parts,
            default=[],
            metavar="PART,…",
            help=f"leave out: {', '.join(FIGURE_PARTS)}",
        )
        add("--view", choices=CAMERA_PRESETS, default="oblique", help="of a space curve")
        add_format_flags(parser)
    return parser


def parse_arguments(words: list[str]) -> argparse.Namespace:
    command = words[0] if words and words[0] in _ABOUT else ""
    rest: list[str] = []
    for word in words[1:] if command else words:
        # argparse would take the value in `--probe -1,0,1,0` for another option.
        if rest[-1:] == ["--probe"]:
            rest[-1] += f"={word}"
        else:
            rest.append(word)
    parser = _parser(command)
    arguments = parser.parse_args(rest, argparse.Namespace(command=command, **_ONLY_SOME_HAVE))
    if command == "export" and arguments.output is None:
        # Listing a PDF's graphs writes nothing.
        if arguments.graph is not None or not holds_pdf(Path(arguments.file)):
            parser.error("the following arguments are required: -o/--output")
    elif command == "export":
        from .format_flags import formats_meant

        arguments.formats = formats_meant(parser, arguments)
    if arguments.closed and arguments.mode == "function":
        parser.error("a function cannot be closed")
    return arguments
