from dataclasses import replace

import numpy as np
import pytest
from cad_checks import deviation, read_shape, topology
from cad_hulls import block, cut, polygon, rod, ship, turned, written
from hullwright.errors import InputError
from hullwright.formats import load_hull
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.shape_changes.bulb import BulbSettings
from hullwright.geometry.shape_changes.existing_bulb import ExistingBulbSettings
from hullwright.geometry.shape_changes.frozen import FrozenRegion
from hullwright.geometry.shape_changes.global_shift import GlobalShiftSettings
from hullwright.geometry.shape_changes.lackenby import LackenbySettings
from hullwright.geometry.shape_changes.lattice import LatticeSettings
from hullwright.geometry.shape_changes.main_dimensions import ScalingSettings
from hullwright.geometry.shape_changes.region import Region
from hullwright.geometry.shape_changes.regional_shift import RegionalShiftSettings
from hullwright.geometry.shape_changes.shape_change import Sum
from hullwright.geometry.shape_changes.stern_wedge import SternWedgeSettings
from hullwright.occ_io.shapes import from_brep, sub_shapes
from hullwright.occ_io.write_back import deform, deformed_shape
from hullwright.occ_io.writing import write_cad, write_shape
from meshes import any_design
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.GeomAbs import GeomAbs_Plane
from reference_hulls import reference_hull

LATTICE = LatticeSettings(columns=4, rows=2, move_z=(-0.05, 0.05))
KINDS = [
    GlobalShiftSettings(),
    RegionalShiftSettings(),
    BulbSettings(),
    LackenbySettings(),
    ScalingSettings(),
]


def a_move(hull, *settings, frozen=()):
    change = Sum({each.kind: each.build(hull) for each in settings}, [each.build(hull) for each in frozen])
    return change.move(any_design(change))


def check_written(hull, move, folder, formats=("step",)):
    """Open CASCADE alone reads the parent and the result, and compares them."""
    shape, _ = deformed_shape(hull, move)
    parent = read_shape(hull.path)
    for format in formats:
        write_shape(shape, folder / f"new.{format}", format, hull.frame.unit, "new")
        new = read_shape(folder / f"new.{format}")
        loose = {"solids": 0, "seams": topology(new)["seams"]} if format == "iges" else {}
        assert topology(new) == topology(parent) | {"valid": True} | loose
        assert deviation(parent, new, hull.frame, move, count=150) < 2.5e-5 * hull.lpp


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("series60.iges", [LATTICE, BulbSettings()]),
        ("kcs.iges", [LATTICE, RegionalShiftSettings(), ExistingBulbSettings()]),
        ("dtmb5415.iges", [LATTICE, GlobalShiftSettings(), ExistingBulbSettings(), SternWedgeSettings()]),
        ("sysser01.stp", [LATTICE]),
        ("npl.iges", [BulbSettings(), ScalingSettings()]),
        ("one-patch.igs", [LATTICE, LackenbySettings()]),
    ],
)
def test_public_hulls_keep_their_faces_seams_and_solids(shared, tmp_path, name, settings):
    hull = reference_hull(shared, name)
    check_written(hull, a_move(hull, *settings), tmp_path)


@pytest.fixture(scope="module")
def series60(samples):
    return load_hull(samples / "series60.step", Placement(waterline=0.0))


@pytest.mark.parametrize("settings", [*([kind] for kind in KINDS), [*KINDS, LATTICE]])
def test_each_change_and_all_together_with_a_frozen_stern(series60, tmp_path, settings):
    stern = FrozenRegion(region=Region(along=(0.85, 1)))
    check_written(series60, a_move(series60, *settings, frozen=[stern]), tmp_path)


def test_a_trimmed_solid_in_inches_with_y_up_far_from_the_origin(tmp_path):
    solid = cut(ship(), rod((8, -9, -3), (8, 9, -3), 0.9))
    solid = turned(solid, [[0, 0, 1], [1, 0, 0], [0, 1, 0]], (3000, 0, -9000))
    hull = load_hull(written(tmp_path / "a.step", "INCH", hull=solid), Placement(waterline=0.0))
    check_written(hull, a_move(hull, LATTICE), tmp_path, ("step", "iges"))
    assert "INCH" in (tmp_path / "new.step").read_text()


def test_the_new_hull_is_the_designed_one_and_its_planes_stay_planes(tmp_path):
    water = polygon((-50, -40, 0), (200, -40, 0), (200, 40, 0), (-50, 40, 0))
    port_half = cut(ship(), block((-9, 0, -9), (200, 20, 9)))
    hull = load_hull(written(tmp_path / "a.step", hull=port_half, water=water), Placement(waterline=0.0))
    move = a_move(hull, LackenbySettings(), ScalingSettings(draft=(1, 1)))
    new = deform(hull, move)
    found, designed = hydrostatics(new), hydrostatics(hull.moved(move))
    assert (found.volume, found.lcb, found.wetted_area) == pytest.approx(
        (designed.volume, designed.lcb, designed.wetted_area), rel=2e-4
    )
    assert new.warnings == hull.warnings
    kinds = [
        [BRepAdaptor_Surface(f).GetType() for f in sub_shapes(from_brep(h.cad), "face")] for h in (hull, new)
    ]
    assert kinds[1].count(GeomAbs_Plane) == kinds[0].count(GeomAbs_Plane) >= 3


def test_a_change_with_a_step_is_not_written_silently(samples):
    hull = load_hull(samples / "wigley.step", Placement(waterline=0.0))
    new = deform(hull, lambda points: points * np.where(points[:, :1] > 37.1, [1, 1.1, 1], 1))
    assert "from the designed surface" in new.warnings[-1]


def test_the_parent_is_never_overwritten(series60, samples, tmp_path):
    path = tmp_path / "parent.step"
    path.write_text("the parent")
    with pytest.raises(InputError, match="never overwritten"):
        write_cad(replace(series60, path=path), path, "step")
    assert path.read_text() == "the parent"
