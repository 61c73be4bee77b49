"""Which Python is the engine."""

from __future__ import annotations

import shutil
import subprocess
import sys
from pathlib import Path

import FreeCAD

from ..errors import EngineMissing
from ..preferences import Preferences, user_folder
from .child import child_environment
from .sandbox import in_flatpak, in_snap

_IN_A_SNAP = (
    "FreeCAD's Snap cannot start a program outside its sandbox. Clone Hullwright into its Mod folder, and choose "
    "Hullwright > Set up the engine."
)
_ELSEWHERE = (
    "Install Hullwright with pip and run `hullwright freecad install`, or name its Python under "
    "Edit > Preferences > Hullwright."
)


def remedy() -> str:
    return _IN_A_SNAP if in_snap() else _ELSEWHERE


def environment_folder() -> Path:
    """Of an engine that the workbench has set up."""
    return user_folder() / "engine"


def is_outside_the_sandbox(python: str) -> bool:
    return in_flatpak() and environment_folder() not in Path(python).parents


def freecads_pythons() -> list[str]:
    """The programs of the Python that FreeCAD runs on. `sys.executable` is FreeCAD itself."""
    folders = Path(FreeCAD.getHomePath(), "bin"), Path(sys.executable).parent, Path(sys.base_prefix, "bin")
    programs = (folder / name for folder in folders for name in ("python3", "python", "python.exe"))
    return list(dict.fromkeys(str(program) for program in programs if program.is_file()))


def record() -> Path:
    """The file in which `hullwright freecad install` names its own Python."""
    return user_folder() / "engine.txt"


def recorded() -> str:
    return record().read_text(encoding="utf-8").strip() if record().is_file() else ""


def engine_python() -> str:
    """The preference, else the installer's record, else the Python beside a `hullwright` on the PATH."""
    chosen = Preferences.load().engine or recorded() or shutil.which("hullwright")
    if not chosen:
        raise EngineMissing(f"Hullwright's engine is not set up. {remedy()}")
    path = Path(chosen).expanduser()
    if path.stem == "hullwright":
        return str(path.resolve().with_name("python" + path.suffix))
    if environment_folder() in path.parents and path.is_symlink() and not path.exists():
        _follow_the_bundle()
    return str(path)


def _follow_the_bundle() -> None:
    """An AppImage lies in another folder at each start. So an environment made from its Python loses that."""
    folder, pythons = environment_folder(), freecads_pythons()
    if pythons and (folder / "lib" / "python{}.{}".format(*sys.version_info)).is_dir():
        for link in (folder / "bin").glob("python*"):
            link.unlink()
        subprocess.run([pythons[0], "-m", "venv", "--without-pip", str(folder)], env=child_environment())
