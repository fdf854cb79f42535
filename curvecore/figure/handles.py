"""Handles for a point's tangent and weight, and the walls that show its locks."""

from dataclasses import dataclass

import numpy as np

from curvecore.arrays import Array, Indices, Mask
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.figure.marks import Dots, Mark, Plain, Stroke, Text, segments
from curvecore.figure.viewport import Viewport

_MOST = 40
_MOST_LABELLED = 12
_UNIT_WEIGHT_PIXELS = 26.0
# In pixels, from the point to a wall, which is twice as long.
_TO_WALL = 9.0
# More walls than this would hide the points.
_MOST_WALLED = 500


@dataclass(frozen=True, eq=False)
class TangentHandles:
    """Each handle is at its point plus `reach` times the tangent: a Bézier control point."""

    index: Indices
    reach: Array
    roots: Array
    tips: Array
    automatic: Mask
    function: bool

    @classmethod
    def of(
        cls, shape: Shape, spec: CurveSpec, curve: Curve, selection: Indices
    ) -> "TangentHandles | None":
        """At every point that has a tangent; only at the selected ones where those are many."""
        count, t = len(shape), curve.params
        if t is None or count < 2 or spec.options.get("derivatives"):
            return None
        # The rows that the curve was built on, which may be all but the excluded ones.
        rows = np.arange(count)
        if len(t) < count and shape.excluded is not None:
            rows, count = rows[~shape.excluded], len(t)
            selection = np.flatnonzero(np.isin(rows, selection))
        if spec.uses("tangents"):
            index = np.arange(count) if count <= _MOST else selection[:_MOST]
        elif spec.uses("end_tangents") and not shape.closed:
            index = np.array([0, count - 1])[list(spec.entry.clamped_ends(curve.options))]
        else:
            return None
        back = t[index] - t[np.maximum(index - 1, 0)]
        onward = t[np.minimum(index + 1, count - 1)] - t[index]
        if shape.closed:
            seam = curve.domain[1] - t[-1]
            back, onward = (
                np.where(index == 0, seam, back),
                np.where(index == count - 1, seam, onward),
            )
        reach = np.append(onward, -back) / 3
        index, reach = np.tile(index, 2)[reach != 0], reach[reach != 0]
        t, index = t[index], rows[index]
        roots = shape.rows.take(index)
        automatic = np.ones(len(index), dtype=bool)
        if shape.tangents is not None:
            automatic = np.isnan(shape.tangents[index]).any(axis=1)
        tips = roots + reach[:, None] * curve(t, 1)
        return cls(index, reach, roots, tips, automatic, curve.function)

    def tangent(self, which: int, tip: Array) -> Array:
        """The tangent that puts handle `which` at, or for a function towards, a new tip."""
        tangent: Array = (tip - self.roots[which]) / self.reach[which]
        return np.array([1, tangent[1] / max(tangent[0], 0.02)]) if self.function else tangent

    def marks(self, color: str) -> list[Mark]:
        """Hollow while automatic."""
        return [
            Stroke(segments(self.roots, self.tips), color, opacity=0.7),
            Dots(self.tips, color, "square", 9),
            Dots(self.tips[self.automatic], "paper", "square", 4),
        ]


@dataclass(frozen=True, eq=False)
class WeightHandles:
    """A ring round each selected point whose area is its weight, with a knob to drag."""

    shape: Shape
    index: Indices

    def weights(self, index: Indices) -> Array:
        return np.ones(len(index)) if self.shape.weights is None else self.shape.weights[index]

    def knobs(self, viewport: Viewport) -> Array:
        radii = np.clip(_UNIT_WEIGHT_PIXELS * np.sqrt(np.abs(self.weights(self.index))), 12, 240)
        knobs: Array = viewport.to_pixels(self.shape.rows.take(self.index))
        knobs += radii[:, None] * np.sqrt(0.5)
        return knobs

    def knob_at(self, viewport: Viewport, pixel: Array) -> int | None:
        close = np.flatnonzero(np.abs(self.knobs(viewport) - pixel).max(axis=1) <= 6)
        return int(close[0]) if len(close) else None

    def weight(self, which: int, viewport: Viewport, pixel: Array) -> float:
        centre = viewport.to_pixels(self.shape.rows.take(self.index[[which]]))[0]
        radius = max(float(np.hypot(*(pixel - centre))), 2.0)
        return float(f"{(radius / _UNIT_WEIGHT_PIXELS) ** 2:.2g}")

    def marks(self, color: str) -> Mark:
        def marks(viewport: Viewport) -> list[Plain]:
            found: list[Plain] = []
            knobs, turn = self.knobs(viewport), np.linspace(0, 2 * np.pi, 49)
            circle = np.column_stack([np.cos(turn), np.sin(turn)])
            centres = viewport.to_pixels(self.shape.rows.take(self.index))
            for centre, knob, weight in zip(centres, knobs, self.weights(self.index)):
                if viewport.shows(centre, 240):
                    ring = centre + np.hypot(*(knob - centre)) * circle
                    found.append(Stroke(ring, color, opacity=0.6, pixels=True))
                    found.append(
                        Text(knob, f"weight {weight:.4g}", shift=(10, 4), backed=True, pixels=True)
                    )
            found.append(Dots(knobs[viewport.shows(knobs)], color, size=9, pixels=True))
            if self.shape.weights is not None and len(self.shape) <= _MOST_LABELLED:
                others = np.setdiff1d(np.flatnonzero(self.shape.weights != 1), self.index)
                for point, weight in zip(self.shape.rows.take(others), self.weights(others)):
                    found.append(Text(point, f"w {weight:.4g}", "muted", shift=(9, 11)))
            return found

        return marks


def lock_marks(shape: Shape) -> list[Mark]:
    """A point that is locked in x stands between two upright walls, and one locked in y between
    two level ones. Locked in both, it is boxed in.
    """
    locked = shape.locked
    if locked is None or shape.dimension < 2 or shape.lattice is not None or not shape.visible:
        return []
    rows = np.flatnonzero(locked[:, :2].any(axis=1))

    def marks(viewport: Viewport) -> list[Plain]:
        pixels = viewport.to_pixels(shape.rows.take(rows))
        shown = np.flatnonzero(viewport.shows(pixels))
        shown = shown[:: 1 + len(shown) // _MOST_WALLED]
        walls = []
        for axis, across in enumerate(_TO_WALL * np.eye(2)):
            held, along = pixels[shown[locked[rows[shown], axis]]], across[::-1]
            walls += [
                segments(wall - along, wall + along) for wall in (held - across, held + across)
            ]
        return [Stroke(np.concatenate(walls), "ink", 1.5, pixels=True)]

    return [marks]
