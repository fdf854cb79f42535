"""Which part of a document is meant."""

from dataclasses import dataclass

from curvecore.document.document import Document
from curvecore.document.shape import Shape


@dataclass(frozen=True)
class Focus:
    """An index into the document's items, one into that item's curves, and one into the probes."""

    item: int = 0
    curve: int = 0
    probe: int = 0


def active_probe(document: Document, shape: Shape, wanted: int) -> int | None:
    """Probes belong to the Schemes workspace, and stay out of sight in the others."""
    if document.workspace not in ("", "schemes"):
        return None
    fitting = document.probes_for(shape)
    return wanted if wanted in fitting else next(iter(fitting), None)


def shown_with(document: Document, index: int) -> list[int]:
    """The visible shapes that share a canvas with this one, which comes last."""
    shapes = document.shapes
    alike = (k for k, shape in enumerate(shapes) if shape.dimension == shapes[index].dimension)
    return sorted((k for k in alike if shapes[k].visible), key=lambda k: k == index)


def first_shown(document: Document) -> int:
    return next((index for index, item in enumerate(document.items) if item.visible), 0)
