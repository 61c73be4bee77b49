"""What must fit inside the hull: selected solids, or a box of its own."""

from __future__ import annotations

from typing import Any, ClassVar

import FreeCAD
import Part

from ..engine.jobs import call
from ..sources import geometry_of
from .base import HULL, Field, Proxy, metres
from .hull import MILLIMETRES_IN, current_hull, hull_table

_FIT = (
    HULL,
    Field("Clearance", "Length", "Fit", "The least distance that it must keep from the shell"),
    Field("Margin", "Distance", "Fit", "Room to spare beyond the clearance; negative if short", output=True),
    Field("Fits", "Bool", "Fit", "It is inside the hull and keeps its clearance", output=True),
    Field("ClosestPoint", "VectorDistance", "Fit", "Where it comes nearest to the shell", output=True),
)


class Equipment(Proxy):
    VIEW = "shapes.EquipmentView"
    FIELDS: ClassVar[tuple[Field, ...]] = (
        *_FIT,
        Field("Source", "LinkSubListGlobal", "Base", "The solids or meshes"),
    )

    def inputs(self, obj: Any) -> Any:
        return [current_hull(obj).Fingerprint, self.extent(obj), metres(obj.Clearance)]

    def update(self, obj: Any) -> None:
        answer = call("margin", hull=hull_table(obj.Hull), equipment=equipment_table(obj))
        self.draw(obj)
        obj.Margin = answer["margin_m"] * 1000
        obj.ClosestPoint = FreeCAD.Vector(*answer["closest"])
        obj.Fits = answer["margin_m"] >= 0

    def extent(self, obj: Any) -> Any:
        return geometry_of(obj.Source).fingerprint()

    def draw(self, obj: Any) -> None:
        obj.Shape = geometry_of(obj.Source).as_shape()

    def table(self, obj: Any, units: str) -> dict[str, Any]:
        """The keys that say where it is. `units` is what a millimetre of the document stands for."""
        return {"kind": "solid", "file": geometry_of(obj.Source).file("equipment"), "units": units}


class EquipmentBox(Equipment):
    """Its Placement is that of its centre."""

    MOVABLE = True
    FIELDS = (
        *_FIT,
        Field("Length", "Length", "Box", "Size along its own x axis"),
        Field("Width", "Length", "Box", "Size along its own y axis"),
        Field("Height", "Length", "Box", "Size along its own z axis"),
    )

    def extent(self, obj: Any) -> Any:
        return self.table(obj, "mm")

    def draw(self, obj: Any) -> None:
        size = _size(obj)
        placement = obj.Placement
        box = Part.Compound([Part.makeBox(*size, size * -0.5)])
        box.Placement = placement
        obj.Shape = box

    def table(self, obj: Any, units: str) -> dict[str, Any]:
        placement, scale = obj.getGlobalPlacement(), MILLIMETRES_IN[units]
        return {
            "kind": "box",
            "position": [round(value * scale / 1000, 9) for value in placement.Base],
            "size": [round(value * scale / 1000, 9) for value in _size(obj)],
            "angles": [round(angle, 6) + 0.0 for angle in reversed(placement.Rotation.toEuler())],
        }


def _size(box: Any) -> Any:
    return FreeCAD.Vector(box.Length.Value, box.Width.Value, box.Height.Value)


def equipment_table(obj: Any) -> dict[str, Any]:
    """An [[equipment]] table of a study."""
    place = obj.Proxy.table(obj, obj.Hull.Units)
    return {"name": obj.Label, "clearance": metres(obj.Clearance), **place}


def box_properties(table: dict[str, Any]) -> dict[str, Any]:
    """The way back from a box's table, for a hull at its true size."""
    rotation = FreeCAD.Rotation(*reversed(table.get("angles", (0, 0, 0))))
    return {
        "Placement": FreeCAD.Placement(FreeCAD.Vector(*table["position"]) * 1000, rotation),
        **{name: size * 1000 for name, size in zip(("Length", "Width", "Height"), table["size"])},
    }
