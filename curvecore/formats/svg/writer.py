"""A laid-out figure as SVG, in page coordinates with no transform above any curve."""

import base64
import re
import struct
import zlib
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from numpy.typing import NDArray

from curvecore.arrays import Array
from curvecore.curve import Curve
from curvecore.document.document import Document
from curvecore.figure.flatten import cubics
from curvecore.figure.layout import Page, estimated_width
from curvecore.figure.marks import TEXT_SIZE, Dots, Fill, Picture, Plain, Stroke, Text
from curvecore.figure.palette import LIGHT
from curvecore.figure.viewport import Viewport
from curvecore.formats.svg.stored import carrying

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TRAILING_ZEROS = re.compile(r"(\.\d*?[1-9])0+\b|\.0+\b")


def svg_bytes(page: Page, document: Document | None = None) -> bytes:
    """With a document, the file carries it and reopens as it."""
    view = page.viewport
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'width="{page.width}" height="{page.height}" viewBox="0 0 {page.width} {page.height}" '
        f'font-family="sans-serif" font-size="{TEXT_SIZE}" stroke-linejoin="round">',
        f'<clipPath id="plot"><rect x="{view.left:g}" y="{view.top:g}" width="{view.width:g}" '
        f'height="{view.height:g}"/></clipPath>',
        f'<rect width="{page.width}" height="{page.height}" fill="{LIGHT["paper"]}"/>',
        '<g clip-path="url(#plot)">',
        *(_element(mark, view) for mark in page.inside),
        "</g>",
        *(_element(mark, view) for mark in page.around),
    ]
    picture = _NOT_XML.sub("\ufffd", "\n".join(filter(None, lines)))
    return (f"{picture}\n</svg>\n" if document is None else carrying(picture, document)).encode()


def _element(mark: Plain, view: Viewport) -> str:
    faded = f' opacity="{mark.opacity:g}"' if mark.opacity < 1 else ""
    if isinstance(mark, Picture):
        (left, top), (right, bottom) = mark.place(mark.corners, view)
        data = base64.b64encode(_png(mark.rgba)).decode()
        blocky = "" if mark.smooth else ' image-rendering="optimizeSpeed"'
        return (
            f'<image x="{left:.2f}" y="{top:.2f}" width="{right - left:.2f}" '
            f'height="{bottom - top:.2f}" '
            f'preserveAspectRatio="none"{blocky} xlink:href="data:image/png;base64,{data}"/>'
        )
    color = LIGHT.get(mark.color, mark.color)
    if isinstance(mark, Stroke):
        return _stroke(
            mark, view, f'fill="none" stroke="{color}" stroke-width="{mark.width:g}"{faded}'
        )
    if isinstance(mark, Fill):
        return f'<path d="{_polyline(mark.place(mark.outline, view))}Z" fill="{color}"{faded}/>'
    if isinstance(mark, Dots):
        return _dots(mark, view, color, faded)
    return _text(mark, view, color)


def _numbers(template: str, rows: Array) -> str:
    return _TRAILING_ZEROS.sub(r"\1", (template * len(rows)) % tuple(rows.ravel().tolist()))


def _polyline(pixels: Array) -> str:
    runs = np.split(pixels, np.flatnonzero(np.isnan(pixels).any(axis=1)))
    drawn = (run[~np.isnan(run).any(axis=1)] for run in runs)
    return "".join("M" + _numbers("%.3f %.3f L", run)[:-1] for run in drawn if len(run) > 1)


def _stroke(mark: Stroke, view: Viewport, style: str) -> str:
    if isinstance(mark.path, Curve) and not mark.guide:
        net = cubics(mark.path, view)
        template = " " + " LQC"[len(net) - 1] + " ".join(["%.6f %.6f"] * (len(net) - 1))
        data = _numbers("M%.6f %.6f", net[:1, :, 0]) + _numbers(
            template, net[1:].transpose(2, 0, 1)
        )
        if mark.path.closed:
            data += " Z"
    else:
        data = _polyline(mark.polyline(view))
    if not data:
        return ""
    style += ' stroke-dasharray="5 4"' if mark.dashed else ' stroke-linecap="round"'
    scheme = f" data-scheme={quoteattr(mark.scheme)}" if mark.scheme else ""
    ending = f"><title>{escape(mark.title)}</title></path>" if mark.title else "/>"
    return f'<path{scheme} d="{data}" {style}{ending}'


def _dots(mark: Dots, view: Viewport, color: str, faded: str) -> str:
    pixels = mark.place(mark.points, view)
    pixels = pixels if mark.pixels else pixels[view.shows(pixels, mark.size)]
    r, d = mark.size / 2, mark.size
    if mark.symbol in ("disc", "ring"):
        template = f'<circle cx="%.3f" cy="%.3f" r="{r:g}"/>'
    elif mark.symbol == "square":
        template = f'<path d="M%.3f %.3f m{-r:g} {-r:g} h{d:g} v{d:g} h{-d:g} z"/>'
    else:
        template = f'<path d="M%.3f %.3f m0 {-r:g} l{r:g} {r:g} l{-r:g} {r:g} l{-r:g} {-r:g} z"/>'
    style = f'fill="{color}"' + (f' stroke="{LIGHT["paper"]}"' if mark.size > 5 else "")
    if mark.symbol == "ring":
        style = f'fill="none" stroke="{color}" stroke-width="1.6"'
    return f"<g {style}{faded}>{_numbers(template, pixels)}</g>" if len(pixels) else ""


def _text(mark: Text, view: Viewport, color: str) -> str:
    if not mark.text:
        return ""
    x, y = mark.place(mark.at, view) + mark.shift
    turn = f' transform="rotate(-90 {x:.2f} {y:.2f})"' if mark.upright else ""
    weight = ' font-weight="bold"' if mark.bold else ""
    backing = ""
    if mark.backed:
        width = estimated_width(mark.text)
        left = x - width * ("start", "middle", "end").index(mark.anchor) / 2 - 3
        backing = (
            f'<rect x="{left:.2f}" y="{y - 8:.2f}" width="{width + 6:.2f}" height="16" rx="3" '
            f'fill="{LIGHT["paper"]}" opacity="0.85"/>'
        )
    return (
        f'{backing}<text x="{x:.2f}" y="{y + 0.35 * TEXT_SIZE:.2f}" fill="{color}" '
        f'text-anchor="{mark.anchor}"{turn}{weight}>{escape(mark.text)}</text>'
    )


def _png(rgba: NDArray[np.uint8]) -> bytes:
    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    height, width = rgba.shape[:2]
    rows = np.pad(rgba.reshape(height, -1), ((0, 0), (1, 0))).tobytes()
    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    return (
        b"\x89PNG\r\n\x1a\n" + chunk(header) + chunk(b"IDAT" + zlib.compress(rows)) + chunk(b"IEND")
    )
