"""Designing an easing curve, and locking points."""

from PySide6.QtGui import QGuiApplication


def test_control_points_that_are_pasted_into_the_table_keep_their_order(user):
    user.load([(0, 0), (0.2, 0), (0.8, 1), (1, 1)], ["bezier"], mode="function")
    QGuiApplication.clipboard().setText("0\t0\n0.87\t0\n0.13\t1\n1\t1")
    user.entry(0, 0)
    user.keys("Ctrl+V")
    assert user.shape.points[:, 0].tolist() == [0, 0.87, 0.13, 1]
