"""The option `space`: a scheme is given logarithms, and its curve is read in the data's units."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array, as_floats
from curvecore.curve import Curve, Logarithms, Space
from curvecore.curve.fit import Fit, Remark
from curvecore.errors import CurveError
from curvecore.schemes.exponential import exponentiated
from curvecore.schemes.options import Option

SPACES = {
    "linear": Space(log_x=False, log_y=False),
    "log-x": Space(log_x=True, log_y=False),
    "log-y": Space(log_x=False, log_y=True),
    "log-log": Space(log_x=True, log_y=True),
}
SPACE = Option(
    "space",
    "Work in",
    "choice",
    "Whether the scheme is given x and y or their natural logarithms. A straight line is an "
    "exponential in log y and a power law in log x and log y. Results stay in the data's units",
    "linear",
    tuple(SPACES),
    titles=("x and y", "Log x", "Log y", "Log x and log y"),
    function_only=True,
)


def space_option(space: Space) -> str | None:
    """The value of the option that asks for a space; None for the default."""
    name = next(name for name, each in SPACES.items() if each == space)
    return None if name == SPACE.default else name


def log_points(points: Array, space: Space) -> Array:
    """The points as the scheme sees them."""
    logged = space.logged(points.shape[1])
    if (bad := np.argwhere((points <= 0) & logged)).size:
        row, column = bad[0]
        name = "x" if column == 0 else "y"
        raise CurveError(
            f"point {row + 1} has {name} = {points[row, column]:.12g}, "
            f"but log {name} needs values above zero"
        )
    logs = points.copy()
    logs[:, logged] = np.log(points[:, logged])
    return logs


def log_settings(
    options: Sequence[Option], settings: Mapping[str, Any], points: Array, space: Space
) -> dict[str, Any]:
    """The settings as the scheme sees them. One of the wrong shape is left for it to refuse."""
    seen = {**settings, SPACE.name: SPACE.default}
    # The derivative of ln(v) is that of v, divided by v.
    divisors = np.where(space.logged(points.shape[1]), points, 1.0)
    for option in options:
        value = settings[option.name]
        if value is None:
            continue
        if option.kind == "knots" and isinstance(value, tuple) and space.log_x:
            seen[option.name] = tuple(_log_x(value, "a knot").tolist())
        elif option.kind == "tangents" and value.shape == points.shape:
            seen[option.name] = value / divisors
        elif option.kind == "end_tangents" and value.shape == (2, points.shape[1]):
            seen[option.name] = value / divisors[[0, -1]]
        elif option.kind == "sigma" and space.log_y and value.shape in ((), (len(points),)):
            if points.shape[1] > 2:
                raise CurveError("in log y, sigma can be that of only one y")
            seen[option.name] = value / points[:, 1]
        elif option.kind == "derivatives" and len(value) == len(points):
            seen[option.name] = tuple(map(partial(_log_derivatives, space), points, value))
    return seen


def _log_x(x: ArrayLike, name: str) -> Array:
    values = as_floats(x, name)
    if (values <= 0).any():
        raise CurveError(f"log x needs {name} to be above zero, not {values.min():.12g}")
    return np.log(values)


def _log_derivatives(space: Space, point: Array, derivatives: Any) -> Any:
    """Derivatives by x at one point, turned into those of the logarithms through Taylor series."""
    if not derivatives or len(derivatives[0]) != len(point):
        return derivatives
    size = len(derivatives) + 1
    factorials = np.array([float(math.factorial(order)) for order in range(size)])
    series = np.array([point, *derivatives]).T / factorials
    for row in series[1:]:
        if space.log_x:
            # A step h in ln(x) is a step of x · (e^h − 1) in x.
            row[:] = _composed(row, np.append(0, point[0] / factorials[1:]))
        if space.log_y:
            log_of_one_plus = np.append(0, (-1.0) ** np.arange(size - 1) / np.arange(1, size))
            row[:] = _composed(log_of_one_plus, np.append(0, row[1:] / row[0]))
    return tuple(map(tuple, (series * factorials).T[1:].tolist()))


def _composed(outer: Array, inner: Array) -> Array:
    """The first terms of the power series outer(inner(h))."""
    total = np.zeros(len(outer))
    for coefficient in outer[::-1]:
        total = np.convolve(total, inner)[: len(outer)]
        total[0] += coefficient
    return total


def data_options(
    options: Sequence[Option], settings: Mapping[str, Any], built: Curve, space: Space
) -> dict[str, Any]:
    """The settings, with what the scheme chose for itself filled in, in the data's units."""
    filled = {**built.options, SPACE.name: settings[SPACE.name]}
    for option in options:
        given, chosen = settings[option.name], filled[option.name]
        if option.kind in ("tangents", "end_tangents", "derivatives", "sigma"):
            filled[option.name] = given
        elif option.kind == "knots" and space.log_x and np.ndim(chosen) == 1:
            known = np.array(given if isinstance(given, tuple) else ())
            filled[option.name] = tuple(_exp(np.array(chosen), known).tolist())
    return filled


def _exp(logs: Array, known: Array) -> Array:
    """exp(logs), but the very number in `known` where it has that logarithm."""
    values = np.exp(logs)
    known = np.sort(known[known > 0])
    if len(known):
        nearest = np.minimum(np.searchsorted(np.log(known), logs), len(known) - 1)
        values = np.where(np.log(known)[nearest] == logs, known[nearest], values)
    return values


def in_data_units(built: Curve, space: Space, points: Array) -> Curve:
    """A curve that was built on logarithms, in data units. It meets `points` to the last digit."""
    logged, log_t = space.logged(built.dimension), space.log_x and built.function
    breaks = _exp(built.breaks, points[:, 0]) if log_t else built.breaks
    joints = _joints(built, breaks, space, points)
    if breaks[0] == breaks[-1]:
        net = joints.T[:, :, None].copy()
    elif built.function:
        # x is the parameter, which needs no approximation.
        heights = Curve(built.breaks, built.net[:, 1:], built.weights, points=points)
        breaks, y = exponentiated(heights, breaks, joints[1:], log_t, logged[1:])
        x = np.linspace(breaks[:-1], breaks[1:], len(y))
        net = np.concatenate([x[:, None], y], axis=1)
    else:
        breaks, net = exponentiated(built, breaks, joints, log_t, logged)
    return Curve(
        breaks,
        net,
        continuity=built.continuity,
        points=points,
        function=built.function,
        fit=None if built.fit is None else LogFit(built.fit, space),
        whole=partial(_whole, built, space) if built.function else None,
        logarithms=Logarithms(built, space),
    )


def _joints(built: Curve, breaks: Array, space: Space, points: Array) -> Array:
    """The values (d, m + 1) at the breaks. exp(ln(y)) is not quite y, so a point stands in."""
    logs = np.column_stack([built.net[0], built.net[-1, :, -1]])
    with np.errstate(over="ignore"):
        joints = np.where(space.logged(built.dimension)[:, None], np.exp(logs), logs)
    if built.function:
        joints[0] = breaks
        order = np.argsort(points[:, 0])
        index = order[np.searchsorted(points[order[:-1], 0], breaks)]
    else:
        index = np.linspace(0, len(points) - 1, len(breaks)).astype(np.intp)
    on_point = (logs == log_points(points[index], space).T).all(axis=0)
    if (joints[space.logged(built.dimension)][:, ~on_point] < 1e-305).any():
        raise CurveError("the curve swings too close to zero to compute on a logarithmic scale")
    return np.where(on_point, points[index].T, joints)


def _whole(built: Curve, space: Space, x: Array) -> Array:
    """The curve at any x. Beyond its ends, it goes on as it does in the logarithms."""
    with np.errstate(all="ignore"):
        t = np.log(np.where(x > 0, x, np.nan)) if space.log_x else x
        if built.whole is not None:
            y = built.whole(t)[1:]
        else:
            piece = np.searchsorted(built.breaks[1:-1], t, side="right")
            y = built.on_pieces(piece, (t - built.breaks[piece]) / built.widths[piece])[1:]
        return np.vstack([x, np.exp(y) if space.log_y else y])


def over_x(columns: Curve, curve: Curve) -> Curve:
    """A curve whose parameter is the ln(x) of `curve`, as a curve whose parameter is x."""
    breaks = _exp(columns.breaks, curve.points[:, 0])
    joints = np.column_stack([columns.net[0], columns.net[-1, :, -1]])
    logged = np.zeros(columns.dimension, dtype=bool)
    breaks, net = exponentiated(columns, breaks, joints, True, logged)
    return Curve(breaks, net, None, columns.continuity, columns.points, curve.params)


@dataclass(frozen=True, eq=False)
class LogFit:
    """A fit to logarithms, with its equation and band in the data's units."""

    fit: Fit
    space: Space
    find_suspect_notes: Callable[[], tuple[str, ...]] = tuple

    @property
    def coefficients(self) -> Array:
        return self.fit.coefficients

    @property
    def terms(self) -> tuple[str, ...]:
        return tuple(in_data_x(term, self.space) for term in self.fit.terms)

    @property
    def errors(self) -> Array | None:
        return self.fit.errors

    @property
    def r_squared(self) -> float:
        return self.fit.r_squared

    @property
    def chi_squared(self) -> float | None:
        return self.fit.chi_squared

    @property
    def degrees_of_freedom(self) -> float:
        return self.fit.degrees_of_freedom

    @property
    def equation(self) -> str:
        return formula_in_data_units(self.fit.equation, self.space)

    @property
    def notes(self) -> tuple[str, ...]:
        return self.quick_notes + self.find_suspect_notes()

    @property
    def quick_notes(self) -> tuple[str, ...]:
        note = Remark(f"The coefficients and R² are those of a fit of {self.space.description}.")
        return (*self.fit.quick_notes, note)

    @property
    def has_band(self) -> bool:
        return self.fit.has_band

    def band(self, x: ArrayLike) -> tuple[Array, Array]:
        low, high = self.fit.band(_log_x(x, "x") if self.space.log_x else x)
        if not self.space.log_y:
            return low, high
        with np.errstate(over="ignore"):
            return np.exp(low), np.exp(high)


def in_data_x(formula: str, space: Space) -> str:
    """A formula in the x that the scheme saw, as one in the data's x."""
    return re.sub(r"\bx\b", "ln(x)", formula) if space.log_x else formula


def formula_in_data_units(formula: str, space: Space) -> str:
    """A formula that was fitted in this space, as y in terms of the data's x."""
    if formula and space.log_y:
        formula = f"exp({formula})"
    return in_data_x(formula, space)
