from functools import cache
from pathlib import Path

import numpy as np
import pytest
from appended_hulls import APPENDED, PARTS_OF_THE_HULL, foil, joined, meshed, yacht
from hullwright.app.optimization.writing import exact_hull
from hullwright.formats import load_hull
from hullwright.geometry.closed_hull import close_hull
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.detection.placement import place
from hullwright.geometry.hydrostatics import buoyancy, hydrostatics
from hullwright.geometry.mesh.triangles import area_vectors, clip
from hullwright.geometry.shape_changes.global_shift import GlobalShiftSettings
from hullwright.geometry.shape_changes.shape_change import Sum
from hullwright.occ_io.shapes import bounds, from_brep
from hullwright.optimizer.space import Design, DesignSpace
from meshes import afloat, any_design, model, wigley
from OCP.BRepCheck import BRepCheck_Analyzer

CASES = Path(__file__).parents[1] / "cases"


def volume_and_area(corners):
    wetted, _ = clip(clip(corners, 2, 0.0)[0], 1, 0.0, keep_above=True)
    normals = area_vectors(wetted)
    return buoyancy(wetted, normals)[0], 2 * np.linalg.norm(normals, axis=1).sum()


def mesh_of(solid, hull):
    return meshed(solid, 0.004 if hull is yacht() else 0.04)


@cache
def bare(hull):
    return volume_and_area(mesh_of(hull, hull))


def as_exported(corners, seed):
    """Whole or either half, with any axis for its length and another for up, and how to float it."""
    random = np.random.default_rng(seed)
    if side := seed % 3:
        corners, _ = clip(corners, 1, 0.0, keep_above=side == 1)
    along, _, vertical = random.permutation(3)
    aft, up = np.eye(3)[[along, vertical]] * random.choice([-1, 1], (2, 1))
    placement = Placement(waterline=0.0, units="mm", up="-+"[int(up.sum() > 0)] + "xyz"[vertical])
    return model(1000 * random.permutation(corners) @ np.array([aft, np.cross(up, aft), up])), placement


@pytest.mark.parametrize(("seed", "name"), list(enumerate(APPENDED)))
def test_a_fused_appendage_leaves_the_bare_hull_and_its_area(seed, name):
    body, *parts = APPENDED[name]()
    corners = mesh_of(joined(body, *parts), body)
    hull = place(*as_exported(corners, seed))
    assert volume_and_area(hull.vertices[hull.triangles]) == pytest.approx(bare(body), rel=4e-3)
    # The appendage adds its own area, and hides that of its footprint.
    hidden = volume_and_area(hull.cover_triangles)[1]
    added = volume_and_area(corners)[1] - volume_and_area(hull.vertices[hull.triangles])[1]
    assert 0.98 * added < hull.appendage_area < 1.02 * (added + hidden)
    assert [warning[:10] for warning in hull.warnings] == ["Appendages"]


@pytest.mark.parametrize("name", PARTS_OF_THE_HULL)
def test_a_part_of_the_hull_stays(name):
    body, parts = PARTS_OF_THE_HULL[name]()
    corners = mesh_of(joined(body, parts), body)
    hull = afloat(corners)
    assert volume_and_area(hull.vertices[hull.triangles]) == pytest.approx(volume_and_area(corners), rel=3e-4)
    assert hull.appendage_area == 0


def test_a_thin_hull_stays():
    hull = afloat(wigley(41, 11) * [1, 0.1, 1.6])
    assert hydrostatics(hull).volume == pytest.approx(4 / 9 * 100 * 1.4 * 8, rel=5e-3)
    assert not len(hull.left_out_triangles)


def test_a_long_keel_stays_with_a_warning():
    corners = mesh_of(joined(yacht(), [foil((5.5, 0, 0), (6, 0, -1.3), 7, 0.35, 0.65)]), yacht())
    hull = afloat(corners)
    assert hydrostatics(hull).draft == pytest.approx(1.3)
    assert "thin keel or skeg at x = 2." in hull.warnings[0]


@cache
def case(name):
    placement = Placement(draft=0.25) if name == "transom-rudder" else Placement(waterline=2.5)
    return load_hull(CASES / f"{name}.step", placement)


@pytest.mark.parametrize(
    ("name", "volume", "area"),
    [("transom-rudder", 0.423, 0.238), ("fused-shafts", 423.0, 10.5), ("keel-and-bulb", 423.0, 53.4)],
)
def test_cad_with_fused_appendages(name, volume, area):
    hull = case(name)
    assert hydrostatics(hull).volume == pytest.approx(volume, rel=2e-3)
    assert (hull.assumed["bow"], hull.appendage_area) == ("+x", pytest.approx(area, rel=0.02))
    assert [warning.options for warning in hull.warnings] == [("appendages",)]
    assert close_hull(hull).volume > volume
    space, values = a_design(hull)
    move, wet = Design(space, values).move, clip(hull.left_out_triangles, 2, 0.0)[0].reshape(-1, 3)
    assert np.abs(move(wet) - wet).max() < 1e-9 * hull.lpp
    assert np.abs(move(hull.vertices) - hull.vertices).max() > 1e-3 * hull.lpp


def a_design(hull):
    space = DesignSpace(hull, Sum({"shift": GlobalShiftSettings().build(hull)}, []))
    return space, any_design(space.change)


def test_the_written_hull_is_valid_and_keeps_its_rudder():
    hull = case("transom-rudder")
    changed = exact_hull(*a_design(hull))
    assert BRepCheck_Analyzer(from_brep(changed.cad)).IsValid()
    assert changed.warnings == hull.warnings
    assert hydrostatics(changed).max_draft < 0.27
    assert hull.frame.from_file(bounds(from_brep(changed.cad)))[:, 2].min() == pytest.approx(-0.55, abs=1e-3)
