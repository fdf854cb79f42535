"""The architecture's rules, the manual's examples, and the wheel."""

import ast
import functools
import graphlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import curvecore as cc
from batten.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@functools.cache
def nodes(package):
    """The imports, classes and constants in a package's files."""
    kinds = (ast.Import, ast.ImportFrom, ast.ClassDef, ast.Constant)
    trees = (
        (path.relative_to(ROOT), ast.parse(path.read_text("utf-8")))
        for path in (ROOT / package).rglob("*.py")
    )
    return [(path, n) for path, tree in trees for n in ast.walk(tree) if isinstance(n, kinds)]


def imports(package):
    for path, node in nodes(package):
        if isinstance(node, ast.Import):
            yield from ((path, alias.name.partition(".")[0]) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield path, node.module.partition(".")[0]


def test_curvecore_imports_no_qt_and_the_app_no_scipy():
    assert not [
        found for found in imports("curvecore") if found[1] in ("PySide6", "pyqtgraph", "batten")
    ]
    assert not [found for found in imports("app") if found[1] == "scipy"]


LAYERS = (
    "errors arrays progress disk numerics curve surfaces schemes analysis document live reports "
    "advice laws figure kinds tables graphs formats"
)


def test_each_layer_of_curvecore_imports_only_from_those_before_it():
    order, backwards = LAYERS.split(), []
    for path, node in nodes("curvecore"):
        if not isinstance(node, ast.ImportFrom) or (
            path.name in ("public.py", "__init__.py") and len(path.parts) == 2
        ):
            continue
        assert not node.level, path
        for alias in node.names:
            package, layer, *_ = f"{node.module}.{alias.name}".split(".")
            if package == "curvecore" and order.index(layer) > order.index(
                Path(path.parts[1]).stem
            ):
                backwards.append((str(path), node.module))
    assert backwards == []


def test_no_module_of_the_app_is_part_of_a_circle_of_imports():
    needs = {}
    for path, node in nodes("app"):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            named = {base, *(base / alias.name for alias in node.names)}
            needs.setdefault(path.with_suffix(""), set()).update(named)
    assert len(list(graphlib.TopologicalSorter(needs).static_order())) > len(needs) > 40


def test_the_resources_have_plain_names():
    assert [path for path in (ROOT / "resources").rglob("*") if not path.name.isascii()] == []


def test_the_app_names_no_scheme():
    # "bezier" and "bspline" are also kinds of lattice and of surface basis.
    ids = set(cc.SCHEMES) - {"bezier", "bspline"}
    constants = (
        (path, node.value) for path, node in nodes("app") if isinstance(node, ast.Constant)
    )
    assert not [found for found in constants if found[1] in ids]


def test_importing_curvecore_loads_nothing_heavy():
    script = "import sys, curvecore; curvecore.build; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert not {"scipy", "PySide6", "ezdxf", "openpyxl", "svgelements", "pypdfium2"} & set(loaded)


def test_the_window_starts_without_the_readers_and_the_export_formats():
    script = "import sys, batten.cli.running, batten.window; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    late = ("public", "graphs.reader", "formats.svg", "formats.dxf", "formats.registry")
    assert not {"scipy", *(f"curvecore.{name}" for name in late)} & set(loaded)


def test_the_manual_covers_every_public_name():
    manual = (ROOT / "docs" / "library.md").read_text("utf-8")
    assert [name for name in cc.__all__ if not re.search(rf"`(cc\.)?{name}\b", manual)] == []


def examples(page):
    return re.findall(r"```(python|console)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda p: p.name)
def test_the_manuals_examples_run(page, tmp_path, monkeypatch, capsys):
    """A comment after `print(…)`, and the lines after a `$ batten` command, are what it prints."""
    monkeypatch.chdir(tmp_path)
    names = {}
    for kind, text in examples(page):
        if kind == "python":
            exec(compile(text, page.name, "exec"), names)
            promised = re.findall(r"^print\(.*\)  # → (.*)$", text, re.MULTILINE)
        else:
            commands = re.findall(r"^\$ batten (.*)$", text, re.MULTILINE)
            assert [main(shlex.split(command)) for command in commands] == [0] * len(commands)
            promised = [line for line in text.splitlines() if not line.startswith("$")]
        printed = capsys.readouterr().out.splitlines()
        assert [line for line in promised if line not in printed] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_wheel_runs_away_from_the_checkout(tmp_path):
    # Built from a copy, since setuptools leaves a build folder whose stale files it would reuse.
    source = tmp_path / "source"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "tests", "*.egg-info")
    )
    build = f"from setuptools import build_meta; build_meta.build_wheel({str(tmp_path)!r})"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    (tmp_path / "app.py").write_text("raise SystemExit('the user has an app of their own')")
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        tops = {name.partition("/")[0] for name in wheel.namelist()}
        wheel.extractall(tmp_path / "site")
    assert {top for top in tops if "dist-info" not in top} == {"batten", "curvecore"}
    script = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
import batten.cli.main
application = QApplication([])
def look():
    window = next(w for w in application.topLevelWidgets() if hasattr(w, "session"))
    print(batten.__file__, len(window.session.shape), window.commands["open"].icon().isNull())
    window.close()
QTimer.singleShot(0, look)
raise SystemExit(batten.cli.main.main([]))
"""
    homes = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(tmp_path))
    environment = os.environ | homes | {"PYTHONPATH": str(tmp_path / "site")}
    said = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True
    )
    assert said.startswith(str(tmp_path)) and said.split()[-2:] == ["8", "False"]


def test_no_two_classes_share_a_name():
    homes = {}
    for package in ("app", "curvecore"):
        for path, node in nodes(package):
            if isinstance(node, ast.ClassDef):
                homes.setdefault(node.name, []).append(str(path))
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
