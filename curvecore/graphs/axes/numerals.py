"""The words that are numbers, as axes spell them: 0.5, 1,000, 1.0E-03, 10⁻³, 1k, 100m, 25°C."""

import re
from dataclasses import dataclass

import numpy as np

from curvecore.graphs.pdf.page import Ink
from curvecore.graphs.pdf.words import Phrase

_PREFIXES = dict(zip("fpnµumkKMGT", (-15, -12, -9, -6, -6, -3, 3, 3, 6, 9, 12)))
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_RAISED = "[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3}"
_SUFFIX = f"(?P<prefix>[{''.join(_PREFIXES)}])?(?P<unit>Hz|Ω|dB[a-zA-Z]?|°[CF]?|[AVWFHJs%])?"
_NUMERAL = re.compile(
    r"(?P<sign>[-+]?)(?P<digits>\d{1,3}(?:[, ]\d{3})+(?:\.\d+)?|\d+[.,]?\d*|[.,]\d+)"
    rf"(?:[eE](?P<exponent>[-+]?\d{{1,3}})|[x×·*]10(?P<times>{_RAISED})|(?P<power>{_RAISED}))?"
    rf" ?{_SUFFIX}"
)
# The room between the numbers of a table, in font sizes.
_WIDEST_CELL, _TALLEST_CELL = 5.0, 1.5
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
# What MATLAB and Matplotlib write at the end of an axis: ×10³, 1e-6, or 1e-6+2.5 with an offset.
_FACTOR = re.compile(
    rf"(?:[x×#]10(?P<raised>{_RAISED})|1e(?P<plain>-?\d{{1,2}}))?"
    r"(?P<offset>[-+].+)?"
)


@dataclass(frozen=True, eq=False)
class Numeral:
    word: Phrase
    # With its sign, and with any comma still in it.
    digits: str
    factor: float
    power: int
    prefix: str
    unit: str

    @property
    def has_decimal_comma(self) -> bool:
        return "," in self.digits and not _THOUSANDS.fullmatch(self.digits.lstrip("+-"))

    def value(self, decimal_comma: bool, prefixed: bool) -> float:
        """Whether a comma is a decimal point, and a prefix a factor, depends on the whole axis."""
        plain = self.digits.replace(",", "." if decimal_comma else "", 1).replace(",", "")
        power = self.power + (_PREFIXES.get(self.prefix, 0) if prefixed else 0)
        return float(f"{plain}e{power}") * self.factor


def numerals_of(words: list[Phrase], inks: list[Ink]) -> list[Numeral]:
    """`inks` may hold minus signs, which some programs draw instead of writing them."""
    bars = np.array(
        [ink.box for ink in inks if ink.fill and 0 < 4 * ink.box.height < ink.box.width < 15]
    ).reshape(-1, 4)
    level = [word for word in words if not word.turns]
    tails = [word for word in level if re.fullmatch(rf"{_SUFFIX}|[x×]|10{_RAISED}", word.text)]
    tails += _thousands(level)
    signs = [word for word in level if word.text == "-"]
    found, used = [], set()
    for word in words:
        if word in used or not _NUMERAL.fullmatch(word.text):
            continue
        whole = word
        while tail := next((tail for tail in tails if _just_after(whole, tail)), None):
            whole = Phrase(whole.glyphs + tail.glyphs)
            used.add(tail)
        if sign := next((sign for sign in signs if _just_after(sign, word)), None):
            whole = Phrase(sign.glyphs + whole.glyphs)
        whole = _with_drawn_minus(whole, bars)
        if fields := _spelled(whole.text):
            found.append(Numeral(whole, *fields))
    return _outside_tables(found)


def _outside_tables(numerals: list[Numeral]) -> list[Numeral]:
    """A number with others close by on all four sides is on no axis; a table would be slow."""
    left, bottom, right, top = np.array([own.word.box for own in numerals]).reshape(-1, 4).T
    kept = []
    for numeral in numerals:
        box, size = numeral.word.box, numeral.word.size
        in_row = (bottom < box.top) & (top > box.bottom)
        in_column = (left < box.right) & (right > box.left)
        gaps = (
            (box.left - right[in_row]) / _WIDEST_CELL,
            (left[in_row] - box.right) / _WIDEST_CELL,
            (box.bottom - top[in_column]) / _TALLEST_CELL,
            (bottom[in_column] - box.top) / _TALLEST_CELL,
        )
        if not all(((side > 0) & (side < size)).any() for side in gaps):
            kept.append(numeral)
    return kept


def _thousands(words: list[Phrase]) -> list[Phrase]:
    """The 500 of "2 500". Only a 000 in its row or column tells it from a close-set label."""
    zeros = [word.box for word in words if word.text == "000"]
    return [
        word
        for word in words
        if re.fullmatch(r"\d{3}", word.text)
        and any(min(word.box.gap(box, 0), word.box.gap(box, 1)) < 0 for box in zeros)
    ]


def _just_after(before: Phrase, after: Phrase) -> bool:
    gap = after.box.left - before.box.right
    return -0.1 < gap < 0.4 * before.size and (
        abs(after.main.baseline - before.main.baseline) < 0.2 * before.size
    )


def _with_drawn_minus(word: Phrase, bars: np.ndarray) -> Phrase:
    """A bar just before a digit, halfway up it and no longer than it is high, is a minus sign."""
    left, bottom, right, top = bars.T
    for k, glyph in enumerate(word.glyphs if len(bars) and not word.turns else ()):
        box = glyph.box
        start = word.glyphs[k - 1].box.right if k else box.left - 1.2 * glyph.size
        before = (left > start - 0.1) & (right < box.left + 0.1)
        near = (right > box.left - 0.25 * glyph.size) & (right - left > 0.25 * glyph.size)
        halfway = np.abs((bottom + top) / 2 - box.centre[1]) < box.height / 4
        if glyph.text.isdigit() and (before & near & halfway).any():
            minus = glyph._replace(text="-", box=box._replace(left=start, right=box.left))
            return Phrase((*word.glyphs[:k], minus, *word.glyphs[k:]))
    return word


def _spelled(text: str) -> tuple[str, float, int, str, str] | None:
    """The fields of a `Numeral` that follow its word."""
    match = _NUMERAL.fullmatch(text.replace(" ", ""))
    if match is None or len(match["digits"]) > 20:
        return None
    digits, factor = match["sign"] + match["digits"], 1.0
    power = int((match["exponent"] or match["times"] or match["power"] or "0").translate(_LOWERED))
    if abs(power) > 60:
        return None
    if match["power"]:
        if match["digits"] not in ("2", "10"):
            return None
        digits = match["sign"] + "1"
        if match["digits"] == "2":
            factor, power = 2.0**power, 0
    return digits, factor, power, match["prefix"] or "", match["unit"] or ""


def factor_and_offset(text: str) -> tuple[float, float] | None:
    """What a mark at the end of an axis says that its numbers are multiplied by and added to."""
    match = _FACTOR.fullmatch(text.replace(" ", ""))
    if match is None or not match[0]:
        return None
    power = (match["raised"] or match["plain"] or "0").translate(_LOWERED)
    offset = _spelled(match["offset"] or "0")
    if offset is None or offset[0].count(",") + offset[0].count(".") > 1:
        return None
    digits, factor, exponent, _, _ = offset
    return float(f"1e{power}"), float(f"{digits.replace(',', '.')}e{exponent}") * factor
