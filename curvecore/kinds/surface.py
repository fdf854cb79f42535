"""A fitted surface. Its vertices are its samples, which stay where they were measured."""

from collections.abc import Sequence
from dataclasses import replace

from curvecore.arrays import Array, Indices
from curvecore.document.ruler import PLAIN, Ruler
from curvecore.document.surface import SurfaceSpec
from curvecore.document.typed import parse_number
from curvecore.errors import CurveError
from curvecore.figure.marks import Figure
from curvecore.figure.surfaces import (
    SurfaceView,
    in_unit_box,
    surface_figure,
)
from curvecore.kinds.column import Column, with_entries
from curvecore.kinds.kind import Kind, Scene
from curvecore.kinds.records import (
    NAMED,
    NUMBERS,
    Record,
    attributes,
    checked,
    make_tuples,
)

_SURFACE = NAMED | {
    "samples": NUMBERS,
    "grid": list,
    "basis": str,
    "size": list,
    "degree": int,
    "labels": list,
}


class SurfaceKind(Kind[SurfaceSpec]):
    key = SurfaceSpec.key
    movable = False

    def vertices(self, item: SurfaceSpec, index: Indices | None = None) -> Array:
        return item.samples[:, :2] if index is None else item.samples[index, :2]

    def shown_vertices(self, item: SurfaceSpec, index: Indices | None, view: SurfaceView) -> Array:
        if view != "wireframe":
            return self.vertices(item, index)
        return in_unit_box(item, item.samples if index is None else item.samples[index])

    def vertex_hint(self, item: SurfaceSpec, index: int) -> str:
        height = f"{item.labels[2]} = {item.samples[index, 2]:.6g}"
        return f"Sample {index + 1}, {height}: click it, then edit it in the Points tab"

    def columns(self, item: SurfaceSpec, ruler: Ruler = PLAIN) -> list[Column]:
        return _surface_columns(item)

    def figure(self, item: SurfaceSpec, scene: Scene) -> Figure:
        return surface_figure(item, scene.surface_view, scene.camera)

    def to_record(self, item: SurfaceSpec) -> Record:
        return attributes(item, _SURFACE)

    def from_record(self, record: object) -> SurfaceSpec:
        given = checked(record, _SURFACE, "samples")
        make_tuples(given, int, "grid", "size")
        make_tuples(given, str, "labels")
        return SurfaceSpec(**given)

    def add_geometry(self, item: SurfaceSpec, record: Record) -> None:
        record["geometry"] = _surface_geometry(item)


def _surface_columns(spec: SurfaceSpec) -> list[Column]:
    def sample(axis: int) -> Column:
        def write(spec: SurfaceSpec, rows: Indices, texts: Sequence[str]) -> SurfaceSpec:
            values = list(map(parse_number, texts))
            return replace(spec, samples=with_entries(spec.samples, (rows, axis), values))

        fixed = spec.grid is not None and axis < 2
        help = "A line of the grid" if fixed else "Change a sample to refit the surface"
        return Column(
            spec.labels[axis],
            help,
            lambda row: float(spec.samples[row, axis]),
            None if fixed else write,
        )

    def residual(row: int) -> str:
        try:
            return f"{spec.fit().residuals.flat[row]:.6g}"
        except CurveError:
            return ""

    return [*map(sample, range(3)), Column("residual", "The sample less the fit", residual)]


def _surface_geometry(spec: SurfaceSpec) -> Record:
    try:
        surface = spec.fit()
    except CurveError as refusal:
        return {"problem": str(refusal)}
    knots = [axis.tolist() for axis in surface.knots]
    return {
        "degree": surface.degree,
        "knots": knots,
        "coefficients": surface.coefficients,
        "rms": surface.rms,
    }
