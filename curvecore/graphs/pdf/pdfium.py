"""Opening and rendering a PDF.

PDFium is not thread-safe, so it is called only while the one lock is held, as in `OpenPdf.page`.
Only its raw interface is used: pypdfium2's own objects close themselves when they are collected,
on whichever thread that happens. No form environment is made, so no script in a file can run.
"""

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from curvecore.errors import CurveError
from curvecore.graphs.pdf.page import PageBox

_LOCK = threading.RLock()
POINTS_PER_INCH = 72
# An A3 page at 400 dpi; it guards the memory against a page that claims to be miles wide.
MOST_PIXELS = 32_000_000
# Readers accept this much before a PDF's signature.
_HEAD = 1024


def is_pdf(start: bytes) -> bool:
    return b"%PDF-" in start[:_HEAD]


def library() -> Any:
    """PDFium's functions, loaded when first needed."""
    with _LOCK:
        import pypdfium2.raw

    return pypdfium2.raw


@dataclass(frozen=True, eq=False)
class PdfFile:
    """A PDF's bytes, so that its pages can be rendered even when the file has gone."""

    content: bytes = field(repr=False)
    password: str = field(default="", repr=False)

    @contextmanager
    def opened(self) -> Iterator["OpenPdf"]:
        raw = library()
        if not self.content:
            raise CurveError("the file is empty")
        if not is_pdf(self.content):
            raise CurveError("it is not a PDF")
        with _LOCK:
            handle = raw.FPDF_LoadMemDocument64(
                self.content, len(self.content), self.password.encode()
            )
            if not handle:
                raise CurveError(self._refusal(raw.FPDF_GetLastError()))
            count = raw.FPDF_GetPageCount(handle)
        try:
            yield OpenPdf(handle, count)
        finally:
            with _LOCK:
                raw.FPDF_CloseDocument(handle)

    def _refusal(self, code: int) -> str:
        if code == library().FPDF_ERR_PASSWORD:
            if self.password:
                return "the password does not open this PDF"
            return "the PDF is locked with a password; save a copy without one"
        if code == library().FPDF_ERR_SECURITY:
            return "the PDF is locked in a way that only its maker's program can open"
        return "the PDF is damaged or cut short, and cannot be opened"

    def render(
        self, number: int, turns: int, dpi: float, region: PageBox | None
    ) -> tuple[NDArray[np.uint8], PageBox]:
        """A region of a page, or all of it, as (height, width, 3); and the region."""
        raw, scale = library(), dpi / POINTS_PER_INCH
        if not 0 < dpi < np.inf:
            raise CurveError("the resolution must be above zero")
        with self.opened() as pdf, pdf.page(number, turns) as page:
            whole = page_box(page)
            region = region or whole
            width, height = (max(round(side * scale), 1) for side in (region.width, region.height))
            if width * height > MOST_PIXELS:
                raise CurveError(
                    f"at {dpi:g} dpi the picture would pass the limit of "
                    f"{MOST_PIXELS // 10**6} million pixels"
                )
            pixels = np.full((height, width, 4), 255, np.uint8)
            bitmap = raw.FPDFBitmap_CreateEx(
                width, height, raw.FPDFBitmap_BGRx, ctypes.c_void_p(pixels.ctypes.data), 4 * width
            )
            shift = -region.left * scale, (region.top - whole.top) * scale
            matrix = raw.FS_MATRIX(scale, 0, 0, scale, *shift)
            raw.FPDF_RenderPageBitmapWithMatrix(
                bitmap, page, matrix, raw.FS_RECTF(0, 0, width, height), 0
            )
            raw.FPDFBitmap_Destroy(bitmap)
        return np.ascontiguousarray(pixels[..., 2::-1]), region


@dataclass(frozen=True)
class OpenPdf:
    handle: Any
    page_count: int

    @contextmanager
    def page(self, number: int, turns: int = 0) -> Iterator[Any]:
        """PDFium's page, counted from 1 and turned clockwise. Other threads wait meanwhile."""
        raw = library()
        if not 1 <= number <= self.page_count:
            raise CurveError(f"there is no page {number}; the last is {self.page_count}")
        with _LOCK:
            page = raw.FPDF_LoadPage(self.handle, number - 1)
            if not page:
                raise CurveError(f"page {number} is damaged")
            rotation = raw.FPDFPage_GetRotation(page)
            try:
                raw.FPDFPage_SetRotation(page, (rotation + turns) % 4)
                yield page
            finally:
                raw.FPDFPage_SetRotation(page, rotation)
                raw.FPDF_ClosePage(page)


def page_box(page: Any) -> PageBox:
    raw = library()
    return PageBox(0.0, 0.0, raw.FPDF_GetPageWidthF(page), raw.FPDF_GetPageHeightF(page))
