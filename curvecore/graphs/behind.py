"""The picture behind the curves: registering it to a view's axes, and following a conversion."""

from dataclasses import replace

import numpy as np

from curvecore.arrays import Array, norm
from curvecore.document.conversion import convert_column
from curvecore.document.document import Document
from curvecore.document.shape import Shape
from curvecore.document.underlay import Underlay
from curvecore.errors import CurveError
from curvecore.figure.marks import Picture
from curvecore.figure.palette import DARK, rgb
from curvecore.figure.viewport import LogAxes
from curvecore.graphs.pictures.calibration import Calibration
from curvecore.graphs.pictures.pixels import Raster

# The `column` of each series that was read off the picture, and so follows its axes.
FROM_PICTURE = "(the picture)"
# Enough to judge a reading by, and faint enough for the curves to stand out.
OPACITY = 0.36
# A frame whose sides are this near to level and upright, in pixels, is not resampled.
_SQUARE = 0.25
# Along an axis whose scale is not the picture's own, one end is stretched, so it gets more pixels.
_WARPED_PIXELS = 2000
# A linear axis that reaches zero is shown on a log one down to this share of its top.
_LEAST_SHARE = 1e-3
# A conversion is carried if it misplaces nothing by more than this share of the frame.
_CARRIED_WITHIN = 1e-6


def calibration_of(underlay: Underlay) -> Calibration:
    return Calibration(underlay.frame, underlay.x, underlay.y, underlay.log_x, underlay.log_y)


def underlay_of(png: bytes, axes: Calibration, graph: bool = True) -> Underlay:
    frame = tuple((x, y) for x, y in axes.frame.tolist())
    return Underlay(png, frame, axes.x, axes.y, axes.log_x, axes.log_y, graph)


def frame_ends(underlay: Underlay, log: LogAxes) -> Array | None:
    """The least and the greatest x and y of the frame, as rows, that such axes can show."""
    ends = np.sort(np.column_stack([underlay.x, underlay.y]), axis=0)
    if (ends[1] <= 0)[list(log)].any():
        return None
    ends[0] = np.where(np.array(log) & (ends[0] <= 0), _LEAST_SHARE * ends[1], ends[0])
    return ends


def registered(underlay: Underlay, pixels: Raster, log: LogAxes, dark: bool) -> Picture | None:
    """The decoded picture as a mark, in which rows and columns are even steps along these axes."""
    axes, ends = calibration_of(underlay), frame_ends(underlay, log)
    if ends is None:
        return None
    if underlay.graph and (np.median(pixels[::8, ::8]) < 128) != dark:
        pixels = _lightness_inverted(pixels)
    if underlay.graph and dark:
        pixels = np.maximum(pixels, np.array(rgb(DARK["paper"]), np.uint8))
    size = np.array(pixels.shape[1::-1])
    along_x, along_y = axes.frame[1:] - axes.frame[0]
    same_scales = log == (axes.log_x, axes.log_y)
    if same_scales:
        outline = axes.values(size * np.array([(0, 0), (1, 1), (1, 0), (0, 1)]))
        # Far outside a small frame, a log axis may leave the range of numbers.
        if np.isfinite(outline).all() and (outline[:, list(log)] > 0).all():
            ends = np.array([outline.min(axis=0), outline.max(axis=0)])
        else:
            same_scales = False
    if same_scales and max(abs(along_x[1]), abs(along_y[0])) <= _SQUARE:
        first, last = outline[:2]
        pixels = pixels[:: 1 if first[1] > last[1] else -1, :: 1 if first[0] < last[0] else -1]
    else:
        pixels = _resampled(pixels, axes, ends, log)
    rgba = np.full((*pixels.shape[:2], 4), round(255 * OPACITY), np.uint8)
    rgba[..., :3] = pixels
    corners = np.array([(ends[0, 0], ends[1, 1]), (ends[1, 0], ends[0, 1])])
    return Picture(rgba, corners, behind=True, still=True)


def _lightness_inverted(pixels: Raster) -> Raster:
    """Black and white change places, and a red curve stays red."""
    red, green, blue = np.moveaxis(pixels, 2, 0)
    most, least = np.maximum(np.maximum(red, green), blue), np.minimum(np.minimum(red, green), blue)
    inverted: Raster = pixels - least[..., None] + (255 - most)[..., None]
    return inverted


def _resampled(pixels: Raster, axes: Calibration, ends: Array, log: LogAxes) -> Raster:
    """From the picture's nearest pixel, which is off by half of one at most."""
    origin = np.array([axes.x[0], axes.y[0]])
    offsets = []
    for axis, own_log in enumerate((axes.log_x, axes.log_y)):
        along = np.tile(origin, (2, 1))
        along[:, axis] = ends[:, axis]
        length = norm(np.diff(axes.pixels(along), axis=0))[0]
        count = _WARPED_PIXELS if log[axis] != own_log else min(round(length), 2 * _WARPED_PIXELS)
        spaced = np.geomspace if log[axis] else np.linspace
        centres = np.tile(origin, (max(count, 1), 1))
        centres[:, axis] = spaced(ends[0, axis], ends[1, axis], 2 * len(centres) + 1)[1::2]
        offsets.append((axes.pixels(centres) - axes.frame[0]).astype(np.float32))
    across, down = offsets[0], offsets[1][::-1] + axes.frame[0].astype(np.float32)
    x, y = ((across[None, :, k] + down[:, None, k]).astype(np.int32) for k in (0, 1))
    height, width = pixels.shape[:2]
    nearest = y.clip(0, height - 1) * width + x.clip(0, width - 1)
    resampled: Raster = pixels.reshape(-1, 3).take(nearest, axis=0)
    return resampled


def with_underlay_converted(
    before: Document, after: Document, axis: int, formula: str
) -> tuple[Document, str]:
    """After a column was converted: the picture carried along or put away, and what to say."""
    underlay = before.underlay
    if underlay is None:
        return after, ""
    kept = [old is new for old, new in zip(before.shapes, after.shapes)]
    if any(same and shape.visible for same, shape in zip(kept, after.shapes)):
        after = _parted_from_picture(after, [not same for same in kept])
        hidden = replace(after, underlay=replace(underlay, visible=False))
        words = "The picture is hidden, since it fits only the series that were not converted."
        return hidden, words if underlay.visible else ""
    converted = _converted(underlay, axis, formula)
    if converted is None:
        words = "The picture cannot follow this conversion, and was removed. Undo brings it back."
        return replace(after, underlay=None), words
    return replace(_parted_from_picture(after, kept), underlay=converted), ""


def _parted_from_picture(document: Document, which: list[bool]) -> Document:
    """Series in other units than the picture's must not follow a correction of its axes."""
    shapes = (
        replace(shape, column="") if parted and shape.column == FROM_PICTURE else shape
        for shape, parted in zip(document.shapes, which)
    )
    return replace(document, shapes=tuple(shapes))


def _converted(underlay: Underlay, axis: int, formula: str) -> Underlay | None:
    """With other values at an axis's ends, if the new ones are still linear or log along it."""
    shares = np.stack(np.meshgrid(*[np.linspace(0, 1, 7)] * 2), axis=-1).reshape(-1, 2)
    grid = Shape.of(calibration_of(underlay).values_along(shares))
    try:
        values = convert_column(grid, axis, formula).points[:, axis]
    except CurveError:
        return None
    for log in (False, True) if values.min() > 0 else (False,):
        plotted = np.log10(values) if log else values
        span = plotted[-1] - plotted[0]
        missed = np.abs(plotted - plotted[0] - span * shares[:, axis]).max()
        if missed < _CARRIED_WITHIN * abs(span):
            ends = float(f"{values[0]:.14g}"), float(f"{values[-1]:.14g}")
            if axis == 0:
                return replace(underlay, x=ends, log_x=log)
            return replace(underlay, y=ends, log_y=log)
    return None
