"""Control points in the 3D view, each of which the mouse can drag along its own direction.

The mouse is read from Qt, ahead of FreeCAD, so that this works alike in every style of navigation.
"""

from __future__ import annotations

import math
import re
from contextlib import suppress
from typing import Any

from pivy import coin

from ..qt import QtCore
from .colour_map import colour, group
from .desk_scene import DeskScene
from .surfaces import placed, polylines, set_all

_REACH = 10  # pixels from a point within which a press takes it
_FINE = 0.2  # of the mouse's way, with Shift
_END_ON = (
    0.25  # sine of the angle to the line of sight below which a direction cannot be followed on the screen
)
_NET, _CHOSEN = (0.5, 0.1, 0.6), (1.0, 0.8, 0.0)
_Event = QtCore.QEvent.Type


class Handles(QtCore.QObject):
    """`picked` carries a variable's name, and `dragged` also its new value."""

    picked = QtCore.Signal(str)
    dragged = QtCore.Signal(str, float)

    def __init__(self, scene: DeskScene) -> None:
        super().__init__()
        self._scene = scene
        self._variables: dict[str, dict[str, Any]] = {}
        self._values: dict[str, float] = {}
        self._drag: tuple[str, tuple[float, float]] | None = None
        self._is_over_one = False
        self.widget = scene.view.graphicsView().viewport()
        self.widget.installEventFilter(self)

    def close(self) -> None:
        with suppress(RuntimeError):  # The view may have been closed first.
            self.widget.removeEventFilter(self)
            self.widget.unsetCursor()

    def show(
        self, variables: list[dict[str, Any]], values: dict[str, float], slopes: dict[str, float], chosen: str
    ) -> None:
        """The points of one net. As on the sensitivity map, blue ones lower the resistance by moving ahead."""
        self._variables = {each["name"]: each for each in variables}
        self._values = {name: values.get(name, each["start"]) for name, each in self._variables.items()}
        self._scene.handles.removeAllChildren()
        if not variables or not self._scene.placements:
            return
        places = {name: self._place(name) for name in self._variables}
        links = [
            place
            for name in places
            for other in _onward(name)
            if other in places
            for place in (places[name], places[other])
        ]
        steepest = max(abs(slopes.get(name, 0.0)) for name in places) or 1.0
        shades = [colour(slopes.get(name, 0.0) / steepest) for name in places]
        size = 9 if len(places) < 200 else 4
        nodes = [polylines(links, [2] * (len(links) // 2), _NET)]
        if chosen in places:
            track = [self._place(chosen, self._variables[chosen][end]) for end in ("lower", "upper")]
            nodes += [polylines(track, [2], _CHOSEN, 3), _dots([places[chosen]], [_CHOSEN], size + 9)]
        nodes += [
            _dots([*places.values()], [_NET] * len(places), size + 3),
            _dots([*places.values()], shades, size),
        ]
        on_top = group(coin.SoAnnotation(), *nodes)
        self._scene.handles.addChild(placed(on_top, [self._placement]))

    def eventFilter(self, watched: Any, event: Any) -> bool:
        kind = event.type()
        if kind not in (_Event.MouseButtonPress, _Event.MouseMove, _Event.MouseButtonRelease):
            return False
        position = event.position() if hasattr(event, "position") else event.localPos()
        at, is_left = (position.x(), position.y()), event.button() == QtCore.Qt.MouseButton.LeftButton
        if self._drag:
            if kind == _Event.MouseMove:
                self._follow(at, bool(event.modifiers() & QtCore.Qt.KeyboardModifier.ShiftModifier))
            elif kind == _Event.MouseButtonRelease and is_left:
                self._drag = None
            return True
        if kind == _Event.MouseButtonPress and event.buttons() == QtCore.Qt.MouseButton.LeftButton:
            if name := self._nearest(at):
                self._drag = name, at
                self.picked.emit(name)
            return bool(name)
        if kind == _Event.MouseMove and event.buttons() == QtCore.Qt.MouseButton.NoButton:
            self._hover(self._nearest(at))
        return False

    @property
    def _placement(self) -> list[float]:
        return self._scene.placements[self._scene.near][0]

    def _place(self, name: str, value: float | None = None) -> tuple[float, ...]:
        each = self._variables[name]
        shift = (self._values[name] if value is None else value) - each["start"]
        return tuple(start + shift * way for start, way in zip(each["position"], each["direction"]))

    def _projection(self) -> Any:
        width, height = self.widget.width(), self.widget.height()
        volume = self._scene.view.getCameraNode().getViewVolume(width / height)
        if width < height:
            volume.scale(height / width)
        matrix = coin.SbMatrix(*self._placement)

        def project(place: tuple[float, ...]) -> tuple[float, float]:
            x, y, _ = volume.projectToScreen(matrix.multVecMatrix(coin.SbVec3f(*place))).getValue()
            return x * width, (1 - y) * height

        return project

    def _nearest(self, at: tuple[float, float]) -> str:
        if not self._variables or not self._scene.placements:
            return ""
        project = self._projection()
        distance, name = min((math.dist(at, project(self._place(name))), name) for name in self._variables)
        return name if distance <= _REACH else ""

    def _hover(self, name: str) -> None:
        if name:
            self.widget.setCursor(QtCore.Qt.CursorShape.PointingHandCursor)
        elif self._is_over_one:
            self.widget.unsetCursor()
        self._is_over_one = bool(name)

    def _follow(self, at: tuple[float, float], finely: bool) -> None:
        assert self._drag
        name, last = self._drag
        if name not in self._variables:
            return
        each, project, here = self._variables[name], self._projection(), self._place(name)
        step = 0.1 * (each["upper"] - each["lower"])
        start = project(here)

        def seen(way: Any) -> list[float]:
            """Pixels for each metre along it."""
            end = project(tuple(a + step * b for a, b in zip(here, way)))
            return [(b - a) / step for a, b in zip(start, end)]

        along = seen(each["direction"])
        scale = math.sqrt(sum(part**2 for way in ((1, 0, 0), (0, 1, 0), (0, 0, 1)) for part in seen(way)) / 2)
        if math.hypot(*along) < _END_ON * scale:  # Then up is ahead.
            along = [0.0, -scale]
        shift = sum((b - a) * way for a, b, way in zip(last, at, along)) / math.hypot(*along) ** 2
        wanted = self._values[name] + shift * (_FINE if finely else 1.0)
        value = min(max(round(wanted, 6), each["lower"]), each["upper"])
        # Past a bound, the point waits until the mouse comes back to it.
        beyond = 0.0 if finely else wanted - value
        self._drag = name, (at[0] - beyond * along[0], at[1] - beyond * along[1])
        self._values[name] = value
        self.dragged.emit(name, value)


def _onward(name: str) -> list[str]:
    """The next point in each of the rows that the numbers at the end of a name count."""
    stem, numbers = re.split(r"((?:_\d+)*)$", name, maxsplit=1)[:2]
    places = [int(number) for number in numbers.split("_")[1:]]
    return [
        stem + "".join(f"_{place + (at == axis)}" for at, place in enumerate(places))
        for axis in range(len(places))
    ]


def _dots(places: list[Any], shades: list[Any], size: float) -> Any:
    light, style, base, binding = (
        coin.SoLightModel(),
        coin.SoDrawStyle(),
        coin.SoBaseColor(),
        coin.SoMaterialBinding(),
    )
    light.model, style.pointSize, binding.value = light.BASE_COLOR, size, binding.PER_VERTEX
    coordinates, picking = coin.SoCoordinate3(), coin.SoPickStyle()
    picking.style = picking.UNPICKABLE
    set_all(coordinates.point, places)
    set_all(base.rgb, shades)
    return group(coin.SoSeparator(), light, picking, style, base, binding, coordinates, coin.SoPointSet())
