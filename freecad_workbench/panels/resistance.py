"""Solving a hull as it is: the resistance over speeds, and the sensitivity map."""

from __future__ import annotations

import json
from typing import Any, ClassVar

from ..macro import recorded
from ..objects.base import refuse_newer
from ..objects.resistance import speed_table
from ..objects.runs import Run
from ..objects.solver_options import option_fields
from ..qt import QtWidgets
from ..selection import remember_speed
from ..views.base import look_at_hull
from ..views.fields import FieldView
from ..widgets.dialogs import reporting
from ..widgets.inputs import ChoiceBox
from ..widgets.monitor import Monitor
from ..widgets.plot import BLUE, ORANGE, Plot, Series
from ..widgets.speed import show_froude_number
from ..widgets.text import Table, button, note, set_note, si_unit, warning_note
from .base import Panel, begin_step
from .study import StudyPanel

_PANEL_METHODS = ("linear", "nonlinear")
_FOR_PANELS = {"Attitude", "Quality", "BoundaryLayer", "WaveEstimate", "FormEstimate"}
_FOR_HOLTROP = {"HoltropYear", "Stern", "Allowance"}
_FIRST = ("Depth", "Method", "Attitude", "Quality", "BoundaryLayer", "ShipScale", "Roughness")


def _fill(table: Table, results: list[dict[str, Any]], coefficient: str) -> None:
    force, to_force = si_unit("N", [result["rt_n"] for result in results])
    power, to_power = si_unit("W", [result["power_w"] for result in results])
    rows = [
        (r["fn"], r["speed_kn"], 1000 * r[coefficient], r["rt_n"] * to_force, r["power_w"] * to_power)
        for r in results
    ]
    table.fill(("Fn", "knots", f"1000 {coefficient.title()}", f"Rt, {force}", f"Pe, {power}"), rows)


class SolvePanel(Panel):
    PROPERTIES: ClassVar[tuple[str, ...]]
    START: ClassVar[str]
    CAMERA: ClassVar[tuple[float, ...]] = ()
    """For `look_at_hull`, when the first map is shown."""

    def __init__(self, obj: Any, *options: str) -> None:
        super().__init__(obj)
        self.properties = self.add_properties(*self.PROPERTIES, *options)
        show_froude_number(self.properties, obj.Hull)
        self.monitor: Monitor = Monitor("Solve", self._begin)
        self.monitor.started.connect(lambda: self.properties.setEnabled(False))
        self.monitor.finished.connect(self._finished)
        self.warnings = warning_note()
        self.add(self.monitor, self.warnings)
        self.framed = bool(obj.Fingerprint)

    def values(self) -> dict[str, Any]:
        return self.properties.values()

    def show_outputs(self) -> None:
        stale = ["What is shown is out of date. Press Solve."] if self.obj.OutOfDate else []
        set_note(self.warnings, "\n".join([*stale, *getattr(self.obj, "Warnings", ())]))

    def keep(self) -> None:
        super().keep()
        values = self.values()
        if self.obj.Hull and (speeds := values.get("Speeds", [values.get("Speed")])):
            remember_speed(self.obj.Hull, speed_table({**values, "Speed": speeds[-1]}))

    def _begin(self) -> Run:
        self.keep()
        return recorded(self.START, self.obj)

    def _finished(self, made: Any) -> None:
        self.properties.setEnabled(True)
        if made is not None:
            for obj in self.document.Objects:
                if isinstance(getattr(obj.ViewObject, "Proxy", None), FieldView):
                    obj.Visibility = obj is made  # Two maps on one hull would hide each other.
            if not self.framed and any(json.loads(made.Maps)):
                self.framed = True
                look_at_hull(made.Hull, *self.CAMERA)
            self.show_outputs()


class ResistancePanel(SolvePanel):
    TITLE, ICON, START = "Resistance", "resistance", "start_resistance"
    CAMERA = 0.7, 1.15, 0.25
    PROPERTIES = ("Speeds", "SpeedUnit")

    def __init__(self, obj: Any) -> None:
        refuse_newer(obj)
        obj.Proxy.catch_up(obj)
        self.rare = [field.name for field in option_fields(obj) if field.name not in _FIRST]
        super().__init__(obj, *(name for name in _FIRST if name in obj.PropertiesList), *self.rare)
        self.more = QtWidgets.QCheckBox("Show the water and the other options")
        self.more.toggled.connect(lambda *_: self._show_what_counts())
        self.properties.add_below("Roughness", self.more)
        self.properties.changed.connect(self._show_what_counts)
        self._show_what_counts()
        self.plot, self.table = Plot(), Table(most_rows=8)
        self.table.setToolTip("Click a speed to see its waves and pressures")
        self.table.itemSelectionChanged.connect(self._show_case)
        self.shown = ChoiceBox(list(obj.ViewObject.Proxy.MODES))
        self.shown.setObjectName("Shown")
        self.shown.setCurrentText(obj.ViewObject.DisplayMode)
        self.shown.currentTextChanged.connect(self._show_mode)
        self.no_map, self.ship_caption, self.ship = warning_note(), note(), Table(most_rows=8)
        self.shallow, self.twin_caption, self.twin = Table(most_rows=8), note(), Table(most_rows=8)
        self.add(self.shown, self.no_map, self.table, self.shallow, self.twin_caption, self.twin)
        self.add(self.ship_caption, self.ship, self.plot)

    def show_outputs(self) -> None:
        super().show_outputs()
        results = sorted(json.loads(self.obj.Results), key=lambda result: result["fn"])
        unit, factor = si_unit("N", [result["rt_n"] for result in results])
        self.plot.titles = "Speed, knots", f"Resistance, {unit}"
        self.plot.draw(
            *(
                Series(name, colour, [(each["speed_kn"], each[key] * factor) for each in results], line=True)
                for name, colour, key in (("total", ORANGE, "rt_n"), ("wave", BLUE, "rw_n"))
            )
        )
        _fill(self.table, results, "cw")
        self._show_depth_and_interference(results)
        ships = [{"fn": result["fn"], **result["ship"]} for result in results if "ship" in result]
        set_note(
            self.ship_caption, f"The ship of {ships[0]['lpp_m']:.4g} m, at sea (ITTC 1978):" if ships else ""
        )
        _fill(self.ship, ships, "ct")
        self.shown.setVisible(any(result["method"] in _PANEL_METHODS for result in results))
        self.table.selectRow(min(self.obj.ViewObject.ShownCase, len(results)) - 1)
        self._show_mode(self.shown.currentText())

    def _show_depth_and_interference(self, results: list[dict[str, Any]]) -> None:
        keys = ("fn", "depth_froude", "squat_m", "keel_clearance_m")
        rows = [[each[key] for key in keys] for each in results if each.get("depth_m")]
        self.shallow.fill(("Fn", "Depth Fn", "Squat, m", "Under keel, m"), rows)
        rows = [
            [
                each["fn"],
                *(
                    "" if share is None else f"{100 * share:+.1f} %"
                    for share in map(found.get, ("total", "wave"))
                ),
            ]
            for each in results
            if (found := each.get("interference"))
        ]
        caption = "Forces are for both hulls. Their interference, against two hulls far apart:"
        set_note(self.twin_caption, caption if rows else "")
        self.twin.fill(("Fn", "Total", "Waves"), rows)

    def _show_mode(self, mode: str) -> None:
        view = self.obj.ViewObject
        if view.DisplayMode != mode:
            view.DisplayMode = mode
        is_missing = any(json.loads(self.obj.Maps)) and not view.Proxy.scenes[mode].getNumChildren()
        set_note(self.no_map, "To see this, check Boundary layer and press Solve." if is_missing else "")

    def _show_what_counts(self) -> None:
        """An option that the method would ignore is not offered."""
        editors = self.properties.editors
        method = editors["Method"].currentText()
        for name in editors:
            is_wanted = (
                name not in self.rare
                or self.more.isChecked()
                or (method == "holtrop" and name in _FOR_HOLTROP)
            )
            self.properties.show_row(
                name, is_wanted and (name not in _FOR_PANELS or method in _PANEL_METHODS)
            )
        self.properties.show_row("Roughness", editors["ShipScale"].value() > 0)

    def _show_case(self) -> None:
        if self.table.currentRow() >= 0:
            self.obj.ViewObject.ShownCase = self.table.currentRow() + 1


class SensitivityPanel(SolvePanel):
    TITLE, ICON, START = "Sensitivity map", "sensitivity", "start_sensitivity"
    PROPERTIES = ("Speed", "SpeedUnit", "Depth", "Quantity", "Quality")

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        self.add(note("To lower the resistance, push the shell out where it is blue and in where it is red."))
        tip = "A study in which Heimann's method moves the whole wetted surface along its normal"
        self.study_button = button("Optimize the whole surface...", self._add_study, tip)
        self.monitor.started.connect(lambda: self.study_button.setEnabled(False))
        self.monitor.finished.connect(lambda *_: self.study_button.setEnabled(True))
        self.add(self.study_button)

    def _add_study(self) -> None:
        with reporting():
            self.keep()
            begin_step(StudyPanel.TITLE)
            study = recorded(
                "add_study",
                self.obj.Hull,
                conditions=[speed_table(self.values())],
                objectives=[{"quantity": self.obj.Quantity}],
                shape_changes=[{"kind": "normal_shifts"}],
                algorithm={"kind": "heimann"},
                solver={"method": "linear", **({"depth": self.obj.Depth} if self.obj.Depth else {})},
            )
            self.obj.Visibility = False
            self.give_way_to(StudyPanel(study))
