"""A function as a CSS easing: `cubic-bezier()` where that is exact, and otherwise `linear()`."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from curvecore.analysis.lookup.design import Lookup
from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.document.easing import is_easing
from curvecore.errors import CurveError
from curvecore.formats import lookups
from curvecore.formats.code.names import css_name
from curvecore.formats.code.subject import Subject, function_exports, wrapped
from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.formats.inverse import INVERSE
from curvecore.formats.series import ALL_SERIES, for_each, joined_output, wants_all
from curvecore.numerics import bernstein

# What differs only beyond so many decimals is rounding.
_DECIMALS = 12


def _write(export: Export) -> Output:
    if wants_all(export):
        exports = function_exports(replace(export, clipboard=False))
        outputs = for_each(exports, _easing)
        return joined_output(exports, outputs, b"\n".join(output.content for output in outputs))
    return _easing(export)


def _easing(export: Export) -> Output:
    if not export.shape.function:
        raise CurveError("an easing is a function y(x), and these points are a path")
    subject = Subject.of(export, can_continue=False)
    curve, notes = _on_unit_square(subject.curve)
    handles = _cubic_handles(curve)
    if handles is not None:
        value = f"cubic-bezier({', '.join(_text(round(v, _DECIMALS)) for v in handles.tolist())})"
        output = Output(b"", "cubic-bezier() gives this curve exactly.")
    else:
        shape = replace(subject.shape, labels=("time", "progress"), x_is_date=False)
        lookup = lookups.lookup_of(shape, curve, {**export.options, "short_digits": True})
        value, error = _linear(lookup), lookups.error_text([lookup])
        output = Output(
            b"",
            f"linear() with {len(lookup.table.keys):,} stops. The largest error is {error}.",
            plot=lambda: lookups.lookup_error_figure(shape, [lookup], [subject.spec.label]),
        )
    text = value if export.clipboard else _rule(css_name(export.name), value, output.summary)
    return replace(output, content=text.encode(), notes=(*subject.notes, *notes))


def _on_unit_square(curve: Curve) -> tuple[Curve, tuple[str, ...]]:
    """An easing's time runs from 0 to 1. A curve that was drawn so keeps its own y."""
    start, end = sorted(curve(curve.domain).tolist())
    if (start[0], end[0]) == (0, 1):
        return curve, ()
    note = f"x from {start[0]:.6g} to {end[0]:.6g} becomes the time from 0 to 1"
    if abs(end[1] - start[1]) <= 10**-_DECIMALS * np.ptp(curve.net[:, 1]):
        start[1], end[1] = 0, 1  # It returns to where it began, so its ends give no scale.
    elif not np.allclose([start[1], end[1]], [0, 1], rtol=0, atol=10**-_DECIMALS):
        note += f", and y from {start[1]:.6g} to {end[1]:.6g} the progress"
    net = (curve.net - np.c_[start]) / (np.c_[end] - np.c_[start])
    return Curve(curve.breaks, net, curve.weights), (f"{note}.",)


def _cubic_handles(curve: Curve) -> Array | None:
    """x1, y1, x2, y2 if the whole curve is one cubic that CSS can hold."""
    ends, length = np.array(curve.domain), np.ptp(curve.domain)
    (first, last), (leaving, arriving) = curve(ends), curve(ends, 1) * length / 3
    controls = np.array([first, first + leaving, last - arriving, last])
    t = curve.parameter(*curve.grid(max(curve.degree, 3) + 2))
    cubic = bernstein.basis(3, (t - ends[0]) / length).T @ controls
    slop = 10.0 ** (1 - _DECIMALS)
    if np.abs(cubic - curve(t)).max() > slop:
        return None
    if first[0] > last[0]:
        controls = controls[::-1]
    if np.abs(controls[[0, 3]] - [(0, 0), (1, 1)]).max() > slop:
        return None
    within = (controls[:, 0] >= -slop) & (controls[:, 0] <= 1 + slop)
    return controls[1:3].clip((0, -np.inf), (1, np.inf)).ravel() if within.all() else None


def _linear(lookup: Lookup) -> str:
    """The first and the last stop need no place."""
    times, values = lookup.table.keys.tolist(), lookup.table.values[:, 0].tolist()
    inner = [f"{_text(y)} {_text(x, 2)}%" for x, y in zip(times[1:-1], values[1:-1])]
    return f"linear({', '.join([_text(values[0]), *inner, _text(values[-1])])})"


def _text(number: float, shift: int = 0) -> str:
    """Without an exponent, and with the point moved right by `shift` places."""
    return f"{Decimal(repr(number + 0.0)).scaleb(shift).normalize():f}"


def _rule(name: str, value: str, summary: str) -> str:
    lines = [
        f"/* {summary}",
        f"   Use it as in: transition: transform 300ms var(--{name}); */",
        ":root {",
        *wrapped(f"--{name}: {value};", "  ", "    "),
        "}",
    ]
    return "\n".join(lines) + "\n"


FORMATS = (
    Format(
        "css",
        "CSS: an easing",
        ".css",
        _write,
        (lookups.TOLERANCE, INVERSE, ALL_SERIES),
        chooses_curve=True,
        one_curve=True,
        suits=lambda export: export.has_curves and export.shape.function,
        preferred=lambda export: (
            export.has_curves and is_easing(export.shape) and export.shape.locked is not None
        ),
        mime="text/plain",
        suffix="easing",
        about="cubic-bezier() where that is exact, and otherwise linear() within the tolerance, "
        "where 1 is the whole motion. Copy gives the value alone.",
    ),
)
