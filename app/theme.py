"""Light and dark, and icons tinted to match."""

from functools import cache
from string import Template

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QWidget

from curvecore.figure.palette import DARK, LIGHT, Palette

from .resource_files import RESOURCES

THEMES = ("system", "light", "dark")
# The colours that widgets need beside those of figures.
_LIGHT_WIDGETS = {
    "panel": "#f6f7f9",
    "hover": "#e9ebef",
    "line": "#dfe2e7",
    "edge": "#cdd1d9",
    "chosen": "#dbe8fd",
    "notice": "#eef4fe",
    "tick": "tick",
}
_DARK_WIDGETS = {
    "panel": "#23262c",
    "hover": "#30343c",
    "line": "#353942",
    "edge": "#484e59",
    "chosen": "#2b3f5e",
    "notice": "#222c3c",
    "tick": "tick-dark",
}


class Theme:
    """The user's choice, which is remembered.

    Every desktop gets the same look; only whether it is light or dark can follow the system.
    """

    def __init__(self, settings: QSettings, window: QWidget) -> None:
        self._settings, self._window = settings, window
        self.name = str(settings.value("theme", "system"))
        if QApplication.style().name() != "fusion":
            QApplication.setStyle("fusion")
        self._set_palette()

    def follow_system(self) -> None:
        """The desktop has turned light or dark."""
        if self.name == "system":
            self.choose(self.name)

    def choose(self, name: str) -> None:
        self.name = name
        self._settings.setValue("theme", name)
        self._set_palette()
        self.dress()

    def _set_palette(self) -> None:
        hints = QGuiApplication.styleHints()
        schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
        hints.setColorScheme(schemes.get(self.name, Qt.ColorScheme.Unknown))
        dark = schemes.get(self.name, hints.colorScheme()) == Qt.ColorScheme.Dark
        self._named = DARK | _DARK_WIDGETS if dark else LIGHT | _LIGHT_WIDGETS
        QApplication.setPalette(_widget_palette(self._named))

    def dress(self) -> None:
        """Call once the window is built: under a style sheet, each nesting restyles all within."""
        template = Template((RESOURCES / "style.qss").read_text("utf-8"))
        icons = (RESOURCES / "icons").as_posix()
        self._window.setStyleSheet(template.safe_substitute(self._named, icons=icons))


def colors() -> Palette:
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def _widget_palette(named: Palette) -> QPalette:
    palette, role = QPalette(QColor(named["panel"])), QPalette.ColorRole
    for roles, name in (
        ((role.Base, role.ToolTipBase, role.HighlightedText), "paper"),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), "ink"),
        ((role.AlternateBase,), "grid"),
        ((role.Highlight, role.Link, role.Accent), "accent"),
        ((role.PlaceholderText,), "muted"),
    ):
        for each in roles:
            palette.setColor(each, QColor(named[name]))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(named["faint"]))
    return palette


def icon(name: str) -> QIcon:
    return _tinted(name, colors()["ink"])


@cache
def _tinted(name: str, color: str) -> QIcon:
    drawing = (RESOURCES / "icons" / f"{name}.svg").read_bytes()
    renderer = QSvgRenderer(QByteArray(drawing.replace(b"currentColor", color.encode())))
    result = QIcon()
    for side in (20, 40, 64):
        pixmap = QPixmap(side, side)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    return result
