"""Numbers and option values as people type them, in fields and on the command line."""

import json
import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from curvecore.analysis.hyperplanes import Line, Plane, Probe, dimension_of
from curvecore.arrays import LARGEST, as_floats
from curvecore.document.dates import DAY, date_seconds, date_text
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.numerics.formula import parse_formula
from curvecore.numerics.syntax import number_text
from curvecore.schemes.options import Option
from curvecore.schemes.registry import find_scheme

_PLAIN_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
# A number with more significant digits than this was computed.
_MOST_MEASURED_DIGITS = 11
_DATE = re.compile(r"\s*[0-9]{4}-[0-9]{2}-[0-9]{2}")
_LEVEL = re.compile(r"(?:level|upright)?(?: at)? *([xy]) *= *(.+)", re.IGNORECASE)


def parse_number(text: str) -> float:
    """A number, with a decimal point or comma, or arithmetic such as `2pi` or `1/3`."""
    if re.fullmatch(r"\s*[-+−]?[1-9]\d{0,2},\d{3}\s*", text):
        raise CurveError(f"“{text}” could have a decimal comma or a thousands comma; use a point")
    if _PLAIN_NUMBER.fullmatch(text) and abs(plain := float(text)) <= LARGEST:
        return plain  # A pasted column has thousands of these, and a formula is slow to parse.
    if re.search(r"[0-9.][eE](?![-+]?[0-9]|[A-Za-z])", text):
        # A formula would take the e for Euler's number.
        raise CurveError(
            f"“{text[:40]}” has an exponent with no digits; for Euler's number, write *e"
        )
    try:
        value = parse_formula(text.replace(",", "."))(np.array([np.nan]))[0]
    except CurveError:
        value = np.nan
    if not np.isfinite(value):
        raise CurveError(f"“{text[:40]}” is not a number")
    return float(as_floats(value, "a number"))


def short_text(value: float, span: float = 0.0) -> str:
    """As it was typed or measured; a result of arithmetic only to a millionth of `span`."""
    text = number_text(float(f"{value:.15g}"))
    if span and float(f"{value:.{_MOST_MEASURED_DIGITS}g}") != float(text):
        return rounded_text(value, span)
    return text


def parse_coordinate(text: str, date: bool) -> float:
    if not date:
        return parse_number(text)
    try:
        return date_seconds(text)
    except ValueError:
        raise CurveError(f"“{text[:40]}” is not a date such as 2024-03-31 12:00") from None


def exact_text(value: float, date: bool) -> str:
    return date_text(value) if date else number_text(value)


def parse_numbers(text: str) -> list[float]:
    return [parse_number(word) for word in re.split(r"[\s,;]+", text.strip("[]() ")) if word]


def numbers_text(values: Iterable[float]) -> str:
    return ", ".join(map(number_text, values))


def parse_probe(text: str) -> Probe:
    """Its numbers, or the words of `probe_text`. An x may be a date, if commas divide them."""
    if level := _LEVEL.fullmatch(text.strip()):
        dated = bool(_DATE.match(level[2]))
        value = parse_coordinate(level[2], dated)
        return Line((0, value), (1, value)) if level[1] in "yY" else Line((value, 0), (value, 1))
    text = re.sub(r"\)[ ,]*(to|facing)? *\(", ",", re.sub(r"^\s*(from|at)\b", "", text))
    numbers = []
    for entry in re.split("[,;]", text.strip("[]() ")):
        dated = bool(_DATE.match(entry))
        numbers += [parse_coordinate(entry, date=True)] if dated else parse_numbers(entry)
    if len(numbers) == 4:
        return Line(numbers[:2], numbers[2:])
    if len(numbers) % 2 or not numbers:
        raise CurveError(
            "a probe is X0,Y0,X1,Y1; in space it is a point and a normal, X,Y,Z,NX,NY,NZ"
        )
    return Plane(numbers[: len(numbers) // 2], numbers[len(numbers) // 2 :])


def rounded_text(value: float, span: float) -> str:
    """With the digits that show a millionth of `span`."""
    digits = 6 + math.log10(abs(value) / span) if value and span else 6
    return number_text(float(f"{value:.{min(max(round(digits), 4), 17)}g}"))


def probe_text(probe: Probe, x_is_date: bool = False) -> str:
    """In words, short enough to read, and with the digits that were typed."""
    if isinstance(probe, Plane):
        point, normal = (
            ", ".join(f"{value + 0.0:.7g}" for value in part)
            for part in (probe.point, probe.normal)
        )
        return f"at ({point}) facing ({normal})"
    spans = [abs(b - a) for a, b in zip(probe.start, probe.end)] * 2
    exact = [number_text(value) for value in probe.start + probe.end]
    short = map(rounded_text, probe.start + probe.end, spans)
    texts = [
        full if len(full) <= 12 or not span else brief
        for full, brief, span in zip(exact, short, spans)
    ]
    if x_is_date:
        # To the day where a day is little beside the probe's length.
        grain = DAY if spans[0] > 100 * DAY else 1e-3
        texts[::2] = [date_text(round(x / grain) * grain) for x in (probe.start[0], probe.end[0])]
    if not spans[1]:
        return f"level at y = {texts[1]}"
    if not spans[0]:
        return f"upright at x = {texts[0]}"
    return "from ({}, {}) to ({}, {})".format(*texts)


def check_probe(probe: Probe, dimension: int) -> Probe:
    if dimension_of(probe) != dimension:
        raise CurveError(f"a probe for these curves takes {2 * dimension} numbers")
    return probe


def parse_option(option: Option, text: str) -> Any:
    """Empty text is the default. For a fit's knots, one whole number is a count."""
    if not text:
        return None
    match option.kind:
        case "choices":
            return [word for word in re.split(r"[\s,;+]+", text) if word]
        case _ if text in option.choices:
            return text
        case "value" if option.dates_only:
            return parse_coordinate(text, date=True)
        case "value" if text.endswith("%"):
            return text  # The option's own check takes a percentage or refuses it.
        case "start":
            return {
                name: parse_number(value) for name, value in _assignments(text, "a = 1, b = 0.5")
            }
        case "bounds":
            return {
                name: _interval(value) for name, value in _assignments(text, "a = 0..1, b = 0..")
            }
        case "integer" | "knots" if re.fullmatch(r"[0-9]{1,9}", text):
            return int(text)
        case "number" | "scale" | "value":
            return parse_number(text)
        case "params" | "knot_vector" | "knots":
            return parse_numbers(text)
        case "flag":
            return {"true": True, "yes": True, "false": False, "no": False}.get(text.lower(), text)
        case "basis":
            return re.split("[,;]", text)
        case "derivatives":
            try:
                return json.loads(text)
            except (ValueError, RecursionError):
                raise CurveError(
                    "derivatives are lists in square brackets, one per point"
                ) from None
    return text


def _assignments(text: str, example: str) -> list[tuple[str, str]]:
    # A comma between digits is a decimal comma.
    entries = [entry.partition("=") for entry in re.split(r";|,(?![0-9])", text) if entry.strip()]
    if not all(sign for _, sign, _ in entries):
        raise CurveError(f"write each with its parameter's name, such as {example}")
    return [(name.strip(), value.strip()) for name, _, value in entries]


def _interval(text: str) -> list[float | None]:
    """`0..1`, `0..` or `..1`; one number fixes the parameter."""
    low, dots, high = text.replace("…", "..").partition("..")
    return [
        parse_number(end.strip()) if end.strip() else None for end in (low, high if dots else low)
    ]


def option_text(option: Option, value: Any) -> str:
    if option.kind == "value" and option.dates_only:
        return date_text(value)
    if option.kind == "derivatives":
        return json.dumps(value)
    if option.kind == "start":
        return ", ".join(f"{name} = {number_text(number)}" for name, number in value.items())
    if option.kind == "bounds":
        ranges = (
            "..".join("" if end is None else number_text(end) for end in ends)
            for ends in value.values()
        )
        return ", ".join(f"{name} = {ends}" for name, ends in zip(value, ranges))
    if option.kind in ("basis", "choices") and isinstance(value, tuple):
        return ", ".join(value)
    if not isinstance(value, tuple):
        return number_text(value) if isinstance(value, float) else str(value)
    if len(value) == 1:
        # The comma keeps a single place from being read back as a count.
        return numbers_text(value) + ","
    return numbers_text(value) or "0"


def parse_curves(text: str) -> list[CurveSpec]:
    """Such as `pchip,bspline:degree=2,least-squares:basis=1;x;exp(-x)`."""
    specs = []
    for entry in text.split(","):
        name, *settings = (word.strip() for word in entry.split(":"))
        scheme, options, outside = find_scheme(name), {}, "none"
        for key, _, value in (setting.partition("=") for setting in settings):
            option = scheme.option(key)
            if key == "outside":
                outside = value
            else:
                options[key] = parse_option(option, value) if option else value
        specs.append(CurveSpec(name, options, outside=outside))
    return specs
