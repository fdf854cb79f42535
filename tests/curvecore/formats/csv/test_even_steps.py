"""Even steps are written as the round numbers that they are."""

from decimal import Decimal

import pytest

from curvecore.analysis.sampling import even_steps
from tests.curvecore.formats.code.cases import encoded, export_of


@pytest.mark.parametrize(
    ("first", "step"),
    [("0", "0.06"), ("-0.3", "0.1"), ("1700000000", "0.001"), ("1e-30", "3e-31"), ("1e25", "7e23")],
)
def test_steps_are_the_doubles_nearest_to_their_decimals(first, step):
    wanted = [float(Decimal(first) + k * Decimal(step)) for k in range(101)]
    assert even_steps(wanted[0], wanted[-1], 101).tolist() == wanted


def test_thirds_keep_their_digits():
    assert even_steps(0, 1, 4).tolist() == [0, 1 / 3, 2 / 3, 1]


@pytest.mark.parametrize("scheme", ["pchip", "bezier"])
def test_the_x_of_samples_is_round(scheme):
    export = export_of([(0, 0), (1, 2), (6, 1)], scheme)
    rows = encoded("samples", export, samples=21).content.decode().splitlines()[1:]
    assert [row.split(",")[0] for row in rows] == [str(3 * k / 10) for k in range(21)]
