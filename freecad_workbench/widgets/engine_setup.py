"""The offer to make an engine for a plain clone, with the log of the installation."""

from __future__ import annotations

from typing import Generator

import FreeCADGui

from ..engine.interpreter import environment_folder
from ..engine.sandbox import in_snap
from ..engine.setup import setting_up
from ..errors import WorkbenchError
from ..qt import QtCore, QtWidgets
from .text import button, note, row

_INSTEAD = "\n\nIf you have installed Hullwright already, run `hullwright freecad install` instead."


class SetupDialog(QtWidgets.QDialog):
    def __init__(self) -> None:
        super().__init__(FreeCADGui.getMainWindow())
        self.setWindowTitle("Set up Hullwright's engine")
        self.message = note(
            "The workbench computes in a Python of its own. Setting it up takes Python 3.11 or later from the "
            f"PATH, or else FreeCAD's own, and downloads libraries with pip into {environment_folder()}. It needs "
            f"some minutes and about 1 GB.{'' if in_snap() else _INSTEAD}"
        )
        self.log = QtWidgets.QPlainTextEdit()
        self.log.setReadOnly(True)
        self.start_button = button("Set up", self._start)
        self.close_button = button("Not now", self.reject)
        layout = QtWidgets.QVBoxLayout(self)
        for widget in (self.message, self.log, row(self.start_button, self.close_button)):
            layout.addWidget(widget)
        self.log.hide()
        self.setMinimumWidth(560)
        self._steps: Generator[list[str], None, None] | None = None
        self._timer = QtCore.QTimer(self)
        self._timer.timeout.connect(self._advance)
        self.finished.connect(lambda *_: self._stop())

    def _start(self) -> None:
        self._steps = setting_up()
        self.start_button.setEnabled(False)
        self.close_button.setText("Cancel")
        self.log.show()
        self._timer.start(50)

    def _advance(self) -> None:
        assert self._steps
        try:
            for line in next(self._steps):
                self.log.appendPlainText(line)
        except StopIteration:
            self._stop()
            self.message.setText("The engine is ready.")
        except WorkbenchError as error:
            self._stop()
            self.message.setText(str(error))
            self.start_button.setEnabled(True)

    def _stop(self) -> None:
        self._timer.stop()
        self.close_button.setText("Close")
        if self._steps:
            self._steps.close()
