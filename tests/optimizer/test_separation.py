import numpy as np
import pytest
from hullwright.geometry.shape_changes.main_dimensions import ScalingSettings
from hullwright.geometry.shape_changes.shape_change import Sum
from hullwright.optimizer.archive import MemoryArchive
from hullwright.optimizer.case import Case
from hullwright.optimizer.constraints.separation import SeparationSettings
from hullwright.optimizer.evaluation import Order
from hullwright.optimizer.hull_evaluator import HullEvaluator
from hullwright.optimizer.objectives import Objective
from hullwright.optimizer.problem import Problem
from hullwright.optimizer.space import DesignSpace
from hullwright.solver.condition import Condition
from simple_layers import body_of_revolution


def blunt_problem(**options):
    polar = np.linspace(0, np.pi, 61)
    hull = body_of_revolution(2.5 * (1 - np.cos(polar)), 0.8 * np.sin(polar).round(12))
    cases = [Case("1", Condition(0.22, quality="coarse", **options), hull.lpp)]
    space = DesignSpace(hull, Sum({"size": ScalingSettings().build(hull)}), None, {})
    evaluator = HullEvaluator(
        space, [], cases, [Objective()], SeparationSettings().build_for_flow({"1": cases[0].condition})
    )
    problem = Problem(evaluator, MemoryArchive())
    problem.evaluate_parent(Order.VALUE)
    return problem, [variable.name for variable in space.change.variables if variable.upper > variable.lower]


def test_a_blunter_stern_breaks_the_limit_and_the_adjoint_says_by_how_much():
    problem, names = blunt_problem()
    step = 0.1 * np.array([name.endswith("beam") for name in names])
    at_start = problem.margins(problem.start)
    derivative = (at_start.jacobian() @ step)[0]
    assert len(problem.designs) == 1
    wider, narrower = (problem.margins(problem.start + sign * step).values[0] for sign in (1, -1))
    assert at_start.values[0] == pytest.approx(0.1, abs=0.01)
    assert wider < at_start.values[0] < narrower
    assert derivative == pytest.approx((wider - narrower) / 2, rel=0.1)


def test_without_a_boundary_layer_there_is_nothing_to_limit():
    assert not blunt_problem(boundary_layer=False)[0].has_flow_constraints
