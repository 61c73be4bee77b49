import re

import numpy as np
import pytest
from cad_hulls import block, cut, edge, fused, launch, polygon, rod, ship, turned, volume_afloat, written
from hullwright.errors import InputError
from hullwright.formats import load_hull, load_model
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.occ_io import importing, reading
from hullwright.occ_io.isolation import ChildFailedError, isolated
from hullwright.occ_io.shapes import compound, from_brep, scaled, sub_shapes
from reference_hulls import REFERENCE, reference_hull


def afloat(path, **given):
    return load_hull(path, Placement(waterline=0.0, **given))


def said(hull, words):
    return any(words in warning for warning in hull.warnings)


@pytest.fixture(scope="module")
def exact():
    return pytest.approx(volume_afloat(ship()), rel=3e-4)


@pytest.mark.parametrize("name", REFERENCE)
def test_public_hulls_need_only_their_waterline(shared, name):
    _, bow, volume, lcb = REFERENCE[name]
    hull = reference_hull(shared, name)
    found = hydrostatics(hull).as_json(hull.frame)
    assert found["volume_m3"] == pytest.approx(volume, rel=2e-3)
    assert found["lcb_m"] == pytest.approx(lcb, abs=5e-4 * hull.lpp)
    assert (hull.assumed["bow"], hull.assumed["up"]) == (bow, "+z")
    assert not hull.warnings or name == "wigley.iges" or name.endswith(".stl")


def test_a_bulker_off_the_origin_loses_its_bilge_keel(shared):
    hull = load_hull(shared / "hulls/bulker.step", Placement(waterline=6.0))
    # From Open CASCADE's own mesh, on which the fluxes along x and z agree within 0.02 %.
    assert hydrostatics(hull).volume == pytest.approx(60_230, rel=1e-3)
    assert hull.assumed["bow"] == "+x"
    assert said(hull, "Appendages")


def test_a_mesh_with_z_down_is_turned_over(shared):
    hull = load_hull(shared / "hulls/z-down.stl", Placement(draft=3.0))
    assert (hull.assumed["up"], hull.assumed["bow"]) == ("-z", "+x")
    assert said(hull, "`up`")


def test_half_a_catamaran_is_not_taken_for_a_monohull(tmp_path):
    demihull = turned(ship(), shift=(0, 15, 0))
    assert said(afloat(written(tmp_path / "one.step", hull=demihull)), "one hull of a catamaran")
    half = afloat(written(tmp_path / "half.step", hull=demihull, deck=block((20, 0, 2), (95, 14, 3.9))))
    assert hydrostatics(half).spacing == pytest.approx(30, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "unit", "assumed"), [("a.step", "INCH", "in"), ("a.iges", "FT", "ft"), ("a.brep", None, "m")]
)
def test_units_axes_and_construction_curves(tmp_path, exact, name, unit, assumed):
    y_up = turned(ship(), [[0, 0, 1], [1, 0, 0], [0, 1, 0]], (3000, 0, -9000))
    hull = afloat(written(tmp_path / name, unit, hull=y_up, line=edge((0, 0, 0), (500, 30, 0))))
    assert hydrostatics(hull).volume == exact
    assert (hull.assumed["units"], hull.assumed["up"], hull.assumed["bow"]) == (assumed, "+y", "-z")
    assert hull.frame.origin == pytest.approx([3000, 0, -9000], abs=1e-3)


def test_a_header_in_millimetres_over_numbers_in_metres(tmp_path, exact):
    path = written(tmp_path / "a.iges", hull=scaled(ship(), 0.001))
    assert said(afloat(path), '`units="m"`')
    assert hydrostatics(afloat(path, units="m")).volume == exact


def test_planes_cylinders_and_spheres(tmp_path):
    hull = afloat(written(tmp_path / "a.step", hull=launch()))
    assert hydrostatics(hull).volume == pytest.approx(volume_afloat(launch()), rel=3e-4)


def test_an_assembly_is_read_with_its_names(tmp_path, exact):
    parts = {
        "hull": ship(),
        "Ruder ü": block((96, -0.2, -5), (99, 0.2, -1)),
        "shafts": compound([rod((75, y, -3.6), (95, y, -4), 0.2) for y in (3, -3)]),
        "tween deck": polygon((45, -6, -1), (70, -6, -1), (70, 6, -1), (45, 6, -1)),
        "house": block((60, -4, 4), (80, 4, 15)),
        "gondola": block((40, -2, -7), (60, 2, -4)),
    }
    hull = afloat(written(tmp_path / "a.step", **parts), exclude=("GOND*",))
    assert hydrostatics(hull).volume == exact
    assert said(hull, "Appendages (Ruder ü, shafts)")
    assert said(hull, "sheets (tween deck)")
    assert len(sub_shapes(from_brep(hull.cad), "solid")) == 5


def test_a_rudder_tunnel_and_moonpool_in_one_solid_are_left_out(tmp_path, exact):
    solid = fused(ship(), block((96, -0.2, -5), (99, 0.2, 0)))
    solid = cut(cut(solid, rod((8, -9, -3), (8, 9, -3), 0.9)), block((48, -2, -9), (53, 2, 9)))
    hull = afloat(written(tmp_path / "a.step", hull=solid))
    assert hydrostatics(hull).volume == exact
    assert len(hull.warnings) == 2
    assert said(hull, "Appendages")
    assert said(hull, "Tunnels, moonpools")


def test_twin_skegs_count_as_hull_with_a_warning(tmp_path):
    solid = fused(fused(ship(), block((65, 2, -4.9), (92, 3.5, 0))), block((65, -3.5, -4.9), (92, -2, 0)))
    hull = afloat(written(tmp_path / "a.step", hull=solid))
    assert hydrostatics(hull).volume == pytest.approx(volume_afloat(solid), rel=3e-4)
    assert said(hull, "twin skegs")


@pytest.mark.parametrize("suffix", [".step", ".iges", ".brep"])
def test_a_file_that_a_windows_editor_has_saved(tmp_path, suffix):
    path = written(tmp_path / f"a{suffix}", hull=block((0, -3, -2), (30, 3, 2)))
    path.write_text(path.read_text(), encoding="utf-8-sig", newline="\r\n")
    assert hydrostatics(afloat(path)).volume == pytest.approx(360)


@pytest.mark.parametrize("suffix", [".step", ".iges", ".brep"])
def test_a_truncated_file_is_refused(tmp_path, suffix):
    path = written(tmp_path / f"a{suffix}", hull=ship())
    whole = path.read_bytes()
    for share in (0.2, 0.6, 0.99):
        path.write_bytes(whole[: int(share * len(whole))])
        with pytest.raises(InputError, match="truncated"):
            afloat(path)


@pytest.mark.parametrize("suffix", [".step", ".iges", ".brep"])
def test_a_damaged_file_gives_a_hull_or_a_message(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(reading, "SECONDS", 20.0)
    path, random = (
        written(tmp_path / f"a{suffix}", hull=block((0, -3, -2), (30, 3, 2))),
        np.random.default_rng(0),
    )
    whole, refusals = path.read_bytes(), 0
    digits = [match.start() for match in re.finditer(rb"\d", whole)]
    for _ in range(3):
        damaged = bytearray(whole)
        for place in random.choice(digits[len(digits) // 10 : -100], 25):
            damaged[place] = random.choice(list(b"09,x-"))
        path.write_bytes(damaged)
        try:
            assert hydrostatics(afloat(path)).volume > 0
        except InputError as error:
            refusals += path.name in str(error)
    assert refusals


def test_a_crash_or_a_hang_ends_in_a_message_and_reading_goes_on(samples, monkeypatch):
    with pytest.raises(ChildFailedError, match="crashed"):
        isolated("os", "_exit", 139, seconds=60.0)
    monkeypatch.setattr(reading, "SECONDS", 0.01)
    monkeypatch.setattr(reading, "SECONDS_PER_MEGABYTE", 0.0)
    with pytest.raises(InputError, match=r"wigley.step cannot be read: Open CASCADE was stopped"):
        afloat(samples / "wigley.step")
    monkeypatch.undo()
    assert afloat(samples / "wigley.step").lpp == pytest.approx(100)


def test_work_done_while_the_child_reads_keeps_its_own_errors(tmp_path):
    done = []
    assert isolated("math", "sqrt", 4.0, seconds=60.0, meanwhile=lambda: done.append(1)) == 2.0
    assert done
    with pytest.raises(FileNotFoundError):
        isolated("math", "sqrt", 9.0, seconds=60.0, meanwhile=(tmp_path / "missing").read_text)
    assert isolated("math", "sqrt", 16.0, seconds=60.0) == 4.0


def test_limits_on_size_and_faces(tmp_path, monkeypatch):
    path = written(tmp_path / "a.step", hull=ship())
    monkeypatch.setattr(importing, "MOST_FACES", 5)
    with pytest.raises(InputError, match="over 5 faces"):
        importing.load_model(path, path, "step", ())
    monkeypatch.setattr(reading, "MOST_BYTES", 1000)
    with pytest.raises(InputError, match="the most for a CAD file"):
        afloat(path)


@pytest.mark.parametrize("suffix", [".step", ".iges", ".brep"])
def test_cad_text_may_be_utf_16_with_spaces_after_its_lines(tmp_path, suffix):
    path = written(tmp_path / f"a{suffix}", sliver=polygon((0, 0, 0), (30, 0.1, 0), (30, 0.1, 0.1)))
    clean = load_model(path)
    path.write_bytes(path.read_text().replace("\n", " \r\n").encode("utf-16"))
    other = load_model(path)
    assert (other.cad, other.warnings) == (clean.cad, ())
