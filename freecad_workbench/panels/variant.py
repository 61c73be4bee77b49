"""A variant that has been kept: what was changed, and what to do with it next."""

from __future__ import annotations

import json
from typing import Any

from ..widgets.dialogs import reporting
from ..widgets.text import Table, button, note, row, warning_note
from .base import ClosablePanel
from .comparison import compare_with_original
from .desk import DeskPanel, study_panel_from


class VariantPanel(ClosablePanel):
    TITLE, ICON = "Variant", "variant"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        stale = "Out of date: its parent has changed since this was kept." if obj.OutOfDate else ""
        header, *rows = json.loads(obj.Comparison)
        self.table, changes = Table(), Table(most_rows=8)
        self.table.fill(header, rows)
        changes.fill(["Changed by hand"], [[change] for change in obj.Changes])
        self.add(note(stale, "#e01b24"), warning_note("\n".join(obj.Warnings)), note(obj.Summary))
        steps = row(
            button("Change it...", self._change, "Go on by hand from this design"),
            button("Compare...", lambda: compare_with_original(self), "Lay it over its parent"),
            button(
                "Optimize...", self._optimize, "Open a study whose gain and limits count from this variant"
            ),
        )
        steps.setEnabled(obj.Original is not None)
        self.add(self.table, changes, steps)

    def _change(self) -> None:
        with reporting():
            self.give_way_to(DeskPanel(self.obj))

    def _optimize(self) -> None:
        with reporting():
            self.give_way_to(study_panel_from(self.obj))
