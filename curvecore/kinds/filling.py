"""Typing and pasting into an item's table."""

import re
from collections.abc import Sequence

import numpy as np

from curvecore.arrays import Indices
from curvecore.document.document import Item
from curvecore.document.ruler import PLAIN, Ruler
from curvecore.document.typed import parse_number
from curvecore.errors import CurveError
from curvecore.kinds.registry import kind_of

# Points as code writes them: (0, 0), (1, 1) or [[0, 0], [1, 1]].
_TUPLE = r"[(\[]([^()\[\],]*,[^()\[\]]*)[)\]]"
_TUPLES = re.compile(rf"\s*[(\[]?\s*(?:{_TUPLE}[\s,;]*)+[)\]]?\s*")


def filled(
    item: Item, row: int, column: int, block: Sequence[Sequence[str]], ruler: Ruler = PLAIN
) -> tuple[Item, Indices]:
    """The item with rows of text written from one entry on, and where those rows now are.

    The table grows downwards as needed. In a block of several entries, an empty one is passed over.
    """
    kind = kind_of(item)
    columns, width = kind.columns(item, ruler)[column:], max(map(len, block))
    if width > len(columns):
        raise CurveError(
            f"that is {width} columns, and there is room for {len(columns)} from here on"
        )
    changed, lacking = item, row + len(block) - kind.vertex_count(item)
    if lacking > 0:
        changed = kind.grown(item, lacking)
    single = len(block) == width == 1
    for at, target in enumerate(columns[:width]):
        given = [k for k, line in enumerate(block) if single or (at < len(line) and line[at])]
        if not given:
            continue
        if target.write is None:
            raise CurveError(f"the column “{target.title}” cannot be changed")
        changed = target.write(changed, row + np.array(given), [block[k][at] for k in given])
    return kind.reordered(item, changed, row + np.arange(len(block)))


def pasted_block(text: str, decimal_comma: bool) -> list[list[str]]:
    """The rows and entries of copied text, less a row of column names at the top.

    `decimal_comma` says how the user's spreadsheet writes numbers, which settles `1,5`.
    """
    if _TUPLES.fullmatch(text):
        return [[entry.strip() for entry in row.split(",")] for row in re.findall(_TUPLE, text)]
    lines = text.strip("\r\n").splitlines()
    if not any(line.strip() for line in lines):
        raise CurveError("The clipboard holds no text. Copy something in a spreadsheet first.")
    commas_divide = not decimal_comma or "." in text or ", " in text
    separator = next((mark for mark in "\t;" if mark in text), "," if commas_divide else "\t")
    block = [[entry.strip() for entry in line.split(separator)] for line in lines]
    names = len(block) > 1 and all(_is_word(entry) for entry in block[0])
    return block[1:] if names else block


def _is_word(entry: str) -> bool:
    try:
        parse_number(entry)
    except CurveError:
        return entry.lstrip("'")[:1].isalpha() and entry != "auto"
    return False
