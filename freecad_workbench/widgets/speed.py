"""Speeds as they are typed, with their Froude numbers. Knots alone do not show that a hull is a model."""

from __future__ import annotations

import json
from contextlib import suppress
from typing import Any, Sequence

from ..errors import WorkbenchError
from ..objects.resistance import SPEED_KEYS
from ..qt import QtWidgets
from .inputs import NumberBox
from .text import button, column, note, parse_number, parse_series, row, set_note, warning_note

_KNOT = 1852 / 3600  # m/s
_SLOWEST, _PLANING = 0.05, 1.0  # Froude numbers
_MOST_LISTED = 4


def hydrostatics_of(hull: Any) -> dict[str, Any]:
    return json.loads(getattr(hull, "Hydrostatics", "{}"))


class FroudeNote(QtWidgets.QWidget):
    """Says what the speeds are in the other unit, and warns above that if they do not suit the hull."""

    def __init__(self, hydrostatics: dict[str, Any]) -> None:
        super().__init__()
        self.hydrostatics, self.warning, self.other_unit = hydrostatics, warning_note(), note()
        self._shown: tuple[str, Sequence[float], bool] = "fn", (), False
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.warning)
        layout.addWidget(self.other_unit)

    def set_hull(self, hydrostatics: dict[str, Any]) -> None:
        self.hydrostatics = hydrostatics
        self.show_speeds(*self._shown)

    def show_speeds(self, key: str, speeds: Sequence[float], only_warn: bool = False) -> None:
        """`key` is "fn", "knots" or "speed"."""
        self._shown = key, speeds, only_warn
        scale = self.hydrostatics.get("knots_at_unit_froude")
        per_unit = {"fn": 1.0, "knots": 1 / scale, "speed": 1 / scale / _KNOT}[key] if scale else 0.0
        fns = [speed * per_unit for speed in speeds if speed * per_unit > 0]
        other = ""
        if fns and scale and not only_warn:
            other = f"{_listed([fn * scale for fn in fns])} knots" if key == "fn" else f"Fn {_listed(fns)}"
            other = f"That is {other}, on an Lpp of {self.hydrostatics['lpp_m']:.4g} m."
        set_note(self.other_unit, other)
        set_note(self.warning, self._doubt(key, fns) if fns else "")

    def _doubt(self, key: str, fns: list[float]) -> str:
        if max(fns) > _PLANING:
            remedy = (
                "Check the speed's unit."
                if key == "fn"
                else f"If this {self.hydrostatics['lpp_m']:.3g} m hull is a model, give the ship's Froude number."
            )
            return f"At Fn {max(fns):.3g} the hull may plane, which is beyond these methods. {remedy}"
        return f"Fn {min(fns):.2g} is very slow. Check the speed's unit." if min(fns) < _SLOWEST else ""


def _listed(numbers: list[float]) -> str:
    if len(numbers) > _MOST_LISTED:
        return f"{min(numbers):.3g} to {max(numbers):.3g}"
    return ", ".join(f"{number:.3g}" for number in numbers)


def show_froude_number(form: Any, hull: Any) -> FroudeNote:
    """Under the rows Speed or Speeds, and SpeedUnit, of a PropertyForm. It follows each key that is pressed."""
    box, unit = form.editors.get("Speeds") or form.editors["Speed"], form.editors["SpeedUnit"]
    line = box if isinstance(box, QtWidgets.QLineEdit) else box.lineEdit()
    shown = FroudeNote(hydrostatics_of(hull))

    def follow(*_: Any) -> None:
        speeds = []
        with suppress(WorkbenchError):
            speeds = parse_series(line.text())
        shown.show_speeds(list(SPEED_KEYS.values())[unit.currentIndex()], speeds)

    line.textChanged.connect(follow)
    unit.currentIndexChanged.connect(follow)
    form.add_below("SpeedUnit", shown)
    follow()
    return shown


class SpeedRow(QtWidgets.QWidget):
    """The box that was typed in last holds the speed, and the other follows it."""

    def __init__(self, suffix: str, hydrostatics: dict[str, Any]) -> None:
        super().__init__()
        self.boxes = {"knots": NumberBox(" kn", 0, 0.5), "fn": NumberBox("", 0, 0.01)}
        self.weight, self.doubt = NumberBox("", 0, 1), FroudeNote(hydrostatics)
        self.weight.setValue(1)
        self.weight.setToolTip("Its weight in the mean, such as the time spent at this speed")
        self.given = "knots"
        for key, box in (*self.boxes.items(), ("weight", self.weight)):
            box.setObjectName(key + suffix)
        for key, box in self.boxes.items():
            box.valueChanged.connect(lambda value, key=key: self.typed(key, value))
            box.lineEdit().textEdited.connect(lambda _, key=key: self._typing(key))
        self.weighting = row(QtWidgets.QLabel("weight"), self.weight)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.doubt)
        boxes = row(self.boxes["knots"], QtWidgets.QLabel("or Fn"), self.boxes["fn"], self.weighting)
        for place in (0, 2):
            boxes.layout().setStretch(place, 1)
        layout.addWidget(boxes)

    def typed(self, key: str, value: float) -> None:
        self.given = key
        if scale := self.doubt.hydrostatics.get("knots_at_unit_froude"):
            other, power = ("fn", -1) if key == "knots" else ("knots", 1)
            self.boxes[other].blockSignals(True)
            self.boxes[other].setValue(round(value * scale**power, 3 if other == "fn" else 2))
            self.boxes[other].blockSignals(False)
        self.doubt.show_speeds(key, [value], only_warn=True)

    def condition(self) -> dict[str, float]:
        for box in (*self.boxes.values(), self.weight):
            box.interpretText()
        return {self.given: self.boxes[self.given].value(), "weight": self.weight.value()}

    def _typing(self, key: str) -> None:
        with suppress(WorkbenchError):
            self.typed(key, parse_number(self.boxes[key].cleanText()))


class SpeedForm(QtWidgets.QWidget):
    """One speed in knots or as a Froude number, or several with a weight each."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[SpeedRow] = []
        self._hydrostatics: dict[str, Any] = {}
        self._list = column()
        self._remove = button("Remove the last", self._remove_row)
        more = button("Add a speed", self._add_row, "Optimise the weighted mean of several speeds")
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (QtWidgets.QLabel("Speed"), self._list, row(more, self._remove)):
            layout.addWidget(widget)
        self._add_row()

    def set_hull(self, hydrostatics: dict[str, Any]) -> None:
        self._hydrostatics = hydrostatics
        for each in self.rows:
            each.doubt.hydrostatics = hydrostatics
            each.typed(each.given, each.boxes[each.given].value())

    def propose(self, condition: dict[str, float]) -> None:
        """Unless a speed has been typed."""
        ((key, value),), first = condition.items(), self.rows[0]
        if not first.boxes[first.given].value():
            first.boxes["fn" if key == "fn" else "knots"].setValue(value / _KNOT if key == "speed" else value)

    def speed(self) -> dict[str, Any]:
        """As keywords of `add_study`."""
        conditions = [each.condition() for each in self.rows]
        if len(conditions) == 1:
            del conditions[0]["weight"]
        if not all(condition[each.given] for condition, each in zip(conditions, self.rows)):
            raise WorkbenchError("The speed is missing. Give it in knots or as a Froude number.")
        if not all(condition.get("weight", 1) for condition in conditions):
            raise WorkbenchError("A weight is 0. Give each speed a weight, such as the time spent at it.")
        return conditions[0] if len(conditions) == 1 else {"conditions": conditions}

    def _add_row(self) -> None:
        self.rows.append(SpeedRow(f"_{len(self.rows) + 1}" if self.rows else "", self._hydrostatics))
        self._list.layout().addWidget(self.rows[-1])
        self._show_weights()

    def _remove_row(self) -> None:
        last = self.rows.pop()
        last.hide()
        last.deleteLater()
        self._show_weights()

    def _show_weights(self) -> None:
        for widget in (self._remove, *(each.weighting for each in self.rows)):
            widget.setVisible(len(self.rows) > 1)
