"""An easing's unit square, and the dot that plays its motion on a track beside it."""

import numpy as np

from curvecore.analysis.reading import is_graph, y_at
from curvecore.curve import Curve
from curvecore.figure.layout import rectangle
from curvecore.figure.marks import Dots, Plain, Stroke

# The track's x, within the margin of the fitted view.
_TRACK = 1.05
# The track has a dot for each of so many equal steps of time, as a stroboscope would show them.
_STEPS = 16


def motion_marks(curve: Curve, time: float | None) -> list[Plain]:
    """`time` runs from 0 to 1 while the motion plays; at None the dot rests at the end."""
    marks: list[Plain] = [Stroke(rectangle(0, 0, 1, 1), "muted", opacity=0.4)]
    if not is_graph(curve):
        return marks
    times = np.append(np.linspace(0, 1, _STEPS + 1), 1.0 if time is None else time)
    track = np.column_stack([np.full(len(times), _TRACK), y_at(curve, times, "hold")])
    marks += [Stroke(track[:-1], "faint"), Dots(track[:-1], "muted", size=4)]
    if time is not None:
        on_curve = np.array([time, track[-1, 1]])
        marks.append(Stroke(np.array([on_curve, track[-1]]), "accent", opacity=0.5))
        marks.append(Dots(on_curve[None], "accent", size=8))
    return [*marks, Dots(track[-1:], "accent", size=16)]
