"""The flags of `batten export` that the formats declare."""

import argparse
from functools import partial

from curvecore.document.typed import parse_option
from curvecore.formats.format import Format
from curvecore.formats.series import ALL_SERIES
from curvecore.schemes.options import Option

from ..files.formats import FORMATS
from .checking import argument_type

ENDINGS = ", ".join(dict.fromkeys(format.ending for format in FORMATS.values()))


def add_format_flags(parser: argparse.ArgumentParser) -> None:
    """One flag for each option of any format; formats that share a name share the flag."""
    add = parser.add_argument_group("options of the formats").add_argument
    options: dict[str, Option] = {}
    for format in FORMATS.values():
        for option in format.options:
            options.setdefault(option.name, option)
    del options[ALL_SERIES.name]  # Every command has it.
    for name, option in options.items():
        takers = [format for format in FORMATS.values() if name in format.settings({})]
        endings = ", ".join(dict.fromkeys(format.ending for format in takers))
        flag, help = _flag(name), f"{option.help} ({endings})".replace("%", "%%")
        if option.kind == "flag":
            add(flag, action="store_true", default=None, help=help)
        elif option.kind == "choice":
            choices = (
                c for format in takers for o in format.options if o.name == name for c in o.choices
            )
            add(flag, choices=list(dict.fromkeys(choices)), help=help)
        elif option.kind == "integer":
            add(flag, type=int, metavar="N", help=help)
        else:
            add(flag, type=argument_type(partial(parse_option, option)), help=help)
    choosers = {each.flag for each in FORMATS.values() if each.flag} - options.keys()
    for name in sorted(choosers):
        labels = "; ".join(each.label for each in FORMATS.values() if each.flag == name)
        add(_flag(name), action="store_true", default=None, help=labels)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def formats_meant(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> list[Format]:
    """Those with the output's ending that the flags choose; the item decides among them."""
    alike = [each for each in FORMATS.values() if arguments.output.lower().endswith(each.ending)]
    if arguments.output.lower().endswith(".h"):
        parser.error("a header is written beside its .c file: name that, and add --header")
    if not alike:
        parser.error(f"the output's name must end in one of {ENDINGS}")
    given = {name for name, value in vars(arguments).items() if value is not None}
    flagged = [each for each in alike if each.flag in given]
    # In `--family --tolerance 1` the tolerance is only an option, and chooses no format.
    flagged.sort(key=lambda each: each.flag in each.settings({}))
    meant = flagged[:1] or [each for each in alike if not each.flag]
    # `--samples` has always been let pass with any output.
    allowed = {"samples", ALL_SERIES.name, meant[0].flag, *meant[0].settings({})}
    for format in FORMATS.values():
        if stray := given & {format.flag, *format.settings({})} - allowed:
            parser.error(
                f"{_flag(min(stray))} is for {format.label} ({format.ending}), not for "
                f"{meant[0].label}"
            )
    return meant
