"""Telling PDFs and pictures from other files, by their ending or else by how they begin."""

import os
from contextlib import suppress
from pathlib import Path

PICTURE_ENDINGS = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp")
_PICTURE_STARTS = (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*")


def holds_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf" or _start(path).startswith(b"%PDF-")


def holds_picture(path: Path) -> bool:
    return path.suffix.lower() in PICTURE_ENDINGS or _start(path).startswith(_PICTURE_STARTS)


def holds_graphs(path: Path) -> bool:
    return holds_pdf(path) or holds_picture(path)


def _start(path: Path) -> bytes:
    # A look at the start of a pipe would use that up.
    if os.path.isfile(path):
        # Whoever reads it next says what is wrong with it.
        with suppress(OSError), path.open("rb") as stream:
            return stream.read(8)
    return b""
