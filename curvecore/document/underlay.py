"""The picture that lies behind a document's curves."""

import struct
import zlib
from dataclasses import dataclass, field

Pair = tuple[float, float]
PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"


@dataclass(frozen=True)
class Underlay:
    """A picture, and where the document's coordinates lie in it. Edits share its bytes.

    `frame` is the origin, the end of x and the end of y, in pixels from the top left corner. `x`
    and `y` are each axis's values at the origin and at its end. A picture that is no `graph` is
    only there to be drawn over.
    """

    png: bytes = field(repr=False)
    frame: tuple[Pair, ...]
    x: Pair
    y: Pair
    log_x: bool = False
    log_y: bool = False
    graph: bool = True
    visible: bool = True


def png_size(png: bytes) -> tuple[int, int] | None:
    """The width and the height; None unless the PNG is whole and each of its checksums holds."""
    if not png.startswith(PNG_SIGNATURE + b"\0\0\0\rIHDR"):
        return None
    at = len(PNG_SIGNATURE)
    while at + 12 <= len(png):
        end = at + 8 + int.from_bytes(png[at : at + 4], "big")
        if zlib.crc32(png[at + 4 : end]).to_bytes(4, "big") != png[end : end + 4]:
            return None
        if png[at + 4 : at + 8] == b"IEND":
            width, height = struct.unpack(">II", png[16:24])
            return width, height
        at = end + 4
    return None
