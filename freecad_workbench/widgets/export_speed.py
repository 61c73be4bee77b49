"""The speed for a SHIPFLOW command file."""

from __future__ import annotations

from typing import Any

import FreeCADGui

from ..errors import Cancelled
from ..hull_files import hull_behind, speed_of_result
from ..objects.base import Field
from ..objects.resistance import SPEED_KEYS, SPEED_UNIT, speed_table
from ..qt import QtWidgets
from ..selection import last_speed
from .property_form import PropertyForm
from .speed import show_froude_number
from .text import note

_SPEED = Field("Speed", "Float", "", "The speed that SHIPFLOW is to solve for", 0.0)
_Buttons = QtWidgets.QDialogButtonBox


def ask_for_speed(objects: list[Any]) -> dict[str, float]:
    """As a keyword of `export_hull`. It proposes the result's speed or the last one used, and makes none up."""
    hull = hull_behind(objects)
    proposed = speed_of_result(objects) or (hull and last_speed(hull)) or {"fn": 0.0}
    unit = next(unit for unit, key in SPEED_KEYS.items() if key in proposed)
    dialog = QtWidgets.QDialog(FreeCADGui.getMainWindow())
    dialog.setWindowTitle("Export for SHIPFLOW")
    form = PropertyForm((_SPEED, SPEED_UNIT))
    form.show_values({"Speed": proposed[SPEED_KEYS[unit]], "SpeedUnit": unit})
    show_froude_number(form, hull)
    buttons = _Buttons(_Buttons.StandardButton.Ok | _Buttons.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    box, ok = form.editors["Speed"], buttons.button(_Buttons.StandardButton.Ok)
    box.setKeyboardTracking(True)
    box.valueChanged.connect(lambda speed: ok.setEnabled(speed > 0))
    ok.setEnabled(box.value() > 0)
    layout = QtWidgets.QVBoxLayout(dialog)
    for widget in (note("The command file beside the offsets asks for this speed:"), form, buttons):
        layout.addWidget(widget)
    is_accepted = dialog.exec_()
    dialog.deleteLater()
    if not is_accepted:
        raise Cancelled("The export was cancelled.")
    return speed_table(form.values())
