import pickle
from dataclasses import replace

import numpy as np
import pytest
from cad_checks import read_shape
from hullwright.app.study import freedom
from hullwright.errors import InputError
from hullwright.formats import load_hull
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.detection.placement import place
from hullwright.geometry.shape_changes.control_net import ControlNetSettings
from hullwright.geometry.shape_changes.frozen import FlatOfBottom, FlatOfSide
from hullwright.geometry.shape_changes.kept_features import DeckEdge, Knuckles, PropellerAperture
from hullwright.geometry.shape_changes.main_dimensions import ScalingSettings
from hullwright.geometry.shape_changes.shape_change import Sum
from hullwright.occ_io.shapes import scaled
from hullwright.occ_io.tessellation import tessellate
from hullwright.occ_io.write_back import TOLERANCE, deformed_shape
from hullwright.optimizer.space import Design, DesignSpace
from meshes import DRAFT, FREEBOARD, LENGTH, afloat, any_design, box, inward, model, sheet, ship_grid, wigley
from reference_hulls import reference_hull
from sample_hulls import series60

FEATURES = (FlatOfBottom, FlatOfSide, PropellerAperture, DeckEdge, Knuckles)


@pytest.mark.parametrize(
    ("name", "present"),
    [
        ("kcs.iges", FEATURES),
        ("kvlcc2m.iges", FEATURES[:4]),
        ("dtmb5415.iges", (DeckEdge,)),
        ("npl.iges", (DeckEdge,)),
    ],
)
def test_the_features_of_public_hulls_are_found(shared, name, present):
    hull = reference_hull(shared, name)
    assert tuple(kind for kind in FEATURES if kind().find(hull)) == present


def test_a_missing_feature_is_an_error_unless_it_is_optional():
    hull = afloat(wigley())
    for kind, name in ((PropellerAperture, "propeller aperture"), (Knuckles, "knuckles")):
        with pytest.raises(InputError, match=f"has no {name} to freeze"):
            kind().build(hull)
        assert (pickle.loads(pickle.dumps(kind(required=False).build(hull)))(hull.vertices) == 1).all()


def test_the_stern_post_and_the_hull_over_the_propeller_stay():
    hull = series60()
    x, y, z = hull.vertices.T
    post = x[np.abs(z + 4) < 1].max()
    weights = PropellerAperture().build(hull)(hull.vertices)
    assert not weights[(x >= post) & (y < 2)].any()
    assert (weights[x < 0.85 * hull.lpp] == 1).all()


def test_the_default_freedom_keeps_the_features_of_the_kcs_and_its_high_transom_and_still_moves_its_bulb(
    shared,
):
    hull = reference_hull(shared, "kcs.iges")
    changes = {str(number): each.build(hull) for number, each in enumerate(freedom.SHAPE_CHANGES)}
    change = Sum(changes, [each.build(hull) for each in freedom.FROZEN])
    shift = np.linalg.norm(change.displacement(any_design(change), hull.vertices), axis=1)
    x, y, z = hull.vertices.T
    flats = (y > y.max() - 1e-5) | (z < z.min() + 1e-5)
    aperture, knuckle_and_deck = (x > 7.03) & (x < 7.2), z > 0.2
    assert shift[flats | aperture | knuckle_and_deck].max() < TOLERANCE * hull.lpp
    assert shift[x > 7.45].max() < TOLERANCE * hull.lpp < 1e-3 < shift[x < -0.2].max()


def test_a_stepped_deck_edge_stays_and_leaves_no_step_below_it():
    grid = ship_grid()
    grid[:20, -2:, 2] += (1.5, 3.0)
    hull = afloat(sheet(grid), inward(grid[:, -1]))
    free = DeckEdge().build(hull)
    assert free(grid[:, -1]).max() < 1e-6
    assert (free(hull.vertices[hull.vertices[:, 2] < -DRAFT / 2]) == 1).all()
    along = free(np.linspace((2, 3, FREEBOARD / 4), (LENGTH - 2, 3, FREEBOARD / 4), 200))
    assert along.min() > 0.1
    assert np.abs(np.diff(along, 2)).max() < 1e-3


def test_a_skin_that_ends_at_the_water_has_no_deck_edge():
    assert DeckEdge().find(afloat(sheet(ship_grid()[:, :-3]))) is None


@pytest.mark.parametrize("sewn", [True, False])
def test_a_chine_stays_whether_or_not_its_faces_share_vertices(sewn):
    def strake(columns, low, high):
        x = np.linspace(0, LENGTH, columns)[:, None]
        y, z = np.linspace(low, high, 6).T
        return np.stack(np.broadcast_arrays(x, y * (1 - (1 - np.minimum(x / 50, 1)) ** 2), z), axis=-1)

    bottom, side = strake(101, (0, -5), (6, -3)), strake(101 if sewn else 118, (6, -3), (7, 4))
    free = Knuckles().build(afloat(sheet(bottom), sheet(side)))
    assert free(bottom[10:, -1]).max() < 1e-4
    assert (free(side[:, 3]) == 1).all()


def widest_design(hull, settings):
    space = DesignSpace(hull, Sum({"it": settings.build(hull)}))
    return Design(space, space.upper)


def test_a_fin_and_its_ballast_keep_their_shape_in_the_cad_faces(shared):
    path = shared / "cases" / "keel-and-bulb.step"
    hull = load_hull(path, Placement(waterline=2.5))
    design = widest_design(hull, ControlNetSettings())
    assert np.abs(design.hull.vertices - hull.vertices).max() > 0.5

    def keel(shape):
        points = hull.frame.from_file(tessellate(shape)[0])
        fin, ballast = points[np.abs(points[:, 2] + 4.5) < 1.99], points[points[:, 2] < -8]
        return np.array([(part.min(axis=0), part.max(axis=0)) for part in (fin, ballast)])

    before = keel(scaled(read_shape(path), 0.001 / hull.frame.unit))
    assert keel(deformed_shape(hull, design.move)[0]) == pytest.approx(before, abs=2e-3)


def test_an_excluded_part_stays_if_it_is_in_the_water_and_scales_with_the_ship():
    parts = {"pod": box((4, 2, 2), (30, 0, -6)), "engine": box((8, 2, 2), (60, 0, -2))}
    parts["sea"] = box((300, 200, 50), (50, 0, -25))
    placement = Placement(waterline=0.0, bow="+x", exclude=tuple(parts))
    hull = replace(place(model(wigley(), **parts), placement), cad=b"faces")
    pod, engine = (hull.frame.from_file(parts[name].reshape(-1, 3)) for name in ("pod", "engine"))
    move = widest_design(hull, ControlNetSettings()).move
    assert move(pod) == pytest.approx(pod)
    assert np.abs(move(engine) - engine).max() > 0.3
    assert widest_design(hull, ScalingSettings()).move(pod) == pytest.approx(pod * (1, 1.05, 1.05))
