"""The open document, its history, and what in it is selected."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from curvecore.analysis.hyperplanes import Probe
from curvecore.arrays import Indices
from curvecore.document import choices
from curvecore.document.additions import blank_shape
from curvecore.document.document import Document, Item
from curvecore.document.equality import alike
from curvecore.document.focus import Focus, active_probe, first_shown
from curvecore.document.ruler import Ruler, ruler_for
from curvecore.document.series_edits import with_each
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.document.workspaces import DATA, SCHEMES_WORKSPACE, workspace_of
from curvecore.errors import CurveError
from curvecore.figure.surfaces import SurfaceView
from curvecore.figure.viewport import Camera
from curvecore.kinds.kind import Kind
from curvecore.kinds.registry import kind_of
from curvecore.live.curves import LiveCurve, LiveShape

NOTHING: Indices = np.empty(0, dtype=np.intp)
# A key counts as released once it has not repeated for this long.
_KEY_PAUSE_MS = 250


@dataclass(frozen=True, eq=False)
class State:
    """What undo restores."""

    document: Document
    focus: Focus = field(default_factory=Focus)
    selection: Indices = field(default_factory=lambda: NOTHING)


class _UndoStep(QUndoCommand):
    def __init__(
        self, label: str, restore: Callable[[State], None], before: State, after: State, joins: bool
    ) -> None:
        super().__init__(label)
        self.restore, self.before, self.after, self.joins = restore, before, after, joins

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _UndoStep) and other.joins and other.text() == self.text()):
            return False
        self.after = other.after
        return True

    def undo(self) -> None:
        self.restore(self.before)

    def redo(self) -> None:
        self.restore(self.after)


class Session(QObject):
    changed = Signal()
    # Another document, or another item of it, which the canvas should bring into view.
    fit_wanted = Signal()
    # Another document altogether.
    started = Signal()
    refused = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.state = State(Document((blank_shape(),)))
        self.path: Path | None = None
        self.title = "Untitled"
        # For a document that names no workspace: the one that suited it when it was opened.
        self._first_workspace = SCHEMES_WORKSPACE
        # Whether a choice of curve for one series is made for all that are shown.
        self.same_for_all = True
        # Whether the curve between the series is asked for, and that curve once there is one.
        self.shows_between = False
        self.between: Shape | None = None
        # Set while a change is announced that the user did not make just now.
        self.amending = False
        # Every file that the work came from, none of which an export may replace.
        self.sources: list[Path] = []
        self.camera = Camera()
        self.surface_view: SurfaceView = "heights"
        # The cursor on the selected curve, as a fraction of its domain.
        self.cursor = 0.4
        self._before_gesture: State | None = None
        self._live_shapes: list[LiveShape] = []
        self._live_shapes_of: Document | None = None
        self._live_in_gesture = False
        # To the curves, the repeats of a held key are one gesture.
        self._key_held = QTimer(self, singleShot=True, interval=_KEY_PAUSE_MS)
        self._key_held.timeout.connect(self.changed)

    @property
    def document(self) -> Document:
        return self.state.document

    @property
    def settled(self) -> State:
        """Without the gesture that is under way."""
        return self._before_gesture or self.state

    @property
    def focus(self) -> Focus:
        return self.state.focus

    @property
    def selection(self) -> Indices:
        return self.state.selection

    @property
    def in_gesture(self) -> bool:
        return self._before_gesture is not None

    @property
    def workspace(self) -> str:
        return self.document.workspace or self._first_workspace

    @property
    def ruler(self) -> Ruler:
        return ruler_for(self.document, self.item)

    @property
    def series(self) -> list[int]:
        """In the Data workspace, the shapes that are shown as functions."""
        shapes = self.document.shapes if self.workspace == DATA else ()
        return [at for at, shape in enumerate(shapes) if shape.visible and shape.function]

    @property
    def acted_on(self) -> list[int]:
        """The shapes for which a curve or a range is being chosen."""
        series = self.series
        return series if self.same_for_all and self.focus.item in series else [self.focus.item]

    @property
    def item(self) -> Item:
        return self.document.items[self.focus.item]

    @property
    def kind(self) -> Kind[Any]:
        return kind_of(self.item)

    @property
    def has_shape(self) -> bool:
        return self.kind.has_curves

    @property
    def curves(self) -> tuple[CurveSpec, ...]:
        return self.kind.curves(self.item)

    @property
    def shape(self) -> Shape:
        return self.document.shapes[self.focus.item]

    @property
    def spec(self) -> CurveSpec | None:
        return self.curves[self.focus.curve] if self.curves else None

    @property
    def probe_index(self) -> int | None:
        return active_probe(self.document, self.shape, self.focus.probe) if self.has_shape else None

    @property
    def probe(self) -> Probe | None:
        index = self.probe_index
        return None if index is None else self.document.probes[index]

    @property
    def live_shapes(self) -> list[LiveShape]:
        """The shapes as they are shown. During a gesture, a fit keeps the choices that it made."""
        in_gesture = self.in_gesture or self._key_held.isActive()
        if self._live_shapes_of is not self.document or self._live_in_gesture != in_gesture:
            same = {id(live.shape): live for live in self._live_shapes}
            at_index = dict(enumerate(self._live_shapes))
            self._live_shapes = [
                LiveShape.of(shape, same.get(id(shape)) or at_index.get(index), in_gesture)
                for index, shape in enumerate(self.document.shapes)
            ]
            self._live_shapes_of, self._live_in_gesture = self.document, in_gesture
        return self._live_shapes

    @property
    def live(self) -> LiveShape:
        return self.live_shapes[self.focus.item]

    @property
    def provisional(self) -> bool:
        """Whether a curve that is shown will be built again when the gesture ends."""
        return self.has_shape and self.live.provisional

    @property
    def live_curve(self) -> LiveCurve | None:
        """The selected curve, if it is shown and could be built."""
        curve = self.live.curves[self.focus.curve] if self.spec else None
        return curve if curve and curve.parts else None

    def start(
        self, document: Document, title: str, path: Path | None = None, focus: Focus | None = None
    ) -> None:
        """Replace the document and forget the history."""
        self._before_gesture, self._live_shapes = None, []
        self._key_held.stop()
        self.path, self.title, self.camera, self.surface_view = path, title, Camera(), "heights"
        self.sources, self.shows_between = [], False
        self.state = _valid(State(document, focus or Focus(first_shown(document))))
        if focus is None:
            self.state = replace(
                self.state, focus=Focus(self.focus.item, _first_shown_curve(self.item))
            )
        self._first_workspace = workspace_of(document)
        self.same_for_all = choices.all_alike([document.shapes[at] for at in self.series])
        self.history.clear()
        self.started.emit()
        self.changed.emit()
        self.fit_wanted.emit()

    def _restore(self, state: State) -> None:
        old, old_index, old_items = self.item, self.focus.item, self.document.items
        self.state = state
        self.changed.emit()
        # Another shape of the same drawing is on the canvas already, and the view stays put.
        beside = self.has_shape and old.visible and self.item.visible and self.item in old_items
        moved = old_index != state.focus.item or len(old_items) != len(self.document.items)
        if _space_of(old) != _space_of(self.item) or (moved and not beside):
            self.fit_wanted.emit()

    def _next(
        self,
        change: Document | Item,
        selection: Indices | None,
        item: int | None = None,
        curve: int | None = None,
        probe: int | None = None,
    ) -> State:
        """The state after a change. Whatever is None stays as it is, unless the item is another."""
        document, focus = change, self.focus
        if not isinstance(document, Document):
            document = self.document.with_item(focus.item, document)
        if item is not None and item != focus.item:
            focus = Focus(item, _first_shown_curve(document.items[item]), focus.probe)
            selection = NOTHING if selection is None else selection
        if curve is not None:
            focus = replace(focus, curve=curve)
        if probe is not None:
            focus = replace(focus, probe=probe)
        return _valid(State(document, focus, self.selection if selection is None else selection))

    def select(
        self,
        selection: Indices | None = None,
        item: int | None = None,
        curve: int | None = None,
        probe: int | None = None,
    ) -> None:
        """Change the selected vertices, or the item, curve or probe in focus."""
        self._restore(self._next(self.document, selection, item, curve, probe))

    def select_shown_curve(self) -> None:
        self.select(curve=_first_shown_curve(self.item))

    def edit(
        self,
        label: str,
        change: Document | Item,
        selection: Indices | None = None,
        joins: bool = False,
        item: int | None = None,
        curve: int | None = None,
        probe: int | None = None,
    ) -> None:
        """One undo step. With `joins`, for a key that repeats, it extends one of the same label."""
        self.commit(label)
        if joins:
            self._key_held.start()
        else:
            self._key_held.stop()
        self._record(label, self.state, self._next(change, selection, item, curve, probe), joins)

    def _record(self, label: str, before: State, after: State, joins: bool = False) -> None:
        if alike(before.document, after.document):
            self._restore(replace(after, document=before.document))
        else:
            self.history.push(_UndoStep(label, self._restore, before, after, joins))

    def amend(self, document: Document, curve: int | None = None) -> None:
        """What follows from the last edit, such as a new suggestion, and is undone with it."""
        state = self._next(document, None, curve=curve)
        last = self.history.command(self.history.index() - 1)
        if isinstance(last, _UndoStep):
            last.after = replace(last.after, document=document)
        self.amending = True
        try:
            self._restore(state)
        finally:
            self.amending = False

    def preview(self, change: Document | Item, selection: Indices | None = None) -> None:
        """Show a stage of a gesture, which `commit` or `abort` ends."""
        self._before_gesture = self._before_gesture or self.state
        self._restore(self._next(change, selection))

    def commit(self, label: str) -> None:
        before, self._before_gesture = self._before_gesture, None
        if before is not None:
            self._record(label, before, self.state)

    def abort(self) -> None:
        before, self._before_gesture = self._before_gesture, None
        if before is not None:
            self._restore(before)

    def adjust(
        self, label: str, change: Document | Item, final: bool, selection: Indices | None = None
    ) -> None:
        """For a control that may be dragged: every stage is shown, and the last is one step."""
        self.preview(change, selection)
        if final:
            self.commit(label)

    def with_probe(self, probe: Probe) -> Document:
        """The document with this in place of the selected probe, or as its first."""
        index = self.probe_index
        return self.document.with_probe(
            len(self.document.probes) if index is None else index, probe
        )

    def with_spec(self, spec: CurveSpec) -> Document:
        """The document with this in place of the selected curve."""
        return self.with_choice(choices.with_edited(self.shape, self.focus.curve, spec))

    def with_choice(self, shape: Shape) -> Document:
        """The document with this for the current shape. Other series may follow its choice."""
        others = [at for at in self.acted_on if at != self.focus.item]
        document = with_each(self.document, others, lambda each: choices.chosen_like(each, shape))
        return document.with_item(self.focus.item, shape)

    def set_camera(self, camera: Camera) -> None:
        self.camera = camera
        self.changed.emit()

    def set_surface_view(self, view: SurfaceView) -> None:
        self.surface_view = view
        self.changed.emit()
        self.fit_wanted.emit()

    def set_between(self, shape: Shape | None) -> None:
        if shape is not self.between:
            self.between = shape
            self.changed.emit()

    def set_cursor(self, fraction: float) -> None:
        self.cursor = fraction
        self.changed.emit()

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Show a refusal to the user."""
        try:
            yield
        except CurveError as refusal:
            self.refused.emit(str(refusal))


def _space_of(item: Item) -> tuple[str, int]:
    """Items that agree in this can share a view."""
    return item.key, kind_of(item).dimension(item)


def _first_shown_curve(item: Item) -> int:
    """Where there is a choice, one that bends, and has no handles to clutter the canvas."""
    curves = kind_of(item).curves(item)
    shown = [index for index, spec in enumerate(curves) if spec.visible]
    return max(
        shown,
        key=lambda at: curves[at].entry.bends and not curves[at].uses("tangents"),
        default=0,
    )


def _valid(state: State) -> State:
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
        curve = _first_shown_curve(item)
    return State(document, Focus(index, curve, focus.probe), selection)
