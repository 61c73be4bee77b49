"""A catamaran in every kind of file, and what else assumes a closed hull."""

from dataclasses import replace
from functools import cache

import capytaine
import numpy as np
import pytest
import trimesh
from command_line import run_json
from hullwright.errors import InputError
from hullwright.formats import load_hull, save_hull, with_spacing
from hullwright.formats.openfoam.case import write_case
from hullwright.geometry.clearance import Item, margins
from hullwright.geometry.closed_hull import close_hull
from hullwright.geometry.combatant.fit import fit_combatant
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.hydrostatic_table import Loadings
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.lines_plan import lines_plan
from hullwright.occ_io.shapes import from_brep, sub_shapes
from hullwright.occ_io.write_back import deform
from meshes import afloat, both_sides, sheet, ship_grid
from OCP.BRepCheck import BRepCheck_Analyzer
from sample_hulls import SAMPLES, wigley

AFLOAT = Placement(waterline=0.0, bow="-x")
GRID = ship_grid(columns=41, rows=15)


@cache
def ferry():
    return load_hull(SAMPLES / "ferry.step", Placement(waterline=0.0))


@cache
def single():
    """Open at the deck and the transom."""
    return afloat(sheet(GRID))


@cache
def pair():
    return with_spacing(single(), 30.0)


@cache
def asymmetric():
    return afloat(
        both_sides(
            np.concatenate([sheet(GRID), sheet(GRID * [1, 0.2, 1]) * [1, -1, 1]]) + np.array([0, 15, 0])
        )
    )


def measures(hull):
    found = hydrostatics(hull)
    return np.array(
        [found.volume, found.wetted_area, found.lcb, found.spacing, found.beam, found.transom_area]
    )


def valid_solids(hull):
    shape = from_brep(hull.cad)
    return BRepCheck_Analyzer(shape).IsValid() and len(sub_shapes(shape, "solid"))


@pytest.mark.parametrize(
    ("format", "hull"),
    [
        ("gdf", asymmetric),
        ("nemoh", pair),
        ("maps", pair),
        ("plot3d", pair),
        ("ghs", pair),
        ("points", ferry),
    ],
)
def test_both_hulls_come_back(tmp_path, format, hull):
    save_hull(hull(), tmp_path / "a.txt", format=format, panels=(40, 14))
    read = load_hull(tmp_path / "a.txt", replace(AFLOAT, units="m" if format == "plot3d" else None))
    assert measures(read) == pytest.approx(measures(hull()), rel=5e-3)
    assert read.warnings == ()


def test_capytaine_finds_the_volume_of_both_hulls(tmp_path):
    save_hull(asymmetric(), tmp_path / "a.gdf", panels=(40, 14))
    mesh = capytaine.load_mesh(tmp_path / "a.gdf", file_format="gdf")
    volumes = (mesh.faces_centers * mesh.faces_normals).T @ mesh.faces_areas
    assert volumes == pytest.approx([hydrostatics(asymmetric()).volume] * 3, rel=5e-3)


@pytest.mark.parametrize("format", ["shipflow", "stations", "table"])
def test_a_format_of_half_breadths_refuses_by_name(tmp_path, format):
    with pytest.raises(InputError, match="is a catamaran, which is not written as"):
        save_hull(pair(), tmp_path / "a.txt", format=format)
    assert not list(tmp_path.iterdir())


def test_sections_that_are_not_those_of_two_symmetric_hulls_are_refused(tmp_path):
    path = tmp_path / "a.gf"
    save_hull(asymmetric(), path, panels=(12, 8))
    with pytest.raises(InputError, match="asymmetric hulls"):
        load_hull(path)
    save_hull(pair(), path, panels=(12, 8))
    path.write_text(path.read_text().replace("2\nHULL.S\nHULL.P\n", "1\nHULL.S\n"))
    with pytest.raises(InputError, match="none like it on the other side"):
        load_hull(path)


@pytest.mark.parametrize("freeboard", [None, 9.0])
def test_two_open_hulls_close_as_each_does_alone(freeboard):
    def areas(hull):
        closed = close_hull(hull, freeboard)
        mesh = trimesh.Trimesh(closed.vertices, closed.triangles, process=False)
        assert mesh.is_volume
        _, deck, transom = np.bincount(closed.regions, mesh.area_faces)
        return np.array([mesh.area, mesh.volume, deck, 0.0 if freeboard else transom])

    assert areas(pair()) == pytest.approx(2 * areas(single()), rel=1e-3)


def test_an_open_bridge_deck_is_closed_with_the_hulls():
    hull = ferry()
    corners = hull.vertices[hull.triangles]
    closed = close_hull(replace(hull, triangles=hull.triangles[corners[:, :, 2].min(axis=1) < 2.6 - 1e-6]))
    mesh = trimesh.Trimesh(closed.vertices, closed.triangles, process=False)
    above_the_sheer = 29.5 * 9 * 0.3
    assert mesh.is_volume and mesh.volume == pytest.approx(
        close_hull(hull).volume - above_the_sheer, rel=0.01
    )


def test_a_half_hull_in_cad_becomes_two_solids(tmp_path):
    hull = with_spacing(wigley(), 30.0)
    assert save_hull(hull, tmp_path / "a.step", closed=True).notes == ()
    read = load_hull(tmp_path / "a.step", AFLOAT)
    assert valid_solids(read) == 2
    assert measures(read) == pytest.approx(measures(hull), rel=1e-3)


def test_surfaces_are_fitted_to_both_hulls(tmp_path):
    (note,) = save_hull(replace(ferry(), cad=None), tmp_path / "a.brep", closed=True).notes
    read = load_hull(tmp_path / "a.brep", AFLOAT)
    assert "bridge deck, which is left out" in note and valid_solids(read) == 2
    assert measures(read) == pytest.approx(measures(ferry()), rel=1e-3)


def test_a_public_catamaran_stays_one_valid_solid_through_a_change(shared, tmp_path):
    hull = load_hull(shared / "hulls/catamaran.step", Placement(draft=0.12))

    def move(points):
        x, y, z = points.T
        apart = 0.05 * np.tanh(y / 0.1)
        return points + np.column_stack([0.03 * np.sin(np.pi * x / hull.lpp), apart, 0 * z])

    save_hull(deform(hull, move), tmp_path / "a.step")
    read = load_hull(tmp_path / "a.step", Placement(draft=0.12))
    assert valid_solids(read) == 1 and hull.warnings == read.warnings == ()
    assert measures(read)[[0, 1, 3]] == pytest.approx(measures(hull.moved(move))[[0, 1, 3]], rel=1e-3)


@pytest.mark.parametrize(
    ("point", "margin"),
    [
        ((55, -9, -1), 1),
        ((55, 5, -1), -3),
        ((99.5, 14, 2), 0.5),
        ((101, 15, 2), -1),
        ((99.9, 4, 2), -6.1),
        ((-2, 15, 0), -2),
    ],
)
def test_equipment_fits_in_either_hull_and_not_between_them(point, margin):
    item = Item("point", np.array([point], dtype=float), np.zeros((0, 3), dtype=int))
    assert margins(pair(), item).values.min() == pytest.approx(margin, abs=0.1)


def test_a_wet_bridge_deck_ends_the_hydrostatic_table():
    loadings = Loadings(ferry())
    assert [loadings.is_awash(*loading) for loading in ((3.2, 0), (3.3, 0), (3.2, 0.5))] == [
        False,
        True,
        True,
    ]
    assert loadings.record(1.5, 0, 1025)["km_m"] == pytest.approx(hydrostatics(ferry()).km, rel=1e-3)


def test_the_buttocks_of_the_lines_plan_cut_the_hull():
    assert [cut.position for cut in lines_plan(ferry()).buttocks] == [3.5, 4, 4.5, 5, 5.5, 6]


def test_the_cells_of_a_rans_case_are_narrowest_at_the_hull(tmp_path):
    write_case(pair(), tmp_path / "case", 0.4, quality="coarse")
    across = (tmp_path / "case/system/blockMeshDict").read_text().split("simpleGrading")[1].splitlines()[3]
    lengths, _, expansions = (
        np.array(across.replace("(", "").replace(")", "").split(), float).reshape(-1, 3).T
    )
    assert lengths[expansions < 1].sum() == pytest.approx(15)
    surface = trimesh.load(tmp_path / "case/constant/triSurface/hull.stl", force="mesh")
    assert surface.bounds[:, 1] == pytest.approx([-22, 22])


def test_the_combatant_is_not_fitted_to_a_catamaran():
    with pytest.raises(InputError, match="is a catamaran"):
        fit_combatant(pair())


def test_inspect_takes_a_spacing():
    found = run_json("inspect", SAMPLES / "wigley.iges", "--waterline", 0, "--spacing", 30)["hydrostatics"]
    keys = ("spacing_m", "overall_beam_m", "beam_m", "volume_m3")
    assert [found[key] for key in keys] == pytest.approx([30, 40, 10, 2 * 4 / 9 * 6250], rel=1e-3)
