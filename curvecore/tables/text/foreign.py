"""Files that hold numbers but no table. They are named, rather than read as one."""

import re

from curvecore.errors import CurveError

_HEAD = 8192
_BINARY = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "a compressed file; unpack it first",
    b"%PDF-": "a PDF document, not a table",
    b"AutoCAD Binary DXF": "a DXF drawing, not a table",
    b"AC10": "a DWG drawing, not a table",
    b"\x89PNG": "a PNG picture, not a table",
    b"\xff\xd8\xff": "a JPEG picture, not a table",
    b"\x89HDF": "an HDF5 file; export its data as CSV",
    b"\x93NUMPY": "a binary NumPy array; write it with numpy.savetxt",
    b"MATLAB 5.0 MAT": "a binary MATLAB file; export its data as CSV",
    b"MATLAB 7.3 MAT": "a binary MATLAB file; export its data as CSV",
    b"TDSm": "a binary LabVIEW file (TDMS); export its data as CSV",
}
# A DXF file is pairs of lines, a group code and a value; code 999 is a comment.
_DXF = re.compile(r"\s*(999[ \t]*[\r\n]+[^\r\n]*[\r\n]+\s*)*0[ \t]*[\r\n]+\s*SECTION\s+2\s")
# What marks JSON as a Batten document, even a damaged one.
DOCUMENT_KEY = r'"format"\s*:\s*"batten"|"(?:shapes|cells|surfaces|probes)"\s*:'
_STARTS = {
    "a Batten document": rf"(?s)\s*\{{.*?(?:{DOCUMENT_KEY})",
    "a DXF drawing": _DXF.pattern,
    "XML or HTML": r"(?i)\s*<(\?xml|!doctype|!--|html|svg|table)",
    "an STL mesh": r"(?i)\s*solid\b.*\s+facet\s+normal",
    "a PLY mesh": r"ply\s+(format|comment) ",
    "an OFF mesh": r"C?N?OFF\s+(#.*\s+)*\d+ +\d+ +\d+\s",
    "a Gmsh mesh": r"\s*\$MeshFormat",
    "a VTK file": r"# vtk DataFile",
    "a STEP model": r"\s*ISO-10303-21",
    "an IGES model": r".{72}S[ 0]{6}1\s",
    "a PostScript drawing": r"%!PS",
    "a Gerber drawing": r"(?s).*%FS[LT][AI]X\d\dY\d\d\*",
    "an Excellon drill file": r"(;.*\s+|%\s+)*M48\s",
    "an HPGL plot": r"\s*IN;\s*[A-Z]{2}",
    "a SPICE raw file": r"Title:.*\s+Date:.*\s+Plotname:",
    "the path data of an SVG drawing": r"\s*[Mm] ?-?[\d.]+[ ,]-?[\d.]+ ?[LlCcQqHhVvAa] ?-?[\d.]",
}
# What version control leaves in the place of a large file.
_POINTERS = {
    r"\s*version https://(git-lfs|hawser)\.github\.com/spec/": ("Git LFS", "git lfs pull"),
    r"\s*(/annex|(\.\./)*\.git/annex)/objects/": ("git-annex", "git annex get"),
    r"(?s)outs:\s+- (md5|hash): ": ("DVC", "dvc pull"),
}
# Formats without a signature: most lines, comments aside, have this form.
_LINES = {
    "a G-code program": re.compile(
        r"(?i)(N\d+ *)?([GM]\d+(\.\d)?(?![\d.]*[,\t])|[XYZ]-?[\d.]+ *([XYZFIJ]-?[\d.]|$))"
    ),
    "an OBJ mesh": re.compile(
        r"(v[nt]?( +-?[\d.]\S*){2,}$|f( +\d\S*){3,}$|[ogs] |usemtl |mtllib )"
    ),
}
# A table may label its rows G1, G2 or v, so one line must be beyond doubt.
_PROOFS = {
    "a G-code program": re.compile(r"(?i)G0?[0-3] *(F[\d.]+ *)?[XYZ]-?[\d.]"),
    "an OBJ mesh": re.compile(r"v( +-?[\d.]\S*){3}"),
}


def is_dxf(start: bytes) -> bool:
    text = start.decode("utf-8-sig", "replace")
    return text.startswith("AutoCAD Binary DXF") or _DXF.match(text) is not None


def refuse_binary_formats(data: bytes) -> None:
    for signature, what in _BINARY.items():
        if data.startswith(signature) and (b"\0" in data[:_HEAD] or not signature.isalnum()):
            raise CurveError(f"this is {what}")
    # A binary STL file has 80 bytes of title, a count of triangles, and 50 bytes for each.
    if len(data) > 84 and len(data) == 84 + 50 * int.from_bytes(data[80:84], "little"):
        raise CurveError("this is an STL mesh, not a table")


def refuse_text_formats(text: str) -> None:
    for start, (what, command) in _POINTERS.items():
        if re.match(start, text[:_HEAD]):
            raise CurveError(f'this is only a {what} pointer; "{command}" fetches the file itself')
    for what, start in _STARTS.items():
        if re.match(start, text[:_HEAD]):
            raise CurveError(f"this is {what}, not a table")
    # Slicers put long comments, even pictures, before the first move.
    lines = [line.strip() for line in text[: 20 * _HEAD].split("\n")]
    lines = [line for line in lines if line and line[0] not in "#;(%"][:300]
    for what, form in _LINES.items():
        alike = [line for line in lines if form.match(line)]
        if 2 * len(alike) > len(lines) and any(map(_PROOFS[what].search, alike)):
            raise CurveError(f"this is {what}, not a table")
