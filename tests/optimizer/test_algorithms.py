"""The algorithms on functions whose minima are known exactly."""

import os
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hullwright.app.optimization.run_store import RunStore
from hullwright.optimizer.algorithms.bfgs import Bfgs
from hullwright.optimizer.algorithms.heimann import Heimann
from hullwright.optimizer.algorithms.kriging import Kriging
from hullwright.optimizer.algorithms.nsga2 import Nsga2
from hullwright.optimizer.algorithms.sqp import Sqp
from hullwright.optimizer.algorithms.steepest_descent import (
    SteepestDescent,
    composite_design,
    factorial_design,
    response_surface,
)
from hullwright.optimizer.algorithms.variograms import VARIOGRAMS, fit_surrogate
from hullwright.optimizer.constraints.constraint import ConstraintValues
from hullwright.optimizer.evaluation import Evaluation, Order
from hullwright.optimizer.pools import open_pool
from hullwright.optimizer.problem import BudgetSpentError, Problem
from hullwright.optimizer.quadratic import quadratic_step
from scipy import sparse

BOOTH = np.array([[1.0, 2.0], [2.0, 1.0]])
ALGORITHMS = [
    Sqp(tolerance=1e-8),
    Bfgs(tolerance=1e-9, iterations=60),
    SteepestDescent(tolerance=1e-6),
    Kriging(refinements=6),
    Nsga2(population=20, generations=30),
    Heimann(tolerance=1e-7, iterations=30),
]
each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS, ids=lambda algorithm: algorithm.kind)


@dataclass
class Booth:
    """One plus Booth's function, least at (1, 3); optionally within a disc, or with designs that fail."""

    radius: float | None = None
    start: np.ndarray = field(default_factory=lambda: np.array([-1.0, -0.5]))
    fails_above: float = np.inf
    dies_above: float = np.inf
    jumps_above: float = np.inf
    second_objective: bool = False
    highest_order: Order = Order.SPECTRUM
    solved: list = field(default_factory=list)
    flow_constraint_count = 0
    lower = np.full(2, -5.0)
    upper = np.full(2, 5.0)

    def margins(self, values):
        if self.radius is None:
            return self.fairness_residuals(values)
        return ConstraintValues(
            np.array([self.radius**2 - values @ values]), lambda: sparse.csr_array(-2 * values[None])
        )

    def fairness_residuals(self, values):
        return ConstraintValues(np.zeros(0), lambda: sparse.csr_array((0, 2)))

    def evaluate(self, request):
        values, margins = request.values, self.margins(request.values).values
        if values[0] > self.dies_above:
            os._exit(1)
        if request.screen and (margins < -0.01).any():
            return Evaluation(values, "rejected", margins=margins)
        if values[0] > self.fails_above:
            return Evaluation(values, "failed")
        self.solved.append(values)
        residuals = BOOTH @ values - (7, 5)
        objectives = [1 + residuals @ residuals, 1 + values @ values][: 1 + self.second_objective]
        objectives[0] += 9 * (values[0] > self.jumps_above)
        gradient = 2 * residuals @ BOOTH if request.order >= Order.GRADIENT else None
        waves = BOOTH if request.order >= Order.SPECTRUM else None
        return Evaluation(
            values, "solved", np.array(objectives), margins, gradient=gradient, wave_jacobian=waves
        )


def run(algorithm, function, path=":memory:", **options):
    with closing(RunStore(path)) as store:
        problem = Problem(function, store, **options)
        problem.evaluate_parent(algorithm.order)
        algorithm.search(problem)
    return problem


def best(problem):
    return problem.designs[problem.best].values


def least_on_circle(radius):
    angles = np.linspace(0, 2 * np.pi, 100_000)
    points = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return points[((points @ BOOTH - (7, 5)) ** 2).sum(axis=1).argmin()]


@each_algorithm
def test_finds_the_minimum_of_booths_function(algorithm):
    assert best(run(algorithm, Booth())) == pytest.approx(
        [1, 3], abs=0.15 if algorithm.kind == "nsga2" else 0.02
    )


@each_algorithm
def test_finds_the_minimum_on_a_curved_constraint_from_an_infeasible_start(algorithm):
    problem = run(algorithm, Booth(radius=2, start=np.array([-4.0, 3.0])))
    assert not problem.designs[0].feasible
    assert best(problem) == pytest.approx(least_on_circle(2), abs=0.15 if algorithm.kind == "nsga2" else 0.05)


@each_algorithm
def test_failed_designs_do_not_end_a_search(algorithm):
    problem = run(algorithm, Booth(fails_above=0.5))
    assert any(design.status == "failed" for design in problem.designs.values())
    assert problem.ratios(problem.designs[problem.best])[0] < 0.25


@pytest.mark.parametrize("algorithm", [Sqp(), Bfgs(), Heimann(iterations=30)], ids=lambda a: a.kind)
def test_differences_stand_in_for_the_adjoint(algorithm):
    problem = run(algorithm, Booth(highest_order=Order.VALUE))
    assert problem.designs[problem.best].objectives[0] < 1.4


def test_a_jump_beside_the_parent_is_not_taken_for_a_slope():
    problem = run(Sqp(), Booth(highest_order=Order.VALUE, jumps_above=-0.99))
    assert best(problem) == pytest.approx([1, 3], abs=0.1)


@each_algorithm
def test_a_resumed_search_solves_nothing_twice_and_ends_the_same(algorithm, tmp_path):
    algorithm = Nsga2(population=8, generations=5) if algorithm.kind == "nsga2" else algorithm
    whole, first, second = Booth(radius=2), Booth(radius=2), Booth(radius=2)
    expected = run(algorithm, whole)
    with pytest.raises(BudgetSpentError):
        run(algorithm, first, tmp_path / "run.sqlite", budget=len(expected.designs) // 2)
    resumed = run(algorithm, second, tmp_path / "run.sqlite")
    np.testing.assert_array_equal(first.solved + second.solved, whole.solved)
    assert resumed.best == expected.best


@pytest.mark.parametrize("algorithm", [Nsga2(population=12, generations=6), Kriging(refinements=3)])
def test_a_population_method_solves_no_infeasible_design(algorithm):
    function = Booth(radius=2)
    problem = run(algorithm, function)
    assert any(design.status == "rejected" for design in problem.designs.values())
    assert np.linalg.norm(function.solved, axis=1).max() < 2.003


def test_the_seed_decides_the_run():
    first, again, other = (
        best(run(Nsga2(population=8, generations=3, seed=seed), Booth())) for seed in (1, 1, 2)
    )
    assert first.tolist() == again.tolist() != other.tolist()


def test_the_pareto_front_is_the_exact_one():
    problem = run(Nsga2(population=30, generations=25), Booth(second_objective=True))
    front = np.array([problem.designs[number].objectives for number in problem.front()])
    points = [
        np.linalg.solve(BOOTH @ BOOTH + w * np.eye(2), BOOTH @ (7, 5)) for w in np.geomspace(1e-3, 1e4, 500)
    ]
    exact = np.array([[1 + ((BOOTH @ point - (7, 5)) ** 2).sum(), 1 + point @ point] for point in points])
    above = front[:, 1] - np.interp(front[:, 0], *exact.T)
    assert len(front) > 30 and np.ptp(front[:, 0]) > 50
    assert above.min() > -0.01 and np.median(above) < 0.05


def test_a_worker_that_dies_loses_only_its_design():
    algorithm, function = Nsga2(population=6, generations=1), Booth(dies_above=3.0)
    with closing(open_pool(2)) as pool:
        parallel = run(algorithm, function, pool=pool)
    serial = run(algorithm, Booth(fails_above=3.0))
    statuses = [{number: design.status for number, design in p.designs.items()} for p in (parallel, serial)]
    assert statuses[0] == statuses[1]
    assert "failed" in statuses[0].values()


@pytest.mark.parametrize("size", [2, 5, 7, 8, 21])
def test_factorial_designs_are_orthogonal(size):
    levels = factorial_design(size)
    np.testing.assert_array_equal(levels.T @ levels, len(levels) * np.eye(size))
    assert not levels.sum(axis=0).any()


def test_a_composite_design_recovers_a_quadratic():
    hessian, gradient = np.array([[2, 0.5, 0], [0.5, 1, -0.3], [0, -0.3, 0.7]]), np.array([0.1, -0.2, 0.3])
    levels = composite_design(3)
    found = response_surface(
        levels, levels @ gradient + (levels @ hessian * levels).sum(axis=1) / 2, curved=True
    )
    np.testing.assert_allclose(found[0], gradient, atol=1e-12)
    np.testing.assert_allclose(found[1], hessian, atol=1e-12)


@pytest.mark.parametrize("variogram", VARIOGRAMS)
def test_kriging_interpolates_and_its_cross_validation_is_true(variogram, monkeypatch):
    shape, parameters = VARIOGRAMS[variogram]
    monkeypatch.setitem(VARIOGRAMS, variogram, (shape, parameters[:1]))
    monkeypatch.setattr("hullwright.optimizer.algorithms.variograms._NUGGETS", (1e-10,))
    points = np.random.default_rng(1).random((15, 2))
    values = np.sin(3 * points[:, 0]) + points[:, 1] ** 2
    model = fit_surrogate(points, values, [variogram])
    misses = [
        fit_surrogate(np.delete(points, k, 0), np.delete(values, k), [variogram])(points[[k]])[0] - values[k]
        for k in range(len(points))
    ]
    np.testing.assert_allclose(model(points), values, atol=1e-5)
    assert model.error == pytest.approx(np.sqrt(np.mean(np.square(misses))), rel=1e-3)


def test_cross_validation_tells_a_smooth_response_from_a_rough_one():
    points = np.linspace(0, 1, 40)[:, None]
    walk = np.random.default_rng(0).normal(size=40).cumsum()
    assert fit_surrogate(points, np.sin(3 * points[:, 0]), VARIOGRAMS).variogram == "gaussian"
    assert fit_surrogate(points, walk, VARIOGRAMS).variogram != "gaussian"


def test_a_limit_that_no_variable_can_move_does_not_spoil_a_quadratic_step():
    """A step of the KCS's default study, in which the frozen bottom sets the draft."""
    program = dict(np.load(Path(__file__).with_name("frozen-limit.npz")))
    values, rows = program.pop("margins"), sparse.csr_array(program.pop("jacobian"))
    problem = SimpleNamespace(unsolved_programs=[])
    step = quadratic_step(problem, margins=ConstraintValues(values, lambda: rows), **program)
    assert problem.unsolved_programs == []
    assert (values + rows @ step).min() > -1e-4
