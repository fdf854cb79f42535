"""The curve of a model, and what it reports."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from curvecore.arrays import Array, Indices, frozen
from curvecore.curve import SMOOTH, Curve
from curvecore.curve.fit import Remark
from curvecore.errors import CurveError
from curvecore.numerics.approximate import approximate
from curvecore.numerics.evaluation import Program
from curvecore.numerics.formula import parse_formula
from curvecore.numerics.landmarks import divisors
from curvecore.numerics.syntax import Call, Number, Operation, walk
from curvecore.schemes.fitting.carrying import formula_curve
from curvecore.schemes.fitting.data import Samples
from curvecore.schemes.fitting.nonlinear.coordinate import CoordinateFit
from curvecore.schemes.fitting.nonlinear.origin import (
    has_free_origin,
    may_overflow,
    measured_from,
    overflows,
)
from curvecore.schemes.fitting.nonlinear.problem import BLUR_MARGIN, ModelProblem
from curvecore.schemes.fitting.nonlinear.request import ModelRequest
from curvecore.schemes.fitting.nonlinear.solve import finished, solve
from curvecore.schemes.fitting.result import FitResult, shifted_text
from curvecore.schemes.timeline import Timeline

# A pole that leaves this share of the misfit is the data's own, and no accident of the noise.
_DECISIVE = 0.01
# Rounding is never excused beyond this share of the curve, whatever its bound says.
_MOST_BLUR = 1e-6
# The step from a hole, as a share of the gap to the next point. Each round of correction gains
# about as many digits as it has zeros.
_STEP_ASIDE = 1e-3
_HOLE_ROUNDS = 4
# A pin is met to this share of the range of y.
_MET = 1e-9
# A fit that leaves this share of the variance has not followed the points at all.
_FLAT = 0.9
# Terms this much larger than y lose too many digits for an equation in plain powers.
_MOST_CANCELLING = 1e4
_EULER = Number(np.e, "e")
# Random parameters that are tried to find an x at which the formula never has a value.
_RANDOM_TRIES = 20
_MOST_NAMED = 8
# The pieces follow the formula to this many times its estimated rounding, which they cannot beat.
_CARRIED_TO = 5


@dataclass(frozen=True, eq=False)
class ModelResult(FitResult):
    """Unlike a linear fit, a model has other gains for each coordinate, and so other errors.

    `find_formulas` gives the model of each coordinate with its numbers. Unlike `equation`, they
    are in the formula's own variable, which on dates is the time since a start.
    """

    find_errors: Callable[[], Array | None] = lambda: None
    find_formulas: Callable[[], list[str]] = list

    @cached_property
    def errors(self) -> Array | None:
        table = self.find_errors()
        return None if table is None else self._shaped(table)

    def _shaped(self, table: Array) -> Array:
        return frozen(table[:, 0] if self.is_graph else table)


def fit_model(request: ModelRequest, samples: Samples, timeline: Timeline) -> Curve:
    """The curve, whose option `start` holds the answer, so that a later fit can begin there.

    `samples` are in the data's units, and `timeline` takes their t to that of the request.
    """
    names = request.model.parameters
    fits = [_fit_coordinate(request, column) for column in request.columns]
    table = _with_fixed(request, [fit.parameters for fit in fits], request.fixed)

    def predict(t: Array) -> Array:
        return np.column_stack([fit.predict(timeline.elapsed(t)) for fit in fits])

    def formulas(variable: str) -> list[str]:
        return [_equation(request, fit, variable) for fit in fits]

    def find_errors() -> Array | None:
        with np.errstate(all="ignore"):
            errors = [fit.errors for fit in fits if fit.errors is not None]
        if len(errors) < len(fits):
            return None
        return _with_fixed(request, errors, dict.fromkeys(request.fixed, 0.0))

    uncertainty = own = fits[0].uncertainty
    if own is not None:
        uncertainty = replace(own, curve_gains=lambda x: own.curve_gains(timeline.elapsed(x)))
    result = ModelResult(
        names,
        lambda: table,
        predict,
        lambda: samples,
        samples.is_graph,
        uncertainty,
        lambda: formulas(timeline.text("x"))[0],
        lambda: _notes(request, fits),
        lambda: samples.values.size - sum(fit.freedom for fit in fits),
        None if fits[0].problem.held.any() else lambda x: fits[0].design(timeline.elapsed(x)),
        find_errors=find_errors,
        find_formulas=lambda: formulas(samples.variable),
    )
    start = {
        request.start_key(name, column): float(row[column])
        for name, row in zip(names, table)
        for column in request.columns
    }
    curve = _curve(request, samples, fits, result, timeline)
    return replace(curve, options={"start": start})


def _fit_coordinate(request: ModelRequest, column: int) -> CoordinateFit:
    fit, text = _solved_across_holes(request, column), request.model.text
    problem, (values, outcome) = fit.problem, fit.solution
    if outcome is not None:
        chosen, closest = outcome
        freedom = len(problem.y) - len(problem.lows)
        decisive = freedom > 2 and closest.cost < _DECISIVE * (chosen.cost - problem.negligible)
        if closest.broken_at is not None and (decisive or chosen.broken_at is not None):
            raise CurveError(
                f"the best fit of “{text}” has a pole, a jump or a gap near "
                f"{request.samples.variable} = {closest.broken_at + fit.origin:.6g}; "
                "fit one side of it, or set bounds"
            )
    if not (np.abs(fit.parameters) < 1e300).all():
        raise CurveError(f"the parameters of “{text}” are too large to hold; rescale the data")
    if problem.held.any():
        missed = np.abs(problem.misses(values))[problem.held].max()
        if missed > _MET * np.ptp(problem.y) + BLUR_MARGIN * problem.blur(values).max():
            raise CurveError(f"no parameters were found with which “{text}” {_demands(request)}")
    return fit


def _solved_across_holes(request: ModelRequest, column: int) -> CoordinateFit:
    """The solution, where a point may lie on a hole that no parameter moves, as in sin(b*x)/x.

    A stand-in just beside the hole takes that point's place. Its y is then corrected, in rounds,
    by how much the fitted curve changes over that step.
    """
    problem, start = request.problem(column), request.start_of(column)
    rows = _rows_without_value(problem)
    if not len(rows):
        return _solved(request, problem, start)
    places, moved = problem.x[rows], _stepped_aside(problem, rows)
    fit = _solved(request, moved, start)
    for _ in range(_HOLE_ROUNDS):
        change = fit.predict(moved.x[rows]) - fit.predict(places)
        if not np.isfinite(change).all():
            raise CurveError(_undefined_at(request, places[~np.isfinite(change)][0]))
        y = problem.y.copy()
        y[rows] += change
        corrected = replace(fit.problem, y=y)
        values = finished(corrected, fit.solution.values)
        if values is not None:
            fit = replace(fit, problem=corrected, solution=fit.solution._replace(values=values))
    return fit


def _rows_without_value(problem: ModelProblem) -> Indices:
    """The points at which a divisor that has no parameters is zero, or has a factor x."""
    formula = problem.formula
    # Any two unremarkable sets of parameters show what holds for all.
    trials = np.random.default_rng(0).uniform(0.5, 1.5, (2, len(formula.parameters)))
    rows = np.empty(0, dtype=np.intp)
    for part in divisors(formula.tree):
        program = Program(part, formula.parameters)
        first, second = (program.run(problem.x, list(values))[-1] for values in trials)
        rows = np.union1d(rows, np.flatnonzero((first == 0) & (second == 0)))
    if not len(rows):
        return rows
    return rows[np.isnan(problem.curves(trials, problem.x[rows])).all(axis=0)]


def _stepped_aside(problem: ModelProblem, rows: Indices) -> ModelProblem:
    """The problem with some points moved a little towards the next, or the last towards its own."""
    distinct, x = np.unique(np.append(problem.x, problem.domain)), problem.x.copy()
    neighbours = np.append(distinct[1:], distinct[-2])[distinct.searchsorted(x[rows])]
    x[rows] += _STEP_ASIDE * (neighbours - x[rows])
    low, high = problem.domain
    low, high = x[0] if low == problem.x[0] else low, x[-1] if high == problem.x[-1] else high
    return replace(problem, x=x, domain=(float(low), float(high)))


def _solved(request: ModelRequest, problem: ModelProblem, start: dict[int, float]) -> CoordinateFit:
    """The solution, with x measured from zero unless the formula needs another origin."""
    low, high = problem.domain
    origin, conversion = 0.0, np.eye(len(problem.lows))
    if request.polynomial is not None:
        origin = (low + high) / 2
        problem, conversion = measured_from(problem, origin), request.polynomial.conversion(origin)
    elif may_overflow(problem):
        near = measured_from(problem, low)
        found = solve(near, start)
        if found and overflows(problem, found.values):
            if has_free_origin(near, found.values):
                return CoordinateFit(near, found, low, None)
            _refuse_if_flattened(request, problem, start)
    solution = solve(problem, start)
    if solution is None:
        raise CurveError(_why_undefined(request))
    return CoordinateFit(problem, solution, origin, conversion)


def _refuse_if_flattened(
    request: ModelRequest, problem: ModelProblem, start: dict[int, float]
) -> None:
    """Refuse a model that overflow keeps from following the points at all."""
    found = solve(problem, start)
    if found is None or problem.attempt(found.values[None]).costs[0] > _FLAT * problem.variance:
        variable = request.samples.variable
        raise CurveError(
            f"“{request.model.text}” overflows this far from {variable} = 0; "
            f"write {shifted_text(variable, problem.domain[0])} for {variable}"
        )


def _why_undefined(request: ModelRequest) -> str:
    model, samples = request.free, request.samples
    text, random = request.model.text, np.random.default_rng(0)
    tries = [
        np.zeros(len(model.parameters)),
        *random.normal(size=(_RANDOM_TRIES, len(model.parameters))),
    ]
    never = ~np.any([np.isfinite(model(samples.t, values)) for values in tries], axis=0)
    if never.any():
        return _undefined_at(request, samples.t[never][0])
    return f"no parameters were found with which “{text}” has a value at every point"


def _undefined_at(request: ModelRequest, place: float) -> str:
    return f"“{request.model.text}” is undefined at {request.samples.variable} = {place:.12g}"


def _demands(request: ModelRequest) -> str:
    numbers = np.sort(request.pins.rows) + 1
    demands = ["closes"] if request.samples.closed else []
    if len(numbers):
        listed = ", ".join(map(str, numbers[:_MOST_NAMED])) + (
            "…" if len(numbers) > _MOST_NAMED else ""
        )
        noun = "point" if len(numbers) == 1 else "points"
        demands.append(f"passes through pinned {noun} {listed}")
    return " and ".join(demands)


def _with_fixed(request: ModelRequest, columns: list[Array], fixed: dict[str, float]) -> Array:
    """A row for every parameter, from a column of the free ones for each coordinate."""
    names = request.model.parameters
    table = np.empty((len(names), len(columns)))
    table[[names.index(name) for name in request.free.parameters]] = np.column_stack(columns)
    for name, value in fixed.items():
        table[names.index(name)] = value
    return table


def _curve(
    request: ModelRequest,
    samples: Samples,
    fits: list[CoordinateFit],
    result: FitResult,
    timeline: Timeline,
) -> Curve:
    def whole(t: Array) -> Array:
        return samples.with_x(t, result.predict(t)).T

    if request.polynomial is not None and not samples.closed:
        span = np.array([samples.low, samples.high])
        breaks, net = approximate(whole, span, max(request.polynomial.powers))
        return Curve(breaks, net, continuity=SMOOTH, fit=result, whole=whole)
    sizes = np.abs(result.predict(samples.t)).max(axis=0)
    blur = np.minimum([_CARRIED_TO * fit.blur for fit in fits], _MOST_BLUR * sizes)
    formulas = []
    for fit in fits:
        x = parse_formula(shifted_text(timeline.text("x"), fit.origin)).tree
        formulas.append(request.free.given(fit.solution.values, x))
    return formula_curve(samples, result.predict, formulas, result, blur)


def _equation(request: ModelRequest, fit: CoordinateFit, variable: str) -> str:
    """The model with its numbers; in x − origin where those for x would lose digits."""
    shifted = fit.conversion is None
    if request.polynomial is not None:
        farthest = np.float64(max(abs(request.samples.low), abs(request.samples.high)))
        with np.errstate(all="ignore"):
            terms = np.abs(fit.parameters) * farthest ** np.array(request.polynomial.powers)
        shifted = not terms.max() <= _MOST_CANCELLING * np.abs(fit.problem.y).max()
    if shifted:
        return request.free.with_values(fit.solution.values, shifted_text(variable, fit.origin))
    return request.free.with_values(fit.parameters, variable)


def _notes(request: ModelRequest, fits: list[CoordinateFit]) -> tuple[str, ...]:
    notes = list(_spelling_notes(request))
    with np.errstate(all="ignore"):
        for number, fit in enumerate(fits, 1):
            prefix = f"Fitted coordinate {number}: " if len(fits) > 1 else ""
            # A remark stays a remark.
            notes += [type(note)(prefix + note) for note in fit.notes(request.samples.variable)]
    if request.samples.closed:
        notes.append(Remark("The parameters are the best with which the curve's ends meet."))
    return tuple(notes)


def _spelling_notes(request: ModelRequest) -> Iterator[str]:
    """Names that may have been meant otherwise than they were read."""
    for name in request.model.parameters:
        if len(name) == 2 and name.endswith("x"):
            yield f"{name} is taken as one parameter; for a product, write {name[0]}*x."
    for node in walk(request.model.tree):
        if isinstance(node, Operation) and node.operator == "+" and node.right == _EULER:
            yield "e is taken as Euler's number, 2.718…; give a parameter another name."
            break
    if any(isinstance(node, Call) and node.function == "sinc" for node in walk(request.model.tree)):
        yield Remark("sinc(u) is sin(πu)/(πu).")
