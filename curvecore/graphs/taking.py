"""Taking a graph into a document: its curves as series, and its picture behind them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from curvecore.arrays import Array
from curvecore.document import choices, edits
from curvecore.document.carrying import PointMap, carried
from curvecore.document.document import Document
from curvecore.document.importing import with_appended
from curvecore.document.series_edits import with_each
from curvecore.document.shape import Shape
from curvecore.document.underlay import Underlay
from curvecore.document.workspaces import DATA, DRAWING, as_series
from curvecore.errors import CurveError
from curvecore.graphs.behind import FROM_PICTURE, calibration_of, underlay_of
from curvecore.graphs.picks import Pick
from curvecore.graphs.pictures.calibration import Calibration
from curvecore.graphs.pictures.thinning import traced_shape
from curvecore.schemes.space import space_option
from curvecore.tables.series.values import values_in_names

# A hundredth of a pixel in a frame of a thousand is finer than any trace.
_FINEST_SHARE = 1e-5


def picked_shapes(picks: Sequence[Pick], axes: Calibration, labels: tuple[str, ...]) -> list[Shape]:
    """A name such as "25 °C" gives a curve its value in the family."""
    shapes = []
    for pick, value in zip(picks, values_in_names([pick.name for pick in picks])):
        if pick.path is not None:
            shape = traced_shape(pick.path, axes)
        else:
            points = axes.values(pick.points)
            shape = Shape.of(points[np.argsort(points[:, 0], kind="stable")], mode="function")
        shapes.append(replace(shape, name=pick.name, value=value, labels=labels))
    return shapes


def as_pick(shape: Shape, axes: Calibration) -> Pick:
    """A series where it lies in the picture: its line, or else its points."""
    at = choices.chosen_index(shape)
    if at is not None and shape.curves[at].role == choices.THROUGH:
        with suppress(CurveError):
            curve = shape.build_curve(shape.curves[at])
            between = np.linspace(curve.breaks[:-1], curve.breaks[1:], 8, axis=1).ravel()
            path = axes.pixels(curve(between))
            return Pick(shape.name, path=path[np.isfinite(path).all(axis=1)])
    pixels = axes.pixels(shape.points)
    return Pick(shape.name, points=tuple(pixels[np.isfinite(pixels).all(axis=1)].tolist()))


def read_off(document: Document) -> list[int]:
    """The series that came from the document's picture."""
    shapes = enumerate(document.shapes)
    return [at for at, shape in shapes if shape.column == FROM_PICTURE and shape.dimension == 2]


def next_color(document: Document) -> int:
    return max((shape.color for shape in document.shapes if shape.choice), default=-1) + 1


def with_graph(
    document: Document, shapes: Sequence[Shape], underlay: Underlay
) -> tuple[Document, int]:
    """The document with these series over this picture, and the index of the first of them."""
    if document.underlay is None or document.underlay.png != underlay.png:
        view = replace(document.view, polygon=False, log_x=underlay.log_x, log_y=underlay.log_y)
        document = replace(without_picture(document), view=view)
    else:
        document = _with_axes_corrected(document, document.underlay, underlay)
    document = replace(document, underlay=underlay, workspace=DATA)
    if not shapes:
        return document, next(iter(read_off(document)), 0)
    first = next_color(document)
    series = []
    for at, shape in enumerate(shapes):
        name = shape.name or f"Curve {len(read_off(document)) + at + 1}"
        series.append(_as_read(replace(shape, name=name, column=FROM_PICTURE), first + at))
    if not any(map(len, document.shapes)):
        document = replace(document, shapes=())
    document, added = with_appended(document, series)
    return document, added[0]


def _as_read(shape: Shape, color: int) -> Shape:
    """A line shows as it was read; loose points get a suggestion."""
    if not shape.curves or shape.choice == choices.SUGGESTION:
        return as_series(shape, color)
    return choices.choose(replace(shape, curves=(), color=color), choices.THROUGH, shape.curves[0])


def without_picture(document: Document) -> Document:
    """Its series will not follow the axes of any other picture."""
    parted = with_each(document, read_off(document), lambda shape: replace(shape, column=""))
    return replace(parted, underlay=None)


def _with_axes_corrected(document: Document, old: Underlay, new: Underlay) -> Document:
    """Its series stay where they are on the picture, and so get other values."""
    if replace(old, visible=new.visible, graph=new.graph) == new:
        return document
    if (old.log_x, old.log_y) != (new.log_x, new.log_y):
        document = replace(document, view=replace(document.view, log_x=new.log_x, log_y=new.log_y))
    before, after = calibration_of(old), calibration_of(new)
    return with_each(document, read_off(document), lambda own: _recalibrated(own, before, after))


def _recalibrated(shape: Shape, before: Calibration, after: Calibration) -> Shape:
    def image(points: Array) -> Array:
        return after.values(before.pixels(points))

    if not len(shape):
        return shape
    steps = _FINEST_SHARE * np.where(
        before.space.logged(2), shape.points, np.ptp([before.x, before.y], axis=1)
    )
    slopes = [
        (image(shape.points + steps * along) - image(shape.points)) / steps[:, [axis]]
        for axis, along in enumerate(np.eye(2))
    ]
    moved = carried(shape, PointMap(image, np.stack(slopes, axis=-1)))
    if not moved.function:
        return moved
    if not (np.diff(moved.points[:, 0]) >= 0).all():
        moved = edits.select_points(moved, np.argsort(moved.points[:, 0], kind="stable"))
    # The line that was read is straight or smooth on the graph's own axes.
    curves = list(moved.curves)
    at = choices.index_of(moved, choices.THROUGH)
    if at is not None and curves[at].scheme in ("linear", "pchip"):
        curves[at] = curves[at].with_options(space=space_option(after.space))
    return replace(moved, curves=tuple(curves))


def with_values_agreeing(document: Document, added: int) -> Document:
    """After some series were `added`: "1 A" beside an earlier "10 mA" makes that 0.01, not 10."""
    shapes = list(document.shapes)
    members = [at for at in read_off(document) if shapes[at].value is not None]
    earlier = [shapes[at] for at in members if at < len(shapes) - added]
    if [shape.value for shape in earlier] != values_in_names([shape.name for shape in earlier]):
        return document  # They were typed.
    for at, value in zip(members, values_in_names([shapes[at].name for at in members])):
        shapes[at] = replace(shapes[at], value=shapes[at].value if value is None else value)
    return replace(document, shapes=tuple(shapes))


def with_axis_names(document: Document, labels: tuple[str, ...]) -> Document:
    return with_each(document, read_off(document), lambda shape: replace(shape, labels=labels))


def with_picture_to_draw_over(document: Document, png: bytes, width: int, height: int) -> Document:
    """As large as what is drawn already; in an empty drawing, a pixel is a unit."""
    drawn = [s.points for s in document.shapes if s.visible and len(s) and s.dimension == 2]
    half = np.array([width, height]) / 2
    middle = half
    if drawn and np.ptp(points := np.vstack(drawn), axis=0).any():
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        half = half * (np.ptp(points, axis=0) / (width, height)).max()
    x, y = np.column_stack([middle - half, middle + half])
    axes = Calibration([(0, height), (width, height), (0, 0)], x, y)
    document = without_picture(document)
    view = replace(document.view, log_x=False, log_y=False)
    underlay = underlay_of(png, axes, graph=False)
    return replace(document, underlay=underlay, view=view, workspace=DRAWING)
