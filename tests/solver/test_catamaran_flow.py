from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hullwright.errors import InputError
from hullwright.geometry.catamaran import as_catamaran
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.panelling.panels import panel_hull
from hullwright.geometry.parting import Parting, single_hull
from hullwright.solver.condition import Appendage, Condition
from hullwright.solver.methods import Solver, resistance
from hullwright.solver.rankine.flow_solver import FlowSolver
from sample_hulls import combatant, series60, wigley


def twins(hull, spacing):
    return as_catamaran(replace(hull, cad=None), spacing * hull.lpp)


def lopsided(hull, spacing, outer_share):
    """The same breadths, of which this share lies outside the keel."""
    middle = spacing * hull.lpp / 2

    def sheared(points):
        aside = points[:, 1] - middle
        return points + np.outer((2 * outer_share - 1) * abs(aside), (0, 1, 0))

    return twins(hull, spacing).moved(sheared)


@cache
def thin_wigley():
    return wigley().moved(lambda points: points * (1, 0.1, 1))


@pytest.mark.parametrize("outer_share", [0.5, 0.8, 1.0, 0.0])
@pytest.mark.parametrize("hull", [series60, combatant])
def test_both_sides_are_panelled_however_the_breadth_is_shared(hull, outer_share):
    catamaran, volume = lopsided(hull(), 0.5, outer_share), hydrostatics(hull()).volume
    assert (Parting.of(catamaran).camber is None) == (outer_share == 0.5)
    assert hydrostatics(single_hull(catamaran)).volume == pytest.approx(volume, rel=0.01)
    panelled = panel_hull(catamaran, 48, 12).as_hull(catamaran)
    assert hydrostatics(panelled).volume == pytest.approx(2 * volume, rel=0.015)


@pytest.mark.parametrize(
    ("hull", "fn", "method", "attitude"),
    [(series60, 0.316, "linear", "fixed"), (combatant, 0.4, "nonlinear", "free")],
)
def test_hulls_far_apart_have_twice_the_resistance_of_one(hull, fn, method, attitude):
    rudders = (Appendage(40.0),)
    both = resistance(twins(hull(), 8), Condition(fn, method, attitude, "coarse", appendages=rudders))
    one = Solver(hull(), replace(both.condition, appendages=(Appendage(20.0),))).solve()
    assert both.converged
    assert (both.rt, both.cw, both.trim_deg) == pytest.approx((2 * one.rt, one.cw, one.trim_deg), rel=0.01)
    assert both.interference.single_hull.rt == pytest.approx(one.rt, rel=2e-3)
    assert both.interference.total == pytest.approx(both.rt / (2 * one.rt) - 1, abs=2e-3)
    assert both.flow.inner_profile[:, 2] == pytest.approx(
        both.flow.profile[:, 2], abs=5e-4 * both.hydrostatics.lpp
    )


@pytest.mark.parametrize(("fn", "spacing"), [(0.35, 0.2), (0.45, 0.2), (0.45, 0.5)])
def test_thin_hulls_interfere_as_in_michells_integral(fn, spacing):
    """Not exactly: even a plate turns back the other hull's waves, and the integral leaves that out."""
    catamaran = twins(thin_wigley(), spacing)
    panels = resistance(catamaran, Condition(fn, quality="coarse", boundary_layer=False))
    thin_ship = resistance(catamaran, Condition(fn, "michell"))
    assert abs(thin_ship.interference.wave) > 0.15
    assert 1 + panels.interference.wave == pytest.approx(1 + thin_ship.interference.wave, rel=0.06)


def test_two_half_hulls_that_nearly_touch_make_the_waves_of_the_whole_one():
    halves = lopsided(wigley().moved(lambda points: points * (1, 0.5, 1)), 0.2, 1.0)
    closed_up = halves.moved(lambda points: points - (0, 0.097 * halves.lpp, 0))
    condition = Condition(0.45, quality="coarse", boundary_layer=False)
    split, whole = (Solver(hull, condition).solve() for hull in (closed_up, wigley()))
    assert split.converged
    assert split.flow.wave_drag_area == pytest.approx(whole.flow.wave_drag_area, rel=0.07)


@pytest.mark.parametrize(("method", "attitude"), [("linear", "fixed"), ("nonlinear", "free")])
def test_gradients_for_the_spacing_and_for_one_side_match_differences(method, attitude, monkeypatch):
    monkeypatch.setattr("hullwright.solver.rankine.convergence._TOLERANCE", 3e-4)
    hull = twins(combatant(), 0.35)
    solver = FlowSolver(hull, Condition(0.45, method, attitude, "coarse"))
    solver.solve()

    def total(flow):
        return flow.wave_drag_area + flow.viscous_drag_area

    def apart(points):
        return np.ones((len(points), 1)) * (0, 2e-3 * hull.lpp, 0)

    def fuller_inner_bow(points):
        x, y, _ = points.T / hull.lpp
        return np.outer(
            0.02 * hull.lpp * np.minimum(y - 0.175, 0) * np.exp(-(((x - 0.2) / 0.2) ** 2)), (0, 1, 0)
        )

    corners, gradient = solver.gradient(total)
    for shift in (apart, fuller_inner_bow):
        more, less = (
            total(solver.solve(lambda p, s=sign, shift=shift: p + s * shift(p))) for sign in (1, -1)
        )
        assert (gradient * shift(corners)).sum() == pytest.approx((more - less) / 2, rel=0.03)


@pytest.mark.parametrize(("height", "is_reached"), [(0.3, True), (4.0, False)])
def test_waves_that_reach_the_bridge_deck_give_a_warning(height, is_reached):
    hull = twins(wigley(), 0.3)
    deck = [(20, 0, height), (80, 0, height), (50, 10, height)]
    triangles = np.vstack([hull.triangles, len(hull.vertices) + np.array([0, 2, 1])])
    decked = replace(hull, vertices=np.vstack([hull.vertices, deck]), triangles=triangles)
    result = Solver(decked, Condition(0.45, quality="coarse", boundary_layer=False)).solve()
    assert any("bridge deck" in warning for warning in result.warnings) == is_reached


def test_holtrops_method_refuses_a_catamaran_by_name():
    with pytest.raises(InputError, match=r"Holtrop's method .* not for a catamaran"):
        resistance(twins(wigley(), 0.3), Condition(0.3, "holtrop"))
