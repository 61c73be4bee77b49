"""What a long search keeps of each design."""

import gc
import tracemalloc
from contextlib import closing

import numpy as np
import pytest
from hullwright.app.optimization.run_store import RunStore
from hullwright.optimizer.evaluation import Order
from hullwright.optimizer.problem import Problem
from study_hulls import evaluator

NET = [{"kind": "control_net", "columns": 3, "rows": 1, "move_x": [0, 0]}]
LIMITS = [{"kind": "displacement", "min_change": -0.02}, {"kind": "lcb", "min": 49, "max": 51}]


@pytest.mark.parametrize(
    ("solver", "order", "count"),
    [
        ({"method": "holtrop"}, Order.VALUE, 20),
        ({"method": "linear", "quality": "coarse"}, Order.GRADIENT, 3),
    ],
)
def test_a_design_leaves_a_few_kilobytes_even_without_the_garbage_collector(solver, order, count):
    """A full collection is rare in a process with numba's many objects, so cycles pile up like a leak."""
    judge = evaluator(shape_changes=NET, constraints=LIMITS, solver=solver, conditions=[{"fn": 0.5}])
    with closing(RunStore(":memory:")) as store:
        problem = Problem(judge, store)
        problem.evaluate_parent(order)
        points = problem.start + 0.01 * np.random.default_rng(0).random((count + 2, problem.size))
        gc.disable()
        tracemalloc.start()
        try:
            problem.evaluate(points[:2], order)
            before = tracemalloc.get_traced_memory()[0]
            problem.evaluate(points[2:], order)
            kept = tracemalloc.get_traced_memory()[0] - before
        finally:
            tracemalloc.stop()
            gc.enable()
    assert all(design.status == "solved" for design in problem.designs.values())
    assert kept / count < 20_000
