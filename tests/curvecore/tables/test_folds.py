"""Tables that are folded into parts side by side."""

import pytest

from tests.curvecore.tables.pasting import parse_table

POINTS = [[-20, 97.1], [-10, 55.3], [0, 32.6], [10, 19.9], [20, 12.5]]


@pytest.mark.parametrize(
    "text",
    [
        "T(C) R(k) T(C) R(k)\n-20 97.1 10 19.9\n-10 55.3 20 12.5\n0 32.6\n",
        "T(C);R(k);;T(C);R(k)\n-20;97,1;;10;19,9\n-10;55,3;;20;12,5\n0;32,6;;;\n",
        "T(C),R(k),T(C),R(k)\n-20,97.1,0,32.6\n-10,55.3,10,19.9\n0,32.6,20,12.5\n",
        "T(C),R(k),T(C),R(k),T(C),R(k)\n-20,97.1,0,32.6,20,12.5\n-10,55.3,10,19.9,,\n",
    ],
)
@pytest.mark.parametrize("columns", [(), (1, 2), ("T", "R")])
def test_parts_whose_x_goes_on_are_joined(text, columns):
    table = parse_table(text, *columns)
    assert table.points.tolist() == POINTS and table.labels == ("T(C)", "R(k)")
    assert table.clean and "were joined" in " ".join(table.notes)


def test_a_later_part_can_still_be_chosen():
    table = parse_table("T R T R\n4 1 2 3\n3 2 1 4\n", 3, 4)
    assert table.points.tolist() == [[2, 3], [1, 4]]


@pytest.mark.parametrize("rows", ["1 5 1 8\n2 6 2 9\n3 7 3 9\n", "1 5 2 6\n3 7 4 8\n5 9 6 9\n"])
def test_parts_whose_x_overlap_are_a_doubt_and_other_series(rows):
    table = parse_table("T R T R\n" + rows)
    assert len(table.points) == 3 and not table.clean and table.series == ((1, 2), (3, 4))
