"""An airfoil as a Selig .dat file: a name, then points from the tail over the top and back."""

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.errors import CurveError
from curvecore.formats.export import Export
from curvecore.formats.format import Format, Output
from curvecore.formats.wording import quoted_names
from curvecore.schemes.options import Option

_USUAL_SAMPLES = 161
# With fewer of its own points, it is the curve that makes the shape.
_FEWEST_OWN = 30
# As shares of the chord: how far x may step back on a side, and be off 0 and 1 at the ends.
_STEP_BACK, _NEAR = 0.005, 0.02


def _write(export: Export) -> Output:
    shape = export.shape
    if shape.dimension != 2 or shape.function:
        raise _refusal(shape, "it is not an outline in the plane")
    spec, curve = max(
        export.curves(), key=lambda pair: (pair[0].entry.interpolates, pair[1].continuity)
    )
    t = _from_the_tail(curve)
    outline = _at(curve, t)
    _check(shape, outline)
    count = export.options["samples"]
    if 0 < count < 7:
        raise CurveError(f"an airfoil needs at least 7 samples, not {count}")
    if not count and spec.entry.interpolates and len(shape) >= _FEWEST_OWN:
        points, source = _own_points(curve, t), "the shape's own"
    else:
        points, source = _at(curve, _stations(t, outline, count or _USUAL_SAMPLES)), spec.label
    notes = []
    nose, chord = outline[:, 0].min(), np.ptp(outline[:, 0])
    if max(abs(nose), abs(nose + chord - 1)) > _NEAR:
        tail_height = (points[0, 1] + points[-1, 1]) / 2
        points = (points - (nose, tail_height)) / chord
        notes.append(f"Scaled from a chord of {chord:.6g} to 1, with the tail at (1, 0).")
    # Readers take a first line that starts with a number, or with #, for something else.
    name = " ".join(shape.name.split())
    name = name if name[:1].isalpha() else f"Airfoil {name}".strip()
    rows = (f"{x:10.7f} {y:10.7f}" for x, y in points.round(7) + 0.0)
    content = "\n".join([name, *rows, ""]).encode(errors="replace")
    return Output(content, f"{len(points)} points ({source}).", tuple(notes))


def _refusal(shape: Shape, reason: str) -> CurveError:
    return CurveError(f"{quoted_names([shape.name])} is no airfoil: {reason}")


def _at(curve: Curve, t: Array) -> Array:
    """On a closed curve, t may go on into a second turn."""
    start, end = curve.domain
    return curve(np.where(t > end, t - (end - start), t).clip(start, end))


def _from_the_tail(curve: Curve) -> Array:
    """Close values of t from the upper end of the tail, round the nose, to its lower end."""
    t = np.unique(curve.parameter(*curve.grid(max(5, 4000 // curve.piece_count))))
    points = curve(t)
    chord = np.ptp(points[:, 0])
    if curve.closed:
        tail = int(points[:-1, 0].argmax())
        t = np.append(t[tail:], t[1 : tail + 1] + (t[-1] - t[0]))
    t = _without_base(t, _at(curve, t), chord)
    x, y = (_at(curve, t) - points[0]).T
    anticlockwise = x @ np.roll(y, -1) > y @ np.roll(x, -1)
    return t if anticlockwise else t[::-1]


def _without_base(t: Array, points: Array, chord: float) -> Array:
    """A blunt tail's upright base is left open, as the format has it."""
    across, up = np.abs(np.diff(points, axis=0)).T
    base = (across <= 0.2 * up) & (points[1:, 0] > points[:, 0].max() - _NEAR * chord)
    sides = np.flatnonzero(~base)
    return t[sides[0] : sides[-1] + 2] if len(sides) else t


def _check(shape: Shape, outline: Array) -> None:
    x = outline[:, 0]
    chord, nose = np.ptp(x), int(x.argmin())
    if not chord or min(x[0], x[-1]) < x.max() - 2 * _NEAR * chord:
        raise _refusal(shape, "it must run from a tail on the right, round a nose, and back")
    stations, heights = x.min() + chord * np.linspace(0, 1, 101), []
    for side in (outline[nose::-1], outline[nose:]):
        reached = np.maximum.accumulate(side[:, 0])
        if (reached - side[:, 0]).max() > _STEP_BACK * chord:
            raise _refusal(shape, "a side turns back on its way from the nose to the tail")
        heights.append(np.interp(stations, reached, side[:, 1]))
    thickness = (heights[0] - heights[1]) / chord
    if thickness.max() <= 1e-9 or thickness.min() < -0.05 * thickness.max():
        raise _refusal(shape, "its upper and lower sides coincide or cross")
    if thickness.max() > 0.6:
        raise _refusal(shape, f"its thickness is {thickness.max():.0%} of its chord")
    if thickness[-2] > 0.7 * thickness.max():
        raise _refusal(shape, "it does not narrow towards a tail")
    if thickness[-6] > 1.5 * thickness[5]:
        raise _refusal(shape, "its blunt end is on the right; mirror it, so that the nose is left")


def _own_points(curve: Curve, t: Array) -> Array:
    assert curve.params is not None
    start, end = curve.domain
    own: Array = np.unique(
        np.append(curve.params, curve.params + (end - start)) if curve.closed else curve.params
    )
    slack = 1e-9 * (end - start)
    inner = own[(own > t.min() + slack) & (own < t.max() - slack)]
    return _at(curve, np.r_[t[0], inner if t[0] < t[-1] else inner[::-1], t[-1]])


def _stations(t: Array, outline: Array, count: int) -> Array:
    """Cosine spacing along each side, which crowds the points at the nose and the tail."""
    travelled = np.append(0, np.cumsum(np.hypot(*np.diff(outline, axis=0).T)))
    nose, whole = travelled[outline[:, 0].argmin()], travelled[-1]
    upper, lower = (
        (1 - np.cos(np.linspace(0, np.pi, size))) / 2 for size in (count // 2 + 1, (count + 1) // 2)
    )
    return np.asarray(
        np.interp(np.r_[nose * upper, nose + (whole - nose) * lower[1:]], travelled, t)
    )


def _suits(export: Export) -> bool:
    """By its points alone, since this is asked before the dialog opens."""
    if not export.has_curves or export.shape.dimension != 2 or export.shape.function:
        return False
    if len(export.shape) < 3:
        return False
    width, height = np.ptp(export.shape.bent.points, axis=0)
    return bool(height < width)


_SAMPLES = Option(
    "samples",
    "Samples",
    "integer",
    "How many points to take from the curve; 0 keeps the shape's own, where it has enough",
    0,
    high=100_000,
)
FORMATS = (
    Format(
        "selig",
        "Airfoil (Selig)",
        ".dat",
        _write,
        (_SAMPLES,),
        chooses_curve=True,
        has_own_axes=True,
        about="With 0 samples, Batten chooses: the shape's own points, where it has enough.",
        one_curve=True,
        suits=_suits,
        mime="text/plain",
        suffix="selig",
    ),
)
