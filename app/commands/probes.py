"""Commands on probes."""

from functools import partial

import numpy as np

from curvecore.analysis.all_lines import worst_line
from curvecore.analysis.crossings import crossings
from curvecore.figure import picking, probes
from curvecore.reports.verdict import all_lines_verdict, reference_curve

from ..session import NOTHING
from ..widgets.progress import with_progress
from .context import Context


def add_probe(context: Context) -> None:
    session, document = context.session, context.session.document
    probe = probes.next_probe_for(document, session.shape)
    at = len(document.probes)
    session.edit("Add probe", document.with_probe(at, probe), NOTHING, probe=at)


def remove_probe(context: Context) -> None:
    session = context.session
    if (index := session.probe_index) is not None:
        session.edit("Remove probe", session.document.with_probe(index))


def next_probe(context: Context) -> None:
    session = context.session
    fitting = session.document.probes_for(session.shape)
    later = (index for index in fitting if index > (session.probe_index or 0))
    session.select(NOTHING, probe=next(later, fitting[0]))


def turn_probe(context: Context, degrees: float) -> None:
    session = context.session
    if session.probe is not None:
        turned = probes.rotated_probe(session.probe, context.canvas.view, degrees)
        session.edit("Turn probe", session.with_probe(turned), joins=context.canvas.key_repeats)


def find_worst_line(context: Context) -> None:
    session, shape = context.session, context.session.shape
    live, spec = session.live_curve, session.spec
    if live is None or spec is None:
        return
    search = partial(worst_line, live.curve, reference_curve(shape), stretch=shape.function)
    found = with_progress(context.window, "Searching all lines", search)
    if found.excess > 0:
        session.edit("Find the worst line", session.with_probe(found.line))
        places = crossings(live.curve, found.line).runs.position
        view, points = context.canvas.view, shape.bent.points
        if not view.shows(view.to_pixels(np.vstack([places, points]))).all():
            context.canvas.remember_view()
            context.canvas.show_box(picking.box_showing(view, places, points))
    context.notices.tell(all_lines_verdict(shape, spec.label, live.curve, found))
