"""`hullwright freecad install` and `uninstall`."""

import sys
from pathlib import Path

import pytest
from command_line import run
from conftest import ROOT
from freecad_process import started
from hullwright.app import freecad_install
from hullwright.app.freecad_install import install, uninstall, user_folders
from hullwright.errors import InputError


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize(
    ("platform", "variable", "expected"),
    [
        ("linux", None, ".local/share/FreeCAD"),
        ("linux", "XDG_DATA_HOME", "elsewhere/FreeCAD"),
        ("darwin", None, "Library/Application Support/FreeCAD"),
        ("darwin", "XDG_DATA_HOME", "Library/Application Support/FreeCAD"),
        ("win32", None, "AppData/Roaming/FreeCAD"),
        ("win32", "APPDATA", "elsewhere/FreeCAD"),
        ("win32", "FREECAD_USER_HOME", "elsewhere"),
    ],
)
def test_the_folders_of_each_system_and_version(tmp_path, platform, variable, expected):
    environment, base = {variable: str(tmp_path / "elsewhere")} if variable else {}, tmp_path / expected
    assert user_folders(platform, environment, tmp_path) == [base]
    for name in ("v1-1", "v1-2", "videos", "Mod"):
        (base / name).mkdir(parents=True)
    assert user_folders(platform, environment, tmp_path) == [base, base / "v1-1", base / "v1-2"]


@pytest.mark.parametrize("variable", ["XDG_DATA_HOME", "FREECAD_USER_HOME", "FREECAD_USER_DATA"])
def test_real_freecad_loads_the_workbench_from_a_moved_folder(tmp_path, variable):
    environment = {variable: str(tmp_path / "Schiffbau ö")}
    (tmp_path / "Schiffbau ö").mkdir()
    install(user_folders(sys.platform, environment, tmp_path)[0])
    with started(tmp_path, installed=False, environment=environment) as freecad:
        assert freecad.run("without_gui", "engine_python") == sys.executable


def test_the_commands_serve_every_version_and_remove_only_their_own(tmp_path, monkeypatch):
    monkeypatch.setenv("FREECAD_USER_DATA", str(tmp_path))
    other = tmp_path / "v1-1" / "Mod" / "other" / "Init.py"
    other.parent.mkdir(parents=True)
    other.touch()
    for _ in range(2):
        assert run("freecad", "install").exit_code == 0
    for folder in (tmp_path, tmp_path / "v1-1"):
        assert (folder / "Mod" / "hullwright" / "freecad" / "hullwright" / "__init__.py").is_file()
        assert Path((folder / "Hullwright" / "engine.txt").read_text().strip()) == Path(sys.executable)
    kept = tmp_path / "Hullwright" / "runs" / "run.sqlite"
    kept.parent.mkdir()
    kept.touch()
    assert run("freecad", "uninstall").exit_code == 0
    assert files_in(tmp_path) == ["Hullwright/runs/run.sqlite", "v1-1/Mod/other/Init.py"]
    assert "not installed" in run("freecad", "uninstall").stdout


def test_a_clone_gets_an_engine_and_is_left_as_it_is(tmp_path):
    loader = tmp_path / "Mod" / "clone" / "freecad" / "hullwright" / "__init__.py"
    loader.parent.mkdir(parents=True)
    loader.write_bytes((ROOT / "freecad" / "hullwright" / "__init__.py").read_bytes())
    before = files_in(tmp_path)
    assert "Kept the clone" in install(tmp_path / "Mod")[0]
    assert files_in(tmp_path) == ["Hullwright/engine.txt", *before]
    assert "Left the clone" in uninstall(tmp_path)[0] and files_in(tmp_path) == before


def test_another_addon_of_the_same_name_is_not_touched(tmp_path):
    (tmp_path / "Mod" / "hullwright").mkdir(parents=True)
    (tmp_path / "Mod" / "hullwright" / "notes.txt").touch()
    with pytest.raises(InputError, match="Move it away"):
        install(tmp_path)
    uninstall(tmp_path)
    assert files_in(tmp_path) == ["Mod/hullwright/notes.txt"]


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A Linux machine without any FreeCAD."""
    for name in ("XDG_DATA_HOME", "FREECAD_USER_HOME", "FREECAD_USER_DATA"):
        monkeypatch.delenv(name, raising=False)
    for name in ("HOME", "PATH"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(freecad_install, "_SYSTEM", tmp_path / "system")
    return tmp_path


@pytest.mark.parametrize("trace", [".var/app", ".local/share/flatpak/app", "system/var/lib/flatpak/app"])
def test_a_flatpak_gets_a_copy_of_the_workbench(home, trace):
    (home / trace / "org.freecad.FreeCAD").mkdir(parents=True)
    assert any("for the Flatpak" in line for line in install())
    folder = home / ".var/app/org.freecad.FreeCAD/data/FreeCAD"
    assert str(ROOT) not in (folder / "Mod/hullwright/freecad/hullwright/__init__.py").read_text()
    assert (folder / "Hullwright/engine.txt").read_text().strip() == sys.executable
    uninstall()
    assert not files_in(home)


def test_real_freecad_loads_the_copy_for_a_flatpak(tmp_path):
    data = tmp_path / ".var/app/org.freecad.FreeCAD/data"
    install(data / "FreeCAD")
    with started(tmp_path, installed=False, environment={"XDG_DATA_HOME": str(data)}) as freecad:
        assert Path(freecad.run("without_gui", "workbench_file")).is_relative_to(data)


@pytest.mark.parametrize("trace", ["snap/freecad", "system/snap/freecad"])
def test_the_snap_is_said_not_to_be_served(home, trace):
    (home / trace).mkdir(parents=True)
    for folder in (None, home / "snap/freecad/common"):
        with pytest.raises(InputError, match="Snap cannot start an engine outside"):
            install(folder)
    assert not files_in(home)
    (home / ".config/FreeCAD").mkdir(parents=True)
    first, *_, last = install()
    assert first.startswith("Installed") and "Snap cannot" in last
