"""Confirming a result with RANS: start, stop, go on, and what it found."""

from __future__ import annotations

import json
from typing import Any

from ..errors import WorkbenchError
from ..macro import recorded
from ..objects.base import users_of
from ..objects.confirmation import Confirmation
from ..objects.runs import Run
from ..widgets.monitor import Monitor
from ..widgets.text import Table, button, note, set_note, warning_note
from .base import Panel, begin_step, end_step

_ABOUT = (
    "OpenFOAM solves the original and the result at model scale, until their forces settle. That takes from "
    "minutes to hours, while you go on working. Cancel keeps what is solved."
)


class ConfirmationPanel(Panel):
    TITLE, ICON = "Confirm with RANS", "confirm"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        self.add(note(_ABOUT))
        self.properties = self.add_properties("Quality", "Cores", "Iterations", "Condition")
        self.properties.editors["Cores"].setMinimum(1)
        self.properties.editors["Iterations"].setSpecialValueText("Automatic")
        self.properties.editors["Condition"].setPlaceholderText("That of most weight")
        tip = "To solve them on another machine. Copy them back, and press Resume"
        write = button(
            "Only write the cases", lambda: self.monitor.start(lambda: self._begin(write_only=True)), tip
        )
        self.monitor: Monitor = Monitor("Solve", self._begin, write)
        self.monitor.started.connect(self.run_in_background)
        self.warnings, self.summary, self.table, self.cases = warning_note(), note(), Table(), note()
        self.summary.setStyleSheet("font-weight: bold")
        self.add(self.monitor, self.warnings, self.summary, self.table, self.cases)

    def values(self) -> dict[str, Any]:
        return self.properties.values()

    def show_outputs(self) -> None:
        obj = self.obj
        stale = ["What is shown was found with other settings. Press Solve."] if obj.OutOfDate else []
        set_note(self.warnings, "\n".join([*stale, *obj.Warnings]))
        set_note(self.summary, obj.Summary)
        header, *rows = json.loads(obj.Answer).get("table", [[]])
        self.table.fill(header, rows)
        set_note(self.cases, obj.Cases and f"The cases are in {obj.Cases}")
        goes_on = obj.Status in ("written", "unfinished", "drifting") and not obj.OutOfDate
        self.monitor.start_button.setText("Resume" if goes_on else "Solve")

    def _begin(self, **options: bool) -> Run:
        self.keep()
        return recorded("start_confirmation", self.obj, **options)


def confirmation_panel(result: Any) -> ConfirmationPanel:
    """For the result's last check, or for a new one."""
    if checks := users_of(result, Confirmation):
        return ConfirmationPanel(checks[-1])
    begin_step(ConfirmationPanel.TITLE)
    try:
        return ConfirmationPanel(recorded("add_confirmation", result))
    except WorkbenchError:
        end_step(kept=False)
        raise
