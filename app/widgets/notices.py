"""Messages that never block: bars above the canvas, or notes that float over its foot."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QToolButton, QWidget

from .basics import button, column, described, label, row

_PASSING_MS = 6000
_LONGEST = 600

Buttons = Mapping[str, tuple[str, Callable[[], object]]]


def _wrapped(text: str) -> QLabel:
    words = label(text if len(text) <= _LONGEST else text[:_LONGEST] + "…", wrap=True)
    words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return words


class _OneLine(QLabel):
    def __init__(self, text: str) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._whole = text
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        if text:
            described(self, text, text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        metrics = self.fontMetrics()
        self.setText(metrics.elidedText(self._whole, Qt.TextElideMode.ElideRight, self.width()))


class Notices(QWidget):
    """Holds the canvas. There is one notice for each topic; a new one replaces the last."""

    # The user has waved away the notice with this topic.
    closed = Signal(str)

    def __init__(self, canvas: QWidget) -> None:
        super().__init__()
        self._canvas, self._frames, self.texts = canvas, dict[str, QFrame](), dict[str, str]()
        self._stack = column((canvas, 1))
        self._stack.setSpacing(0)
        self.setLayout(self._stack)
        canvas.installEventFilter(self)

    def post(self, topic: str, text: str, offers: Buttons | None = None) -> None:
        """A bar that stays. `offers` maps a button's text to its help and its action."""
        self._stack.insertWidget(0, self._frame(topic, text, offers or {}, _wrapped(text)))

    def post_line(self, topic: str, text: str, offers: Buttons) -> None:
        """A bar of one line. The tooltip has what does not fit."""
        self._stack.insertWidget(0, self._frame(topic, text, offers, _OneLine(text)))

    def tell(self, text: str) -> None:
        """The outcome of an action. It floats, so the canvas stays as it is, and it soon goes."""
        timer = QTimer(self._float(text), singleShot=True)
        timer.timeout.connect(lambda: self.dismiss("outcome"))
        timer.start(_PASSING_MS)

    def warn(self, text: str) -> None:
        self._float(f"⚠ {text}")

    def _float(self, text: str) -> QFrame:
        frame = self._frame("outcome", text, {}, _wrapped(text))
        frame.setProperty("notice", "floating")
        frame.setParent(self._canvas)
        self._place()
        frame.show()
        return frame

    def _frame(self, topic: str, text: str, offers: Buttons, words: QLabel) -> QFrame:
        self.dismiss(topic)
        frame = QFrame()
        frame.setProperty("notice", "bar")
        close = described(QToolButton(autoRaise=True), "Dismiss", "Dismiss this message (Esc)")
        close.setText("✕")
        close.clicked.connect(lambda: self.close_notice(topic))
        buttons = [
            button(title, help, partial(self._accept, topic, action))
            for title, (help, action) in offers.items()
        ]
        layout = row((words, 1), *buttons, close)
        layout.setContentsMargins(12, 4, 4, 4)
        frame.setLayout(layout)
        self._frames[topic], self.texts[topic] = frame, text
        return frame

    def _accept(self, topic: str, action: Callable[[], object]) -> None:
        self.dismiss(topic)
        action()

    def close_notice(self, topic: str) -> None:
        self.dismiss(topic)
        self.closed.emit(topic)

    def dismiss(self, *topics: str) -> None:
        for topic in topics:
            if frame := self._frames.pop(topic, None):
                del self.texts[topic]
                if frame.isAncestorOf(self.window().focusWidget() or self):
                    self._canvas.setFocus()
                self._stack.removeWidget(frame)
                frame.hide()
                frame.deleteLater()

    def set_aside(self, topic: str, aside: bool) -> None:
        """Put a bar out of sight while its room is needed, or bring it back."""
        if frame := self._frames.get(topic):
            frame.setVisible(not aside)

    def _place(self) -> None:
        if frame := self._frames.get("outcome"):
            wanted = self.fontMetrics().horizontalAdvance(self.texts["outcome"]) + 70
            width = min(self._canvas.width() - 20, wanted, 900)
            height = frame.heightForWidth(width)
            left = (self._canvas.width() - width) // 2
            top = max(self._canvas.height() - height - 2, 0)
            frame.setGeometry(left, top, width, height)

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False
