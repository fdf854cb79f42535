"""Checking a model's options, and posing the problem of each coordinate."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from curvecore.arrays import Mask
from curvecore.errors import CurveError
from curvecore.numerics.formula import Formula
from curvecore.numerics.syntax import substitute
from curvecore.schemes.fitting.data import Pins, Samples
from curvecore.schemes.fitting.nonlinear.origin import Polynomial, as_polynomial
from curvecore.schemes.fitting.nonlinear.problem import ModelProblem
from curvecore.schemes.fitting.nonlinear.structure import linear_parameters

Bounds: TypeAlias = Mapping[str, tuple[float | None, float | None]]
# A held row weighs this much more than all the others together, by the roots of their weights.
_HELD = 30
# The power of two by which tiny values are raised at most, so that the weights can be squared.
_MOST_RAISED = 400


@dataclass(frozen=True, eq=False)
class ModelRequest:
    """A model to fit to samples, and the options that steer it.

    The t of the samples and pins is the formula's own variable.
    """

    model: Formula
    samples: Samples
    start: Mapping[str, float]
    bounds: Bounds
    pins: Pins
    rounds: int

    def __post_init__(self) -> None:
        names = self.model.parameters
        starts = [self.start_key(name, column) for name in names for column in self.columns]
        for option, given, known in (
            ("start", self.start, [*names, *starts]),
            ("bounds", self.bounds, names),
        ):
            for name in given:
                if name not in known:
                    raise CurveError(
                        f"{option} names “{name:.40}”, which is no parameter of "
                        f"“{self.model.text}”; it has {', '.join(names) or 'none'}"
                    )
        needed, distinct = len(self.free.parameters), len(np.unique(self.samples.t))
        if distinct < needed:
            raise CurveError(
                f"“{self.model.text}” has {needed} parameters to find, so it needs points at "
                f"{needed} different {self.samples.variable}; there are {distinct}"
            )

    @property
    def columns(self) -> range:
        return range(self.samples.values.shape[1])

    @cached_property
    def fixed(self) -> dict[str, float]:
        """The parameters whose bounds are equal."""
        ends = self.bounds.items()
        return {name: low for name, (low, high) in ends if low is not None and low == high}

    @cached_property
    def free(self) -> Formula:
        """The model with numbers in place of the fixed parameters."""
        if not self.fixed:
            return self.model
        return Formula.of(substitute(self.model.tree, self.fixed))

    @cached_property
    def polynomial(self) -> Polynomial | None:
        """None unless the model is a whole polynomial, free of bounds."""
        bounded = any(end is not None for ends in self.bounds.values() for end in ends)
        return None if bounded else as_polynomial(self.model)

    def start_key(self, name: str, column: int) -> str:
        """Where several coordinates are fitted, `a[2]` is the a of the second of them."""
        return name if len(self.columns) == 1 else f"{name}[{column + 1}]"

    def start_of(self, column: int) -> dict[int, float]:
        found = {}
        for number, name in enumerate(self.free.parameters):
            for key in (name, self.start_key(name, column)):
                if key in self.start:
                    found[number] = self.start[key]
        return found

    def _pinned(self) -> Mask:
        """Which samples are the pins."""
        samples = self.samples
        pinned = np.zeros(len(samples.t), dtype=bool)
        for t, values in zip(self.pins.t, self.pins.values):
            first, beyond = samples.t.searchsorted(t), samples.t.searchsorted(t, side="right")
            pinned[first + (samples.values[first:beyond] == values).all(axis=1).argmax()] = True
        return pinned

    def problem(self, column: int) -> ModelProblem:
        # Excluded points beyond the others must not rule out a fit that has a pole out there.
        samples = self.samples.trimmed()
        y, roots, held = samples.values[:, column], np.sqrt(samples.weights), self._pinned()
        if samples.closed:
            y, roots, held = np.append(y, 0), np.append(roots, 0), np.append(held, True)
        # Weighted values near 1 have squares that neither overflow nor vanish.
        size = np.abs(y * roots).max() or roots.max()
        scale = 2.0 ** min(-int(np.frexp(size)[1]), _MOST_RAISED)
        roots = roots * scale
        roots[held] = _HELD * np.linalg.norm(roots)
        ends = [self.bounds.get(name, (None, None)) for name in self.free.parameters]
        return ModelProblem(
            self.free,
            samples.t,
            y,
            roots,
            held,
            np.array([-np.inf if low is None else low for low, _ in ends]),
            np.array([np.inf if high is None else high for _, high in ends]),
            linear_parameters(self.free),
            (samples.low, samples.high),
            samples.closed,
            scale if samples.absolute else None,
            self.rounds,
        )
