import hullwright
import numpy as np
import pytest
from hullwright.solver.condition import Condition
from hullwright.solver.rankine.flow_solver import FlowSolver
from public_hulls import public_hull
from sample_hulls import combatant, series60, wigley


def slopes(hull, condition, step):
    """Of Cw and Cwp along a change of the forebody's breadth, depth and length: by adjoint, and by differences."""

    def direction(points):
        x, y, z = points.T / hull.lpp
        fore = np.exp(-(((x - 0.2) / 0.2) ** 2))
        return hull.lpp * np.column_stack([0.05 * fore, y * fore * (1 + 8 * z), 0.5 * z * fore])

    solver = FlowSolver(hull, condition)
    solver.solve()
    gradients = [solver.gradient(lambda flow: flow.wave_drag_area), solver.sensitivity("wave_pattern")]
    more, less = (solver.solve(lambda p, size=size: p + size * direction(p)) for size in (step, -step))
    changes = [more.wave_drag_area - less.wave_drag_area, more.spectrum.drag_area - less.spectrum.drag_area]
    return [(gradient * direction(corners)).sum() for corners, gradient in gradients], np.divide(
        changes, 2 * step
    )


@pytest.mark.parametrize(
    ("name", "fn"),
    [("wigley", 0.3), ("series60", 0.316), ("bulbous", 0.316), ("combatant", 0.28), ("dtmb5415.iges", 0.28)],
)
def test_linear_gradients_match_central_differences(named_hull, fn):
    adjoint, differences = slopes(named_hull, Condition(fn, quality="coarse"), 0.004)
    assert adjoint == pytest.approx(differences, rel=0.01)


def test_linear_gradients_of_a_fast_hull_with_a_transom():
    """They are about 2 and 5 % under the differences, and the cause is not known."""
    adjoint, differences = slopes(
        combatant(), Condition(0.45, quality="coarse", wave_estimate="pressure", boundary_layer=False), 0.004
    )
    assert adjoint[0] == pytest.approx(differences[0], rel=0.03)
    assert adjoint[1] == pytest.approx(differences[1], rel=0.08)


@pytest.mark.parametrize(
    ("method", "attitude"), [("linear", "free"), ("nonlinear", "fixed"), ("nonlinear", "free")]
)
def test_gradients_follow_the_surface_and_the_attitude(method, attitude, monkeypatch):
    monkeypatch.setattr("hullwright.solver.rankine.convergence._TOLERANCE", 5e-4)
    adjoint, differences = slopes(series60(), Condition(0.316, method, attitude, "coarse"), 0.01)
    assert adjoint == pytest.approx(differences, rel=0.02)


def test_the_gradient_follows_the_water_along_an_overhang(shared, monkeypatch):
    monkeypatch.setattr("hullwright.solver.rankine.convergence._TOLERANCE", 2e-4)
    hull = public_hull(shared, "kcs.iges")
    solver = FlowSolver(hull, Condition(0.26, "nonlinear", "free", "coarse"))
    solver.solve()

    def total(flow):
        return flow.wave_drag_area + flow.viscous_drag_area

    def lift(points):
        return np.exp(-(((points[:, :1] / hull.lpp - 1) / 0.05) ** 2)) * [0, 0, 3e-4 * hull.lpp]

    corners, gradient = solver.gradient(total)
    more, less = (total(solver.solve(lambda p, sign=sign: p + sign * lift(p))) for sign in (1, -1))
    assert (gradient * lift(corners)).sum() == pytest.approx((more - less) / 2, rel=0.03)


def test_the_spectrums_gradients_add_up_to_the_patterns():
    solver = FlowSolver(wigley(), Condition(0.3, quality="coarse", boundary_layer=False))
    amplitudes, weights = solver.solve().spectrum.amplitudes, np.linspace(2, 0, 36)
    summed = 2 * np.tensordot(weights * amplitudes.conj(), solver.spectrum_sensitivity()[1], 1).real
    direct = solver.sensitivity("wave_pattern", weights)[1]
    assert np.linalg.norm(summed - direct) < 0.01 * np.linalg.norm(direct)


def test_any_scalar_of_the_flow_has_a_gradient(samples, monkeypatch):
    monkeypatch.setattr("hullwright.solver.rankine.convergence._TOLERANCE", 5e-5)
    hull = hullwright.load(samples / "wigley.iges", draft=6.25)
    solver = FlowSolver(hull, Condition(0.35, attitude="free", quality="coarse"))
    solver.solve()

    def fuller(points):
        return points * [0, 1, 0] * np.exp(-(((points[:, :1] / hull.lpp - 0.4) / 0.2) ** 2))

    scalars = [lambda flow: flow.trim_deg, lambda flow: flow.sinkage, lambda flow: (flow.pressure**2).sum()]
    gradients = [solver.gradient(scalar) for scalar in scalars]
    more, less = (solver.solve(lambda p, size=size: p + size * fuller(p)) for size in (0.1, -0.1))
    assert [(gradient * fuller(corners)).sum() for corners, gradient in gradients] == pytest.approx(
        [(scalar(more) - scalar(less)) / 0.2 for scalar in scalars], rel=0.02
    )


def test_an_adjoint_that_does_not_converge_gives_no_gradient(samples, monkeypatch):
    solver = FlowSolver(hullwright.load(samples / "wigley.iges", draft=6.25), Condition(0.3))
    solver.solve()
    monkeypatch.setattr("hullwright.solver.linear_system.panel_system._MOST_STEPS", 0)
    with pytest.raises(hullwright.NoSolutionError, match="adjoint"):
        solver.sensitivity("wave")
