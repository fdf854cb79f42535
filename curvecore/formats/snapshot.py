"""A document with its arrays in binary: quick enough to write after every edit at any size."""

import io
import json
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from curvecore.document.document import Document
from curvecore.document.focus import Focus
from curvecore.errors import CurveError
from curvecore.formats.record import from_record, to_record


class Snapshot(NamedTuple):
    """Unsaved work: the document, the part that was being edited, and the files it came from.

    `path` is the file that Save writes, if there is one, and `stamp` is that file's time and size
    when it was last read or written.
    """

    document: Document
    title: str
    focus: Focus = Focus()
    sources: tuple[str, ...] = ()
    path: str = ""
    stamp: tuple[int, int] | None = None


def encode_snapshot(snapshot: Snapshot) -> bytes:
    arrays: list[Any] = []

    def set_aside(array: Any) -> dict[str, int]:
        arrays.append(array)
        return {"$array": len(arrays)}

    whole = snapshot._asdict() | {
        "document": to_record(snapshot.document),
        "focus": asdict(snapshot.focus),
    }
    text = json.dumps(whole, default=set_aside)
    stream = io.BytesIO()
    np.savez(stream, np.frombuffer(text.encode(), dtype=np.uint8), *arrays)
    return stream.getvalue()


def decode_snapshot(content: bytes) -> Snapshot:
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            whole = json.loads(
                arrays["arr_0"].tobytes(),
                object_hook=lambda o: arrays[f"arr_{o['$array']}"] if "$array" in o else o,
            )
        record, title = whole["document"], str(whole["title"])
        # The journals of format version 1 have neither.
        focus = Focus(**{name: max(int(at), 0) for name, at in whole.get("focus", {}).items()})
        sources = tuple(map(str, whole.get("sources", ())))
        path, stamp = str(whole.get("path", "")), whole.get("stamp")
        stamp = (int(stamp[0]), int(stamp[1])) if stamp else None
    except Exception:
        # Which error a damaged byte raises depends on whose header it is in: zipfile's or NumPy's.
        raise CurveError("the snapshot is damaged") from None
    return Snapshot(from_record(record), title, focus, sources, path, stamp)
