"""The design that is being changed by hand, drawn in its parent's place. The document does not change."""

from __future__ import annotations

from typing import Any, Iterable

import FreeCAD
from pivy import coin

from .colour_map import group
from .legends import caption, legend
from .shapes import GREEN, RED
from .surfaces import PORT, STARBOARD, Surface, lines_on, water

WAVES = ("Its waves", "Both waves", "No waves")
_PLAIN = (0.96, 0.7, 0.4)
_FADED = 0.6


class DeskScene:
    """The near side is the one that faces the camera. Water there would hide the hull."""

    def __init__(self, view: Any) -> None:
        self.view, self.skin = view, Surface()
        self.placements: list[list[float]] = []
        self.near = STARBOARD
        self._lines, self._legend, self._waves, self.handles = (coin.SoSeparator() for _ in range(4))
        self._root = group(
            coin.SoSeparator(), self.skin.node, self._lines, self._waves, self.handles, self._legend
        )
        self._scales: dict[str, dict[str, Any] | None] = {"hull": None, "waves": None}
        self._graph = view.getSceneGraph()
        self._graph.addChild(self._root)
        self._overrides: dict[str, tuple[Any, Any]] = {}

    def close(self) -> None:
        for name in list(self._overrides):
            self._restore(name)
        self._graph.removeChild(self._root)

    def hide(self, objects: Iterable[Any]) -> None:
        for obj in objects:
            style, picking = coin.SoDrawStyle(), coin.SoPickStyle()
            style.style, picking.style = style.INVISIBLE, picking.UNPICKABLE
            self._override(obj, style, picking)

    def show_fit(self, equipment: Any, fits: bool) -> None:
        material = coin.SoMaterial()
        material.diffuseColor.setValue(*(GREEN if fits else RED))
        self._override(equipment, material)

    def show_shape(self, shape: dict[str, Any]) -> None:
        self.placements = shape["skin"]["placements"]
        self.skin.shape(shape["skin"]).place(self.placements)
        self._lines.removeAllChildren()
        self._lines.addChild(lines_on(shape))

    def show_guide(self, guide: dict[str, Any] | None) -> None:
        self._show_scale("hull", guide)
        if guide:
            self.skin.colour_by(guide["values"], guide["limit"])
        else:
            self.skin.paint([_PLAIN])

    def show_waves(self, flow: dict[str, Any] | None, mode: str, doubt: str) -> None:
        """Waves of which there is a `doubt` are faded, and their legend says why."""
        self._waves.removeAllChildren()
        if flow is None or mode == WAVES[2]:
            self._show_scale("waves", None)
            return
        limit, far = flow["parent_waves"]["limit"], PORT if self.near == STARBOARD else STARBOARD
        own = water(flow["waves"], limit, far)
        own.material.transparency.setValue(_FADED if doubt else 0.0)
        title = "Wave height, m", doubt or f"Fn {flow['fn']:.3f}"
        self._waves.addChild(own.node)
        self._show_scale("waves", {"title": title, "limit": limit, "ends": ("", "")})
        if mode == WAVES[1]:
            names = ["Far side: this design's waves", "Near side: the parent's"]
            group(self._waves, water(flow["parent_waves"], limit, self.near).node, caption(names))

    def turn_to_camera(self) -> bool:
        """True if the other side has become the near one."""
        if not self.placements:
            return False
        starboard = FreeCAD.Vector(*self.placements[0][4:7]).normalize()
        facing = -starboard.dot(self.view.getViewDirection())
        near = self.near if abs(facing) < 0.05 else STARBOARD if facing > 0 else PORT
        has_turned, self.near = near != self.near, near
        return has_turned

    def _show_scale(self, name: str, field: dict[str, Any] | None) -> None:
        self._scales[name] = field
        self._legend.removeAllChildren()
        if fields := list(filter(None, self._scales.values())):
            self._legend.addChild(legend(*fields))

    def _override(self, obj: Any, *nodes: Any) -> None:
        self._restore(obj.Name)
        for node in nodes:
            node.setOverride(True)
        root, holder = obj.ViewObject.RootNode, group(coin.SoGroup(), *nodes)
        root.insertChild(holder, 0)
        self._overrides[obj.Name] = root, holder

    def _restore(self, name: str) -> None:
        if name in self._overrides:
            root, holder = self._overrides.pop(name)
            if root.findChild(holder) >= 0:
                root.removeChild(holder)
