"""A plain clone in the Mod folder, with no engine yet."""

import os
import sys
from pathlib import Path

import FreeCAD
import FreeCADGui
from documents import WIGLEY_VOLUME, near
from window import APPLICATION, QtCore, command, fresh_window, ok, press, wait_until

# Stands in for Python's `-m venv` and `-m pip`, which would download a gigabyte. The first pip fails.
_PYTHON = """#!/bin/sh
case "$2" in
venv) for folder; do :; done; mkdir -p "$folder/bin" && cp "$0" "$folder/bin/python" ;;
pip) echo "$@"; [ -e "$HOME/tried" ] || {{ touch "$HOME/tried"; exit 1; }} ;;
*) exec "{engine}" "$@" ;;
esac
"""


def offers_to_set_up_the_engine(engine):
    """Returns the dialog's message and log after each of two tries."""
    python = Path.home() / "bin" / "python3.13"
    python.parent.mkdir()
    python.write_text(_PYTHON.format(engine=engine))
    python.chmod(0o755)
    os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    said = []

    def set_up():
        wait_until(APPLICATION.activeModalWidget, 30)
        dialog = APPLICATION.activeModalWidget()
        try:
            for _ in range(2):
                press("Set up", dialog)
                wait_until(lambda: dialog.close_button.text() == "Close", 60)
                said.append([dialog.message.text(), dialog.log.toPlainText()])
        finally:
            dialog.reject()

    FreeCADGui.activateWorkbench("HullwrightWorkbench")
    QtCore.QTimer.singleShot(0, set_up)
    wait_until(lambda: len(said) == 2, 150)
    with fresh_window():
        command("Wigley")
        ok()
        assert near(FreeCAD.ActiveDocument.Hull.Volume, WIGLEY_VOLUME * 1e9)
    assert not any((Path(entry) / "freecad_workbench").is_dir() for entry in sys.path if entry)
    return said


def package():
    metadata = FreeCAD.Metadata(str(Path(FreeCAD.getUserAppDataDir(), "Mod", "Hullwright", "package.xml")))
    return [str(metadata.Version), metadata.Icon, metadata.Content["workbench"][0].Classname]
