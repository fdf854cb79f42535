"""The picture behind the curves as a record, with its PNG in base 64."""

import base64

from curvecore.document.underlay import Underlay, png_size
from curvecore.errors import CurveError
from curvecore.graphs.pictures.calibration import Calibration
from curvecore.graphs.pictures.pixels import check_size
from curvecore.kinds.records import Record, attributes, check_numbers, checked

_NUMBERS = dict.fromkeys(("frame", "x", "y"), list)
_FLAGS = dict.fromkeys(("log_x", "log_y", "graph", "visible"), bool)


def underlay_record(underlay: Underlay) -> Record:
    record = attributes(underlay, _NUMBERS | _FLAGS)
    record["frame"] = [list(corner) for corner in underlay.frame]
    return record | {"png": base64.b64encode(underlay.png).decode()}


def read_underlay(record: object) -> Underlay:
    given = checked(record, {"png": str, **_NUMBERS, **_FLAGS}, "png", *_NUMBERS)
    try:
        png = base64.b64decode(given["png"], validate=True)
    except ValueError:
        png = b""
    size = png_size(png)
    if size is None:
        raise CurveError('its "png" is damaged; delete the key "underlay" to open the rest')
    check_size(*size)
    for key in _NUMBERS:
        check_numbers(key, given[key])
    flags = {key: given[key] for key in _FLAGS if key in given}
    logs = flags.get("log_x", False), flags.get("log_y", False)
    axes = Calibration(given["frame"], given["x"], given["y"], *logs)
    return Underlay(png, tuple((x, y) for x, y in axes.frame.tolist()), axes.x, axes.y, **flags)
