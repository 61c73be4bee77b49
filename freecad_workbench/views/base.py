"""What the view providers share."""

from __future__ import annotations

import importlib
from pathlib import Path
from typing import Any, ClassVar

import FreeCAD
import FreeCADGui
from pivy import coin  # Without it no RootNode can be read, and FreeCAD itself may not have imported it.

from ..objects.base import Stateless
from ..objects.hull import MILLIMETRES_IN
from ..sources import geometry_of
from ..widgets.dialogs import reporting

ICONS = Path(__file__).resolve().parent.parent / "icons"


def icon(name: str) -> str:
    return str(ICONS / f"{name}.svg")


def depth_bias(fraction: float) -> Any:
    """A node that brings what follows nearer by a fraction of the scene's depth, so it shows on the hull's faces."""
    node = coin.SoDepthBuffer()
    node.range.setValue(0.0, 1.0 - 2 * fraction)
    return node


def look_at_hull(hull: Any, height: float = 0.3, zoom: float = 0.8, astern: float = 0.0) -> None:
    """Frame the hull from its bow quarter; a half from its outer side, and a whole one from port.

    The view is `zoom` hull lengths high, and its middle lies `astern` of the hull's by that many lengths.
    """
    view = FreeCADGui.getDocument(hull.Document.Name).ActiveView
    if not hasattr(view, "setCameraOrientation"):
        return
    bow, up = _direction(hull.DetectedBow), _direction(hull.DetectedUp)
    side = up.cross(bow)
    box = geometry_of(hull.Source).box()
    off_centre = side.dot(box.Center - hull.Shape.BoundBox.Center)
    if not hull.Shape.Faces and off_centre < -0.1 * hull.Beam.Value / MILLIMETRES_IN[hull.Units]:
        side = -side
    eye = side + bow * 0.8 + up * height
    view.setCameraOrientation(FreeCAD.Rotation(up.cross(eye), up, eye, "ZXY").Q)
    # Fit All would frame the waves too, which may be many times as long as the hull.
    box = box.united(hull.Shape.BoundBox)
    box.move(bow * (-astern * box.DiagonalLength))
    corners = coin.SbBox3f(box.XMin, box.YMin, box.ZMin, box.XMax, box.YMax, box.ZMax)
    camera = view.getCameraNode()
    camera.viewBoundingBox(corners, 1.0, 1.0)
    if view.getCameraType() == "Orthographic":
        camera.scaleHeight(zoom)


def come_closer(hull: Any) -> None:
    """If the view is still framed for a wave pattern. Any other view is the user's own choice."""
    view = FreeCADGui.getDocument(hull.Document.Name).ActiveView
    is_flat = hasattr(view, "getCameraType") and view.getCameraType() == "Orthographic"
    if is_flat and view.getCameraNode().height.getValue() > 1.1 * hull.Shape.BoundBox.DiagonalLength:
        look_at_hull(hull)


def look_down_on(hull: Any) -> None:
    """From above, with the bow on the right and room for the waves behind it."""
    view = FreeCADGui.getDocument(hull.Document.Name).ActiveView
    if hasattr(view, "setCameraOrientation"):
        bow, up = _direction(hull.DetectedBow), _direction(hull.DetectedUp)
        view.setCameraOrientation(FreeCAD.Rotation(bow, up.cross(bow), up, "ZXY").Q)
        view.fitAll()
        if view.getCameraType() == "Orthographic":
            view.getCameraNode().scaleHeight(0.65)


def _direction(name: str) -> Any:
    return FreeCAD.Vector(*(int(f"{name[0]}1") * (axis == name[1]) for axis in "xyz"))


class View(Stateless):
    ICON: ClassVar[str]
    PANEL: ClassVar[str]
    """The task panel, as "module.Class" under `panels`."""
    STYLE: ClassVar[dict[str, Any]] = {}
    view: Any
    is_attached = False

    @classmethod
    def install(cls, view: Any) -> None:
        view.Proxy = cls()
        for name, value in cls.STYLE.items():
            setattr(view, name, value)

    @classmethod
    def restore(cls, view: Any) -> None:
        """For a view that FreeCAD has drawn without its proxy. It keeps the user's colours."""
        proxy = cls()
        proxy.view = view  # The tree asks for the icon at once.
        view.Proxy = proxy
        if not proxy.is_attached:
            proxy.attach(view)
        if hasattr(proxy, "getDisplayModes"):
            view.DisplayMode = list(proxy.getDisplayModes(view))
            view.DisplayMode = view.getEnumerationsOfProperty("DisplayMode")[0]
        view.signalChangeIcon()

    def attach(self, view: Any) -> None:
        self.view, self.is_attached = view, True

    def getIcon(self) -> str:
        return icon("out-of-date" if getattr(self.view.Object, "OutOfDate", False) else self.ICON)

    def updateData(self, obj: Any, name: str) -> None:
        if name in ("OutOfDate", "Fits"):
            obj.ViewObject.signalChangeIcon()

    def claimChildren(self) -> list[Any]:
        sheet = getattr(self.view.Object, "Sheet", None)
        return [sheet] if sheet else []

    def onDelete(self, view: Any, elements: Any) -> bool:
        if sheet := getattr(view.Object, "Sheet", None):
            sheet.Document.removeObject(sheet.Name)
        return True

    def panel(self, obj: Any) -> Any:
        """A new task panel that edits the object."""
        module, name = self.PANEL.split(".")
        return getattr(importlib.import_module(f"..panels.{module}", __package__), name)(obj)

    def doubleClicked(self, view: Any) -> bool:
        with reporting():
            self.panel(view.Object).show()
        return True
