"""The kept picture of the shapes that stand still, against one that is painted afresh."""

import numpy as np
import pytest

from curvecore.figure.crowd import Crowd
from curvecore.formats.svg.reader import svg_document
from tests.app.driver import SHIFT, wait_for

SIDE = 7
RING = "c2 0 4 2 4 4s-1 3 -4 4s-4 -2 -4 -4s1 -4 4 -4zm-1 3v2h2v-2z"


@pytest.fixture
def painted(user, monkeypatch):
    """Opens a sheet of overlapping rings, and gives the list of the shapes that are painted."""
    monkeypatch.setattr("curvecore.figure.crowd._COSTLY_FROM", 500)
    places = [(7 * (k % SIDE), 7 * (k // SIDE)) for k in range(SIDE * SIDE)]
    paths = "".join(f'<path fill="#{x + y + 300}" d="M{x} {y}{RING}"/>' for x, y in places)
    user.session.start(svg_document(f"<svg>{paths}</svg>")[0], "rings")
    user.keys("V")
    marks, plain = [], Crowd.__call__

    def counting(*arguments):
        made = plain(*arguments)
        marks.extend(made)
        return made

    monkeypatch.setattr(Crowd, "__call__", counting)
    return marks


def differences_from_a_fresh_picture(user):
    user.move((1, 1))
    kept = user.picture()
    for name in ("dark", "light"):
        user.window.theme.choose(name)
        user.picture()
    return np.count_nonzero(np.abs(user.picture() - kept).max(axis=2) > 60)


def test_an_edit_repaints_only_its_surroundings_and_leaves_no_trace(user, painted):
    start = user.pixel((21 + 2.2, -14 - 4))
    user.drag(start, (20, 10), release=False)
    few = len(painted)
    for step in range(5):
        user.move(start + (40 + step, 25))
        user.picture()
    assert 0 < few == len(painted) < 90
    user.release(start + (44, 25))
    user.click(user.pixel((7 + 2.2, -35 - 4)), keys=SHIFT)
    user.keys("Ctrl+D", "Shift+Up", "Shift+Up")
    user.click(user.pixel((42 + 2.2, -7 - 4)))
    user.keys("Del", "Esc")
    assert len(user.session.document.shapes) == 2 * (SIDE * SIDE + 1)
    assert differences_from_a_fresh_picture(user) < 10


def test_a_pan_shifts_the_picture_and_then_paints_it_properly(user, painted):
    user.keys("Ctrl+-")
    wait_for(lambda: painted)
    painted.clear()
    x, y = user.pixel((2.2, -4)).astype(int)
    colour = user.picture()[y, x]
    user.canvas.pan(np.array([-60.0, -20.0]))
    assert user.picture()[y - 20, x - 60].tolist() == colour.tolist() and not painted
    assert np.ptp(colour) > 10
    wait_for(lambda: painted)


def test_a_pan_paints_the_edges_that_it_exposes_at_once(user, painted):
    user.keys(*["Ctrl++"] * 4)
    wait_for(lambda: painted)
    for step in ((-40.0, 25.0), (70.0, 0.0), (0.0, -55.0)):
        user.canvas.pan(np.array(step))
        kept = user.picture()
    painted.clear()
    wait_for(lambda: painted)
    assert np.count_nonzero(np.abs(user.picture() - kept).max(axis=2) > 60) < 10


def test_more_shapes_than_can_follow_a_drag_move_when_it_ends(user, painted):
    before = user.session.document.shapes
    user.keys("Ctrl+A")
    start = user.pixel((21 + 2.2, -14 - 4))
    user.drag(start, (30, 0), release=False)
    assert user.session.document.shapes is before and user.canvas.extra
    user.release(start + (30, 0))
    moves = [
        new.points[0] - old.points[0] for old, new in zip(before, user.session.document.shapes)
    ]
    assert np.array(moves) * user.canvas.view.scale == pytest.approx(
        np.tile((30, 0), (len(before), 1)), abs=1
    )
    assert user.session.history.count() == 1
