import csv
import json

import numpy as np
import pytest

import curvecore as cc


def test_a_space_curve_orbits_and_its_points_drag_in_the_view_plane(user):
    user.window.files.open_example("Space curve")
    before = user.shape.points
    user.button("Front")
    user.drag(user.pixel(before[3]), (20, -10))
    step = user.shape.points[3] - before[3]
    assert step[1] == 0 and step[[0, 2]] == pytest.approx(
        np.array([20, 10]) / user.canvas.view.scale, abs=0.01
    )
    user.drag((300, 250), (50, 25))
    assert (user.session.camera.yaw, user.session.camera.pitch) == (340, 10)
    assert user.session.history.count() == 1


def test_the_plane_moves_and_turns_with_exact_counts(user):
    user.window.files.open_example("Space curve")
    plane = user.session.probe
    user.drag(user.pixel(plane.point), (15, 40))
    moved = user.session.probe
    assert moved.normal == plane.normal and moved.point != plane.point
    user.keys(",")
    assert user.session.probe.normal != plane.normal
    count = cc.crossings(user.shape.build()[0], user.session.probe).crossings
    assert user.window.sidebar.shape.curves.lines[0].counts.startswith(f"{count} vs")


def test_further_columns_ride_along_in_the_cursor_and_the_samples(user, tmp_path):
    user.load([(10, 15, 20), (40, 30, 20)], ["linear"], extras=[[5], [20]], extra_labels=("r",))
    tab = user.tab("Read")
    user.choose(tab.form, "by", "at x")
    user.enter(tab.form, "at", "20")
    reading = dict(zip(*user.caught_up().table.texts()))
    assert (reading["y"], reading["z"], reading["r"]) == ("20", "20", "10")
    path = tmp_path / "samples.csv"
    user.export("even samples", path, lambda dialog: user.enter(dialog.options, "samples", "4"))
    assert [float(row["r"]) for row in csv.DictReader(path.open())] == pytest.approx(
        [5, 10, 15, 20]
    )


@pytest.mark.parametrize(("kind", "corners"), [("triangle", 3), ("quadrilateral", 4)])
def test_a_cell_shows_its_weights_and_takes_new_corners_and_values(user, tmp_path, kind, corners):
    user.command(f"new {kind}")
    user.keys("S")
    user.tab("Points")
    cell = user.session.item
    start = user.pixel(cell.point)
    user.drag(start, user.pixel((4, 0.5)) - start)
    assert user.window.sidebar.cell.sum.text().count("weight 0.5000") == 2
    user.drag(user.pixel(cell.corners[2]), (30, 0))
    user.keys("Return", "Tab", "Tab")
    user.type("50")
    user.keys("Return")
    assert (
        user.session.item.values[2] == 50 and user.session.item.corners[2, 0] > cell.corners[2, 0]
    )
    user.with_dialogs("Ctrl+S", user.naming(tmp_path / "cell.json"))
    assert len(cc.load(tmp_path / "cell.json").cells[0].corners) == corners
    user.export("SVG", tmp_path / "cell.svg")
    assert "<image" in (tmp_path / "cell.svg").read_text()


def test_a_folded_quadrilateral_says_so(user):
    user.command("new quadrilateral")
    start = user.pixel((7, 6))
    user.drag(start, user.pixel((2, 1.5)) - start)
    assert "convex" in user.canvas.figure.message


def test_a_surface_refits_and_exports(user, tmp_path):
    user.window.files.open_example("Surface")
    panel, rms = user.window.sidebar.surface, user.session.item.fit().rms
    user.enter(panel.form, "across", "5")
    assert (
        user.session.item.fit().rms > rms
        and f"{user.session.item.fit().rms:.5g}" in panel.result.text()
    )
    user.click(user.pixel((15, 10)))
    user.keys("Return")
    user.type("500")
    user.keys("Return")
    assert user.session.item.fit().residuals[12, 8] > 300
    user.keys("Ctrl+Z")
    user.export("SVG", tmp_path / "map.svg")
    assert "<title>120</title>" in (tmp_path / "map.svg").read_text()
    user.export("grid", tmp_path / "grid.csv")
    grid = np.genfromtxt(tmp_path / "grid.csv", delimiter=",")
    assert grid[1:, 1:] == pytest.approx(user.session.item.fit()(grid[1:, :1], grid[0, 1:]))
    user.export("JSON", tmp_path / "fit.json")
    geometry = json.loads((tmp_path / "fit.json").read_text())["surfaces"][0]["geometry"]
    assert np.shape(geometry["coefficients"]) == (5, 8)
    user.choose(panel.form, "view", "residuals")
    assert "RMS" in user.canvas.figure.colorbar.label
    user.choose(panel.form, "view", "wireframe")
    before = user.picture()
    user.drag((100, 100), (60, 20))
    assert (user.picture() != before).any(axis=2).sum() > 5000


@pytest.mark.parametrize("name", ["volcano.csv", "topo.csv"])
def test_public_surfaces_open_fitted(user, public_data, name):
    user.drop(public_data / "surface" / name)
    assert "RMS residual" in user.window.sidebar.surface.result.text()
    assert user.canvas.figure.colorbar is not None


def test_a_lattice_bends_live_and_apply_is_one_step(user):
    square = [(0, 0), (4, 0), (4, 4), (0, 4), (1, 2)]
    user.load(square, ["linear"])
    user.command("bend with a lattice")
    user.choose(user.window.sidebar.shape.lattice, "kind", "bilinear")
    user.keys("Esc", "Ctrl+A")
    user.drag(user.pixel(user.shape.lattice.nodes[0, 0]), (40, 0))
    shift = np.array([40 / user.canvas.view.scale[0], 0])
    assert user.session.live.curves[0].curve.points == pytest.approx(square + shift, abs=0.01)
    assert np.array_equal(user.shape.points, square)
    user.button("Apply", user.window.sidebar)
    assert user.shape.lattice is None and user.shape.points == pytest.approx(
        square + shift, abs=0.01
    )
    user.keys("Ctrl+Z")
    assert user.shape.lattice is not None and np.array_equal(user.shape.points, square)


def test_an_unticked_cell_is_not_drawn(user):
    user.window.files.open_example("Cells")
    shapes = user.window.sidebar.items
    assert user.has_color_near(user.pixel((3, 5.5)), "#d8e12c", 4)
    user.click((10, shapes.visualItemRect(shapes.item(0)).center().y()), shapes)
    assert user.canvas.figure.message.startswith("Hidden")
    assert not user.has_color_near(user.pixel((3, 5.5)), "#d8e12c", 4)
