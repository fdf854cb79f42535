"""The lists and records in program text: Python, NumPy, MATLAB, R, C, JavaScript and JSON.

The text is only taken apart by its brackets and commas; nothing in it is ever run.
"""

import json
import re
from dataclasses import dataclass, field
from typing import TypeAlias

from curvecore.errors import CurveError
from curvecore.progress import tracked

# A number stays text, and so does an expression such as 2*pi, which is later found to be none.
LiteralValue: TypeAlias = "str | list[LiteralValue] | dict[str, LiteralValue]"

_DEEPEST = 40
_HEAD = 20_000
_TOKEN = re.compile(
    r"""(?P<skipped>(?:\#|//|%)[^\n]*|/\*(?s:.*?)(?:\*/|\Z)|\\\n)
    |"[^"\n]*"|(?<![\w\])])'[^'\n]*'
    |<-|[\[\](){},;:=\n]
    |[^\s\[\](){},;:="'\#%]+""",
    re.X,
)
# Calls such as np.float64(2.5), which only say what type one value has.
_TYPED = re.compile(r"\b(?:[\w.]*(?:float|int)\d*|Decimal|Timestamp)\(([^(),\n]*)\)")
_CONTINUATION = re.compile(r"(?<=[\d,;\[]) *\.\.\. *\n")  # MATLAB's, at the end of a line
_SUFFIXED = re.compile(r"([-+]?[\d._]+(?:[eE][-+]?\d+)?)(?:_?f(?:32|64)|[fFlLuUd]{0,2})")
_STARTS_AS_CODE = re.compile(r'\s*(\[\s*[\[({]|\{\s*"|[\w\[\] ]+=\s*[\w.]*\(?[\[{])')
# Their arguments describe a list, and are not its members.
_GENERATOR = re.compile(r"(?:.*\.)?(?:a?range|(?:lin|log|geom)space|seq|rep|zeros|ones|rand\w*)")
_OPENERS, _CLOSERS = ("(", "[", "{"), (")", "]", "}")
_KEY_MARKS = ("=", "<-", ":")


@dataclass
class _Group:
    """What stands between a pair of brackets."""

    opener: str
    tokens: "list[str | _Group]" = field(default_factory=list)


_Tokens: TypeAlias = list[str | _Group]


def looks_like_code(text: str) -> bool:
    """Whether most of the digits near the start stand within brackets."""
    head = text[:_HEAD]
    if not any(opener in head for opener in _OPENERS):
        return False
    depth = inside = outside = 0
    for token in _tokens(head):
        if token in _OPENERS:
            depth += 1
        elif token in _CLOSERS:
            depth = max(depth - 1, 0)
        elif depth:
            inside += sum(map(str.isdigit, token))
        else:
            outside += sum(map(str.isdigit, token))
    return inside > outside or text.lstrip().startswith("[[[")


def parse_literals(text: str) -> list[tuple[str, LiteralValue]]:
    """Each bracketed value with the name that it is assigned to; nothing if this is no code.

    A number that stands beside unnamed brackets comes as text, without a name.
    """
    try:
        return [("", _from_json(json.loads(text, parse_float=str, parse_int=str), 0))]
    except RecursionError:
        raise CurveError("the brackets are nested too deeply") from None
    except json.JSONDecodeError:
        pass
    if "=" in text:
        text = _CONTINUATION.sub(" ", text)
    top = _bracketed(_TYPED.sub(r"\1", text))
    if top is None:
        if _STARTS_AS_CODE.match(text):
            raise CurveError("the brackets do not match; the text may be cut off")
        return []
    found: list[tuple[str, LiteralValue]] = []
    name = ""
    for statement in _parted(top.tokens, (";", "\n")):
        if marks := [statement.index(mark) for mark in _KEY_MARKS if mark in statement]:
            mark = marks[0]
            name, statement = _assigned_name(statement[:mark]), statement[mark + 1 :]
            if not statement:
                continue  # the value begins on the next line
        groups = [_value(each, named=bool(name)) for each in statement if isinstance(each, _Group)]
        if name and _is_computed(statement):
            found.append((name, _text(statement)))
        elif name and len(groups) > 1:
            found.append((name, groups))
        else:
            found += [(name, group) for group in groups]
            if groups and not name:
                beside = [each for each in statement if isinstance(each, str)]
                found += [("", each) for each in beside if _SUFFIXED.fullmatch(each)]
        name = ""
    return found


def _from_json(value: object, depth: int) -> LiteralValue:
    if depth > _DEEPEST:
        raise CurveError("the brackets are nested too deeply")
    if isinstance(value, list):
        return [_from_json(member, depth + 1) for member in value]
    if isinstance(value, dict):
        return {key: _from_json(member, depth + 1) for key, member in value.items()}
    return " ".join(value.split()) if isinstance(value, str) else json.dumps(value)


def _tokens(text: str) -> list[str]:
    matches = tracked("Reading the lists", _TOKEN.finditer(text), None)
    return [match[0] for match in matches if not match["skipped"]]


def _bracketed(text: str) -> _Group | None:
    open_groups = [_Group("")]
    for token in _tokens(text):
        if token in _OPENERS:
            if len(open_groups) > _DEEPEST:
                raise CurveError("the brackets are nested too deeply")
            group = _Group(token)
            open_groups[-1].tokens.append(group)
            open_groups.append(group)
        elif token not in _CLOSERS:
            open_groups[-1].tokens.append(token)
        elif open_groups.pop().opener != _OPENERS[_CLOSERS.index(token)]:
            return None
    return open_groups[0] if len(open_groups) == 1 else None


def _parted(tokens: _Tokens, marks: tuple[str, ...]) -> list[_Tokens]:
    parts: list[_Tokens] = [[]]
    for token in tokens:
        if token in marks:
            parts.append([])
        else:
            parts[-1].append(token)
    return [part for part in parts if part]


def _assigned_name(target: _Tokens) -> str:
    """`x` in `const double x[5]` and in `x: list[float]`."""
    if ":" in target:
        target = target[: target.index(":")]
    words = [token for token in target if isinstance(token, str) and token != "PROGMEM"]
    return words[-1].strip("\"'.*&") if words else ""


def _is_computed(tokens: _Tokens) -> bool:
    """Whether the value is anything but brackets, as in `[1, 2] * 1e-3` or `range(0, 9, 2)`."""
    words = [token for token in tokens if isinstance(token, str) and token != ","]
    if len(words) == len(tokens):
        return True
    return any(_GENERATOR.fullmatch(w) or re.search(r"^[-+\d]|[*/^]", w) for w in words)


def _text(tokens: _Tokens) -> str:
    words = (f"({_text(each.tokens)})" if isinstance(each, _Group) else each for each in tokens)
    text = " ".join(" ".join(words).split())
    if number := _SUFFIXED.fullmatch(text):
        return number[1].replace("_", "")
    return text.strip("\"'")


def _member(tokens: _Tokens) -> LiteralValue:
    groups = [token for token in tokens if isinstance(token, _Group)]
    if len(groups) != 1 or _is_computed(tokens):
        return _text(tokens)
    value = _value(groups[0])
    # A call with one number, such as sqrt(2), is an expression.
    if len(tokens) > 1 and isinstance(value, list) and len(value) == 1:
        return _text(tokens)
    return value


def _value(group: _Group, *, named: bool = False) -> LiteralValue:
    tokens = group.tokens
    if "..." in tokens:
        raise CurveError('the list is shortened by "..."; print all of it')
    if group.opener == "(" and ";" in tokens:
        # Where the comma is the decimal mark, a point is written (0,5; 1,5).
        return [_text(part).replace(" , ", ".") for part in _parted(tokens, (";",))]
    if all(isinstance(token, str) and token not in _KEY_MARKS for token in tokens):
        rows = [_plain_members(row) for row in _parted(tokens, (";", "\n"))]
        if len(rows) > 1 and _is_matrix(group, rows, named=named):
            return list(rows)
        return [member for row in rows for member in row]
    members: list[LiteralValue] = []
    keyed: dict[str, LiteralValue] = {}
    for part in _parted([token for token in tokens if token != "\n"], (",", ";")):
        if len(part) > 2 and part[1] in _KEY_MARKS and (part[1] != ":" or group.opener == "{"):
            keyed[_text(part[:1]).removeprefix(".")] = _member(part[2:])
        elif all(isinstance(token, _Group) for token in part):
            members += [_member([token]) for token in part]
        else:
            members.append(_member(part))
    if not members:
        return keyed
    # In array([1, 2], dtype=float) only the list counts.
    lists = [member for member in members if not isinstance(member, str)]
    if group.opener == "(" and len(lists) == 1 and lists[0] is members[0]:
        return lists[0]
    return members


def _plain_members(row: _Tokens) -> list[LiteralValue]:
    """Commas part the members; without any, spaces do, as in MATLAB and in NumPy's output."""
    if "," in row or any(token in ("+", "-", "*", "/") for token in row):
        return [_text(part) for part in _parted(row, (",",))]
    return [_text([token]) for token in row]


def _is_matrix(group: _Group, rows: list[list[LiteralValue]], *, named: bool) -> bool:
    """Whether the lines between the brackets are rows, and not one long list that wraps."""
    widths = {len(row) for row in rows}
    if widths == {1}:
        return False
    if ";" in group.tokens:
        return True
    lines = _parted(group.tokens, ("\n",))
    if any(line[-1] == "," for line in lines):
        return False
    # NumPy prints a long list without a name, and fills each line.
    return named or max(widths) <= 3
