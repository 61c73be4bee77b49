"""The short way: a draft, a speed and one button."""

from __future__ import annotations

from typing import Any

from ..macro import recorded
from ..objects.base import Field
from ..objects.runs import Run
from ..optimizing import last_run
from ..selection import last_speed, remember_speed
from ..widgets.dialogs import reporting
from ..widgets.monitor import Monitor
from ..widgets.property_form import PropertyForm
from ..widgets.speed import SpeedForm
from ..widgets.text import button, mass_unit, note, value_text
from .base import begin_step, end_step
from .hull import HullPanel
from .result import ResultPanel
from .study import StudyPanel


class OptimizePanel(HullPanel):
    TITLE, ICON = "Optimize the hull", "optimize"

    def __init__(self, obj: Any = None, source: Any = None) -> None:
        super().__init__(obj, source)
        self.speed = SpeedForm()
        self.water = PropertyForm([Field("Depth", "Float", "", "From the surface to a flat bottom")])
        self.more_button = button(
            "More settings...", self._more, "Choose what may change and what must be kept"
        )
        self.monitor = Monitor("Optimize", self._begin, self.more_button)
        self.monitor.started.connect(self._hide_form)
        self.monitor.finished.connect(self._finished)
        self.about = note(
            "Optimize lowers the total resistance at this speed, or its weighted mean at several, with no loss "
            "of displacement. The original stays as it is."
        )
        self.add(self.speed, self.water, self.about, self.monitor)
        self.study: Any = None

    def show_hydrostatics(self, hydrostatics: dict[str, Any]) -> None:
        self.speed.set_hull(hydrostatics)
        if condition := last_speed(self.obj):
            self.speed.propose(condition)
        unit, factor = mass_unit([hydrostatics["displacement_t"]])
        displacement = f"{value_text(hydrostatics['displacement_t'] * factor)} {unit}"
        size = f"Lpp is {hydrostatics['lpp_m']:.4g} m and the displacement {displacement}."
        self.summary.setText(f"{self.summary.text()} {size}")

    def accept(self) -> bool:
        """OK does what the panel is for."""
        assert self.monitor
        if self.monitor.run:
            return super().accept()
        self.monitor.start(self._begin)
        return False

    def _add_study(self) -> Any:
        self.apply_now()
        speed = self.speed.speed()
        remember_speed(self.obj, speed.get("conditions", [speed])[0])
        begin_step(self.TITLE)
        depth = self.water.values()["Depth"]
        return recorded("add_study", self.obj, **speed, **({"solver": {"depth": depth}} if depth else {}))

    def _begin(self) -> Run:
        self.study = self._add_study()
        end_step()
        return recorded("start_optimization", self.study)

    def _more(self) -> None:
        with reporting():
            study = self._add_study()
            end_step()
            self.give_way_to(StudyPanel(study))

    def _hide_form(self) -> None:
        """The plot and the log take the form's place."""
        for widget in (self.too_small, self.whole, self.floating, self.speed, self.water, self.about):
            widget.hide()

    def _finished(self, result: Any) -> None:
        if result is not None:
            self.give_way_to(ResultPanel(result))
        elif last_run(self.study) is not None:
            self.give_way_to(StudyPanel(self.study))  # From there it can be resumed.
        else:
            self.close()
            if self.document.UndoNames[:1] == [self.TITLE]:
                self.document.undo()
