"""The runs that go on without their task panel, in a dock of the main window."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import FreeCAD
import FreeCADGui

from ..objects.base import Proxy, is_a
from ..objects.runs import is_alive
from ..qt import QtCore, QtWidgets
from .dialogs import reporting
from .monitor import Monitor
from .text import button, column, note, row, set_note


class RunsDock(QtWidgets.QDockWidget):
    """Shown while it holds a run. It cannot be closed, since it has the only button that cancels one."""

    def __init__(self) -> None:
        super().__init__("Hullwright runs")
        self.setObjectName("Hullwright runs")
        features = QtWidgets.QDockWidget.DockWidgetFeature
        self.setFeatures(features.DockWidgetMovable | features.DockWidgetFloatable)
        self.entries: list[Entry] = []
        self._list, area = column(margin=4), QtWidgets.QScrollArea()
        area.setWidgetResizable(True)
        area.setWidget(self._list)
        area.setMinimumWidth(290)
        self.setWidget(area)
        FreeCADGui.getMainWindow().addDockWidget(QtCore.Qt.DockWidgetArea.RightDockWidgetArea, self)
        self.hide()

    def adopt(self, monitor: Monitor) -> None:
        self.entries.append(Entry(monitor))
        self._list.layout().addWidget(self.entries[-1])
        self.show()
        self.raise_()

    def remove(self, entry: Entry) -> None:
        self.entries.remove(entry)
        entry.hide()
        entry.deleteLater()
        self.setVisible(bool(self.entries))


@lru_cache(maxsize=None)
def runs_dock() -> RunsDock:
    return RunsDock()


class Entry(QtWidgets.QWidget):
    """It stays after its run, until the user has seen what that made."""

    def __init__(self, monitor: Monitor) -> None:
        super().__init__()
        assert monitor.run
        owner = monitor.run.owner
        self.monitor, self.made = monitor, None
        title, self.said = note(f"{monitor.run.step}: {owner.Label}, in {owner.Document.Label}"), note()
        title.setStyleSheet("font-weight: bold")
        self.show_button = button("Show", self._show)
        self.buttons = row(self.show_button, button("Dismiss", lambda: runs_dock().remove(self)))
        layout = QtWidgets.QVBoxLayout(self)
        for widget in (title, monitor, self.said, self.buttons):
            layout.addWidget(widget)
        layout.addStretch(1)
        self.buttons.hide()
        monitor.leave_panel()
        monitor.finished_alone.connect(self._finished)

    def _finished(self, made: Any) -> None:
        """`made` is an object, or the lines that an export has to say."""
        self.made, is_object = made, is_a(made, Proxy)
        if made is None:
            runs_dock().remove(self)
        elif is_object and made.Document is FreeCAD.ActiveDocument and not FreeCADGui.Control.activeDialog():
            self._show()
        else:
            self.monitor.hide()
            set_note(self.said, f"Finished: {made.Label}" if is_object else "\n".join(made))
            self.show_button.setVisible(is_object)
            self.buttons.show()

    def _show(self) -> None:
        made: Any = self.made
        if is_alive(made):
            FreeCAD.setActiveDocument(made.Document.Name)
            with reporting():
                made.ViewObject.Proxy.panel(made).show()
        runs_dock().remove(self)
