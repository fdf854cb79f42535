"""The open document, its history, and what in it is selected."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoStack

from curvecore.analysis.hyperplanes import Probe
from curvecore.arrays import Indices
from curvecore.document import choices
from curvecore.document.additions import blank_shape
from curvecore.document.arranging import BoundingFrame
from curvecore.document.document import Document, Item
from curvecore.document.easing import is_easing
from curvecore.document.equality import alike
from curvecore.document.focus import Focus, active_probe, first_shown
from curvecore.document.ruler import Ruler, ruler_for
from curvecore.document.selected import Selected
from curvecore.document.series_edits import with_each
from curvecore.document.shape import Shape
from curvecore.document.spec import CurveSpec
from curvecore.document.workspaces import DATA, DRAWING, SCHEMES_WORKSPACE, workspace_of
from curvecore.errors import CurveError
from curvecore.figure.surfaces import SurfaceView
from curvecore.figure.viewport import Camera
from curvecore.kinds.kind import Kind
from curvecore.kinds.registry import kind_of
from curvecore.live.curves import LiveCurve, LiveShape
from curvecore.live.shapes import LiveShapes

from .state import State, UndoStep, first_shown_curve, valid

NOTHING: Indices = np.empty(0, dtype=np.intp)
# A key counts as released once it has not repeated for this long.
_KEY_PAUSE_MS = 250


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
        self._live_shapes = LiveShapes()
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
    def whole(self) -> tuple[int, ...] | None:
        return self.state.whole

    @property
    def arranging(self) -> bool:
        """Whether the canvas moves whole shapes, and shows no points."""
        return self.whole is not None and self.draws

    @property
    def draws(self) -> bool:
        """Whether a drawing in the plane is being edited."""
        return self._draws(self.state)

    @property
    def meant(self) -> Sequence[int]:
        return self.state.meant

    @property
    def selected(self) -> Selected | None:
        """In a drawing, what the frame and the fields of position and size act on."""
        return self.state.selected if self.draws else None

    @property
    def frame(self) -> BoundingFrame | None:
        """The one that the canvas shows: round whole shapes, or round several points."""
        selected = self.selected if self.whole or len(self.selection) > 1 else None
        return selected.frame if selected and selected.frame.has_length.any() else None

    @property
    def eases(self) -> bool:
        """Whether an easing is being designed."""
        shown = self.has_shape and self.shape.visible and self.workspace != DATA
        return shown and is_easing(self.shape)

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
        return self._live_shapes.follow(self.document.shapes, in_gesture)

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
        self._before_gesture, self._live_shapes = None, LiveShapes()
        self._key_held.stop()
        self.path, self.title, self.camera, self.surface_view = path, title, Camera(), "heights"
        self.sources, self.shows_between = [], False
        self.state = valid(State(document, focus or Focus(first_shown(document))))
        if focus is None:
            self.state = replace(
                self.state, focus=Focus(self.focus.item, first_shown_curve(self.item))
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
        beside = self.has_shape and old.visible and self.item.visible
        beside = beside and (self.draws or self.item in old_items)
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
        whole: Sequence[int] | None = None,
    ) -> State:
        """The state after a change. Whatever is None stays as it is, unless the item is another."""
        document, focus = change, self.focus
        if not isinstance(document, Document):
            document = self.document.with_item(focus.item, document)
        if whole is not None:
            selection = NOTHING
            if item is None and whole and focus.item not in whole:
                item = whole[0]
        elif (
            selection is None and item is None and len(document.shapes) == len(self.document.shapes)
        ):
            whole = self.whole
        if item is not None and item != focus.item:
            focus = Focus(item, first_shown_curve(document.items[item]), focus.probe)
            selection = NOTHING if selection is None else selection
        if curve is not None:
            focus = replace(focus, curve=curve)
        if probe is not None:
            focus = replace(focus, probe=probe)
        selection = self.selection if selection is None else selection
        state = valid(State(document, focus, selection))
        # Outside a drawing, one shape that is selected is simply the one being edited.
        if whole is not None and (len(whole) > 1 or self._draws(state)):
            return replace(state, whole=tuple(whole))
        return state

    def _draws(self, state: State) -> bool:
        document, index = state.document, state.focus.item
        in_plane = index < len(document.shapes) and document.shapes[index].dimension == 2
        return in_plane and (document.workspace or self._first_workspace) == DRAWING

    def select(
        self,
        selection: Indices | None = None,
        item: int | None = None,
        curve: int | None = None,
        probe: int | None = None,
        whole: Sequence[int] | None = None,
    ) -> None:
        """Change the selected vertices or whole shapes, or the item, curve or probe in focus."""
        self._restore(self._next(self.document, selection, item, curve, probe, whole))

    def select_shown_curve(self) -> None:
        self.select(curve=first_shown_curve(self.item))

    def edit(
        self,
        label: str,
        change: Document | Item,
        selection: Indices | None = None,
        joins: bool = False,
        item: int | None = None,
        curve: int | None = None,
        probe: int | None = None,
        whole: Sequence[int] | None = None,
    ) -> None:
        """One undo step. With `joins`, for a key that repeats, it extends one of the same label."""
        self.commit(label)
        if joins:
            self._key_held.start()
        else:
            self._key_held.stop()
        after = self._next(change, selection, item, curve, probe, whole)
        self._record(label, self.state, after, joins)

    def _record(self, label: str, before: State, after: State, joins: bool = False) -> None:
        if alike(before.document, after.document):
            self._restore(replace(after, document=before.document))
        else:
            self.history.push(UndoStep(label, self._restore, before, after, joins))

    def amend(self, document: Document, curve: int | None = None) -> None:
        """What follows from the last edit, such as a new suggestion, and is undone with it."""
        state = self._next(document, None, curve=curve)
        last = self.history.command(self.history.index() - 1)
        if isinstance(last, UndoStep):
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
