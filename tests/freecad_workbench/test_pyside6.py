"""The workbench's widgets and panels under PySide6, which FreeCAD's bundles use. See tests/in_freecad/qt6.py."""

import shutil

import pytest
from conftest import ROOT
from freecad_process import started

NEWEST = sorted((ROOT / "tests" / "documents").glob("*.FCStd"))[-1]
# What no command and no stored object opens.
CHECKS = (
    ("background", "check_a_panel_that_solves_gives_way_and_its_answer_waits_in_the_dock"),
    ("with_gui", "check_an_import_that_says_too_little_asks"),
)


@pytest.fixture(scope="module")
def freecad(tmp_path_factory):
    with started(tmp_path_factory.mktemp("home"), gui=True, version="1.0", pyside6=True) as freecad:
        assert freecad.run("every_panel", "qt_version").startswith("6.")
        yield freecad


def test_qt_6_has_every_name_that_the_source_uses(freecad):
    assert freecad.run("every_panel", "unknown_qt_names") == []


def test_every_panel_and_widget_works(freecad, tmp_path):
    freecad.run("every_panel", "watch_the_classes")
    for function in ("opens_each_object", "runs_each_command"):
        freecad.run("every_panel", function, shutil.copy(NEWEST, tmp_path))
    freecad.run("every_panel", "opens_the_dialogs")
    for module, check in CHECKS:
        freecad.run(module, check)
    assert freecad.run("every_panel", "never_made") == [], "Add a check that shows these to CHECKS."
