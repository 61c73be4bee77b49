"""The adjoint, chained to the variables of every shape change, and what is built on it."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from hullwright.app.optimization.run_store import RunStore
from hullwright.geometry.hull import Hull
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.shape_changes.normal_shifts import NormalShiftsSettings
from hullwright.geometry.splines.spline_surface import grid_triangles
from hullwright.optimizer import tables
from hullwright.optimizer.algorithms.bfgs import Bfgs
from hullwright.optimizer.algorithms.heimann import Heimann
from hullwright.optimizer.algorithms.sqp import Sqp
from hullwright.optimizer.evaluation import Order, Request
from hullwright.optimizer.problem import Problem
from hullwright.optimizer.sensitivity import sensitivity_map
from hullwright.optimizer.space import Design
from hullwright.solver.condition import Condition
from hullwright.solver.free_surface.resolution import RESOLUTIONS
from hullwright.solver.rankine.flow_solver import FlowSolver
from hullwright.solver.rankine.panelled_hull import PanelledHull
from study_hulls import DRAFT, LENGTH, evaluator, parent_for, some_design, wigley_mesh

KINDS = [settings.model_fields["kind"].default for settings in tables.SHAPE_CHANGES]
FAST = {"conditions": [{"fn": 0.4}], "solver": {"method": "linear"}}
SHIFTS = {"kind": "normal_shifts", "columns": 16, "rows": 5}
DIVERGING = {"angles": [45, 90], "weight": 30}


@pytest.fixture(autouse=True)
def few_panels(monkeypatch):
    tiny = replace(RESOLUTIONS["coarse"], along=24, around=6, per_wavelength=14, per_length=20, widening=1.25)
    monkeypatch.setitem(RESOLUTIONS, "coarse", tiny)


def assert_true_gradient(judge):
    """Away from the parent, along the gradient itself and along a random direction."""
    ranges = judge.upper - judge.lower
    values = judge.lower + 0.55 * ranges + some_design(judge, 0.05) - judge.start
    slopes = judge.evaluate(Request(values, Order.GRADIENT)).gradient * ranges
    for direction in (slopes, np.random.default_rng(1).normal(size=len(slopes))):
        step = 0.004 * direction / np.linalg.norm(direction)
        ahead, behind = (judge.evaluate(Request(values + s * step * ranges)).objectives[0] for s in (1, -1))
        assert slopes @ step == pytest.approx((ahead - behind) / 2, abs=6e-5 * np.linalg.norm(slopes))


@pytest.mark.parametrize("kind", KINDS)
def test_the_gradient_of_the_total_resistance_is_true_for_every_shape_change(kind):
    change = SHIFTS if kind == "normal_shifts" else {"kind": kind}
    assert_true_gradient(evaluator(parent_for(kind), **FAST, shape_changes=[change], constraints=[]))


@pytest.mark.parametrize(
    "objective",
    [
        {"quantity": "wave"},
        {"quantity": "total_per_displacement"},
        {"quantity": "wave_pattern", "directions": [DIVERGING]},
    ],
    ids=lambda objective: objective["quantity"],
)
def test_the_gradient_is_true_over_speeds_drafts_and_changes_that_add_up(objective):
    judge = evaluator(
        conditions=[{"fn": 0.4, "weight": 3}, {"fn": 0.5, "draft": 5.0}],
        solver={"method": "linear"},
        objectives=[objective],
        shape_changes=[SHIFTS, {"kind": "lackenby"}],
        frozen=[{"kind": "region", "region": {"along": [0.8, 1.1]}}],
        constraints=[],
    )
    assert_true_gradient(judge)


@pytest.mark.parametrize("kind", KINDS)
def test_the_slopes_of_the_constraints_are_true_for_every_shape_change(kind):
    limits = [{"kind": each, "min_change": -0.5} for each in ("displacement", "lcb", "wetted_area")]
    judge = evaluator(
        parent_for(kind),
        shape_changes=[SHIFTS if kind == "normal_shifts" else {"kind": kind}],
        constraints=[*limits, {"kind": "fairness"}],
        solver={"method": "michell"},
        equipment=[{"kind": "box", "position": [8, -0.5, -3], "size": [8, 1, 2]}],
    )
    values = (judge.lower + judge.upper) / 2 + some_design(judge) - judge.start
    step = some_design(judge, 1e-5, seed=1) - judge.start
    differences = (judge.margins(values + step).values - judge.margins(values - step).values) / 2
    slopes = judge.margins(values).jacobian() @ step
    np.testing.assert_allclose(slopes, differences, rtol=5e-3, atol=1e-4 * abs(differences).max())


@pytest.mark.parametrize("seed", range(4))
def test_normal_shifts_keep_the_centreplane_the_keel_and_the_water_surface(seed):
    random, hull = np.random.default_rng(seed), wigley_mesh()
    change = NormalShiftsSettings().build(hull)
    values = random.uniform(0.1, 0.2, len(change.variables))
    shifts = change.displacement(values, hull.vertices)
    assert len(values) > 1000
    np.testing.assert_allclose(change.basis(hull.vertices) @ values, shifts.ravel(), atol=1e-12)
    assert not shifts[hull.vertices[:, 1] == 0, 1].any()
    assert abs(shifts[hull.vertices[:, 2] == -DRAFT, 2]).max() < 1e-9
    assert not change.displacement(values, hull.vertices * (1, 1, 0))[:, 2].any()
    # A layer 0.15 m thick, less what fades out at the keel and the stems.
    before, after = hydrostatics(hull), hydrostatics(hull.moved(change.move(values)))
    assert 0.7 < (after.volume - before.volume) / (0.15 * before.wetted_area) < 1


@pytest.mark.parametrize("quantity", ["wave", "wave_pattern"])
@pytest.mark.parametrize("along", [0.35, 0.7])
def test_the_map_foretells_what_a_bump_does(quantity, along):
    panelled = PanelledHull(wigley_mesh(), replace(RESOLUTIONS["coarse"], along=60, around=12))
    solver = FlowSolver(wigley_mesh(), Condition(0.4), panelled)
    assert_map_foretells_a_bump(solver, sensitivity_map(solver, quantity), along)


def assert_map_foretells_a_bump(solver, found, along):
    def bump(points):
        distances = (points[:, ::2] - (along * LENGTH, -DRAFT / 2)) / (0.1 * LENGTH, DRAFT / 3)
        return 0.05 * np.exp(-(distances**2).sum(axis=1))

    def drag_area(size):
        flow = solver.solve(lambda points: points + np.outer(size * bump(points), (0, 1, 0)))
        return flow.wave_drag_area if found.quantity == "wave" else flow.spectrum.drag_area

    quads = found.quads
    sideways = abs(np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])[:, 1]) / 2
    volumes = 2 * sideways * bump(found.points)
    change = 100 * (drag_area(1) - drag_area(-1)) / 2 / drag_area(0)
    assert found.values @ volumes == pytest.approx(change, rel=0.15)


def overhanging_hull():
    """Wigley's sections, a stern post at 98 m, and a counter to 104 m whose root is 0.1 m under water."""
    heights = np.concatenate([np.linspace(-DRAFT, -0.1, 16), np.linspace(0.1, 4, 5)])
    t, z = np.meshgrid(np.linspace(0, 1, 61), heights, indexing="ij")
    y = 20 * t * (1 - t) * (1 - np.minimum(z / DRAFT, 0) ** 2)
    corners = np.stack([t * np.where(z > 0, 104, 98), y, z], axis=-1)
    return Hull(corners.reshape(-1, 3), grid_triangles(*t.shape), LENGTH)


def test_the_map_is_of_the_running_hull_when_an_overhang_leaves_the_water():
    grid = replace(RESOLUTIONS["coarse"], along=40, around=10)
    solver = FlowSolver(
        overhanging_hull(), Condition(0.65, "nonlinear"), PanelledHull(overhanging_hull(), grid)
    )
    found, flow = sensitivity_map(solver), solver.solve()
    assert (len(solver.panels.patches), flow.converged) == (2, True)
    assert len(found.quads) == len(flow.panels) < len(solver.panels.faces())
    np.testing.assert_allclose(found.quads, flow.panels, atol=0.1)
    assert_map_foretells_a_bump(solver, found, 0.7)


def searched(algorithm, path, **tables):
    judge = evaluator(**FAST, shape_changes=[SHIFTS], **tables)
    with closing(RunStore(path)) as store:
        problem = Problem(judge, store)
        problem.evaluate_parent(algorithm.order)
        algorithm.search(problem)
    return judge, problem


@pytest.mark.parametrize("algorithm", [Sqp(iterations=4), Bfgs(iterations=4)], ids=lambda each: each.kind)
def test_a_gradient_search_needs_fewer_designs_than_it_has_variables(algorithm, tmp_path):
    _, problem = searched(algorithm, tmp_path / "run.sqlite")
    assert len(problem.designs) < problem.size / 3
    assert problem.ratios(problem.designs[problem.best])[0] < 0.98


def test_heimanns_steps_are_as_predicted_and_weights_move_the_gain_to_their_directions(tmp_path):
    diverging, whole = [], []
    for name, directions in (("even", []), ("wash", [DIVERGING])):
        objectives = [{"quantity": "wave_pattern", "directions": directions}]
        judge, problem = searched(Heimann(iterations=4), tmp_path / f"{name}.sqlite", objectives=objectives)
        predicted, computed = np.transpose(problem.predictions)
        assert computed[-1] < 0.9
        np.testing.assert_allclose(predicted, computed, atol=0.03)
        waves = judge.solvers[0].solve(Design(judge.space, problem.designs[problem.best].values)).spectrum
        diverging.append((abs(waves.amplitudes[waves.angles > np.radians(45)]) ** 2).sum())
        whole.append(waves.drag_area)
    assert diverging[1] < 0.95 * diverging[0]
    assert whole[1] > whole[0]
