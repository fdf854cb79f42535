"""The canvas and the tabs share a low window."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from tests.app.driver import settle


def test_every_tab_has_room_beside_an_example(user):
    user.window.files.open_example("Variation diminishing")
    user.window.resize(1024, 576)
    for title in ("Points", "Compare", "All lines", "Basis", "Construct", "Transform", "Source"):
        tab = user.tab(title)
        settle()
        assert user.canvas.view.height >= 288 and user.window.tabs.height() > 160
        for words in tab.findChildren(QLabel):
            if words.isVisible() and words.wordWrap():
                assert words.height() >= words.heightForWidth(words.width()), words.text()


def test_the_arrows_move_through_the_menus_and_not_the_probe(user):
    user.window.files.open_example("Variation diminishing")
    bar = user.window.menuBar()
    QTest.keyClick(bar, Qt.Key.Key_Left)
    assert not user.session.history.count()


def test_a_tab_that_opens_covers_no_point(user):
    user.load([(0, 0), (5, 1), (20, 0)])
    user.drag(user.pixel((5, 1)), (0, user.canvas.view.top + 9 - user.pixel((5, 1))[1]))
    user.tab("Points")
    assert user.canvas.view.shows(user.pixel(user.shape.points)).all()
