from dataclasses import replace

from curvecore.document.reloading import reloaded
from curvecore.document.shape import Shape


def series(points, column="U", **attributes):
    return Shape.of(points, ["pchip"], mode="function", column=column, **attributes)


def test_marks_follow_their_points_and_a_corrected_value_is_taken_back():
    old = series(
        [(1, 1), (2, 90), (3, 70), (4, 4)],
        excluded=[0, 1, 1, 0],
        pinned=[1, 0, 0, 0],
        weights=[2, 3, 4, 5],
        name="Mine",
        labels=("a", "b"),
        fit_range=(1, 3),
        visible=False,
    )
    fresh = replace(series([(0, 0), (1, 1), (2, 2), (3, 70), (5, 5)]), curves=())
    (new,), said = reloaded([old], [fresh])
    assert new.points.tolist() == fresh.points.tolist()
    assert new.excluded.tolist() == [0, 0, 0, 1, 0] and new.pinned.tolist() == [0, 1, 0, 0, 0]
    assert new.weights.tolist() == [1, 2, 1, 4, 1]
    assert (new.name, new.labels, new.fit_range, new.visible) == ("Mine", ("a", "b"), (1, 3), False)
    assert new.curves == old.curves
    assert said == "2 points added, 1 point changed, 1 point removed."


def test_a_table_that_was_sorted_is_sorted_again():
    fresh = Shape.of([(2, 1), (0, 2), (1, 5)], column="U")
    (new,), _ = reloaded([series([(0, 2), (2, 1)])], [fresh])
    assert new.function and new.points.tolist() == [[0, 2], [1, 5], [2, 1]]


def test_other_shapes_stay_and_new_series_are_added():
    line = [(0, 0), (1, 1)]
    own, lost = series(line, ""), series(line, "I", color=1)
    shapes, said = reloaded([own, lost, series(line)], [series(line, "P"), series(line)])
    assert shapes[:2] == (own, lost) and (shapes[3].column, shapes[3].color) == ("P", 2)
    assert said == "1 new series, 1 series kept that the file no longer has."
    assert reloaded([series(line)], [series(line)])[1] == "No point has changed."
