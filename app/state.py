"""What undo restores: a document, and what in it is selected."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from PySide6.QtGui import QUndoCommand

from curvecore.arrays import Indices
from curvecore.document.additions import blank_shape
from curvecore.document.compound import with_holes_of
from curvecore.document.document import Document, Item
from curvecore.document.focus import Focus
from curvecore.document.selected import Selected
from curvecore.document.shape import Shape
from curvecore.document.workspaces import DATA
from curvecore.kinds.registry import kind_of


@dataclass(frozen=True, eq=False)
class State:
    document: Document
    focus: Focus = field(default_factory=Focus)
    # Vertices of the item in focus.
    selection: Indices = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    # The shapes that are selected whole, which may be none. None while vertices are edited.
    whole: tuple[int, ...] | None = None

    @cached_property
    def meant(self) -> Sequence[int]:
        """The shapes that are selected whole; or else the one being edited, with its holes."""
        if self.whole is not None:
            return self.whole
        is_shape = self.focus.item < len(self.document.shapes)
        return with_holes_of(self.document, self.focus.item) if is_shape else ()

    @cached_property
    def selected(self) -> Selected | None:
        if len(self.selection):
            return Selected.of_points(self.document, self.focus.item, self.selection)
        return Selected.of_shapes(self.document, self.meant)


class UndoStep(QUndoCommand):
    def __init__(
        self, label: str, restore: Callable[[State], None], before: State, after: State, joins: bool
    ) -> None:
        super().__init__(label)
        self.restore, self.before, self.after, self.joins = restore, before, after, joins

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, UndoStep) and other.joins and other.text() == self.text()):
            return False
        self.after = other.after
        return True

    def undo(self) -> None:
        self.restore(self.before)

    def redo(self) -> None:
        self.restore(self.after)


def first_shown_curve(item: Item) -> int:
    """Where there is a choice, one that bends, and has no handles to clutter the canvas."""
    curves = kind_of(item).curves(item)
    shown = [index for index, spec in enumerate(curves) if spec.visible]
    return max(
        shown,
        key=lambda at: curves[at].entry.bends and not curves[at].uses("tangents"),
        default=0,
    )


def valid(state: State) -> State:
    """With an item to work on, and with focus and selection inside it."""
    document, focus = state.document, state.focus
    if not document.items:
        document = replace(document, shapes=(blank_shape(),))
    index = min(focus.item, len(document.items) - 1)
    item = document.items[index]
    curves, vertices = len(kind_of(item).curves(item)), kind_of(item).vertex_count(item)
    selection = state.selection
    if len(selection) and selection.max() >= vertices:
        selection = selection[selection < vertices]
    curve = max(min(focus.curve, curves - 1), 0)
    # The Data workspace has no list of curves from which to select one that is hidden.
    hidden = isinstance(item, Shape) and curves and not item.curves[curve].visible
    if hidden and document.workspace == DATA:
        curve = first_shown_curve(item)
    return State(document, Focus(index, curve, focus.probe), selection)
