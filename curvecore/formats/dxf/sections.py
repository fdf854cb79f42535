"""What the sections of a DXF file hold: its unit, layers, blocks and the entities of each space."""

import contextlib
import re
from dataclasses import dataclass, field

from curvecore.errors import CurveError
from curvecore.formats.dxf.entities import CURVE_KINDS
from curvecore.formats.dxf.records import DxfRecord, records_of

# Counted before any object is read, so that a file too large to edit is refused in seconds.
MOST_OBJECTS = 300_000
MOST_VALUES = 5_000_000
_UNIT = re.compile(r"\$INSUNITS\s+70\s+(\d{1,3})\b")
_SECTION_NAME = re.compile(r"^\s*2\s+(\w+)", re.MULTILINE)
_FOLLOWERS = {"POLYLINE": "VERTEX", "INSERT": "ATTRIB"}
_FROZEN = 1
# The values of a drawing's $INSUNITS.
CODES = {
    "": 0,
    "in": 1,
    "ft": 2,
    "mi": 3,
    "mm": 4,
    "cm": 5,
    "m": 6,
    "km": 7,
    "uin": 8,
    "mil": 9,
    "yd": 10,
    "nm": 12,
    "um": 13,
    "dm": 14,
}
UNITS = {code: unit for unit, code in CODES.items()}
IMPERIAL = ("uin", "mil", "in", "ft", "yd", "mi")


@dataclass
class DxfBlock:
    """A block's own record, and the entities in it."""

    head: DxfRecord
    entities: list[DxfRecord] = field(default_factory=list)


class Sections:
    """Ends of sections, blocks and polylines are often missing or doubled, so none is relied on.

    unit     empty if the file names none that is known
    model    the entities of model space
    sheets   those of each layout in paper space, the current one first
    blocks   by name in lower case, as are the layers in `off` and `frozen`
    clipped  the handles of the inserts that show only part of their block
    """

    def __init__(self, text: str) -> None:
        unit = _UNIT.search(text)
        self.unit = UNITS.get(int(unit[1]), "") if unit else ""
        self.model: list[DxfRecord] = []
        self.sheets: list[list[DxfRecord]] = [[]]
        self.blocks: dict[str, DxfBlock] = {}
        self.off, self.frozen, self.clipped = set[str](), set[str](), set[str]()
        sections = _by_section(text)
        self._read_layers(sections["TABLES"])
        for entity in _linked(sections["ENTITIES"]):
            (self.sheets[0] if _is_on_paper(entity) else self.model).append(entity)
        self._read_blocks(_linked(sections["BLOCKS"]))
        self._read_clips(sections["OBJECTS"])

    def _read_layers(self, records: list[DxfRecord]) -> None:
        for layer in (record for record in records if record.kind == "LAYER"):
            with contextlib.suppress(ValueError, ArithmeticError):
                # A layer is switched off by negating its colour.
                if layer.number(62, 0) < 0:
                    self.off.add(layer.word(2).lower())
                if layer.has_flag(_FROZEN):
                    self.frozen.add(layer.word(2).lower())

    def _read_blocks(self, records: list[DxfRecord]) -> None:
        entities: list[DxfRecord] = []
        for record in records:
            if record.kind not in ("BLOCK", "ENDBLK"):
                entities.append(record)
                continue
            entities = []
            if record.kind == "BLOCK":
                with contextlib.suppress(ValueError):
                    name = record.word(2) or record.word(3)
                    self.blocks[name.lower()] = DxfBlock(record, entities)
        for name, block in self.blocks.items():
            if name[1:] == "model_space":
                self.model += block.entities
            elif name[1:] == "paper_space":
                self.sheets[0] += block.entities
            elif name.startswith("*paper_space"):
                self.sheets.append(block.entities)

    def _read_clips(self, records: list[DxfRecord]) -> None:
        """A clip lies in a dictionary of filters, which lies in its insert's own dictionary."""
        owners, clips = {}, []
        for record in records:
            with contextlib.suppress(ValueError):
                if record.kind == "DICTIONARY":
                    owners[record.word(5)] = record.word(330)
                elif record.kind == "SPATIAL_FILTER" and record.number(71, 1):
                    clips.append(record.word(330))
        self.clipped = {owners.get(owners.get(clip, ""), "") for clip in clips} - {""}


def _by_section(text: str) -> dict[str, list[DxfRecord]]:
    """The records of the sections that matter, within the limits."""
    sections: dict[str, list[DxfRecord]] = {
        "TABLES": [],
        "BLOCKS": [],
        "ENTITIES": [],
        "OBJECTS": [],
    }
    name, last, objects, values = None, "", 0, 0
    for record in records_of(text):
        last = record.kind
        if last == "EOF":
            break
        if last == "SECTION":
            found = _SECTION_NAME.search(record.text)
            name = found[1].upper() if found else ""
        elif last not in ("ENDSEC", "SEQEND") and name in sections:
            sections[name].append(record)
            if name in ("BLOCKS", "ENTITIES") and last != "VERTEX":
                objects += 1
            if last in CURVE_KINDS or last == "VERTEX":
                values += record.text.count("\n") // 2
            _check_limits(objects, values)
    if name is None:
        raise CurveError("not a DXF drawing: it has no sections")
    if last != "EOF" and not (last == "ENDSEC" and sections["ENTITIES"]):
        lines = text.count("\n") + 1
        raise CurveError(f"the file is cut off at line {lines}")
    return sections


def _check_limits(objects: int, values: int) -> None:
    advice = "save only the layers that you need"
    if objects > MOST_OBJECTS:
        raise CurveError(f"it has more than the limit of {MOST_OBJECTS:,} objects; {advice}")
    if values > MOST_VALUES:
        raise CurveError(f"its curves hold more than the limit of {MOST_VALUES:,} values; {advice}")


def _linked(records: list[DxfRecord]) -> list[DxfRecord]:
    """With vertices and attributes handed to the entity that they follow."""
    entities: list[DxfRecord] = []
    for record in records:
        if entities and _FOLLOWERS.get(entities[-1].kind) == record.kind:
            entities[-1].followers.append(record)
        else:
            entities.append(record)
    return entities


def _is_on_paper(entity: DxfRecord) -> bool:
    try:
        return entity.number(67, 0) == 1
    except ValueError:
        return False
