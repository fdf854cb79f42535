"""A page of PDFium's, walked once and turned into a `PageContent`."""

import ctypes
import math
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from curvecore.arrays import Array
from curvecore.errors import CurveError
from curvecore.graphs.pdf.page import (
    WHITE,
    Colour,
    Glyph,
    Ink,
    LineStyle,
    PageBox,
    PageContent,
    turned,
)
from curvecore.graphs.pdf.pdfium import library, page_box
from curvecore.progress import report

# How far a flattened Bézier piece may stray: 0.01% of a small graph.
_FLATNESS = 0.01
# About ten seconds of reading, which only a map or a circuit board reaches.
MOST_SEGMENTS = 2_000_000
_REPORT_EVERY = 20_000
# Word writes the Symbol font's characters into Unicode's private area, from here on.
_PRIVATE = 0xF000
_SYMBOLS = dict(zip("mWDqthwpab\xb4\xa3\xb3", "µΩΔθτηωπαβ×≤≥"))
# Other programs give its µ and Ω the codes of m and W, which would change a unit.
_OFTEN_GREEK = (ord("m"), ord("W"))
_BLANKS = (ord(" "), ord("\r"), ord("\n"))
# PDFium marks a hyphen that ends a line with one of the last two.
_DASHES = "−–‐‑‒\xad\x02\ufffe"
_BLACK = (0, 0, 0)


def read_page(page: Any, number: int, progress: tuple[str, float]) -> PageContent:
    """`progress` is reported again during a heavy page, so that the work can be stopped."""
    walk = _PageWalk(page, number, progress)
    raw = walk.raw
    objects = (raw.FPDFPage_GetObject(page, k) for k in range(raw.FPDFPage_CountObjects(page)))
    walk.visit(objects, walk.upright, walk.box, None)
    return PageContent(walk.box, walk.visible_inks(), walk.glyphs(), walk.pictures)


def _address(pointer: Any) -> int:
    return ctypes.addressof(pointer.contents) if pointer else 0


def _moved(points: Any, matrix: Array) -> Array:
    moved: Array = np.asarray(points, float) @ matrix[:2, :2] + matrix[2, :2]
    return moved


def _upright(page: Any) -> Array:
    """From a page's own coordinates to those in which it is shown, cropped and rotated."""
    raw, box = library(), page_box(page)
    x, y, corners = ctypes.c_double(), ctypes.c_double(), []
    for across, down in ((0, 1), (1, 1), (0, 0)):
        raw.FPDF_DeviceToPage(page, 0, 0, 1, 1, 0, across, down, x, y)
        corners.append((x.value, y.value, 1.0))
    shown = [(0, 0, 1), (box.width, 0, 1), (0, box.height, 1)]
    return np.asarray(np.linalg.lstsq(corners, shown)[0], float)


@cache
def _cubic_basis(steps: int) -> Array:
    t = np.arange(1, steps + 1)[:, None] / steps
    s = 1 - t
    return np.hstack([s**3, 3 * s * s * t, 3 * s * t * t, t**3])


def _flattened(nodes: Array, curved: list[int]) -> Array:
    """`curved` lists where each cubic's three further control points begin."""
    parts, done = [], 0
    for start in curved:
        net = nodes[start - 1 : start + 3]
        if len(net) < 4:
            break
        bend = np.abs(net[:2] - 2 * net[1:3] + net[2:]).max()
        # Wang's bound on the steps that a cubic needs.
        steps = min(math.ceil(math.sqrt(bend / _FLATNESS)), 200) or 1
        parts += [nodes[done:start], _cubic_basis(steps) @ net]
        done = start + 3
    return np.vstack([*parts, nodes[done:]])


def _character(code: int) -> str:
    if 0x20 < code - _PRIVATE <= 0xFF:
        return _SYMBOLS.get(chr(code - _PRIVATE), chr(code - _PRIVATE))
    if code > 0x10FFFF:
        return ""
    if chr(code) in _DASHES:
        return "-"
    return "" if unicodedata.category(chr(code))[0] in "CZ" else chr(code)


def _is_covered(x: float, y: float, order: int, covers: Array) -> bool:
    if not covers.size or covers[4, -1] < order:
        return False
    left, bottom, right, top, later = covers
    return bool(((later > order) & (left < x) & (x < right) & (bottom < y) & (y < top)).any())


class _PageWalk:
    def __init__(self, page: Any, number: int, progress: tuple[str, float]) -> None:
        self.raw, self.page, self.number, self.progress = library(), page, number, progress
        self.box, self.upright = page_box(page), _upright(page)
        self.inks: list[Ink] = []
        self.pictures: list[PageBox] = []
        # By the address of each text object: its place in the order of painting, and its clip.
        self.texts: dict[int, tuple[int, PageBox]] = {}
        # White rectangles, with which makers paint over what they have corrected.
        self.covers: list[tuple[float, ...]] = []
        self.clips: dict[tuple[int, bytes], PageBox] = {}
        self.order = self.segments = 0
        self.x, self.y = ctypes.c_float(), ctypes.c_float()

    def visit(self, objects: Iterator[Any], outer: Array, outer_clip: PageBox, form: Any) -> None:
        raw = self.raw
        for item in objects:
            self.order += 1
            self._count()
            kind, clip = raw.FPDFPageObj_GetType(item), self._clip(item, outer, outer_clip)
            if kind == raw.FPDF_PAGEOBJ_TEXT:
                self.texts[_address(item)] = self.order, clip
                continue
            m = raw.FS_MATRIX()
            raw.FPDFPageObj_GetMatrix(item, m)
            matrix = np.array([(m.a, m.b, 0), (m.c, m.d, 0), (m.e, m.f, 1)]) @ outer
            if kind == raw.FPDF_PAGEOBJ_PATH:
                self._path(item, matrix, clip, form)
            elif kind == raw.FPDF_PAGEOBJ_IMAGE:
                corners = _moved([(0, 0), (1, 0), (0, 1), (1, 1)], matrix)
                self.pictures.append(PageBox.around(corners).within(clip))
            elif kind == raw.FPDF_PAGEOBJ_FORM:
                count = raw.FPDFFormObj_CountObjects(item)
                inner = (raw.FPDFFormObj_GetObject(item, k) for k in range(count))
                self.visit(inner, matrix, clip, item if count == 1 else None)

    def _count(self) -> None:
        self.segments += 1
        if self.segments % _REPORT_EVERY == 0:
            report(*self.progress)
            if self.segments > MOST_SEGMENTS:
                raise CurveError(f"page {self.number} has more than {MOST_SEGMENTS:,} lines")

    def _point(self, segment: Any) -> tuple[float, float]:
        self._count()
        self.raw.FPDFPathSegment_GetPoint(segment, self.x, self.y)
        return self.x.value, self.y.value

    def _clip(self, item: Any, outer: Array, box: PageBox) -> PageBox:
        """A clip of any outline counts as the box around it."""
        raw = self.raw
        clip = raw.FPDFPageObj_GetClipPath(item)
        for path in range(raw.FPDFClipPath_CountPaths(clip) if clip else 0):
            count = raw.FPDFClipPath_CountPathSegments(clip, path)
            if count < 1:
                continue
            key = _address(raw.FPDFClipPath_GetPathSegment(clip, path, 0)), outer.tobytes()
            if key not in self.clips:
                segments = (raw.FPDFClipPath_GetPathSegment(clip, path, k) for k in range(count))
                self.clips[key] = PageBox.around(_moved(list(map(self._point, segments)), outer))
            box = box.within(self.clips[key])
        return box

    def _colour(self, getter: Any, item: Any, form: Any) -> tuple[Colour, int]:
        """With its opacity. A form of one path, as a marker is, takes its colour from outside."""
        red, green, blue, alpha = (ctypes.c_uint(value) for value in (0, 0, 0, 255))
        getter(item, red, green, blue, alpha)
        colour = red.value, green.value, blue.value
        if form and colour == _BLACK:
            return self._colour(getter, form, None)
        return colour, alpha.value

    def _line(self, item: Any, matrix: Array, form: Any) -> LineStyle | None:
        raw = self.raw
        colour, opacity = self._colour(raw.FPDFPageObj_GetStrokeColor, item, form)
        scale = math.sqrt(abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]))
        raw.FPDFPageObj_GetStrokeWidth(item, self.x)
        dashes = (ctypes.c_float * max(raw.FPDFPageObj_GetDashCount(item), 0))()
        if len(dashes):
            raw.FPDFPageObj_GetDashArray(item, dashes, len(dashes))
        pattern = tuple(round(dash * scale, 1) for dash in dashes)
        return LineStyle(colour, round(self.x.value * scale, 2), pattern) if opacity else None

    def _path(self, item: Any, matrix: Array, clip: PageBox, form: Any) -> None:
        raw, filled, stroked = self.raw, ctypes.c_int(), ctypes.c_int()
        raw.FPDFPath_GetDrawMode(item, filled, stroked)
        line = self._line(item, matrix, form) if stroked.value else None
        colour, opacity = self._colour(raw.FPDFPageObj_GetFillColor, item, form)
        fill = colour if filled.value and opacity else None
        if line is None and fill is None:
            return
        subpaths = list(self._subpaths(item))
        for nodes, curved in subpaths:
            points = _moved(nodes, matrix)
            if len(points) < 2 or not np.isfinite(points).all():
                continue
            points = _flattened(points, curved) if curved else points
            ink = Ink(points, PageBox.around(points), line, fill, clip, self.order)
            if min(ink.shown.width, ink.shown.height) < -(line.width / 2 if line else 0):
                continue
            self.inks.append(ink)
            plain = fill == WHITE and len(subpaths) == 1 and ink.is_rectangle
            # A thin one is a strip of some other outline, and hides nothing whole.
            thick = min(ink.shown.width, ink.shown.height) > 2
            if plain and thick and not raw.FPDFPageObj_HasTransparency(item):
                self.covers.append((*ink.shown, self.order))

    def visible_inks(self) -> list[Ink]:
        shown = np.array([(*ink.shown, ink.order) for ink in self.inks]).reshape(-1, 5).T
        hidden = np.zeros(len(self.inks), bool)
        for left, bottom, right, top, order in self.covers:
            self._count()
            under = (shown[0] > left) & (shown[1] > bottom) & (shown[2] < right) & (shown[3] < top)
            hidden |= under & (shown[4] < order)
        return [ink for ink, gone in zip(self.inks, hidden) if not gone]

    def _subpaths(self, item: Any) -> Iterator[tuple[list[tuple[float, float]], list[int]]]:
        raw = self.raw
        nodes: list[tuple[float, float]] = []
        curved: list[int] = []
        for k in range(raw.FPDFPath_CountSegments(item)):
            segment = raw.FPDFPath_GetPathSegment(item, k)
            kind = raw.FPDFPathSegment_GetType(segment)
            if kind == raw.FPDF_SEGMENT_MOVETO and nodes:
                yield nodes, curved
                nodes, curved = [], []
            within_cubic = curved and len(nodes) < curved[-1] + 3
            if kind == raw.FPDF_SEGMENT_BEZIERTO and nodes and not within_cubic:
                curved.append(len(nodes))
            nodes.append(self._point(segment))
        if nodes:
            yield nodes, curved

    def glyphs(self) -> list[Glyph]:
        """The characters that can be seen and are level or upright, in the order of the text."""
        raw = self.raw
        text = raw.FPDFText_LoadPage(self.page)
        if not text:
            return []
        try:
            covers = np.array(self.covers).reshape(-1, 5).T
            found = (self._glyph(text, k, covers) for k in range(raw.FPDFText_CountChars(text)))
            return [glyph for glyph in found if glyph]
        finally:
            raw.FPDFText_ClosePage(text)

    def _glyph(self, text: Any, k: int, covers: Array) -> Glyph | None:
        raw = self.raw
        self._count()
        code = raw.FPDFText_GetUnicode(text, k)
        if code in _BLANKS:
            return None
        if code in _OFTEN_GREEK and self._is_symbol_font(text, k):
            code += _PRIVATE
        m, loose = raw.FS_MATRIX(), raw.FS_RECTF()
        left, right, bottom, top, x, y = (ctypes.c_double() for _ in range(6))
        raw.FPDFText_GetMatrix(text, k, m)
        raw.FPDFText_GetCharBox(text, k, left, right, bottom, top)
        raw.FPDFText_GetLooseCharBox(text, k, loose)
        raw.FPDFText_GetCharOrigin(text, k, x, y)
        corners = [(left.value, bottom.value), (right.value, top.value), (x.value, y.value)]
        corners += [(loose.left, loose.bottom), (loose.right, loose.top)]
        points = _moved([*corners, (x.value + m.a, y.value + m.b)], self.upright)
        if not np.isfinite(points).all():
            return None
        inked, (dx, dy) = PageBox.around(points[:2]), (points[5] - points[2]).tolist()
        quarters = math.atan2(dy, dx) / (math.pi / 2)
        item = raw.FPDFText_GetTextObject(text, k)
        order, clip = self.texts.get(_address(item), (self.order, self.box))
        cx, cy = inked.centre
        if not clip.covers((cx, cy)) or _is_covered(cx, cy, order, covers):
            return None
        if abs(quarters - round(quarters)) > 0.05:
            return None
        turns = round(quarters) % 4
        inked, wide = turned(inked, -turns), turned(PageBox.around(points[3:5]), -turns)
        baseline = turned(PageBox.around(points[2:3]), -turns).bottom
        size = abs(raw.FPDFText_GetFontSize(text, k)) * math.hypot(m.c, m.d)
        # A bitmap font's nominal size says nothing about how large it is drawn.
        if not inked.height / 2 < size < 30 * max(inked.size, 0.1):
            size = max(1.4 * inked.size, 0.1)
        colour = self._colour(raw.FPDFPageObj_GetFillColor, item, None)[0] if item else _BLACK
        box = PageBox(wide.left, inked.bottom, wide.right, inked.top)
        # A minus sign often has a wrong code, such as that of 2, so its look decides.
        is_bar = 0 < 4 * inked.height < inked.width and 0.1 < (inked.bottom - baseline) / size < 0.5
        character = "-" if is_bar else _character(code)
        return Glyph(character, box, baseline, size, turns, colour) if character else None

    def _is_symbol_font(self, text: Any, k: int) -> bool:
        name = ctypes.create_string_buffer(128)
        self.raw.FPDFText_GetFontInfo(text, k, name, len(name), None)
        return name.value.rpartition(b"+")[2].startswith(b"Symbol")
