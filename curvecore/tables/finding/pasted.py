"""The tables in program text: pairs, records, and lists of x and y side by side."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from curvecore.errors import CurveError
from curvecore.tables.finding.blocks import Block
from curvecore.tables.finding.built import Draft, as_blocks
from curvecore.tables.finding.literals import LiteralValue, looks_like_code, parse_literals
from curvecore.tables.lines.entries import VALUES, entry_kind
from curvecore.tables.names import stem
from curvecore.tables.notes import Notes, quoted

_MOST_COLUMNS = 2000
_BARE_LIST = re.compile(r"(\w+) *= *((?:[-+.\deE]+, *){2,}[-+.\deE]+)[,; ]*")
_JSON_START = re.compile(r'\s*(\[\s*)?\{\s*"')
_TOP = 4096
_FULL_WIDTH = str.maketrans("（）［］｛｝，＝", "()[]{},=")
# A first entry that assigns a list, or that opens a bracket and leaves it open.
_QUOTED_CODE = re.compile(
    r'^"(?:[\w\[\] ]+(?:=|<-) *[\w.]*[\[({][^"\n]*|[\[({][^"\n\])}]*)"(?:[,;\t]|$)', re.M
)
_CSV_ENTRY = re.compile(r'"((?:[^"]|"")*)"|([^,;\t"]+)')


def pasted_tables(text: str, notes: Notes) -> list[Block]:
    """No tables, unless the text is code or JSON."""
    if not text[:_TOP].isascii():
        text = text.translate(_FULL_WIDTH)
    text = _with_brackets(_without_csv_quotes(text))
    is_json = _JSON_START.match(text) is not None
    if not is_json and not looks_like_code(text):
        return []
    found = parse_literals(text)
    named = [(name, value) for name, value in found if name]
    unnamed = [value for name, value in found if not name and _holds_values(value)]
    bare: list[LiteralValue] = [value for value in unnamed if not isinstance(value, str)]
    beside = [value.rstrip(".") for value in unnamed if isinstance(value, str)]
    search = _LiteralSearch()
    if beside != [str(count) for count in range(1, len(beside) + 1)]:
        search.doubts.append(f"Skipped the numbers outside the brackets, such as {beside[0]}.")
    search.among(named)
    if len(bare) == 1:
        search.within(bare[0], "")
    elif any(isinstance(value, dict) or len(value) > 1 for value in bare):
        search.within(bare, "")
    blocks = as_blocks(search.drafts)
    wide = [block for block in blocks if block.width > 1]
    if is_json and not wide:
        raise CurveError("this JSON holds no pairs, records or lists of equal length")
    if not blocks or (not wide and len(blocks[0].rows) < 2):
        return []
    if not wide and len(blocks) == 2:
        first, second = (
            f"{quoted(block.header.names[0] or 'a list')} has {len(block.rows)}" for block in blocks
        )
        raise CurveError(f"the lists differ in length: {first} values, and {second}")
    for doubt in search.doubts:
        notes.add(doubt, doubtful=True)
    for name, value in named:
        if isinstance(value, str) and (not wide or stem(name) in ("x", "y")):
            notes.add(f"Skipped {quoted(name)}: it is a formula, not a list.", doubtful=True)
    if wide and len(wide) < len(blocks):
        longest = max(len(block.rows) for block in blocks if block.width == 1)
        notes.add(
            "Skipped the lists that have no partner of equal length.",
            doubtful=2 * longest > len(wide[0].rows),
        )
    elif not wide:
        notes.add(
            "The list has no partner; it may hold y alone, or x and y in turn.", doubtful=True
        )
    notes.row_noun = "row"
    return wide or blocks


def _without_csv_quotes(text: str) -> str:
    """Code that a spreadsheet has parted at its commas and saved with quotes, made whole again."""
    if not _QUOTED_CODE.search(text[:_TOP]):
        return text
    lines = []
    for line in text.split("\n"):
        entries = [within.replace('""', '"') or bare for within, bare in _CSV_ENTRY.findall(line)]
        lines.append(",".join(entry for entry in entries if entry.strip()))
    return "\n".join(lines)


def _with_brackets(text: str) -> str:
    """`x = 0, 1, 2` is a list too, if the text has nothing else."""
    if not _BARE_LIST.match(text):
        return text
    lists = [_BARE_LIST.fullmatch(line.strip()) for line in text.split("\n") if line.strip()]
    if not all(lists):
        return text
    return "\n".join(f"{match[1]} = [{match[2]}]" for match in lists if match)


class _LiteralSearch:
    def __init__(self) -> None:
        self.drafts: list[Draft] = []
        self.doubts: list[str] = []

    def within(self, value: LiteralValue, name: str) -> None:
        if isinstance(value, str) or not _holds_values(value):
            return
        if isinstance(value, dict):
            self._mapping(value, name)
        elif (entries := _entries(value)) is not None:
            self._add([name], [[entry] for entry in entries])
        elif (rows := _rows(value)) is not None:
            self._matrix(rows, [])
        elif (records := _records(value)) is not None:
            names = list(dict.fromkeys(key for record in records for key in record))
            _check_width(len(names))
            self._add(names, [[record.get(key, "") for key in names] for record in records])
        else:
            if any(isinstance(member, str) and _holds_values(member) for member in value):
                self.doubts.append("Skipped the numbers that stand between the lists.")
            for member in value:
                self.within(member, name)

    def among(self, members: Sequence[tuple[str, LiteralValue]]) -> None:
        """Lists of one length are the columns of a table, until a name comes again."""
        tables: list[dict[str, list[str]]] = []
        latest: dict[int, dict[str, list[str]]] = {}
        for name, value in members:
            entries = _entries(value)
            if entries is None:
                self.within(value, name)
            elif _holds_values(value):
                if len(entries) not in latest or name in latest[len(entries)]:
                    latest[len(entries)] = {}
                    tables.append(latest[len(entries)])
                latest[len(entries)][name] = entries
        for columns in tables:
            self._add(list(columns), list(zip(*columns.values())))

    def _mapping(self, mapping: dict[str, LiteralValue], name: str) -> None:
        members = list(mapping.values())
        entries = _entries(members)
        if entries is not None:
            if all(entry_kind(key) in VALUES for key in mapping):
                self._add([], list(zip(mapping, entries)))
            return
        # pandas writes {"columns": names, "data": rows}, or each column as a mapping.
        names, rows = _entries(mapping.get("columns", "")), _rows(mapping.get("data", ""))
        inner = [member for member in members if isinstance(member, dict)]
        if names is not None and rows is not None:
            self._matrix(rows, names)
        elif len(inner) == len(members) > 1 and all(_is_column(each, inner[0]) for each in inner):
            self.among([(key, list(each.values())) for key, each in zip(mapping, inner)])
        else:
            self.among(list(mapping.items()))

    def _matrix(self, rows: list[list[str]], names: list[str]) -> None:
        if not names and not any(map(_holds_values, rows[0])):
            names, rows = rows[0], rows[1:]
        widths = {len(row) for row in rows}
        if not names and len(rows) <= 3 and len(rows) < max(widths):
            # Two long lists are x and y. Two of three members, or three long ones, may be rows.
            if len(rows) == 3 or (len(rows) == 2 and max(widths) == 3):
                self.doubts.append("Each list was read as a column, but may be a point.")
            rows = [list(row) for row in zip_longest(*rows, fillvalue="")]
        if len(widths) > 1:
            self.doubts.append("The lists differ in length; they were matched from the start.")
        self._add(names, rows)

    def _add(self, names: list[str], rows: Sequence[Sequence[str]]) -> None:
        draft = Draft(names)
        for number, row in enumerate(rows, 1):
            draft.add(row, number)
        self.drafts.append(draft)


def _check_width(width: int) -> None:
    if width > _MOST_COLUMNS:
        raise CurveError(f"the records have more than {_MOST_COLUMNS:,} different keys")


def _holds_values(value: LiteralValue) -> bool:
    if isinstance(value, str):
        return entry_kind(value) in VALUES
    return any(map(_holds_values, value.values() if isinstance(value, dict) else value))


def _entries(value: LiteralValue) -> list[str] | None:
    """The members of a list that holds nothing but single entries."""
    if not isinstance(value, list):
        return None
    entries = [member for member in value if isinstance(member, str)]
    return entries if len(entries) == len(value) else None


def _rows(value: LiteralValue) -> list[list[str]] | None:
    if not isinstance(value, list) or not value:
        return None
    rows = [entries for member in value if (entries := _entries(member)) is not None]
    return rows if len(rows) == len(value) else None


def _is_column(mapping: dict[str, LiteralValue], first: dict[str, LiteralValue]) -> bool:
    return list(mapping) == list(first) and all(map(str.isdecimal, mapping))


def _records(members: list[LiteralValue]) -> list[dict[str, str]] | None:
    """Mappings that each describe one point, and not a whole series."""
    records = []
    for member in members:
        if not isinstance(member, dict) or _holds_a_series(member):
            return None
        records.append(dict(_flattened(member, "")))
    return records


def _holds_a_series(value: LiteralValue) -> bool:
    if isinstance(value, str):
        return False
    if isinstance(value, list):
        return _holds_values(value) and (len(value) > 3 or _entries(value) is None)
    lists = [key for key, member in value.items() if isinstance(member, list)]
    return {"x", "y"} <= set(lists) or any(map(_holds_a_series, value.values()))


def _flattened(value: LiteralValue, name: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield name, value
        return
    members = value.items() if isinstance(value, dict) else enumerate(value, 1)
    for key, member in members:
        yield from _flattened(member, f"{name} {key}".strip())
