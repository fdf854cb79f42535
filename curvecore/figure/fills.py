"""Light tints inside the shapes that their drawing filled, so that it can be recognised."""

import colorsys
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.document.origin import Origin
from curvecore.figure.flatten import flatten_each
from curvecore.figure.marks import Fill, Mark, Plain
from curvecore.figure.palette import rgb
from curvecore.figure.viewport import Viewport
from curvecore.live.curves import LiveShape
from curvecore.numerics.polylines import signed_area

# A tint needs less care than the stroke that covers its edge.
_PIXELS_OFF = 0.5
# A moving fill lies over the other shapes, which it must not hide.
_MOST_OPAQUE_MOVING = 0.25


def fill_marks(live_shapes: Sequence[LiveShape], edited: int | None = None) -> list[Mark]:
    """Marks to put beneath the curves, for the shown shapes that have a fill.

    Those of every path but that of shape `edited` are `still`, and are the same objects from one
    frame to the next.
    """
    paths: dict[object, list[Curve]] = defaultdict(list)
    origins: dict[object, Origin] = {}
    seen, moving = Counter[Origin](), None
    for index, live in enumerate(live_shapes):
        shape, origin = live.shape, live.shape.origin
        if origin is None or not origin.fill or not shape.visible or shape.reference:
            continue
        if shape.dimension == 2 and (built := live.built()):
            # A second shape made from one subpath is no hole in the first.
            key = (origin.path, seen[origin])
            seen[origin] += 1
            paths[key].append(built[0][2].curve)
            origins[key] = origin
            moving = key if index == edited else moving

    def marks(viewport: Viewport) -> list[Plain]:
        _flatten([curve for curves in paths.values() for curve in curves], viewport)
        return [
            fill
            for key, curves in paths.items()
            for fill in _fills(curves, origins[key], viewport, still=key != moving)
        ]

    return [marks] if paths else []


@dataclass
class _Kept:
    """What was last worked out for a path. It must not hold the curve that it is filed under."""

    others: list[Curve]
    regions: list[list[int]]
    setting: tuple[object, ...] = ()
    fills: list[Fill] = field(default_factory=list)


class _Flattened(NamedTuple):
    viewport: Viewport
    pixels: Array


_kept: WeakKeyDictionary[Curve, _Kept] = WeakKeyDictionary()
_polygons: WeakKeyDictionary[Curve, Array] = WeakKeyDictionary()
_flattened: WeakKeyDictionary[Curve, _Flattened] = WeakKeyDictionary()


def _fills(curves: list[Curve], origin: Origin, viewport: Viewport, still: bool) -> list[Fill]:
    kept = _kept.get(curves[0])
    if kept is None or kept.others != curves[1:]:
        whole = origin.even_odd or len(curves) == 1
        regions = [list(range(len(curves)))] if whole else _regions(curves)
        kept = _kept[curves[0]] = _Kept(curves[1:], regions)
    if kept.setting != (viewport, origin.fill, still):
        color, opacity = _tint(origin.fill)
        opacity = opacity if still else min(opacity, _MOST_OPAQUE_MOVING)
        outlines = (_bridged([_flattened[curves[k]].pixels for k in own]) for own in kept.regions)
        kept.fills = [
            Fill(each, color, pixels=True, still=still, opacity=opacity) for each in outlines
        ]
        kept.setting = (viewport, origin.fill, still)
    return kept.fills


def _flatten(curves: list[Curve], viewport: Viewport) -> None:
    """Flatten the curves that are new to this view."""
    new = [c for c in curves if c not in _flattened or _flattened[c].viewport != viewport]
    for curve, pixels in zip(new, flatten_each(new, viewport, _PIXELS_OFF)):
        _flattened[curve] = _Flattened(viewport, pixels)


def _bridged(rings: list[Array]) -> Array:
    """One polygon for the even-odd rule. The way to each ring and back again encloses nothing."""
    return np.concatenate([part for ring in rings for part in (ring, ring[:1], rings[0][:1])])


def _regions(curves: list[Curve]) -> list[list[int]]:
    """By the nonzero rule: each outline that starts an area, with those that are holes in it."""
    for curve in curves:
        if curve not in _polygons:
            _polygons[curve] = curve.on_pieces(*curve.grid(9, budget=2000)).T
    rings = [_polygons[curve] for curve in curves]
    areas = np.array([signed_area(ring) for ring in rings])
    lows, highs = (np.array([end(ring, axis=0) for ring in rings]) for end in (np.min, np.max))
    regions: dict[int, list[int]] = {}
    # Inside each ring: the winding number, and the ring that started the area there.
    winding, owner = np.zeros(len(rings)), np.arange(len(rings))
    order = np.argsort(-np.abs(areas), kind="stable")
    for place, ring in enumerate(order.tolist()):
        larger = order[:place][::-1]
        slack = 0.02 * (highs[ring] - lows[ring])
        fits = (lows[larger] <= lows[ring] + slack) & (highs[larger] >= highs[ring] - slack)
        around = (k for k in larger[fits.all(axis=1)] if _encloses(rings[k], rings[ring]))
        parent = next(around, None)
        outside = 0 if parent is None else winding[parent]
        winding[ring] = outside + np.sign(areas[ring])
        if parent is None or outside == 0:
            regions[ring] = [ring]
            continue
        owner[ring] = owner[parent]
        if winding[ring] == 0:
            regions[int(owner[ring])].append(ring)
    return list(regions.values())


def _encloses(outer: Array, inner: Array) -> bool:
    """By a vote of a few points, since a hole may touch the outline round it."""
    points = inner[:: max(1, len(inner) // 7)]
    spokes = (outer @ (1, 1j))[:, None] - points @ (1, 1j)
    turns = np.angle(np.roll(spokes, -1, axis=0) * spokes.conj()).sum(axis=0)
    return bool((np.abs(turns) > np.pi).mean() > 0.5)


@cache
def _tint(color: str) -> tuple[str, float]:
    """A colour and an opacity that show on light and on dark paper."""
    red, green, blue = (channel / 255 for channel in rgb(color))
    if min(red, green, blue) > 0.93:
        # White is mostly there to cover what lies beneath.
        return "paper", 0.7
    if max(red, green, blue) < 0.2:
        return "ink", 0.18
    hue, lightness, saturation = colorsys.rgb_to_hls(red, green, blue)
    channels = colorsys.hls_to_rgb(hue, min(max(lightness, 0.5), 0.65), saturation)
    return "#" + bytes(round(255 * channel) for channel in channels).hex(), 0.25
