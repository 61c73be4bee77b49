"""A solver option is declared once, and reaches every front end from there."""

import inspect
import json
import shutil
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import hullwright
import pytest
from command_line import run, run_json
from conftest import ROOT
from hullwright.app.api.solver_options import condition_of, solver_table
from hullwright.app.optimization.run_store import RunStore
from hullwright.app.study.tables import SolverSettings
from hullwright.app.workbench.solver_options import from_properties, solver_options
from hullwright.solver.condition import Appendage, Condition, Water
from quick_runs import without_report

NEW_OPTIONS = """
    spray: Annotated[bool, Option("Whether spray counts.", study_default=False)] = True
    wake: Annotated[Literal["none", "thin", "thick"], Option("The wake.", study_default="none")] = "thin"
"""

# Notes the condition that each front end asks the solver for.
THROUGH_EVERY_FRONT_END = """
import inspect, io, json, sys
from pathlib import Path
from typer.testing import CliRunner
import hullwright
from hullwright.app.cli import build
from hullwright.app.study.file import study_from_table, study_from_text
from hullwright.app.workbench import channel, flows, solver_options
from hullwright.solver import methods

path, asked, holtrop = sys.argv[1], [], methods.METHODS["holtrop"]
methods.METHODS["holtrop"] = lambda hull, condition: asked.append(condition) or holtrop(hull, condition)

def command(*flags):
    CliRunner().invoke(build(), ["resistance", path, "--draft", "6.25", "--fn", "0.3", "--method", "holtrop", *flags])

def python(**keywords):
    hullwright.resistance(hullwright.load(path, draft=6.25), 0.3, method="holtrop", **keywords)

def study(keys=""):
    text = f"[[conditions]]\\nfn = 0.3\\n[solver]\\n{keys}"
    asked.append(study_from_text(text, Path()).solver.condition(0.3))

def workbench(**keys):
    hull = {"file": path, "draft": 6.25}
    flows.resistance(channel.Channel(io.StringIO()), hull, {"method": "holtrop", **keys}, [{"fn": 0.3}])

command(), command("--no-spray", "--wake", "thick")
python(), python(spray=False, wake="thick")
study(), study('spray = true\\nwake = "thick"')
workbench(), workbench(spray=True, wake="thick")
properties = solver_options.solver_options()
print(json.dumps({
    "asked": [[each.spray, each.wake] for each in asked],
    "properties": [[properties[name][key] for key in ("kind", "default", "omitted")] for name in ("Spray", "Wake")],
    "help": [CliRunner().invoke(build(), [name, "--help"]).stdout for name in ("resistance", "optimize")],
    "python": [str(inspect.signature(hullwright.resistance)), hullwright.resistance.__doc__],
}))
"""


@pytest.fixture(scope="module")
def hull_file(samples, tmp_path_factory):
    path = tmp_path_factory.mktemp("hull") / "wigley.stl"
    hullwright.load(samples / "wigley.iges", draft=6.25).save(path)
    return path


@pytest.fixture
def with_new_options(tmp_path_factory):
    """Runs Python on a copy of the package whose only change is two more fields of `Condition`."""
    folder = tmp_path_factory.mktemp("changed")
    for name in ("app", "optimizer", "solver", "formats", "occ_io", "geometry"):
        shutil.copytree(ROOT / name, folder / "hullwright" / name)
    for module in ROOT.glob("*.py"):
        shutil.copy(module, folder / "hullwright")
    declared = folder / "hullwright/solver/condition.py"
    head, mark, tail = declared.read_text().rpartition("\n    def __post_init__")
    declared.write_text(head + NEW_OPTIONS + mark + tail)

    def python(*arguments):
        done = subprocess.run(
            [sys.executable, *map(str, arguments)], cwd=folder, capture_output=True, text=True, timeout=600
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return python


def test_a_new_option_reaches_every_front_end(with_new_options, hull_file):
    found = with_new_options("-c", THROUGH_EVERY_FRONT_END, hull_file)
    one_speed, in_a_study = [[True, "thin"], [False, "thick"]], [[False, "none"], [True, "thick"]]
    assert found["asked"] == 2 * one_speed + 2 * in_a_study
    assert found["properties"] == [["Bool", True, False], ["Enumeration", "thin", "none"]]
    assert all("--no-spray" in text and "none|thin|thick" in text for text in found["help"])
    assert "spray: bool = True" in found["python"][0] and "Whether spray counts." in found["python"][1]


@without_report()
def test_a_run_that_is_older_than_an_option_resumes(samples, tmp_path):
    """`quality` plays the new option: its default in a study is not that of `resistance`."""
    study, out = tmp_path / "study.toml", tmp_path / "run"
    study.write_text(
        f'[hull]\nfile = "{(samples / "wigley.iges").as_posix()}"\ndraft = 6.25\n[[conditions]]\nfn = 0.3\n'
        '[solver]\nmethod = "holtrop"\n[[shape_changes]]\nkind = "lackenby"\n'
    )
    first = run_json("optimize", study, "--out", out)
    with closing(RunStore(out / "run.sqlite")) as store:
        identity = store.facts["identity"]
        del identity["keys"]["solver"]["quality"]
        store.note({"identity": identity})
    head, _, tail = (out / "study.toml").read_text().partition('quality = "coarse"\n')
    (out / "study.toml").write_text(head + tail)
    again = run_json("optimize", study, "--out", out, "--resume")
    assert tail and again["objectives"] == first["objectives"] and again["warnings"] == first["warnings"]


def test_keywords_make_a_condition_or_a_table():
    given = {"appendages": [(50, 2)], "density": 1000, "stern": -10}
    expected = Condition(0.3, water=Water(1000), appendages=(Appendage(50, 2),), stern=-10)
    assert condition_of(0.3, **given) == expected
    in_a_study = replace(expected, boundary_layer=False, wave_estimate="pressure", form_estimate="holtrop")
    assert SolverSettings(**solver_table(**given, quality="medium", method=None)).condition(0.3) == in_a_study
    with pytest.raises(TypeError, match="Did you mean 'quality'"):
        condition_of(0.3, qualty="fine")
    with pytest.raises(hullwright.InputError, match="`stern` is 'U'"):
        condition_of(0.3, stern="U")


def test_the_signature_spells_out_the_keywords():
    parameters = inspect.signature(hullwright.resistance).parameters
    assert parameters["quality"].default == "medium" and parameters["holtrop_year"].default == 1984


def test_new_properties_ask_for_the_defaults_of_resistance():
    shown = {each["key"]: each["default"] for each in solver_options().values()} | {"viscosity": 1.1883e-6}
    assert SolverSettings(**from_properties(shown)).condition(0.3) == Condition(0.3)
    typed = SolverSettings(**from_properties({"holtrop_year": "1982", "allowance": "0"})).condition(0.3)
    assert (typed.holtrop_year, typed.allowance) == (1982, 0)


def test_flags_keep_their_names_and_limits(hull_file):
    done = run("resistance", hull_file, "--fn", 0.3, "--cut", 1e5)
    assert done.exit_code == 2 and "Give --cut a value from -10000 to 10000." in done.stderr
