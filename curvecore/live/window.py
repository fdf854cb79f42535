"""Rebuilding only the stretch of a long curve that some moved points can change.

The scheme is given an excerpt of the points, each with the t that it has in the whole curve. The
excerpt's curve is wrong near the cuts and right in the window, which is all that is kept of it:

    points     0 . . . . . . . . . . . . . . . F F . . . . . . . . . . . . . . . n-1
    free                                       |-|                    may move
    window                           |--reach--   --reach--|          is built afresh
    excerpt                |--reach--                       --reach--|
    parts      |------- still -------|------- moving ------|------- still -------|

The excerpt is closed if the curve is, so the scheme treats the seam as it always does. A window
over the seam becomes two moving parts, and free points that lie far apart get a window each:

    points     0 F . . . . . . . . . . . . . . . . . . . . . . . . . . . . . . . n-1 0
    excerpt    |---------------------|                           |-------------------|
    parts      |-- moving -|------------------ still ----------------------|- moving |

A point that has passed its neighbours gets a window where it left and one where it is now. The
points between have other positions, but their pieces are cut from the same curve as before:

    points     0 . . . . . . . . x . . . . . . . . . . . . . . . . F . . . . . . . n-1
    parts      |--- still ---|moving|----------- still ---------|moving|-- still --|

A *position* counts the points in order of t, so it runs against the rows where x falls. A point's
*station* is its t; for a control point, it is the knot at which its first span begins. Points with
one station make one *node*, and reach is counted in nodes, so repeated points do not shorten it.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np

from curvecore.arrays import Array, Indices, Mask, frozen
from curvecore.curve import Curve
from curvecore.document.rows import Rows
from curvecore.errors import CurveError
from curvecore.live.change import RowChange
from curvecore.live.parts import CutPart, Part, end_to_end, joined
from curvecore.schemes.build import build_checked
from curvecore.schemes.nodes import BY_DISTANCE, distance_steps
from curvecore.schemes.scheme import Locality, Scheme, Settings

_MOST_WINDOWS = 8
# The origin of a point that is no longer as the track has it. No position is next to it.
_EDITED = -2


@dataclass(frozen=True, eq=False)
class Track:
    """A whole curve with the station of each position, and of the return if it is closed."""

    curve: Curve
    stations: Array
    closed: bool
    # All the knots, if the points are the control points of a B-spline.
    knots: Array | None = None
    # The curve as one part, if it has been shown so; it may know its contacts.
    shown: Part | None = None

    @classmethod
    def of(cls, shown: Part) -> "Track":
        curve = shown.curve
        if curve.params is not None:
            t = curve.params[::-1] if curve.params[0] > curve.params[-1] else curve.params
            stations = np.append(t, curve.breaks[-1]) if curve.closed else t
            return cls(curve, stations, curve.closed, shown=shown)
        spline = curve.as_built.spline
        assert spline is not None, "a local scheme gives its points a t, or is a B-spline"
        t = spline.knots if curve.closed else spline.knots[spline.degree : -1]
        return cls(curve, np.minimum(t, curve.breaks[-1]), curve.closed, spline.knots, shown)

    @cached_property
    def whole(self) -> Part:
        """With its points in the order of their positions."""
        if self.shown is not None and self.shown.still and not self.falling:
            return self.shown
        return Part(self.curve, self.curve.points[:: -1 if self.falling else 1], still=True)

    @cached_property
    def nodes(self) -> Indices:
        """The node of each station."""
        return np.append(0, np.cumsum(np.diff(self.stations) > 0))

    @property
    def count(self) -> int:
        return len(self.curve.points)

    @property
    def falling(self) -> bool:
        points = self.curve.points
        return self.curve.function and bool(points[0, 0] > points[-1, 0])

    def positions(self) -> Indices:
        """All of them, in half the usual memory, since a drag copies them in each frame."""
        return cast(Indices, np.arange(self.count, dtype=np.int32))

    def turned(self, index: Indices) -> Indices:
        """The positions of rising rows, or the rows of rising positions; both in rising order."""
        return self.count - 1 - index[::-1] if self.falling else index


class _Stretch(NamedTuple):
    """The positions at which a part begins and ends. Only a still part is kept here."""

    first: int
    last: int
    still: Part | None


class MovingWindow:
    """What stays the same from frame to frame, for as long as only the free points move."""

    def __init__(
        self,
        track: Track,
        locality: Locality,
        free: Indices,
        rebuilt: Mask,
        excerpt: Indices,
        origins: Indices | None,
    ) -> None:
        """`rebuilt` has a flag for the step from each station to the next.

        Once points have passed each other, `origins` has the position of each in the track.
        """
        self._origins = origins
        if origins is not None:
            free = free[origins[free] == _EDITED]
        self.track, self.locality, self.free, self.excerpt = track, locality, free, excerpt
        self.rows, self.falling = track.turned(excerpt), track.falling
        self._free_rows = np.zeros(track.count, dtype=bool)
        self._free_rows[track.turned(free)] = True
        self._old_points = track.curve.points[self.rows]
        self._marks = np.append(excerpt, track.count) if track.closed else excerpt
        self._old_t = frozen(track.stations[self._marks])
        edges = [0, *(np.flatnonzero(np.diff(rebuilt)) + 1).tolist(), len(rebuilt)]
        self.stretches = [
            _Stretch(first, last, None if rebuilt[first] else self._still_part(first, last))
            for first, last in pairwise(edges)
        ]

    @classmethod
    def around(
        cls, track: Track, locality: Locality, free: Indices, origins: Indices | None = None
    ) -> "MovingWindow | None":
        """For free points at these rising positions; None if it would save little."""
        node = track.nodes
        steps, reach = int(node[-1]), locality.reach + 1
        ring = track.closed or locality.periodic
        if steps < 4 * reach:
            return None
        breaks = np.flatnonzero(np.diff(node[free]) > 2 * reach) + 1
        groups = np.split(node[free], breaks) if len(breaks) < _MOST_WINDOWS else [node[free]]
        rebuilt = _near(groups, reach, reach, steps, ring)
        kept = _near(groups, 2 * reach, 2 * reach + 1, steps if ring else steps + 1, ring)
        if locality.periodic and not track.closed:
            # The scheme compares the first point with the last.
            kept[0] = True
        _cut_in_strides(kept, locality.stride)
        kept = np.append(kept, kept[0])
        if steps < len(node) - 1:
            # Some nodes have several points.
            kept, rebuilt = kept[node], rebuilt[np.minimum(node[:-1], steps - 1)]
        excerpt = np.flatnonzero(kept[: track.count])
        if len(excerpt) > 2 * track.count // 3:
            return None
        return cls(track, locality, free, rebuilt, excerpt, origins)

    def holds(self, rows: Indices) -> bool:
        """Whether all these rows are of free points."""
        return bool(self._free_rows[rows].all())

    def origins(self) -> Indices:
        """Where the track has the point at each position, if it is not free."""
        if self._origins is not None:
            return self._origins
        origins = self.track.positions()
        origins[self.free] = _EDITED
        return origins

    def _in_track(self, position: int) -> int:
        """For a position at which a still part begins or ends."""
        return position if self._origins is None else int(self._origins[position])

    def _still_part(self, first: int, last: int) -> Part:
        curve, stations = self.track.curve, self.track.stations
        to_the_end = last == len(stations) - 1
        first, last = self._in_track(first), self._in_track(last)
        pieces = _between(curve, stations[first], stations[last])
        return CutPart(self.track.whole, pieces, first, self.track.count if to_the_end else last)

    def patched(self, rows: Rows, scheme: Scheme, settings: Settings) -> "Patched | None":
        """The curve for these points; None if it takes a whole build to find it, or to refuse."""
        points, t = frozen(rows.take(self.rows)), self._old_t
        ordered = points[::-1] if self.falling else points
        if self.track.curve.function:
            t = ordered[:, 0]
        elif settings.get("spacing") in BY_DISTANCE:
            measured = self._measured(points, settings["spacing"])
            if measured is None:
                return None
            t = measured
        try:
            local = self._settings(scheme, settings, t)
            return self._assembled(build_checked(scheme, points, local, self.track.closed), t)
        except CurveError:
            return None

    def _measured(self, points: Array, spacing: str) -> Array | None:
        """The stations of the excerpt, with the steps to and from each moved point taken anew."""
        moved = (points != self._old_points).any(axis=1)
        if self.track.closed:
            points, moved = np.concatenate([points, points[:1]]), np.append(moved, moved[0])
        touched = moved[:-1] | moved[1:]
        old, fresh = np.diff(self._old_t), distance_steps(points, spacing)
        steps = np.where(touched, fresh, old)
        usual = self.track.stations[-1] / self.track.count
        if (touched & (fresh > 0) & (fresh < 1e-6 * usual)).any():
            # Whether two points this close count as one depends on the size of the whole curve.
            return None
        if self.locality.stride > 1 and ((steps > 0) != (old > 0)).any():
            # One node more or fewer regroups all the nodes after it.
            return None
        return np.cumsum(np.concatenate([self._old_t[:1], steps]))

    def _settings(self, scheme: Scheme, settings: Settings, t: Array) -> Settings:
        """The settings for the excerpt."""
        local, knots = dict(settings), self.track.knots
        for option in scheme.options:
            if option.kind in ("tangents", "weights") and settings[option.name] is not None:
                local[option.name] = settings[option.name][self.rows]
            elif option.kind == "params" and not self.track.curve.function:
                local[option.name] = t
            elif option.kind == "knot_vector" and knots is not None:
                lead = len(knots) - self.track.count - 1
                local[option.name] = np.concatenate(
                    [knots[:lead], knots[lead + self.excerpt], knots[-1:]]
                )
        return local

    def _assembled(self, local: Curve, t: Array) -> "Patched":
        points = local.points[::-1] if self.falling else local.points
        parts, stations, shifts, shift = [], [], [], 0.0
        for at, (first, last, still) in enumerate(self.stretches):
            if still is not None:
                parts.append(still)
                start = self._in_track(first)
                stations.append(self.track.stations[start : start + last - first + 1])
                shifts.append(shift)
                continue
            start, end = self._marks.searchsorted([first, last])
            own = points[start:] if at == len(self.stretches) - 1 else points[start:end]
            curve = self._meeting_neighbours(_between(local, t[start], t[end]), at)
            parts.append(Part(curve, own, still=False))
            stations.append(t[start : end + 1])
            shifts.append(0.0)
            shift = float(t[end] - self.track.stations[self._in_track(last)])
        return Patched(self, tuple(parts), tuple(stations), tuple(shifts))

    def _meeting_neighbours(self, curve: Curve, at: int) -> Curve:
        """With the very ends of the still parts beside it, or a crossing could slip between."""
        net, count, closed = curve.net.copy(), len(self.stretches), self.track.closed
        before, after = self.stretches[at - 1].still, self.stretches[(at + 1) % count].still
        if before is not None and (closed or at > 0):
            net[0, :, 0] = before.curve.net[-1, :, -1]
        if after is not None and (closed or at < count - 1):
            net[-1, :, -1] = after.curve.net[0, :, 0]
        return Curve(
            curve.breaks,
            net,
            curve.weights,
            curve.continuity,
            curve.points,
            function=curve.function,
        )


class Patched(NamedTuple):
    """A curve in parts. Where t measures or counts the way, a still part's is out by its shift."""

    window: MovingWindow
    parts: tuple[Part, ...]
    stations: tuple[Array, ...]
    shifts: tuple[float, ...]

    def track(self, points: Array) -> Track:
        """The parts put together, which costs a copy."""
        curve = joined([part.curve for part in self.parts], self.shifts, points)
        old = self.window.track
        return Track(curve, end_to_end(self.stations, self.shifts), old.closed, old.knots)


def can_pass(locality: Locality, settings: Settings, closed: bool) -> bool:
    """Whether a run of points gives the same pieces after all its rows have shifted."""
    return not closed and locality.stride == 1 and settings.get("spacing") in ("x", "uniform")


def window_after_passing(
    track: Track, locality: Locality, change: RowChange, before: MovingWindow | None
) -> MovingWindow | None:
    """Windows round the edited points and the gaps that they left.

    `before` is the last frame's window on the same track, if there was one.
    """
    origins = track.positions() if before is None else before.origins()
    order = slice(None, None, -1 if track.falling else 1)
    origins = change.carried(origins[order])[order]
    origins[track.turned(change.edited)] = _EDITED
    # Two points are neighbours as of old if their origins follow each other. So for the ends.
    parted, ends = np.flatnonzero(np.diff(origins) != 1), np.array([0, track.count - 1])
    free = np.unique(np.concatenate([parted, parted + 1, ends[origins[ends] != ends]]))
    return MovingWindow.around(track, locality, free, origins)


def window_for(
    track: Track, locality: Locality, rows: Indices, before: MovingWindow | None
) -> MovingWindow | None:
    """A window in which these rising rows are free, wider than one `before` that they left."""
    free = track.turned(rows)
    if before is not None:
        low, high = before.free[0] - locality.reach, before.free[-1] + locality.reach
        if free[0] <= high and free[-1] >= low:
            # A point on its way past its neighbours will need more, so grow ahead of it.
            margin = (high - low) // 2
            low, high = min(low, free[0]) - margin, max(high, free[-1]) + margin
            wider = np.arange(max(low, 0), min(high + 1, track.count))
            if window := MovingWindow.around(track, locality, wider):
                return window
    return MovingWindow.around(track, locality, free)


def _near(groups: list[Indices], before: int, after: int, size: int, ring: bool) -> Mask:
    """Flags from `before` ahead of each group's first index to `after` past its last, exclusive."""
    flags = np.zeros(size, dtype=bool)
    for group in groups:
        index = np.arange(group[0] - before, group[-1] + after)
        flags[index % size if ring else np.clip(index, 0, size - 1)] = True
    return flags


def _cut_in_strides(kept: Mask, stride: int) -> None:
    """Keep a few more nodes, so that each cut takes out a whole number of strides."""
    edges = np.flatnonzero(np.diff(kept, prepend=True, append=True))
    for first, beyond in edges.reshape(-1, 2):
        kept[first : first + (beyond - first) % stride] = True


def _between(curve: Curve, start: float, end: float) -> Curve:
    """The pieces from one station to another. In a log space there are several to a step."""
    first, beyond = curve.breaks.searchsorted([start, end])
    return curve.part(first, beyond)
