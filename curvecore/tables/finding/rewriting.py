"""Lines whose entries are wrapped in markup, written again with tabs between plain entries."""

import re

import numpy as np

from curvecore.tables.finding.built import first_row
from curvecore.tables.lines.entries import decimals_of
from curvecore.tables.lines.sheet import Sheet
from curvecore.tables.notes import Notes

_SAMPLE = 300
_HEAD = 20_000
_VECTOR_ROW = re.compile(r'(?i)(?:[-+\d.e\s,;:/"()\[\]{}tz]|nan|inf){1,5000}')
_INNERMOST = re.compile(r"\([^][(){}]*\)|\[[^][(){}]*\]|\{[^][(){}]*\}")
_ROW_END = re.compile(r"\\\\(?:\[[^\]]*\])?|\\tabularnewline")
# In this order: each form, and what takes its place.
_LATEX = [
    (re.compile(form), replacement)
    for form, replacement in (
        (
            r"\\(?:hline|(?:top|mid|bottom)rule|addlinespace)|\\c(?:line|midrule)(\(\w+\))?\{.*?\}",
            "",
        ),
        (r"\\multi(?:column|row)\{[^}]*\}\{[^}]*\}|\\[hv]?phantom\{[^}]*\}", ""),
        (r"\$|\\[,;!()]", ""),
        (r"\s*\\(?:times|cdot)\s*10\^\{?([-+]?\d+)\}?", r"e\1"),
        (r"(?<![\d.])10\^\{?([-+]?\d+)\}?", r"1e\1"),
        (r"\\pm", "±"),
        (r"\^\{?\\circ\}?", "°"),
        (r"\\(?:text[a-z]*|math[a-z]+|num|si|SI|unit|qty|emph|bm)(?=\{)|\\bf(?:series)?\b", ""),
        (r"\{,\}", ","),
        (r"[{}]", ""),
        (r"~|\\ |\t", " "),
        (r"\s*(?<!\\)&\s*", "\t"),
        (r"\\", ""),
    )
]
_COMPLEX = re.compile(r"\(?([-+.\deE]+)(dB)?,([-+.\deE]+)([^\d)\t]*)\)?")


def ltspice_sheet(lines: list[str]) -> Sheet | None:
    """An AC analysis has two numbers in each entry: (gain dB,phase°) or real,imaginary."""
    top = first_row(lines, "Freq.\t")
    if top is None:
        return None
    entries = (line.split("\t")[1] for line in lines[top + 1 : top + 5] if "\t" in line)
    first = _COMPLEX.fullmatch(next(entries, "").strip())
    if first is None or "." not in first[0]:
        return None
    parts = ("real", "imaginary")
    if first[0].startswith("("):
        parts = ("gain (dB)" if first[2] else "magnitude", "phase (°)")
    traces = lines[top].strip().split("\t")[1:]
    names = ["Frequency (Hz)", *(f"{trace} {part}" for trace in traces for part in parts)]
    rows = [_COMPLEX.sub(r"\1\t\3", line) for line in lines[top + 1 :]]
    return _tabbed([*lines[:top], "\t".join(names), *rows])


def rewritten_sheet(lines: list[str], decimal: str | None, notes: Notes) -> Sheet | None:
    sample = lines[:_SAMPLE]
    if _is_latex(sample):
        return _latex_sheet(lines)
    if decimal != "point" and _has_commas_of_both_kinds(sample):
        notes.add("A comma with a space after it was read as the delimiter.")
        # A header may have no space after its commas.
        return _tabbed([re.sub(r", +|(?<!\d),|,(?!\d)", "\t", line) for line in lines])
    return None


def _tabbed(lines: list[str]) -> Sheet:
    return Sheet(lines, np.arange(1, len(lines) + 1), "\t")


def _is_latex(lines: list[str]) -> bool:
    if any("&" in line and _ROW_END.search(line.rpartition("&")[2]) for line in lines):
        return True
    given = [line for line in lines if line.strip()]
    return all("&" in line for line in given) and any(re.search(r"\d *& *-?\d", g) for g in given)


def _latex_sheet(lines: list[str]) -> Sheet:
    rows, numbers = [], []
    for number, line in enumerate(lines, 1):
        line = re.sub(r"(?<!\\)%.*|\\begin\{\w+\*?\}(\[\w+\])?(\{([^{}]|\{[^{}]*\})*\})*", "", line)
        for row in _ROW_END.split(line):
            if "&" in row:
                for form, replacement in _LATEX:
                    row = form.sub(replacement, row)
                rows.append(row.strip(" "))
                numbers.append(number)
    return Sheet(rows, np.array(numbers, dtype=np.intp), "\t")


def _has_commas_of_both_kinds(lines: list[str]) -> bool:
    """As in `400,25, 12,5`, where only the commas before spaces part the entries."""
    rows = [line.strip().split(", ") for line in lines if re.fullmatch(r"[-+\d,eE ]+", line)]
    rows = [row for row in rows if len(row) > 1]
    if 2 * len(rows) <= sum(bool(re.match(r"\s*[-+]?\d", line)) for line in lines):
        return False
    entries = [entry for row in rows for entry in row]
    if len({len(row) for row in rows}) > 1 or not any("," in entry.strip(",") for entry in entries):
        return False
    return all(decimals_of(entry.strip(" ,")) and " " not in entry.strip() for entry in entries)


def without_vector_brackets(text: str) -> str | None:
    """For rows such as `0.1 (1.5 0.5 0)`, the text with each member of a vector as a column."""
    sample = [line for line in text[:_HEAD].split("\n") if re.match(r"[\s\"(\[{]*[-+.]?\d", line)]
    if 2 * sum(map(_has_number_beside_vector, sample)) <= len(sample):
        return None
    return "\n".join(
        re.sub(r'[()\[\]{},;"]', " ", line) if _VECTOR_ROW.fullmatch(line) else line
        for line in text.split("\n")
    )


def _has_number_beside_vector(line: str) -> bool:
    if not _VECTOR_ROW.fullmatch(line) or re.match(r"\s*\d+[.:]\s", line):
        return False  # "1." and "1:" number the items of a list
    if line.startswith('"'):
        return False  # a label, such as the bin "(0, 5)"
    vectors = _INNERMOST.findall(line)
    # Brackets round one number, such as (1,234), are a minus or an uncertainty.
    if all(decimals_of(vector[1:-1]) for vector in vectors):
        return False
    # Beside decimal commas, the members cannot be told apart by this rule.
    if ";" in line and re.search(r"\d,\d", line):
        return False
    while _INNERMOST.search(line):
        line = _INNERMOST.sub(" ", line)
    return re.search(r"\d", line) is not None and re.search(r"[()\[\]{}]", line) is None
