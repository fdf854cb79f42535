"""Curves that follow edits, reusing what did not change.

When a few points of a long curve move, a local scheme rebuilds only a window round them (see
`window`), and the parts that stand still keep their contacts. During a gesture a fit is replaced
by a quicker stand-in (see `refitting` and `smoothing`), and is built properly when it ends.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np

from curvecore.analysis.crossings import Crossings, find_runs, find_runs_together, join, tolerance
from curvecore.analysis.hyperplanes import Probe
from curvecore.arrays import Array, Mask, frozen
from curvecore.curve import Curve, has_boxes, keep_boxes
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.live import refitting
from curvecore.live.change import RowChange, change_between
from curvecore.live.parts import MOST_PROBES, Part
from curvecore.live.smoothing import CondensedSpline, can_condense
from curvecore.live.window import Patched, Track, can_pass, window_after_passing, window_for
from curvecore.schemes.build import build_checked, checked_settings
from curvecore.schemes.scheme import Settings

# With fewer points than this, building the whole curve is as quick as any short cut.
_LONG_FROM = 400
_POLYGON = CurveSpec("linear", {"spacing": "uniform"})


@dataclass(frozen=True, eq=False)
class LiveCurve:
    """One curve of a shape: its parts in order, or the reason why there are none."""

    shape: Shape
    spec: CurveSpec
    parts: tuple[Part, ...] = ()
    problem: str = ""
    # Whether it is a stand-in for a fit, which may be shown only during a gesture.
    provisional: bool = False
    # Every option, already checked.
    _settings: Settings = field(default_factory=dict)
    # The curve as it was last built whole, and the window that has been rebuilt since.
    _built: Curve | None = None
    _patched: Patched | None = None
    # What the next stand-in starts from.
    _whole_fit: refitting.WholeFit | None = None
    _condensed: CondensedSpline | None = None

    @cached_property
    def curve(self) -> Curve:
        """The whole curve. After a windowed edit, asking for it costs a pass over all of it."""
        built, points = self._built, self.shape.rows
        if built is None:
            raise CurveError(self.problem)
        if self._patched is None:
            return built
        if built.spline is not None or built.logarithms is not None:
            # These hold the curve in a second form, which the parts do not have.
            return self.shape.build_curve(self.spec)
        track = self._patched.track(points.array)
        params = track.stations[::-1] if track.falling else track.stations[: len(points)]
        supplied = {o.name: self._settings[o.name] for o in self.spec.entry.options if o.from_shape}
        options = {**built.options, **supplied}
        whole = replace(
            built,
            breaks=track.curve.breaks,
            net=track.curve.net,
            points=points.array,
            params=frozen(params),
            options=options,
            spanned=built.spanned and self.spec.entry.spanned(options, built.function),
        )
        if has_boxes(track.curve):
            keep_boxes(whole, *track.curve.boxes)
        return whole

    def band(self, probe: Probe) -> float:
        return tolerance(probe, reduce(np.maximum, [part.magnitudes for part in self.parts]))

    def crossings(self, probe: Probe, band: float) -> Crossings:
        runs = [part.runs(probe, band) for part in self.parts]
        if self._patched is not None:
            runs = [
                own._replace(start=own.start + shift, end=own.end + shift) if shift else own
                for own, shift in zip(runs, self._patched.shifts)
            ]
        return join(runs, self.shape.closed)

    def moves_at(self, t: Array) -> Mask:
        """Whether each t lies in a part that is not still."""
        moves = np.zeros(len(t), dtype=bool)
        for part in self.parts:
            if not part.still:
                first, last = part.curve.domain
                moves |= (t >= first) & (t <= last)
        return moves


def follow(
    shape: Shape, spec: CurveSpec, before: LiveCurve | None = None, in_gesture: bool = False
) -> LiveCurve:
    """The curve of an unbent shape, reusing what it can of the one built `before`."""
    try:
        if before is not None and _same_recipe(before, shape, spec):
            if before.parts:
                return _followed(shape, spec, before, in_gesture)
            if shape.rows is before.shape.rows and _same_attached(before, shape):
                return before
        settings = checked_settings(spec.entry, shape.options_for(spec))
        return _built_whole(shape, spec, settings, in_gesture)
    except CurveError as refusal:
        return LiveCurve(shape, spec, problem=str(refusal))


def _same_recipe(before: LiveCurve, shape: Shape, spec: CurveSpec) -> bool:
    """Whether only the points differ, and what belongs to them."""
    old = before.shape
    return (
        (spec.scheme, shape.mode, shape.closed) == (before.spec.scheme, old.mode, old.closed)
        and (len(shape), shape.dimension) == (len(old), old.dimension)
        and shape.x_is_date == old.x_is_date
        and (spec is before.spec or spec.options == before.spec.options)
    )


def _followed(shape: Shape, spec: CurveSpec, before: LiveCurve, in_gesture: bool) -> LiveCurve:
    settings = _settings_after(before, shape)
    if before.provisional and not in_gesture:
        return _built_whole(shape, spec, settings, in_gesture)
    if shape.rows is before.shape.rows and settings is before._settings:
        return before if in_gesture else _at_rest(before)
    quick = None
    if spec.entry.family == "fit":
        if in_gesture and can_condense(shape, spec):
            quick = _condensed(shape, spec, settings, before)
        if in_gesture and quick is None:
            quick = _stand_in(shape, spec, settings, before)
    elif len(shape) >= _LONG_FROM:
        quick = _windowed(shape, spec, settings, before)
    return quick or _built_whole(shape, spec, settings, in_gesture)


def _same_attached(before: LiveCurve, shape: Shape) -> bool:
    """Whether the shape has the same tangents, weights and pins, as far as the curve uses them."""
    old, spec = before.shape, before.spec
    same_weights = shape.weights is old.weights and shape.excluded is old.excluded
    same_weights = same_weights and shape.sigma is old.sigma
    same_pins = shape.pinned is old.pinned
    if spec.entry.family == "fit" and not _same_left_out(old, shape):
        same_weights = same_pins = False
    return (
        (shape.tangents is old.tangents or not spec.uses("tangents", "end_tangents"))
        and (same_weights or not spec.uses("weights"))
        and (same_pins or not spec.uses("pins"))
    )


def _same_left_out(old: Shape, shape: Shape) -> bool:
    """Not so if the fitted range has passed a point, or a point one of the range's ends."""
    if shape.fit_range == old.fit_range and (shape.fit_range is None or shape.rows is old.rows):
        return True
    was, now = old.left_out, shape.left_out
    return was is not None and now is not None and np.array_equal(was, now)


def _settings_after(before: LiveCurve, shape: Shape) -> Settings:
    settings, timeline = before._settings, shape.timeline_options(before.spec)
    if any(settings[name] != value for name, value in timeline.items()):
        settings = {**settings, **timeline}
    if _same_attached(before, shape):
        return settings
    spec, options = before.spec, shape.options_for(before.spec)
    supplied = {o.name: options.get(o.name) for o in spec.entry.options if o.from_shape}
    return {**settings, **supplied, **spec.entry.check(supplied)}


def _built_whole(shape: Shape, spec: CurveSpec, settings: Settings, in_gesture: bool) -> LiveCurve:
    curve = build_checked(spec.entry, shape.points, settings, shape.closed)
    part = Part(curve, curve.points, still=len(shape) >= _LONG_FROM and not in_gesture)
    return LiveCurve(shape, spec, (part,), _settings=settings, _built=curve)


def _at_rest(live: LiveCurve) -> LiveCurve:
    """A long curve that a gesture kept rebuilding is now worth keeping a picture of."""
    part = live.parts[0]
    if len(live.parts) > 1 or part.still or len(live.shape) < _LONG_FROM:
        return live
    return replace(live, parts=(Part(part.curve, part.points, still=True),))


def _stand_in(
    shape: Shape, spec: CurveSpec, settings: Settings, before: LiveCurve
) -> LiveCurve | None:
    scheme, curve = spec.entry, None
    whole = before._whole_fit or refitting.WholeFit(before.curve, before.shape.rows)
    if len(shape) >= _LONG_FROM:
        curve = refitting.updated(whole, shape, scheme, settings)
    if curve is None:
        held = refitting.held_choices(before.curve, shape, scheme, settings)
        if not held:
            return None
        try:
            curve = build_checked(scheme, shape.points, {**settings, **held}, shape.closed)
        except CurveError:
            # What was chosen for the old points need not suit the new ones.
            return None
        whole = refitting.WholeFit(curve, shape.rows)
    parts = (Part(curve, curve.points, still=False),)
    return LiveCurve(
        shape, spec, parts, provisional=True, _settings=settings, _built=curve, _whole_fit=whole
    )


def _condensed(
    shape: Shape, spec: CurveSpec, settings: Settings, before: LiveCurve
) -> LiveCurve | None:
    change, old = _change(before, shape, settings), before._condensed
    try:
        condensed = None if old is None else old.after(change)
        condensed = condensed or CondensedSpline.of(before.curve, shape, settings, change.edited)
        if condensed is None:
            return None
        curve = condensed.curve(shape, settings)
    except CurveError:
        # A whole build will find a way, or name the cause in the user's terms.
        return None
    parts = (Part(curve, curve.points, still=False),)
    return LiveCurve(
        shape, spec, parts, provisional=True, _settings=settings, _built=curve, _condensed=condensed
    )


def _windowed(
    shape: Shape, spec: CurveSpec, settings: Settings, before: LiveCurve
) -> LiveCurve | None:
    built = before._built
    assert built is not None
    window = None if before._patched is None else before._patched.window
    locality = spec.entry.locality_for(built.options) if window is None else window.locality
    if locality is None:
        return None
    change = _change(before, shape, settings)
    if not len(change.rows) and not len(change.edited):
        return replace(before, shape=shape, spec=spec)
    passes = can_pass(locality, settings, shape.closed)
    if change.reorders and passes:
        if window is not None and window.holds(change.came_from(change.edited)):
            window = window_after_passing(window.track, locality, change, window)
        else:
            window = window_after_passing(_track(before), locality, change, None)
    else:
        changed = np.union1d(change.rows, change.edited) if change.reorders else change.edited
        if window is None or not window.holds(changed):
            if len(changed) > len(shape) // 2:
                return None
            window = window_for(_track(before), locality, changed, None if passes else window)
    patched = None if window is None else window.patched(shape.rows, spec.entry, settings)
    if patched is None:
        return None
    return LiveCurve(shape, spec, patched.parts, _settings=settings, _built=built, _patched=patched)


def _track(live: LiveCurve) -> Track:
    if live._patched is None:
        return Track.of(live.parts[0])
    return live._patched.track(live.shape.points)


def _change(before: LiveCurve, shape: Shape, settings: Settings) -> RowChange:
    change = change_between(before.shape.rows, shape.rows)
    others = change.reattached(before.spec.entry, before._settings, settings, len(shape))
    return change._replace(edited=np.union1d(change.edited, others)) if len(others) else change


@dataclass(frozen=True, eq=False)
class LiveShape:
    """A shape as it is shown: its polygon, and each visible curve (None for a hidden one)."""

    shape: Shape
    polygon: LiveCurve
    curves: tuple[LiveCurve | None, ...]
    # Whether it was made during a gesture, and so may hold stand-ins.
    in_gesture: bool = False
    _hits: dict[Probe, tuple[Crossings, dict[int, Crossings]]] = field(default_factory=dict)

    @classmethod
    def of(
        cls, shape: Shape, before: "LiveShape | None" = None, in_gesture: bool = False
    ) -> "LiveShape":
        """Outside a gesture, every curve is the one that `shape.build()` gives."""
        if before is not None and before.shape is shape and (in_gesture or not before.in_gesture):
            return before
        bent = shape.bent
        known = [live for live in before.curves if live] if before else []

        def followed(spec: CurveSpec) -> LiveCurve:
            seen = bent.seen_by(spec)
            earlier = next((live for live in known if _same_recipe(live, seen, spec)), None)
            return follow(seen, spec, earlier, in_gesture)

        outline = replace(bent, mode="parametric") if bent.function else bent
        polygon = follow(outline, _POLYGON, before.polygon if before else None, in_gesture)
        curves = tuple(followed(spec) if spec.visible else None for spec in shape.curves)
        return cls(shape, polygon, curves, in_gesture)

    def crossings(self, probe: Probe) -> tuple[Crossings, dict[int, Crossings]]:
        """Of the polygon, and of each curve by its index. The shape must have a point."""
        if probe not in self._hits:
            if len(self._hits) > MOST_PROBES:
                self._hits.clear()
            self._hits[probe] = self._find_crossings(probe)
        return self._hits[probe]

    def _find_crossings(self, probe: Probe) -> tuple[Crossings, dict[int, Crossings]]:
        band, shown = self.polygon.band(probe), {at: live for at, _, live in self.built()}
        parts = [part for live in (self.polygon, *shown.values()) for part in live.parts]
        fresh = [part for part in parts if not part.still and not part.knows(probe, band)]
        for part, runs in zip(fresh, find_runs_together([p.curve for p in fresh], probe, band)):
            part.remember(probe, band, band, runs)
        polygon, curves = self.polygon.crossings(probe, band), {}
        sides = polygon.runs.before, polygon.runs.after
        all_on_probe = len(sides[0]) == 1 and not np.any(sides)
        for at, live in shown.items():
            if all_on_probe and len(live.parts) > 1:
                # Only the whole curve knows that it keeps to the line of its points.
                curves[at] = join([find_runs(live.curve, probe, band)], self.shape.closed)
            else:
                curves[at] = live.crossings(probe, band)
        return polygon, curves

    def built(self) -> list[tuple[int, CurveSpec, LiveCurve]]:
        """The curves that can be drawn, with their places in the shape's list."""
        pairs = enumerate(zip(self.shape.curves, self.curves))
        return [(index, spec, live) for index, (spec, live) in pairs if live and live.parts]

    @property
    def provisional(self) -> bool:
        """Whether any curve is a stand-in, which will change when the gesture ends."""
        return any(live.provisional for _, _, live in self.built())

    def problems(self) -> list[str]:
        """For each visible curve that cannot be built, its name and the reason."""
        pairs = zip(self.shape.curves, self.curves)
        return [f"{spec.label}: {live.problem}" for spec, live in pairs if live and live.problem]
