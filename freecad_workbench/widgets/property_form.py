"""A form for some properties of a document object. Lengths are typed in metres, as a ship's are."""

from __future__ import annotations

from typing import Any, Iterable, Mapping

from ..objects.base import Field
from ..qt import QtCore, QtWidgets
from .inputs import ChoiceBox, NumberBox
from .text import parse_series, plain_label, words

_MILLIMETRES = 1000.0
_SUFFIXES = {"Length": " m", "Distance": " m", "Angle": " °", "Float": ""}
# As the engine's words for a variable: a `caption`, and a `unit` in which the value times `scale` is shown.
# `zero` is the word for a value of 0.
_LOOKS: dict[str, dict[str, Any]] = {
    "Along": {"caption": "Panels along"},
    "Around": {"caption": "Panels around"},
    "Allowance": {"caption": "Allowance CA"},
    "Density": {"unit": "kg/m³"},
    "Depth": {"caption": "Water depth", "unit": "m", "zero": "deep", "step": 1},
    "Drafts": {"caption": "Drafts, m"},
    "FormEstimate": {"caption": "1+k from"},
    "FormFactor": {"caption": "Form factor 1+k", "zero": "estimated"},
    "HoltropYear": {"caption": "Holtrop's formulas"},
    "Ratio": {"caption": "Scale", "zero": "Automatic", "step": 10},
    "Roughness": {"caption": "Ship's roughness", "unit": "µm"},
    "ShipScale": {"caption": "Scale to a ship", "unit": "times as long", "zero": "no", "step": 1},
    "Spacing": {"caption": "Catamaran's spacing"},
    "SpeedUnit": {"caption": "Given as"},
    "Stern": {"caption": "Stern coefficient"},
    "Trims": {"caption": "Trims by the stern, m"},
    "Viscosity": {"unit": "mm²/s"},
    "WaveEstimate": {"caption": "Cw from"},
}


def form_layout(holder: Any) -> Any:
    layout = QtWidgets.QFormLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QtWidgets.QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    return layout


class PropertyForm(QtWidgets.QWidget):
    changed = QtCore.Signal()

    def __init__(self, fields: Iterable[Field], looks: Mapping[str, Any] = _LOOKS) -> None:
        super().__init__()
        self.fields = {field.name: field for field in fields}
        self.editors: dict[str, Any] = {}
        self._looks = {name: looks.get(name, {}) for name in self.fields}
        self.labels = {
            name: plain_label(look.get("caption") or words(name)) for name, look in self._looks.items()
        }
        # A QFormLayout of Qt 5 would keep the spacing of each hidden row. Every second row is for `add_below`.
        layout = QtWidgets.QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setColumnStretch(1, 1)
        for number, (name, field) in enumerate(self.fields.items()):
            self.editors[name] = editor = self._editor(field)
            editor.setToolTip(field.tip)
            editor.setObjectName(name)
            layout.addWidget(self.labels[name], 2 * number, 0)
            layout.addWidget(editor, 2 * number, 1)
        self.show_values({name: field.default for name, field in self.fields.items() if field.default})

    def load(self, obj: Any) -> None:
        self.show_values({name: getattr(obj, name) for name in self.fields})

    def show_values(self, values: dict[str, Any]) -> None:
        """As properties hold them. This is no change by the user, and sends no signal."""
        for name, value in values.items():
            editor, kind = self.editors[name], self.fields[name].kind
            editor.blockSignals(True)
            if kind == "Enumeration":
                editor.setCurrentIndex(self.fields[name].choices.index(value))
            elif kind == "Bool":
                editor.setChecked(value)
            elif kind == "String":
                editor.setText(value)
            elif kind == "FloatList":
                editor.setText("; ".join(f"{number:g}" for number in value))
            else:
                number = getattr(value, "Value", value)
                editor.setValue(number * self._scale(self.fields[name]))
            editor.blockSignals(False)

    def values(self) -> dict[str, Any]:
        return {name: self._value(self.editors[name], field) for name, field in self.fields.items()}

    def show_row(self, name: str, shown: bool) -> None:
        self.editors[name].setVisible(shown)
        self.labels[name].setVisible(shown)

    def add_below(self, name: str, widget: Any) -> None:
        self.layout().addWidget(widget, 2 * list(self.fields).index(name) + 1, 0, 1, 2)

    def _scale(self, field: Field) -> float:
        is_length = field.kind in ("Length", "Distance")
        return 1 / _MILLIMETRES if is_length else self._looks[field.name].get("scale", 1.0)

    def _editor(self, field: Field) -> Any:
        if field.kind == "Enumeration":
            editor = ChoiceBox([choice.replace("_", " ") for choice in field.choices])
            signal = editor.currentIndexChanged
        elif field.kind == "Bool":
            editor = QtWidgets.QCheckBox()
            signal = editor.toggled
        elif field.kind in ("FloatList", "String"):
            editor = QtWidgets.QLineEdit()
            signal = editor.editingFinished
        elif field.kind == "Integer":
            editor = NumberBox(lowest=0, step=1, decimals=0)
            signal = editor.valueChanged
        else:
            lowest, step = 0 if field.kind == "Length" else -1e6, 0.01 if field.kind == "Float" else 0.1
            look = self._looks[field.name]
            suffix = f" {look['unit']}" if look.get("unit") else _SUFFIXES[field.kind]
            editor = NumberBox(suffix, lowest, look.get("step", step * look.get("scale", 1)))
            if "zero" in look:
                editor.setMinimum(0)
                editor.setSpecialValueText(look["zero"])
            signal = editor.valueChanged
        signal.connect(lambda *_: self.changed.emit())
        return editor

    def _value(self, editor: Any, field: Field) -> Any:
        kind = field.kind
        if kind == "Enumeration":
            return field.choices[editor.currentIndex()]
        if kind == "Bool":
            return editor.isChecked()
        if kind == "String":
            return editor.text().strip()
        if kind == "FloatList":
            return parse_series(editor.text())
        editor.interpretText()
        if kind == "Integer":
            return int(editor.value())
        return round(editor.value() / self._scale(field), 6 if kind in ("Length", "Distance") else 12)
