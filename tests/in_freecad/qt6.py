"""Puts the workbench on PySide6, as in FreeCAD's bundles. Debian's FreeCAD itself is built with Qt 5.

So FreeCAD keeps its documents, commands and 3D view, and the workbench's widgets live in a second application,
offscreen. Both share one event loop. The main window, its task panel and the view's widget are stand-ins.
"""

import importlib
import os
import sys
from types import SimpleNamespace

import FreeCADGui
import PySide
from PySide2 import QtWidgets as Qt5Widgets

_flags = sys.getdlopenflags()
sys.setdlopenflags(_flags | os.RTLD_DEEPBIND)  # The two bindings have symbols of the same names.
from PySide6 import QtCore, QtGui, QtWidgets  # noqa: E402

sys.setdlopenflags(_flags)

Buttons = QtWidgets.QDialogButtonBox
FREECADS_WINDOW = FreeCADGui.getMainWindow()


class TaskPanel:
    """As FreeCADGui.Control."""

    def __init__(self, window):
        self._window, self._panel = window, None

    def activeDialog(self):
        return self._panel is not None

    def showDialog(self, panel):
        wanted = Buttons.StandardButton.Ok | Buttons.StandardButton.Cancel
        if hasattr(panel, "getStandardButtons"):
            wanted = Buttons.StandardButton(panel.getStandardButtons())
        buttons, holder = Buttons(wanted), QtWidgets.QWidget()
        buttons.accepted.connect(lambda: panel.accept())
        buttons.rejected.connect(lambda: panel.reject())
        layout = QtWidgets.QVBoxLayout(holder)
        layout.addWidget(buttons)
        layout.addWidget(panel.form)
        self._panel = panel
        self._window.setCentralWidget(holder)

    def closeDialog(self):
        if holder := self._window.takeCentralWidget():
            holder.deleteLater()
        self._panel = None


def start():
    """Before FreeCAD runs the workbench's init_gui.py."""
    global application
    os.environ.update(
        QT_QPA_PLATFORM="offscreen", QT_PLUGIN_PATH=os.environ["QT_PLUGIN_PATH"].replace("qt5", "qt6")
    )
    application = QtWidgets.QApplication([])
    application.setQuitOnLastWindowClosed(False)
    window, viewport = QtWidgets.QMainWindow(), QtWidgets.QWidget()
    window.show()
    FreeCADGui.getMainWindow, FreeCADGui.Control = lambda: window, TaskPanel(window)
    Qt5Widgets.QGraphicsView.viewport = lambda view: viewport
    sys.modules["PySide"] = SimpleNamespace(QtCore=QtCore, QtGui=QtGui, QtWidgets=QtWidgets)
    try:
        importlib.import_module("freecad.hullwright.qt")
    finally:
        sys.modules["PySide"] = PySide
