"""The `batten` command."""

import gc
import sys


def main(words: list[str] | None = None) -> int:
    # Importing makes many objects and no garbage, so collecting meanwhile only slows the launch.
    collecting = gc.isenabled()
    gc.disable()
    try:
        from .running import run
    finally:
        gc.freeze()
        if collecting:
            gc.enable()
    return run(sys.argv[1:] if words is None else words)
