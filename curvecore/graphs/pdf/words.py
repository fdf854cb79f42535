"""Glyphs gathered into words, and words into lines of text. Distances are in font sizes."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from curvecore.graphs.pdf.page import Colour, Glyph, PageBox, enclosing, turned

# A space is 0.25 in most fonts, and 0.23 in narrow ones.
_SPACE = 0.17
_WIDEST_SPACE = 0.9
# How far a subscript or an exponent may stand off the baseline, and the least that it does.
_FURTHEST_SCRIPT, _LEAST_RAISE = 0.7, 0.2
_RAISED = str.maketrans("0123456789-+oO", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺°°")
_ALIKE = str.maketrans({"º": "°", "˚": "°", "℃": "°C", "μ": "µ", "\u2126": "Ω"})


@dataclass(frozen=True, eq=False)
class Phrase:
    """A word or a line."""

    glyphs: tuple[Glyph, ...]

    @cached_property
    def main(self) -> Glyph:
        """The first of its largest glyphs, which is no subscript."""
        return max(self.glyphs, key=lambda glyph: round(glyph.size, 1))

    @property
    def size(self) -> float:
        return self.main.size

    @property
    def turns(self) -> int:
        return self.main.turns

    @property
    def colour(self) -> Colour:
        return self.main.colour

    @cached_property
    def level_box(self) -> PageBox:
        """Its box in a page turned so that it reads from left to right."""
        return enclosing(glyph.box for glyph in self.glyphs)

    @cached_property
    def box(self) -> PageBox:
        return turned(self.level_box, self.turns)

    @cached_property
    def text(self) -> str:
        parts, reached = [], self.glyphs[0].box.left
        for glyph in self.glyphs:
            if glyph.box.left - reached > _SPACE * self.size:
                parts.append(" ")
            raised = glyph.baseline - self.main.baseline > _LEAST_RAISE * self.size
            parts.append(glyph.text.translate(_RAISED) if raised else glyph.text)
            reached = max(reached, glyph.box.right)
        return "".join(parts).translate(_ALIKE)


def words_of(glyphs: list[Glyph]) -> list[Phrase]:
    runs: list[list[Glyph]] = []
    for glyph in glyphs:
        if runs and _follows(runs[-1][-1], glyph, _SPACE):
            runs[-1].append(glyph)
        else:
            runs.append([glyph])
    # Subscripts and exponents are often written long after the words that they belong to.
    return _gathered((Phrase(tuple(run)) for run in runs), _SPACE)


def lines_of(words: Iterable[Phrase]) -> list[Phrase]:
    return _gathered(words, _WIDEST_SPACE)


def _follows(before: Glyph, after: Glyph, widest: float) -> bool:
    size = max(before.size, after.size)
    return (
        before.turns == after.turns
        and abs(after.baseline - before.baseline) < _FURTHEST_SCRIPT * size
        and after.box.left - before.box.right < widest * size
        and after.box.left > before.box.left - 0.05 * size
    )


def _gathered(phrases: Iterable[Phrase], widest: float) -> list[Phrase]:
    """Each phrase, from left to right, goes on the open line whose baseline is nearest."""
    lines: list[list[Phrase]] = []
    unfinished: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=lambda phrase: (phrase.turns, phrase.level_box.left)):
        first = phrase.glyphs[0]
        unfinished = [
            line
            for line in unfinished
            if line[-1].turns == first.turns
            and first.box.left - line[-1].level_box.right < 2 * line[-1].size
        ]
        fitting = [
            (abs(before.baseline - first.baseline), k)
            for k, line in enumerate(unfinished)
            if _on_one_line(before := line[-1].main, first)
            and _follows(before._replace(box=line[-1].glyphs[-1].box), first, widest)
        ]
        if fitting:
            unfinished[min(fitting)[1]].append(phrase)
        else:
            lines.append([phrase])
            unfinished.append(lines[-1])
    return [Phrase(tuple(glyph for part in line for glyph in part.glyphs)) for line in lines]


def _on_one_line(before: Glyph, after: Glyph) -> bool:
    """Two numbers of one size at different heights are two labels, as where two axes meet."""
    offset = abs(before.baseline - after.baseline) / max(before.size, after.size)
    if abs(before.size - after.size) > 0.05 * before.size:
        return offset < _FURTHEST_SCRIPT
    return offset < (_LEAST_RAISE if before.text.isdigit() else 0.5)
