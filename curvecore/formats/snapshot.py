"""A document with its arrays in binary: quick enough to write after every edit at any size."""

import io
import json
from typing import Any

import numpy as np

from curvecore.document.document import Document
from curvecore.errors import CurveError
from curvecore.formats.record import from_record, to_record


def encode_snapshot(document: Document, title: str) -> bytes:
    arrays: list[Any] = []

    def set_aside(array: Any) -> dict[str, int]:
        arrays.append(array)
        return {"$array": len(arrays)}

    text = json.dumps({"title": title, "document": to_record(document)}, default=set_aside)
    stream = io.BytesIO()
    np.savez(stream, np.frombuffer(text.encode(), dtype=np.uint8), *arrays)
    return stream.getvalue()


def decode_snapshot(content: bytes) -> tuple[Document, str]:
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            whole = json.loads(
                arrays["arr_0"].tobytes(),
                object_hook=lambda o: arrays[f"arr_{o['$array']}"] if "$array" in o else o,
            )
        record, title = whole["document"], str(whole["title"])
    except Exception:
        # Which error a damaged byte raises depends on whose header it is in: zipfile's or NumPy's.
        raise CurveError("the snapshot is damaged") from None
    return from_record(record), title
