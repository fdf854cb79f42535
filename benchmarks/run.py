"""Reproduce the table in docs/performance.md: python benchmarks/run.py [GROUP…]

Each figure is the median of several rounds in which the two sides take turns.
"""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import library
import surface
from drag import RAISED, measure

ROUNDS = 3
# Public tables, which are no part of Batten.
DATA = Path(__file__).parents[2] / "shared" / "data"
TABS = ("compare", "read", "all_lines", "source", "basis", "construct", "derivatives", "transform")


def row(work, against, ours, theirs):
    print(f"| {work} | {against} | {ours:.1f} | {theirs:.1f} | {ours / theirs:.3g} |", flush=True)


def side_by_side(folder, *jobs, rounds=ROUNDS):
    results = [[measure(folder, **job) for job in jobs] for _ in range(rounds)]
    return [
        {key: statistics.median(r[key] for r in side) for key in side[0]} for side in zip(*results)
    ]


def against_baseline(folder, work, cpu=False, rounds=ROUNDS, **job):
    ours, theirs = side_by_side(
        folder, job | {"who": "batten"}, job | {"who": "baseline"}, rounds=rounds
    )
    row(work, "baseline", ours["frame"], theirs["frame"])
    if cpu:
        row("… processor time per move", "baseline", ours["cpu"], theirs["cpu"])


def drags(folder):
    against_baseline(folder, "drag, six schemes, 12 points", cpu=True, scene="six")
    against_baseline(folder, "drag, four schemes, 1,000 points", cpu=True, scene="1k")
    against_baseline(folder, "drag, cubic spline, 100,000 points", cpu=True, scene="100k")
    against_baseline(folder, "drag, six schemes, 2× display scale", scene="six", scale=2)
    against_baseline(folder, "slanting drag, six schemes", scene="six", slant=40)


def long_curves(folder):
    scenes = {
        "slant": "slanting drag, cubic spline, 100,000 points",
        "smooth": "drag, smoothing spline, 20,000 points",
        "loop": "drag at the seam of a loop, two schemes, 100,000 points",
        "akima": "drag, Akima, 100,000 points",
        "fit": "drag, least squares, 100,000 points",
    }
    plain, *others = side_by_side(
        folder, *({"who": "batten", "scene": s} for s in ("100k", *scenes))
    )
    for work, result in zip(scenes.values(), others):
        row(work, "Batten's cubic spline", result["frame"], plain["frame"])


def crowds(folder):
    scenes = {"series": "drag beside 40 series", "crowd": "drag among 5,000 outlines"}
    alone, *others = side_by_side(
        folder, *({"who": "batten", "scene": s} for s in ("one", *scenes))
    )
    for work, result in zip(scenes.values(), others):
        row(work, "alone", result["frame"], alone["frame"])


def extras(folder):
    """What log axes, bands, error bars, residuals and a picture add to a frame."""
    full, bare = side_by_side(folder, *({"who": "batten", "scene": s} for s in ("dressed", "bare")))
    row("drag with error bars, residuals and a picture", "without", full["frame"], bare["frame"])
    for scene in RAISED:
        job = {"who": "batten", "scene": scene}
        log, plain = side_by_side(folder, job | {"commands": ["log_x", "log_y"]}, job)
        row(f"drag ({scene}) on log axes", "linear axes", log["frame"], plain["frame"])
    for scene in ("band", "model"):
        job = {"who": "batten", "scene": scene}
        shaded, plain = side_by_side(folder, job, job | {"commands": ["bands"]})
        row(f"drag ({scene}) with its band", "no band", shaded["frame"], plain["frame"])


def million(folder):
    large, small = side_by_side(folder, *({"who": "batten", "scene": s} for s in ("1M", "100k")))
    row("drag, 1,000,000 points", "Batten at 100,000", large["frame"], small["frame"])
    row("… its first frame", "Batten at 100,000", large["first"], small["first"])
    peak = measure(folder, "batten", "1M", "many_drags")["megabytes"]
    print(f"\nPeak memory at 1,000,000 points, after 1,000 drags: {peak:.0f} MB\n")


def views(folder):
    for action in ("pan", "zoom"):
        against_baseline(folder, f"{action}, 100,000 points", scene="100k", action=action)


def launch(folder):
    against_baseline(folder, "launch to first paint", rounds=7, scene="six", action="launch")


def tabs(folder):
    for scene in ("six", "100k"):
        jobs = [
            {"who": "batten", "scene": scene, "commands": [f"tab-{tab}"]}
            for tab in ("points", *TABS)
        ]
        plain, *others = side_by_side(folder, *jobs)
        for tab, result in zip(TABS, others):
            row(f"drag ({scene}), {tab} tab open", "points tab", result["frame"], plain["frame"])


def functions(folder):
    row("open a table of 1,000,000 rows", "`numpy.loadtxt`", *library.read_a_million(folder))
    row("crossings, 100,000 pieces", "`PPoly.roots`", *library.crossings())
    row("build and evaluate, 100,000 points", "`CubicSpline`", *library.build_and_evaluate(0))
    row("… with SciPy on y alone", "`CubicSpline`", *library.build_and_evaluate(1))
    seconds = surface.measure()
    ours, theirs = (1e3 * seconds[key] for key in ("fit_grid", "LSQBivariateSpline"))
    row("`fit_grid`, 500×500 with 30×30", "`LSQBivariateSpline`", ours, theirs)
    print(f"\nWorst line, 12 points, slowest scheme: {library.worst_line():.0f} ms\n")


def script(name, *arguments):
    """A benchmark that prints a table of its own."""
    print(f"\n{name}", *arguments, flush=True)
    subprocess.run([sys.executable, Path(__file__).with_name(name), *arguments], check=True)


def advice(_):
    for name in ("first", "second", "third", "fresh"):
        script("advice.py", "--set", name)
    script("advice.py", "--set", "assays", "--repeats")
    script("advice.py", "--speed")


def models(_):
    if DATA.is_dir():
        script("models.py")
    else:
        print(f"\nThe models are skipped, since {DATA} with NIST's files is absent.")


def simplify(_):
    script("simplify.py", *([DATA] if DATA.is_dir() else []))


TIMED = (drags, long_curves, crowds, extras, million, views, launch, tabs, functions)
GROUPS = {group.__name__: group for group in (*TIMED, advice, models, simplify)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(GROUPS):
        sys.exit(f"no group {min(unknown)}; choose from {', '.join(GROUPS)}")
    print("| work | against | Batten, ms | other, ms | ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or GROUPS:
            GROUPS[name](scratch)
