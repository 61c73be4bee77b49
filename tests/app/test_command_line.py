import csv
import json
import math
import shutil
import subprocess
import sys
from dataclasses import replace

import meshio
import numpy as np
import pytest
import trimesh
from command_line import run, run_json, run_process
from hullwright.app.cli.hull_commands import FORMAT_NAMES
from hullwright.app.cli.options import numbers
from hullwright.errors import NoSolutionError
from hullwright.formats import FORMATS
from hullwright.solver.free_surface.resolution import RESOLUTIONS
from hullwright.solver.methods import HullWork

WIGLEY_VOLUME = 4 / 9 * 100 * 10 * 6.25
RESULT_KEYS = {"fn", "speed_m_s", "cw", "cwp", "cf", "form_factor", "ct", "rt_n", "sinkage_m", "trim_deg"}
RESULT_KEYS |= {"converged", "unknowns", "seconds", "cuts"}


@pytest.fixture(scope="module")
def wigley(samples, tmp_path_factory):
    """As a few panels, which read many times faster than CAD."""
    path = tmp_path_factory.mktemp("hull") / "wigley.gdf"
    written = run_json("convert", samples / "wigley.iges", path, "--waterline", 0, "--panels", "60x16")
    assert (written["format"], written["files"]) == ("gdf", [str(path)])
    return path


def test_help_imports_no_heavy_library():
    code = "import sys, hullwright.app.cli as cli; cli.build()(['-h'], standalone_mode=False); print(*sys.modules)"
    printed = subprocess.run(
        [sys.executable, "-P", "-c", code], capture_output=True, text=True, check=True
    ).stdout
    assert "resistance" in printed
    assert not {"numpy", "scipy", "numba", "OCP", "matplotlib", "rich"} & set(printed.split())


def test_help_lists_every_format():
    assert set(FORMAT_NAMES.split()) == set(FORMATS)


def test_json_is_alone_on_standard_output(samples):
    done = run_process("inspect", samples / "wigley.step", "--json", cwd=samples.parent)
    answer = json.loads(done.stdout)
    assert answer["hydrostatics"]["volume_m3"] == pytest.approx(WIGLEY_VOLUME, rel=1e-3)
    assert answer["assumed"]["symmetry"] == "half"
    assert answer["warnings"]
    assert all(warning in done.stderr for warning in answer["warnings"])


def test_inspect_prints_a_table_and_what_it_assumed(wigley):
    printed = run("inspect", wigley, "--density", 1000).stdout
    figures = {
        line.rsplit(maxsplit=2)[0]: line.split()[-2] for line in printed.splitlines() if len(line.split()) > 2
    }
    assert float(figures["Volume"]) == pytest.approx(WIGLEY_VOLUME, rel=5e-3)
    assert figures["Displacement"] == figures["Volume"]
    assert "lpp 100 m" in printed


def test_inspect_gives_each_items_margin_and_closest_point(wigley, tmp_path):
    # Amidships at z = -0.3 the half breadth is 4.99 m, and the side is almost upright.
    trimesh.creation.box(bounds=[[49, -4.5, -0.3], [51, 2, -0.1]]).export(tmp_path / "pump.stl")
    (tmp_path / "study.toml").write_text(
        'hull.file = "any.iges"\nconditions = [{ fn = 0.3 }]\n'
        'equipment = [{ kind = "point", name = "valve", position = [50, 6, -0.3] }]'
    )
    options = (
        "--equipment",
        tmp_path / "pump.stl",
        "--equipment",
        tmp_path / "study.toml",
        "--clearance",
        0.2,
    )
    pump, valve = run_json("inspect", wigley, *options)["equipment"]
    assert (pump["name"], pump["satisfied"], valve["name"], valve["satisfied"]) == (
        "pump",
        True,
        "valve",
        False,
    )
    assert (pump["margin_m"], valve["margin_m"]) == pytest.approx((0.29, -1.21), abs=0.02)
    assert pump["closest_m"][1:] == pytest.approx([-4.5, -0.3], abs=0.01)


def test_the_three_ways_to_give_a_speed_agree(wigley):
    ways = (("--fn", 10 / math.sqrt(981)), ("--speed", 10), ("--knots", 10 * 3600 / 1852))
    results = [run_json("resistance", wigley, "--method", "holtrop", *way)["results"][0] for way in ways]
    assert [result["speed_m_s"] for result in results] == pytest.approx([10, 10, 10], rel=1e-5)


def test_a_range_of_speeds_includes_its_end():
    assert numbers("--fn", "0.5,0.1:0.3:0.1") == [0.5, 0.1, 0.2, 0.3]


def test_a_sweep_writes_its_report_table_and_meshes(wigley, tmp_path):
    options = ("--fn", "0.45,0.4", "--quality", "coarse", "--cut", 15, "--ship-scale", 2, "--bow", "+x")
    (tmp_path / "fn-0.2").mkdir()
    (tmp_path / "fn-0.2/hull.vtu").write_text("of an earlier sweep")
    answer = run_json("resistance", wigley, *options, "--out", tmp_path)
    assert {folder.name for folder in tmp_path.glob("fn-*")} == {"fn-0.4", "fn-0.45"}
    fast, slow = answer["results"]
    assert fast.keys() >= RESULT_KEYS
    assert (fast["fn"], slow["fn"]) == (0.45, 0.4)
    assert fast["ct"] == pytest.approx(fast["cw"] + fast["form_factor"] * fast["cf"])
    assert fast["ship"]["speed_m_s"] == pytest.approx(fast["speed_m_s"] * math.sqrt(2))

    # The bow is at x = 100 of the file, and the water ahead of it is calm.
    (cut,) = fast["cuts"]
    x, elevation = np.array(cut["x_m"]), abs(np.array(cut["elevation_m"]))
    assert cut["y_m"] == 15
    assert elevation[x > 120].max() < 0.1 * elevation[x < 50].max()

    with (tmp_path / "resistance.csv").open(newline="") as table:
        assert [float(row["rt_n"]) for row in csv.DictReader(table)] == [fast["rt_n"], slow["rt_n"]]
    spectrum = np.genfromtxt(tmp_path / "fn-0.4/spectrum.csv", delimiter=",", names=True)
    assert spectrum["drag_area_m2"].sum() / answer["hydrostatics"]["wetted_area_m2"] == pytest.approx(
        slow["cwp"]
    )
    assert "pressure_coefficient" in meshio.read(tmp_path / "fn-0.4/hull.vtu").cell_data
    assert f">{1e3 * fast['ct']:.4f}<" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_speed_near_the_critical_one_is_not_the_reports_headline(wigley, tmp_path):
    options = ("--fn", "0.25,0.2,0.31", "--depth", 10, "--method", "michell", "--out", tmp_path)
    results = run_json("resistance", wigley, *options, status=3)["results"]
    assert [result["converged"] for result in results] == [True, True, False]
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "</strong>Fn 0.250<" in report and "There is no steady flow at Fn 0.31" in report


def test_a_grid_study_brackets_its_grids(wigley, monkeypatch):
    coarse = RESOLUTIONS["coarse"]
    for quality, along in (("coarse", 16), ("medium", 24), ("fine", 36)):
        monkeypatch.setitem(
            RESOLUTIONS, quality, replace(coarse, along=along, around=along // 4, per_length=along)
        )
    (result,) = run_json("resistance", wigley, "--fn", 0.5, "--grid-study")["results"]
    study = result["grid_study"]["cw"]
    assert len(set(study["values"])) == 3
    assert study["values"][-1] == result["cw"]
    assert 0 < study["uncertainty"] < 0.3 * result["cw"]


def test_speeds_without_a_solution_give_status_3_and_keep_the_rest(wigley, monkeypatch):
    def resistance(hull, condition, solve=HullWork.resistance):
        if condition.fn == 0.3:
            raise NoSolutionError("The waves break.")
        result = solve(hull, condition)
        return (
            replace(result, components={**result.components, "wave": math.nan})
            if condition.fn == 0.4
            else result
        )

    monkeypatch.setattr(HullWork, "resistance", resistance)
    done = run("resistance", wigley, "--method", "holtrop", "--fn", "0.2,0.3,0.4", "--json")
    assert done.exit_code == 3
    assert "Fn 0.3: The waves break. The flow did not converge at Fn 0.4" in done.stderr
    sound, unsound = json.loads(done.stdout)["results"]
    assert (sound["converged"], unsound["converged"], unsound["cw"]) == (True, False, None)


def test_a_measured_cut_of_transverse_and_diverging_waves(tmp_path):
    # Free waves of amplitude A(t) have the resistance pi rho U^2 times the integral of |A|^2 cos^3 t.
    speed, y = 2.0, 1.5
    k0, angles = 9.81 / speed**2, np.linspace(-1.3, 1.3, 4001)
    amplitude = 0.02 * np.exp(-((angles / 0.6) ** 2))
    x = np.linspace(-6, 40, 1200)
    phases = k0 * (np.outer(x, np.cos(angles)) - y * np.sin(angles)) / np.cos(angles) ** 2
    behind = np.clip((x + 3) / 3, 0, 1) ** 2
    elevation = behind * np.trapezoid(amplitude * np.cos(phases), angles)
    np.savetxt(
        tmp_path / "cut.csv",
        np.column_stack([x, elevation]),
        delimiter=",",
        header="x,elevation",
        comments="",
    )
    (cut,) = run_json("wave-cut", tmp_path / "cut.csv", "--speed", speed, "--cut", y, "--wetted-area", 2)[
        "cuts"
    ]
    exact = np.pi / 2 * 1025 * speed**2 * np.trapezoid(amplitude**2 * np.cos(angles) ** 3, angles)
    assert cut["rwp_n"] == pytest.approx(exact, rel=0.1)
    assert cut["cwp"] == pytest.approx(cut["rwp_n"] / (1025 * speed**2))
    assert not cut["warnings"]

    for points, said in (
        ((x[x < 5], elevation[x < 5]), "has settled"),
        ((-x[x < 20], elevation[x < 20]), "rising aft"),
    ):
        np.savetxt(tmp_path / "poor.csv", np.transpose(points), delimiter=",")
        assert said in run("wave-cut", tmp_path / "poor.csv", "--speed", speed, "--cut", y).stderr


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("inspect missing.iges", "missing.iges"),
        ("inspect empty.step", "empty.step"),
        ("inspect letter.iges", "letter.iges"),
        ("inspect .", "folder"),
        ("inspect hull.gdf --waterline 50", "off the hull"),
        ("inspect hull.gdf --waterline nan", "--waterline"),
        ("inspect hull.gdf --draft -1", "--draft"),
        ("inspect hull.gdf --density 1.025", "density"),
        ("convert hull.gdf hull.gdf", "never overwritten"),
        ("convert hull.gdf out.what", "--format"),
        ("convert hull.gdf out.gdf --panels 40", "120x40"),
        ("resistance hull.gdf", "No speed"),
        ("resistance hull.gdf --fn 0.3 --knots 20", "more than once"),
        ("resistance hull.gdf --fn nan", "--fn nan"),
        ("resistance hull.gdf --fn -0.3", "above 0"),
        ("resistance hull.gdf --fn 0,26", "above 0"),
        ("resistance hull.gdf --fn 26", "Froude number is 26"),
        ("resistance hull.gdf --fn 0.2:0.4:0", "range"),
        ("resistance hull.gdf --fn 0.01 --quality fine", "memory"),
        ("resistance hull.gdf --fn 0.3 --viscosity inf", "viscosity"),
        ("resistance hull.gdf --fn 0.3 --appendage rudder", "--appendage"),
        ("resistance hull.gdf --fn 0.3 --method holtrop --grid-study", "no grid"),
        ("resistance hull.gdf --fn 0.3 --out hull.gdf", "not a folder"),
        ("wave-cut letter.iges --fn 0.3", "--lpp"),
        ("optimize hull.gdf --out out", "No speed"),
        ("optimize hull.gdf --out out --fn 0.2,0.3", "one speed"),
        ("optimize hull.gdf --out out --fn 0.3 --clearance 1", "--equipment"),
        ("optimize misspelt.toml --out out", "'conditions'"),
        ("combatant out.step --set draft", "draft=5.5"),
        ("combatant out.step --draft 5", "--set"),
        ("export . 3 out.step", "run.sqlite"),
    ],
)
def test_bad_input_gets_one_message_and_changes_nothing(wigley, tmp_path, monkeypatch, arguments, said):
    monkeypatch.chdir(tmp_path)
    shutil.copy(wigley, "hull.gdf")
    (tmp_path / "empty.step").touch()
    (tmp_path / "letter.iges").write_text("Dear yard,\nthe lines will follow.\n")
    (tmp_path / "misspelt.toml").write_text('[hull]\nfile = "hull.gdf"\n[[conditons]]\nfn = 0.3\n')
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = run(*arguments.split(), "--json")
    assert (done.exit_code, done.stdout, done.stderr.count("Error:")) == (2, "", 1)
    assert said in done.stderr.partition("Error:")[2]
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_openfoam_case_at_model_scale_keeps_the_froude_number(samples, tmp_path):
    options = ("--waterline", 0, "--speed", 10, "--scale", 0.04, "--quality", "coarse")
    case = run_json("openfoam", samples / "wigley.iges", tmp_path / "case", *options)
    assert (case["lpp_m"], case["speed_m_s"]) == pytest.approx((4, 2))
    assert (tmp_path / "case" / "Allrun").is_file()


def test_the_combatant_takes_the_variables_that_are_set(tmp_path):
    run_json("combatant", tmp_path / "hull.obj", "--set", "lpp=120", "--set", "draft=5.5")
    afloat = run_json("inspect", tmp_path / "hull.obj", "--waterline", 5.5)["hydrostatics"]
    assert (afloat["draft_m"], afloat["beam_m"]) == pytest.approx((5.5, 120 / 8.6), rel=0.01)


def test_copying_the_samples_again_keeps_an_edited_one(samples, tmp_path):
    run_json("samples", tmp_path)
    assert {path.name for path in tmp_path.iterdir()} == {path.name for path in samples.iterdir()}
    (tmp_path / "series60.toml").write_text("mine")
    assert "series60.toml differs" in run("samples", tmp_path).stderr
    assert (tmp_path / "series60.toml").read_text() == "mine"
