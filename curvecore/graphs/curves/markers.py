"""Small figures that repeat, which are the markers of a series of points."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from curvecore.arrays import Array
from curvecore.graphs.pdf.page import WHITE, Colour, Ink, PageBox, enclosing
from curvecore.numerics.polylines import path_length

# Smaller figures are the dots of a dotted line, and larger ones annotations.
_SMALLEST, _LARGEST = 1.4, 14.0
_FEWEST = 3
# Two markers are of one size if they differ by less, which allows for a printer driver's rounding.
_SAME_SIZE = 0.5


@dataclass(frozen=True)
class Markers:
    """The centres are in the order of painting."""

    centres: Array
    colour: Colour
    size: float
    inks: frozenset[Ink]


def is_small(ink: Ink) -> bool:
    return ink.box.size <= _LARGEST


def marker_series(inks: list[Ink]) -> list[Markers]:
    kinds: dict[object, list[list[list[Ink]]]] = defaultdict(list)
    for figure in _figures([ink for ink in inks if is_small(ink)]):
        box = _box(figure)
        if box.size < _SMALLEST or box.size > 1.8 * min(box.width, box.height):
            continue
        if not (all(map(_is_plain, figure)) and _is_solid_or_crossed(figure)):
            continue
        groups = kinds[tuple((ink.line, ink.fill, _outline_kind(ink)) for ink in figure)]
        group = next((g for g in groups if abs(_box(g[0]).size - box.size) < _SAME_SIZE), None)
        if group is None:
            groups.append([figure])
        else:
            group.append(figure)
    return [
        _series(group) for groups in kinds.values() for group in groups if len(group) >= _FEWEST
    ]


def _box(figure: list[Ink]) -> PageBox:
    return figure[0].box if len(figure) == 1 else enclosing(ink.box for ink in figure)


def _figures(inks: list[Ink]) -> list[list[Ink]]:
    """A cross is two strokes, and a dot may be filled and then outlined, about one centre."""
    figures: list[list[Ink]] = []
    for ink in inks:
        last = figures[-1] if figures else []
        concentric = last and np.abs(np.subtract(ink.box.centre, last[0].box.centre)).max() < 0.3
        # The same marker twice is two readings at one place.
        if concentric and not any(_is_twin(ink, other) for other in last):
            last.append(ink)
        else:
            figures.append([ink])
    return figures


def _is_twin(one: Ink, other: Ink) -> bool:
    if (one.line, one.fill, len(one.points)) != (other.line, other.fill, len(other.points)):
        return False
    return bool(np.abs(one.points - other.points).max() < 0.6)


def _is_plain(ink: Ink) -> bool:
    """Unlike most letters drawn as outlines, a marker is round or has few corners."""
    half_perimeter = ink.box.width + ink.box.height
    return len(ink.points) <= 13 or path_length(ink.points) < 1.65 * half_perimeter


def _is_solid_or_crossed(figure: list[Ink]) -> bool:
    """One stroke alone is a dash, and two fills of one path are an O with its hole."""
    fills = [ink.order for ink in figure if ink.fill and len(ink.points) > 2]
    if len(fills) > len(set(fills)) or all(ink.fill == WHITE and not ink.line for ink in figure):
        return False
    return bool(fills) or len(figure) > 1 or figure[0].closed


def _corners(ink: Ink) -> Array:
    return ink.points[:-1] if ink.closed else ink.points


def _outline_kind(ink: Ink) -> object:
    """Tells a square from a diamond, and a triangle from one that points another way."""
    corners = _corners(ink)
    if len(corners) > 12:
        return "round"
    lean = (corners.mean(axis=0) - ink.box.centre) / max(ink.box.size, 0.1)
    return len(corners), ink.rectilinear, tuple(np.sign(lean) * (np.abs(lean) > 0.1))


def _centre(figure: list[Ink]) -> tuple[float, ...]:
    """A regular polygon or star stands on its centroid; any other figure on its box's middle."""
    corners = _corners(figure[0])
    if 3 <= len(corners) <= 12:
        radii = np.hypot(*(corners - corners.mean(axis=0)).T)
        alike = [radii] if len(corners) % 2 else [radii[::2], radii[1::2]]
        if all(np.ptp(own) < 0.03 * own.max() for own in alike):
            return tuple(corners.mean(axis=0))
    return _box(figure).centre


def _series(figures: list[list[Ink]]) -> Markers:
    paints = [paint for ink in figures[0] for paint in (ink.fill, ink.line and ink.line.colour)]
    colour = next((paint for paint in paints if paint and paint != WHITE), WHITE)
    inks = frozenset(ink for figure in figures for ink in figure)
    return Markers(np.array(list(map(_centre, figures))), colour, _box(figures[0]).size, inks)
