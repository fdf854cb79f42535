"""The strip of residuals under the canvas, and the handles of the range that is fitted."""

from dataclasses import dataclass

import numpy as np

from curvecore.analysis.reading import x_range, y_at
from curvecore.arrays import Array, Indices, Mask
from curvecore.curve import Curve
from curvecore.document.shape import Shape
from curvecore.figure.layout import rectangle
from curvecore.figure.marks import Dots, Figure, Fill, Mark, Plain, Stroke, segments
from curvecore.figure.viewport import Box, Viewport

# Residuals below this share of y are the rounding of an interpolant.
_ROUNDING = 1e-10
_MOST_STEMS = 300
# In pixels.
HANDLE_HEIGHT, _HANDLE_WIDTH = 16, 7


@dataclass(frozen=True, eq=False)
class Residuals:
    """For some `rows` of a shape: x and y less the curve's, and which of them the fit saw."""

    rows: Indices
    points: Array
    fitted: Mask
    sigma: Array | None
    # In percent of the curve, as suits a fit that was made in log y.
    relative: bool
    vanish: bool

    @classmethod
    def of(
        cls, shape: Shape, curve: Curve, most: int | None = None, also: Indices | None = None
    ) -> "Residuals":
        """With `most`, of no more than so many rows, evenly spread, and of `also` if it is few."""
        rows = np.arange(0, len(shape), 1 if most is None else -(-len(shape) // most))
        if also is not None and len(also) <= _MOST_STEMS and len(rows) < len(shape):
            rows = np.append(rows[~np.isin(rows, also)], also)
        x, y = shape.bent.rows.take(rows).T
        heights = y_at(curve, x)
        relative = curve.logarithms is not None and curve.logarithms.space.log_y
        scale = 100 / np.abs(heights) if relative else 1.0
        left_out = shape.left_out
        fitted = (
            np.isfinite(heights) if left_out is None else ~left_out[rows] & np.isfinite(heights)
        )
        size = np.abs(y[fitted]).max(initial=0)
        return cls(
            rows,
            np.column_stack([x, (y - heights) * scale]),
            fitted,
            None if shape.sigma is None else shape.sigma[rows] * scale,
            relative,
            bool(np.abs(y - heights)[fitted].max(initial=0) <= _ROUNDING * size),
        )

    def text(self, at: int) -> str:
        return f"{self.points[at, 1]:+.3g}{'%' if self.relative else ''}"

    @property
    def reach(self) -> float:
        """Half the strip's height. Points that are left out do not stretch it."""
        return 1.25 * float(np.abs(self.points[self.fitted, 1]).max(initial=0)) or 1.0

    @property
    def shown(self) -> Array:
        """Those that lie beyond the strip stand at its edge."""
        edge = 0.9 * self.reach
        return np.column_stack([self.points[:, 0], np.clip(self.points[:, 1], -edge, edge)])


def strip_figure(shape: Shape, curve: Curve, found: Residuals, color: str) -> Figure:
    if found.vanish:
        return Figure(message="The curve passes through every point, so there are no residuals.")
    (left, right), points, reach = x_range(curve), found.shown, found.reach
    few, fitted = len(points) <= _MOST_STEMS, points[found.fitted]
    marks: list[Mark] = [Stroke(np.array([(left, 0), (right, 0)]), "muted")]
    if few and found.sigma is not None:
        bars = np.outer(found.sigma[found.fitted], (0, 1))
        marks.append(Stroke(segments(fitted - bars, fitted + bars), color, opacity=0.7))
    elif few:
        marks.append(Stroke(segments(fitted * (1, 0), fitted), color, opacity=0.4))
    marks.append(Dots(fitted, color, size=6 if few else 3, still=not few))
    others = points[~found.fitted & np.isfinite(points[:, 1])]
    marks.append(Dots(others, "muted", "ring", 6 if few else 3))
    box: Box = (left, -reach, right, reach)
    return Figure(
        tuple(marks),
        lambda: box,
        (shape.axis_names[0], "residual %" if found.relative else "residual"),
        x_is_date=shape.x_is_date,
        along_x=True,
        x_axis=False,
    )


def range_handles(ends: tuple[float, float], viewport: Viewport) -> Array:
    """The pixel columns of a range's two ends."""
    return np.clip(viewport.to_pixels(np.column_stack([ends, ends]))[:, 0], -1e6, 1e6)


def range_mark(ends: tuple[float, float], narrowed: bool) -> Mark:
    """A bracket at each end. Once the range is `narrowed`, what lies outside it is shaded."""

    def marks(viewport: Viewport) -> list[Plain]:
        found: list[Plain] = []
        top, edges = viewport.top, (viewport.left, viewport.far_corner[0])
        for x, edge, outwards in zip(range_handles(ends, viewport).tolist(), edges, (-1, 1)):
            if narrowed and (edge - x) * outwards > 0:
                outside = rectangle(x, top, edge - x, viewport.height)
                found.append(Fill(outside, "muted", opacity=0.1, pixels=True))
                found.append(Stroke(outside[[0, 3]], "accent", opacity=0.6, pixels=True))
            flag = [(x, top), (x + outwards * _HANDLE_WIDTH * 1.5, top), (x, top + HANDLE_HEIGHT)]
            found.append(Fill(np.array(flag), "accent", opacity=0.8, pixels=True))
        return found

    return marks
