"""Measuring a catamaran, making one from a single hull, and reading one from triangles."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hullwright.errors import InputError
from hullwright.geometry.catamaran import as_catamaran
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.solver.components import particulars
from meshes import BEAM, DRAFT, LENGTH, afloat, both_sides, box, ship, wigley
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
