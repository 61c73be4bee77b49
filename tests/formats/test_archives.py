"""Compressed files are read as what is inside them, and formats that are not read are refused by name."""

import bz2
import gzip
import io
import lzma
import tempfile
import zipfile

import numpy as np
import pytest
from format_hulls import CASES, LENGTH, same_surface, skewed_wigley, volume
from hullwright.errors import InputError
from hullwright.formats import load_hull, load_model, save_hull
from hullwright.formats.common import limits
from hullwright.formats.common.format import ReadOptions
from hullwright.geometry.detection.model import Placement


def zipped(**files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.fixture(scope="module")
def plain(tmp_path_factory, samples):
    folder, hull = tmp_path_factory.mktemp("plain"), skewed_wigley()
    for file in ("a.gdf", "a.shf", "a.csv", "a.xlsx"):
        save_hull(hull, folder / file, panels=(8, 5))
    (folder / "a.iges").write_bytes((samples / "wigley.iges").read_bytes())
    return {path.name: path for path in folder.iterdir()}


def test_a_gzipped_stl_file_has_its_volume_and_its_name():
    hull = load_hull(CASES / "compressed.stl.gz", Placement(draft=2.5, units="m"))
    assert (volume(hull), hull.name) == (pytest.approx(422.4, rel=1e-3), "compressed")


@pytest.mark.parametrize(
    ("file", "suffix", "pack"),
    [
        ("a.iges", ".gz", gzip.compress),
        ("a.csv", ".bz2", bz2.compress),
        ("a.gdf", ".xz", lzma.compress),
        ("a.gdf", "", gzip.compress),
        ("a.xlsx", ".zip", lambda data: zipped(**{"a.xlsx": data, "__MACOSX/._a.xlsx": b"\0\5"})),
        ("a.gdf", ".zip", lambda data: zipped(**{"lines/a.gdf.gz": gzip.compress(data)})),
    ],
)
def test_any_format_is_read_from_inside(plain, tmp_path, file, suffix, pack):
    (tmp_path / (file + suffix)).write_bytes(pack(plain[file].read_bytes()))
    model, clean = load_model(tmp_path / (file + suffix)), load_model(plain[file])
    assert same_surface(model, clean)
    assert (model.cad, model.warnings) == (clean.cad, clean.warnings)


def test_the_one_hull_is_found_among_other_files_with_its_command_file(plain, tmp_path):
    files = {f"case/{name}": plain[name].read_bytes() for name in ("a.shf", "a.inp", "a.csv")}
    (tmp_path / "a.zip").write_bytes(zipped(**files, README="A hull.", **{"report.pdf": "%PDF-1.4"}))
    model = load_model(tmp_path / "a.zip")
    assert model.stated.lpp == pytest.approx(LENGTH)
    assert "read from case/a.shf" in model.warnings[0]


def test_one_of_several_hulls_must_be_named(plain, tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped(**{f"x/{name}": plain[name].read_bytes() for name in plain}))
    with pytest.raises(InputError, match=r"3 files that could be the hull.*`object`.*x/a.gdf"):
        load_model(tmp_path / "a.zip")
    chosen = load_model(tmp_path / "a.zip", ReadOptions(object_name="a.gdf"))
    assert same_surface(chosen, load_model(plain["a.gdf"]))


def test_a_member_is_never_unpacked_outside_the_scratch_folder(plain, tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    files = {"../../a.gdf": plain["a.gdf"].read_bytes(), str(tmp_path / "notes"): "text"}
    (tmp_path / "a.zip").write_bytes(zipped(**files))
    assert len(load_model(tmp_path / "a.zip").triangles)
    assert {path.name for path in tmp_path.rglob("*")} == {"a.zip", "scratch"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(bytes(20_000)), "unpacks to more than the limit"),
        (zipped(a=bytes(20_000)), "20,000 bytes unzipped"),
        (gzip.compress(bytes(5_000))[:-9], "cut short or damaged"),
        (gzip.compress(b""), "holds no hull.*nothing"),
        (gzip.compress(gzip.compress(gzip.compress(b"a"))), "inside other archives"),
        (zipped(a="words", b="words"), "holds no hull in a known format, but a, b"),
        (zipped(**{"a.3dm": "?", "b": "words"}), "packed/a.3dm: .*Rhino"),
        (zipped(**{"a.gdf": "t\n1 9.81\n0 1\n1\n0 0 x\n"}), "packed/a.gdf, line 5"),
        (zipped(**{"a.step": "ISO-10303-21;\nHEADER;\n"}), "packed/a.step is truncated"),
        (zipped(**{"a.step": "ISO-10303-21;\n((\nEND-ISO-10303-21;"}), "packed/a.step is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_archive_is_refused_and_no_scratch_folder_is_named(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10_000)
    (tmp_path / "packed").write_bytes(content)
    with pytest.raises(InputError, match=cause) as refusal:
        load_model(tmp_path / "packed")
    assert str(refusal.value).startswith(str(tmp_path / "packed"))


NUMBERS = "".join(f"{k} {k * 0.1:.2f} {k % 7} {k % 3}.5\n" for k in range(40)).encode()
FOREIGN = {
    "Rhino": ("a.3dm", b"3D Geometry File Format       70\x01\0\0\0" + bytes(200)),
    "FREE!ship": ("a.fbm", b"\x09\0\0\0FREE!ship\x0f" + bytes(200)),
    "DELFTship": ("a.fbm", b"\x09\0\0\0DELFTship\x0f" + bytes(200)),
    "FREE!ship or": ("a.ftm", b"FREE!ship\r\n3.5\r\n1\r\n" + NUMBERS),
    "HydroStar": ("a.hst", b"PROJECT a\nNBBODY 1\nCOORDINATES\n" + NUMBERS),
    "PDSTRIP": ("a.out", b"  19 T  0.96\n -7.5  4 0\n" + NUMBERS),
    "DXF": ("a.dxf", b"999\na comment\n  0\nSECTION\n  2\nENTITIES\n  0\n3DFACE\n"),
    "DWG": ("a.dwg", b"AC1032" + bytes(200)),
    "3MF": ("a.3mf", zipped(**{"3D/3dmodel.model": "<model/>"})),
    "Nastran": ("a.bdf", b"$ mesh\nGRID,1,,0.,0.,0.\nGRID,2,,1.,0.,0.\n" + NUMBERS),
    "OFF": ("a.off", b"OFF\n40 1 0\n" + NUMBERS),
    "Tecplot": ("a.tec", b'VARIABLES = "X" "Y" "Z" "P"\nZONE I=40\n' + NUMBERS),
    "IFC": ("a.ifc", b"ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nEND-ISO-10303-21;"),
}


@pytest.mark.parametrize("title", FOREIGN)
def test_a_foreign_format_is_named_by_its_content_whatever_the_file_is_called(tmp_path, title):
    for name in (FOREIGN[title][0], "hull", "hull.csv", "hull.stl"):
        (tmp_path / name).write_bytes(FOREIGN[title][1])
        with pytest.raises(InputError, match=rf": it is .*{title}.*does not read.*(STL|IGES)"):
            load_model(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "title"), [("a.3DM", "Rhino"), ("a.fef", "FREE!ship"), ("a.msd", "Maxsurf")]
)
def test_a_foreign_format_is_named_by_its_suffix_unless_it_holds_a_known_one(plain, tmp_path, name, title):
    for content in (NUMBERS, b"starts as Plot3D does\n1\n4 4 4\n" + NUMBERS):
        (tmp_path / name).write_bytes(content)
        with pytest.raises(InputError, match=f"by its extension it is a {title}"):
            load_model(tmp_path / name)
    (tmp_path / name).write_bytes(plain["a.gdf"].read_bytes())
    assert len(load_model(tmp_path / name).triangles)


def test_the_public_files_of_foreign_formats_are_named(shared):
    for file, title in (("hydrostar.hst", "HydroStar"), ("pdstrip.out", "PDSTRIP")):
        with pytest.raises(InputError, match=f"it is a {title}"):
            load_model(shared / "hulls" / file)


@pytest.mark.parametrize("name", ["a.out", "a.gdf", "a.dat", "a"])
def test_numbers_in_no_known_format_get_no_advice_about_tables(tmp_path, name):
    random = np.random.default_rng(0)
    lines = [" ".join(f"{value:.3f}" for value in random.random(3 + k % 5)) for k in range(30)]
    (tmp_path / name).write_text("BODY 7\n" + "\n".join(lines))
    with pytest.raises(InputError, match=r"(known|other hull) format\. Export the hull as"):
        load_model(tmp_path / name)
