"""Zebra stripes and curvature maps, and how to read them."""

from __future__ import annotations

from typing import Any

from ..objects.subjects import hull_of, show_in_their_place
from ..qt import QtWidgets
from ..views.base import come_closer
from ..widgets.inputs import ChoiceBox, NumberBox
from ..widgets.property_form import form_layout
from ..widgets.text import note, set_note, warning_note
from .base import Panel

_ZEBRA = (
    "On a fair hull the stripes run smoothly. A step in a stripe is a knuckle, a corner is a jump of the "
    "curvature, and a wobble or an island is a bump or a hollow."
)
_HINTS = {
    "Lengthwise curvature": "The water flows this way. Each change between red and blue is an inflection.",
    "Mean curvature": "Patches of another colour are bumps and hollows.",
    "Gaussian curvature": "A plate can be rolled where the hull is white. Elsewhere it must be stretched.",
}
_ESTIMATED = "This is estimated from triangles, so the mesh's own roughness shows too."


class FairnessPanel(Panel):
    TITLE, ICON = "Fairness", "zebra"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        view, holder = obj.ViewObject, QtWidgets.QWidget()
        self._layout = form_layout(holder)
        self.mode = ChoiceBox(list(view.Proxy.MODES))
        self.mode.setObjectName("Shown")
        self.mode.setCurrentText(view.DisplayMode)
        self.mode.currentTextChanged.connect(lambda mode: self._set("DisplayMode", mode))
        self._layout.addRow("Show", self.mode)
        self.boxes = {"Stripes": NumberBox("", 1, 2, 0), "Contrast": NumberBox(" %", 1, 50, 0)}
        for name, box in self.boxes.items():
            box.setObjectName(name)
            box.setValue(getattr(view, name))
            box.valueChanged.connect(lambda *_, name=name: self._set(name, int(self.boxes[name].value())))
            self._layout.addRow(name, box)
        self.hint = note()
        self.add(warning_note("" if obj.Exact else _ESTIMATED), holder, self.hint)

    def show(self) -> None:
        if not self.obj.Visibility and self.obj.Subject:
            show_in_their_place(self.obj, [self.obj.Subject])
        if hull := hull_of(self.obj.Subject):
            come_closer(hull)
        super().show()

    def show_outputs(self) -> None:
        mode = self.mode.currentText()
        set_note(self.hint, _HINTS.get(mode, _ZEBRA))
        for name, box in self.boxes.items():
            for widget in (box, self._layout.labelForField(box)):
                widget.setVisible((name == "Contrast") == (mode in _HINTS))

    def _set(self, name: str, value: Any) -> None:
        setattr(self.obj.ViewObject, name, value)
        self.show_outputs()
