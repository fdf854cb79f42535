"""The rows of lookup tables."""

import numpy as np
import pytest

import curvecore as cc
from curvecore.analysis.lookup.columns import KeyedColumns, Tolerance
from curvecore.analysis.lookup.design import Lookup
from tests.curvecore.examples import along, by_x, circle, close, graph, no_warnings, variants

pytestmark = no_warnings


def lookup_table(curve, tolerance, by_x):
    """The t of each row."""
    columns = KeyedColumns(curve, by_x)
    return columns.parameter(Lookup(columns, Tolerance(tolerance)).table.keys)


@variants()
def test_a_lookup_table_keeps_its_tolerance(scheme, options):
    curve = cc.build(scheme, graph(1, 6), **by_x(scheme, options))
    dense = along(curve, 5001)
    close(np.interp(dense[:, 0], *curve(lookup_table(curve, 0.02, True)).T), dense[:, 1], 0.02)


def test_a_table_by_t_keeps_its_tolerance_in_each_coordinate():
    t, dense = lookup_table(circle(), 1e-3, False), np.linspace(0, 4, 5001)
    close([np.interp(dense, t, column) for column in circle()(t).T], circle()(dense).T, 1e-3)


def test_a_table_is_not_fooled_by_an_inflection_between_two_rows():
    x = np.array([-1.0, 1, 3, 11])
    curve = cc.build("least-squares", np.column_stack([x, x**3]), spacing="x", basis="power")
    dense = along(curve, 5001)
    close(np.interp(dense[:, 0], *curve(lookup_table(curve, 0.05, True)).T), dense[:, 1], 0.05)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-3, 1e-4])
def test_a_parabolas_table_is_about_as_short_as_can_be(tolerance):
    curve = cc.build("lagrange", [(0, 0), (1, 1), (2, 4)], spacing="x")
    # A chord of width h misses x² by h²/4.
    fewest = 1 / np.sqrt(tolerance)
    assert fewest <= len(lookup_table(curve, tolerance, True)) - 1 <= 1.06 * fewest + 1


def test_refusals():
    with pytest.raises(cc.CurveError, match="above zero"):
        lookup_table(circle(), 0, False)
    with pytest.raises(cc.CurveError, match="turns back"):
        lookup_table(circle(), 0.1, True)
