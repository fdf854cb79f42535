"""Damaging good tables at random."""

import numpy as np

from curvecore.errors import CurveError
from tests.curvecore.tables.pasting import parse_table


def assert_read_or_refused(seeds, pieces, random, trials, most_changes):
    """Each text, with some characters swapped for pieces, gives finite points or one line."""
    outcomes = set()
    for trial in range(trials):
        text = list(seeds[trial % len(seeds)])
        for place in random.integers(len(text), size=random.integers(1, most_changes + 1)):
            text[place] = pieces[random.integers(len(pieces))]
        try:
            table = parse_table("".join(text))
        except CurveError as error:
            assert "\n" not in str(error)
            outcomes.add("refused")
        else:
            assert table.points.size and np.isfinite(table.points).all()
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
