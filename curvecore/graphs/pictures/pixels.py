"""Pictures as arrays: checking, shrinking, sampling and straightening them.

Callers count from the picture's top left corner, so the first pixel's centre is (0.5, 0.5). Inside
this package a place (x, y) is an index, and that centre is (0, 0).
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from curvecore.arrays import Array
from curvecore.errors import CurveError

Raster: TypeAlias = NDArray[np.uint8]
Levels: TypeAlias = NDArray[np.float32]

# An A4 page scanned at 600 dpi has 35 million.
MOST_PIXELS = 40_000_000
# Of 255. Fainter marks cannot be told from the noise of a scan or of JPEG.
FAINTEST = 14.0


def check_pixel_count(width: int, height: int) -> None:
    """Refuse a picture that is too large. A file's header gives its size before it is decoded."""
    if width * height > MOST_PIXELS:
        raise CurveError(
            f"the picture has {width:,} × {height:,} pixels, and the limit is "
            f"{MOST_PIXELS // 10**6} million in all; crop it to the graph or scale it down"
        )


def as_picture(values: ArrayLike) -> Raster:
    """Red, green and blue, (height, width, 3). Grey is spread, and opacity laid on white."""
    try:
        picture = np.asarray(values)
    except ValueError:
        raise CurveError("a picture's rows must be of equal length") from None
    if picture.ndim == 2:
        picture = np.broadcast_to(picture[..., None], (*picture.shape, 3))
    if picture.ndim != 3 or picture.shape[2] not in (3, 4) or not picture.size:
        raise CurveError(f"a picture must have shape (height, width, 3), not {picture.shape}")
    if picture.dtype != np.uint8:
        raise CurveError(f"a picture must hold uint8, from 0 to 255, not {picture.dtype}")
    check_pixel_count(picture.shape[1], picture.shape[0])
    if picture.shape[2] == 4:
        darkness = (255 - picture[..., :3]) * picture[..., 3:].astype(np.uint16) // 255
        picture = (255 - darkness).astype(np.uint8)
    return picture


def shrunk(picture: Raster, factor: int) -> Levels:
    """The mean of each square of `factor` pixels a side, as (3, height, width)."""
    height, width = picture.shape[0] // factor, picture.shape[1] // factor
    rows = picture[: height * factor, : width * factor].reshape(height, factor, -1)
    summed = rows.sum(axis=1, dtype=np.float32).reshape(height, width, factor, 3)
    total = np.einsum("yxkc->cyx", summed)
    return np.ascontiguousarray(total / factor**2, dtype=np.float32)


def strength(colours: Levels) -> Levels:
    """The size of differences in colour, (3, ...). White to black is 255."""
    sizes: Levels = np.sqrt(np.einsum("k...,k...->...", colours, colours) / 3)
    return sizes


def blurred(levels: Levels, sigma: float) -> Levels:
    from scipy import ndimage

    result: Levels = ndimage.gaussian_filter(levels, sigma, truncate=3.0)
    return result


def sample(levels: Levels, places: Array) -> Array:
    """Bilinear readings at places (..., 2), which are zero off the picture."""
    from scipy import ndimage

    read = ndimage.map_coordinates(levels, [places[..., 1], places[..., 0]], order=1)
    return np.asarray(read, dtype=np.float64)


def sheared(levels: Levels, slope: float) -> Levels:
    """Levels (..., height, width) with each column slid so that lines of this slope lie level.

    The middle column stays. Keys' cubic interpolates, since a linear one would blur thin lines.
    """
    if slope == 0:
        return levels
    height, width = levels.shape[-2:]
    slides = slope * (np.arange(width) - (width - 1) / 2)
    whole = np.floor(slides).astype(int)
    t = (slides - whole).astype(np.float32)
    s = 1 - t
    weights = (-t * s * s / 2, s + t * s * (1 - 1.5 * t), t + t * s * (1 - 1.5 * s), -t * t * s / 2)
    rows = np.clip(np.arange(-1, height + 2)[:, None] + whole, 0, height - 1)
    slid = levels[..., rows, np.arange(width)]
    return np.asarray(sum(w * slid[..., k : k + height, :] for k, w in enumerate(weights)))


def ruling_slope(ink: Levels, around: float, spread: float) -> float:
    """The slope, within `spread` of `around`, along which the ink's rows are sharpest.

    This is Postl's projection profile, with narrow strips slid in the Fourier domain.
    """
    height, width = ink.shape
    strips = np.linspace(0, width, min(width, 48) + 1).astype(int)
    middles = (strips[:-1] + strips[1:] - width) / 2
    spectra = np.fft.rfft(np.add.reduceat(ink, strips[:-1], axis=1), axis=0)
    waves = 2 * np.pi * np.fft.rfftfreq(height)
    phases = 1j * np.outer(waves, middles)

    def sharpness(slope: float) -> float:
        return float((np.abs((spectra * np.exp(phases * slope)).sum(axis=1) * waves) ** 2).sum())

    best = around
    # Steps of a pixel and a half across the width, then of a tenth.
    for reach, step in ((spread, 1.5 / width), (1.0 / width, 0.1 / width)):
        count = int(reach / step)
        best = max(best + step * np.arange(-count, count + 1), key=sharpness)
    # Most pictures are upright, and are then spared the interpolation.
    return 0.0 if abs(best) * width < 0.35 else float(best)
