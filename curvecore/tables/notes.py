"""The account of what was skipped or assumed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from curvecore.arrays import Indices

MOST_RANGES = 12


@dataclass
class Notes:
    texts: list[str] = field(default_factory=list)
    doubtful: bool = False

    def add(self, text: str, *, doubtful: bool = False) -> None:
        if text not in self.texts:
            self.texts.append(text)
        self.doubtful |= doubtful

    def skipped(self, lines: Sequence[int] | Indices, why: str, *, doubtful: bool = False) -> None:
        if len(lines):
            self.add(f"Skipped {ranges(lines)}: {why}.", doubtful=doubtful)


def ranges(numbers: Sequence[int] | Indices, noun: str = "line") -> str:
    """Such as "line 4" or "lines 1-3, 7"."""
    ordered = np.unique(numbers)
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1)[:MOST_RANGES] + 1)
    text = ", ".join(
        f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs[:MOST_RANGES]
    )
    if len(runs) > MOST_RANGES:
        text += f" and {len(runs[-1])} more up to {ordered[-1]}"
    return f"{noun}{'s' if len(ordered) > 1 else ''} {text}"


def quoted(text: str, longest: int = 40) -> str:
    """A piece of the file, short enough for a one-line message."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= longest else f'"{text[: longest - 1]}…"'
