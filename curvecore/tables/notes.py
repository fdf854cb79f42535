"""The account of what was skipped or assumed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from curvecore.arrays import Indices

MOST_RANGES = 12
_LONGEST_QUOTE = 40


class Note(NamedTuple):
    """One thing that was skipped or assumed."""

    text: str  # a whole sentence
    hint: str = ""  # advice on command-line flags, which a window leaves out
    doubtful: bool = False
    lists_unused: bool = False  # whether it only names the columns that were not read
    names_a_code: bool = False  # whether it only points out a code for "missing", such as -999

    def __str__(self) -> str:
        return f"{self.text.removesuffix('.')}; {self.hint}." if self.hint else self.text


@dataclass
class Notes:
    account: tuple[Note, ...] = ()
    # Rows are known by their lines, except in program text, where one line may hold them all.
    row_noun: str = "line"

    @property
    def texts(self) -> tuple[str, ...]:
        return tuple(map(str, self.account))

    @property
    def doubtful(self) -> bool:
        return any(note.doubtful for note in self.account)

    def add(self, text: str, *, hint: str = "", doubtful: bool = False, code: bool = False) -> None:
        note = Note(text, hint, doubtful, names_a_code=code)
        if note not in self.account:
            self.account += (note,)

    def unused(self, columns: Sequence[int]) -> None:
        if columns:
            self.account += (Note(f"Not used: {ranges(columns, 'column')}.", lists_unused=True),)

    def skipped(self, lines: Sequence[int] | Indices, why: str, *, doubtful: bool = False) -> None:
        if len(lines):
            self.add(f"Skipped {ranges(lines, self.row_noun)}: {why}.", doubtful=doubtful)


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


def quoted(text: str) -> str:
    """A piece of the file, short enough for a one-line message."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[: _LONGEST_QUOTE - 1]}…"'
