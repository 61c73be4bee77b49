"""Opens whatever the workbench has, and works each input once."""

import ast
import functools
import importlib
import pkgutil
from pathlib import Path

import FreeCAD
from documents import wigley_offsets
from freecad.hullwright.engine import jobs
from freecad.hullwright.objects.base import Proxy, is_a
from freecad.hullwright.panels.base import Panel
from freecad.hullwright.widgets.engine_setup import SetupDialog
from freecad.hullwright.widgets.preferences_page import PreferencesPage
from window import QtWidgets, answering, command, double_click, fresh_window, panel, pause, wait_until

from freecad import hullwright
from freecad.hullwright import commands, qt

FOLDER = Path(hullwright.__path__[0])
_never_made = set()


def qt_version():
    return qt.QtCore.qVersion()


def unknown_qt_names():
    """Each name such as QtWidgets.QAction in the source that this Qt does not have."""
    unknown = set()
    for file in FOLDER.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            names = ast.unparse(node).split(".") if isinstance(node, ast.Attribute) else [""]
            if names[0] in qt.__all__ and all(map(str.isidentifier, names)):
                try:
                    functools.reduce(getattr, names, qt)
                except AttributeError:
                    unknown.add(f"{file.name}: {'.'.join(names)}")
    return sorted(unknown)


def watch_the_classes():
    for module in pkgutil.walk_packages([str(FOLDER)], f"{hullwright.__name__}."):
        for value in vars(importlib.import_module(module.name)).values():
            is_its_own = isinstance(value, type) and value.__module__ == module.name
            if is_its_own and issubclass(value, (Panel, QtWidgets.QWidget)):
                _never_made.add(value)
                _note_instances(value)


def _note_instances(kind):
    make = kind.__init__

    def noting(self, *arguments, **keywords):
        _never_made.discard(kind)
        make(self, *arguments, **keywords)

    kind.__init__ = noting


def never_made():
    return sorted(kind.__name__ for kind in _never_made)


def work(form):
    """Each input goes one step and back, and each page is painted."""
    for kind, step in (
        (QtWidgets.QTabBar, _turn_pages),
        (QtWidgets.QCheckBox, lambda box, form: (box.click(), box.click())),
        (QtWidgets.QAbstractSpinBox, lambda box, form: (box.stepUp(), box.stepDown())),
        (QtWidgets.QSlider, lambda slider, form: _there_and_back(slider.value(), slider.setValue)),
        (QtWidgets.QComboBox, lambda box, form: _there_and_back(box.currentIndex(), box.setCurrentIndex)),
        (QtWidgets.QTableWidget, lambda table, form: table.selectRow(0)),
    ):
        for widget in [each for each in form.findChildren(kind) if each.isVisible()][:4]:
            step(widget, form)
    assert not form.grab().isNull()


def _turn_pages(tabs, form):
    for index in reversed(range(tabs.count())):
        tabs.setCurrentIndex(index)
        form.grab()


def _there_and_back(value, change):
    change(value - 1 if value else 1)
    change(value)


def _work_the_panel():
    if panel():
        wait_until(lambda: not jobs._busy)
        pause(0.2)
        work(panel().form)
        panel().reject()
        pause()


def opens_each_object(path):
    with fresh_window():
        for obj in [obj for obj in FreeCAD.openDocument(path).Objects if is_a(obj, Proxy)]:
            double_click(obj)
            _work_the_panel()


def runs_each_command(path):
    """On the hull. A command that needs something else says so, and one that asks for a file gets a table."""
    with fresh_window(), answering(wigley_offsets(Path.home() / "table.csv")):
        document = FreeCAD.openDocument(path)
        for each in [each for group in commands.GROUPS for each in group if each.in_toolbar]:
            command(each.name.partition("_")[2], document.Hull)
            _work_the_panel()
        document.removeObject("Study")  # Without one, Optimize has a panel of its own.
        command("Optimize", document.Hull)
        _work_the_panel()


def opens_the_dialogs():
    with fresh_window():
        page, dialog = PreferencesPage(), SetupDialog()
        page.loadSettings()
        for widget in (page.form, dialog):
            widget.show()
            work(widget)
            widget.close()
