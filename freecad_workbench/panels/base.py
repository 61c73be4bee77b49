"""What the task panels share: one transaction, OK and Cancel, live updates, and closing with their object."""

from __future__ import annotations

from typing import Any, Callable, ClassVar

import FreeCAD
import FreeCADGui

from .. import macro
from ..engine.jobs import start_spare
from ..errors import Cancelled, WorkbenchError
from ..macro import recorded
from ..objects.base import refuse_newer
from ..objects.runs import is_alive
from ..qt import QtCore, QtGui, QtWidgets
from ..views.base import icon
from ..widgets.dialogs import report
from ..widgets.monitor import Monitor
from ..widgets.property_form import PropertyForm
from ..widgets.runs_dock import runs_dock
from ..widgets.text import column, note, set_note


def begin_step(name: str) -> None:
    """Open a transaction that outlives the command that opens it, unless one is open."""
    active = FreeCAD.getActiveTransaction()
    if active is None or active[0] != name:
        FreeCAD.setActiveTransaction(name, True)
    macro.hold()


def end_step(kept: bool = True) -> None:
    FreeCAD.closeActiveTransaction(not kept)
    macro.release(kept)


class Panel:
    """Edits go into the document as they are made. OK keeps them as one step of Undo; Cancel takes them back."""

    TITLE: ClassVar[str]
    ICON: ClassVar[str]
    current: ClassVar[Panel | None] = None

    def __init__(self, obj: Any, document: Any = None) -> None:
        if obj is not None:
            refuse_newer(obj)
        self.obj, self.document = obj, document or obj.Document
        self.monitor: Monitor | None = None
        self.applied: dict[str, Any] = {}
        self.problem = note(colour="#e01b24")
        self.form = column(self.problem, margin=4)
        self.form.setWindowTitle(self.TITLE)
        self.form.setWindowIcon(QtGui.QIcon(icon(self.ICON)))
        self._applying = False
        self._timer = QtCore.QTimer(self.form)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.apply_quietly)

    def add(self, *widgets: Any) -> None:
        for widget in widgets:
            self.form.layout().addWidget(widget)

    def add_properties(self, *names: str) -> PropertyForm:
        fields = {field.name: field for field in self.obj.Proxy.fields(self.obj)}
        form = PropertyForm(fields[name] for name in names)
        form.load(self.obj)
        form.changed.connect(self.apply_soon)
        self.add(form)
        return form

    def values(self) -> dict[str, Any]:
        """The properties as the form has them now."""
        return {}

    def show_outputs(self) -> None:
        """Bring what the panel shows of the object up to date."""

    def apply(self) -> None:
        values = self.values()
        changed = {name: value for name, value in values.items() if value != self.applied.get(name)}
        if changed:
            begin_step(self.TITLE)
            recorded("edit", self.obj, **changed)
            self.applied = values
        self.show_outputs()

    def apply_soon(self) -> None:
        self._timer.start(300)

    def apply_quietly(self) -> None:
        """A form that is half filled in is no cause for a dialog."""
        if Panel.current is not self:
            return
        if self._applying:
            self.apply_soon()
            return
        try:
            self.apply_now()
        except Cancelled:
            pass
        except WorkbenchError as error:
            set_note(self.problem, str(error))

    def apply_now(self) -> None:
        self._timer.stop()
        self._applying = True
        try:
            self.apply()
        finally:
            self._applying = False
            self._timer.stop()
        set_note(self.problem, "")

    def keep(self) -> None:
        """End the transaction, so that nothing the user does during a run can be taken back with it."""
        self.apply_now()
        end_step()

    def is_running(self) -> bool:
        return bool(self.monitor and self.monitor.run)

    def isAllowedAlterDocument(self) -> bool:
        """FreeCAD asks this before it enables a command."""
        return self.is_running()

    @staticmethod
    def blocks_commands() -> bool:
        """A panel that only watches a run does not: it gives way."""
        return bool(FreeCADGui.Control.activeDialog()) and not (Panel.current and Panel.current.is_running())

    @staticmethod
    def make_room() -> None:
        if Panel.current and Panel.current.is_running():
            Panel.current.close()

    def show(self) -> None:
        Panel.make_room()
        if FreeCADGui.Control.activeDialog():
            raise WorkbenchError("Another task panel is open. Close it first.")
        if self.obj is not None:
            self.applied = self.values()
            self.show_outputs()
        Panel.current = self
        FreeCAD.addDocumentObserver(self)
        FreeCADGui.Selection.clearSelection()
        FreeCADGui.Control.showDialog(self)

    def close(self) -> None:
        """Its run goes on, in the dock."""
        self._timer.stop()
        if self.monitor and self.monitor.run and is_alive(self.monitor.run.owner):
            runs_dock().adopt(self.monitor)
        elif self.monitor:
            self.monitor.abandon()
        Panel.current = None
        FreeCAD.removeDocumentObserver(self)
        FreeCADGui.Control.closeDialog()

    def run_in_background(self) -> None:
        """For a long run, as it starts. Another engine is made ready for the commands that follow."""
        assert self.monitor
        start_spare(getattr(self.monitor.run, "hull_table", None))
        self.close()

    def give_way_to(self, other: Panel, then: Callable[[], None] = lambda: None) -> None:
        def show_other() -> None:  # Given `other.show`, Qt would let the panel be collected meanwhile.
            other.show()
            then()

        self.close()
        QtCore.QTimer.singleShot(0, show_other)

    def accept(self) -> bool:
        try:
            self.keep()
        except WorkbenchError as error:
            report(error)
            return False
        self.close()
        return True

    def reject(self) -> bool:
        if self.monitor and self.monitor.run:
            self.monitor.cancel()
            return False
        self.close()
        active = FreeCAD.getActiveTransaction()
        end_step(kept=active is None or active[0] != self.TITLE)
        self.document.recompute()
        return True

    def slotDeletedObject(self, obj: Any) -> None:
        if obj is self.obj:
            self._close_soon()

    def slotDeletedDocument(self, document: Any) -> None:
        if document is self.document:
            self._close_soon()

    def _close_soon(self) -> None:
        """FreeCAD is still going through its observers, of which this is one."""
        self._timer.stop()
        macro.release(kept=False)
        QtCore.QTimer.singleShot(0, lambda: self.close() if Panel.current is self else None)


class ClosablePanel(Panel):
    """A panel that edits nothing has only a Close button."""

    def getStandardButtons(self) -> int:
        close = QtWidgets.QDialogButtonBox.StandardButton.Close
        return int(getattr(close, "value", close))

    def reject(self) -> bool:
        if self.is_running():
            self.close()
            return True
        return super().reject()
