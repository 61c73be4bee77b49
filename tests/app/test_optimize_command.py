"""The main job as a user runs it: from the command line and from Python, with its report."""

import base64
import json
import math
import shutil
import signal
import subprocess
import tomllib
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import hullwright
import meshio
import pytest
from command_line import COMMAND, run, run_json
from conftest import ROOT
from hullwright.app.study import options as study_options
from hullwright.solver.methods import HullWork
from quick_runs import on_few_panels, without_report

AWKWARD_NAME = '<script>alert("$x_{1$")</script> & Søn'
STUDY = """
name = {name}
hull = {{ file = {hull}, waterline = 0 }}
shape_changes = [{{ kind = "control_net", columns = 2, rows = 2, x_columns = 1 }}]
{rest}
"""


def write_study(folder, samples, rest):
    path = folder / "mine.toml"
    text = STUDY.format(
        name=json.dumps(AWKWARD_NAME), hull=json.dumps(str(samples / "wigley.iges")), rest=rest
    )
    path.write_text(text, encoding="utf-8")
    return path


class Report(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.pictures, self.text = set(), [], {}, ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.add(tag)
        self.addresses += [attributes[name] for name in ("src", "href") if name in attributes]
        if tag == "img":
            self.pictures[attributes["alt"]] = base64.b64decode(attributes["src"].partition(",")[2])

    def handle_data(self, data):
        self.text += data


@on_few_panels()
def test_a_study_gives_cad_files_and_a_report_that_stands_alone(samples, tmp_path):
    rest = 'conditions = [{ fn = 0.3 }]\nverification.quality = "coarse"\nalgorithm = { kind = "sqp", iterations = 3 }'
    answer = run_json(
        "optimize", write_study(tmp_path, samples, rest), "--fn", 0.45, "--out", tmp_path / "out"
    )
    (before,), (after,) = answer["baseline"]["results"], answer["optimized"]["results"]
    assert before["fn"] == 0.45
    assert after["rt_n"] < before["rt_n"]
    (change,) = answer["cross_check"]["changes"]
    (before_again,), (after_again,) = (answer["cross_check"][hull] for hull in ("baseline", "optimized"))
    assert (before_again["method"], before_again["converged"]) == ("nonlinear", True)
    assert change == pytest.approx(after_again["rt_n"] / before_again["rt_n"] - 1)
    assert change == pytest.approx(answer["objectives"][0]["change"], rel=0.5)
    assert all(constraint["satisfied"] for constraint in answer["constraints"])
    assert all(Path(answer["files"][kind]).stat().st_size for kind in ("step", "iges", "stl"))
    assert meshio.read(Path(answer["files"]["paraview"]) / "sensitivity.vtu").cell_data

    report = Report(answer["files"]["report"])
    assert "script" not in report.tags
    assert AWKWARD_NAME in report.text
    assert all(address.startswith(("data:", "#")) for address in report.addresses)
    assert f"{100 * (after['cw'] / before['cw'] - 1):+.2f} %" in report.text
    assert answer["headline"]["change"] == pytest.approx(change) and answer["headline"]["text"] in report.text
    assert answer["headline"]["verdict"] == "unchecked" and not answer["off_design"]
    for topic in (
        "Body plan",
        "Waterlines",
        "Sectional",
        "Curvature of the waterlines",
        "pattern",
        "spectrum",
        "pressure",
        "sensitivity",
        "Convergence",
        "Lines plan",
    ):
        assert any(topic in caption and len(image) > 5000 for caption, image in report.pictures.items()), (
            topic
        )


@pytest.mark.parametrize(
    ("nonlinear_waves", "said"),
    [
        (lambda parent: parent, "Trust the nonlinear figure"),
        (lambda parent: math.nan, "could not confirm the gain. The flow of the parent"),
    ],
)
@on_few_panels()
def test_a_gain_that_the_nonlinear_method_does_not_find_is_flagged(
    tmp_path, monkeypatch, nonlinear_waves, said
):
    solved = []

    def resistance(work, condition, solve=HullWork.resistance):
        solved.append(result := solve(work, replace(condition, method="linear")))
        waves = nonlinear_waves(solved[0].cw) if condition.method == "nonlinear" else result.cw
        return replace(result, components={**result.components, "wave": waves})

    monkeypatch.setattr(HullWork, "resistance", resistance)
    rest = 'conditions = [{ fn = 0.45 }]\nverification.quality = "coarse"\nalgorithm = { kind = "sqp", iterations = 2 }'
    best = hullwright.optimize(write_study(tmp_path, ROOT / "samples", rest))
    assert any(said in warning for warning in best.warnings)


def test_any_design_of_a_pareto_front_can_be_exported(samples, tmp_path):
    rest = """
    conditions = [{ fn = 0.3, name = "$slow_{" }, { fn = 0.5, name = "fast" }]
    objectives = [{ conditions = ["$slow_{"] }, { conditions = ["fast"] }]
    constraints = []
    solver.method = "michell"
    algorithm = { kind = "nsga2", population = 6, generations = 2 }
    """
    answer = run_json("optimize", write_study(tmp_path, samples, rest), "--out", tmp_path / "out")
    assert "Pareto front" in Report(answer["files"]["report"]).text
    chosen = answer["front"][-1]
    run_json("export", tmp_path / "out", chosen["design"], tmp_path / "chosen.step")
    exported = hullwright.load(tmp_path / "chosen.step", waterline=0, lpp=100, bow="-x")
    ratio = (
        hullwright.resistance(exported, 0.5, method="michell").rt / answer["baseline"]["results"][1]["rt_n"]
    )
    assert ratio == pytest.approx(chosen["objectives"][1], rel=3e-3)


def test_a_study_that_nothing_satisfies_exits_with_3_and_keeps_the_nearest(samples, tmp_path):
    rest = """
    conditions = [{ fn = 0.3 }]
    constraints = [{ kind = "displacement", min_change = 1.0 }, { kind = "beam", max_change = 0.002 }]
    solver.method = "holtrop"
    algorithm = { kind = "sqp", iterations = 2 }
    """
    done = run("optimize", write_study(tmp_path, samples, rest), "--out", tmp_path / "out")
    assert done.exit_code == 3
    assert "misses 'displacement" in done.stderr.partition("Error:")[2]
    assert "at the limit of 'beam" in done.stderr
    assert "BROKEN" in done.stdout
    assert "No design meets" in Report(tmp_path / "out" / "report.html").text


def test_a_terminated_search_keeps_its_best_design(samples, tmp_path):
    rest = 'conditions = [{ fn = 0.3 }]\nsolver.method = "holtrop"\nalgorithm = { kind = "nsga2", generations = 9999 }'
    command = [
        *COMMAND,
        "optimize",
        write_study(tmp_path, samples, rest),
        "--out",
        tmp_path / "out",
        "--json",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("Searching"))
        process.send_signal(signal.SIGTERM)
        printed, said = process.communicate(timeout=300)
    assert process.returncode == 130, said
    assert "--resume" in said
    assert Path(json.loads(printed)["files"]["step"]).is_file()
    assert "unchecked: the run was stopped" in json.loads(printed)["headline"]["text"]


def test_options_replace_their_alternatives_in_a_study(samples, tmp_path):
    rest = 'conditions = [{ fn = 0.3, weight = 2 }]\nequipment = [{ kind = "point", position = [50, 0, -1] }]'
    path = write_study(tmp_path, samples, rest)
    study = study_options.study_with_options(
        path, placement={"draft": 5}, speeds=[{"knots": 18}], solver={}, clearance=0.4
    )
    (condition,) = study.conditions
    assert (study.hull.waterline, study.hull.draft) == (None, 5)
    assert (condition.fn, condition.knots, condition.weight) == (None, 18, 2)
    assert study.equipment[0].clearance == 0.4
    assert path in study.inputs


@without_report()
def test_the_python_api_from_file_to_file(samples, tmp_path, monkeypatch):
    def in_two_steps(table, *rest, read=study_options.study_from_table):
        return read(table | {"algorithm": {"kind": "sqp", "iterations": 2}}, *rest)

    monkeypatch.setattr(study_options, "study_from_table", in_two_steps)
    source = shutil.copy(samples / "wigley.iges", tmp_path)
    hull = hullwright.load(source, draft=6.25)
    parent = hullwright.resistance(hull, knots=20, method="holtrop")
    best = hullwright.optimize(hull, knots=20, method="holtrop", out=tmp_path / "out")
    assert best.baseline[0].rt == pytest.approx(parent.rt)
    assert tomllib.loads(best.files["study"].read_text())["conditions"][0]["knots"] == 20

    best.hull.save(tmp_path / "best.step")
    saved = hullwright.load(tmp_path / "best.step", waterline=0, lpp=hull.lpp, bow="-x")
    change = hullwright.resistance(saved, knots=20, method="holtrop").rt / parent.rt - 1
    assert change == pytest.approx(best.changes["total resistance"], abs=1e-3)
    assert change < 0
    assert saved.hydrostatics().volume >= hull.hydrostatics().volume
    with pytest.raises(hullwright.InputError, match="never overwritten"):
        best.hull.save(source)
    with pytest.raises(hullwright.InputError, match="speed once"):
        hullwright.resistance(hull, fn=0.3, knots=20)


def test_a_slip_in_a_python_call_names_its_argument(samples, tmp_path):
    hull = hullwright.load(samples / "wigley.iges", draft=6.25)
    for name, value in (("fn", [0.2, 0.3]), ("cuts", 20), ("appendages", [50]), ("density", "1000")):
        with pytest.raises(hullwright.InputError, match=f"`{name}`"):
            hullwright.resistance(hull, **{"fn": 0.3, name: value})
    with pytest.raises(hullwright.InputError, match="`draft`"):
        hullwright.load(samples / "wigley.iges", draft="6.25")
    with pytest.raises(hullwright.InputError, match="`panels`"):
        hull.save(tmp_path / "hull.gdf", panels="100x30")
    with pytest.raises(hullwright.InputError, match=r"in knots is 0\.3\. Give a value from 0\.6"):
        hullwright.resistance(hull, knots=0.3)


@without_report()
def test_offsets_are_optimised_within_the_limits_and_replace_an_earlier_run(samples, tmp_path):
    hullwright.load(samples / "wigley.iges", draft=6.25).save(tmp_path / "lines.csv", panels=(11, 8))
    out = tmp_path / "out"
    (out / "paraview").mkdir(parents=True)
    (out / "paraview/parent-2-hull.vtu").write_text("of an earlier run")
    (out / "paraview/mine.pvsm").write_text("the user's")
    (out / "study.toml").write_text("# my edits")
    (tmp_path / "mine.toml").write_text(
        'hull = { file = "lines.csv" }\n'
        "conditions = [{ fn = 0.3 }]\n"
        'shape_changes = [{ kind = "control_net", columns = 3, rows = 2, move_x = [0, 0] }]\n'
        'algorithm = { kind = "sqp", iterations = 2 }\n'
    )
    best = hullwright.optimize(tmp_path / "mine.toml", method="michell", out=out)
    assert best.changes["total resistance"] < -0.02
    assert best.optimized[0].hydrostatics.volume >= best.baseline[0].hydrostatics.volume
    assert (out / "study.1.toml").read_text() == "# my edits"
    assert [file.name for file in (out / "paraview").iterdir()] == ["mine.pvsm"]
