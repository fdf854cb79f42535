"""CSV files of oscilloscopes that keep their settings beside the samples."""

import re
from decimal import Decimal
from typing import NamedTuple

from curvecore.errors import CurveError
from curvecore.progress import tracked
from curvecore.tables.finding.blocks import SUMMARY, Block
from curvecore.tables.finding.built import Draft, as_blocks, first_row, setting
from curvecore.tables.lines.entries import NUMBER, entry_kind
from curvecore.tables.lines.splitting import split
from curvecore.tables.names import clean_name, with_unit
from curvecore.tables.notes import Notes

# For each channel: a setting's name, value and unit, then time, value and an empty column.
_TEKTRONIX_TIME = 3
_SETTING_ROWS = 30
_TOP_LINES = 10
_START_AND_INCREMENT = re.compile(r'([,;\t])[ "]*Start[ "]*\1[ "]*Increment[ "]*(\1|$)', re.I)
_T0_AND_TINC = re.compile(r",\s*t0\s*=\s*([^,s]+)s?\s*,\s*tInc\s*=\s*([^,s]+)", re.I)


def read_tektronix(lines: list[str], notes: Notes) -> list[Block]:
    top = first_row(lines, "Record Length")
    mark = None if top is None else re.search("[,;\t]", lines[top])
    if top is None or mark is None:
        return []
    head = [split(line, mark[0]) for line in lines[top : top + _SETTING_ROWS]]
    starts = [
        column
        for column, entry in enumerate(head[0][: -_TEKTRONIX_TIME - 1])
        if clean_name(entry).casefold() == "record length" and _has_samples_beside(head, column)
    ]
    if not starts:
        return []  # newer models write their settings above an ordinary table
    draft, columns = Draft([]), []
    for start in starts:
        settings = {
            clean_name(row[start]): row[start + 1].strip() for row in head if len(row) > start + 1
        }
        unit = settings.get("Horizontal Units", "s")
        draft.names += [
            with_unit("Frequency" if unit == "Hz" else "Time", unit),
            with_unit(settings.get("Source", "Value"), settings.get("Vertical Units", "")),
        ]
        columns += [start + _TEKTRONIX_TIME, start + _TEKTRONIX_TIME + 1]
    for row in tracked("Reading the samples", range(top, len(lines)), len(lines)):
        entries = split(lines[row], mark[0])
        samples = [entries[c].strip() if c < len(entries) else "" for c in columns]
        if any(samples) and not SUMMARY.fullmatch(entries[0]):
            draft.add((sample.replace(",", ".") for sample in samples), row + 1)
    notes.add("Read as a Tektronix waveform: the settings beside the samples were skipped.")
    promised = setting(head[0][starts[0] + 1], "Record Length")
    if promised != len(draft.rows):
        notes.add(
            f"Record Length promises {float(promised):.0f} samples, "
            f"but there are {len(draft.rows)}.",
            doubtful=promised > len(draft.rows),
        )
    return as_blocks([draft])


def _has_samples_beside(rows: list[list[str]], start: int) -> bool:
    """Whether times follow the settings' units, and not further settings for other channels."""
    beside = [row[start + 2 : start + 4] for row in rows[:3] if len(row) > start + 3]
    return any(entry_kind(unit) != NUMBER and entry_kind(time) == NUMBER for unit, time in beside)


class _RigolHeader(NamedTuple):
    delimiter: str
    names: list[str]
    start: Decimal
    increment: Decimal
    first_row: int
    counted: bool  # whether the first column numbers the samples


def read_rigol(lines: list[str], notes: Notes) -> list[Block]:
    header = _rigol_header(lines)
    if header is None:
        return []
    draft = Draft(["Time (s)", *header.names])
    for row in tracked("Reading the samples", range(header.first_row, len(lines)), len(lines)):
        entries = [entry.strip().replace(",", ".") for entry in split(lines[row], header.delimiter)]
        if not any(entries):
            continue
        count = entries.pop(0) if header.counted else str(len(draft.rows))
        is_count = re.fullmatch(r"-?\d{1,15}(\.0*)?", count)
        time = str(header.start + Decimal(count) * header.increment) if is_count else count
        draft.add([time, *entries[: len(header.names)]], row + 1)
    notes.add("The times were counted from the start and the increment in the header.")
    if not (blocks := as_blocks([draft])):
        raise CurveError("this oscilloscope file has a header but no samples")
    return blocks


def _rigol_header(lines: list[str]) -> _RigolHeader | None:
    for row, line in enumerate(lines[:_TOP_LINES]):
        if match := _T0_AND_TINC.search(line):
            names = split(line[: match.start()], ",")
            if not names[0].casefold().startswith("time"):
                start, increment = setting(match[1], "t0"), setting(match[2], "tInc")
                return _RigolHeader(",", names, start, increment, row + 1, counted=False)
        elif match := _START_AND_INCREMENT.search(line):
            below = next((r for r in range(row + 1, len(lines)) if lines[r].strip()), None)
            if below is None:
                return None
            names, units = split(line[: match.start()], match[1]), split(lines[below], match[1])
            # An ordinary table with columns of these names has no units in its second line.
            if NUMBER in map(entry_kind, units[: len(names)]) or not _samples_follow(
                lines, below, match[1]
            ):
                return None
            start_text, increment_text, *_ = [*units[len(names) :], "", ""]
            start, increment = setting(start_text, "Start"), setting(increment_text, "Increment")
            names = [with_unit(name.strip(), unit.strip()) for name, unit in zip(names, units)]
            counted = names[0].upper().startswith("X (") or "sequence" in units[0].casefold()
            channels = names[1:] if counted else names
            return _RigolHeader(match[1], channels, start, increment, below + 1, counted)
    return None


def _samples_follow(lines: list[str], row: int, delimiter: str) -> bool:
    """Whether the samples under this row are numbers from their first column on."""
    following = next((line for line in lines[row + 1 : row + _TOP_LINES] if line.strip()), "0")
    return entry_kind(split(following, delimiter)[0]) == NUMBER
