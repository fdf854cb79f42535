"""The curvature comb, and the scale to read it by."""

import numpy as np

from curvecore.analysis import measures
from curvecore.arrays import Array, Indices, norm
from curvecore.curve import Curve
from curvecore.figure.flatten import in_pixels
from curvecore.figure.marks import Mark, Plain, Stroke, Text, segments
from curvecore.figure.ticks import round_step
from curvecore.figure.viewport import Viewport

_SAMPLES, _FEWEST_PER_PIECE = 2400, 8
# A tooth comes after so many pixels of the way, or so many radians of turning, whichever is first.
_TOOTH_GAP, _TOOTH_TURN, _MOST_TEETH = 7.0, 0.06, 1200
# In pixels: the tooth of a curve that bends evenly, and the longest that any curve gets.
_EVEN_TOOTH, _LONGEST_TOOTH = 28.0, 80.0


def comb(curve: Curve, color: str, equal_aspect: bool) -> Mark:
    """Teeth for the curvature of the picture, so that they stand square to it on any axes.

    Their length is in proportion to a gentle curvature and to the logarithm of a sharp one. So the
    nose of an airfoil and its back, which bends a hundred times less, can both be read.
    """

    def marks(viewport: Viewport) -> list[Plain]:
        shown = _pieces_in_view(viewport.camera.flat_curve(curve), viewport)
        if shown is None or (curve.degree < 2 and not any(viewport.log)):
            return []
        each = max(2, _SAMPLES // shown.piece_count)
        piece, s = shown.grid(each)
        roots, vectors = shown.on_pieces(piece, s).T, measures.bending(shown, piece, s)[1].T
        good = viewport.shows(roots, 50) & np.isfinite(vectors[:, 0])
        sizes = np.where(good, norm(vectors), 0)
        way = np.append(0, np.where(np.diff(piece) == 0, norm(np.diff(roots, axis=0)), 0))
        way[~good] = 0
        mean = float((sizes * way).sum() / (way.sum() + 1e-300))
        if not mean > 1e-9:
            return []
        # A cusp would otherwise leave nothing of the other teeth.
        sharpest = min(float(sizes.max()), 1e3 * mean)
        gain = min(_EVEN_TOOTH / np.arcsinh(2), _LONGEST_TOOTH / np.arcsinh(2 * sharpest / mean))

        def length(curvature: Array) -> Array:
            pixels: Array = gain * np.arcsinh(2 * np.minimum(curvature, sharpest) / mean)
            return pixels

        tips = roots - vectors * (length(sizes) / (sizes + 1e-300))[:, None]
        tips[~good] = np.nan
        teeth = _spaced(way, sizes)
        found: list[Plain] = [
            Stroke(segments(roots[teeth], tips[teeth]), color, opacity=0.4, pixels=True)
        ]
        # Through too few tips, the outline would be a scribble.
        if each >= _FEWEST_PER_PIECE:
            found.append(Stroke(tips, color, opacity=0.7, pixels=True))
        unit = float(viewport.scale[0]) / viewport.units[0] if equal_aspect else 1.0
        radii = sorted({round_step(1 / (k * unit)) for k in (sharpest, mean, mean / 6)})
        lengths = length(1 / (np.array(radii) * unit))
        labels = [
            f"radius {radius:g}" if equal_aspect else f"radius {radius:g} px" for radius in radii
        ]
        return found + _scale(viewport, lengths, labels, color)

    return marks


def _pieces_in_view(flat: Curve, viewport: Viewport) -> Curve | None:
    """In pixels; of very many pieces, an even choice."""
    low, high = np.sort([viewport.to_pixels(side.T) for side in flat.boxes], axis=0)
    nearest = np.clip((viewport.corner + viewport.far_corner) / 2, low, high)
    seen = np.flatnonzero(viewport.shows(nearest))
    if not len(seen):
        return None
    chosen = seen[:: -(-len(seen) // _MOST_TEETH)]
    weights = None if flat.weights is None else flat.weights[:, chosen]
    few = Curve(np.arange(len(chosen) + 1.0), flat.net[:, :, chosen], weights)
    shown = in_pixels(few, viewport)
    # A log axis can cut a piece finer than t resolves, and curvature does not depend on t.
    return Curve(np.arange(shown.piece_count + 1.0), shown.net, shown.weights)


def _spaced(way: Array, curvature: Array) -> Indices:
    """The samples that get a tooth, given the way from each to the one before."""
    count = np.cumsum(way * np.maximum(1 / _TOOTH_GAP, curvature / _TOOTH_TURN))
    count *= min(1, _MOST_TEETH / (count[-1] + 1))
    return np.flatnonzero(np.diff(np.floor(count), prepend=0))


def _scale(viewport: Viewport, lengths: Array, labels: list[str], color: str) -> list[Plain]:
    """Sample teeth in the bottom left corner, each with the radius that it stands for."""
    left, bottom = viewport.left + 10, viewport.top + viewport.height - 32
    marks: list[Plain] = []
    for row, (length, label) in enumerate(zip(lengths, labels)):
        ends = np.array([(left, bottom - 16 * row), (left + length, bottom - 16 * row)])
        marks.append(Stroke(ends, color, 2, pixels=True))
        marks.append(Text(ends[1], label, "muted", shift=(7, 0), backed=True, pixels=True))
    return marks
