"""The four choices of a curve for a series: the suggestion, a formula, a spline fit, or through.

A shape keeps one curve for each choice that has been tried, marked by its `role`, so that going
back to a choice finds it as it was left. Only the chosen one is shown.
"""

from collections.abc import Sequence
from dataclasses import replace

from curvecore.document.additions import starting_spec
from curvecore.document.edits import with_curve
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec

SUGGESTION, FORMULA, SPLINE, THROUGH = "suggestion", "formula", "spline", "through"
# The other curves through the points that a comparison sets beside the choices.
_USUAL_INTERPOLANTS = ("linear", "pchip", "cubic-spline")


def role_for(spec: CurveSpec) -> str:
    """The choice under which a user would look for this curve."""
    if spec.uses("formula"):
        return FORMULA
    return SPLINE if spec.entry.family == "fit" else THROUGH


def index_of(shape: Shape, role: str) -> int | None:
    return next((at for at, spec in enumerate(shape.curves) if spec.role == role), None)


def chosen_index(shape: Shape) -> int | None:
    """The curve that stands for the series. There is none while a suggestion is awaited."""
    shown = [at for at, spec in enumerate(shape.curves) if spec.visible]
    chosen = (at for at in shown if shape.curves[at].role == shape.choice)
    return next(chosen, shown[0] if shown else None)


def choice_of(shape: Shape) -> str:
    """What is chosen; for a shape that was made in another workspace, what it comes down to."""
    index = chosen_index(shape)
    if index is None:
        return shape.choice
    return shape.curves[index].role or role_for(shape.curves[index])


def first_spec(shape: Shape, role: str) -> CurveSpec:
    """The curve that a choice other than the suggestion starts with."""
    if role == FORMULA:
        return starting_spec("model")
    if role == SPLINE:
        return starting_spec("smoothing-spline" if shape.function else "least-squares")
    return CurveSpec("pchip" if shape.function else "cubic-spline")


def with_role(shape: Shape, spec: CurveSpec, role: str) -> Shape:
    """With this curve in place of the one that had the role; what is shown stays the same."""
    at = index_of(shape, role)
    visible = at is not None and shape.curves[at].visible
    spec = replace(spec, role=role, color=shape.color, visible=visible)
    if at is None:
        return replace(shape, curves=(*shape.curves, spec))
    return with_curve(shape, at, spec)


def choose(shape: Shape, role: str, spec: CurveSpec | None = None) -> Shape:
    """The shape with one choice shown alone: `spec`, or else the curve that it had last."""
    shape = _with_lone_curve_kept(shape)
    if spec is None and role != SUGGESTION and index_of(shape, role) is None:
        spec = first_spec(shape, role)
    if spec is not None:
        shape = with_role(shape, spec, role)
    curves = tuple(replace(each, visible=each.role == role) for each in shape.curves)
    return replace(shape, curves=curves, choice=role)


def _with_lone_curve_kept(shape: Shape) -> Shape:
    """The one curve that an older document shows is its user's choice, and must be found again."""
    shown = [at for at, spec in enumerate(shape.curves) if spec.visible]
    if len(shown) != 1:
        return shape
    at, spec = shown[0], shape.curves[shown[0]]
    if spec.role or index_of(shape, role_for(spec)) is not None:
        return shape
    return with_curve(shape, at, replace(spec, role=role_for(spec)))


def with_edited(shape: Shape, index: int, spec: CurveSpec) -> Shape:
    """Curve `index` with other options. It may now belong under another choice.

    A suggestion that the user has changed is their own, and the next one must not replace it.
    """
    old = shape.curves[index]
    same = (spec.scheme, spec.options) == (old.scheme, old.options)
    if not old.role or same or old.role == role_for(spec):
        return with_curve(shape, index, spec)
    return choose(shape, role_for(spec), replace(spec, name=""))


def chosen_like(shape: Shape, model: Shape) -> Shape:
    """With the choice of another series. Options that hold its own x or y are left behind."""
    index, role = chosen_index(model), choice_of(model)
    if index is None or role == SUGGESTION:
        return choose(shape, SUGGESTION)
    spec = model.curves[index]
    own = ("params", "knot_vector", "derivatives")
    dropped = {option.name: None for option in spec.entry.options if option.kind in own}
    if isinstance(knots := spec.options.get("knots"), tuple) and spec.entry.family == "fit":
        dropped["knots"] = len(knots)  # type: ignore[assignment]
    return choose(shape, role, spec.with_options(**dropped))


def candidates(shape: Shape) -> tuple[CurveSpec, ...]:
    """The curves to compare for a series, each with its role and a colour of its own."""
    shape = _with_lone_curve_kept(shape)
    own = {spec.role: spec for spec in shape.curves if spec.role}
    own.setdefault(SPLINE, replace(first_spec(shape, SPLINE), role=SPLINE))
    specs = [own[role] for role in (SUGGESTION, FORMULA, SPLINE) if role in own]
    through = {name: CurveSpec(name, role=THROUGH) for name in _USUAL_INTERPOLANTS}
    if THROUGH in own:
        through[own[THROUGH].scheme] = own[THROUGH]
    specs += through.values()
    return tuple(replace(spec, visible=True, color=at) for at, spec in enumerate(specs))


def all_alike(shapes: Sequence[Shape]) -> bool:
    """Whether the series have one choice, so that changing it for all loses nothing."""

    def recipe(shape: Shape) -> tuple[object, ...]:
        index, role = chosen_index(shape), choice_of(shape)
        if index is None or role == SUGGESTION:
            return (role,)
        return role, shape.curves[index].scheme, shape.curves[index].options

    return all(recipe(shape) == recipe(shapes[0]) for shape in shapes)


def recolored(shape: Shape, color: int) -> Shape:
    """A series' points and all of its choices share one colour."""
    curves = tuple(replace(spec, color=color) if spec.role else spec for spec in shape.curves)
    return replace(shape, curves=curves, color=color)
