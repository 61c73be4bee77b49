"""Whole studies: the written hull, equipment, Pareto fronts, and runs that are stopped or killed."""

import csv
import json
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from command_line import COMMAND, running
from hullwright.app.optimization.run import run_study, stored_design
from hullwright.app.optimization.run_store import RunStore
from hullwright.app.optimization.search import search
from hullwright.app.study.equipment import equipment_items
from hullwright.app.study.file import load_study, save_study
from hullwright.app.study.identity import differences, identity
from hullwright.app.study.setup import design_space, hull_evaluator
from hullwright.errors import InputError, NoSolutionError
from hullwright.formats import save_hull
from hullwright.geometry.catamaran import as_catamaran
from hullwright.geometry.clearance import Item, margins
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.sections import waterlines
from hullwright.occ_io.tessellation import tessellate
from hullwright.occ_io.writing import write_shape
from hullwright.optimizer.case_solver import CaseSolver
from hullwright.optimizer.evaluation import Request
from hullwright.optimizer.pools import Pool
from hullwright.solver.condition import Condition
from hullwright.solver.methods import resistance
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from study_hulls import box_shape, evaluator, step_shape, study, wigley_mesh

SMALL_NET = [{"kind": "control_net", "columns": 3, "rows": 1, "move_x": [0, 0]}]
POPULATION = {"shape_changes": SMALL_NET, "algorithm": {"kind": "nsga2", "population": 10, "generations": 6}}
POPULATION["constraints"] = [{"kind": "displacement", "min_change": -0.02}]


@pytest.fixture(scope="module")
def wigley_file(samples):
    return {"file": str(samples / "wigley.step"), "waterline": 0, "bow": "-x"}


@pytest.fixture(scope="module")
def wigley(wigley_file):
    return study(hull=wigley_file).hull.load()


def searched(out, tables=POPULATION, tell=lambda event: None, resume=False):
    return search(study(**tables), evaluator(**tables), out, pool=Pool(), resume=resume, tell=tell)


def stored(out):
    with closing(RunStore(out / "run.sqlite")) as store:
        return {number: (d.status, d.values.tolist(), d.objectives.tolist()) for number, d in store}


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_the_default_study_of_version_1_lowers_the_series_60s_waves_by_a_fifth(shared, tmp_path):
    hull = {"file": str(shared / "hulls" / "series60.iges"), "waterline": 0, "lpp": 121.92}
    described = study(hull=hull, conditions=[{"fn": 0.316}], solver={}, verification={"method": "linear"})
    outcome = run_study(described, tmp_path)
    (before,), (after,) = outcome.baseline.results, outcome.optimized.results
    assert outcome.status == "converged" and all(margin.satisfied for margin in outcome.constraints)
    assert (
        after.condition.quality == "medium" and after.cw < 0.8 * before.cw and after.cwp < 0.85 * before.cwp
    )
    iges = study(hull=hull | {"file": str(outcome.files["iges"])}).hull.load()
    assert min(hydrostatics(iges).volume, after.hydrostatics.volume) >= before.hydrostatics.volume
    assert load_study(outcome.files["study"]).constraints == outcome.study.constraints
    json.dumps(outcome.as_json(), allow_nan=False)


def test_the_hull_grows_round_equipment_by_open_cascades_own_measure(wigley, tmp_path):
    tank = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(20, -1.9, -2), gp_Dir(1, -0.05, 0)), 1.0, 6.0).Shape()
    write_shape(tank, tmp_path / "tank.step", "step", 1.0, "tank")
    equipment = [
        {"kind": "solid", "file": str(tmp_path / "tank.step"), "clearance": 0.2},
        {"kind": "box", "position": [70, 0, -3], "size": [6, 5, 2], "clearance": 0.1},
    ]
    net = [{"kind": "control_net", "columns": 5, "rows": 2, "move_x": [0, 0], "region": {}}]
    search_briefly = {"kind": "sqp", "iterations": 3}
    keep = [{"kind": "displacement", "min_change": 0}, {"kind": "fairness"}]
    described = study(equipment=equipment, shape_changes=net, constraints=keep, algorithm=search_briefly)
    outcome = run_study(described, tmp_path / "out", hull=wigley)
    assert not outcome.history[0].feasible and outcome.status in ("converged", "budget")
    mirrored_tank = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(20e3, 1900, -2e3), gp_Dir(1, 0.05, 0)), 1e3, 6e3)
    box = BRepPrimAPI_MakeBox(gp_Pnt(67e3, -2500, -4e3), 6e3, 5e3, 2e3)
    for item, clearance, margin in zip((mirrored_tank, box), (0.2, 0.1), outcome.constraints, strict=False):
        distance = distance_to_file(item.Shape(), outcome.files["step"])
        assert distance >= clearance and distance - clearance == pytest.approx(margin.margin, abs=0.01)


def distance_to_file(shape, path):
    """In metres, for a shape in Open CASCADE's millimetres."""
    return BRepExtrema_DistShapeShape(shape, step_shape(path)).Value() / 1000


def test_a_box_whose_corners_are_inside_and_whose_edge_is_not(samples, tmp_path):
    hull = study(hull={"file": str(samples / "series60.step"), "waterline": 0, "lpp": 121.92}).hull.load()
    # Across the hollow of the run, from one point of a waterline to another and just inside both.
    (line,), size = waterlines(hull, [-3.0])[0], [0, 0.1, 0.1]
    fore, aft = (np.array([x, np.interp(x, *line[:, :2].T) - 0.2, -3.0]) for x in (100, 117))
    size[0], turn = np.linalg.norm(aft - fore), np.degrees(np.arctan2(*(aft - fore)[1::-1]))
    box = {"kind": "box", "position": list((fore + aft) / 2), "size": size, "angles": [0, 0, turn]}
    net = [{"kind": "control_net", "region": {}, "columns": 6, "rows": 1, "move_x": [0, 0]}]
    described = study(
        equipment=[box], shape_changes=net, constraints=[], algorithm={"kind": "sqp", "iterations": 1}
    )
    (item,) = equipment_items(hull, described.equipment)
    corners = Item("corners", item.vertices, np.zeros((0, 3), dtype=int))
    assert margins(hull, corners).values.min() > 0 > margins(hull, item).values.min()
    outcome = run_study(described, tmp_path, hull=hull)
    solid = box_shape(described.equipment[0])
    assert distance_to_file(solid, samples / "series60.step") < 1e-6
    assert distance_to_file(solid, outcome.files["step"]) == pytest.approx(
        outcome.constraints[0].margin, abs=0.01
    )
    assert outcome.constraints[0].margin > 0.005


def test_equipment_that_cannot_fit_is_named_with_its_shortfall(wigley, tmp_path):
    point = {"kind": "point", "name": "winch", "position": [0.5, -0.07, -0.002], "axes": "lpp"}
    outcome = run_study(study(equipment=[point], shape_changes=SMALL_NET), tmp_path, hull=wigley)
    assert outcome.status == "infeasible"
    assert "misses 'clearance of winch' by 2 m." in outcome.message
    assert outcome.files["step"].exists()


def test_any_design_of_a_pareto_front_can_be_exported(wigley, tmp_path):
    objectives = [{"quantity": "wave"}, {"quantity": "total_per_displacement"}]
    described = study(**POPULATION | {"objectives": objectives, "constraints": []})
    outcome = run_study(described, tmp_path, hull=wigley)
    end = outcome.front[-1]
    assert len(outcome.front) > 3 and end.number != outcome.design
    result = resistance(stored_design(tmp_path, end.number, wigley), Condition(0.3, "holtrop"))
    rows = list(csv.DictReader(outcome.files["designs"].read_text(encoding="utf-8-sig").splitlines()))
    assert [int(row["design"]) for row in rows if row["pareto"] == "1"] == sorted(
        t.number for t in outcome.front
    )
    assert result.force(result.cw) == pytest.approx(float(rows[end.number]["wave resistance"]), rel=0.01)
    with pytest.raises(InputError, match="no design 9999"):
        stored_design(tmp_path, 9999, wigley)


def test_a_cancelled_search_keeps_its_gain(tmp_path):
    def cancel(event):
        if event.done > 10:
            raise KeyboardInterrupt

    keep = [{"kind": "displacement", "min_change": 0}]
    found = searched(tmp_path, {"shape_changes": SMALL_NET, "constraints": keep}, cancel)
    assert found.status == "cancelled" and len(found.problem.designs) <= 12
    assert found.problem.ratios(found.problem.designs[found.chosen])[0] < 0.999


def test_after_a_kill_a_run_resumes_without_solving_a_design_twice(
    wigley_file, wigley, tmp_path, monkeypatch
):
    described, out = study(hull=wigley_file, **POPULATION), tmp_path / "out"
    save_study(described, tmp_path / "study.toml")
    with running(*COMMAND, "optimize", "study.toml", "--out", "out", cwd=tmp_path):
        wait_until(lambda: (out / "run.sqlite").exists() and len(stored(out)) >= 12)
    before, solved, solve = stored(out), [], CaseSolver.solve
    monkeypatch.setattr(
        CaseSolver, "solve", lambda self, d: solved.append(d.values.tolist()) or solve(self, d)
    )
    judge = hull_evaluator(described, design_space(described, wigley))
    search(described, judge, out, pool=Pool(), resume=True, tell=lambda event: None)
    after = stored(out)
    assert len(after) == 60 and before.items() <= after.items()
    assert solved == [
        values for n, (status, values, _) in after.items() if status == "solved" and n not in before
    ]
    assert solved


def test_one_failed_solution_does_not_end_a_run(tmp_path, monkeypatch):
    solve = CaseSolver.solve

    def fragile(self, design):
        if design.values[0] > 0.5:
            raise NoSolutionError("The waves broke.")
        return solve(self, design)

    monkeypatch.setattr(CaseSolver, "solve", fragile)
    found = searched(tmp_path)
    assert "The waves broke." in {design.message for design in found.problem.designs.values()}
    assert (found.status, found.reason) == ("budget", "steps") and found.problem.best


def test_an_earlier_run_is_neither_mixed_in_nor_lost(tmp_path):
    brief = POPULATION | {"algorithm": {"kind": "nsga2", "population": 6, "max_evaluations": 5}}
    assert searched(tmp_path, brief).status == "budget"
    first = stored(tmp_path)
    with pytest.raises(InputError, match=r"cannot resume: conditions\[1\].fn was 0.3 and is now 0.31\. "):
        searched(tmp_path, brief | {"conditions": [{"fn": 0.31}]}, resume=True)
    assert "run.1.sqlite" in searched(tmp_path, brief | {"conditions": [{"fn": 0.31}]}).warnings[0]
    (tmp_path / "run.1.sqlite").replace(tmp_path / "run.sqlite")
    assert stored(tmp_path) == first and len(first) <= 5


def test_a_store_of_a_newer_version_or_another_program_is_refused(tmp_path):
    RunStore(tmp_path / "new").close()
    (tmp_path / "text").write_text("not a database, but long enough to have a header")
    for name, statement in (("new", "PRAGMA user_version = 2"), ("other", "CREATE TABLE t (x)")):
        with closing(sqlite3.connect(tmp_path / name)) as connection:
            connection.execute(statement)
    for name, cause in (("new", "Upgrade"), ("other", "not a Hullwright run"), ("text", "damaged")):
        with pytest.raises(InputError, match=cause):
            RunStore(tmp_path / name)


def test_a_study_and_a_run_of_version_1_still_give_their_design(samples, tmp_path):
    kept, out = Path(__file__).parents[1] / "stored", tmp_path / "out"
    out.mkdir()
    shutil.copy(samples / "wigley.step", tmp_path)
    shutil.copy(kept / "run-1.sqlite", out / "run.sqlite")
    described = load_study(shutil.copy(kept / "study-1.toml", tmp_path))
    judge = hull_evaluator(described, design_space(described))
    with closing(RunStore(out / "run.sqlite")) as store:
        assert not differences(store.facts["identity"], None, described, judge, exactly=False)
        designs = dict(store)
        assert len(designs) == 12 and store.find(designs[8].values).feasible
    assert judge.evaluate(Request(designs[8].values)).objectives == pytest.approx(
        designs[8].objectives, rel=0.01
    )
    assert hydrostatics(stored_design(out, 8)).volume == pytest.approx(2749.9, rel=1e-3)


def test_a_run_of_version_1_now_exports_its_design_with_the_appendages_unchanged(tmp_path):
    """The first release made this design's fin 268 mm thick instead of 240, and its ballast 894 instead of 800."""
    tests, out = Path(__file__).parents[1], tmp_path / "out"
    out.mkdir()
    parent = shutil.copy(tests / "cases" / "keel-and-bulb.step", tmp_path)
    shutil.copy(tests / "stored" / "run-1-appendages.sqlite", out / "run.sqlite")
    design = stored_design(out, 1)
    save_hull(design, tmp_path / "one.step")

    def keel(path):
        """The corners of the boxes around the fin and the ballast, in millimetres."""
        points = tessellate(step_shape(path))[0]
        depth = 2500 - points[:, 2]
        parts = points[np.abs(depth - 4500) < 1990], points[depth > 8000]
        return np.array([(part.min(axis=0), part.max(axis=0)) for part in parts])

    assert keel(tmp_path / "one.step") == pytest.approx(keel(parent), abs=2)
    assert hydrostatics(design).volume == pytest.approx(425.2, rel=1e-3)  # the parent has 423.3 m3


def test_a_run_is_told_from_one_with_other_equipment_but_not_by_a_key_that_it_lacks():
    box = {"kind": "box", "position": [45, 0, -2], "size": [6, 4, 2]}
    stored_identity = identity(study(equipment=[box]), evaluator(equipment=[box]))
    del stored_identity["keys"]["solver"]["stern"]
    # The Wigley hull is symmetric fore and aft, so the second box has the margin of the first.
    for items, changes in (
        ([box], []),
        ([box | {"position": [55, 0, -2]}], ["the least x of equipment item 1 was 42 m and is now 52 m"]),
        ([box | {"clearance": 0.1}], ["the clearance of equipment item 1 was 0 m and is now 0.1 m"]),
        ([box, box], ["the number of equipment items was 1 and is now 2"]),
    ):
        now = study(equipment=items), evaluator(equipment=items)
        found = differences(stored_identity, None, *now, exactly=True)
        assert found == changes


def test_a_run_does_not_go_on_with_another_spacing():
    judges = [
        evaluator(as_catamaran(wigley_mesh(21, 10), spacing), solver={"method": "michell"})
        for spacing in (30.0, 35.0)
    ]
    found = [
        differences(identity(study(), judges[0]), None, study(), judge, exactly=True) for judge in judges
    ]
    assert found == [[], ["the spacing of the hulls was 30 m and is now 35 m"]]


def test_the_parent_is_never_overwritten(wigley_file, tmp_path):
    parent = tmp_path / "optimized.step"
    parent.write_text("the parent")
    with pytest.raises(InputError, match="never overwritten"):
        run_study(study(hull=wigley_file | {"file": str(parent)}), tmp_path)
    assert [file.name for file in tmp_path.iterdir()] == ["optimized.step"]
