"""What a study found: the before and after table, the report, and the other designs of a Pareto front."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ..macro import recorded
from ..objects.base import users_of
from ..objects.confirmation import Confirmation
from ..objects.subjects import lineage, name_of, original_of, show_alone, surfaces_of
from ..optimizing import report_page
from ..qt import QtCore, QtGui, QtWidgets
from ..widgets.dialogs import reporting
from ..widgets.plot import BLUE, ORANGE, Plot, Series
from ..widgets.text import Table, button, note, row, warning_note
from .base import ClosablePanel
from .cfd import CfdPanel
from .comparison import compare_with_original
from .confirmation import confirmation_panel


def open_on_desktop(path: Path) -> None:
    QtGui.QDesktopServices.openUrl(QtCore.QUrl.fromLocalFile(str(path)))


class ResultPanel(ClosablePanel):
    TITLE, ICON = "Result", "result"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        stale = (
            "Out of date: the hull or the study has changed since this was found." if obj.OutOfDate else ""
        )
        summary = note(obj.Summary)
        summary.setStyleSheet("font-weight: bold")
        header, *rows = json.loads(obj.Comparison)
        self.table = Table()
        self.table.fill(header, rows)
        self.report_button = button("Open the report", self._open_report)
        self.report_button.setEnabled(bool(obj.Report))
        folder = button(
            "Open the folder", lambda: open_on_desktop(Path(obj.Folder)), "STEP, IGES, STL and designs"
        )
        folder.setEnabled((Path(obj.Folder) / "run.sqlite").is_file())
        self.add(
            note(stale, "#e01b24"), warning_note("\n".join([*_other_parent(obj), *obj.Warnings])), summary
        )
        self.add(*map(note, _by_rans(obj)), note(obj.Status), self.table, row(self.report_button, folder))
        self.add(row(*self._next_steps()))
        if original_of(obj):
            tip = "Lay it over the original, and see how far the shell moved"
            self.add(row(_switch(obj), button("Compare...", lambda: compare_with_original(self), tip)))
        self.front = json.loads(obj.Front)
        if self.front:
            self._add_front()

    def _next_steps(self) -> list[Any]:
        steps = [button("Export for CFD...", lambda: self.give_way_to(CfdPanel(self.obj)))]
        if self.obj.Report:
            steps.append(button("Confirm with RANS...", self._confirm))
        if self.obj.Stopped and self.obj.Study and not self.obj.OutOfDate:
            steps.insert(0, button("Resume", self._resume, "Go on with the search, solving no design twice"))
        return steps

    def _confirm(self) -> None:
        with reporting():
            self.give_way_to(confirmation_panel(self.obj))

    def _resume(self) -> None:
        with reporting():
            panel = self.obj.Study.ViewObject.Proxy.panel(self.obj.Study)
            self.give_way_to(panel, then=panel.resume)

    def _add_front(self) -> None:
        names = self.front["objectives"]
        self.plot = Plot(*(f"{name}, %" for name in names[:2]))
        self.designs = Table(most_rows=6)
        self.designs.fill(["Design", *(f"{name}, %" for name in names)], self.front["designs"])
        self.designs.itemSelectionChanged.connect(self._draw_front)
        self.designs.selectRow(0)
        caption = note("The Pareto front, in per cent of the original:")
        self.add(caption, self.plot, self.designs, button("Bring in this design", self._bring_in))

    def _draw_front(self) -> None:
        points = [(design[1], design[2]) for design in self.front["designs"]]
        chosen = points[self.designs.currentRow()]
        self.plot.draw(Series("front", BLUE, points), Series("chosen", ORANGE, [chosen], radius=4))

    def _bring_in(self) -> None:
        with reporting():
            number = self.front["designs"][self.designs.currentRow()][0]
            self.give_way_to(ResultPanel(recorded("add_design", self.obj, number)))

    def _open_report(self) -> None:
        open_on_desktop(report_page(self.obj))


def _by_rans(result: Any) -> list[str]:
    return [each.Summary for each in users_of(result, Confirmation) if each.Status == "settled"]


def _other_parent(result: Any) -> list[str]:
    first, *between = lineage(result)[:-1] or [None]
    if not between:
        return []
    return [f"This gain counts from '{between[-1].Label}'. Compare gives the gain against {name_of(first)}."]


def _switch(result: Any) -> Any:
    hull = original_of(result)
    box = QtWidgets.QCheckBox("Show the original instead")
    box.setChecked(not result.Visibility and any(obj.Visibility for obj in surfaces_of(hull)))
    box.toggled.connect(lambda is_original: show_alone(hull if is_original else result, hull))
    return box
