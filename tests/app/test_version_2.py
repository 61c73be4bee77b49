"""Version 2 of a study: its defaults, its headline, its other speeds, and runs of other physics."""

import shutil
import tomllib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import hullwright
import numpy as np
import pytest
from command_line import run, run_json
from hullwright import InputError, NoSolutionError, Study
from hullwright.app.optimization import off_design
from hullwright.app.optimization.doubts import wedge_doubts
from hullwright.app.optimization.headline import headline
from hullwright.app.optimization.run_store import RunStore
from hullwright.app.report import curvature_plots
from hullwright.app.study import freedom
from hullwright.app.study.file import load_study, study_from_table, study_text
from hullwright.app.study.options import study_with_options
from hullwright.geometry.shape_changes.shape_change import Variable
from hullwright.geometry.shape_changes.stern_wedge import SternWedgeSettings
from hullwright.optimizer.objectives import Objective
from hullwright.solver.condition import Condition
from hullwright.solver.methods import HullWork
from quick_runs import on_few_panels, without_report
from study_hulls import BEAM, DRAFT, LENGTH, wigley_mesh

STORED = Path(__file__).resolve().parents[1] / "stored"
AFLOAT = ("--waterline", 0, "--bow=-x")
BEST = ("nonlinear", "free", True, "blend", "computed")
SMALL = {"shape_changes": [{"kind": "global_shift"}], "algorithm": {"kind": "sqp", "iterations": 2}}


def physics(solver):
    return solver.method, solver.attitude, solver.boundary_layer, solver.wave_estimate, solver.form_estimate


def trim(hull, result):
    return result.trim_deg


def described(**tables):
    return study_from_table({"conditions": [{"fn": 0.3}], **tables}, Path())


def with_options(source, **solver):
    return study_with_options(source, placement={}, speeds=[{"fn": 0.3}], solver=solver)


@pytest.fixture(scope="module")
def hull(samples):
    return hullwright.load(samples / "wigley.iges", waterline=0, bow="-x")


@pytest.fixture
def folder(samples, tmp_path):
    for file in (samples / "wigley.iges", *STORED.glob("*.toml")):
        shutil.copy(file, tmp_path)
    (tmp_path / "out").mkdir()
    return tmp_path


def test_the_version_decides_the_defaults(hull):
    old, new = described(), with_options(Path("hull.iges"))
    assert old.version == 1 and physics(old.solver)[:3] == ("linear", "fixed", False)
    assert (old.check_solver.quality, old.checks_off_design, old.frozen) == ("medium", False, ())
    assert new.version == Study(hull, 0.3).as_dict()["version"] == 2
    assert physics(new.solver) == physics(new.check_solver) == BEST
    assert (new.solver.quality, new.check_solver.quality) == ("coarse", "fine")
    assert (new.shape_changes, new.frozen) == (freedom.SHAPE_CHANGES, freedom.FROZEN)
    assert (new.algorithm, new.constraints) == (
        freedom.ALGORITHM,
        freedom.constraints(new.shape_changes, False),
    )
    assert described(version=2, solver={"form_factor": 1.1}).shape_changes == old.shape_changes
    assert not described(version=2, shape_changes=[{"kind": "lackenby"}]).frozen
    named = [{**change.model_dump(exclude_none=True), "name": change.kind} for change in new.shape_changes]
    assert described(version=2, shape_changes=named).constraints == new.constraints
    freed = study_text(described(version=2, frozen=[]))
    assert not study_from_table(tomllib.loads(freed), Path()).frozen


@pytest.mark.parametrize("method", ["linear", "michell", "holtrop"])
def test_a_cheaper_method_searches_as_in_version_1(tmp_path, method):
    old, new = described(solver={"method": method}), with_options(None, method=method)
    assert new.model_dump(exclude={"version"}) == old.model_dump(exclude={"version"})
    saved = tmp_path / "study.toml"
    saved.write_text(study_text(with_options(None, temperature=20)))
    assert with_options(saved, method=method).solver.condition(0.3) == (
        with_options(None, method=method, temperature=20).solver.condition(0.3)
    )
    saved.write_text(study_text(new))
    assert physics(with_options(saved, method="nonlinear").solver) == BEST
    assert physics(new.cross_check_solver) == BEST if method == "linear" else not new.cross_check_solver


def test_a_saved_default_study_of_version_2_opens_whole(folder):
    path = folder / "study-2-spelt-out.toml"
    stored, study = tomllib.loads(path.read_text()), hullwright.load_study(path)
    del stored["hull"]["file"]

    def holds(part, whole):
        if isinstance(part, dict):
            return all(holds(value, whole[key]) for key, value in part.items())
        if isinstance(part, list):
            return all(holds(*pair) for pair in zip(part, whole, strict=True))
        return part == whole

    assert holds(stored, study.as_dict()) and len(study.variables()) > 40


@on_few_panels()
def test_a_stored_study_of_version_2_gives_one_headline_that_resistance_repeats(folder):
    assert physics(load_study(folder / "study-2.toml").solver) == BEST
    answer = run_json("optimize", folder / "study-2.toml", "--out", folder / "out")
    said = answer["headline"]
    assert said["verdict"] == "gain" and 0 < said["uncertainty"] < -said["change"]
    assert not any("held nothing back" in warning for warning in answer["warnings"])
    assert list(said["grids"]) == ["coarse", "medium", "fine"]
    assert answer["cross_check"]["changes"] == [answer["objectives"][0]["change"]]
    assert said["text"] in (folder / "out/report.html").read_text(encoding="utf-8")

    def total(file, *options):
        best = ("--method", "nonlinear", "--attitude", "free")
        return run_json("resistance", file, *AFLOAT, "--lpp", 100, *best, *options)["results"][0]["rt_n"]

    files = (folder / "wigley.iges", answer["files"]["step"])
    old, new = (total(file, "--fn", 0.4, "--quality", "fine") for file in files)
    assert said["change"] == pytest.approx(new / old - 1, abs=1e-4)
    *speeds, light = answer["off_design"]
    assert [point["fn"] for point in speeds] == pytest.approx([0.32, 0.36, 0.4, 0.44])
    assert light["draft_m"] == pytest.approx(0.85 * DRAFT, rel=1e-3)
    again = total(files[1], "--fn", 0.4, "--quality", "medium", "--waterline", light["draft_m"] - DRAFT)
    assert light["optimized_rt_n"] == pytest.approx(again, rel=5e-3)


@pytest.mark.parametrize(
    ("changes", "verdict", "uncertainty"),
    [
        ((-0.05, -0.044, -0.04), "gain", 0.005),
        ((-0.03, -0.01, -0.005), "no_gain", 0.0125),
        ((0.01, 0.01, 0.01), "no_gain", 0),
        ((-0.012, -0.01), "gain", 0.005),
        ((-0.2,), "unchecked", None),
    ],
)
def test_a_gain_must_exceed_its_uncertainty(changes, verdict, uncertainty):
    grids = dict(zip(("coarse", "medium", "fine"), changes, strict=False))
    said = headline(changes[-1], Condition(0.3, "nonlinear"), grids)
    assert (said.verdict, said.uncertainty) == (verdict, pytest.approx(uncertainty))
    assert said.text.startswith("No gain was found") == (verdict == "no_gain")


@pytest.mark.parametrize("mishap", [NoSolutionError("The waves broke."), KeyboardInterrupt()])
def test_flows_that_fail_after_the_search_do_not_cost_the_run(hull, monkeypatch, mishap):
    """Holtrop's method stands in for every flow."""

    def resistance(work, condition, solve=HullWork.resistance):
        if condition.fn < 0.35 or (condition.quality == "fine" and not isinstance(mishap, KeyboardInterrupt)):
            raise mishap
        return solve(work, Condition(condition.fn, "holtrop"))

    monkeypatch.setattr(HullWork, "resistance", resistance)
    study = Study(hull, 0.4, solver={"method": "holtrop"}, verification={"method": "nonlinear"}, **SMALL)
    best = hullwright.optimize(study.add(constraints=hullwright.FlowConstraint(trim, max=1)))
    assert [point.change is None for point in best.off_design] == [True, False, False, False, False]
    assert any("could not be compared" in warning for warning in best.warnings)
    assert best.headline.change == pytest.approx(best.nonlinear_changes["total resistance"])
    if isinstance(mishap, NoSolutionError):
        assert list(best.headline.grids) == ["coarse", "medium"] and "medium grid" in best.headline.text
        assert any("fine grid is left out" in warning and "broke" in warning for warning in best.warnings)


def test_a_loss_beside_the_design_point_is_a_warning():
    points = [off_design.OperatingPoint(0.2, 12, 6, "medium", False, 100, new) for new in (90, 100.3, 103)]
    points.append(replace(points[-1], is_condition=True))
    (warning,) = off_design.losses(points, 0.001)
    assert "3.0 % more" in warning and not list(off_design.losses(points, 0.04))


@pytest.mark.parametrize(
    ("name", "drop", "warns"), [("flap", 0.002, 1), ("flap", 1e-5, 0), ("net", 0.002, 0)]
)
def test_a_gain_from_a_wedge_asks_for_rans(name, drop, warns):
    variables = [(Variable(f"{name}.drop", -1, 1), drop)]
    assert len(list(wedge_doubts([SternWedgeSettings(name="flap")], variables))) == warns


@without_report()
def test_an_operating_profile_is_a_weighted_mean(folder, hull):
    study = folder / "mine.toml"
    Study(hull, 0.3, solver={"method": "holtrop"}, **SMALL).save(study)
    best = hullwright.optimize(study, knots={14: 3, 22: 1})
    old, new = (3 * slow.rt + fast.rt for slow, fast in (best.baseline, best.optimized))
    assert best.headline.change == pytest.approx(new / old - 1) and best.headline.verdict == "unchecked"
    assert [point.knots for point in best.off_design] == pytest.approx([11.2, 12.6, 14, 18, 22, 24.2, 14])
    drawn = hullwright.plot.off_design(best).axes[0].lines[1].get_ydata()
    assert drawn == pytest.approx([100 * point.change for point in best.off_design[:-1]])
    done = run("optimize", study, "--knots", "14:3,22:1", "--out", folder / "out")
    assert best.headline.text in done.stdout
    assert load_study(folder / "out/study.toml").conditions == best.study._described.conditions
    for slip in ("18,5", "18:22", "14:1,22", "14:0,22:1", "14:nan,22:1", "14:22:2"):
        assert run("optimize", study, "--knots", slip, "--out", folder / "other").exit_code == 2
    for slip in ([], [(14, 1, 2)], {14: -1}, ["14"]):
        with pytest.raises(InputError, match=r"knots|weight"):
            Study(hull, knots=slip)


@without_report()
def test_a_confirmation_stays_only_with_its_own_hull(hull, tmp_path):
    study = Study(hull, 0.3, solver={"method": "holtrop"}, **SMALL)

    def run_with_confirmation(**options):
        (tmp_path / "confirm").mkdir(exist_ok=True)
        hullwright.optimize(study, out=tmp_path, **options)
        return sorted(path.name for path in tmp_path.glob("confirm*"))

    assert run_with_confirmation() == ["confirm.1"]
    assert run_with_confirmation(resume=True) == ["confirm", "confirm.1"]


@without_report()
def test_a_default_run_of_the_first_release_resumes_as_version_1_unless_the_physics_differs(
    folder, monkeypatch
):
    out, hull = folder / "out", hullwright.load(folder / "wigley.iges", waterline=0, bow="-x")
    shutil.copy(STORED / "run-1-default.sqlite", out / "run.sqlite")

    def stored():
        with closing(RunStore(out / "run.sqlite")) as store:
            return [design.objectives.tolist() for _, design in store], store.facts.get("physics")

    before, _ = stored()
    with monkeypatch.context() as patch:
        patch.setattr(Objective, "of", lambda self, result: 1.001 * result.rt)
        done = run("optimize", folder / "wigley.iges", *AFLOAT, "--fn", 0.4, "--out", out, "--resume")
        assert done.exit_code == 2 and "finds other figures" in done.stderr and stored() == (before, None)
        assert hullwright.load(run_json("export", out, 1, folder / "1.step")["files"][0], waterline=0).cad

    best = hullwright.optimize(hull, 0.4, out=out, resume=True, callback=lambda design: design.number > 0)
    after, digest = stored()
    assert best.study.as_dict()["version"] == 1 and best.baseline[0].condition.method == "linear"
    assert after[:-1] == before and digest
    with pytest.raises(InputError, match=r'solver\.method was "linear" and is now "nonlinear"'):
        hullwright.optimize(hull, 0.4, out=out, resume=True, boundary_layer=True, method="nonlinear")


def test_the_curvature_plots_give_that_of_the_wigley_hull():
    hull = wigley_mesh()
    x, found = curvature_plots.of_waterlines([hull], DRAFT).axes[1].lines[0].get_data()
    breadth = BEAM * (1 - 0.4**2)
    slope = 2 * breadth / LENGTH * (1 - 2 * x)
    assert found[20:-20] == pytest.approx((4 * breadth / LENGTH / (1 + slope**2) ** 1.5)[20:-20], rel=0.03)
    angles = np.linspace(0, 3, 200)
    _, of_circle = curvature_plots.curvature(2 * np.column_stack([np.cos(angles), np.sin(angles)]), 0.2)
    assert of_circle == pytest.approx(0.5, rel=0.01)
    assert (curvature_plots.of_sections([hull], DRAFT).axes[2].lines[0].get_ydata() > 0).all()
