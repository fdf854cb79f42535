"""The one loop that carries a function into Bézier pieces: try each span, and divide what misses.

What a try is depends on the function. `approximate` samples a formula, `schemes.exponential` undoes
logarithms to an accuracy relative to each value, and a Gaussian process matches two derivatives.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Array, Indices, Mask
from curvecore.errors import CurveError


class Spans(NamedTuple):
    """Stretches of t, and which of the first stretches each is a part of."""

    piece: Indices
    start: Array
    end: Array

    @classmethod
    def between(cls, breaks: Array) -> "Spans":
        return cls(np.arange(len(breaks) - 1), breaks[:-1], breaks[1:])

    def take(self, chosen: Mask | Indices | slice) -> "Spans":
        return Spans(self.piece[chosen], self.start[chosen], self.end[chosen])


def evenly(spans: Spans, fraction: Array) -> Array:
    return spans.start + fraction * (spans.end - spans.start)


def subdivided(
    spans: Spans,
    attempt: Callable[[Spans], tuple[Array, Indices]],
    most: int,
    refusal: Callable[[Spans], str] | None,
    cut: Callable[[Spans, Array], Array] = evenly,
) -> tuple[Array, Array]:
    """The breaks and the net of pieces that cover consecutive spans, and join exactly.

    attempt  gives a net for some spans, and the number of parts that each needs; 1 if it will do
    most     the most pieces that there may be
    refusal  words the error for the spans that would need more; with None, they are kept as tried
    cut      gives the t at a fraction of the way through each span
    """
    last, nets = spans.end[-1], []
    starts: list[Array] = []
    while len(spans.piece):
        net, parts = attempt(spans)
        done = parts == 1
        if sum(map(len, starts)) + parts.sum() > most and not done.all():
            if refusal is not None:
                raise CurveError(refusal(spans.take(~done)))
            done[:] = True
        starts.append(spans.start[done])
        nets.append(net[:, :, done])
        spans = _divided(spans.take(~done), parts[~done], cut)
    found = np.concatenate(starts)
    order = np.argsort(found)
    net = np.concatenate(nets, axis=2).take(order, axis=2)
    net[-1, :, :-1] = net[0, :, 1:]
    return np.append(found[order], last), net


def _divided(spans: Spans, parts: Indices, cut: Callable[[Spans, Array], Array]) -> Spans:
    parent = np.repeat(np.arange(len(parts)), parts)
    lasts = np.cumsum(parts) - 1
    fraction = (np.arange(len(parent)) - (lasts + 1 - parts)[parent]) / parts[parent]
    start = cut(spans.take(parent), fraction)
    end = np.roll(start, -1)
    end[lasts] = spans.end
    return Spans(spans.piece[parent], start, end)
