"""Every shape change with every algorithm, and what the defaults leave each of them to do."""

from contextlib import closing

import numpy as np
import pytest
from hullwright.app.optimization.run import run_study
from hullwright.app.optimization.run_store import RunStore
from hullwright.errors import InputError
from hullwright.optimizer import tables
from hullwright.optimizer.problem import Problem
from hullwright.optimizer.space import Design
from study_hulls import evaluator, parent_for, study, wigley_mesh

HULL = wigley_mesh(41, 14)
SMALL = {
    "control_net": {"columns": 2, "rows": 1, "move_x": [0, 0]},
    "bulb": {"top": [3, 3], "bottom": [3, 3], "nose": [2, 2]},
    "lattice": {"columns": 2, "rows": 1, "move_x": [0, 0]},
    "normal_shifts": {"columns": 2, "rows": 2},
}
SHORT = {
    "sqp": {"iterations": 2},
    "bfgs": {"iterations": 3},
    "heimann": {"iterations": 2},
    "steepest_descent": {"iterations": 1},
    "kriging": {"samples": 6, "refinements": 1},
    "nsga2": {"population": 8, "generations": 2},
}


def kinds(table):
    return [settings.model_fields["kind"].default for settings in table]


def searched(algorithm, hull=HULL, **keys):
    algorithm = study(algorithm={"kind": algorithm, **SHORT[algorithm]}).algorithm
    with closing(RunStore(":memory:")) as store:
        problem = Problem(evaluator(hull, **keys), store)
        problem.evaluate_parent(algorithm.order)
        algorithm.search(problem)
    return problem


@pytest.mark.parametrize("algorithm", kinds(tables.ALGORITHMS))
@pytest.mark.parametrize("shape", kinds(tables.SHAPE_CHANGES))
def test_an_algorithm_gains_with_a_shape_change(shape, algorithm):
    problem = searched(
        algorithm,
        parent_for(shape, 41, 14),
        shape_changes=[{"kind": shape, **SMALL.get(shape, {})}],
        constraints=[{"kind": "displacement", "min_change": -0.02}],
        objectives=[{"quantity": "wave"}],
        solver={"method": "michell" if shape == "spacing" else "holtrop"},
    )
    assert not any(design.status == "failed" for design in problem.designs.values())
    assert problem.merit(problem.designs[problem.best]) < 0.999


@pytest.mark.parametrize("shape", ["bulb", "scaling", "lackenby"])
def test_the_default_constraints_do_not_undo_a_shape_change(shape):
    problem = searched("sqp", shape_changes=[{"kind": shape, **SMALL.get(shape, {})}])
    assert problem.best and problem.merit(problem.designs[problem.best]) < 0.998


def test_fairness_holds_a_net_and_lets_a_bulb_be():
    net = {"kind": "control_net", **SMALL["control_net"]}
    alone, both = (evaluator(HULL, shape_changes=[*more, net]) for more in ([], [{"kind": "bulb"}]))
    values = np.append(both.upper[:6], alone.upper)
    assert both.fairness_residuals(values).values == pytest.approx(
        alone.fairness_residuals(alone.upper).values
    )
    assert both.fairness_residuals(values).jacobian().toarray()[:, 6:] == pytest.approx(
        alone.fairness_residuals(alone.upper).jacobian().toarray()
    )


def test_a_bulb_keeps_to_a_limit_on_krachts_area_coefficient():
    keys = {"shape_changes": [{"kind": "bulb", **SMALL["bulb"]}]}
    space = evaluator(HULL, **keys).space

    def area(problem):
        return Design(space, problem.designs[problem.best].values).figures()["bulb.c_abt"]

    least = 1.05 * area(searched("sqp", **keys))
    limit = {"kind": "figure", "figure": "bulb.c_abt", "min": least}
    assert area(searched("sqp", **keys, constraints=[limit])) == pytest.approx(least, rel=0.01)
    with pytest.raises(InputError, match=r"Did you mean 'bulb\.c_abt'"):
        evaluator(HULL, **keys, constraints=[limit | {"figure": "bulb.cabt"}])


@pytest.mark.parametrize("algorithm", kinds(tables.ALGORITHMS))
def test_a_study_that_fixes_every_variable_solves_that_one_design(algorithm):
    problem = searched(algorithm, shape_changes=[{"kind": "lackenby", "cp": [0.65, 0.65], "lcb": [1, 1]}])
    assert len(problem.designs) == 2 and problem.designs[problem.best].values.tolist() == [0.65, 1]


def test_a_shift_to_a_given_cp_and_lcb_is_in_the_written_file(samples, tmp_path):
    hull = {"file": samples / "wigley.step", "waterline": 0, "bow": "-x"}
    shift = {"kind": "lackenby", "cp": [0.64, 0.64], "lcb": [-1.5, -1.5]}
    written = run_study(study(hull=hull, shape_changes=[shift]), tmp_path).optimized.hydrostatics
    assert written.cp == pytest.approx(0.64, abs=1e-3) and written.lcb_percent == pytest.approx(
        -1.5, abs=0.02
    )
