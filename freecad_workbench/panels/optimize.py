"""The short way: a draft, a speed and one button."""

from __future__ import annotations

from typing import Any

from ..macro import recorded
from ..objects.base import Field
from ..objects.runs import Run
from ..selection import last_speed, remember_speed
from ..widgets.dialogs import reporting
from ..widgets.monitor import Monitor
from ..widgets.property_form import PropertyForm
from ..widgets.speed import SpeedForm
from ..widgets.text import button, mass_unit, note, value_text
from .base import begin_step, end_step
from .hull import HullPanel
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
        self.monitor.started.connect(self.run_in_background)
        self.about = note(
            "Optimize lowers the total resistance at this speed, or its weighted mean at several, with no loss "
            "of displacement. The original stays as it is."
        )
        self.add(self.speed, self.water, self.about, self.monitor)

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
        study = self._add_study()
        end_step()
        return recorded("start_optimization", study)

    def _more(self) -> None:
        with reporting():
            study = self._add_study()
            end_step()
            self.give_way_to(StudyPanel(study))
