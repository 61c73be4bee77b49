"""The Rankine solver against theory and the towing tank. benchmarks/validation.py has the full comparison."""

from dataclasses import replace

import numpy as np
import pytest
from hullwright import InputError
from hullwright.solver.condition import Condition, Water
from hullwright.solver.methods import HullWork, resistance
from hullwright.solver.rankine import convergence, flow_checks
from hullwright.solver.rankine.flow_solver import FlowSolver
from meshes import LENGTH, afloat, ship, wigley
from public_hulls import public_hull
from sample_hulls import series60

KCS_FORE = -3.67


def measured(shared, name):
    return np.genfromtxt(shared / "reference" / f"{name}.csv", delimiter=",", names=True)


def flow(hull, fn, method="linear", attitude="fixed", quality="coarse", **options):
    return FlowSolver(hull, Condition(fn, method, attitude, quality, **options)).solve()


@pytest.mark.parametrize("fn", [0.3, 0.45])
def test_a_thin_ship_has_michells_resistance(fn):
    thin = afloat(wigley()).moved(lambda points: points * [1, 0.03, 1])
    assert resistance(thin, Condition(fn)).cw == pytest.approx(
        resistance(thin, Condition(fn, "michell")).cw, rel=0.06
    )


@pytest.mark.parametrize(("method", "least"), [("linear", (0.88, 0.88)), ("nonlinear", (0.88, 0.97))])
def test_kcs_wave_cuts_follow_the_tank(shared, method, least):
    hull, tank = public_hull(shared, "kcs.iges"), measured(shared, "kcs_wave_cuts_fn026")
    distances = np.unique(tank["y_over_Lpp"])[:2]
    result = resistance(hull, Condition(0.26, method, cuts=tuple(distances * hull.lpp)))
    for y, cut, limit in zip(distances, result.as_json(hull.frame)["cuts"], least, strict=True):
        line = tank[tank["y_over_Lpp"] == y]
        computed = np.interp(KCS_FORE + line["x_from_FP_over_Lpp"] * hull.lpp, cut["x_m"], cut["elevation_m"])
        assert np.corrcoef(computed, line["zeta_over_Lpp_x1e3"])[0, 1] > limit


@pytest.mark.parametrize("method", ["linear", "nonlinear"])
def test_the_kcs_sinks_and_trims_as_in_the_tank(shared, method):
    tank = measured(shared, "kcs_resistance")
    (tank,) = tank[tank["Fn"] == 0.26]
    solved = flow(public_hull(shared, "kcs.iges"), 0.26, method, "free", "medium")
    assert solved.converged
    assert 1e3 * solved.sinkage == pytest.approx(-tank["sinkage_mean_up_mm"], rel=0.1)
    assert solved.trim_deg == pytest.approx(tank["trim_bow_up_deg"], abs=0.04)


def test_medium_and_fine_quality_agree():
    hull = series60()
    medium, fine = (flow(hull, 0.316, quality=quality) for quality in ("medium", "fine"))
    assert medium.wave_drag_area == pytest.approx(fine.wave_drag_area, rel=0.05)
    assert fine.spectrum.drag_area == pytest.approx(fine.wave_drag_area, rel=0.12)


@pytest.mark.parametrize(
    ("name", "fn", "attitude"),
    [
        ("series60", 0.35, "free"),
        ("combatant", 0.45, "free"),
        ("dtmb5415.iges", 0.41, "free"),
        ("npl.iges", 0.6, "free"),
        ("sysser01.stp", 0.35, "fixed"),
    ],
)
def test_the_nonlinear_surface_converges_and_meets_the_hull(named_hull, fn, attitude):
    hull = named_hull
    solved = flow(hull, fn, "nonlinear", attitude, "medium")
    assert solved.converged
    assert min(solved.residuals) < 0.02 * solved.residuals[0]
    assert solved.panels[..., 2].max() == pytest.approx(solved.profile[:, 2].max(), abs=2e-4 * hull.lpp)


def test_water_leaves_a_dry_transom_along_the_hull():
    solved = flow(afloat(ship()), 0.45, "nonlinear", boundary_layer=False)
    behind, edge_height, buttock_slope = solved.waves[1], -1.0, 8 / 30
    x, _, z = behind[0, 0]
    assert z == pytest.approx(edge_height + buttock_slope * (x - LENGTH), abs=0.05)
    assert behind[:, 0, 2].max() > 0.5
    assert not any("transom" in warning for warning in solved.warnings)


def test_a_wet_transom_gets_a_warning():
    assert any("transom is wet" in warning for warning in flow(afloat(ship()), 0.2).warnings)


def test_a_slow_tanker_with_a_stern_post_under_its_transom_gets_real_waves_and_a_warning(shared):
    hull = public_hull(shared, "kvlcc2m.iges")
    solved = flow(hull, 0.142)
    assert solved.converged
    assert abs(solved.waves[0][..., 2]).max() < 1.2 * hull.lpp * 0.142**2 / 2
    assert 0 < solved.wave_drag_area < 0.02 * solved.viscous_drag_area
    assert any("Potential flow" in warning for warning in solved.warnings)


@pytest.mark.parametrize("scale", [0.01, 3.0])
def test_the_flow_does_not_depend_on_the_scale(scale):
    hull = afloat(ship())
    scaled = replace(hull.moved(lambda points: scale * points), lpp=scale * hull.lpp)
    first, second = (
        flow(each, 0.35, attitude="free", water=Water(viscosity=1e-5 * size**1.5))
        for each, size in ((hull, 1), (scaled, scale))
    )
    assert second.wave_drag_area == pytest.approx(scale**2 * first.wave_drag_area, rel=2e-3)
    assert second.sinkage == pytest.approx(scale * first.sinkage, rel=2e-3)


@pytest.mark.parametrize("method", ["linear", "nonlinear"])
def test_a_design_gets_the_flow_of_that_hull_whatever_came_before(method):
    def fuller(points):
        return points * [1, 1.06, 1]

    hull = afloat(wigley())
    solver = FlowSolver(hull, Condition(0.3, method, quality="coarse"))
    first = solver.solve(fuller).wave_drag_area
    solver.solve(lambda points: points * [1, 0.9, 1])
    assert solver.solve(fuller).wave_drag_area == first
    assert first == pytest.approx(flow(hull.moved(fuller), 0.3, method).wave_drag_area, rel=0.005)


def test_a_flow_that_runs_out_of_iterations_says_so(monkeypatch):
    monkeypatch.setattr(convergence, "_MOST_ITERATIONS", 2)
    solved = flow(afloat(ship()), 0.35, "nonlinear", "free")
    assert not solved.converged
    assert any("did not converge" in warning for warning in solved.warnings)


def test_impossibly_high_waves_are_not_called_converged(monkeypatch):
    monkeypatch.setattr(flow_checks, "_MOST_HEADS", 0.05)
    solved = flow(afloat(wigley()), 0.3)
    assert not solved.converged
    assert any("higher than any real flow" in warning for warning in solved.warnings)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"fn": 0.02}, "unknowns and .* GB"), ({"fn": 0.3, "cuts": (1.0,)}, "is in the hull")],
)
def test_what_cannot_be_solved_is_refused_first(options, cause):
    with pytest.raises(InputError, match=cause):
        FlowSolver(afloat(wigley()), Condition(**options))


def test_the_total_is_smooth_as_a_flat_overhang_is_lifted(shared):
    hull = public_hull(shared, "kcs.iges")
    solver = FlowSolver(hull, Condition(0.26, "nonlinear", "free", "coarse"))

    def total(lift):
        flow = solver.solve(
            lambda p: p + np.outer(np.exp(-(((p[:, 0] / hull.lpp - 1) / 0.05) ** 2)), (0, 0, lift))
        )
        return flow.wave_drag_area + flow.viscous_drag_area

    totals = np.array([total(lift * hull.lpp) for lift in (-3e-4, 3e-4, 9e-4)])
    assert abs(np.diff(totals, 2)) < 1e-3 * totals[0]


def test_slabs_that_are_too_thin_are_replaced(monkeypatch):
    condition = Condition(0.3, boundary_layer=False)
    sound = FlowSolver(series60(), condition).solve()
    monkeypatch.setattr("hullwright.solver.linear_system.factors._COLUMNS", 3)
    monkeypatch.setattr("hullwright.solver.linear_system.factors._STRIP_WIDTHS", 0)
    monkeypatch.setattr("hullwright.solver.linear_system.factors._WAVELENGTHS", 0)
    flow = FlowSolver(series60(), condition).solve()
    assert flow.converged
    assert flow.wave_drag_area == pytest.approx(sound.wave_drag_area, rel=1e-3)


def test_the_work_that_speeds_share_changes_no_result():
    work, conditions = HullWork(series60()), [Condition(fn, quality="coarse") for fn in (0.4, 0.3)]
    assert [work.resistance(each).rt for each in conditions][-1] == HullWork(series60()).resistance(
        conditions[-1]
    ).rt
