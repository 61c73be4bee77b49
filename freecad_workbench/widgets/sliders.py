"""A slider for each variable of a design, one group at a time."""

from __future__ import annotations

import math
from typing import Any

from ..qt import QtCore, QtWidgets
from .inputs import ChoiceBox, NumberBox
from .text import column, plain_label, row

_STEPS = 200
_SPACING = 2
_MOST_SHOWN = 6  # sliders: more would push the figures out of sight
_HINTED = 0.1  # of a slider's length


class _Slider(QtWidgets.QSlider):
    def wheelEvent(self, event: Any) -> None:
        event.ignore()


class VariableRow(QtWidgets.QWidget):
    """Its signal carries the value in the variable's own unit; the box shows it in a designer's."""

    moved = QtCore.Signal(str, float)

    def __init__(self, variable: dict[str, Any]) -> None:
        super().__init__()
        self.variable, scale = variable, variable["scale"]
        self._span = variable["upper"] - variable["lower"]
        digits = min(max(3 - math.floor(math.log10(self._span * scale)), 0), 6)
        self.caption, self.hint = plain_label(variable["short"]), plain_label("")
        self.hint.setAlignment(QtCore.Qt.AlignmentFlag.AlignRight)
        self.hint.setToolTip(
            "The way that lowers the total resistance, and by how much in a tenth of the slider"
        )
        self.slider = _Slider(QtCore.Qt.Orientation.Horizontal)
        self.slider.setRange(0, _STEPS)
        self.slider.setObjectName(f"slider {variable['name']}")
        self.slider.setToolTip(f"{variable['caption']}. In a study or a macro: {variable['name']}")
        self.box = NumberBox(f" {variable['unit']}".rstrip(), step=self._span * scale / 100, decimals=digits)
        self.box.setRange(variable["lower"] * scale, variable["upper"] * scale)
        self.box.setObjectName(variable["name"])
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance(f"-00.000 {variable['unit']}") + 30)
        self.slider.valueChanged.connect(
            lambda step: self._emit(variable["lower"] + self._span * step / _STEPS)
        )
        self.box.valueChanged.connect(lambda *_: self._emit(self.box.value() / scale))
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(row(self.caption, self.hint))
        layout.addWidget(row(self.slider, self.box))

    def set(self, value: float, slope: float | None, is_chosen: bool) -> None:
        step = round(_STEPS * (value - self.variable["lower"]) / self._span)
        for editor, shown in ((self.slider, step), (self.box, value * self.variable["scale"])):
            # Setting the box again would take away what is being typed in it.
            if abs(editor.value() - shown) > 0.5 * 10 ** -self.box.decimals():
                editor.blockSignals(True)
                editor.setValue(shown)
                editor.blockSignals(False)
        gain = 100 * abs(slope or 0.0) * _HINTED * self._span
        self.hint.setText(f"{'◀' if slope > 0 else '▶'} -{gain:.2f} %" if slope and gain >= 0.005 else "")
        font = self.caption.font()
        font.setBold(is_chosen)
        self.caption.setFont(font)

    def _emit(self, value: float) -> None:
        self.moved.emit(
            self.variable["name"], min(max(value, self.variable["lower"]), self.variable["upper"])
        )


class Sliders(QtWidgets.QWidget):
    moved = QtCore.Signal(str, float)
    turned = QtCore.Signal()

    def __init__(self) -> None:
        super().__init__()
        self.variables: list[dict[str, Any]] = []
        self.rows: list[VariableRow] = []
        self.groups = ChoiceBox([])
        self.groups.setObjectName("Group")
        self.groups.setMaxVisibleItems(25)
        self.groups.currentIndexChanged.connect(lambda *_: self._turn())
        self._page = column()
        self._page.layout().setSpacing(_SPACING)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.groups)
        self._window = QtWidgets.QScrollArea()
        self._window.setWidget(self._page)
        self._window.setWidgetResizable(True)
        self._window.setFrameShape(QtWidgets.QFrame.Shape.NoFrame)
        self._window.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._window.setFixedHeight(0)
        layout.addWidget(self._window)

    def load(self, variables: list[dict[str, Any]]) -> None:
        if variables != self.variables:
            self.variables = variables
            self.groups.clear()
            self.groups.addItems(list(dict.fromkeys(each["group"] for each in variables)))

    def turn_to(self, name: str) -> None:
        self.groups.setCurrentText(next(each["group"] for each in self.variables if each["name"] == name))
        self._window.ensureWidgetVisible(next(each for each in self.rows if each.variable["name"] == name))

    def net(self) -> list[dict[str, Any]]:
        """The control points of the net to which the shown sliders belong."""
        net = self.rows[0].variable["net"] if self.rows else ""
        return [each for each in self.variables if net and each["net"] == net]

    def set(self, values: dict[str, float], slopes: dict[str, float], chosen: str) -> None:
        for each in self.rows:
            name = each.variable["name"]
            each.set(values.get(name, each.variable["start"]), slopes.get(name), name == chosen)

    def _turn(self) -> None:
        for each in self.rows:
            each.hide()
            each.deleteLater()
        shown = [each for each in self.variables if each["group"] == self.groups.currentText()]
        # A net's points are counted from the keel, and shown as they lie.
        self.rows = [VariableRow(each) for each in (shown[::-1] if shown and shown[0]["net"] else shown)]
        for each in self.rows:
            each.moved.connect(self.moved)
            self._page.layout().addWidget(each)
            each.show()
        heights = [each.sizeHint().height() + _SPACING for each in self.rows]
        self._window.setFixedHeight(sum(heights[:_MOST_SHOWN]))
        self._page.setFixedHeight(sum(heights))
        self._page.layout().activate()
        self.turned.emit()
