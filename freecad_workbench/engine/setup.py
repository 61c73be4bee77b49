"""Make an engine for a plain clone: a virtual environment with the clone installed in it."""

from __future__ import annotations

import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import Generator

from ..errors import WorkbenchError
from ..preferences import Preferences
from .child import Child, child_environment
from .interpreter import environment_folder, freecads_pythons, record
from .sandbox import in_snap

CLONE = Path(__file__).resolve().parents[2]
_PYTHONS = ("python3.13", "python3.12", "python3.11", "python3", "python", "py")
_VERSION_CHECK = "import ensurepip, sys; sys.exit(sys.version_info < (3, 11))"


def can_set_up() -> bool:
    return (CLONE / "pyproject.toml").is_file()


def setting_up() -> Generator[list[str], None, None]:
    """Do the work in slices of a twentieth of a second, yielding the new lines of its log. Closing it cancels."""
    if not can_set_up():
        raise WorkbenchError("This workbench is not a clone. Run `hullwright freecad install` instead.")
    folder = environment_folder()
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    base = yield from _base_python()
    # One that works is kept, in case the download fails. One whose Python is gone has libraries of no use.
    works = python.exists() and (yield from _running([str(python), "-c", "import numpy"])) == 0
    afresh = [] if works else ["--clear"]
    # An editable install follows the clone when the Addon Manager updates it.
    for command, remedy in (
        ([base, "-m", "venv", *afresh, str(folder)], "Check the disk."),
        ([str(python), "-m", "pip", "install", "-e", f"{CLONE}[cluster]"], "Check the network and the disk."),
    ):
        if (yield from _running(command)) != 0:
            raise WorkbenchError(f"`{' '.join(command)}` failed; the log says why. {remedy}")
    record().write_text(f"{python}\n", encoding="utf-8")
    preferences = Preferences.load()
    Preferences("", preferences.workers, preferences.scheduler).save()


def set_up_engine() -> None:
    """Download the engine's libraries and install them in FreeCAD's user folder. Takes some minutes."""
    for _ in setting_up():
        pass


def _base_python() -> Generator[list[str], None, str]:
    """FreeCAD's own comes last, because an update of FreeCAD may replace it."""
    on_the_path = [shutil.which(name, path=child_environment().get("PATH", "")) for name in _PYTHONS]
    for found in (*filter(None, on_the_path), *freecads_pythons()):
        with suppress(OSError):
            if (yield from _running([found, "-c", _VERSION_CHECK])) == 0:
                return found
    remedy = (
        "The Snap can use only its own. Update it, or use FreeCAD's AppImage or Flatpak."
        if in_snap()
        else "Install one, on Debian and Ubuntu with the package python3-venv, and restart FreeCAD."
    )
    raise WorkbenchError(
        f"The engine needs Python 3.11 or later, with venv. Neither the PATH nor FreeCAD has one. {remedy}"
    )


def _running(command: list[str]) -> Generator[list[str], None, int]:
    child = Child(command)
    try:
        while True:
            status = child.status
            yield [line for _, line in child.read(0.05)]
            if status is not None:
                return status
    finally:
        child.kill()
