"""The objects that are drawn as their Part shape."""

from __future__ import annotations

from typing import Any, ClassVar

from ..objects.subjects import original_of, show_alone
from .base import View, depth_bias, icon

GREEN, RED = (0.2, 0.7, 0.2), (0.9, 0.1, 0.1)


def _lines(colour: tuple[float, float, float], width: float) -> dict[str, Any]:
    return {"LineColor": colour, "PointColor": colour, "LineWidth": width, "PointSize": width}


class Overlay(View):
    """A shape that lies on the hull or inside it, and would be hidden by it."""

    BIAS: ClassVar[float] = 0.004

    def attach(self, view: Any) -> None:
        super().attach(view)
        self.bias = depth_bias(self.BIAS)
        view.RootNode.insertChild(self.bias, 0)


class HullView(Overlay):
    ICON, PANEL = "hull", "hull.HullPanel"
    STYLE = _lines((0.0, 0.35, 0.9), 3.0)

    has_faces = False

    def updateData(self, obj: Any, name: str) -> None:
        """A catamaran that is made by a spacing takes the place of its source, which would stand between its hulls."""
        if name != "Shape" or not hasattr(self, "bias") or bool(obj.Shape.Faces) == self.has_faces:
            return
        self.has_faces = not self.has_faces
        # Faces must lie under the maps and the panels.
        self.bias.range.setValue(0.0, 1.0 if self.has_faces else 1.0 - 2 * self.BIAS)
        if not obj.Document.Restoring:
            self._show_source(not self.has_faces)
            self.view.Deviation, self.view.Lighting = 0.05, "Two side"

    def finishRestoring(self) -> None:
        self.updateData(self.view.Object, "Shape")

    def onDelete(self, view: Any, elements: Any) -> bool:
        if self.has_faces:
            self._show_source(True)
        return super().onDelete(view, elements)

    def _show_source(self, shown: bool) -> None:
        for source, _ in self.view.Object.Source:
            source.Visibility = shown


class PanelsView(Overlay):
    ICON, PANEL = "panels", "simple.PanelsPanel"
    STYLE = _lines((0.05, 0.1, 0.25), 1.0)


class ShapeChangeView(Overlay):
    ICON, PANEL = "shape-change", "shape_change.ShapeChangePanel"
    BIAS = 0.01
    STYLE: ClassVar[dict[str, Any]] = {**_lines((0.6, 0.1, 0.7), 1.5), "PointSize": 6.0}

    def updateData(self, obj: Any, name: str) -> None:
        if name == "VariableCount":  # A thousand large points would hide the hull.
            obj.ViewObject.PointSize = 6.0 if obj.VariableCount < 200 else 2.0


class CombatantView(View):
    ICON, PANEL = "combatant", "simple.CombatantPanel"
    STYLE: ClassVar[dict[str, Any]] = {"Deviation": 0.05, "Lighting": "Two side"}


class ClosedSolidView(Overlay):
    ICON, PANEL = "solid", "handing_over.ClosedSolidPanel"
    BIAS = 0.008
    STYLE: ClassVar[dict[str, Any]] = {"ShapeColor": (0.45, 0.62, 0.81), "Deviation": 0.05}


class ResultView(Overlay):
    ICON, PANEL = "result", "result.ResultPanel"
    STYLE: ClassVar[dict[str, Any]] = {
        "ShapeColor": (0.96, 0.5, 0.1),
        "Deviation": 0.05,
        "Lighting": "Two side",
    }

    def onDelete(self, view: Any, elements: Any) -> bool:
        """It was shown in its original's place."""
        if view.Visibility and (hull := original_of(view.Object)):
            show_alone(hull, hull)
        return super().onDelete(view, elements)


class VariantView(ResultView):
    ICON, PANEL = "variant", "variant.VariantPanel"
    STYLE: ClassVar[dict[str, Any]] = {**ResultView.STYLE, "ShapeColor": (0.98, 0.71, 0.4)}


class EquipmentView(Overlay):
    ICON, PANEL = "equipment", "equipment.EquipmentPanel"
    BIAS = 0.25
    # FreeCAD paints what is selected green, which would say that it fits.
    STYLE: ClassVar[dict[str, Any]] = {"Selectable": False}

    @classmethod
    def install(cls, view: Any) -> None:
        super().install(view)
        view.Proxy.updateData(view.Object, "Fits")

    def finishRestoring(self) -> None:
        self.view.Selectable = False

    def getIcon(self) -> str:
        return icon(self.ICON if getattr(self.view.Object, "Fits", True) else "equipment-fails")

    def updateData(self, obj: Any, name: str) -> None:
        super().updateData(obj, name)
        if name == "Fits":
            obj.ViewObject.ShapeColor = GREEN if obj.Fits else RED
