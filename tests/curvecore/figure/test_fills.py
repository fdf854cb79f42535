from dataclasses import replace

import numpy as np
import pytest

import curvecore as cc
from curvecore.figure.fills import fill_marks
from curvecore.figure.marks import resolve
from curvecore.figure.viewport import Viewport
from curvecore.live.curves import LiveShape

VIEW = Viewport((0, -100, 100, 0), 100, 100)
OUTER, SAME_WAY, OTHER_WAY = "M5 5h90v90h-90z", "M20 20h60v60h-60z", "M20 20v60h60v-60z"
ISLAND = "M40 40h20v20h-20z"


@pytest.fixture
def live(tmp_path):
    def read(body):
        (tmp_path / "a.svg").write_text(f"<svg>{body}</svg>")
        return [LiveShape.of(shape) for shape in cc.read_svg(tmp_path / "a.svg")]

    return read


def layers_at(fills, x, y):
    """How many fills cover a pixel, each by the even-odd rule."""
    count = 0
    for fill in fills:
        (x0, y0), (x1, y1) = fill.outline.T, np.roll(fill.outline, -1, axis=0).T
        left = (x1 - x0) * (y - y0) * np.sign(y1 - y0) < (x - x0) * np.abs(y1 - y0)
        count += (((y0 < y) != (y1 < y)) & left).sum() % 2
    return count


@pytest.mark.parametrize(
    ("rule", "data", "covered"),
    [
        ("evenodd", OUTER + SAME_WAY + ISLAND, [0, 1, 0, 1]),
        ("nonzero", OUTER + SAME_WAY + ISLAND, [0, 1, 1, 1]),
        ("nonzero", ISLAND + OTHER_WAY + OUTER, [0, 1, 0, 1]),
    ],
)
def test_holes_follow_the_fill_rule(live, rule, data, covered):
    fills = list(resolve(fill_marks(live(f'<path fill-rule="{rule}" d="{data}"/>')), VIEW))
    assert [layers_at(fills, x, 50.5) for x in (2, 10, 30, 50)] == covered


def test_colours_come_from_attributes_sheets_and_gradients(live):
    shapes = live(
        '<style>.a{fill:url(#G)}</style><linearGradient id="G"><stop stop-color="red"/>'
        '<stop style="stop-color:blue"/></linearGradient><circle class="a" r="1"/>'
        '<g fill="currentColor" color="lime"><circle r="1"/><circle r="1" fill="none"/></g>'
        '<circle r="1"/><line x2="1"/>'
    )
    assert [s.shape.origin.fill for s in shapes] == ["#800080", "#00ff00", "", "#000000", ""]
    assert [fill.color for fill in resolve(fill_marks(shapes), VIEW)] == [
        "#ff00ff",
        "#00ff00",
        "ink",
    ]
    assert not fill_marks([LiveShape.of(replace(s.shape, visible=False)) for s in shapes])


def test_only_the_edited_path_is_made_again(live):
    shapes = live(f'<path d="{OUTER}"/><path d="{ISLAND}"/>')
    before = list(resolve(fill_marks(shapes, 1), VIEW))
    shapes[1] = LiveShape.of(shapes[1].shape.subset(np.arange(3)), shapes[1])
    after = list(resolve(fill_marks(shapes, 1), VIEW))
    assert after[0] is before[0] and [fill.still for fill in after] == [True, False]
    assert (layers_at(before[1:], 42, 58), layers_at(after[1:], 42, 58)) == (1, 0)
