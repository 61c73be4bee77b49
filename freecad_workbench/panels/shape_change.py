"""A shape change: its settings, the table of its variables, and a preview of what one of them does."""

from __future__ import annotations

import json
from typing import Any

from pivy import coin

from ..errors import WorkbenchError
from ..objects.shape_change import preview, worded_variables
from ..qt import QtCore, QtWidgets
from ..views.base import come_closer, depth_bias
from ..views.surfaces import polylines
from ..widgets.schema_form import Union, study_schema
from ..widgets.text import Table, column, note, parse_number, row, set_note
from .base import Panel

_LOWER, _UPPER = 1, 2
_SLIDER_STEPS = 20


class ShapeChangePanel(Panel):
    TITLE, ICON = "Shape change", "shape-change"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        settings = json.loads(obj.Settings)
        self.bounds = json.loads(obj.Bounds)
        self.variables: list[dict[str, Any]] = []
        self.settings = Union(study_schema()["properties"]["shape_changes"]["items"], self.apply_soon)
        self.settings.set(settings)
        self.last_settings = self.settings.get()
        self.table = Table(most_rows=5, lines=2)
        self.table.itemSelectionChanged.connect(self._preview)
        self.table.itemChanged.connect(self._bound_edited)
        self.slider = QtWidgets.QSlider(QtCore.Qt.Orientation.Horizontal)
        self.slider.setRange(0, _SLIDER_STEPS)
        self.slider.setValue(_SLIDER_STEPS)
        self.slider.setTracking(False)
        self.slider.valueChanged.connect(lambda *_: self._preview())
        self.hint = note()
        layout = self.settings.widget.layout()
        variables = column(self.table, row(note("Preview"), self.slider), self.hint)
        layout.insertWidget(
            layout.indexOf(self.settings.about) + 1, variables
        )  # A net has a screen of settings.
        self.add(self.settings.widget)
        obj.Visibility = True
        if obj.Hull:
            come_closer(obj.Hull)
        self.drawing = coin.SoSeparator()
        self._root = obj.ViewObject.RootNode
        self._root.addChild(self.drawing)

    def values(self) -> dict[str, Any]:
        settings = self.settings.get()
        if settings != self.last_settings:  # Other settings give other variables.
            self.last_settings, self.bounds = settings, {}
        return {"Settings": settings, "Bounds": dict(self.bounds)}

    def show_outputs(self) -> None:
        self.variables = worded_variables(self.obj)
        rows = [
            (words["caption"], each["lower"] * words["scale"], each["upper"] * words["scale"], words["unit"])
            for each in self.variables
            for words in [each["words"]]
        ]
        self.table.fill(("Variable", "Lower", "Upper", "Unit"), rows, editable=(_LOWER, _UPPER))
        for number, each in enumerate(self.variables):
            self.table.item(number, 0).setToolTip(f"In a study or a macro: {each['name']}")
        self.drawing.removeAllChildren()
        set_note(
            self.hint,
            f"{len(rows)} variables. Click one to see what it does; double-click a bound to edit it.",
        )

    def close(self) -> None:
        self.drawing.removeAllChildren()
        self._root.removeChild(self.drawing)
        super().close()

    def _bound_edited(self, item: Any) -> None:
        if item.column() not in (_LOWER, _UPPER):  # Setting a tooltip is a change too.
            return
        variable = self.variables[item.row()]
        pair = self.bounds.get(variable["name"], [variable["lower"], variable["upper"]]).copy()
        try:
            if item.text().strip():
                pair[item.column() - _LOWER] = parse_number(item.text()) / variable["words"]["scale"]
                self.bounds[variable["name"]] = pair
            else:
                self.bounds.pop(variable["name"], None)
        except WorkbenchError as error:
            set_note(self.problem, str(error))
        else:
            self.apply_soon()

    def _preview(self) -> None:
        if self.table.currentRow() < 0:
            return
        variable = self.variables[self.table.currentRow()]
        value = (
            variable["lower"] + (variable["upper"] - variable["lower"]) * self.slider.value() / _SLIDER_STEPS
        )
        try:
            shape = preview(self.obj, variable["name"], value)
        except WorkbenchError as error:
            set_note(self.problem, str(error))
            return
        self.drawing.removeAllChildren()
        for node in (depth_bias(0.05), _red_lines([edge.Curve.getPoles() for edge in shape.Edges])):
            self.drawing.addChild(node)
        words = variable["words"]
        amount = f"{value * words['scale']:.3g} {words['unit']}".strip()
        set_note(self.hint, f"The red lines are the hull with {amount} for: {words['caption']}.")


def _red_lines(lines: list[list[Any]]) -> Any:
    return polylines(
        [tuple(point) for line in lines for point in line], list(map(len, lines)), (0.9, 0.0, 0.0), 2
    )
