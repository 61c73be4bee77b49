"""Closed hulls, and the case as real OpenFOAM meshes and solves it."""

import re
import shutil
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import trimesh
from conftest import unavailable
from foam import coarser_than_coarse, foam, require_sound
from format_hulls import BEAM, DRAFT, LENGTH, VOLUME, skewed_wigley, volume
from hullwright.errors import InputError
from hullwright.formats import load_hull, load_model, save_hull
from hullwright.formats.openfoam.case import write_case
from hullwright.formats.openfoam.domain import REFINEMENTS, lay_out
from hullwright.formats.openfoam.solution import Solution
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.shape_changes.global_shift import GlobalShiftSettings
from hullwright.occ_io.write_back import deform
from reference_hulls import reference_hull
from sample_hulls import OWN_HULLS, combatant, model_of

PUBLIC = ["kcs.iges", "dtmb5415.iges", "kvlcc2m.iges", "npl.iges"]


def read_as_a_mesher_does(path):
    """Facets joined by their coordinates alone, in single precision."""
    corners = trimesh.load(path, force="mesh", process=False).triangles.astype(np.float32)
    points, index = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    return trimesh.Trimesh(points, index.reshape(-1, 3), process=False)


def volume_below_water(mesh):
    """By the divergence theorem, with a field that vanishes above the water."""
    depths = mesh.triangles[:, :, 2].clip(max=0).mean(axis=1)
    return (mesh.face_normals[:, 2] * mesh.area_faces) @ depths


@pytest.mark.parametrize("name", [*OWN_HULLS, *PUBLIC])
def test_the_stl_is_watertight_before_and_after_a_shape_change(named_hull, tmp_path):
    hull = named_hull
    changed = deform(hull, GlobalShiftSettings().build(hull).move([0.02, 0.015]))
    assert volume(changed) > 1.005 * volume(hull)
    for design in (hull, changed):
        mesh = read_as_a_mesher_does(save_hull(design, tmp_path / "a.stl", closed=True).files[0])
        assert mesh.is_volume
        assert volume_below_water(mesh) * design.frame.unit**3 == pytest.approx(volume(design), rel=5e-3)


@pytest.mark.parametrize("name", ["combatant", "npl.iges"])
def test_the_regions_are_named_and_lie_where_they_should(named_hull, tmp_path):
    model = load_model(save_hull(named_hull, tmp_path / "a.stl").files[0])
    assert model.part_names == ("hull", "deck", "transom")
    deck, transom = (
        trimesh.Trimesh(model.vertices, model.triangles[model.parts == part], process=False)
        for part in (1, 2)
    )
    assert deck.area_faces @ deck.face_normals[:, 2] > 0.98 * deck.area
    assert transom.area_faces @ transom.face_normals[:, 0] > 0.95 * transom.area


def test_the_closed_hull_has_the_exact_volume(tmp_path):
    mesh = read_as_a_mesher_does(save_hull(skewed_wigley(), tmp_path / "a.stl").files[0])
    assert mesh.volume == pytest.approx(VOLUME + 2 / 3 * LENGTH * BEAM * DRAFT / 2, rel=2e-3)


def test_openfoam_meshes_and_solves_a_ship(shared, tmp_path):
    """On another program's CAD, with a bulb and a stern boss."""
    hull, folder = reference_hull(shared, "kcs.iges"), tmp_path / "case"
    with coarser_than_coarse(0.6):
        case = write_case(hull, folder, 0.26, quality="coarse")
    require_sound(folder)
    report = foam(folder, "surfaceCheck", "constant/triSurface/hull.stl")
    assert "Surface is closed" in report
    assert "Surface has no illegal triangles" in report
    assert "Number of zones (connected area with consistent normal) : 1" in report

    foam(folder, "foamDictionary", "system/controlDict", "-entry", "writeInterval", "-set", "20")
    foam(folder, "./Allrun", "1", "20")
    assert "Mesh OK" in (folder / "log.checkMesh").read_text()
    *_, per_cent_of_layers = re.findall(
        r"^hull .* ([\d.]+) *$", (folder / "log.snappyHexMesh").read_text(), re.M
    )
    assert float(per_cent_of_layers) > 88
    # Below -0.0012 the density is negative, and a long run may blow up.
    least_water = re.findall(r"Min\(alpha.water\) = (\S+)", (folder / "log.interFoam").read_text())
    assert min(map(float, least_water[-10:])) > -1e-3
    solution = Solution(case)
    along, _, height = (solution.water_surface(20) / (hull.lpp, hull.lpp, case.speed**2 / 2 / 9.81)).T
    assert abs(height[along < -1]).max() < 0.05
    assert 0.15 < height[abs(along) < 0.1].max() < 1
    found, floating = solution.sample(20), hydrostatics(hull)
    assert found.lift == pytest.approx(case.density * 9.81 * floating.volume, rel=0.1)
    # The boundary layer has not grown yet, so only the size of the friction is known.
    assert 0.002 < found.friction / (case.density / 2 * case.speed**2 * floating.wetted_area) < 0.005

    pressure, friction = forces_by_openfoam(folder)
    assert (found.pressure, found.lift) == pytest.approx((pressure[0], pressure[2] + friction[2]), rel=1e-4)
    assert found.friction == pytest.approx(friction[0], rel=0.01)

    foam(folder, "./Allclean")
    assert not [*folder.glob("log.*"), *folder.glob("0"), *folder.glob("constant/polyMesh")]


def forces_by_openfoam(folder):
    """On both sides. Debian 13's build cannot run the function object; Debian 12's can, on the written fields."""
    if not (folder / "postProcessing" / "forces").exists():
        if not shutil.which("interFoam"):
            unavailable("no OpenFOAM that runs function objects is on the PATH")
        foam(folder, shutil.which("interFoam"), "-postProcess", "-latestTime")
    rows = max(folder.glob("postProcessing/forces/*/force.dat")).read_text().splitlines()
    last = np.array(re.sub("[()]", " ", rows[-1]).split(), dtype=float)
    return 2 * last[4:7], 2 * last[7:10]


def test_wetted_panels_get_topsides(tmp_path):
    hull = load_hull(save_hull(model_of(combatant(), 5.0), tmp_path / "a.gdf", panels=(40, 12)).files[0])
    case = write_case(hull, tmp_path / "case", 0.28, quality="coarse")
    assert "topsides were added" in case.notes[-1]
    mesh = read_as_a_mesher_does(case.folder / "constant" / "triSurface" / "hull.stl")
    assert mesh.is_volume and mesh.bounds[1, 2] > 0.28**2 / 2 * hull.lpp


@pytest.mark.parametrize("fn", [0.14, 0.3, 0.8])
def test_the_qualities_refine_one_domain_evenly(fn):
    corners = np.array([[-0.1, -0.35, -0.3], [5.1, 0.35, 0.3]])
    domains = [lay_out(corners, 5.0, fn, 7 * fn, 1e-6, each) for each in REFINEMENTS.values()]
    for coarser, finer in pairwise(domains):
        assert finer.beaches == coarser.beaches
        assert max(last for last, _ in finer.calming) < finer.iterations / 9  # no mean reaches back so far
        assert coarser.longest_step / finer.longest_step == pytest.approx(1.5)
        for before, after in zip(coarser.axes, finer.axes, strict=True):
            assert (after.start, after.end) == pytest.approx((before.start, before.end))
            assert after.cells / before.cells == pytest.approx(1.5, rel=0.1)


def test_a_name_cannot_leave_its_comment(tmp_path):
    write_case(replace(skewed_wigley(), name='a\n#include "b" {{ 7 * 7 }}'), tmp_path, 0.3, quality="coarse")
    lines = (tmp_path / "system" / "controlDict").read_text().splitlines()
    assert [line[:24] for line in lines if "include" in line] == ["// a_include_b_7_7: Lpp "]


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"fn": float("nan")}, "`fn="), ({"scale": 0}, "`scale="), ({"quality": "best"}, "no quality")],
)
def test_a_refused_case_leaves_nothing(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        write_case(skewed_wigley(), tmp_path / "case", **{"fn": 0.3} | options)
    assert not list(tmp_path.iterdir())


def test_a_folder_with_results_is_kept(tmp_path):
    (tmp_path / "log.interFoam").write_text("kept")
    with pytest.raises(InputError, match="not empty"):
        write_case(skewed_wigley(), tmp_path, 0.3)
    assert [path.name for path in tmp_path.iterdir()] == ["log.interFoam"]
