"""Typed formulas in one variable, with or without parameters."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.numerics.evaluation import FUNCTIONS, Program
from curvecore.numerics.parser import Parser
from curvecore.numerics.syntax import (
    Node,
    has_variable,
    parameter_names,
    spell,
    substitute,
)


class HasParametersError(CurveError):
    """The text in `formula` was refused for its unknown names, but would do as a model."""

    formula: str = ""


@dataclass(frozen=True)
class Formula:
    """The `text` as typed, and its syntax `tree`. `values` follow the order of `parameters`."""

    text: str
    tree: Node = field(compare=False, repr=False)

    @classmethod
    def of(cls, tree: Node) -> "Formula":
        return cls(spell(tree), tree)

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters, in order of first appearance."""
        return parameter_names(self.tree)

    @cached_property
    def program(self) -> Program:
        return Program(self.tree, self.parameters)

    def __call__(self, t: Array, values: ArrayLike = ()) -> Array:
        """Values at t; NaN or infinity where the formula has none."""
        with np.errstate(all="ignore"):
            return np.broadcast_to(self.program.run(t, self._listed(values))[-1], t.shape)

    def jacobian(self, t: Array, values: ArrayLike) -> Array:
        """The exact derivative by each parameter, of shape t.shape + (parameters,)."""
        count = len(self.parameters)
        jacobian = np.empty((*t.shape, count))
        with np.errstate(all="ignore"):
            steps = self.program.run(t, self._listed(values))
            for number, column in enumerate(self.program.derivatives(steps, range(count))):
                jacobian[..., number] = column
        # The chain rule gives 0 times infinity where a part is stuck at a limit, as in
        # 1/(1 + exp(1000)) or sqrt(a*0). No small change of a parameter moves such a value.
        jacobian[np.isnan(jacobian) & np.isfinite(steps[-1])[..., None]] = 0
        return jacobian

    def rounding(self, t: Array, values: ArrayLike = ()) -> Array:
        """How far rounding can move the value at each t, which large terms that cancel raise."""
        with np.errstate(all="ignore"):
            steps = self.program.run(t, self._listed(values))
            return np.broadcast_to(self.program.rounding(steps), t.shape)

    def with_values(self, values: ArrayLike, variable: str = "x") -> str:
        """The text with numbers for the parameters, to the last digit."""
        return spell(self.given(values).tree, variable)

    def given(self, values: ArrayLike, x: Node | None = None) -> "Formula":
        """The formula with numbers for all its parameters, and perhaps `x` for its variable."""
        named = dict(zip(self.parameters, self._listed(values)))
        return Formula.of(substitute(self.tree, named, x))

    def _listed(self, values: ArrayLike) -> list[float]:
        listed = list(np.asarray(values, dtype=float))
        if len(listed) != len(self.parameters):
            raise CurveError(f"“{self.text}” has {len(self.parameters)} parameters")
        return listed


@lru_cache(maxsize=256)
def parse_formula(text: str, parameters: bool = False) -> Formula:
    """Parse arithmetic in x (or t), with ^ for powers; `25x` and `2(x+1)` multiply.

    With `parameters`, every unknown name is a parameter. Without, one is refused, and by
    `HasParametersError` if nothing else is wrong.
    """
    try:
        formula = Formula(text.strip(), Parser(text, parameters).parse())
    except CurveError as error:
        if parameters or not _is_model(text):
            raise
        refusal = HasParametersError(str(error))
        refusal.formula = text.strip()
        raise refusal from None
    if not has_variable(formula.tree):
        _refuse_a_lost_variable(formula)
    return formula


def _is_model(text: str) -> bool:
    try:
        parse_formula(text, parameters=True)
    except CurveError:
        return False
    return True


def _refuse_a_lost_variable(formula: Formula) -> None:
    """One parameter alone is a fair model of a constant. Anything more was meant to have an x."""
    for name in formula.parameters:
        if name.endswith("x") or (len(name) == 2 and name.endswith("t")):
            front, variable = name[:-1], name[-1]
            meant = f"{front}({variable})" if front in FUNCTIONS else f"{front}*{variable}"
            raise CurveError(
                f"“{formula.text}” has no x, since “{name}” is one name; did you mean {meant}?"
            )
    if len(formula.parameters) > 1:
        raise CurveError(f"“{formula.text}” has no variable; call it x or t")
