"""Legends and captions in the corners of the 3D view. They are pictures, so they keep their size in any view."""

from __future__ import annotations

from contextlib import contextmanager
from typing import Any, Iterator, Sequence

from pivy import coin

from ..qt import QtCore, QtGui
from .colour_map import colour, group, unlit

_MARGIN, _BAR_WIDTH, _BAR_HEIGHT = 6, 190, 12  # pixels
_TICKS = (-1.0, 0.0, 1.0)
_CORNER = 0.985  # The view's own corners are at -1 and 1.


def legend(*fields: dict[str, Any]) -> Any:
    """For the engine's maps (see `app/workbench/drawing.py`), one below the other at the top left."""
    titles = [line for field in fields for line in field["title"]]
    width = max(_BAR_WIDTH, *map(_width, titles), *map(_room_for_ticks, fields))
    line = _metrics().height()
    heights = [(len(field["title"]) + 1) * line + _BAR_HEIGHT + 2 * _MARGIN for field in fields]
    picture = coin.SoImage()
    with _painting(picture, width, sum(heights) - _MARGIN) as painter:
        for field, height in zip(fields, heights):
            _write(painter, field["title"])
            top = len(field["title"]) * line + _MARGIN // 2
            for x in range(width):
                shade = QtGui.QColor.fromRgbF(*colour(2 * x / (width - 1) - 1))
                painter.fillRect(x, top, 1, _BAR_HEIGHT, shade)
            for place, tick in zip(_TICKS, _ticks(field)):
                left = (place + 1) / 2 * (width - _width(tick))
                _write(painter, [tick], round(left), top + _BAR_HEIGHT + _MARGIN // 2)
            painter.translate(0, height)
    picture.vertAlignment = picture.TOP
    return _overlay(picture, _CORNER)


def caption(lines: Sequence[str]) -> Any:
    """At the foot of the view."""
    picture = coin.SoImage()
    with _painting(picture, max(map(_width, lines)), len(lines) * _metrics().height()) as painter:
        _write(painter, lines)
    return _overlay(picture, -_CORNER)


def _ticks(field: dict[str, Any]) -> list[str]:
    low, middle, high = (f"{field.get('middle', 0) + field['limit'] * place:.3g}" for place in _TICKS)
    return [f"{low} {field['ends'][0]}".strip(), middle, f"{high} {field['ends'][1]}".strip()]


def _room_for_ticks(field: dict[str, Any]) -> int:
    low, middle, high = map(_width, _ticks(field))
    return 2 * max(low, high) + middle + 4 * _MARGIN


def _font() -> Any:
    font = QtGui.QFont(QtGui.QGuiApplication.font())
    font.setPixelSize(12)
    return font


def _metrics() -> Any:
    return QtGui.QFontMetrics(_font())


def _width(text: str) -> int:
    return _metrics().horizontalAdvance(text)


def _write(painter: Any, lines: Sequence[str], left: int = 0, top: int = 0) -> None:
    metrics = _metrics()
    for number, line in enumerate(lines):
        painter.drawText(QtCore.QPoint(left, top + metrics.ascent() + number * metrics.height()), line)


@contextmanager
def _painting(picture: Any, width: int, height: int) -> Iterator[Any]:
    """On white paper with a margin, which then becomes the picture."""
    density = QtGui.QGuiApplication.primaryScreen().devicePixelRatio()
    size = [round(density * (length + 2 * _MARGIN)) for length in (width, height)]
    paper = QtGui.QImage(*size, QtGui.QImage.Format.Format_RGBX8888)
    paper.fill(QtGui.QColor("white"))
    painter = QtGui.QPainter(paper)
    try:
        painter.scale(density, density)
        painter.translate(_MARGIN, _MARGIN)
        painter.setFont(_font())
        painter.setPen(QtGui.QColor("#1a1a1a"))
        yield painter
    finally:
        painter.end()
    upturned = paper.mirrored()  # Coin's first row is the lowest.
    picture.image.setValue(coin.SbVec2s(*size), 4, bytes(upturned.constBits()))


def _overlay(picture: Any, height: float) -> Any:
    camera = coin.SoOrthographicCamera()
    camera.viewportMapping = camera.LEAVE_ALONE
    camera.position.setValue(_CORNER, -height, 5)
    overlay = group(coin.SoAnnotation(), camera, unlit(), picture)
    # FreeCAD leaves such a group out of the box that Fit All frames.
    return group(coin.SoType.fromName("SoSkipBoundingGroup").createInstance(), overlay)
