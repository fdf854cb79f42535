"""Whole files: the example, bad input, progress and threads."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import curvecore as cc
from curvecore import progress
from curvecore.graphs.pdf import content
from curvecore.graphs.reader import read_graphs
from scripts.pdf_writer import Axes, Sheet, pdf_of

EXAMPLE = Path(__file__).parents[3] / "resources" / "examples" / "datasheet.pdf"
LOCK = f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{'ab' * 32}> /U <{'cd' * 32}> >>"


def graph_sheet(points=2):
    axes = Axes(Sheet(), (100, 400, 320, 580), range(6), range(6)).grid().numbers(0).numbers(1)
    axes.plot(np.linspace(0, 5, points), np.linspace(1, 4, points))
    return axes.sheet


def table_sheet():
    sheet = Axes(Sheet(), (100, 400, 340, 520), range(7), range(7)).grid().sheet
    sheet.line([(100, 530), (340, 530)], 2)
    for row, column in np.ndindex(6, 6):
        sheet.text(120 + 40 * column, 507 - 20 * row, str((row + 1) * (column + 1)), align=0.5)
    return sheet


def test_the_example_follows_shockleys_law_and_saves(tmp_path):
    graphs = read_graphs(EXAMPLE)
    assert [len(graph.shapes) for graph in graphs] == [4, 4, 2, 3]
    for shape in graphs[0].shapes:
        voltage, current = shape.points.T
        thermal = 8.617e-5 * (shape.value + 273.15)
        law = 1.25 + 1.6 * thermal * np.log(current / 40) + 0.03 * current
        assert voltage == pytest.approx(law, abs=1e-4)
    cc.save(graphs[0].document(), tmp_path / "diode.batten")
    assert [shape.value for shape in cc.load(tmp_path / "diode.batten").shapes] == [
        -40,
        25,
        85,
        150,
    ]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "the file is empty"),
        (b"x,y\n1,2\n", "it is not a PDF"),
        (pdf_of(graph_sheet())[:60], "damaged"),
        (pdf_of(graph_sheet(), trailer=f"{LOCK} /ID [<00> <00>]"), "locked with a password"),
        (pdf_of(Sheet(), Sheet()), "no graph was found on its 2 pages"),
        (pdf_of(table_sheet()), "no graph was found on its one page"),
        (None, "No such file"),
    ],
    ids=["empty", "text", "cut", "locked", "blank", "table", "missing"],
)
def test_bad_input_is_refused_with_its_cause(tmp_path, data, reason):
    if data is not None:
        (tmp_path / "bad.pdf").write_bytes(data)
    with pytest.raises(cc.CurveError, match=f"^bad.pdf: .*{reason}"):
        read_graphs(tmp_path / "bad.pdf")


def test_damage_anywhere_gives_graphs_or_a_refusal(tmp_path):
    rng, whole, read = np.random.default_rng(0), pdf_of(graph_sheet(30)), 0
    for _ in range(40):
        data = np.frombuffer(whole, np.uint8).copy()
        data[rng.integers(len(data), size=12)] = rng.choice(list(b"0189-. e/("), 12)
        (tmp_path / "hurt.pdf").write_bytes(data.tobytes())
        try:
            read += bool(read_graphs(tmp_path / "hurt.pdf"))
        except cc.CurveError as refusal:
            assert str(refusal).startswith("hurt.pdf: ")
    assert read > 10


def test_a_page_that_is_too_heavy_is_skipped_with_a_note(tmp_path, monkeypatch):
    monkeypatch.setattr(content, "_REPORT_EVERY", 100)
    monkeypatch.setattr(content, "MOST_SEGMENTS", 500)
    (tmp_path / "map.pdf").write_bytes(pdf_of(graph_sheet(1000), graph_sheet()))
    (graph,) = read_graphs(tmp_path / "map.pdf")
    assert graph.page == 2 and "page 1 has more than 500 lines" in graph.notes[0]


def test_progress_is_reported_and_stopping_frees_the_lock(tmp_path):
    (tmp_path / "long.pdf").write_bytes(pdf_of(*[graph_sheet()] * 4))
    heard = []

    def listen(stage, fraction):
        heard.append((stage, fraction))
        if len(heard) == 2:
            raise progress.Stopped

    token = progress.listener.set(listen)
    with pytest.raises(progress.Stopped):
        read_graphs(tmp_path / "long.pdf")
    progress.listener.reset(token)
    assert heard == [("Reading page 1 of 4", 0), ("Reading page 2 of 4", 0.25)]
    with ThreadPoolExecutor(1) as pool:
        assert len(pool.submit(read_graphs, tmp_path / "long.pdf").result(30)) == 4


def test_threads_render_alike_after_the_file_has_gone(tmp_path):
    (tmp_path / "one.pdf").write_bytes(pdf_of(graph_sheet()))
    (graph,) = read_graphs(tmp_path / "one.pdf")
    (tmp_path / "one.pdf").unlink()
    with ThreadPoolExecutor(4) as pool:
        first, *rest = pool.map(lambda _: graph.picture(72).pixels, range(16))
    assert first.min() < 100 and all(np.array_equal(first, other) for other in rest)
    with pytest.raises(cc.CurveError, match="32 million pixels"):
        graph.picture(5000)
