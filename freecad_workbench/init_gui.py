"""Run by FreeCAD when its GUI starts."""

from __future__ import annotations

import FreeCAD
import FreeCADGui

from .engine import jobs
from .engine.interpreter import engine_python
from .engine.setup import can_set_up
from .errors import EngineMissing
from .init import add_import_types_to_the_gui
from .qt import QtCore
from .views import fields, inspection, shapes, study  # noqa: F401  FreeCAD 1.1 restores proxies from loaded modules.
from .views.base import ICONS, icon
from .widgets.dialogs import wait_with_cancel
from .widgets.preferences_page import PreferencesPage
from .widgets.repair_offer import RepairOffer


class HullwrightWorkbench(FreeCADGui.Workbench):
    MenuText = "Hullwright"
    ToolTip = "Ship hull optimisation"
    Icon = icon("workbench")

    def Initialize(self) -> None:
        from . import commands

        toolbar, menu = commands.register()
        self.appendToolbar("Hullwright", toolbar)
        self.appendMenu("Hullwright", menu)
        try:
            engine_python()
        except EngineMissing:
            if can_set_up():
                QtCore.QTimer.singleShot(0, commands.actions.set_up_engine)

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


add_import_types_to_the_gui()
jobs.waiters.append(wait_with_cancel)
FreeCAD.addDocumentObserver(RepairOffer())
FreeCADGui.addIconPath(str(ICONS))
FreeCADGui.addPreferencePage(PreferencesPage, "Hullwright")
FreeCADGui.addWorkbench(HullwrightWorkbench())
