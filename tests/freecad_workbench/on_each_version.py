"""The workbench in real FreeCAD. The checks themselves are in tests/in_freecad, and run in FreeCAD's Python.

Each version has a test file that imports these, so that two workers can run the versions side by side.
"""

import shutil
import subprocess
import sys

import hullwright
import pytest
from conftest import ROOT
from freecad_process import all_checks, environment_in, python_of, started, user_folder
from hullwright.formats.registry import FORMATS

STORED = sorted((ROOT / "tests" / "documents").glob("*.FCStd"))
FREECADS_OWN = {"iges", "step", "brep", "freecad", "stl", "obj", "ply"}
WITH_AN_EXTENSION = {name: set(entry.extensions) for name, entry in FORMATS.items() if entry.extensions}


@pytest.fixture(scope="module")
def version(request):
    return request.module.VERSION


@pytest.fixture(scope="module")
def without_gui(tmp_path_factory, version):
    with started(tmp_path_factory.mktemp("home"), version=version) as freecad:
        yield freecad


@pytest.fixture(scope="module")
def with_gui(tmp_path_factory, version):
    with started(tmp_path_factory.mktemp("home"), gui=True, version=version) as freecad:
        yield freecad


@pytest.mark.parametrize(("module", "check"), all_checks(gui=False))
def test_without_gui(without_gui, module, check):
    without_gui.run(module, check)


def test_the_calls_work_with_freecad_as_a_module(without_gui, samples):
    script = (
        "import sys; sys.path.append(sys.argv[1]); import FreeCAD; from freecad.hullwright import api; "
        "print(api.import_hull(sys.argv[2], draft=6.25).Volume.Value / 1e9)"
    )
    folder, home = without_gui.run("without_gui", "library_folder"), without_gui.home
    command = [python_of(without_gui.version), "-c", script, folder, samples / "wigley.iges"]
    done = subprocess.run(
        command, env=environment_in(home), cwd=home, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr
    assert float(done.stdout.split()[-1]) == pytest.approx(4 / 9 * 100 * 10 * 6.25, rel=1e-3)


def test_the_file_menu_offers_every_format_that_freecad_lacks(without_gui):
    imported, exported = without_gui.run("without_gui", "offered_extensions")
    assert set(imported) - set(exported) == {"gz", "zip"}
    for offered in (set(imported) - {"gz", "zip"}, exported):
        suffixes = {f".{suffix}" for suffix in offered}
        assert {name for name, own in WITH_AN_EXTENSION.items() if not own <= suffixes} == FREECADS_OWN
        assert suffixes <= set().union(*WITH_AN_EXTENSION.values())


@pytest.mark.parametrize(("module", "check"), all_checks(gui=True))
def test_with_gui(with_gui, module, check):
    with_gui.run(module, check)


@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.stem)
def test_a_stored_document_opens_with_the_workbench(with_gui, stored, tmp_path):
    with_gui.run("stored", "opens_with_the_workbench", shutil.copy(stored, tmp_path))


@pytest.fixture(scope="module")
def without_the_workbench(tmp_path_factory, version):
    with started(tmp_path_factory.mktemp("home"), gui=True, version=version, installed=False) as freecad:
        yield freecad


def test_a_stored_document_shows_its_shapes_without_the_workbench(without_the_workbench, tmp_path):
    copy = shutil.copy(STORED[0], tmp_path)
    for length, drawn in without_the_workbench.run("stored", "drawn_without_the_workbench", copy):
        assert length > 1000 and drawn == pytest.approx(length, rel=0.01)


@pytest.mark.parametrize("stored", STORED, ids=lambda path: path.stem)
def test_a_document_saved_without_the_workbench_is_repaired(
    with_gui, without_the_workbench, stored, tmp_path
):
    copy = shutil.copy(stored, tmp_path)
    without_the_workbench.run("stored", "save_without_the_workbench", copy)
    with_gui.run("stored", "is_repaired", copy, stored)


def test_a_plain_clone_loads_and_sets_up_its_engine(tmp_path, version):
    (user_folder(tmp_path) / "Mod").mkdir(parents=True)
    (user_folder(tmp_path) / "Mod" / "Hullwright").symlink_to(ROOT)
    with started(tmp_path, gui=True, version=version, installed=False) as freecad:
        release, icon, workbench = freecad.run("clone", "package")
        (failure, log), (success, _) = freecad.run("clone", "offers_to_set_up_the_engine", sys.executable)
    assert (release, workbench) == (hullwright.__version__, "HullwrightWorkbench") and (ROOT / icon).is_file()
    assert "Check the network" in failure and f"install -e {ROOT}" in log
    assert success == "The engine is ready."
