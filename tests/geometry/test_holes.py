from pathlib import Path

import numpy as np
import pytest
from hullwright.formats import load_hull
from hullwright.geometry.closed_hull import close_hull
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.mesh.triangles import clip
from meshes import afloat, both_sides, box, inward, ship, ship_grid

SHIP, GRID = ship(), ship_grid()
LIDS = inward(GRID[:, -1]), inward(GRID[-1])
HOLES = {
    "bottom": ((45, 55), (1.4, 4.2), (-9, -4)),
    "side": ((45, 55), (5, 9), (-2.5, -1.25)),
    "bilge": ((45, 57), (4.2, 9), (-9, -2.5)),
    "across the keel": ((40, 50), (-1, 2.8), (-9, -4)),
    "across the waterline": ((60, 68), (5, 9), (-2.5, 1)),
    "up to the deck edge": ((45, 53), (5, 9), (-2.5, 9)),
    "bow": ((5, 12), (0, 9), (-4, -1.25)),
    "stem": ((-1, 5), (-1, 9), (-4, -1.25)),
    "run": ((80, 90), (1, 5), (-9, -1)),
}


def without(*ranges):
    low, high = np.transpose(ranges)
    return SHIP[~((SHIP.mean(axis=1) > low) & (SHIP.mean(axis=1) < high)).all(axis=1)]


def measures(hull):
    found = hydrostatics(hull)
    return found.volume, found.wetted_area


@pytest.fixture(scope="module")
def sound():
    return pytest.approx(measures(afloat(SHIP)), rel=3e-3)


@pytest.mark.parametrize(("index", "name"), list(enumerate(HOLES)))
def test_a_hole_is_covered_and_reported(sound, index, name):
    corners = np.concatenate([without(*HOLES[name]), *LIDS[: index % 3 * (name != "up to the deck edge")]])
    hull = afloat(both_sides(corners) if index % 2 else corners)
    assert measures(hull) == sound
    (warning,) = hull.warnings
    assert "covered" in warning
    assert np.ptp(hull.cover_triangles[..., 0]) == pytest.approx(np.ptp(HOLES[name][0]), abs=1.3)


def test_the_place_and_size_are_those_of_the_file():
    hull = afloat(without(*HOLES["bottom"]) * [-1, -1, 1] + [20, 0, 0])
    assert "28 m2 at x = -35 to -25, y = -4.2 to -1.4, z = -5 to -5 m" in hull.warnings[0]


@pytest.mark.parametrize("side", [1, -1])
def test_a_hole_in_one_side_is_no_asymmetry(sound, side):
    hull = afloat(np.concatenate([without(*HOLES["bilge"]), SHIP * [1, -1, 1]]) * [1, side, 1])
    assert measures(hull) == sound
    assert ["holes" in warning for warning in hull.warnings] == [True]


def test_what_a_hole_shows_is_not_skin(sound):
    assert measures(afloat(without(*HOLES["bilge"]), box((20, 6, 3), (50, 0, -3)))) == sound


@pytest.mark.parametrize(
    ("missing", "place"),
    [
        (((50, 55), (-1, 9), (-9, 9)), "x = 55 to 55"),
        (((-1, 10), (-1, 9), (-9, 9)), "x = 10 to 10"),
        (((90, 101), (-1, 3), (-9, 0)), "x = 90 to 100"),
    ],
)
def test_what_cannot_be_covered_is_reported(missing, place):
    assert any("cannot be covered" in said and place in said for said in afloat(without(*missing)).warnings)


def test_openings_that_are_no_holes():
    raked = SHIP + np.clip(SHIP[..., :1] - 90, 0, None) * SHIP[..., 2:] * [0.08, 0, 0]
    port = without((45, 50), (5, 9), (1, 2.5))
    for corners in (raked, clip(SHIP, 2, 0.0)[0], port, np.concatenate([SHIP, LIDS[0]])):
        hull = afloat(corners)
        assert not hull.warnings
        assert not len(hull.cover_triangles)


def test_a_sloping_hole_in_a_mesh():
    hull = load_hull(Path(__file__).parents[1] / "cases/sloping-hole.stl", Placement(draft=2.5, units="m"))
    assert hydrostatics(hull).volume == pytest.approx(422.4, rel=3e-3)
    assert "x = 10 to 16" in hull.warnings[0]
    assert close_hull(hull).volume > 422.4
