"""Does `cc.suspects` hold on other functions than those of dirty.py, and is it quick?

    python suspects.py [--seed N]

The figures are those that dirty.py describes. `seconds` is the processor time for 100,000 points.
"""

import argparse
import json
import time

import numpy as np
from dirty import TRUTHS, score_suspects

import curvecore as cc

OTHERS = {
    "root": lambda s, a: 3 + 9 * np.sqrt(s + 0.01 * a),
    "hyperbola": lambda s, a: 1 + 1 / (s + 0.05 + 0.2 * a),
    "damped": lambda s, a: 4 + 3 * np.exp(-2 * s) * np.cos((8 + 6 * a) * s),
    "hinge": lambda s, a: 2 + 8 * np.abs(s - 0.3 - 0.4 * a),
    "resonance": lambda s, a: 10 + 50 / (1 + ((s - 0.3 - 0.4 * a) / 0.12) ** 2),
    "power": lambda s, a: 0.5 + 30 * s ** (2 + 2 * a),
}


def seconds(count=100_000):
    x = np.random.default_rng(0).random(count)
    y = np.sin(9 * x) + np.random.default_rng(1).normal(0, 0.02, count)
    y[::1000] = 7
    start = time.process_time()
    named = cc.suspects(np.c_[x, y])
    return {"seconds": round(time.process_time() - start, 2), "named of 100": len(named)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    seed = parser.parse_args().seed
    print(json.dumps(seconds()), flush=True)
    for truths in (TRUTHS, OTHERS):
        print(json.dumps(score_suspects(truths.values(), seed)), flush=True)
