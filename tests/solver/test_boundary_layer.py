"""The boundary layer against friction lines, theory and empirical form factors."""

import hullwright
import numpy as np
import pytest
from hullwright.solver.condition import Condition
from hullwright.solver.rankine.flow_solver import FlowSolver
from hullwright.solver.viscous import closures
from hullwright.solver.viscous.cells import Smoother
from hullwright.solver.viscous.crossflow import wall_directions
from sample_hulls import bulbous, combatant, model_of, series60, wigley
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from simple_layers import body_of_revolution, flat_plate, layer_on_grid, schoenherr


def spheroid(length, diameter):
    polar = np.linspace(0, np.pi, 81)
    return body_of_revolution(length / 2 * (1 - np.cos(polar)), diameter / 2 * np.sin(polar).round(12))


@pytest.mark.parametrize("reynolds", [1e6, 1e7, 1e8, 1e9])
def test_a_flat_plate_has_schoenherrs_friction(reynolds):
    layer = flat_plate(reynolds)
    assert layer.drag / 2 == pytest.approx(schoenherr(reynolds), rel=0.01)
    assert layer.friction_drag == pytest.approx(layer.drag)
    assert not layer.separated.any()


def test_a_slowing_flow_follows_the_differential_equations():
    reynolds, slowing = 1e7, 0.25

    def shape_of(heads):
        return brentq(lambda shape: closures.heads_shape(shape) - heads, 1.01, 3)

    def derivatives(x, state):
        (theta, volume), speed = state, 1 - slowing * x
        shape = shape_of(volume / (speed * theta))
        friction = closures.skin_friction(shape, *closures.plate_values(reynolds * speed * theta))
        return friction / 2 + (shape + 2) * theta * slowing / speed, speed * closures.entrainment(
            shape, friction
        )

    theta, volume = solve_ivp(derivatives, (0, 1), (1e-8, 7e-8), "LSODA", rtol=1e-7, atol=1e-14).y[:, -1]
    layer = flat_plate(reynolds, lambda x: 1 - slowing * x, 200)
    assert layer.momentum_thickness[-1] == pytest.approx(theta, rel=0.03)
    assert layer.shape[-1] == pytest.approx(shape_of(volume / ((1 - slowing) * theta)), abs=0.03)


def test_a_flow_separates_when_it_has_lost_about_half_its_speed():
    layer = flat_plate(1e7, lambda x: 1 - 0.7 * x)
    assert 0.4 < layer.speeds[layer.separated].max() < 0.6


def test_a_spreading_layer_is_about_half_as_thick():
    """As on a cone. With cf as Re_theta to the power -1/6, the layer is that of a plate 2 + 1/6 times shorter."""
    radii, angles = np.meshgrid(np.linspace(1e-4, 1, 101), np.linspace(-0.1, 0.1, 6), indexing="ij")
    grid = np.stack([radii * np.cos(angles), np.ones_like(radii), radii * np.sin(angles)], axis=-1)
    layer = layer_on_grid(grid, lambda p: p * (1, 0, 1) / np.hypot(p[:, :1], p[:, 2:]), 1e7)
    length = 1 / (2 + 1 / 6)
    plate = flat_plate(1e7 * length).momentum_thickness[-1] * length
    assert layer.momentum_thickness[-3] == pytest.approx(plate, rel=0.02)


def test_the_flow_at_the_wall_turns_further_than_the_outer_flow():
    x, z = np.meshgrid(np.linspace(0, 1, 41), np.linspace(-1, 0, 21), indexing="ij")

    def round_a_vortex(points):
        """Whose centre lies above the plate."""
        along, up = points[:, 0] - 0.5, points[:, 2] - 3
        return 3.5 * np.column_stack([-up, 0 * up, along]) / (along**2 + up**2)[:, None]

    layer = layer_on_grid(np.stack([x, np.ones_like(x), z], axis=-1), round_a_vortex, 1e7)
    turns = (wall_directions(layer) - layer.directions)[:, 2].reshape(40, 20)
    assert (turns[5:, 4:-4] > 0.01).all()
    assert turns.max() < 0.3


@pytest.mark.parametrize("seed", range(3))
def test_smoothing_keeps_the_integral_and_makes_no_new_extreme(seed):
    cells, random = flat_plate(1e7).cells, np.random.default_rng(seed)
    values = random.normal(size=len(cells.lengths))
    smooth = Smoother(cells, random.uniform(0.01, 0.1, len(values)))(values)
    assert smooth @ cells.panels.areas == pytest.approx(values @ cells.panels.areas)
    assert values.min() < smooth.min() < smooth.max() < values.max()


@pytest.mark.parametrize("slenderness", [6, 10])
def test_a_spheroid_has_hoerners_form_factor(slenderness):
    result = hullwright.resistance(spheroid(5, 5 / slenderness), 0.3, quality="coarse")
    assert result.form_factor == pytest.approx(1 + 1.5 / slenderness**1.5 + 7 / slenderness**3, abs=0.035)
    assert result.form_factor_source == "computed"


def test_a_blunt_stern_separates_and_the_result_says_where():
    hull = spheroid(5, 2)
    result = hullwright.resistance(hull, 0.25, quality="coarse")
    first, last = result.as_json(hull.frame)["boundary_layer"]["separation_x_m"]
    assert 4 < first < last <= 5.001
    assert any("separates" in warning for warning in result.warnings)


def test_the_form_factor_settles_and_hardly_changes_with_the_scale():
    model = model_of(series60(), 6.1)
    coarse, medium = (hullwright.resistance(model, 0.3, quality=each) for each in ("coarse", "medium"))
    ship = hullwright.resistance(series60(), 0.3, quality="coarse")
    assert medium.form_factor == pytest.approx(1.11, abs=0.02)
    assert coarse.form_factor == pytest.approx(medium.form_factor, abs=0.01)
    assert ship.form_factor == pytest.approx(coarse.form_factor, abs=0.025)
    assert ship.flow.boundary_layer.separated_area == 0


def test_the_form_factor_is_on_the_running_wetted_area():
    fixed, free = (
        hullwright.resistance(wigley(), 0.4, method="nonlinear", attitude=each, quality="coarse")
        for each in ("fixed", "free")
    )
    growth = free.flow.boundary_layer.wetted_area / fixed.flow.boundary_layer.wetted_area
    assert growth > 1.03
    assert free.form_factor / fixed.form_factor == pytest.approx(growth, abs=0.01)


def test_holtrops_form_factor_and_the_users_remain():
    holtrop = hullwright.resistance(series60(), 0.3, method="holtrop").form_factor
    for options, source, value in [
        ({"form_estimate": "holtrop"}, "holtrop", holtrop),
        ({"boundary_layer": False}, "holtrop", holtrop),
        ({"form_factor": 1.23}, "given", 1.23),
    ]:
        result = hullwright.resistance(series60(), 0.3, quality="coarse", **options)
        assert (result.form_factor_source, result.form_factor) == (source, pytest.approx(value))


def test_the_layer_lowers_the_stern_wave_and_leaves_the_bow_wave():
    def behind(flow):
        x, _, z = flow.waves[0][:, 0].T
        return np.ptp(z[x > 3.3])

    viscous, inviscid = (
        hullwright.resistance(model_of(series60(), 3), 0.3, quality="coarse", boundary_layer=each).flow
        for each in (True, False)
    )
    assert viscous.profile[:20, 2].max() == pytest.approx(inviscid.profile[:20, 2].max(), rel=0.03)
    assert behind(viscous) < 0.85 * behind(inviscid)


def test_limiting_streamlines_run_aft_on_the_hull():
    flow = hullwright.resistance(wigley(), 0.3, quality="coarse").flow
    x, y, z = np.concatenate(flow.limiting_streamlines).T
    x = x - flow.panels[..., 0].min()
    assert y == pytest.approx(5 * (1 - (x / 50 - 1) ** 2) * (1 - (z / 6.25) ** 2), abs=0.05)
    assert all((np.diff(line[:, 0]) > 0).all() for line in flow.limiting_streamlines)
    assert max(np.ptp(line[:, 0]) for line in flow.limiting_streamlines) > 95


@pytest.mark.parametrize(
    ("hull", "fn", "method", "attitude", "step", "tolerance"),
    [
        (bulbous, 0.28, "linear", "fixed", 0.01, 0.01),
        (combatant, 0.25, "linear", "fixed", 0.01, 0.01),
        (series60, 0.316, "nonlinear", "free", 0.03, 0.02),
    ],
)
def test_the_viscous_gradient_matches_central_differences(hull, fn, method, attitude, step, tolerance):
    model = model_of(hull(), 6.0)

    def fuller_run(points):
        x, y, z = points.T / model.lpp
        aft = np.exp(-(((x - 0.8) / 0.12) ** 2))
        return model.lpp * np.column_stack([0 * x, y * aft * (1 + 8 * z), 0.5 * z * aft])

    solver = FlowSolver(model, Condition(fn, method, attitude, "coarse"))
    solver.solve()
    scalars = [lambda flow: flow.viscous_drag_area, lambda flow: flow.viscous_drag_area + flow.wave_drag_area]
    gradients = [solver.gradient(scalar) for scalar in scalars]
    more, less = (solver.solve(lambda p, size=size: p + size * fuller_run(p)) for size in (step, -step))
    assert [(gradient * fuller_run(corners)).sum() for corners, gradient in gradients] == pytest.approx(
        [(scalar(more) - scalar(less)) / (2 * step) for scalar in scalars], rel=tolerance
    )
