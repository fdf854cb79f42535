"""The units of length that a document's coordinates can have."""

from fractions import Fraction

_INCH = Fraction("25.4")
# Fractions, so that a ratio such as that of feet to inches is exact.
MILLIMETRES = {
    "px": _INCH / 96,
    "nm": Fraction(1, 10**6),
    "um": Fraction(1, 1000),
    "mm": Fraction(1),
    "cm": Fraction(10),
    "dm": Fraction(100),
    "m": Fraction(1000),
    "km": Fraction(10**6),
    "uin": _INCH / 10**6,
    "mil": _INCH / 1000,
    "in": _INCH,
    "ft": _INCH * 12,
    "yd": _INCH * 36,
    "mi": _INCH * 63360,
}


def conversion(old: str, new: str) -> float:
    """The factor that keeps real size; 1 if either unit is empty, and so has no size."""
    return float(MILLIMETRES[old] / MILLIMETRES[new]) if old and new else 1.0
