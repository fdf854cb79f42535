"""Taking a shape through a change of coordinates: its points, and all that is measured like them.

    tangents, derivatives, sigma    by the map's Jacobian at their own point
    a fit's knots, range, origin    to where the points at that x, or t, have gone
    smoothing, length, noise        by how much t and y are stretched
    constraints                     turned over by a mirror

What a map cannot carry, such as "convex" through a logarithm, is dropped; `not_carried` says so.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from curvecore.analysis.source import Source
from curvecore.arrays import LARGEST, Array, Indices, as_floats, as_points
from curvecore.document.rows import Rows
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.numerics.formula import parse_formula
from curvecore.numerics.syntax import number_text, spell
from curvecore.schemes.nodes import parameters
from curvecore.schemes.options import Option
from curvecore.schemes.space import SPACES

_OPPOSITE = {
    "increasing": "decreasing",
    "decreasing": "increasing",
    "convex": "concave",
    "concave": "convex",
}


@dataclass(frozen=True, eq=False)
class PointMap:
    """`image` takes points (n, d) to points. `jacobians` is (n, d, d), or (1, d, d) if affine."""

    image: Callable[[Array], Array]
    jacobians: Array

    @classmethod
    def affine(cls, matrix: Array, offset: Array) -> "PointMap":
        return cls(lambda points: points @ matrix.T + offset, matrix[None])

    @property
    def is_affine(self) -> bool:
        return len(self.jacobians) == 1


def translated(shape: Shape, offset: Array) -> Shape:
    """All of a shape moved, but for its lattice."""
    return carried(shape, PointMap.affine(np.eye(shape.dimension), offset))


def carried(shape: Shape, change: PointMap) -> Shape:
    """The shape in the new coordinates, with its points in the order that they had."""
    if not len(shape):
        return shape
    moved = replace(shape, rows=Rows(as_points(change.image(shape.points))))
    with np.errstate(all="ignore"):
        curves = [_CurveCarrier(shape, moved, change, spec) for spec in shape.curves]
        steered = [c for c in curves if c.spec.visible and c.spec.uses("tangents", "end_tangents")]
        # A tangent is per unit of t, and t grows with a path that is spaced by distance.
        stretch = steered[0].t_stretch if steered and not shape.function else 1.0
        moved = replace(
            moved,
            curves=tuple(curve.carried() for curve in curves),
            tangents=_tangents(shape, change, stretch),
            sigma=_sigma(shape, change),
            source=shape.source and _source(shape.source, change),
        )
        return _with_range(shape, moved, change)


def with_vectors_turned(shape: Shape, index: Indices, matrix: Array) -> Shape:
    """For an affine map of only some points: their tangents, derivatives and sigma."""
    tangents, sigma = shape.tangents, shape.sigma
    if tangents is not None:
        tangents = tangents.copy()
        tangents[index] = tangents[index] @ matrix.T
    if sigma is not None and matrix[1, 1]:
        sigma = sigma.copy()
        sigma[index] = as_floats(sigma[index] * abs(matrix[1, 1]), "sigma")
    curves = []
    for spec in shape.curves:
        lists = list(spec.options.get("derivatives", ()))
        if _are_derivatives(lists, shape):
            for at in index:
                pace = matrix[0, 0] if shape.function else 1.0
                lists[at] = _turned(lists[at], matrix, pace or 1.0)
            spec = spec.with_options(derivatives=lists)
        curves.append(spec)
    return replace(shape, tangents=tangents, sigma=sigma, curves=tuple(curves))


def not_carried(before: Shape, after: Shape) -> str:
    """What the user should know of the settings that did not follow a map; empty if all did."""
    sentences = []
    if before.sigma is not None and after.sigma is None:
        sentences.append("The known errors no longer apply, and were dropped.")
    for old, new in zip(before.curves, after.curves):
        if old.role == "suggestion":
            continue  # It is sought afresh for the new points.
        for option in old.entry.options:
            was, now = old.options.get(option.name), new.options.get(option.name)
            if now is None:
                now = new.options.get(option.twin)
            if was and option.kind in ("start", "bounds"):
                sentences.append(f"{old.label}: check “{option.label}”, which stayed as typed.")
            elif was and (now is None or (option.kind == "choices" and len(now) < len(was))):
                sentences.append(f"{old.label}: “{option.label}” could not follow.")
    return " ".join(sentences)


def _tangents(shape: Shape, change: PointMap, stretch: float) -> Array | None:
    if shape.tangents is None:
        return None
    turned: Array = (change.jacobians @ shape.tangents[..., None])[..., 0] / stretch
    turned[~(np.abs(turned) <= LARGEST).all(axis=1)] = np.nan
    return turned


def _sigma(shape: Shape, change: PointMap) -> Array | None:
    """To first order. Where the map is level or steep, as y² is at 0, by a step of one sigma."""
    if shape.sigma is None or shape.dimension < 2:
        return shape.sigma
    sigma: Array = shape.sigma * np.abs(change.jacobians[:, 1, 1])
    lost = ~(np.isfinite(sigma) & (sigma > 0))
    if lost.any():
        points = shape.points[lost]
        step = shape.sigma[lost, None] * np.eye(shape.dimension)[1]
        here, above, below = (change.image(points + side * step)[:, 1] for side in (0, 1, -1))
        sigma[lost] = np.fmax(np.abs(above - here), np.abs(below - here))
    return sigma if ((sigma > 0) & (sigma <= LARGEST)).all() else None


def _x_image(shape: Shape, change: PointMap, x: Any) -> Array:
    """Where the polygon's places at these x go. Not finite where the map has no value."""
    ordered = shape.points[np.argsort(shape.points[:, 0], kind="stable")]
    places = np.column_stack([np.interp(x, ordered[:, 0], column) for column in ordered.T])
    places[:, 0] = x
    return change.image(places)[:, 0]


def _with_range(old: Shape, new: Shape, change: PointMap) -> Shape:
    """The same points stay in the fit. If no range of the new x holds just those, by exclusion."""
    if old.fit_range is None:
        return new

    def within(shape: Shape, low: float, high: float) -> Any:
        return (shape.points[:, 0] >= low) & (shape.points[:, 0] <= high)

    inside = within(old, *old.fit_range)
    ends = _x_image(old, change, old.fit_range)
    held = new.points[inside, 0]
    # An end may lie beyond a pole of the map, and then the points themselves give the range.
    for reach in (np.append(ends[np.isfinite(ends)], held), held):
        if len(reach) and (within(new, reach.min(), reach.max()) == inside).all():
            return replace(new, fit_range=(reach.min(), reach.max()))
    excluded = old.left_out if old.function else old.excluded
    return replace(new, fit_range=None, excluded=excluded)


def _source(source: Source, change: PointMap) -> Source | None:
    """The formula of the mapped curve, where it has one."""
    if not change.is_affine:
        return None
    ((xx, xy), (yx, yy)), (dx, dy) = change.jacobians[0], change.image(np.zeros((1, 2)))[0]

    def combined(constant: float, *terms: tuple[float, str]) -> str:
        parts = [f"({t})" if k == 1 else f"{number_text(k)}*({t})" for k, t in terms if k]
        if constant or not parts:
            parts.append(number_text(constant))
        return " + ".join(parts).replace("+ -", "- ")

    try:
        tree, noise = parse_formula(source.y).tree, source.noise * float(np.hypot(yx, yy))
        if source.x is not None:
            x, y = spell(parse_formula(source.x).tree, "t"), spell(tree, "t")
            new_x, new_y = combined(dx, (xx, x), (xy, y)), combined(dy, (yx, x), (yy, y))
            return replace(source, x=new_x, y=new_y, noise=noise)
        if xy or not xx:
            return None
        x = "x" if (xx, dx) == (1, 0) else f"({combined(-dx / xx, (1 / xx, 'x'))})"
        start, end = sorted(float(xx * end + dx) for end in (source.start, source.end))
        y = combined(dy, (yx, x), (yy, spell(tree, x)))
        return replace(source, y=y, start=start, end=end, noise=noise)
    except CurveError:
        return None  # The formula has grown too long.


def _are_derivatives(lists: Any, shape: Shape) -> bool:
    fitting = all(len(vector) == shape.dimension for own in lists for vector in own)
    return len(lists) == len(shape) and fitting


def _turned(derivatives: Any, matrix: Array, pace: float) -> list[Array]:
    """One point's derivatives, when t runs `pace` times as fast as it did."""
    return [matrix @ vector / pace**order for order, vector in enumerate(derivatives, 1)]


@dataclass(frozen=True, eq=False)
class _CurveCarrier:
    """Carries the options of one curve from the shape `old` to `new`."""

    old: Shape
    new: Shape
    change: PointMap
    spec: CurveSpec

    def carried(self) -> CurveSpec:
        changes = {
            option.name: self._follow(option, self.spec.options[option.name])
            for option in self.spec.entry.options
            if option.name in self.spec.options
        }
        return self.spec.with_options(**changes)

    def _follow(self, option: Option, value: Any) -> Any:
        if option.kind == "knots" and isinstance(value, tuple) and value:
            return self._knots(value)
        if option.kind == "derivatives" and _are_derivatives(value, self.old):
            return self._derivatives(value)
        match option.name:
            case "origin":
                origin = _x_image(self.old, self.change, [value])[0]
                return origin if np.isfinite(origin) else None
            case "smoothing":
                # The integral of f″² goes as 1/t³. The misfit goes as y² too, unless in sigmas.
                in_sigmas = self.old.sigma is not None and self.spec.entry.option("sigma")
                return value * self.t_stretch**3 / (self.y_stretch**2 if in_sigmas else 1)
            case "length":
                return value * self.t_stretch
            case "noise":
                return value * self.y_stretch
            case "start_second_derivative" | "end_second_derivative" if value:
                return self._second_derivative(value)
            case "constraints":
                return [kept for name in value if (kept := self._constraint(name))]
        return value

    @cached_property
    def _spacing(self) -> str | None:
        """None if t does not depend on the points."""
        if self.old.function:
            return "x"
        if "params" in self.spec.options or self.spec.entry.spacing is None:
            return None
        return str(self.spec.options.get("spacing", self.spec.entry.spacing))

    def _seen(self, shape: Shape) -> Array:
        """The points as the scheme sees them, which may be in logarithms."""
        space = SPACES[self.spec.options.get("space", "linear") if shape.function else "linear"]
        return np.where(space.logged(shape.dimension), np.log(shape.points), shape.points)

    def _t(self, shape: Shape) -> Array:
        if self._spacing == "x":
            return self._seen(shape)[:, 0]
        return parameters(shape.points, self._spacing or "uniform", shape.closed)

    @cached_property
    def t_stretch(self) -> float:
        return _ratio(np.ptp(self._t(self.new)), np.ptp(self._t(self.old)))

    @cached_property
    def y_stretch(self) -> float:
        """Of y; for a path, of all its coordinates together."""
        old, new = self._seen(self.old), self._seen(self.new)
        if self._spacing != "x":
            return _ratio(*(np.sqrt(each.var(axis=0).sum()) for each in (new, old)))
        gains = np.abs(self._seen_jacobians[:, -1, -1])
        return _ratio(np.median(gains), 1)

    @cached_property
    def _seen_jacobians(self) -> Array:
        logged = SPACES[self.spec.options.get("space", "linear")].logged(self.old.dimension)
        if not logged.any():
            return self.change.jacobians
        old, new = (np.where(logged, each.points, 1) for each in (self.old, self.new))
        seen: Array = self.change.jacobians * old[:, None, :] / new[:, :, None]
        return seen

    def _knots(self, knots: tuple[float, ...]) -> Array:
        if self._spacing == "x":
            moved = _x_image(self.old, self.change, knots)
        elif np.array_equal(old := self._t(self.old), new := self._t(self.new)):
            moved = np.array(knots)
        else:
            moved = np.interp(knots, old, new)
        return np.sort(moved[np.isfinite(moved)])

    def _derivatives(self, lists: Any) -> Any:
        """A map that bends carries only the first."""
        size = self.old.dimension
        carried = []
        for own, matrix in zip(
            lists, np.broadcast_to(self.change.jacobians, (len(lists), size, size))
        ):
            pace = matrix[0] @ own[0] if own and self._spacing == "x" else self.t_stretch
            turned = _turned(own if self.change.is_affine else own[:1], matrix, pace)
            carried.append(turned if np.isfinite(turned).all() else [])
        return carried

    def _even_gains(self) -> tuple[float, float] | None:
        """The factors of x and of y, if the scheme sees an affine map that keeps x apart from y."""
        seen = self._seen_jacobians
        if len(seen[0]) != 2 or seen[0, 0, 1] or not np.allclose(seen, seen[0], atol=0):
            return None
        return (seen[0, 0, 0], seen[0, 1, 1]) if seen[0, 0, 0] else None

    def _second_derivative(self, value: float) -> float | None:
        gains = self._even_gains()
        return None if gains is None else value * gains[1] / gains[0] ** 2

    def _constraint(self, name: str) -> str | None:
        if self.old.dimension != 2:
            return name
        if name == "nonnegative":
            crossed = (self.old.points[:, 1] >= 0) & (self.new.points[:, 1] < 0)
            return None if crossed.any() else name
        if name in ("convex", "concave"):
            gains = self._even_gains()
            if gains is None:
                return None
            return name if gains[1] > 0 else _OPPOSITE[name]
        (xx, xy), (yx, yy) = self.change.jacobians.transpose(1, 2, 0)
        if xy.any() or yx.any():
            return None
        if not (xx * yy < 0).any():
            return name
        return None if (xx * yy > 0).any() else _OPPOSITE[name]


def _ratio(new: Any, old: Any) -> float:
    """1 where either is zero or has no value."""
    ratio = float(np.float64(new) / old)
    return ratio if 0 < ratio < np.inf else 1.0
