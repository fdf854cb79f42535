"""The name of each series. A wrong name is worse than none, so only clear cases are taken."""

import re
from collections import Counter

import numpy as np

from curvecore.graphs.curves.series import TOUCHING, DrawnSeries, FrameContents
from curvecore.graphs.pdf.page import Colour, PageBox, enclosing
from curvecore.graphs.pdf.words import Phrase

# How far a label may stand from its curve, in font sizes, and how much further the next must be.
_FURTHEST, _CLEARLY = 2.5, 1.4
# Longer text is a remark.
_LONGEST = 40


def same_colour(one: Colour, other: Colour) -> bool:
    return max(abs(a - b) for a, b in zip(one, other)) < 24


def is_grey(colour: Colour) -> bool:
    return max(colour) - min(colour) < 24


def name_series(found: FrameContents, texts: list[Phrase], frame: PageBox) -> None:
    """By a legend, then by arrows, then by the colour of a label, and last by its place."""
    _by_legend(found)
    free = [
        text
        for text in texts
        if text not in found.used
        and not text.turns
        and len(text.text) <= _LONGEST
        and frame.bottom < text.box.centre[1] < frame.top + text.size / 2
        and text.box.right > frame.left
        and text.box.left < frame.right + 1.5 * text.size
    ]
    blocks = _blocks(free)
    leading = [own for own in found.series if not own.companion]
    _by_pointers(found, leading, blocks)
    pointed = {text for text, _ in found.pointers}
    blocks = [block for block in blocks if not pointed.intersection(block)]
    blocks = _by_colour(leading, blocks)
    if not found.used:
        _by_place(leading, blocks)
    for own in found.series:
        own.name = _spelled_out(own.name, texts, frame)


def _spelled_out(name: str, texts: list[Phrase], frame: PageBox) -> str:
    """A curve that is marked (1) is explained under the graph, in a line that begins with (1)."""
    if not re.fullmatch(r"\(\w\)", name):
        return name
    notes = [
        text
        for text in texts
        if text.text.startswith(f"{name} ")
        and text.box.top < frame.top
        and text.box.gap(frame, 0) < 0
    ]
    note = min(notes, key=lambda text: text.box.apart(frame), default=None)
    return note.text.removeprefix(f"{name} ") if note else name


def _name(block: list[Phrase]) -> str:
    texts = [line.text for line in block]
    return (", " if all("=" in text for text in texts) else " ").join(texts)


def _blocks(texts: list[Phrase]) -> list[list[Phrase]]:
    """Lines that are set one under the other."""
    blocks: list[list[Phrase]] = []
    for text in sorted(texts, key=lambda text: -text.main.baseline):
        for block in blocks:
            last = block[-1]
            close = last.main.baseline - text.main.baseline < 1.6 * text.size
            shift = min(
                abs(last.box.left - text.box.left), abs(last.box.centre[0] - text.box.centre[0])
            )
            # "25°C" over "85°C" is two labels.
            differs = _pattern(last.text) != _pattern(text.text) and not (
                last.text[0].isdigit() and text.text[0].isdigit()
            )
            if close and shift < text.size / 2 and last.colour == text.colour and differs:
                block.append(text)
                break
        else:
            blocks.append([text])
    return blocks


def _pattern(name: str) -> str:
    """What the labels of one family share: "TJ=25°C" and "125°C" both give "°C"."""
    return re.sub(r"^.*=|[-+]?[\d.,]+ ?[pnµumkM]?| ", "", name)


def _by_legend(found: FrameContents) -> None:
    curves = [own for own in found.series if own.style]
    styles = Counter(style for _, style in found.keys)
    for text, style in found.keys:
        exact = [own for own in curves if own.style == style]
        # A sample may be thicker than its curve, and its dashes longer with it.
        alike = [
            own
            for own in curves
            if own.style
            and own.style not in styles
            and same_colour(own.colour, style.colour)
            and len(own.style.dashes) == len(style.dashes)
        ]
        if exact or alike:
            found.used.add(text)
        if len(exact or alike) == 1 and styles[style] == 1:
            (exact or alike)[0].name = text.text


def _by_pointers(
    found: FrameContents, series: list[DrawnSeries], blocks: list[list[Phrase]]
) -> None:
    tails = {text for text, _ in found.pointers}
    for text, tip in found.pointers if series else ():
        gaps = np.array([own.distance(tip) for own in series])
        first, second = np.sort(np.r_[gaps, np.inf])[:2]
        target = series[int(gaps.argmin())]
        block = next((block for block in blocks if text in block), [text])
        if first < TOUCHING and second > _CLEARLY * first + 0.2 and not target.name:
            target.name = _name(block if len(tails.intersection(block)) == 1 else [text])


def _by_colour(series: list[DrawnSeries], blocks: list[list[Phrase]]) -> list[list[Phrase]]:
    """Returns the blocks that are left."""
    left = []
    for block in blocks:
        colour = block[0].colour
        alike = [own for own in series if same_colour(own.colour, colour)]
        rivals = sum(same_colour(other[0].colour, colour) for other in blocks)
        if not is_grey(colour) and len(alike) == rivals == 1:
            alike[0].name = alike[0].name or _name(block)
        else:
            left.append(block)
    return left


def _by_place(series: list[DrawnSeries], blocks: list[list[Phrase]]) -> None:
    """A label between two curves becomes clear once one of them has a label of its own."""
    if not series or not blocks:
        return
    names = [_name(block) for block in blocks]
    boxes = [enclosing(line.box for line in block) for block in blocks]
    gaps = np.array([[box.distance(own.samples) for own in series] for box in boxes])
    gaps = gaps / np.array([[block[0].size] for block in blocks]) + 0.1
    # Labels of one pattern name a family, and any other text states its conditions.
    kin = Counter(map(_pattern, [*names, *(own.name for own in series if own.name)]))
    family = [k for k, name in enumerate(names) if kin[_pattern(name)] > 1]
    others = [k for k in range(len(names)) if k not in family]
    furthest_other = _FURTHEST if len(series) > 1 and not family else 1.0
    for waiting, furthest in ((family, _FURTHEST), (others, furthest_other)):
        while pairs := _clear_pairs(gaps, waiting, series, furthest):
            _, label, target = min(pairs)
            series[target].name = names[label]
            waiting.remove(label)


def _clear_pairs(
    gaps: np.ndarray, labels: list[int], series: list[DrawnSeries], furthest: float
) -> list[tuple[float, int, int]]:
    """The gap, the label and the series, wherever each is clearly the other's nearest."""
    nameless = [k for k, own in enumerate(series) if not own.name]
    pairs = []
    for label in labels if nameless else ():
        row = gaps[label]
        target, *rest = sorted(nameless, key=lambda k: row[k])
        # The last label of a family has only one curve left to belong to.
        reach = furthest if rest or furthest < _FURTHEST else 2 * furthest
        if row[target] > reach or row[target] > _CLEARLY * row.min() + 0.3:
            continue
        if rest and row[rest[0]] < _CLEARLY * row[target]:
            continue
        rivals = [k for k in labels if k != label and min(nameless, key=gaps[k].item) == target]
        if all(gaps[k, target] > _CLEARLY * row[target] for k in rivals):
            pairs.append((float(row[target]), label, target))
    return pairs
