"""Plain rows whose names stand in lines of another form: Grace's plots and RASP's motors."""

import re

from curvecore.tables.finding.blocks import Block
from curvecore.tables.finding.built import Draft, as_blocks
from curvecore.tables.notes import Notes

_TOP = 200  # lines
_GRACE_NAME = re.compile(r'@\s*(title|[xy]axis|s\d+)\s+(?:label\s+|legend\s+)?"(.*)"', re.I)
_GRACE_TYPE = re.compile(r"@\s*type\s+(xy\w*)", re.I)
_GRACE_ERRORS = {"xydy": ["y error"], "xydx": ["x error"], "xydxdy": ["x error", "y error"]}
# Name, diameter, length, delays, the masses of the propellant and of the whole, and the maker.
_MOTOR = re.compile(
    r"\s*(\S*[A-Za-z]\S*)(?:\s+[\d.]+){2}\s+[-\dP,]+(?:\s+[\d.]+){2}\s+[A-Za-z]\S*\s*"
)


def read_grace(lines: list[str], notes: Notes) -> list[Block]:
    """An .xvg file, as GROMACS writes it. A line with & ends a set of data."""
    if not any(_GRACE_TYPE.match(line) or _GRACE_NAME.match(line) for line in lines[:_TOP]):
        return []
    settings = [line for line in lines if line.startswith("@")]
    named = {found[1].lower(): found[2] for line in settings if (found := _GRACE_NAME.match(line))}
    kind = next((found[1].lower() for line in settings if (found := _GRACE_TYPE.match(line))), "")
    drafts = [Draft([], named.get("title", ""))]
    for number, line in enumerate(lines, 1):
        if line.startswith("&"):
            drafts.append(Draft([], named.get(f"s{len(drafts)}", "")))
        elif line.strip() and line.lstrip()[0] not in "#@":
            drafts[-1].add(line.split(), number)
    for draft in drafts:
        count = draft.rows[0].count("\t") if draft.rows else 0
        ys = [named.get("yaxis", ""), *_GRACE_ERRORS.get(kind, [])]
        if count > len(ys):
            ys = [named.get(f"s{k}", "") for k in range(count)]
        draft.names = [named.get("xaxis", ""), *ys]
    return as_blocks(drafts)


def read_motors(lines: list[str], notes: Notes) -> list[Block]:
    """An .eng file: for each rocket motor a line that describes it, and then its thrust."""
    first = next((line for line in lines[:_TOP] if line.strip()[:1] not in ("", ";")), "")
    if not _MOTOR.fullmatch(first):
        return []
    drafts: list[Draft] = []
    for number, line in enumerate(lines, 1):
        line = line.partition(";")[0]
        if motor := _MOTOR.fullmatch(line):
            drafts.append(Draft(["Time (s)", "Thrust (N)"], motor[1]))
        elif len(line.split()) == 2:
            drafts[-1].add(line.split(), number)
        elif line.strip():
            return []
    return as_blocks(drafts)
