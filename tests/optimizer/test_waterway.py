"""Studies in shallow water, and on the wash."""

import csv
from dataclasses import replace

import hullwright
import numpy as np
import pytest
from autograd import grad
from command_line import run
from hullwright.app.optimization.off_design import losses, off_design
from hullwright.app.study.options import study_with_options
from hullwright.errors import InputError
from hullwright.geometry.catamaran import as_catamaran
from hullwright.optimizer.evaluation import Order, Request
from hullwright.optimizer.hull_flows import HullFlows
from hullwright.optimizer.pools import Pool
from hullwright.optimizer.sensitivity import sensitivity_map
from hullwright.solver.condition import Condition
from hullwright.solver.free_surface.resolution import RESOLUTIONS
from hullwright.solver.rankine.flow_solver import FlowSolver
from hullwright.solver.wash import wave_height
from study_hulls import DRAFT, evaluator, study, wigley_mesh

HULL = wigley_mesh(41, 14)
MICHELL, LINEAR = {"method": "michell"}, {"method": "linear"}
SCALING = [{"kind": "scaling", "draft": [0.8, 1.4]}]
WASH = {"quantity": "wave_height", "distance": 30}


@pytest.fixture(autouse=True)
def few_panels(monkeypatch):
    tiny = replace(RESOLUTIONS["coarse"], along=24, around=6, per_wavelength=14, per_length=20, widening=1.25)
    monkeypatch.setitem(RESOLUTIONS, "coarse", tiny)


@pytest.mark.parametrize("phase", np.linspace(0, 1, 5))
def test_the_height_of_a_wave_does_not_depend_on_where_the_grid_samples_it(phase):
    x = np.arange(60.0)
    assert wave_height(x, 0.3 * np.sin(2 * np.pi * (x + phase) / 7)) == pytest.approx(0.6, rel=0.006)


def test_the_height_is_smooth_where_another_crest_becomes_the_highest():
    x = np.linspace(0, 4 * np.pi, 50)

    def height(tilt):
        return wave_height(x, (1 + tilt * np.sign(x - 2 * np.pi)) * np.sin(x))

    tilts = np.linspace(-0.1, 0.1, 41)
    assert [height(tilt) for tilt in tilts] == pytest.approx(2 + 2 * abs(tilts), rel=0.006)
    slopes = [grad(height)(tilt) for tilt in tilts]
    assert abs(np.diff(slopes)).max() < 1.2 and (slopes[0], slopes[-1]) == pytest.approx((-2, 2), rel=0.01)


@pytest.mark.parametrize(("spacing", "depth", "fn"), [(None, 25, 0.4), (30, 12, 0.55)])
def test_the_gradients_of_the_wash_and_the_clearance_are_true(spacing, depth, fn):
    judge = evaluator(
        as_catamaran(HULL, spacing) if spacing else HULL,
        conditions=[{"fn": fn, "depth": depth}],
        solver=LINEAR,
        objectives=[WASH],
        shape_changes=[{"kind": "global_shift"}, {"kind": "spacing" if spacing else "scaling"}],
        constraints=[{"kind": "wave_height", "distance": 40, "max": 1}, {"kind": "keel_clearance", "min": 1}],
    )
    ranges = judge.upper - judge.lower
    values, step = judge.lower + 0.6 * ranges, 1e-3 * ranges
    slopes = [judge.evaluate(Request(values, Order.GRADIENT)).gradient, *judge.flow_jacobian(values)]
    ahead, behind = (judge.evaluate(Request(values + sign * step)) for sign in (1, -1))
    differences = [*(ahead.objectives - behind.objectives), *(ahead.margins - behind.margins)[-2:]]
    assert np.array(slopes) @ step == pytest.approx(np.array(differences) / 2, rel=0.03)


def test_far_apart_each_hull_has_the_sensitivity_map_of_the_hull_alone():
    condition = Condition(0.4, quality="coarse", boundary_layer=False)
    alone, twin = (sensitivity_map(FlowSolver(hull, condition)) for hull in (HULL, as_catamaran(HULL, 500)))
    # A cubic metre is half as much of a change to two hulls.
    outer = 2 * twin.values[: len(alone.values)]
    assert abs(outer - alone.values).max() < 0.1 * abs(alone.values).max()


def test_each_condition_has_its_own_depth_and_only_the_cuts_that_it_needs():
    tables = {
        "conditions": [{"fn": 0.3, "name": "sea"}, {"fn": 0.2, "depth": 10, "name": "river"}],
        "solver": LINEAR | {"depth": 60},
        "constraints": [{"kind": "wave_height", "distance": 40, "max": 1, "conditions": ["river"]}],
    }
    cases = evaluator(HULL, **tables).cases
    assert [(case.condition.depth, case.condition.cuts) for case in cases] == [(60, ()), (10, (40,))]
    replaced = study_with_options(study(**tables), placement={}, speeds=[], solver={"depth": 20})
    assert [each.condition(replaced.solver, 100).depth for each in replaced.conditions] == [20, 20]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"conditions": [{"fn": 0.3, "depth": 9}]}, r"critical speed.*below Fn 0\.27 .*above Fn 0\.33 "),
        ({"conditions": [{"fn": 0.1, "depth": 7, "draft": 7.5}]}, r"draws 7\.5 m.*touches the bottom"),
        ({"constraints": [{"kind": "keel_clearance", "min": 1}]}, "Give a depth"),
        ({"constraints": [{"kind": "keel_clearance", "min": 1, "conditions": ["2"]}]}, "unknown condition"),
        ({"objectives": [WASH], "solver": MICHELL}, "michell method finds no wave height"),
        ({"objectives": [WASH | {"distance": 4}]}, r"from 4\.99\d to 200 m"),
        ({"objectives": [{"quantity": "wave_height"}]}, "'distance'"),
    ],
)
def test_a_study_that_cannot_run_is_refused_before_it_starts(tables, message):
    with pytest.raises(InputError, match=message):
        evaluator(HULL, **{"solver": LINEAR} | tables)


@pytest.mark.parametrize(("solver", "draft"), [(MICHELL, 1.3), (LINEAR, 1.3), (LINEAR, 1.275)])
def test_a_design_that_touches_the_bottom_at_rest_or_by_its_squat_has_failed(solver, draft):
    judge = evaluator(HULL, conditions=[{"fn": 0.22, "depth": 8}], solver=solver, shape_changes=SCALING)
    found = judge.evaluate(Request(np.array([1, 1, draft])))
    assert found.status == "failed" and "touches the bottom" in found.message


def test_a_point_beside_the_design_that_is_near_the_critical_speed_is_left_out():
    conditions = [{"fn": 0.26, "depth": 9, "weight": 2}, {"fn": 0.4}]
    cases, flows = evaluator(HULL, conditions=conditions, solver=MICHELL).cases, HullFlows(HULL, HULL)
    known = list(flows.solved(Pool(), [(0, case) for case in cases]))
    points = off_design(flows, Pool(), cases, [known, known], DRAFT, lambda *_: None)
    assert [(round(point.fn, 3), point.depth, point.change) for point in points] == [
        (0.4, None, 0),
        *((fn, 9, 0) for fn in (0.208, 0.234, 0.26)),
        (0.286, 9, None),
        (0.26, 9, 0),
    ]
    (warning,) = losses(points, None)
    assert "in 9 m of water" in warning and "critical speed" in warning


def test_a_sweep_goes_on_past_a_speed_that_grounds_and_scales_its_depth():
    hull, options = hullwright.Hull._of(HULL), {"quality": "coarse", "boundary_layer": False, "depth": 7}
    with pytest.warns(RuntimeWarning, match="touches the bottom"):
        sweep = hullwright.sweep(hull, [0.18, 0.235], ship_scale=2, **options)
    (model,), (ship,) = sweep, sweep.ship
    assert (ship.depth, ship.squat, ship.keel_clearance) == (14, 2 * model.squat, 2 * model.keel_clearance)
    with pytest.raises(InputError, match="touches the bottom"):
        hullwright.sweep(hull, [0.3, 0.5], method="michell", depth=6)


def test_the_keywords_give_what_the_flags_give_and_every_output_shows_it(samples, tmp_path):
    flags = "--waterline 0 --fn 0.55 --quality coarse --no-boundary-layer --cut 30 --spacing 30 --depth 12"
    done = run("resistance", samples / "wigley.step", *flags.split(), "--out", tmp_path)
    hull = hullwright.load(samples / "wigley.step", waterline=0)
    options = {"quality": "coarse", "boundary_layer": False, "cuts": [30], "spacing": 30, "depth": 12}
    result = hullwright.resistance(hull, 0.55, **options)
    expected = {
        "depth_froude": ("Depth Fn", result.depth_froude),
        "squat_m": ("Squat", result.squat),
        "keel_clearance_m": ("Keel clearance", result.keel_clearance),
        "interference_total": ("Interference on Rt", result.interference.total),
        "wave_height_at_30_m": ("Wave height at 30 m", result.flow.cuts[0].height),
    }
    (row,) = csv.DictReader((tmp_path / "resistance.csv").read_text(encoding="utf-8-sig").splitlines())
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    for key, (label, value) in expected.items():
        assert float(row[key]) == pytest.approx(value, rel=1e-3) and label in done.stdout and label in report


def test_a_catamaran_made_by_a_keyword_is_optimised_and_written(samples, tmp_path):
    hull = hullwright.load(samples / "wigley.step", waterline=0)
    keys = {
        "shape_changes": [{"kind": "spacing"}],
        "constraints": [{"kind": "overall_beam", "max": 43}],
        "algorithm": {"kind": "sqp", "iterations": 3},
        "verification": {"off_design": False},
    }
    described = hullwright.Study(hull, 0.5, solver=MICHELL, **keys)
    best = hullwright.optimize(described, spacing=30, depth=60)
    written = best.hull.hydrostatics()
    assert (written.overall_beam, written.spacing) == pytest.approx((43, 33), abs=0.02)
    assert best.optimized[0].interference.wave < best.baseline[0].interference.wave
    assert hullwright.load_study(best.study.save(tmp_path / "study.toml")).as_dict()["hull"]["spacing"] == 30
