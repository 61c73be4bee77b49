"""A study: every table of the study file in tabs, and the run."""

from __future__ import annotations

import json
from typing import Any

from ..engine.jobs import call
from ..errors import WorkbenchError
from ..macro import recorded
from ..objects.base import users_of
from ..objects.equipment import Equipment
from ..objects.hull import current_hull
from ..objects.runs import Run
from ..objects.shape_change import ShapeChange
from ..objects.study import change_names, study_table
from ..optimizing import last_run
from ..qt import QtCore, QtWidgets
from ..selection import remember_speed
from ..widgets.dialogs import choose_file, reporting, tell
from ..widgets.monitor import Monitor
from ..widgets.schema_form import TableOfKeys, study_schema
from ..widgets.speed import hydrostatics_of
from ..widgets.text import button, column, note, row, set_note, words
from .base import Panel, begin_step

STUDY_FILES = "Hullwright study (*.toml)"
_OBJECTS_OWN = ("version", "hull", "shape_changes")
# A table that the engine adds later goes to the last tab.
_TABS = {
    "Goal": ("name", "conditions", "objectives"),
    "Shape": ("frozen", "bounds", "parametric"),
    "Limits": ("constraints", "equipment"),
    "Method": ("algorithm", "solver", "verification"),
}


def _caption(obj: Any) -> str:
    return f"{obj.Label}: {words(obj.Kind).lower()}" if getattr(obj, "Kind", "") else obj.Label


class Checklist(QtWidgets.QGroupBox):
    def __init__(self, title: str, offered: list[Any], chosen: list[Any], if_none: str) -> None:
        super().__init__(title)
        self.boxes = {
            obj.Name: QtWidgets.QCheckBox(_caption(obj).replace("&", "&&")) for obj in [*chosen, *offered]
        }
        layout = QtWidgets.QVBoxLayout(self)
        for name, box in self.boxes.items():
            box.setChecked(name in [obj.Name for obj in chosen])
            layout.addWidget(box)
        if not self.boxes:
            layout.addWidget(note(if_none))

    def chosen(self, document: Any) -> list[Any]:
        objects = [document.getObject(name) for name, box in self.boxes.items() if box.isChecked()]
        return [obj for obj in objects if obj is not None]


class StudyPanel(Panel):
    TITLE, ICON = "Study", "study"

    def __init__(self, obj: Any) -> None:
        super().__init__(obj)
        hull = current_hull(obj)
        self.changes = Checklist(
            "Shape changes", users_of(hull, ShapeChange), obj.ShapeChanges, "Add one from the toolbar."
        )
        self.equipment = Checklist(
            "Equipment in the document",
            users_of(hull, Equipment),
            obj.Equipment,
            "Add some from the toolbar.",
        )
        for box in (*self.changes.boxes.values(), *self.equipment.boxes.values()):
            box.toggled.connect(lambda *_: self.apply_soon())
        # A tab widget would be as tall as its tallest page, in a panel that scrolls.
        self.tabs, self.pages = QtWidgets.QTabBar(), column()
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setElideMode(QtCore.Qt.TextElideMode.ElideRight)
        self.stored = json.loads(obj.Settings)
        self.editors: dict[str, Any] = {}
        for title, tables in _schema_by_tab(self.stored.get("version", 1)).items():
            keys = {key: self._for_this_hull(key, entry) for key, entry in tables.items()}
            self._add_tab(title, keys)
        self.as_shown = {key: editor.get() for key, editor in self.editors.items()}
        self.tabs.currentChanged.connect(lambda *_: self._show_page())
        self._show_page()
        self.resume_button = button("Resume", self.resume, "Go on with the last run, solving no design twice")
        self.monitor = Monitor("Optimize", self._begin, self.resume_button)
        self.files = row(button("Save as TOML...", self._save), button("Load TOML...", self._load))
        self.monitor.started.connect(self.run_in_background)
        self.add(self.monitor, self.files, self.tabs, self.pages)

    def values(self) -> dict[str, Any]:
        """A table that the user has not touched stays as it is stored, so that its run can still be resumed."""
        typed = {key: editor.get() for key, editor in self.editors.items()}
        settings = {
            **self.stored,
            **{key: value for key, value in typed.items() if value != self.as_shown[key]},
        }
        return {
            "Settings": {key: value for key, value in settings.items() if value is not None},
            "ShapeChanges": self.changes.chosen(self.document),
            "Equipment": self.equipment.chosen(self.document),
        }

    def show_outputs(self) -> None:
        self.resume_button.setEnabled(last_run(self.obj) is not None)
        try:
            self._show_defaults()
        except WorkbenchError as error:  # The panel must open, since it is where the study is mended.
            set_note(self.problem, str(error))

    def _show_defaults(self) -> None:
        """These tables follow the shape changes and the solver until the user edits them."""
        for key, default in call("default_tables", study=study_table(self.obj)).items():
            editor = self.editors[key]
            if default != editor.default:
                untouched = editor.get() == self.as_shown[key]
                editor.default = default
                if untouched:
                    editor.set(self.stored.get(key))
                    self.as_shown[key] = editor.get()

    def keep(self) -> None:
        super().keep()
        remember_speed(self.obj.Hull, json.loads(self.obj.Settings)["conditions"][0])

    def _for_this_hull(self, key: str, entry: dict[str, Any]) -> dict[str, Any]:
        if key == "conditions":
            return {**entry, "items": {**entry["items"], "hydrostatics": hydrostatics_of(self.obj.Hull)}}
        return {**entry, "names": _variable_names(self.obj.ShapeChanges)} if key == "bounds" else entry

    def _add_tab(self, title: str, keys: dict[str, Any]) -> None:
        table = TableOfKeys({"properties": keys}, self.apply_soon)
        table.set({key: value for key, value in self.stored.items() if key in keys})
        self.editors.update(table.editors)
        above = {"Shape": [self.changes], "Limits": [self.equipment]}.get(title, [])
        self.tabs.addTab(title)
        self.pages.layout().addWidget(column(*above, table.widget))

    def _show_page(self) -> None:
        for index in range(self.tabs.count()):
            self.pages.layout().itemAt(index).widget().setVisible(index == self.tabs.currentIndex())

    def _begin(self, **resume: bool) -> Run:
        self.keep()
        return recorded("start_optimization", self.obj, **resume)

    def resume(self) -> None:
        assert self.monitor
        self.monitor.start(lambda: self._begin(resume=True))

    def _save(self) -> None:
        with reporting():
            self.apply_now()
            if path := choose_file("Save the study", STUDY_FILES, f"{self.obj.Name}.toml"):
                tell("\n".join(["Wrote:", *recorded("save_study", self.obj, path)]))

    def _load(self) -> None:
        with reporting():
            if path := choose_file("Load a study for this hull", STUDY_FILES):
                begin_step(self.TITLE)
                self.give_way_to(StudyPanel(recorded("load_study", path, hull=self.obj.Hull)))


def _variable_names(changes: list[Any]) -> dict[str, dict[str, Any]]:
    """The words for each variable, by its name in the study. An older document has only the names."""
    names: dict[str, dict[str, Any]] = {}
    taken = set()
    for change, prefix in zip(changes, change_names([json.loads(each.Settings) for each in changes])):
        for variable in json.loads(change.Variables):
            name = f"{prefix}.{variable['name']}"
            look = variable.get("words") or {"caption": name, "unit": variable["unit"]}
            caption = f"{look['caption']} ({name})" if look["caption"] in taken else look["caption"]
            taken.add(caption)
            names[name] = {**look, "caption": caption}
    return names


def _schema_by_tab(version: int) -> dict[str, dict[str, Any]]:
    tables = study_schema(version)["properties"]
    keys = {key: entry for key, entry in tables.items() if key not in _OBJECTS_OWN}
    tabs = {title: {key: keys.pop(key) for key in names if key in keys} for title, names in _TABS.items()}
    tabs["Method"].update(keys)
    return tabs
