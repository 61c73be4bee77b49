from dataclasses import replace

import numpy as np
import pytest
import trimesh
from hullwright.app.study.tables import HullFile
from hullwright.errors import InputError
from hullwright.geometry.detection import given as given_module
from hullwright.geometry.detection.model import AXES, Placement
from hullwright.geometry.detection.placement import place
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.mesh.triangles import area_vectors, clip
from meshes import BEAM, DRAFT, LENGTH, afloat, both_sides, box, inward, model, sheet, ship, ship_grid

GRID = ship_grid()
DECK, TRANSOM = inward(GRID[:, -1]), inward(GRID[-1])


def measures(hull):
    found = hydrostatics(hull)
    return found.volume, found.wetted_area, found.lcb, found.lwl, found.draft, found.beam


@pytest.fixture(scope="module")
def clean():
    return pytest.approx(measures(afloat(ship())), rel=1e-3)


def said(hull, words):
    return any(words in warning for warning in hull.warnings)


def direction(name):
    return np.eye(3)["xyz".index(name[1])] * (1 if name[0] == "+" else -1)


@pytest.mark.parametrize("side", [1, -1, 0])
@pytest.mark.parametrize(
    ("bow", "up"), [("+x", "+z"), ("-y", "+z"), ("+y", "-z"), ("-x", "+y"), ("+z", "+y")]
)
def test_axes_side_and_origin_are_detected(clean, bow, up, side):
    axes = np.array([-direction(bow), np.cross(direction(up), -direction(bow)), direction(up)])
    origin = np.array([5000.0, -300.0, 70.0])
    corners = (ship() * [1, side, 1] if side else both_sides(ship())) @ axes + origin
    hull = place(model(1000 * corners, unit=None), Placement(draft=DRAFT))
    assert measures(hull) == clean
    assert (hull.assumed["bow"], hull.assumed["up"], hull.assumed["units"]) == (bow, up, "mm")
    assert hull.assumed["symmetry"] == ("half" if side else "whole")
    assert hull.frame.axes == pytest.approx(axes)
    assert hull.frame.origin == pytest.approx(origin, abs=1e-3)
    assert said(hull, "`up`") == (up != "+z")


@pytest.mark.parametrize("bow", AXES)
def test_every_pair_of_axes_can_be_given(bow):
    for up in (up for up in AXES if up[1] != bow[1]):
        axes = np.array([-direction(bow), np.cross(direction(up), -direction(bow)), direction(up)])
        given = HullFile(file="a.stl", waterline=-2.0 if up[0] == "+" else 2.0, bow=bow, up=up)
        hull = place(model(ship(columns=21) @ axes), Placement(given.waterline, bow=given.bow, up=given.up))
        assert hull.frame.axes == pytest.approx(axes)
        assert hull.vertices[:, 2].min() == pytest.approx(2.0 - DRAFT)
        assert not hull.warnings


def test_normals_both_ways_in_an_unsewn_soup(clean):
    random = np.random.default_rng(1)
    corners = np.concatenate([ship(), DECK, TRANSOM])
    turned = random.random(len(corners)) < 0.5
    corners[turned] = corners[turned, ::-1]
    assert measures(afloat(random.permutation(corners))) == clean
    assert measures(afloat(corners + random.normal(0, 2e-4, corners.shape))) == clean


def test_many_patches_with_gaps(clean):
    random = np.random.default_rng(2)
    patches = [sheet(GRID[i : i + 6, j : j + 5]) for i in range(0, 80, 5) for j in range(0, 24, 4)]
    hull = afloat(*(patch + random.uniform(-2e-3, 2e-3, 3) for patch in patches))
    assert measures(hull) == clean
    assert not hull.warnings


@pytest.mark.parametrize("copy", [ship(), ship()[:, ::-1], ship(columns=67, rows=31), ship(columns=50)[:900]])
def test_duplicates_count_once(clean, copy):
    assert measures(afloat(ship(), copy))[:2] == pytest.approx(clean.expected[:2], rel=4e-3)


def test_inner_structure_is_left_out_with_a_note(clean):
    inner = {
        "tank top": inward(GRID[:, 18]),
        "bulkhead": inward(GRID[40]),
        "tank": box((10, 4, 2), (50, 0, -2)),
    }
    for cover in ([], [DECK, TRANSOM]):
        hull = afloat(ship(), *cover, **inner)
        assert measures(hull) == clean
        assert said(hull, "Inner decks")
        assert said(hull, "tank top, bulkhead, tank")


def test_the_inner_side_of_thick_plating_is_left_out(clean):
    assert measures(afloat(ship(), ship() * [0.999, 0.99, 0.99] + [0.1, 0, 0])) == clean


APPENDAGES = {
    "rudder": box((3, 0.4, 4), (97, 0, -4)),
    "rudder through the hull": box((3, 0.4, 6), (97, 0, -3)),
    "fin keel": box((8, 0.8, 6), (50, 0, -7.5)),
    "twin rudders": both_sides(box((2, 0.3, 3), (97, 3, -3))),
    "shafts": both_sides(box((18, 0.3, 0.3), (86, 2.5, -4))),
    "bilge keels": both_sides(box((30, 1.2, 0.05), (55, 6.5, -4.6), roll=-45)),
    "plates": both_sides(sheet(np.array([[[x, 6.1, -4.2], [x, 6.9, -5.0]] for x in (40.0, 70.0)]))),
    "propeller": box((0.3, 3, 3), (94, 0, -4.5)),
}


@pytest.mark.parametrize("name", APPENDAGES)
def test_appendages_are_left_out_with_a_note(clean, name):
    hull = afloat(both_sides(ship()), **{name: APPENDAGES[name]})
    assert measures(hull) == clean
    assert said(hull, f"Appendages ({name})")


def test_the_footprint_of_a_fused_fin_is_closed(clean):
    corners = ship()
    under_fin = (np.abs(corners[..., 0] - 55) <= 5).all(axis=1) & (corners[..., 1] < 1.5).all(axis=1)
    fin, _ = clip(box((10, 2.8, 16), (55, 0, -13)), 2, -DRAFT)
    hull = afloat(both_sides(corners[~under_fin]), fin)
    assert measures(hull) == clean
    assert np.abs(area_vectors(hull.cover_triangles)).sum(axis=0) == pytest.approx([0, 0, 14], abs=1e-6)
    assert hull.left_out_triangles[..., 2].min() == pytest.approx(-21)


def test_the_points_of_the_source_are_given_in_the_hulls_frame():
    def in_file(points):
        return 1000 * (points * [-1, -1, 1] + [7, 0, DRAFT])

    points = GRID.reshape(-1, 3)
    read = replace(model(in_file(ship()), unit=0.001), source_points=in_file(points))
    assert place(read, Placement(draft=DRAFT)).source_points == pytest.approx(points, abs=1e-3)


def test_a_skeg_and_a_deckhouse_stay():
    hull = afloat(
        both_sides(np.concatenate([ship(), DECK])),
        box((22, 1, 4), (82, 0, -3)),
        box((20, 8, 12), (75, 0, 10)),
    )
    assert hull.assumed["up"] == "+z"
    assert hydrostatics(hull).volume > hydrostatics(afloat(ship())).volume + 10
    assert not said(hull, "Appendages")


def test_a_drawn_water_surface_is_ignored(clean):
    water = sheet(np.array([[[x, y, 0.0] for y in (-40, 40)] for x in (-50, 200)]))
    assert measures(afloat(ship(), water)) == clean


def test_parts_are_excluded_by_name(clean):
    parts = model(both_sides(ship()), **{"Aft/Pod 1": box((9, 5, 4), (90, 0, -5))})
    for pattern in ("pod 1", "Pod*", "aft"):
        assert measures(place(parts, Placement(waterline=0, exclude=(pattern,)))) == clean
    with pytest.raises(InputError, match=r"no part named 'keel'.*Pod 1"):
        place(parts, Placement(waterline=0, exclude=("keel",)))


WHOLE = both_sides(ship())
HEELED = WHOLE @ trimesh.transformations.rotation_matrix(0.2, [1, 0, 0])[:3, :3]


@pytest.mark.parametrize(
    ("cause", "pieces"),
    [
        ("trimaran", [WHOLE, both_sides(WHOLE * 0.4 + [40, 15, 0])]),
        ("asymmetric", [ship(), ship() * [1, -0.8, 1]]),
        ("asymmetric", [HEELED]),
        ("not closed", [sheet(GRID[:, 8:]), sheet(GRID[:, 8:]) * [1, -1, 1]]),
        ("flat", [DECK]),
        ("not finite", [ship(), np.full((1, 3, 3), np.nan)]),
    ],
)
def test_what_is_not_a_symmetric_monohull_is_refused(cause, pieces):
    with pytest.raises(InputError, match=cause):
        afloat(*pieces)


def test_a_missing_face_gets_a_warning():
    assert said(afloat(sheet(GRID[:36]), sheet(GRID[35:46, :12]), sheet(GRID[45:])), "holes")


def test_a_waterline_is_never_guessed_silently():
    assert said(place(model(ship())), "No waterline was given")
    assert not said(place(model(ship())), "may be the deck")
    assert said(place(model(ship() - [0, 0, ship()[..., 2].max()])), "may be the deck")
    on_baseline = model(ship() + np.array([0, 0, DRAFT]))
    with pytest.raises(InputError, match="`draft` or `waterline`"):
        place(on_baseline)
    assert said(place(on_baseline, needs_waterline=False), "half the depth")
    assert not place(replace(on_baseline, stated=Placement(waterline=DRAFT))).warnings


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (Placement(waterline=9.0), "off the hull"),
        (Placement(waterline=-DRAFT), "off the hull"),
        (Placement(waterline=float("nan")), "off the hull"),
        (Placement(draft=20.0), "off the hull"),
        (Placement(draft=-1.0), "positive"),
        (Placement(draft=1.0, waterline=0.0), "not both"),
        (Placement(waterline=0.0, lpp=5.0), "does not scale"),
        (Placement(waterline=0.0, bow="+y"), "longest along x"),
        (Placement(waterline=0.0, bow="+y", up="+y"), "`bow` and `up`"),
    ],
)
def test_a_placement_that_does_not_fit_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        place(model(ship()), given)


def test_wrong_units_and_axes_name_their_option():
    mislabelled = model(ship(), unit=0.001)
    assert said(place(mislabelled, Placement(waterline=0)), '`units="m"`')
    with pytest.raises(InputError, match='`units="m"`'):
        place(mislabelled, Placement(draft=DRAFT))
    assert place(mislabelled, Placement(draft=DRAFT, units="m")).lpp == pytest.approx(LENGTH)
    in_feet = place(model(ship() / 0.3048, unit=None), Placement(waterline=0, lpp=LENGTH))
    assert hydrostatics(in_feet).beam == pytest.approx(BEAM)
    assert said(place(model(ship()), Placement(waterline=0, bow="+x")), "Check `bow`")


def test_too_many_triangles_are_refused(monkeypatch):
    monkeypatch.setattr(given_module, "MOST_TRIANGLES", 100)
    with pytest.raises(InputError, match="over 100 triangles"):
        afloat(ship())


def test_random_triangles_give_a_message():
    random = np.random.default_rng(3)
    for count in (1, 2, 5, 40):
        with pytest.raises(InputError):
            afloat(random.normal(size=(count, 3, 3)) * [30, 3, 2])
