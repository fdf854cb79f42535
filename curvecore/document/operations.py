"""Operations that change a curve's description and keep its shape."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from curvecore.curve import Curve
from curvecore.document import edits
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.errors import CurveError
from curvecore.numerics import bernstein, bspline
from curvecore.numerics.bspline import BSpline
from curvecore.schemes.scheme import swapped_twins


def to_control_points(shape: Shape, index: int) -> Shape:
    """A new shape whose points are the B-spline control points of curve `index`."""
    spec = shape.curves[index]
    alone = replace(shape, curves=(spec,), name=f"{spec.label} control points", source=None)
    made = _reworked(alone, 0, Curve.to_bspline, "bspline")
    return edits.with_curve(made, 0, replace(made.curves[0], name=""))


def insert_knot(shape: Shape, index: int, t: float) -> Shape:
    """One more knot and control point; a Bézier curve becomes a B-spline."""
    curve = _control_curve(shape, index, "take a knot")
    if not curve.domain[0] < t < curve.domain[1]:
        raise CurveError("a new knot must lie between the curve's ends")
    if np.count_nonzero(curve.to_bspline().knots == t) >= curve.degree:
        raise CurveError(f"the knot {t:g} is already repeated as often as the degree allows")
    return _reworked(shape, index, lambda c: bspline.insert_knot(c.to_bspline(), t), "bspline")


def remove_knot(shape: Shape, index: int, which: int) -> Shape:
    """The nearest B-spline without one knot: the same curve, if the knot was not needed."""
    curve = _control_curve(shape, index, "lose a knot")
    if len(shape) <= curve.degree + 1:
        raise CurveError(f"degree {curve.degree} needs all {len(shape)} points; lower it first")

    def refit(each: Curve) -> BSpline:
        t = np.unique(each.parameter(*each.grid(2 * each.degree + 2)))
        return bspline.remove_knot(each.to_bspline(), which, t)

    return _reworked(shape, index, refit, curve.scheme, same_shape=False)


def elevate_degree(shape: Shape, index: int) -> Shape:
    curve = _control_curve(shape, index, "have its degree raised")
    return _reworked(shape, index, lambda c: bspline.elevate(c.to_bspline()), curve.scheme)


def split_bezier(shape: Shape, index: int, t: float) -> tuple[Shape, Shape]:
    """The two Bézier curves either side of t, each as a shape."""
    curve = _control_curve(shape, index, "be split")
    if curve.piece_count != 1 or not curve.domain[0] < t < curve.domain[1]:
        raise CurveError("only a Bézier curve can be split, at a t between its ends")
    s = float(curve.locate(np.array([t]))[1][0])

    def half(side: int) -> Shape:
        def cut(each: Curve) -> BSpline:
            net = bernstein.split(each.homogeneous(), s)[side]
            return Curve.from_homogeneous(each.breaks, net, each.weights is not None).to_bspline()

        named = replace(shape, name=f"{shape.name} ({side + 1})")
        return _reworked(named, index, cut, curve.scheme, same_shape=False)

    return half(0), half(1)


def _control_curve(shape: Shape, index: int, purpose: str) -> Curve:
    spec = shape.curves[index]
    if spec.entry.family != "control" or len(shape) < 2:
        raise CurveError(
            f"only a Bézier curve or B-spline of two or more points can {purpose}; "
            f"convert {spec.label} to control points first"
        )
    return shape.build_curve(spec).as_built


def _reworked(
    shape: Shape,
    index: int,
    rework: Callable[[Curve], BSpline],
    scheme: str,
    same_shape: bool = True,
) -> Shape:
    shape, spec = shape.bent, shape.curves[index]
    curve = shape.build_curve(spec)
    # Control points of logarithms are reworked as logarithms, and the new curve keeps its space.
    logarithms = curve.logarithms if spec.entry.family == "control" else None
    spline, riders = rework(curve if logarithms is None else logarithms.curve), shape.riders(curve)
    if spline.weights is not None and spline.weights.min() <= 0:
        raise CurveError("the nearest such curve would need a weight of zero or less")
    attributes: dict[str, Any] = {"weights": spline.weights, "closed": spline.closed}
    if riders is not None:
        extras = rework(riders)
        if extras.degree == spline.degree and np.array_equal(extras.knots, spline.knots):
            attributes.update(extras=extras.points, extra_labels=shape.extra_labels)
    new = replace(spec, scheme=scheme, options={})
    if logarithms is not None:
        logged, points = logarithms.space.logged(curve.dimension), spline.points.copy()
        points[:, logged] = np.exp(points[:, logged])
        spline = replace(spline, points=points)
        new = new.with_options(space=curve.options["space"])
    if new.uses("knot_vector"):
        new = new.with_options(degree=spline.degree, knots=spline.knots)
    elif curve.closed and same_shape:
        # A closed Bézier curve adds the return to its first point by itself.
        spline = replace(spline, points=spline.points[:-1])
        attributes.update(
            {k: v[:-1] for k, v in attributes.items() if isinstance(v, np.ndarray)}, closed=True
        )
    made = edits.with_curve(edits.with_new_points(shape, spline.points, **attributes), index, new)
    if same_shape:
        _confirm(curve, made.build_curve(new))
    return made


def _confirm(old: Curve, new: Curve) -> None:
    t = old.parameter(*old.grid(5, budget=5000))
    if old.domain[0] < old.domain[1]:
        gap = np.abs(new(t) - old(t)).max(axis=0)
        if (gap > 1e-9 * np.abs(old.net).max(axis=(0, 2))).any():
            raise CurveError("at this degree, rounding would change the curve's shape")


def reverse(shape: Shape) -> Shape:
    """The same curves, run the other way. A closed shape keeps its first point."""
    order = np.arange(len(shape))[::-1]
    if shape.closed:
        order = np.roll(order, 1)
    turned = replace(shape.subset(order), curves=tuple(_mirrored(shape, s) for s in shape.curves))
    if turned.tangents is None or shape.function:
        return turned
    return replace(turned, tangents=-turned.tangents)


def _mirrored(shape: Shape, spec: CurveSpec) -> CurveSpec:
    settings, changes = (
        spec.entry.with_defaults(spec.options),
        swapped_twins(spec.entry, spec.options),
    )
    # A function's t is x, which does not turn round with the list of points.
    by_x = shape.options_for(spec).get("spacing") == "x"
    for option in spec.entry.options:
        name, value = option.name, settings[option.name]
        if option.kind == "derivatives" and value:
            value = value[:1] + value[:0:-1] if shape.closed else value[::-1]
            sign = 1 if by_x else -1
            changes[name] = [[sign**k * np.array(v) for k, v in enumerate(own, 1)] for own in value]
        elif by_x or value is None:
            continue
        elif option.kind == "side":
            changes[name] = option.choices[1 - option.choices.index(value)]
        elif option.kind in ("params", "knot_vector") and value:
            mirror = (value[0] + value[-1]) - np.array(value[::-1])
            wraps = shape.closed and option.kind == "knot_vector"
            if wraps and min(settings["degree"], len(shape) - 1) % 2 == 0:
                # At an even degree a control point lies between two knots, not on one.
                mirror = value[0] + np.append(0, np.cumsum(np.roll(np.diff(mirror), 1)))
            changes[name] = mirror
        elif option.kind == "knots" and isinstance(value, tuple) and option.applies(settings):
            changes[name] = sum(shape.build_curve(spec).domain) - np.array(value[::-1])
    return spec.with_options(**changes)
