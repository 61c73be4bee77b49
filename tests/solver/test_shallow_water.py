from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hullwright.errors import InputError
from hullwright.geometry.catamaran import as_catamaran
from hullwright.geometry.hull import Reading
from hullwright.solver.condition import Condition
from hullwright.solver.dispersion import Dispersion
from hullwright.solver.kernels.images import ORIGINAL, between_walls
from hullwright.solver.methods import Solver, resistance
from hullwright.solver.rankine.flow_solver import FlowSolver
from sample_hulls import combatant, series60, wigley

THIN_BEAM, DRAFT = 0.01, 0.0625  # of the Wigley hull's length


@cache
def thin_wigley():
    return wigley().moved(lambda points: points * (1, THIN_BEAM / 0.1, 1))


def at_depth(hull, depth, depth_froude, method="linear", attitude="fixed", **options):
    """The depth is on Lpp."""
    return Condition(depth_froude * depth**0.5, method, attitude, "coarse", depth=depth * hull.lpp, **options)


@cache
def thin_flow(depth, depth_froude, attitude="fixed"):
    hull = thin_wigley()
    return resistance(hull, at_depth(hull, depth, depth_froude, attitude=attitude, boundary_layer=False))


def test_the_wedge_is_kelvins_in_deep_water_and_machs_above_the_critical_speed():
    assert Dispersion(1.0).wedge_slope == pytest.approx(8**-0.5, rel=1e-3)
    assert np.arctan(Dispersion(1.0, 1 / 1.5**2).wedge_slope) == pytest.approx(np.arcsin(1 / 1.5), rel=1e-3)


@pytest.mark.parametrize("depth", [0.03, 0.1, 0.5])
def test_grouped_images_give_the_plane_flow_between_two_walls(depth):
    """Far from a doublet between walls, the flow is that of a plane one. Nearer, the whole series is summed."""

    def speed(heights, weights, distance):
        return (weights / np.hypot(distance, heights) ** 3).sum()

    copies = [image for image in (ORIGINAL, *between_walls(depth)) if image.signs[1] > 0]
    heights, weights = np.array(
        [(-0.01 * image.signs[2] + image.shift[2], image.weight) for image in copies]
    ).T
    series = np.add.outer(2 * depth * np.arange(-3000, 3001), (-0.01, 0.01))
    for distance in (0.05, 0.2, 0.5):
        assert speed(heights, weights, distance) == pytest.approx(speed(series, 1, distance), rel=0.03)


@pytest.mark.parametrize(("method", "attitude"), [("linear", "fixed"), ("nonlinear", "free")])
def test_deep_water_gives_the_result_without_a_depth(method, attitude):
    condition = Condition(0.316, method, attitude, "coarse")
    without, deep = (resistance(series60(), replace(condition, depth=depth)) for depth in (None, 300.0))
    assert (deep.rt, deep.cw, deep.cwp, deep.sinkage) == pytest.approx(
        (without.rt, without.cw, without.cwp, without.sinkage), rel=0.005
    )
    assert (without.squat, without.keel_clearance, without.depth_froude) == (None, None, None)


@pytest.mark.parametrize(("depth", "depth_froude"), [(0.2, 0.85), (0.08, 1.5)])
def test_a_thin_hull_has_the_resistance_of_thin_ship_theory(depth, depth_froude):
    panels = thin_flow(depth, depth_froude)
    thin_ship = resistance(thin_wigley(), replace(panels.condition, method="michell"))
    assert panels.converged
    assert panels.depth_froude == pytest.approx(depth_froude)
    assert (panels.cw, panels.cwp) == pytest.approx((thin_ship.cw, thin_ship.cw), rel=0.08)


def test_nothing_runs_ahead_above_the_critical_speed():
    x, y, z = thin_flow(0.08, 1.5).flow.waves[0].reshape(-1, 3).T / thin_wigley().lpp
    assert abs(z[x < y / np.sqrt(1.5**2 - 1) - 0.8]).max() < 0.005 * abs(z).max()


def test_a_slender_hull_squats_as_in_tucks_theory():
    """Tuck (1966), for a parabolic waterplane and section area curve."""
    depth, depth_froude = 0.08, 0.7
    k, step = np.linspace(0.025, 1000, 20000, retstep=True)
    transform = 16 * (np.sin(k / 2) - k / 2 * np.cos(k / 2)) / k**3
    slender = THIN_BEAM * DRAFT / (2 * np.pi) * (k * transform**2).sum() * step
    expected = thin_wigley().lpp * slender * depth_froude**2 / np.sqrt(1 - depth_froude**2)
    free, held = thin_flow(depth, depth_froude, "free"), thin_flow(depth, depth_froude)
    assert (free.sinkage, free.squat, held.squat) == pytest.approx([expected] * 3, rel=0.03)
    at_rest = (depth - DRAFT) * thin_wigley().lpp
    assert (at_rest - free.keel_clearance, at_rest - held.keel_clearance) == pytest.approx(
        [expected] * 2, rel=0.05
    )


def test_gradients_over_a_bottom_match_differences(monkeypatch):
    monkeypatch.setattr("hullwright.solver.rankine.convergence._TOLERANCE", 3e-4)
    hull = series60()
    solver = FlowSolver(hull, at_depth(hull, 0.18, 0.75, "nonlinear", "free"))
    solver.solve()

    def shift(points):
        return 0.01 * points * (0, 1, 0.5) * np.exp(-(((points[:, :1] / hull.lpp - 0.25) / 0.2) ** 2))

    more, less = (solver.solve(lambda p, sign=sign: p + sign * shift(p)) for sign in (1, -1))
    solver.solve()
    for scalar in (lambda flow: flow.wave_drag_area + flow.viscous_drag_area, lambda flow: flow.squat):
        corners, gradient = solver.gradient(scalar)
        assert (gradient * shift(corners)).sum() == pytest.approx((scalar(more) - scalar(less)) / 2, rel=0.03)


def test_a_fast_catamaran_with_transoms_converges_above_the_critical_speed():
    hull = as_catamaran(
        replace(combatant().moved(lambda points: points * (1, 0.6, 1)), cad=None), 0.3 * combatant().lpp
    )
    result = Solver(hull, at_depth(hull, 0.15, 1.6, "nonlinear", "free")).solve()
    assert result.converged and result.trim_deg > 0


@pytest.mark.parametrize("method", ["linear", "michell"])
def test_near_the_critical_speed_there_is_no_solution(method):
    result = resistance(thin_wigley(), at_depth(thin_wigley(), 0.3, 0.97, method))
    assert not result.converged
    assert "near the critical speed" in result.warnings[0]


@pytest.mark.parametrize("method", ["linear", "michell"])
def test_a_hull_on_the_bottom_is_refused(method):
    with pytest.raises(InputError, match=r"draws 6\.25 m, so it touches the bottom"):
        resistance(wigley(), Condition(0.2, method, depth=6.0))


@pytest.mark.parametrize("attitude", ["fixed", "free"])
def test_a_hull_that_squats_onto_the_bottom_is_refused(attitude):
    with pytest.raises(InputError, match="squats and touches the bottom"):
        resistance(wigley(), at_depth(wigley(), 0.065, 0.85, attitude=attitude, boundary_layer=False))


def test_a_keel_that_is_left_out_is_not_forgotten():
    hull = wigley()
    keel = hull.frame.to_file(np.array([[[40.0, 0.1, -6], [60, 0.1, -6], [50, 0.1, -9]]]))
    result = resistance(replace(hull, reading=Reading(left_out=keel)), Condition(0.2, "michell", depth=8.0))
    assert "2.75 m below the hull, so they touch the bottom" in result.warnings[-1]


def test_holtrops_method_refuses_a_depth_by_name():
    with pytest.raises(InputError, match=r"Holtrop's method .* not for a given depth"):
        resistance(wigley(), Condition(0.3, "holtrop", depth=30.0))
