"""SVG's lengths, transforms and viewports, as numbers and 3 × 3 matrices.

What cannot be read raises ValueError.
"""

import math
import re
from typing import TypeAlias

import numpy as np

from curvecore.arrays import Array
from curvecore.formats.segments import direction
from curvecore.formats.svg.style import Style
from curvecore.formats.svg.xml import Element

# The width and height that percentages refer to.
Size: TypeAlias = tuple[float, float]

NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_QUANTITY = re.compile(rf"({NUMBER.pattern})([a-z%]*)")
_FUNCTION = re.compile(r"[\s,]*([a-z]+)\s*\(([^()]*)\)")
_PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "q": 96 / 101.6}
_PIXELS |= {"pt": 96 / 72, "pc": 16, "em": 16, "rem": 16, "ex": 8}
_DEGREES = {"": 1, "deg": 1, "grad": 0.9, "rad": 180 / math.pi, "turn": 360}
_PLACES = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}


def _quantity(text: str, units: dict[str, float]) -> float:
    match = _QUANTITY.fullmatch(text.lower())
    if match is None or match[2] not in units:
        raise ValueError(text)
    return float(match[1]) * units[match[2]]


def svg_length(text: str, whole: float) -> float:
    """In pixels, 96 to the inch; a percentage is of `whole`."""
    if text.endswith("%"):
        return _quantity(text[:-1], {"": 1}) * whole / 100
    return _quantity(text, _PIXELS)


def lengths(element: Element, x: str, y: str, size: Size, default: str = "0") -> Size:
    """A pair of attributes, one across and one down."""
    across, down = (element.get(name).replace("auto", "") or default for name in (x, y))
    return svg_length(across, size[0]), svg_length(down, size[1])


def affine(shift: Size = (0, 0), scale: Size = (1, 1)) -> Array:
    return np.array([[scale[0], 0, shift[0]], [0, scale[1], shift[1]], [0, 0, 1.0]])


def transform(style: Style, size: Size, corner: Size = (0, 0)) -> Array:
    """`corner` and `size` are those of the box that the origin and percentages refer to."""
    text, matrix, at = style.get("transform", "").rstrip(", "), affine(), 0
    if text in ("", "none"):
        return matrix
    while at < len(text):
        match = _FUNCTION.match(text, at)
        if match is None or _QUANTITY.sub("", match[2]).replace(",", "").strip():
            raise ValueError(text)
        arguments = [found[0] for found in _QUANTITY.finditer(match[2])]
        matrix, at = matrix @ _function(match[1], arguments, size), match.end()
    x, y = _origin(style.get("transform-origin", "").split(), size)
    x, y = x + corner[0], y + corner[1]
    return _about(x, y, matrix) if x or y else matrix


def _origin(words: list[str], size: Size) -> Size:
    if not words or words[0] in ("initial", "unset", "revert"):
        return 0, 0
    across, down = [*words, "center"][:2]
    if across in ("top", "bottom") or down in ("left", "right"):
        across, down = down, across
    return svg_length(_PLACES.get(across, across), size[0]), svg_length(
        _PLACES.get(down, down), size[1]
    )


def _about(x: float, y: float, matrix: Array) -> Array:
    return affine((x, y)) @ matrix @ affine((-x, -y))


def _function(name: str, arguments: list[str], size: Size) -> Array:
    match name, arguments:
        case "matrix", [_, _, _, _, _, _]:
            return np.vstack([np.reshape([float(a) for a in arguments], (3, 2)).T, (0, 0, 1)])
        case "translate", [x, y]:
            return affine((svg_length(x, size[0]), svg_length(y, size[1])))
        case "translate" | "translatex", [x]:
            return affine((svg_length(x, size[0]), 0))
        case "translatey", [y]:
            return affine((0, svg_length(y, size[1])))
        case "scale", [_] | [_, _]:
            return affine(scale=(float(arguments[0]), float(arguments[-1])))
        case "scalex" | "scaley", [factor]:
            return affine(scale=(float(factor), 1) if name == "scalex" else (1, float(factor)))
        case "rotate", [angle, *centre] if len(centre) in (0, 2):
            z = direction(math.radians(_quantity(angle, _DEGREES)))
            cx, cy = map(float, centre or "00")
            rotation = np.array([[z.real, -z.imag, 0], [z.imag, z.real, 0], [0, 0, 1]])
            return _about(cx, cy, rotation)
        case "skewx" | "skewy", [angle]:
            skew = affine()
            skew[0, 1] = math.tan(math.radians(_quantity(angle, _DEGREES)))
            return skew if name == "skewx" else skew.T
    raise ValueError(name)


def view_box(element: Element) -> tuple[Size, Size] | None:
    """Its corner and size; a viewBox that makes no sense counts as none, as in a browser."""
    numbers = [float(text) for text in NUMBER.findall(element.get("viewBox"))]
    if len(numbers) != 4 or min(numbers[2:]) <= 0:
        return None
    return (numbers[0], numbers[1]), (numbers[2], numbers[3])


def viewport(element: Element, size: Size) -> tuple[Array, Size]:
    """The matrix that fits an `svg` or `symbol` into `size`, and the size that its content sees."""
    box = view_box(element)
    if box is None:
        return affine(), size
    corner, inner = box
    fit = element.get("preserveAspectRatio")
    scale = np.divide(size, inner)
    if "none" not in fit:
        scale[:] = scale.max() if "slice" in fit else scale.min()
    fractions = np.full(2, 0.5)
    fractions[["xMax" in fit, "YMax" in fit]] = 1
    fractions[["xMin" in fit, "YMin" in fit]] = 0
    shift = (size - scale * inner) * fractions - scale * corner
    return affine(tuple(shift), tuple(scale)), inner


def page_size(root: Element) -> Size:
    """A side given as a percentage, or not at all, follows the other side or the viewBox."""
    box = view_box(root)
    natural = box[1] if box else (300.0, 150.0)
    sides = []
    for name in ("width", "height"):
        try:
            sides.append(max(_quantity(root.get(name), _PIXELS), 0))
        except ValueError:
            sides.append(0)
    zoom = max(side / whole for side, whole in zip(sides, natural)) if box and any(sides) else 1
    return sides[0] or natural[0] * zoom, sides[1] or natural[1] * zoom
