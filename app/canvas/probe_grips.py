"""Grabbing probes."""

from collections.abc import Callable

from curvecore.analysis.hyperplanes import Line, Probe
from curvecore.arrays import Array
from curvecore.figure import picking, probes
from curvecore.figure.marks import Dots, Mark, Plain, Stroke
from curvecore.figure.viewport import Viewport

from ..plot.gestures import Gesture, Grip, editing
from ..session import NOTHING, Session

_MENU = ("probe-left", "probe-right", "remove-probe")


def probe_handle_marks(session: Session) -> list[Mark]:
    probe, radius = session.probe, probes.probe_radius(session.shape)

    def marks(view: Viewport) -> list[Plain]:
        handles = None if probe is None else probes.probe_handles(probe, view, radius)
        if handles is None:
            return []
        stem: list[Plain] = [] if isinstance(probe, Line) else [Stroke(handles, "probe", 1.5)]
        return [*stem, Dots(handles, "probe", size=12), Dots(handles, "paper", size=5)]

    return [marks]


def _grip(
    session: Session, index: int, hint: str, turn: Callable[[Array], Probe], highlight: Mark
) -> Grip:
    def take() -> tuple[str, ...]:
        session.select(NOTHING, probe=index)
        return _MENU

    def press(_: bool) -> Gesture:
        take()
        document = session.document
        return editing(session, "Move probe", lambda p: (document.with_probe(index, turn(p)), None))

    return Grip(hint, press, menu=take, highlight=(highlight,))


def probe_handle_grip(session: Session, view: Viewport, pixel: Array) -> Grip | None:
    index, probe = session.probe_index, session.probe
    if index is None or probe is None:
        return None
    handles = probes.probe_handles(probe, view, probes.probe_radius(session.shape))
    which = None if handles is None else picking.point_at(handles, view, pixel)
    if handles is None or which is None:
        return None
    held, snap = handles[which], session.document.view.snap

    def turn(to: Array) -> Probe:
        return probes.turned_probe(
            probe, handles, which, picking.dragged(held, held, to - pixel, view, snap)
        )

    hint = (
        "Drag to turn the probe" if isinstance(probe, Line) or which else "Drag to move the plane"
    )
    return _grip(session, index, hint, turn, Dots(held[None], "probe", "ring", 20))


def probe_body_grip(session: Session, view: Viewport, pixel: Array) -> Grip | None:
    if session.probe is None:
        return None
    for index in sorted(
        session.document.probes_for(session.shape), key=lambda k: k != session.probe_index
    ):
        probe = session.document.probes[index]
        outline = probes.probe_outline(probe, view, probes.probe_radius(session.shape))
        if outline is not None and picking.nearest_segment(outline, pixel)[1] <= 5:
            break
    else:
        return None
    snap = session.document.view.snap

    def slide(to: Array) -> Probe:
        return probes.dragged_probe(probe, to - pixel, view, snap)

    hint = f"Probe {index + 1}: drag to move it, or drag a round handle to turn it"
    return _grip(session, index, hint, slide, Stroke(outline, "probe", 5, opacity=0.3, pixels=True))
