"""A comparison: the lines laid over each other, the shift of the shell, the waves and the resistance curves."""

from __future__ import annotations

import json
from typing import Any

import FreeCADGui

from .. import selection
from ..errors import WorkbenchError
from ..macro import recorded
from ..objects.runs import Run
from ..objects.subjects import hull_of, lineage, name_of, original_of, show_in_their_place
from ..qt import QtWidgets
from ..variants import depth_in, percent
from ..views.base import look_at_hull, look_down_on
from ..widgets.comparison_plots import ComparisonPlots, solved_speeds
from ..widgets.desk_figures import force_text
from ..widgets.dialogs import reporting
from ..widgets.inputs import ChoiceBox
from ..widgets.monitor import Monitor
from ..widgets.speed import show_froude_number
from ..widgets.text import Table, button, note, row, set_note, warning_note
from .base import Panel, begin_step, end_step

_AROUND = (0.8, 0.9, 1.0, 1.1)  # the first speeds, as fractions of the one that was last used


class ComparisonPanel(Panel):
    TITLE, ICON = "Compare", "compare"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        view = obj.ViewObject
        self.mode, self.subject, self.case = ChoiceBox(list(view.Proxy.MODES)), ChoiceBox([]), ChoiceBox([])
        self.mode.setCurrentText(view.DisplayMode)
        for name, box in (("Shown", self.mode), ("Subject", self.subject), ("Case", self.case)):
            box.setObjectName(name)
            box.activated.connect(lambda *_: self._choose())
        self.summary, self.warnings, self.table = note(), warning_note(), Table(most_rows=6)
        self.plots = ComparisonPlots(200)
        self.window: Any = None
        self.add(self.subject, row(self.mode, self.case), self.warnings, self.summary, self.plots)
        self.properties = self.add_properties("Speeds", "SpeedUnit", "Method", "Quality", "Depth")
        if obj.Subjects:
            show_froude_number(self.properties, original_of(obj.Subjects[0]) or obj.Subjects[0])
        large = button("Large plots", self._open_window, "Show the plots in a large window")
        self.monitor: Monitor = Monitor("Solve", self._begin, large)
        self.monitor.started.connect(lambda: self.properties.setEnabled(False))
        self.monitor.finished.connect(self._finished)
        self.form.layout().insertWidget(self.form.layout().indexOf(self.properties), self.monitor)
        self.add(self.table)

    def values(self) -> dict[str, Any]:
        return self.properties.values()

    def show(self) -> None:
        if not self.obj.Visibility:
            show_in_their_place(self.obj, self.obj.Subjects)
        super().show()

    def show_outputs(self) -> None:
        obj, view = self.obj, self.obj.ViewObject
        names, shapes, speeds = list(map(name_of, obj.Subjects)), json.loads(obj.Shapes), solved_speeds(obj)
        _refill(self.subject, names[1:], view.ShownSubject - 2)
        _refill(self.case, [f"Fn {speed['fn']:.3f}" for speed in speeds], view.ShownCase - 1)
        self.case.setVisible(bool(speeds))
        self.plots.load(obj)
        if self.window:
            self.window.findChild(QtWidgets.QTabWidget).load(obj)
        stale = ["The waves and the resistance are out of date. Press Solve."]
        set_note(self.warnings, "\n".join(stale if obj.OutOfDate else obj.Warnings))
        if len(shapes) < 2:
            set_note(self.summary, "It needs two hulls. Add one to its Subjects property.")
            return
        number = self.subject.currentIndex() + 1
        forces = [_forces(speed, number) for speed in speeds]
        gain = _gain(obj, forces[self.case.currentIndex()]) if speeds else ""
        set_note(self.summary, _summary(names[0], shapes[number]) + gain)
        self.table.fill(("", "First", "This one", "Change"), [*forces, *shapes[number]["particulars"]])

    def close(self) -> None:
        if self.window:
            self.window.close()
        super().close()

    def _choose(self) -> None:
        view = self.obj.ViewObject
        view.ShownSubject = self.subject.currentIndex() + 2
        if self.case.count():
            view.ShownCase = self.case.currentIndex() + 1
        if view.DisplayMode != self.mode.currentText():
            view.DisplayMode = self.mode.currentText()
            if hull := self.obj.Subjects and hull_of(self.obj.Subjects[0]):
                (look_down_on if view.DisplayMode == "Waves" else look_at_hull)(hull)
        self.show_outputs()

    def _open_window(self) -> None:
        if self.window is None:
            self.window = QtWidgets.QDialog(FreeCADGui.getMainWindow())
            self.window.setWindowTitle(self.obj.Label)
            QtWidgets.QVBoxLayout(self.window).addWidget(ComparisonPlots(None))
            self.window.resize(QtWidgets.QApplication.primaryScreen().availableSize() * 0.85)
        self.show_outputs()
        self.window.findChild(QtWidgets.QTabWidget).setCurrentIndex(self.plots.currentIndex())
        self.window.show()

    def _begin(self) -> Run:
        self.keep()
        return recorded("start_comparison", self.obj)

    def _finished(self, made: Any) -> None:
        self.properties.setEnabled(True)
        if made is not None:
            self.show_outputs()
            self.plots.setCurrentIndex(list(self.plots.plots).index("resistance"))
            self.mode.setCurrentText("Waves")
            self._choose()


def _refill(box: Any, captions: list[str], index: int) -> None:
    box.clear()
    box.addItems(captions)
    box.setCurrentIndex(min(max(index, 0), len(captions) - 1))


def _summary(first: str, shape: dict[str, Any]) -> str:
    text = f"Its shell lies up to {shape['most_out_m']:.3f} m outside {first}, and {shape['most_in_m']:.3f} m inside."
    if shape["is_moved"]:
        text += " The two are laid together at the fore end of the waterline."
    return text


def _gain(obj: Any, forces: list[str]) -> str:
    name, *_, change = forces
    return f"\n{name}: {change or 'not solved'}, by the {obj.Method} method on the {obj.Quality} grid."


def _forces(speed: dict[str, Any], number: int) -> list[str]:
    first, own = (speed["hulls"][at] for at in (0, number))
    forces = [force_text(flow["rt_n"]) if flow else "not solved" for flow in (first, own)]
    return [
        f"Rt at Fn {speed['fn']:.3f}",
        *forces,
        percent(own["rt_n"] / first["rt_n"] - 1) if first and own else "",
    ]


def new_comparison(subjects: list[Any]) -> ComparisonPanel:
    known = selection.known_speed(subjects[-1])
    speeds = [float(f"{known['Speed'] * fraction:.4g}") for fraction in _AROUND]
    begin_step(ComparisonPanel.TITLE)
    made = recorded(
        "add_comparison", subjects, Speeds=speeds, SpeedUnit=known["SpeedUnit"], **_depth(subjects)
    )
    made.ViewObject.ShownSubject, made.ViewObject.ShownCase = len(subjects), _AROUND.index(1.0) + 1
    return ComparisonPanel(made)


def _depth(subjects: list[Any]) -> dict[str, float]:
    """That for which the last of them was made."""
    made_by = getattr(subjects[-1], "Study", None) or subjects[-1]
    depth = depth_in(json.loads(getattr(made_by, "Settings", "{}")))
    return {"Depth": 1000 * depth} if depth else {}


def compare_with_original(panel: Panel) -> None:
    """From the panel of a result or a variant."""
    with reporting():
        try:
            panel.give_way_to(new_comparison(lineage(panel.obj)))
        except WorkbenchError:
            end_step(kept=False)
            raise
