"""The objects that are drawn as colours: pressures, waves and sensitivities."""

from __future__ import annotations

import json
from typing import Any, ClassVar

from .base import View, depth_bias


class FieldView(View):
    """Each display mode shows some of the maps of the case that the view's `ShownCase` picks."""

    MODES: ClassVar[dict[str, tuple[str, ...]]]

    def attach(self, view: Any) -> None:
        from pivy import coin

        super().attach(view)
        if "ShownCase" not in view.PropertiesList:
            view.addProperty("App::PropertyInteger", "ShownCase", "Display", "Which speed is drawn, from 1")
            view.ShownCase = 1
        self.scenes = {mode: coin.SoGroup() for mode in self.MODES}
        for mode, scene in self.scenes.items():
            view.addDisplayMode(scene, mode)
        self.redraw()

    def getDisplayModes(self, view: Any) -> list[str]:
        return list(self.MODES)

    def getDefaultDisplayMode(self) -> str:
        return next(iter(self.MODES))

    def updateData(self, obj: Any, name: str) -> None:
        super().updateData(obj, name)
        if name in ("Maps", "LayerMaps"):
            self.redraw()

    def onChanged(self, view: Any, name: str) -> None:
        if name == "ShownCase":
            self.redraw()

    def redraw(self) -> None:
        from .colour_map import coloured_sides
        from .legends import legend

        if not hasattr(self, "scenes"):
            return
        maps, layer = self._shown("Maps"), self._shown("LayerMaps")
        for name, field in layer.get("maps", {}).items():
            if len(field["values"]) == len(maps.get("pressure", {}).get("values", ())):
                maps[name] = _on_the_panels_of(maps["pressure"], field)
        sides = {name: coloured_sides(field) for name, field in maps.items()}
        for mode, scene in self.scenes.items():
            scene.removeAllChildren()
            names = [name for name in self.MODES[mode] if name in maps]
            for name in names:
                far, near = sides[name]
                hides_hull = name == "waves" and len(names) > 1
                for node in (far, *(() if hides_hull else (near,))):
                    scene.addChild(node)
                if name in ("friction", "shape_factor"):
                    scene.addChild(_black_lines(layer["streamlines"]))
            if names:
                scene.addChild(legend(*(maps[name] for name in names)))

    def _shown(self, name: str) -> dict[str, Any]:
        cases = json.loads(getattr(self.view.Object, name, "") or "[]")
        return cases[max(0, min(self.view.ShownCase, len(cases)) - 1)] if cases else {}


def _on_the_panels_of(pressure: dict[str, Any], field: dict[str, Any]) -> dict[str, Any]:
    low, high = field["span"]
    middle = (low + high) / 2
    values = [value - middle for value in field["values"]]
    return {**pressure, **field, "values": values, "middle": middle, "limit": high - middle}


def _black_lines(lines: list[Any]) -> Any:
    from pivy import coin

    points = [point for line in lines for point in line]
    colour, coordinates, strokes = coin.SoBaseColor(), coin.SoCoordinate3(), coin.SoLineSet()
    colour.rgb.setValue(0.0, 0.0, 0.0)
    coordinates.point.setValues(0, len(points), points)
    strokes.numVertices.setValues(0, len(lines), [len(line) for line in lines])
    group = coin.SoSeparator()
    for node in (depth_bias(0.005), colour, coordinates, strokes) if lines else ():
        group.addChild(node)
    return group


class ResistanceView(FieldView):
    ICON, PANEL = "resistance", "resistance.ResistancePanel"
    MODES: ClassVar[dict[str, tuple[str, ...]]] = {
        "Waves and pressure": ("waves", "pressure"),
        "Waves": ("waves",),
        "Pressure": ("pressure",),
        "Skin friction": ("friction",),
        "Layer thickness": ("thickness",),
        "Separation": ("shape_factor",),
    }


class SensitivityView(FieldView):
    ICON, PANEL = "sensitivity", "resistance.SensitivityPanel"
    MODES: ClassVar[dict[str, tuple[str, ...]]] = {"Sensitivity": ("sensitivity",)}
