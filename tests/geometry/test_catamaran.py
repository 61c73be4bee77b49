"""Measuring a catamaran, making one from a single hull, and reading one from triangles."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hullwright.errors import InputError
from hullwright.geometry.catamaran import as_catamaran
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.detection.placement import place
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.solver.components import particulars
from meshes import BEAM, DRAFT, LENGTH, afloat, both_sides, box, inward, model, sheet, ship, ship_grid, wigley
from sample_hulls import bulbous

SPACING = 30.0
OUTBOARD = np.array([0, SPACING / 2, 0])


@cache
def single():
    return afloat(ship(columns=41, rows=15))


def scalars(at_rest):
    return {key: value for key, value in vars(at_rest).items() if isinstance(value, float)}


def test_two_boxes_are_exact():
    found = hydrostatics(as_catamaran(afloat(box((60, 10, 5), (30, 0, 0.5))), SPACING))
    inertia = 2 * (60 * 10**3 / 12 + 600 * 15**2)
    exact = {"volume": 2400, "wetted_area": 1720, "waterplane_area": 1200, "midship_area": 40, "kb": 1}
    exact |= {
        "bm": inertia / 2400,
        "km": 1 + inertia / 2400,
        "bml": 60**2 / 24,
        "cb": 1,
        "cm": 1,
        "cp": 1,
        "cwp": 1,
    }
    exact |= {
        "beam": 10,
        "overall_beam": 40,
        "spacing": 30,
        "transom_area": 40,
        "transom_beam": 10,
        "transom_depth": 2,
    }
    assert {key: getattr(found, key) for key in exact} == pytest.approx(exact)


def test_a_flange_that_lies_on_the_water_is_dry():
    hull = as_catamaran(single(), SPACING)
    flange = np.array([[98, 10, -1e-17], [102, 10, 1e-17], [102, 20, -1e-17]])
    vertices, added = np.vstack([hull.vertices, flange]), len(hull.vertices) + np.array([0, 2, 1])
    flanged = replace(hull, vertices=vertices, triangles=np.vstack([hull.triangles, added]))
    assert scalars(hydrostatics(flanged)) == pytest.approx(scalars(hydrostatics(hull)))


@pytest.mark.parametrize("inner", [1.0, 0.0])
def test_two_wigley_hulls_match_their_integrals_even_with_flat_inner_sides(inner):
    hull = as_catamaran(afloat(wigley(101, 41)), SPACING)
    scale = np.where(hull.vertices[:, 1:2] < SPACING / 2, [1, inner, 1], 1)
    found = hydrostatics(replace(hull, vertices=(hull.vertices - OUTBOARD) * scale + OUTBOARD))
    # The integrals along the waterline of the half breadth, its square and its cube.
    first, second, third = LENGTH * np.array([2 / 3, 8 / 15, 16 / 35]) * (BEAM / 2) ** np.arange(1, 4)
    area, moment = (1 + inner) * first, (1 - inner**2) * second / 2
    inertia = (1 + inner**3) * third / 3 + SPACING * moment + (SPACING / 2) ** 2 * area
    volume = 2 * area * 2 / 3 * DRAFT
    exact = {"volume": volume, "bm": 2 * inertia / volume, "kb": 5 / 8 * DRAFT, "cb": 4 / 9}
    exact |= {"spacing": SPACING + 2 * moment / area, "beam": (1 + inner) * BEAM / 2}
    exact |= {"entrance_angle": np.degrees(np.arctan((1 + inner) * BEAM / LENGTH * 0.94))}
    assert {key: getattr(found, key) for key in exact} == pytest.approx(exact, rel=5e-4)


@pytest.mark.parametrize(("hull", "has"), [(single, "transom_area"), (bulbous, "bulb_area")])
def test_one_hull_of_a_catamaran_measures_as_it_does_alone(hull, has):
    alone, both = hydrostatics(hull()), hydrostatics(as_catamaran(hull(), SPACING))
    assert alone.spacing is None and getattr(both, has) > 1
    assert scalars(both.one_hull) == pytest.approx(scalars(alone), rel=1e-4)
    assert vars(particulars(both)) == pytest.approx(vars(particulars(alone)), rel=1e-4)


@pytest.mark.parametrize(
    ("spacing", "cause"), [(BEAM, "touch"), (-30.0, "cannot have"), (np.nan, "cannot have")]
)
def test_an_impossible_spacing_is_refused(spacing, cause):
    with pytest.raises(InputError, match=cause):
        as_catamaran(single(), spacing)


def test_a_catamaran_takes_no_other_spacing_than_its_own():
    hull = as_catamaran(single(), SPACING)
    assert as_catamaran(hull, SPACING) is hull
    with pytest.raises(InputError, match="catamaran already, with a spacing of 30 m"):
        as_catamaran(hull, 35.0)


def test_what_was_left_out_goes_with_the_hulls():
    alone = afloat(both_sides(ship(columns=41, rows=15)), box((3, 0.3, 4), (97, 0, -3)))
    hull = as_catamaran(alone, SPACING)
    assert hull.appendage_area == 2 * alone.appendage_area > 0
    for points in (hull.left_out_triangles, hull.frame.from_file(hull.left_out)):
        assert (points[..., 1].min(), points[..., 1].max()) == pytest.approx((14.85, 15.15))


GRID = ship_grid(columns=41, rows=15)
SIDE = sheet(GRID)
DEMIHULL = both_sides(SIDE) + OUTBOARD
DECKED = both_sides(np.concatenate([SIDE, inward(GRID[:, -1]), inward(GRID[-1])])) + OUTBOARD
BRIDGE = box((40, SPACING, 1), (60, 0, 4.5))
Y_UP = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]])


def measures(hull):
    found = hydrostatics(hull)
    assert hull.is_catamaran
    return [found.volume, found.wetted_area, found.lcb, found.spacing, found.transom_area]


@cache
def expected():
    return pytest.approx(measures(as_catamaran(single(), SPACING)), rel=1e-4)


@pytest.mark.parametrize(
    ("pieces", "up", "bow"),
    [
        ([both_sides(DEMIHULL) * [-1, 1, 1] + [0, 70, 0]], "+z", "+x"),
        ([both_sides(DEMIHULL) * [1, 1, -1]], "-z", "-x"),
        ([both_sides(DECKED) * [1, 1, -1], BRIDGE * [1, 1, -1]], "-z", "-x"),
        ([both_sides(DECKED) @ Y_UP, BRIDGE @ Y_UP], "+y", "-z"),
        ([DECKED * [1, -1, 1], box((40, SPACING / 2, 1), (60, -SPACING / 4, 4.5))], "+z", "-x"),
        ([both_sides(DECKED), box((70, SPACING, 40), (60, 0, 24))], "+z", "-x"),
    ],
    ids=["open", "inverted", "inverted with a bridge", "y up", "half", "tall"],
)
def test_two_hulls_are_read_as_a_catamaran_however_they_lie(pieces, up, bow):
    hull = place(model(*pieces), Placement(draft=DRAFT))
    assert (hull.assumed["up"], hull.assumed["bow"], hull.assumed["vessel"]) == (up, bow, "catamaran")
    assert measures(hull) == expected()
    assert not [text for text in hull.warnings if "is up in" not in text and "Inner decks" not in text]


def test_hulls_that_are_further_apart_than_they_are_long():
    hull = afloat(both_sides(DEMIHULL + 9 * OUTBOARD))
    assert (hull.lpp, hydrostatics(hull).spacing) == pytest.approx((LENGTH, 10 * SPACING))


def test_hulls_with_flat_inner_sides_have_half_the_volume():
    flat = sheet(GRID * [1, 0, 1])
    hull = afloat(both_sides(np.concatenate([SIDE, flat]) + OUTBOARD))
    found, alone = hydrostatics(hull), hydrostatics(single())
    assert hull.warnings == ()
    assert (found.volume, found.transom_area, found.transom_beam, found.transom_depth) == pytest.approx(
        (alone.volume, alone.transom_area, alone.transom_beam / 2, alone.transom_depth), rel=1e-4
    )


def test_rudders_are_left_out_and_a_hole_in_an_inner_side_is_covered():
    rudder = box((3, 0.3, 4), (97, 0, -3))
    x, y, z = DEMIHULL.mean(axis=1).T
    holed = DEMIHULL[~((abs(x - 55) < 5) & (y < 9) & (z > -2.5) & (z < -1.25))]
    hull = afloat(both_sides(np.concatenate([holed, rudder + OUTBOARD])))
    assert measures(hull) == expected()
    assert hull.appendage_area == pytest.approx(2 * afloat(both_sides(SIDE), rudder).appendage_area, rel=0.02)
    assert len(hull.cover_triangles) and any("covered" in text for text in hull.warnings)


def test_a_catamaran_without_a_waterline_is_converted_with_its_deck_dry():
    pieces = (
        piece + np.array([0, 0, 20]) for piece in (both_sides(DECKED), box((70, SPACING, 12), (60, 0, 10)))
    )
    assert hydrostatics(place(model(*pieces), needs_waterline=False)).draft == pytest.approx(4.5)


@pytest.mark.parametrize(("underside", "warns"), [(0.5, True), (2.0, False)])
def test_a_low_bridge_deck_gets_a_warning(underside, warns):
    hull = afloat(both_sides(DECKED), box((60, SPACING, 5), (60, 0, 2.5 + underside)))
    assert any(f"bridge deck is only {underside:g} m above" in text for text in hull.warnings) == warns


def test_a_missing_bow_is_reported():
    hull = afloat(both_sides(both_sides(sheet(GRID[6:])) + OUTBOARD))
    assert any("cannot be covered" in text for text in hull.warnings)


@pytest.mark.parametrize(
    ("cause", "pieces"),
    [
        ("bridge deck is in the water", [both_sides(DECKED), box((60, SPACING, 5), (60, 0, 1.5))]),
        ("trimaran", [both_sides(DEMIHULL + OUTBOARD), both_sides(SIDE) * 0.5 + [25, 0, 0]]),
        ("asymmetric", [DEMIHULL, (both_sides(SIDE) * [1, 1, 0.9] - OUTBOARD)]),
    ],
)
def test_what_is_no_symmetric_catamaran_afloat_is_refused(cause, pieces):
    with pytest.raises(InputError, match=cause):
        afloat(*pieces)
