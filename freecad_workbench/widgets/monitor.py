"""A run as the user sees it: Start and Cancel, a progress bar, a convergence plot and the log."""

from __future__ import annotations

from typing import Any, Callable

import FreeCAD

from ..errors import WorkbenchError
from ..macro import recorded_finish
from ..objects.runs import Run, is_alive
from ..qt import QtCore, QtWidgets
from .dialogs import report
from .plot import BLUE, GREY, ORANGE, Plot, Series
from .text import button, note, row, set_note

_STOPPING = "Stopping, and keeping what there is so far"
_WORST_PLOTTED = 150.0  # per cent of the original; a wild trial would flatten the rest of the plot


class Monitor(QtWidgets.QWidget):
    """`finished` carries what the run made, or None if it failed or was cancelled with nothing to keep.

    After `leave_panel`, `finished_alone` does that instead, because the panel's widgets are gone.
    """

    started = QtCore.Signal()
    finished = QtCore.Signal(object)
    finished_alone = QtCore.Signal(object)

    def __init__(self, caption: str, begin: Callable[[], Run], *other_buttons: Any) -> None:
        super().__init__()
        self.run: Run | None = None
        self._stopping = self._cancelled = self._is_alone = False
        self._shape: Any = None
        self._trials: dict[bool, list[tuple[float, float]]] = {}
        self._best: list[tuple[float, float]] = []
        self.start_button = button(caption, lambda: self.start(begin))
        self.cancel_button = button("Cancel", self.cancel, "Stop the engine and keep what it has so far")
        self.early_button = button(
            "Finish now", self._finish_early, "Stop after this design, and write the files and the report"
        )
        self.shape_box = QtWidgets.QCheckBox("Show the best shape")
        self.shape_box.setChecked(True)
        self.shape_box.toggled.connect(lambda shown: self._shape and self._shape.set_shown(shown))
        self._starters = (self.start_button, *other_buttons)
        self.bar = QtWidgets.QProgressBar()
        self.status = note()
        self.plot = Plot("Designs solved", "% of the original")
        self.log = QtWidgets.QPlainTextEdit()
        self.log.setReadOnly(True)
        self.log.setMaximumBlockCount(2000)
        self.log.setFixedHeight(90)
        layout = QtWidgets.QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        buttons = row(*self._starters, self.early_button, self.cancel_button)
        for widget in (buttons, self.bar, self.status, self.shape_box, self.plot, self.log):
            layout.addWidget(widget)
        self.log.hide()
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._poll)
        self._show_running(False)

    def start(self, begin: Callable[[], Run]) -> None:
        try:
            self.run = begin()
        except WorkbenchError as error:
            report(error)
            return
        self._stopping = self._cancelled = False
        self._trials, self._best = {True: [], False: []}, []
        self.log.clear()
        self.plot.draw()
        self.bar.setRange(0, 0)
        set_note(self.status, "Starting the engine")
        self._show_running(True)
        self._timer.start(100)
        self.started.emit()

    def cancel(self) -> None:
        """The first time, keep what there is so far. The second time, give that up too."""
        if self.run and self._cancelled:
            self.run.kill()
        elif self.run:
            self._stopping = self._cancelled = True
            self.run.cancel()
            self.early_button.hide()
            self.cancel_button.setText("Stop at once")
            is_over = self.run.can_finish_early
            set_note(self.status, "Stopped. Fetching the best design" if is_over else _STOPPING)

    def leave_panel(self) -> None:
        self._is_alone = True
        for starter in self._starters:
            starter.hide()

    def abandon(self) -> None:
        """End the run without a word. What it has stored can be resumed."""
        if self.run:
            self.run.kill()
            self._end()
            self.finished_alone.emit(None)

    def _finish_early(self) -> None:
        assert self.run
        self._stopping = True
        self.run.stop()
        self.early_button.hide()
        set_note(self.status, _STOPPING)

    def _show_running(self, running: bool) -> None:
        for starter in self._starters:
            starter.setEnabled(not running)
        self.cancel_button.setText("Cancel")
        self.cancel_button.setVisible(running)
        self.early_button.setVisible(bool(self.run and self.run.can_finish_early))
        self.bar.setVisible(running)
        self.shape_box.hide()

    def _poll(self) -> None:
        assert self.run
        if not is_alive(self.run.owner):
            self.abandon()
            return
        events = self.run.poll()
        for design in self.run.news.pop("earlier", {}).get("designs", ()):
            self._plot_design(design)
        for event in events:
            if event["event"] == "log":
                self.log.appendPlainText(event["message"])
                self.log.show()
                if not self.log.hasFocus():
                    self.log.verticalScrollBar().setValue(self.log.verticalScrollBar().maximum())
            else:
                self._show_progress(event)
        if "shape" in self.run.news:
            self._show_shape(self.run.owner, self.run.news.pop("shape"))
        if self.run.done and self._document_is_free():
            self._finish(self.run)
        elif self.run.done:
            self._show_waiting()

    def _document_is_free(self) -> bool:
        """An answer that joined another panel's step of Undo would be lost if that panel were cancelled."""
        in_other_step = self._is_alone and FreeCAD.getActiveTransaction() is not None
        return not in_other_step and QtWidgets.QApplication.activeModalWidget() is None

    def _show_waiting(self) -> None:
        for widget in (self.early_button, self.cancel_button, self.bar):
            widget.hide()
        set_note(
            self.status, "The run has ended. Its answer comes in when you close the open panel or dialog."
        )

    def _show_shape(self, study: Any, event: dict[str, Any]) -> None:
        self._shape = self._shape or study.ViewObject.Proxy.best_shape()
        self._shape.draw(event)
        self._shape.set_shown(self.shape_box.isChecked())
        self.shape_box.show()

    def _show_progress(self, event: dict[str, Any]) -> None:
        self.bar.setRange(0, event["total"] or 0)
        self.bar.setValue(event["done"])
        set_note(self.status, ("Stopping. " if self._stopping else "") + event["stage"])
        self._plot_design(event)

    def _plot_design(self, event: dict[str, Any]) -> None:
        if event.get("objective") is not None and 100 * event["objective"] < _WORST_PLOTTED:
            self._trials[bool(event["feasible"])].append((event["done"], 100 * event["objective"]))
        if event.get("best") is not None:
            self._best.append((event["done"], 100 * event["best"]))
        self.plot.draw(
            Series("infeasible", GREY, self._trials[False]),
            Series("tried", BLUE, self._trials[True]),
            Series("best", ORANGE, self._best, line=True, radius=0),
        )

    def _end(self) -> None:
        self._timer.stop()
        if self._shape:
            self._shape.remove()
        self.run = self._shape = None
        self._show_running(False)
        set_note(self.status, "")

    def _finish(self, run: Run) -> None:
        self._end()
        finished = self.finished_alone if self._is_alone else self.finished
        try:
            made = recorded_finish(run)
        except WorkbenchError as error:
            finished.emit(None)
            report(error)
        else:
            self.log.hide()
            finished.emit(made)
