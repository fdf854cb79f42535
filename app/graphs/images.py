"""Between picture files, Qt's images, and the arrays and PNG bytes that the core holds."""

import math
from functools import lru_cache
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, Qt
from PySide6.QtGui import QImage, QImageReader, QImageWriter

from curvecore.disk import naming, read_bounded
from curvecore.errors import CurveError
from curvecore.graphs.pictures.pixels import Raster, as_picture, check_pixel_count

# An A4 page at 200 dpi. A larger picture is scaled down to this, so that documents stay small.
MOST_KEPT_PIXELS = 4_000_000
# Above this a PNG is mostly a photograph's or a scan's noise, and its lowest bits are dropped.
_LARGE_PNG = 1_000_000
_LEAST_SIDE = 16
# In megabytes. Qt's own limit would refuse a picture of the largest size with 16-bit colours.
_ALLOCATION = 400


def read_picture(path: Path) -> Raster:
    with naming(path):
        buffer = QBuffer()
        buffer.setData(read_bounded(path))
        if not buffer.size():
            raise CurveError("the file is empty")
        buffer.open(QIODevice.OpenModeFlag.ReadOnly)
        QImageReader.setAllocationLimit(_ALLOCATION)
        reader = QImageReader(buffer)
        reader.setAutoTransform(True)
        check_pixel_count(max(reader.size().width(), 0), max(reader.size().height(), 0))
        image = reader.read()
        if image.isNull():
            raise CurveError(
                "the picture is damaged, or of an unknown kind; save it as PNG or JPEG"
            )
        return kept_pixels(image)


def kept_pixels(image: QImage) -> Raster:
    """As it is traced and stored."""
    width, height = image.width(), image.height()
    check_pixel_count(width, height)
    if min(width, height) < _LEAST_SIDE:
        raise CurveError(f"the picture has only {width} × {height} pixels")
    if width * height > MOST_KEPT_PIXELS:
        narrower = int(width * math.sqrt(MOST_KEPT_PIXELS / (width * height)))
        image = image.scaledToWidth(narrower, Qt.TransformationMode.SmoothTransformation)
    return _pixels(image)


def _pixels(image: QImage) -> Raster:
    rgba = image.convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.frombuffer(rgba.constBits(), np.uint8).reshape(rgba.height(), rgba.width(), 4)
    return as_picture(pixels if image.hasAlphaChannel() else pixels[..., :3]).copy()


def image_of(pixels: Raster) -> QImage:
    pixels, (height, width) = np.ascontiguousarray(pixels), pixels.shape[:2]
    borrowed = QImage(pixels.data, width, height, 3 * width, QImage.Format.Format_RGB888)
    return borrowed.convertToFormat(QImage.Format.Format_RGB32)


def png_of(pixels: Raster) -> bytes:
    png = _encoded(pixels)
    return (
        png if len(png) <= _LARGE_PNG else _encoded((pixels & 0xF8 | pixels >> 5).astype(np.uint8))
    )


def _encoded(pixels: Raster) -> bytes:
    image, buffer = image_of(pixels), QBuffer()
    if image.allGray():
        image = image.convertToFormat(QImage.Format.Format_Grayscale8)
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


@lru_cache(maxsize=1)
def decoded(png: bytes) -> Raster:
    image = QImage.fromData(png)
    if image.isNull():
        raise CurveError("The picture in this document is damaged.")
    return _pixels(image)
