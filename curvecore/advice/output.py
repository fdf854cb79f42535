"""Advice as plain text and as JSON."""

import json
from dataclasses import asdict
from typing import Any

from curvecore.advice.adviser import Advice
from curvecore.advice.reason import Wording
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.schemes.options import Option

_MOST_LISTED = 6


def advice_text(shape: Shape, advice: Advice) -> str:
    """The reason, then the scheme with its options and where to measure next."""
    entry = advice.spec.entry
    settings = [
        f"{option.label}: {_value_text(option, advice.spec.options[option.name])}"
        for option in entry.options
        if option.name in advice.spec.options
    ]
    lines = [
        advice.reason,
        "",
        f"Curve: {entry.label}",
        *(f"  {setting}" for setting in settings),
        f"Measure next at: {Wording.of(shape).place(advice.next_x)}",
    ]
    if advice.needs_sorting:
        lines.append("This curve needs the rows sorted by x.")
    return "\n".join(lines)


def _value_text(option: Option, value: Any) -> str:
    if isinstance(value, tuple):
        if len(value) > _MOST_LISTED:
            return f"{len(value):,} values"
        return ", ".join(_value_text(option, entry) for entry in value) or "none"
    if isinstance(value, str):
        return dict(zip(option.choices, option.titles)).get(value, value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.6g}"


def advice_json(shape: Shape, advice: Advice) -> str:
    """`spec` holds the arguments of `CurveSpec`. A date is in seconds since 1970."""

    def plain(spec: CurveSpec) -> dict[str, Any]:
        return {"scheme": spec.scheme, "options": dict(spec.options)}

    record = {
        "shape": shape.name,
        "points": len(shape),
        "name": advice.name,
        "spec": plain(advice.spec),
        "reason": advice.reason,
        "summary": advice.summary,
        "ties": advice.ties,
        "tied_specs": [plain(spec) for spec in advice.tied_specs],
        "next_x": advice.next_x,
        "exact": advice.exact,
        "monotone": advice.monotone,
        "noise": advice.noise,
        "error": advice.error,
        "relative_error": advice.relative_error,
        "needs_sorting": advice.needs_sorting,
        "suspects": [asdict(suspect) for suspect in advice.suspects],
        "chi_squared": advice.chi_squared,
        "degrees_of_freedom": advice.degrees_of_freedom,
    }
    return json.dumps(record, indent=2)
