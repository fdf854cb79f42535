"""Ranked laws in words: a verdict, plain text and JSON."""

import json
import math

import numpy as np

from curvecore.advice.adviser import Advice
from curvecore.analysis.reading import y_at
from curvecore.arrays import rms
from curvecore.curve.fit import PatternNote, Remark
from curvecore.document.shape import Shape
from curvecore.laws.search import Law
from curvecore.reports.fit_summary import digits_lost_to_cancelling, meaningful_digits
from curvecore.reports.formula_meaning import formula_meaning

_MOST_LISTED = 8
# A law falls short if the points scatter this many times more about it than about the advised
# curve. That curve may follow the noise of a short table, so without a pattern in the law's
# residuals it takes more.
_WORSE_WITH_A_PATTERN = 1.2
_FAR_WORSE = 3.0
# Scatter below this share of the largest y is a fit's rounding, which no law need match.
_ROUNDING = 1e-8


def fits_as_well(shape: Shape, laws: list[Law], advice: Advice) -> bool:
    """Whether any of the best laws follows the points as well as the advised curve does."""
    shape = shape.bent
    x, y = shape.points[slice(None) if shape.fit_weights is None else shape.fit_weights > 0].T
    left = y - y_at(advice.curve, x, "hold")
    noise = max(advice.noise, rms(left), _ROUNDING * np.abs(y).max())

    def will_do(law: Law) -> bool:
        assert law.sketch.fit is not None
        has_pattern = any(isinstance(note, PatternNote) for note in law.sketch.fit.quick_notes)
        margin = _WORSE_WITH_A_PATTERN if has_pattern else _FAR_WORSE
        return law.scatter <= margin * math.hypot(noise, advice.error)

    return any(will_do(law) for k, law in enumerate(laws) if law.tied or k == 0)


def laws_verdict(shape: Shape, laws: list[Law], advice: Advice | None) -> str:
    """One sentence to head the list. Without advice, nothing is said of the advised curve."""
    if not laws:
        return "No law can be fitted to these points."
    if advice is not None and not fits_as_well(shape, laws, advice):
        return f"No law fits as well as the advised curve, {advice.name}."
    if tied := sum(law.tied for law in laws):
        return f"The data cannot tell the first {tied} laws apart; the simplest is first."
    return f"“{laws[0].name}” fits best."


def laws_text(shape: Shape, laws: list[Law], advice: Advice | None) -> str:
    """The verdict, the best few laws, and the parameters of the first."""
    lines, listed = [laws_verdict(shape, laws, advice)], _listed(laws)
    if not laws:
        return lines[0]
    rows = [("law", "formula", "scatter", "")]
    rows += [(law.name, law.formula, f"{law.scatter:.3g}", "tied" * law.tied) for law in listed]
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines += ["", *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)]
    best = laws[0]
    lines += ["", f"{best.name}: y = {best.formula}"]
    more = digits_lost_to_cancelling(shape, best.curve)
    for name, (value, error) in _parameters(best).items():
        texts = meaningful_digits(value, error, more)
        lines.append(f"  {name} = " + " ± ".join(filter(None, texts)))
    if meaning := formula_meaning(shape.bent, best.spec):
        lines.append(meaning)
    assert best.curve.fit is not None
    lines += [
        note if isinstance(note, Remark) else f"Warning: {note}" for note in best.curve.fit.notes
    ]
    return "\n".join(lines)


def laws_json(shape: Shape, laws: list[Law], advice: Advice | None) -> str:
    """The best few laws. An equation takes the data's own x, which on dates is seconds."""

    def record(law: Law) -> dict[str, object]:
        fit, parameters = law.curve.fit, _parameters(law)
        assert fit is not None
        return {
            "name": law.name,
            "formula": law.formula,
            "tied": law.tied,
            "scatter": law.scatter,
            "parameters": {name: value for name, (value, _) in parameters.items()},
            "errors": {name: error for name, (_, error) in parameters.items()},
            "equation": fit.equation,
            "r_squared": fit.r_squared,
            "chi_squared": fit.chi_squared,
            "notes": fit.notes,
        }

    whole = {
        "shape": shape.name,
        "points": len(shape),
        "verdict": laws_verdict(shape, laws, advice),
        "fits_as_well_as_advised": None if advice is None else fits_as_well(shape, laws, advice),
        "meaning_of_x": formula_meaning(shape.bent, laws[0].spec) if laws else "",
        "laws": [record(law) for law in _listed(laws)],
    }
    return json.dumps(whole, indent=2)


def _listed(laws: list[Law]) -> list[Law]:
    return [law for k, law in enumerate(laws) if law.tied or k < _MOST_LISTED]


def _parameters(law: Law) -> dict[str, tuple[float, float | None]]:
    """Each value, and its standard error if it has a finite one."""
    fit = law.curve.fit
    assert fit is not None
    errors = np.full(len(fit.terms), np.nan) if fit.errors is None else fit.errors
    return {
        name: (float(value), float(error) if np.isfinite(error) else None)
        for name, value, error in zip(fit.terms, fit.coefficients, errors)
    }
