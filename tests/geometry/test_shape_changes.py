import pickle

import numpy as np
import pytest
from hullwright.app.study.freedom import SHAPE_CHANGES
from hullwright.errors import InputError
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.detection.placement import place
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.shape_changes.bulb import BulbSettings
from hullwright.geometry.shape_changes.frozen import FlatOfBottom, FlatOfSide, FrozenRegion
from hullwright.geometry.shape_changes.global_shift import GlobalShiftSettings
from hullwright.geometry.shape_changes.lackenby import LackenbySettings
from hullwright.geometry.shape_changes.lattice import LatticeSettings
from hullwright.geometry.shape_changes.main_dimensions import ScalingSettings
from hullwright.geometry.shape_changes.region import Region
from hullwright.geometry.shape_changes.regional_shift import RegionalShiftSettings
from hullwright.geometry.shape_changes.shape_change import Sum, start_values
from hullwright.geometry.shape_changes.stern_wedge import SternWedgeSettings
from meshes import BEAM, DRAFT, LENGTH, afloat, any_design, model, ship, wigley

KINDS = [
    GlobalShiftSettings(),
    RegionalShiftSettings(),
    BulbSettings(),
    LackenbySettings(),
    ScalingSettings(length=(0.9, 1.1)),
    LatticeSettings(layers=2, move_z=(-0.1, 0.1)),
]
each_kind = pytest.mark.parametrize("settings", KINDS, ids=lambda settings: settings.kind)


@pytest.fixture(scope="module")
def hull():
    return afloat(ship())


@pytest.fixture(scope="module")
def thin():
    return afloat(wigley())


def changed(hull, settings, values):
    return hydrostatics(hull.moved(settings.build(hull).move(np.array(values))))


@each_kind
def test_the_start_is_the_parent(hull, settings):
    change = settings.build(hull)
    assert np.abs(change.displacement(start_values(change.variables), hull.vertices)).max() < 1e-9


@each_kind
def test_symmetry_and_the_water_surface_are_kept(hull, settings):
    change = pickle.loads(pickle.dumps(settings.build(hull)))
    move, points = change.move(any_design(change)), hull.vertices[::7]
    assert np.abs(move(points) - points).max() > 0.05
    np.testing.assert_allclose(move(points * [1, -1, 1]), move(points) * [1, -1, 1], atol=1e-12)
    assert not move(points * [1, 0, 1])[:, 1].any()
    assert not move(points * [1, 1, 0])[:, 2].any()


@each_kind
def test_the_jacobian_is_the_slope_of_the_displacement(hull, settings):
    change, points = settings.build(hull), hull.vertices[::23]
    values = any_design(change)
    step = 1e-4 * (any_design(change, seed=1) - values)
    slope = (change.displacement(values + step, points) - change.displacement(values - step, points)) / 2
    assert change.jacobian(values, points) @ step == pytest.approx(
        slope.ravel(), abs=1e-3 * np.abs(slope).max()
    )


@each_kind
def test_no_change_makes_a_knuckle(hull, settings):
    """Halving the spacing quarters a smooth line's second differences, but only halves those at a kink."""
    change = Sum({"it": settings.build(hull)}, [FrozenRegion(region=Region(along=(0.8, 1))).build(hull)])
    for ends in ([(-3, 1, -2), (104, 5, -2)], [(3, 1, -DRAFT), (3, 1, 3)], [(5, -3, -3), (5, 3, -3)]):
        lines = (np.linspace(*ends, count) for count in (4001, 8001))
        coarse, fine = (np.abs(np.diff(change.move(any_design(change))(line), 2, 0)).max() for line in lines)
        assert fine < 0.3 * coarse + 1e-12


def test_a_global_shift_adds_the_volume_of_its_formula(thin):
    # Integrating A(x) d(shift) over the parabola of sectional areas gives 2 A0 / pi for each body.
    parent, found = hydrostatics(thin), changed(thin, GlobalShiftSettings(), [0.02, 0.0])
    assert found.volume - parent.volume == pytest.approx(
        0.02 * LENGTH * parent.midship_area * 2 / np.pi, 0.02
    )
    assert found.lcb < parent.lcb
    assert (found.lwl, found.beam) == pytest.approx((parent.lwl, parent.beam), rel=1e-4)


def test_a_regional_shift_moves_stations_toward_the_fixed_one(hull):
    x = np.linspace(0, LENGTH, 1001)
    change = RegionalShiftSettings(along=(0.1, 0.6), fixed_station=(0.2, 0.5)).build(hull)
    shift = change.displacement(np.array([0.02, 0.3]), np.column_stack([x, 0 * x + 1, 0 * x]))[:, 0]
    assert shift[(x <= 10) | (x >= 60) | (x == 30)] == pytest.approx(0, abs=1e-4)
    assert (shift[(x > 10.01) & (x < 29.99)] > 0).all()
    assert (shift[(x > 30.01) & (x < 59.99)] < 0).all()
    assert np.abs(shift).max() == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(("more", "forward"), [(0.02, 0.0), (-0.02, 1.0), (0.0, -1.0)])
def test_lackenby_reaches_its_targets(hull, more, forward):
    parent = hydrostatics(hull)
    found = changed(hull, LackenbySettings(), [parent.cp + more, parent.lcb_percent + forward])
    assert found.cp == pytest.approx(parent.cp + more, abs=1e-4)
    assert found.lcb_percent == pytest.approx(parent.lcb_percent + forward, abs=5e-3)
    assert (found.lwl, found.midship_area) == pytest.approx((parent.lwl, parent.midship_area), rel=1e-5)


def test_scaling_keeps_the_form(hull):
    parent, found = hydrostatics(hull), changed(hull, ScalingSettings(), [1.1, 0.9, 1.05])
    assert (found.lwl, found.beam, found.draft) == pytest.approx(
        (1.1 * LENGTH, 0.9 * BEAM, 1.05 * DRAFT), 1e-5
    )
    assert found.cb == pytest.approx(parent.cb, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_a_bulb_has_the_kracht_coefficients_asked_for_and_reported(seed):
    hull = afloat(wigley(401, 61))
    change = BulbSettings().build(hull)
    values = any_design(change, seed)
    figures, grown = change.figures(values), hull.moved(change.move(values))
    assert [figures[key] for key in ("c_lpr", "c_bb", "c_zb")] == pytest.approx(values[:3], rel=0.01)
    assert grown.vertices[grown.vertices[:, 0].argmin(), 2] == pytest.approx((values[2] - 1) * DRAFT, abs=0.1)
    parent, found = hydrostatics(hull), hydrostatics(grown)
    assert figures["c_abt"] == pytest.approx(found.bulb_area / parent.midship_area, rel=0.01)
    x = np.linspace(found.stations[0], 0, 200)
    ahead = np.trapezoid(np.interp(x, found.stations, found.section_areas), x)
    assert figures["c_vpr"] == pytest.approx(ahead / parent.volume, rel=0.1)
    z = np.linspace(-DRAFT, 0, 200)
    stem = change.move(values)(np.column_stack([0 * z, 0 * z, z]))[:, 0]
    assert figures["c_abl"] == pytest.approx(np.trapezoid(-stem, z) / parent.midship_area, rel=0.01)
    assert found.waterplane_area == pytest.approx(parent.waterplane_area)
    with pytest.raises(InputError, match="has a bulb or a dome already"):
        BulbSettings().build(grown)


def test_a_bulb_leaves_a_deeper_keel_behind_it_alone():
    corners = wigley()
    corners[..., 2] *= np.where(corners[..., 2] < 0, 0.5 + 0.5 * np.minimum(corners[..., 0] / 30, 1), 1)
    hull = place(model(corners), Placement(waterline=0.0, bow="-x"))
    change = BulbSettings().build(hull)
    below = hull.vertices[hull.vertices[:, 2] < -0.67 * DRAFT]
    assert not change.displacement(any_design(change), below).any()


def test_a_lattice_stays_in_its_region(hull):
    change = LatticeSettings(region=Region(along=(0.2, 0.6))).build(hull)
    moved = change.displacement(any_design(change), hull.vertices).any(axis=1)
    assert np.sort(hull.vertices[moved, 0])[[0, -1]] == pytest.approx([20, 60], abs=1)


@pytest.mark.parametrize(
    ("frozen", "is_in"),
    [
        (FrozenRegion(region=Region(along=(0.7, 1))), lambda x, y, z: x > 70),
        (
            FrozenRegion(region=Region(corners=((10, -9, -9), (30, 9, -2)))),
            lambda x, y, z: (abs(x - 20) < 10) & (z < -2),
        ),
        (FlatOfBottom(), lambda x, y, z: z < -DRAFT + 1e-9),
        (FlatOfSide(), lambda x, y, z: y > BEAM / 2 - 1e-9),
        (FlatOfBottom(transition="tangent"), lambda x, y, z: z < -DRAFT + 1e-9),
        (FlatOfSide(transition="tangent"), lambda x, y, z: y > BEAM / 2 - 1e-9),
    ],
)
def test_what_is_frozen_stays_under_all_changes_together(hull, frozen, is_in):
    change = Sum({settings.kind: settings.build(hull) for settings in KINDS}, [frozen.build(hull)])
    shifts = np.linalg.norm(change.displacement(any_design(change), hull.vertices), axis=1)
    inside = is_in(*hull.vertices.T)
    assert shifts[inside].max() < 1e-9
    assert shifts[~inside].max() > 0.5


def test_a_tangent_transition_frees_the_hull_in_proportion_to_its_distance_from_the_flat(hull):
    inside = np.array([-0.02, 0.0, 0.02, 0.04])
    weights = FlatOfSide(transition="tangent").build(hull)(
        np.column_stack([[50] * 4, BEAM / 2 - inside, [-1] * 4])
    )
    assert weights == pytest.approx(inside / (0.1 * BEAM), abs=1e-4)


def test_a_wedge_lowers_the_transom_and_nothing_far_ahead_of_it(hull):
    move = SternWedgeSettings().build(hull).move(np.array([0.002]))
    assert hydrostatics(hull.moved(move)).transom_depth == pytest.approx(1 + 0.002 * LENGTH, abs=0.005)
    ahead = hull.vertices[hull.vertices[:, 0] < 0.965 * LENGTH]
    assert move(ahead) == pytest.approx(ahead)


def test_the_default_wedge_leaves_a_transom_above_the_still_water_alone(hull):
    lifted = hull.moved(lambda points: points + np.array([0, 0, 1.05]))
    assert SternWedgeSettings().build(lifted).variables
    assert [len(SHAPE_CHANGES[-1].build(each).variables) for each in (hull, lifted)] == [1, 0]


def test_changes_add_up(hull):
    parts = {settings.kind: settings.build(hull) for settings in KINDS}
    values = np.concatenate([any_design(part) for part in parts.values()])
    each = sum(part.displacement(any_design(part), hull.vertices) for part in parts.values())
    np.testing.assert_allclose(Sum(parts).displacement(values, hull.vertices), each)
    assert Sum(parts).figures(values)["bulb.c_zb"] == any_design(parts["bulb"])[2]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        (FlatOfBottom(), "no flat of bottom"),
        (FlatOfSide(), "no flat of side"),
        (SternWedgeSettings(), "no broad transom"),
        (SternWedgeSettings(drop=(0, 0.3)), "must lie within"),
        (FrozenRegion(region=Region(along=(2, 3))), "holds no part"),
        (LatticeSettings(region=Region(height=(1.2, 1.5))), "no wetted part"),
        (RegionalShiftSettings(fixed_station=(0.4, 0.7)), "inside it"),
        (ScalingSettings(beam=(-0.05, 0.05)), "ratios"),
        (BulbSettings(length=(2, 3)), "must lie within"),
        (LackenbySettings(cp=(0.95, 0.95)), "cannot reach"),
        (LackenbySettings(lcb=(48, 52)), "cannot reach"),
    ],
)
def test_a_change_that_does_not_fit_is_refused(thin, settings, cause):
    with pytest.raises(InputError, match=cause):
        settings.build(thin)
