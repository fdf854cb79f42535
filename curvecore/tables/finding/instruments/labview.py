"""LabVIEW measurement files (.lvm): a file header, then segments that may have headers too."""

import re
from dataclasses import dataclass, field
from itertools import zip_longest

from curvecore.errors import CurveError
from curvecore.progress import tracked
from curvecore.tables.finding.blocks import Block
from curvecore.tables.finding.built import Draft, as_blocks, first_row, setting
from curvecore.tables.lines.numbers import rough_number
from curvecore.tables.lines.splitting import split
from curvecore.tables.names import with_unit
from curvecore.tables.notes import Notes, ranges

HeaderTags = dict[str, list[str]]  # for each tag, the entries that follow it

_TAG = re.compile(r"(?!nan\b|inf\b)[a-z*]", re.I)


@dataclass
class _Segment:
    settings: HeaderTags
    names: list[str]
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def tagged(self, tag: str, column: int) -> str:
        """A channel's setting stands in the channel's own column, or over its x column."""
        entries = ["", *self.settings.get(tag, ())]
        if self.x_columns == "multi":
            column = column // 2 * 2 + 1
        return entries[column].strip() if column < len(entries) else ""

    @property
    def x_columns(self) -> str:
        return (self.settings.get("X_Columns") or ["One"])[0].strip().lower()


def read_labview(lines: list[str], notes: Notes) -> list[Block]:
    top = first_row(lines, "LabVIEW Measurement")
    if top is None or not any("***End_of_Header***" in line for line in lines[:200]):
        return []
    drafts: list[Draft] = []
    for segment in _segments(lines, top, notes):
        draft = _draft(segment, notes)
        if drafts and _continues(drafts[-1], draft):
            drafts[-1].rows += draft.rows
            drafts[-1].lines += draft.lines
        else:
            drafts.append(draft)
    if not (blocks := as_blocks(drafts)):
        raise CurveError("this LabVIEW file has headers but no samples")
    return blocks


def _segments(lines: list[str], top: int, notes: Notes) -> list[_Segment]:
    declared = (re.match(r'"?Separator"?([\t,;])', line) for line in lines[top : top + 30])
    delimiter = next((match[1] for match in declared if match), "\t")
    segments: list[_Segment] = []
    settings: HeaderTags = {}
    names: list[str] = []
    strays: list[int] = []  # lines of text that no end of a header has accounted for
    in_header, in_special, in_data = True, False, False
    for row in tracked("Reading the samples", range(top, len(lines)), len(lines)):
        entries = split(lines[row], delimiter)
        tag = entries[0].strip()
        if tag in ("***Start_Special***", "***End_Special***"):
            in_special = tag == "***Start_Special***"
        elif in_special or not "".join(entries).strip():
            continue
        elif tag == "***End_of_Header***":
            in_header, strays = False, []
        elif tag == "X_Value":
            names, in_header, in_data = entries, False, False
        elif _TAG.match(tag):
            settings = {**settings, tag: entries[1:]}
            strays.append(row + 1)
            if tag == "Channels":
                in_header, in_data = True, False
        elif not in_header:
            notes.skipped(strays, "text among the table's rows", doubtful=True)
            if not in_data:
                segments.append(_Segment(settings, names))
            in_data, strays = True, []
            segments[-1].rows.append(entries)
            segments[-1].lines.append(row + 1)
    return segments


def _draft(segment: _Segment, notes: Notes) -> Draft:
    names: list[str] = []
    columns: list[list[str]] = []
    clock = None
    for column, entries in enumerate(zip_longest(*segment.rows, fillvalue="")):
        name = segment.names[column].strip() if column < len(segment.names) else ""
        if name == "Comment" or not "".join(entries).strip():
            continue
        if column == 0 or name == "X_Value":
            name = _x_name(segment, max(column, 1))
        else:
            # Channels with no x column of their own may each have another start and step.
            own = (segment.tagged("X0", column), segment.tagged("Delta_X", column))
            if segment.x_columns == "no" and own != clock and all(own):
                clock = own
                start, step = setting(own[0], "X0"), setting(own[1], "Delta_X")
                names.append(_x_name(segment, column))
                columns.append([str(start + k * step) for k in range(len(entries))])
                notes.add("The file has no x column, so x was counted from X0 by Delta_X.")
            unit = segment.tagged("Y_Unit_Label", column)
            if name and f"({unit})" not in name:
                name = with_unit(name, unit)
        names.append(name)
        columns.append([entry.replace(",", ".") for entry in entries])
    if len(columns) == 1:
        notes.add(f"There is only one column in {ranges(segment.lines)}.", doubtful=True)
    return Draft(names, rows=list(map("\t".join, zip(*columns))), lines=segment.lines)


def _x_name(segment: _Segment, column: int) -> str:
    quantity = segment.tagged("X_Dimension", column) or "Time"
    unit = segment.tagged("X_Unit_Label", column)
    return with_unit(quantity, unit or ("s" if quantity == "Time" else ""))


def _continues(before: Draft, after: Draft) -> bool:
    """Each write to the file makes a segment, so one recording may lie in many."""
    if before.names != after.names or not before.rows or not after.rows:
        return False
    last, first = (row.partition("\t")[0] for row in (before.rows[-1], after.rows[0]))
    return rough_number(first) > rough_number(last)
