"""Labels, buttons and rows, each with a tooltip and an accessible name, and text kept as text."""

import html
import itertools
from collections.abc import Callable, Iterator
from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QFontDatabase, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPlainTextEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

W = TypeVar("W", bound=QWidget)


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup; this one says so, and wraps."""
    return f"<qt>{html.escape(text)}</qt>"


def menu_text(text: str) -> str:
    return " ".join(text.split()).replace("&", "&&")


def described(widget: W, name: str, help: str) -> W:
    widget.setAccessibleName(name)
    widget.setToolTip(tooltip(help))
    return widget


def label(text: str = "", *, wrap: bool = False, muted: bool = False, bold: bool = False) -> QLabel:
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if wrap:
        # One long word of a user's must not force the window wider.
        widget.setMinimumWidth(80)
    if muted:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    if bold:
        font = widget.font()
        font.setBold(True)
        widget.setFont(font)
    return widget


def button(text: str, help: str, action: Callable[[], object]) -> QPushButton:
    widget = described(QPushButton(menu_text(text)), text, help)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: action())
    return widget


def small_button(text: str, help: str, action: Callable[[], object]) -> QToolButton:
    widget = described(QToolButton(), text, help)
    widget.setText(menu_text(text))
    widget.setProperty("quiet", True)
    widget.clicked.connect(lambda: action())
    return widget


def action_button(action: QAction, with_text: bool = False) -> QToolButton:
    widget = QToolButton(autoRaise=not with_text)
    widget.setDefaultAction(action)
    widget.setAccessibleName(action.iconText())
    if with_text:
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        widget.setProperty("framed", True)
    return widget


def tick_box(action: QAction) -> QCheckBox:
    box = QCheckBox(action.iconText())
    box.setAccessibleName(action.iconText())
    box.setToolTip(action.toolTip())
    box.clicked.connect(action.trigger)

    def mirror() -> None:
        box.setChecked(action.isChecked())
        box.setEnabled(action.isEnabled())

    action.changed.connect(mirror)
    mirror()
    return box


def show_text(target: QLabel, text: str) -> None:
    """A label with nothing to say takes no room."""
    target.setText(text)
    target.setVisible(bool(text))


def resize_within_screen(widget: QWidget, width: int, height: int) -> None:
    """The margins are for the frame and the title bar."""
    widget.resize(QSize(width, height).boundedTo(widget.screen().availableSize() - QSize(8, 40)))


LayoutPart = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def _filled(box: QBoxLayout, parts: tuple[LayoutPart, ...], margin: int) -> QBoxLayout:
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(6)
    for part in parts:
        child, stretch = part if isinstance(part, tuple) else (part, 0)
        if child is None:
            box.addStretch(1)
        elif isinstance(child, QLayout):
            box.addLayout(child, stretch)
        else:
            box.addWidget(child, stretch)
    return box


def row(*parts: LayoutPart, margin: int = 0) -> QBoxLayout:
    """None is a spring; a pair gives a part its share of the spare room."""
    return _filled(QHBoxLayout(), parts, margin)


def column(*parts: LayoutPart, margin: int = 0) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margin)


def holder(layout: QLayout, width: int | None = None) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    if width is not None:
        widget.setFixedWidth(width)
    return widget


def section(*parts: LayoutPart) -> QWidget:
    """A part of the side panel that can be put out of sight, with room above it."""
    layout = column(*parts)
    layout.setContentsMargins(0, 10, 0, 0)
    return holder(layout)


def scrolling(content: QWidget) -> QScrollArea:
    """For what must not make its window taller than a small screen."""
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def side_column(width: int, *parts: LayoutPart) -> QScrollArea:
    """The controls beside a tab's plot. In a low window they scroll, and the plot does not."""
    area = scrolling(holder(column(*parts, None)))
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
    area.setFixedWidth(width)
    return area


def text_view(name: str, help: str, wrap: bool = False) -> QPlainTextEdit:
    view = described(QPlainTextEdit(readOnly=True, tabChangesFocus=True), name, help)
    if not wrap:
        view.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    return view


def order_focus(root: QWidget) -> None:
    """Make Tab follow the layout; Qt's own order is that in which the widgets were made."""

    def stops(item: QWidget | QLayout | None) -> Iterator[QWidget]:
        if isinstance(item, QLayout):
            for child in filter(None, map(item.itemAt, range(item.count()))):
                yield from stops(child.widget() or child.layout())
        elif isinstance(item, QScrollArea):
            yield from stops(item.widget())
        elif item is not None and item.layout() is not None:
            yield from stops(item.layout())
        elif item is not None and item.focusPolicy() & Qt.FocusPolicy.TabFocus:
            yield item

    for before, after in itertools.pairwise(stops(root)):
        QWidget.setTabOrder(before, after)
