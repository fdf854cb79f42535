"""Nonlinear least squares for a typed formula."""

from dataclasses import replace
from functools import partial

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.numerics.formula import parse_formula
from curvecore.schemes.fitting.data import Pins, Samples
from curvecore.schemes.fitting.nonlinear.fit import fit_model
from curvecore.schemes.fitting.nonlinear.problem import MOST_ROUNDS
from curvecore.schemes.fitting.nonlinear.request import Bounds, ModelRequest
from curvecore.schemes.named_laws import NAMED_LAWS
from curvecore.schemes.nodes import Nodes
from curvecore.schemes.options import PINNED, SIGMA, WEIGHTS, Option
from curvecore.schemes.scheme import Scheme
from curvecore.schemes.timeline import ORIGIN, UNIT, Timeline


def _make(
    nodes: Nodes,
    formula: str,
    start: dict[str, float] | None,
    bounds: Bounds | None,
    origin: float | None,
    unit: str | None,
    weights: Array | None,
    pinned: Array | None,
    sigma: Array | None,
    rounds: int = MOST_ROUNDS,
) -> Curve:
    timeline = Timeline.of(origin, unit)
    timed = replace(
        nodes, t=timeline.elapsed(nodes.t), end=(nodes.end - timeline.origin) / timeline.seconds
    )
    samples, pins = Samples.of(timed, weights, sigma), Pins.of(timed, pinned, weights)
    model = parse_formula(formula, parameters=True)
    request = ModelRequest(model, samples, start or {}, bounds or {}, pins, rounds)
    if timeline != Timeline():
        samples = Samples.of(nodes, weights, sigma)
    return fit_model(request, samples, timeline)


SCHEME = Scheme(
    "model",
    "Model",
    "Fits the parameters of your own formula, such as a*exp(-b*x)+c; it needs no start values",
    _make,
    "fit",
    "chord",
    (
        Option(
            "formula",
            "Formula",
            "formula",
            "y as a formula in x. Every unknown name, such as a or tau, is a parameter to be found",
            NAMED_LAWS["Straight line"],
            tuple(NAMED_LAWS.values()),
            titles=tuple(NAMED_LAWS),
        ),
        Option(
            "start",
            "Start values",
            "start",
            "Where to begin for some or all of the parameters; the others are searched for",
            rare=True,
        ),
        Option(
            "bounds",
            "Bounds",
            "bounds",
            "The least and greatest value of some or all of the parameters; equal bounds fix one",
            rare=True,
        ),
        ORIGIN,
        UNIT,
        WEIGHTS,
        PINNED,
        SIGMA,
    ),
    linear=False,
)


def hurried(rounds: int) -> Scheme:
    """The scheme with fewer rounds of search, for trying many formulas."""
    return replace(SCHEME, make=partial(_make, rounds=rounds))
