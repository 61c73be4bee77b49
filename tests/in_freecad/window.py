"""Working FreeCAD's real window as a user does."""

import sys
import time
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import FreeCAD
import FreeCADGui
import PySide.QtGui

try:
    from freecad.hullwright.qt import QtCore, QtGui, QtWidgets
except ImportError:  # The workbench is not installed.
    from PySide import QtCore, QtGui

    QtWidgets = QtGui

APPLICATION = QtWidgets.QApplication
_NO_BUSY_BARS = "QProgressBar { min-height: 0; max-height: 0; }"

_listeners = []
"""The messages of each open `answering`, of which the last gets the next one."""
_awaited = []
"""The titles that each open `in_dialog` waits for."""


def pause(seconds=0.05):
    loop = QtCore.QEventLoop()
    QtCore.QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec_()


def wait_until(condition, seconds=400):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        assert not any(_listeners[:1]), _listeners[0]
        assert "Traceback" not in report_view().toPlainText()
        pause()


def freecads_window():
    """Under qt6.py, the workbench has another."""
    return sys.modules["qt6"].FREECADS_WINDOW if "qt6" in sys.modules else FreeCADGui.getMainWindow()


@lru_cache(maxsize=None)
def report_view():
    return freecads_window().findChild(PySide.QtGui.QTextEdit, "Report view")


def panel():
    from freecad.hullwright.panels.base import Panel

    return Panel.current


def command(name, *selection):
    """Select, and choose the command from the menu."""
    FreeCADGui.Selection.clearSelection()
    for item in selection:
        FreeCADGui.Selection.addSelection(*item if isinstance(item, tuple) else (item,))
    action = FreeCADGui.Command.get(f"Hullwright_{name}").getAction()[0]
    wait_until(action.isEnabled, 30)
    action.trigger()
    pause()
    return panel() and shown(panel().TITLE)


def double_click(obj):
    obj.ViewObject.doubleClicked()
    return shown(panel().TITLE)


def shown(title):
    """The panel, once FreeCAD has unfolded it."""
    wait_until(lambda: panel() is not None and title == panel().TITLE)
    wait_until(panel().form.isVisible, 30)
    return panel()


def press(text, within=None):
    """Click the one button with this caption, by default in the open panel."""
    buttons = (within or panel().form).findChildren(QtWidgets.QAbstractButton)
    (button,) = [each for each in buttons if each.text().replace("&", "") == text and each.isVisible()]
    assert button.isEnabled(), text
    button.click()
    pause()


def _task_button(text):
    boxes = FreeCADGui.getMainWindow().findChildren(QtWidgets.QDialogButtonBox)
    press(text, next(box for box in boxes if box.isVisible()))


def ok():
    _task_button("OK")


def cancel():
    _task_button("Cancel")


def close():
    _task_button("Close")


def editor(name, within=None):
    found = (within or panel().form).findChildren(QtWidgets.QWidget, name)
    return next(each for each in found if each.isVisible())


def enter(name, text, within=None):
    """Type into an editor and leave it, or pick from its list."""
    widget = editor(name, within)
    if not isinstance(widget, (QtWidgets.QLineEdit, QtWidgets.QAbstractSpinBox)):
        combo = widget if isinstance(widget, QtWidgets.QComboBox) else widget.findChild(QtWidgets.QComboBox)
        assert combo.findText(text) >= 0, [combo.itemText(index) for index in range(combo.count())]
        combo.setCurrentText(text)
        combo.activated.emit(combo.currentIndex())
        return
    widget.selectAll()
    for character in text:
        event = QtGui.QKeyEvent(QtCore.QEvent.KeyPress, 0, QtCore.Qt.NoModifier, character)
        APPLICATION.sendEvent(widget, event)
    APPLICATION.sendEvent(widget, QtGui.QFocusEvent(QtCore.QEvent.FocusOut))


def settle():
    """Wait for the panel's live update."""
    wait_until(lambda: not panel()._timer.isActive())


def run_to_end(text):
    monitor = panel().monitor
    press(text)
    wait_until(lambda: monitor.run is None)
    pause(0.2)


def texts():
    return "\n".join(
        label.text() for label in panel().form.findChildren(QtWidgets.QLabel) if label.isVisible()
    )


@contextmanager
def answering(file=None, kind=""):
    """Close each message that appears, and choose `file` in a file dialog. Yields the list of the messages.

    The file's type is the last that has the words `kind`, or else its extension.
    """
    messages = []

    def answer():
        dialog = APPLICATION.activeModalWidget() if _listeners[-1] is messages else None
        if isinstance(dialog, QtWidgets.QMessageBox) and not any(
            title in dialog.windowTitle() for title in _awaited
        ):
            messages.append(dialog.text())
            dialog.reject()
        elif isinstance(dialog, QtWidgets.QFileDialog):
            wanted = kind or f"*{Path(file).suffix}"
            for offered in [offered for offered in dialog.nameFilters() if wanted in offered][-1:]:
                dialog.selectNameFilter(offered)
            # This timer could not answer the question about an older file while it waits in `accept`.
            dialog.setOption(QtWidgets.QFileDialog.Option.DontConfirmOverwrite)
            dialog.findChild(QtWidgets.QLineEdit, "fileNameEdit").setText(str(file))
            dialog.accept()

    timer = QtCore.QTimer()
    timer.timeout.connect(answer)
    timer.start(50)
    _listeners.append(messages)
    try:
        yield messages
    except Exception as error:
        if messages:
            raise AssertionError(f"Messages: {messages}") from error
        raise
    finally:
        timer.stop()
        _listeners.pop()


@contextmanager
def close_forgotten_dialogs(seconds=45):
    """A dialog that no check answers would stop all the others. The line in the report view fails that check."""
    seen = [None]

    def look():
        dialog = APPLICATION.activeModalWidget()
        if dialog and dialog is seen[0] and not isinstance(dialog, QtWidgets.QProgressDialog):
            FreeCAD.Console.PrintError(f"Nothing answered the dialog '{dialog.windowTitle()}'.\n")
            dialog.reject()
        seen[0] = dialog

    timer = QtCore.QTimer()
    timer.timeout.connect(look)
    timer.start(1000 * seconds)
    yield
    timer.stop()


@contextmanager
def in_dialog(work, title=""):
    """Call `work(dialog)` with the next modal dialog of this title, if it is no progress bar. Then close it."""
    outcome = []

    def look():
        dialog = APPLICATION.activeModalWidget()
        is_wanted = dialog and dialog.isVisible() and title in dialog.windowTitle()
        if is_wanted and not isinstance(dialog, QtWidgets.QProgressDialog):
            timer.stop()
            try:
                work(dialog)
                outcome.append(None)
            except Exception as error:
                outcome.append(error)
            if dialog.isVisible():
                dialog.reject()

    timer = QtCore.QTimer()
    timer.timeout.connect(look)
    timer.start(20)
    _awaited.append(title)
    try:
        yield
    finally:
        _awaited.pop()
        timer.stop()
    assert outcome, "no dialog came"
    if outcome[0]:
        raise outcome[0]


@contextmanager
def recording(macro):
    """With Macro > Macro recording."""

    def start(dialog):
        dialog.findChild(QtWidgets.QLineEdit, "lineEditPath").setText(macro.stem)
        dialog.findChild(QtWidgets.QAbstractButton, "buttonStart").click()

    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Macro").SetString("MacroPath", str(macro.parent))
    with in_dialog(start):
        FreeCADGui.runCommand("Std_DlgMacroRecord")
    try:
        yield
    finally:
        # From 0.21 on, the command that starts the recording also stops it.
        stop = [
            name for name in ("Std_MacroStopRecord", "Std_DlgMacroRecord") if FreeCADGui.Command.get(name)
        ]
        FreeCADGui.runCommand(stop[0])


@contextmanager
def fresh_window():
    """An empty document. At the end, no message may have come unasked, and the report view must be empty."""
    from freecad.hullwright.panels.base import end_step
    from freecad.hullwright.widgets.runs_dock import runs_dock

    FreeCADGui.activateWorkbench("HullwrightWorkbench")
    document = FreeCAD.newDocument()
    pause()
    report_view().clear()
    try:
        with answering() as unasked:
            yield document
            pause()
        assert not unasked, unasked
        assert not report_view().toPlainText().strip()
    except Exception as error:
        if said := report_view().toPlainText():
            raise AssertionError(f"Report view: {said[:2000]}") from error
        raise
    finally:
        if panel():
            panel().close()
        for entry in runs_dock().entries[:]:
            entry.monitor.abandon() if entry.monitor.run else runs_dock().remove(entry)
        end_step(kept=False)
        for name in FreeCAD.listDocuments():
            FreeCAD.closeDocument(name)
        if _NO_BUSY_BARS not in APPLICATION.instance().styleSheet():
            shrink()


def shrink():
    """Each change in the window has it drawn again, pixel by pixel, without a graphics card."""
    window = freecads_window()
    window.showNormal()
    window.setGeometry(0, 0, 760, 520)
    APPLICATION.instance().setStyleSheet(APPLICATION.instance().styleSheet() + _NO_BUSY_BARS)


def fill_the_screen(panel_width=400):
    APPLICATION.instance().setStyleSheet(APPLICATION.instance().styleSheet().replace(_NO_BUSY_BARS, ""))
    window = FreeCADGui.getMainWindow()
    for dock in window.findChildren(QtWidgets.QDockWidget):
        dock.setVisible(
            dock.objectName() in ("Combo View", "Model", "Tasks") or bool(getattr(dock, "entries", ()))
        )
    for bar in window.findChildren(QtWidgets.QToolBar):
        bar.setVisible(bar.objectName() in ("File", "Workbench", "Hullwright"))
    window.showNormal()
    window.setGeometry(APPLICATION.primaryScreen().geometry())
    pause(0.3)
    docks = [dock for dock in window.findChildren(QtWidgets.QDockWidget) if dock.isVisible()]
    window.resizeDocks(docks, [panel_width] * len(docks), QtCore.Qt.Horizontal)
    pause(0.3)


def screenshot(path):
    pause(0.5)
    FreeCADGui.updateGui()
    APPLICATION.primaryScreen().grabWindow(0).save(str(path))
