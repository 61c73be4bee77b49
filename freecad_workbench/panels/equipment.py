"""An item of equipment: its clearance, a box's size and place, and the margin."""

from __future__ import annotations

from typing import Any

import FreeCAD

from ..objects.base import Field, is_a
from ..objects.equipment import EquipmentBox
from ..widgets.property_form import PropertyForm
from ..widgets.text import note
from .base import Panel

_PLACE = (
    *(Field(f"Centre{axis}", "Distance", "", f"The centre, on the document's {axis} axis") for axis in "XYZ"),
    Field("Yaw", "Angle", "", "Turn about z"),
    Field("Pitch", "Angle", "", "Turn about y"),
    Field("Roll", "Angle", "", "Turn about x"),
)


class EquipmentPanel(Panel):
    TITLE, ICON = "Equipment", "equipment"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        self.verdict = note()
        self.add(self.verdict)
        size = ("Length", "Width", "Height") if is_a(obj, EquipmentBox) else ()
        self.properties = self.add_properties("Clearance", *size)
        self.place = PropertyForm(_PLACE if size else ())
        numbers = (*obj.Placement.Base, *obj.Placement.Rotation.toEuler())
        self.place.show_values(dict(zip(self.place.fields, numbers)))
        self.place.changed.connect(self.apply_soon)
        self.place.layout().setColumnMinimumWidth(0, self.properties.labels["Clearance"].sizeHint().width())
        self.add(self.place)

    def values(self) -> dict[str, Any]:
        values = self.properties.values()
        if numbers := list(self.place.values().values()):
            values["Placement"] = FreeCAD.Placement(
                FreeCAD.Vector(*numbers[:3]), FreeCAD.Rotation(*numbers[3:])
            )
        return values

    def show_outputs(self) -> None:
        margin = self.obj.Margin.Value / 1000
        if self.obj.Fits:
            self.verdict.setText(f"It fits, with {margin:.4g} m to spare.")
        else:
            self.verdict.setText(f"It is {-margin:.4g} m short of fitting. A study grows the hull around it.")
        self.verdict.setStyleSheet(f"font-weight: bold; color: {'#26a269' if self.obj.Fits else '#e01b24'}")
        self.verdict.show()
