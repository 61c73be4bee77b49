import numpy as np
import pytest
from hullwright.errors import InputError
from hullwright.formats import load_hull
from hullwright.geometry.catamaran import as_catamaran
from hullwright.geometry.detection.model import Placement
from hullwright.solver.condition import Condition
from hullwright.solver.estimates.michell import Michell
from hullwright.solver.methods import Solver, resistance
from scipy.optimize import brentq

# Cw x 1000 of the Wigley hull as computed by Peri (2026); at Fn 0.35, by Doctors and Beck (1987).
PUBLISHED = {0.25: 1.064, 0.267: 0.976, 0.289: 1.987, 0.316: 1.831, 0.35: 1.2486, 0.408: 3.03, 0.45: 4.154}


@pytest.fixture(scope="module")
def hull(samples):
    return load_hull(samples / "wigley.iges", Placement(waterline=0))


@pytest.mark.parametrize("fn", PUBLISHED)
def test_the_wigley_hull_matches_published_values(hull, fn):
    result = resistance(hull, Condition(fn, "michell"))
    assert 1e3 * result.cw == pytest.approx(PUBLISHED[fn], rel=0.005)
    assert result.cwp == result.cw


def test_wave_resistance_grows_with_the_square_of_the_beam(hull):
    solver = Solver(hull, Condition(0.3, "michell"))
    wider = solver.solve(lambda points: points * (1, 1.1, 1))
    assert wider.spectrum.drag_area / solver.solve().spectrum.drag_area == pytest.approx(1.21)


def test_a_design_given_as_a_hull_agrees_with_its_move(hull):
    def fuller_bow(points):
        return points + np.outer(0.2 * points[:, 1] * (1 - points[:, 0] / hull.lpp), (0, 1, 0))

    solver = Solver(hull, Condition(0.3, "michell"))
    assert solver.solve(hull.moved(fuller_bow)).cw == pytest.approx(solver.solve(fuller_bow).cw, rel=0.002)


def test_finite_differences_do_not_depend_on_the_step(hull):
    solver = Solver(hull, Condition(0.3, "michell"))

    def drag_area(shift):
        def move(points):
            return points + np.outer(shift * hull.lpp * np.sin(np.pi * points[:, 0] / hull.lpp), (1, 0, 0))

        return solver.solve(lambda points: move(points) * (1 + shift, 1, 1)).spectrum.drag_area

    slopes = [(drag_area(step) - drag_area(-step)) / step for step in (1e-4, 1e-7)]
    assert slopes[0] == pytest.approx(slopes[1], rel=1e-3)


def test_what_the_method_cannot_do_is_said(hull):
    assert "sinkage" in resistance(hull, Condition(0.3, "michell", attitude="free")).warnings[0]
    with pytest.raises(InputError, match="too slow"):
        resistance(hull, Condition(0.02, "michell"))


def sretensky(fn, depth, spacing=None):
    """The Wigley hull's drag area over L^2, by the integral over the wave number k. Lengths are on L."""
    k0, half_beam, draft = fn**-2, 0.05, 0.0625
    first = brentq(lambda k: k - k0 * np.tanh(k * depth), 1e-9, k0 + 1) if k0 * depth > 1 else 0.0
    root, step = np.linspace(0, 60, 60001, retstep=True)
    root = root[1:] - step / 2
    k = first + root**2  # which takes away the singularity at the first wave number
    a = np.sqrt(k0 * k * np.tanh(k * depth))
    lengthwise = 16 * half_beam * (np.sin(a / 2) / a**2 - np.cos(a / 2) / (2 * a))
    nodes, weights = np.polynomial.legendre.leggauss(40)
    z, kh = -draft * (nodes[:, None] + 1) / 2, np.minimum(k * depth, 300)
    decay = np.cosh(k * z) + np.tanh(kh) * np.sinh(k * z)
    decay = np.where(kh > 15, np.exp(k * z) + np.exp(-k * (z + 2 * depth)), decay)
    downward = draft / 2 * weights @ ((1 - (z / draft) ** 2) * decay)
    across = np.sqrt(k**2 - a**2)
    hulls = 1 if spacing is None else 4 * np.cos(across * spacing / 2) ** 2
    return 4 * k0 / np.pi * np.sum(hulls * (lengthwise * downward) ** 2 * k / across * 2 * root * step)


def drag_area(hull, fn, depth=None, move=None):
    return Michell(hull, fn, depth and depth * hull.lpp).spectrum(move).drag_area / hull.lpp**2


@pytest.mark.parametrize(
    ("depth", "depth_froude"), [(0.1, 0.6), (0.1, 0.9), (0.1, 1.1), (0.1, 2.5), (0.3, 0.85), (0.3, 1.4)]
)
def test_a_finite_depth_agrees_with_an_independent_quadrature(hull, depth, depth_froude):
    fn = depth_froude * depth**0.5
    assert drag_area(hull, fn, depth) == pytest.approx(sretensky(fn, depth), rel=0.003)


@pytest.mark.parametrize(
    ("fn", "spacing", "depth"), [(0.25, 0.3, None), (0.45, 0.2, None), (0.34, 0.4, 0.15), (0.6, 0.25, 0.15)]
)
def test_a_catamaran_agrees_with_an_independent_quadrature(hull, fn, spacing, depth):
    found = drag_area(as_catamaran(hull, spacing * hull.lpp), fn, depth)
    assert found == pytest.approx(sretensky(fn, depth or 50, spacing), rel=0.003)


def test_a_design_can_move_the_hulls_and_far_apart_they_give_twice_the_single_hull(hull):
    michell = Michell(as_catamaran(hull, 0.2 * hull.lpp), 0.4)

    def at(spacing):
        shift = np.array([0, (spacing - 0.2) * hull.lpp / 2, 0])
        return michell.spectrum(lambda points: points + shift).drag_area / hull.lpp**2

    assert at(0.35) == pytest.approx(sretensky(0.4, 50, 0.35), rel=0.003)
    assert [at(3), at(30), at(3000)] == pytest.approx([2 * drag_area(hull, 0.4)] * 3, rel=0.003)


def test_very_deep_water_is_deep_water(hull):
    deep, given = (resistance(hull, Condition(0.3, "michell", depth=depth)) for depth in (None, 5 * hull.lpp))
    assert given.cw == pytest.approx(deep.cw, rel=1e-3)


def test_above_the_critical_speed_there_are_no_transverse_waves(hull):
    spectrum = Michell(hull, 2 * 0.1**0.5, 0.1 * hull.lpp).spectrum()
    assert spectrum.angles[0] == pytest.approx(np.arccos(1 / 2), abs=1e-3)
    assert spectrum.widths.sum() == pytest.approx(spectrum.angles[-1] - np.arccos(1 / 2), rel=0.01)
