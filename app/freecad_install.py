"""Link the workbench into FreeCAD's user folders, and take it out again."""

import os
import re
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path

from ..errors import InputError
from ..files import write_text

_WORKBENCH = Path(__file__).resolve().parent.parent / "freecad_workbench"
_LOADER = Path("freecad", "hullwright", "__init__.py")
_ENGINE_RECORD = Path("Hullwright", "engine.txt")
_MARK = "# Written by `hullwright freecad install`."
_COPY = Path("freecad", "hullwright", "workbench")
_FLATPAKS = ("org.freecad.FreeCAD", "org.freecadweb.FreeCAD")
_SYSTEM = Path("/")
_SNAP_CANNOT = (
    "FreeCAD's Snap cannot start an engine outside its sandbox, so this command cannot serve it. Clone Hullwright "
    "into ~/snap/freecad/common/Mod instead: the workbench then offers to set up an engine inside the sandbox."
)

# A module that names the workbench's folder does the work of a symbolic link, which Windows lets few users make.
_LOADER_TEXT = """{mark}
import os

import FreeCAD

__path__ = [{workbench!a}]
if not os.path.isdir(__path__[0]):
    FreeCAD.Console.PrintWarning(
        "Hullwright is no longer in " + __path__[0] + ". Run `hullwright freecad install` again.\\n"
    )
"""


def user_folders(platform: str, environment: Mapping[str, str], home: Path) -> list[Path]:
    """The folders that hold `Mod`: the one of FreeCAD 0.20 to 1.0, and each `v1-1` and later that is inside it.

    On its first start, FreeCAD 1.1 either shares the older folder or copies it, so that one is always listed.
    """
    if custom := environment.get("FREECAD_USER_DATA") or environment.get("FREECAD_USER_HOME"):
        base = Path(custom)
    elif platform == "win32":
        base = Path(environment.get("APPDATA") or home / "AppData" / "Roaming") / "FreeCAD"
    elif platform == "darwin":
        base = home / "Library" / "Application Support" / "FreeCAD"
    else:
        base = Path(environment.get("XDG_DATA_HOME") or home / ".local" / "share") / "FreeCAD"
    flatpaks = _flatpak_folders(home) if platform == "linux" and not custom else []
    return [folder for each in dict.fromkeys([base, *flatpaks]) for folder in _with_versions(each)]


def _with_versions(base: Path) -> list[Path]:
    return [base, *sorted(path for path in base.glob("v*") if re.fullmatch(r"v\d+-\d+", path.name))]


def _flatpak_folders(home: Path) -> list[Path]:
    """Also of one that is installed and has never been started."""
    places = home / ".var/app", home / ".local/share/flatpak/app", _SYSTEM / "var/lib/flatpak/app"
    found = [name for name in _FLATPAKS if any((place / name).is_dir() for place in places)]
    return [places[0] / name / "data" / "FreeCAD" for name in found]


def _is_flatpaks(folder: Path) -> bool:
    return "/.var/app/" in folder.absolute().as_posix()


def _has_snap() -> bool:
    return (Path.home() / "snap/freecad").is_dir() or (_SYSTEM / "snap/freecad").is_dir()


def _has_another_freecad(folders: list[Path]) -> bool:
    """Than the Snap. An AppImage shows only by what it has left in the user's folders."""
    programs = filter(None, map(shutil.which, ("freecad", "FreeCAD")))
    return (
        any("/snap/" not in program for program in programs)
        or any(map(_is_flatpaks, folders))
        or any(entry.name not in ("Mod", "Hullwright") for entry in folders[0].glob("*"))
        or (Path.home() / ".config" / "FreeCAD").is_dir()
    )


def install(folder: Path | None = None) -> list[str]:
    """Link the workbench and record this Python as its engine. Returns what to tell the user."""
    folders = _chosen(folder)
    if "/snap/freecad/" in f"{folders[0].absolute().as_posix()}/":
        raise InputError(_SNAP_CANNOT)
    unserved = [_SNAP_CANNOT] if folder is None and _has_snap() else []
    if unserved and not _has_another_freecad(folders):
        raise InputError(f"{_SNAP_CANNOT} For another FreeCAD, start it once, or give its user folder.")
    for user_folder in folders:
        addon = user_folder / "Mod" / "hullwright"
        if addon.exists() and not _is_link(addon) and not _clone_in(user_folder):
            raise InputError(f"{addon} exists and is not Hullwright's workbench. Move it away and try again.")
    lines = [_install_in(user_folder) for user_folder in folders]
    lines += [f"Its engine is {sys.executable}", "Restart FreeCAD and choose the Hullwright workbench."]
    return [*lines, *unserved]


def uninstall(folder: Path | None = None) -> list[str]:
    """Remove what `install` wrote, and nothing else. Returns what to tell the user."""
    lines = []
    for user_folder in _chosen(folder):
        addon = user_folder / "Mod" / "hullwright"
        try:
            (user_folder / _ENGINE_RECORD).unlink(missing_ok=True)
            if _is_link(addon):
                _remove_link(addon)
                lines.append(f"Removed the workbench from {addon}")
        except OSError as error:
            raise InputError(f"{addon} cannot be removed: {error}. Close FreeCAD and try again.") from error
        if clone := _clone_in(user_folder):
            lines.append(f"Left the clone in {clone}. Remove it with FreeCAD's Addon Manager, or by hand.")
    return lines or ["The workbench was not installed."]


def _chosen(folder: Path | None) -> list[Path]:
    if folder is None:
        return user_folders(sys.platform, os.environ, Path.home())
    return [folder.parent if folder.name == "Mod" else folder]


def _install_in(user_folder: Path) -> str:
    write_text(user_folder / _ENGINE_RECORD, sys.executable + "\n")
    if clone := _clone_in(user_folder):
        return f"Kept the clone of the workbench in {clone}"
    addon = user_folder / "Mod" / "hullwright"
    workbench = addon.absolute() / _COPY if _is_flatpaks(user_folder) else _WORKBENCH
    write_text(addon / _LOADER, _LOADER_TEXT.format(mark=_MARK, workbench=str(workbench)))
    if workbench == _WORKBENCH:
        return f"Installed the workbench in {addon}"
    _copy_workbench(workbench)
    return f"Copied the workbench to {addon}, for the Flatpak. Do this again after you update Hullwright."


def _copy_workbench(target: Path) -> None:
    """A Flatpak has its own /usr, and may not see the folder in which Hullwright is installed."""
    try:
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(_WORKBENCH, target, ignore=shutil.ignore_patterns("__pycache__"))
    except OSError as error:
        raise InputError(f"{target} cannot be written: {error}. Close FreeCAD and try again.") from error


def _is_link(addon: Path) -> bool:
    loader = addon / _LOADER
    return loader.is_file() and loader.read_bytes().startswith(_MARK.encode())


def _clone_in(user_folder: Path) -> Path | None:
    addons = sorted((user_folder / "Mod").glob("*"))
    return next((addon for addon in addons if (addon / _LOADER).is_file() and not _is_link(addon)), None)


def _remove_link(addon: Path) -> None:
    shutil.rmtree(addon / _LOADER.parent)
    for folder in (addon / "freecad", addon):
        if not any(folder.iterdir()):
            folder.rmdir()
