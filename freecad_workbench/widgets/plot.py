"""A small plot of lines and dots. FreeCAD's Python may have no plotting library."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, Sequence

from ..qt import QtCore, QtGui, QtWidgets

BLUE, ORANGE, GREY = "#1c71d8", "#e66100", "#9a9996"
_Align = QtCore.Qt.AlignmentFlag


@dataclass(frozen=True)
class Series:
    name: str
    colour: str
    points: Sequence[tuple[float, float]]
    line: bool = False
    radius: float = 1.5
    dashed: bool = False
    pieces: Sequence[int] = ()
    """How many of the points each line has, if there are several lines."""


def curves(name: str, colour: str, lines: Sequence[Sequence[Any]]) -> Series:
    """Thin lines without dots, such as the stations of a body plan."""
    points = [(x, y) for line in lines for x, y in line]
    return Series(name, colour, points, line=True, radius=0, pieces=[len(line) for line in lines])


def ticks(values: Sequence[float], steps: int = 4) -> list[float]:
    """Round numbers that span the values, in about so many steps."""
    low, high = min(values), max(values)
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        low, high = low - (abs(low) or 10) / 10, high + (abs(high) or 10) / 10
    decade = 10 ** math.floor(math.log10((high - low) / steps))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= (high - low) / steps)
    return [count * step for count in range(math.floor(low / step), math.ceil(high / step) + 1)]


class Plot(QtWidgets.QWidget):
    """Hidden while it has no points."""

    def __init__(self, x_title: str = "", y_title: str = "", *, true_to_scale: bool = False) -> None:
        super().__init__()
        self.titles = x_title, y_title
        self._true_to_scale = true_to_scale
        self.series: Sequence[Series] = ()
        self.setFixedHeight(190)
        self.hide()

    def draw(self, *series: Series) -> None:
        self.series = [each for each in series if each.points]
        self.setVisible(bool(self.series))
        self.update()

    def paintEvent(self, event: Any) -> None:
        if not self.series:
            return
        text, keys = self.fontMetrics().height(), self._keys()
        top = (0.6 + max((line for _, _, line in keys), default=1)) * text
        area = QtCore.QRectF(self.rect()).adjusted(3 * text, top, -text, -2.4 * text)
        (left, right, xs), (low, high, ys) = self._axis(0), self._axis(1)
        across, up = area.width() / (right - left), area.height() / (high - low)
        if self._true_to_scale:
            across = up = min(across, up)
        origin = area.center().x() - across * (left + right) / 2, area.bottom() + up * low

        def place(x: float, y: float) -> Any:
            return QtCore.QPointF(origin[0] + across * x, origin[1] - up * y)

        painter = QtGui.QPainter(self)
        painter.fillRect(self.rect(), QtGui.QColor("white"))
        painter.setPen(QtGui.QColor("#deddda"))
        for x in xs:
            painter.drawLine(place(x, low), place(x, high))
        for y in ys:
            painter.drawLine(place(left, y), place(right, y))
        painter.setPen(QtGui.QColor("black"))
        for x in xs:
            self._write(painter, place(x, low) + QtCore.QPointF(0, 0.7 * text), f"{x:g}")
        for y in ys:
            self._write(painter, place(left, y) - QtCore.QPointF(1.4 * text, 0), f"{y:g}")
        self._write(painter, QtCore.QPointF(area.center().x(), area.bottom() + 1.7 * text), self.titles[0])
        painter.drawText(4, text, self.titles[1])
        painter.setRenderHint(QtGui.QPainter.RenderHint.Antialiasing)
        for each in self.series:
            self._draw_series(painter, each, [place(*point) for point in each.points])
        for each, start, line in keys:
            painter.setPen(QtGui.QColor(each.colour))
            painter.drawText(start, line * text, each.name)
        painter.end()

    def _axis(self, axis: int) -> tuple[float, float, list[float]]:
        """Its ends and its marks. A ship's lines fill the plot; figures get round ends."""
        values = [point[axis] for each in self.series for point in each.points]
        low, high, marks = min(values), max(values), ticks(values)
        if high == low or not any(each.pieces for each in self.series):
            return marks[0], marks[-1], marks
        low, high = low - 0.02 * (high - low), high + 0.02 * (high - low)
        marks = ticks(values, 8)
        return low, high, [mark for mark in marks if low <= mark <= high]

    def _keys(self) -> list[tuple[Series, int, int]]:
        """Where each name starts, and on which line from the top."""
        width, keys = self.fontMetrics().horizontalAdvance, []
        start, line = self.width() - 4, 1
        for each in (each for each in self.series if each.name):
            start -= width(each.name + "   ")
            if start < (width(self.titles[1]) + 12 if line == 1 else 0):
                start, line = max(self.width() - 4 - width(each.name + "   "), 0), line + 1
            keys.append((each, start, line))
        return keys

    @staticmethod
    def _write(painter: Any, centre: Any, text: str) -> None:
        box = QtCore.QRectF(centre.x() - 200, centre.y() - 20, 400, 40)
        painter.drawText(box, text, QtGui.QTextOption(_Align.AlignCenter))

    @staticmethod
    def _draw_series(painter: Any, series: Series, points: list[Any]) -> None:
        style = QtCore.Qt.PenStyle.DashLine if series.dashed else QtCore.Qt.PenStyle.SolidLine
        painter.setPen(QtGui.QPen(QtGui.QColor(series.colour), 1 if series.pieces else 2, style))
        painter.setBrush(QtGui.QColor(series.colour))
        first = 0
        for count in (series.pieces or [len(points)]) if series.line else ():
            painter.drawPolyline(QtGui.QPolygonF(points[first : first + count]))
            first += count
        for point in points if series.radius else ():
            painter.drawEllipse(point, series.radius, series.radius)
