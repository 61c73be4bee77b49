"""A hull's lines plan: small in its panel, and large in a window of its own."""

from __future__ import annotations

from typing import Any

import FreeCADGui

from ..hull_files import lines_picture
from ..qt import QtCore, QtGui, QtWidgets
from .dialogs import reporting
from .text import button

_OF_THE_SCREEN = 0.85


class Picture(QtWidgets.QWidget):
    """As large as there is room for, and never stretched."""

    def __init__(self, pixmap: Any = None) -> None:
        super().__init__()
        self.pixmap = pixmap or QtGui.QPixmap()

    def paintEvent(self, event: Any) -> None:
        painter = QtGui.QPainter(self)
        painter.fillRect(self.rect(), QtGui.QColor("white"))
        if not self.pixmap.isNull():
            density = self.devicePixelRatioF()
            fitted = self.pixmap.scaled(
                self.size() * density,
                QtCore.Qt.AspectRatioMode.KeepAspectRatio,
                QtCore.Qt.TransformationMode.SmoothTransformation,
            )
            fitted.setDevicePixelRatio(density)
            spare = self.size() - fitted.size() / density
            painter.drawPixmap(spare.width() // 2, spare.height() // 2, fitted)
        painter.end()


class Thumbnail(Picture):
    """Hidden while it has no picture."""

    def __init__(self) -> None:
        super().__init__()
        self.hide()

    def set(self, file: Any) -> None:
        self.pixmap = QtGui.QPixmap(str(file)) if file else QtGui.QPixmap()
        self.setVisible(bool(file))
        self._fit_height()
        self.update()

    def resizeEvent(self, event: Any) -> None:
        self._fit_height()

    def _fit_height(self) -> None:
        self.setFixedHeight(self.width() * self.pixmap.height() // max(1, self.pixmap.width()))


class LinesView:
    """Drawing takes a moment, so an edit only hides a picture that it has put out of date."""

    def __init__(self) -> None:
        self.hull: Any = None
        self.window: Any = None
        self.thumbnail = Thumbnail()
        tip = "The hull as it was read, with what was left out or covered"
        self.button = button("Show the lines plan", self._open, tip)
        self.button.hide()

    def follow(self, hull: Any) -> None:
        self.hull = hull
        self.button.show()
        self.thumbnail.set(lines_picture(hull, draw=False))

    def _open(self) -> None:
        with reporting():
            self.thumbnail.set(lines_picture(self.hull))
            pixmap, main = self.thumbnail.pixmap, FreeCADGui.getMainWindow()
            self.window = QtWidgets.QDialog(main)
            self.window.setAttribute(QtCore.Qt.WidgetAttribute.WA_DeleteOnClose)
            self.window.setWindowTitle(f"Lines plan of {self.hull.Source[0][0].Label}")
            layout = QtWidgets.QVBoxLayout(self.window)
            layout.setContentsMargins(0, 0, 0, 0)
            layout.addWidget(Picture(pixmap))
            room = QtWidgets.QApplication.primaryScreen().availableSize() * _OF_THE_SCREEN
            self.window.resize(pixmap.size().scaled(room, QtCore.Qt.AspectRatioMode.KeepAspectRatio))
            self.window.show()
