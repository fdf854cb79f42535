"""What x and the value of a typed formula stand for, where that is not simply x and y."""

from curvecore.curve import Curve
from curvecore.document.dates import elapsed_text
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.reports.coefficients import reported_terms
from curvecore.schemes.space import SPACE, SPACES
from curvecore.schemes.timeline import ORIGIN, UNIT


def formula_meaning(shape: Shape, spec: CurveSpec, curve: Curve | None = None) -> str:
    """A sentence; empty if the curve has no formula, or there is nothing to explain."""
    if not shape.function:
        return ""
    space = SPACES[spec.options.get(SPACE.name, SPACE.default)]
    clauses, typed = [], _has_typed_formula(spec)
    if not typed:
        if curve is None or not (curve.fit and curve.fit.equation):
            return ""
        if shape.x_is_date:
            clauses.append(f"x is in {reported_terms(shape, curve)[1]}")
    elif timeline := shape.timeline_options(spec):
        # During a drag, the curve keeps the start and unit that it had.
        used = timeline if curve is None else curve.options
        clauses.append(f"x is in {elapsed_text(used[ORIGIN.name], used[UNIT.name])}")
    elif shape.x_is_date:
        seconds = elapsed_text(0, "second")
        clauses.append(f"x stands for ln({seconds})" if space.log_x else f"x is in {seconds}")
    elif space.log_x:
        clauses.append("x stands for ln(x)")
    if space.log_y:
        clauses.append(f"the {'value' if typed else 'sum'} is ln(y)")
    return f"In the {'formula' if typed else 'terms'}, {' and '.join(clauses)}." if clauses else ""


def _has_typed_formula(spec: CurveSpec) -> bool:
    bases = (spec.options.get(o.name) for o in spec.entry.options if o.kind == "basis")
    return spec.uses("formula") or any(isinstance(basis, tuple) for basis in bases)
