"""Every format reads back what was written, however the text was saved, and refuses what is damaged."""

import re
import struct
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from format_hulls import CASES, DRAFT, LENGTH, half_breadth, lcb_in_file, same_surface, skewed_wigley, volume
from hullwright.errors import InputError
from hullwright.formats import load_hull, load_model, save_hull
from hullwright.formats.meshes import stl_reading
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.panelling.panels import panel_hull

NAMES = {
    "maps": "a.maps",
    "gdf": "a.gdf",
    "nemoh": "a.dat",
    "plot3d": "a.p3d",
    "shipflow": "a.shf",
    "ghs": "a.gf",
    "stations": "a.txt",
    "table": "a.csv",
    "points": "b.csv",
}
MESHES = ["a.stl", "a.obj", "a.ply", "a.vtk", "a.vtu", "a.msh"]
FRAMES = [
    {},
    {"axes": np.diag([-1, -1, 1]), "bow": "+x", "unit": 0.001},
    {"axes": [[0, -1, 0], [-1, 0, 0], [0, 0, -1]], "bow": "+y", "up": "-z", "unit": 0.3048},
]


@pytest.fixture(scope="module")
def small_files(tmp_path_factory):
    folder, hull = tmp_path_factory.mktemp("small"), skewed_wigley()
    for name, file in NAMES.items():
        save_hull(hull, folder / file, format=name, panels=(8, 5))
    coarse = panel_hull(hull, 8, 4).as_hull(hull)
    for file in MESHES:
        save_hull(coarse, folder / file)
    save_hull(hull, folder / "a.xlsx", panels=(8, 5))
    return folder


@pytest.mark.parametrize(("seed", "name"), list(enumerate(NAMES)))
def test_what_is_written_reads_back_whatever_its_name(tmp_path, seed, name):
    random = np.random.default_rng(seed)
    hull = skewed_wigley(random.uniform(0.2, 0.4), origin=random.uniform(-50, 50, 3), **FRAMES[seed % 3])
    path = save_hull(hull, tmp_path / "hull", format=name, panels=(40, 20)).files[0]
    # Only these have nowhere to say which end is the bow, and only one has no waterline.
    bow = (
        None
        if name in ("maps", "gdf", "shipflow", "ghs", "table", "points")
        else "-x"
        if seed % 3 == 0
        else "+x"
    )
    back = load_hull(path, Placement(draft=DRAFT if name == "stations" else None, bow=bow))
    assert volume(back) == pytest.approx(volume(hull), rel=3e-3)
    assert hydrostatics(back).lcb == pytest.approx(hydrostatics(hull).lcb, abs=5e-4 * LENGTH)
    assert back.lpp == pytest.approx(LENGTH, rel=1e-3)


@pytest.mark.parametrize(("seed", "file"), list(enumerate(MESHES)))
def test_a_mesh_keeps_the_axes_and_units_of_its_source(tmp_path, seed, file):
    frame = FRAMES[seed % 3]
    hull = skewed_wigley(origin=np.random.default_rng(seed).uniform(-50, 50, 3), **frame)
    path = save_hull(hull, tmp_path / file).files[0].rename(tmp_path / "renamed")
    units = {0.001: "mm", 0.3048: "ft"}.get(frame.get("unit"), "m")
    back = load_hull(
        path, Placement(draft=DRAFT, units=units, bow=frame.get("bow", "-x"), up=frame.get("up"))
    )
    assert volume(back) == pytest.approx(volume(hull), rel=1e-4)
    assert lcb_in_file(back) == pytest.approx(lcb_in_file(hull), abs=1e-2)


def with_decimal_commas(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text.replace(",", ";"))


SAVINGS = {
    "mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 and CR": lambda text: text.replace("\n", "\r").encode("utf-16"),
    "unmarked UTF-16, capitals": lambda text: text.upper().encode("utf-16-le"),
    "title, empty rows": lambda text: ("Spantriß für Rumpf\n\n" + text.replace("\n", "\n\n")).encode(
        "cp1252"
    ),
    "decimal commas": lambda text: with_decimal_commas(text).encode(),
}


@pytest.mark.parametrize("file", NAMES.values())
def test_text_saved_another_way_gives_the_same_hull(small_files, tmp_path, file):
    clean = load_model(small_files / file)
    for way, save in SAVINGS.items():
        (tmp_path / file).write_bytes(save((small_files / file).read_text()))
        other = load_model(tmp_path / file)
        assert same_surface(other, clean), way


@pytest.mark.parametrize("file", ["a.stl", "a.obj", "a.msh", "a.vtu"])
@pytest.mark.parametrize("way", ["mark and CRLF", "UTF-16 and CR"])
def test_a_text_mesh_saved_another_way_gives_the_same_hull(small_files, tmp_path, file, way):
    (tmp_path / file).write_bytes(SAVINGS[way]((small_files / file).read_text()))
    assert same_surface(load_model(tmp_path / file), load_model(small_files / file))


def damaged(data, random):
    place = int(random.integers(len(data)))
    words = list(re.finditer(rb"[-\d.]+", data))
    word = words[int(random.integers(min(len(words), 20) if random.random() < 0.4 else len(words)))]
    odd = random.choice([b"nan", b"1e308", b"-1", b"0", b"99999999999", b"1e-300", b"x", b"", b"7"])
    lines = data.split(b"\n")
    line = int(random.integers(len(lines)))
    return [
        data[:place],
        data[:place] + random.bytes(8) + data[place + 8 :],
        data[: word.start()] + odd + data[word.end() :],
        b"\n".join(lines[:line] + lines[line + 1 :]),
        b"\n".join(lines[: line + 1] + lines[line:]),
    ][int(random.integers(5))]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("file", [*NAMES.values(), *MESHES, "a.xlsx", "a.inp"])
def test_a_damaged_file_gives_a_sound_model_or_our_own_error(small_files, tmp_path, file):
    data, random, refused = (small_files / file).read_bytes(), np.random.default_rng(3), 0
    (tmp_path / "a.shf").write_bytes((small_files / "a.shf").read_bytes())
    for _ in range(12):
        (tmp_path / file).write_bytes(damaged(data, random))
        try:
            assert np.isfinite(load_model(tmp_path / file).vertices).all()
        except InputError as error:
            assert str(tmp_path) in str(error)
            refused += 1
    assert refused


@pytest.mark.parametrize(
    "file", ["a.maps", "a.gdf", "a.dat", "a.p3d", "a.shf", "a.gf", "a.txt", *MESHES, "a.xlsx"]
)
def test_a_file_cut_short_is_never_read_in_part(small_files, tmp_path, file):
    data = (small_files / file).read_bytes()
    for share in (0.3, 0.6, 0.9):
        end = int(share * len(data))
        for cut in (data[:end], data[: data.rfind(b"\n", 0, end) + 1]):
            (tmp_path / file).write_bytes(cut)
            if file == "a.obj" and share > 0.3:
                continue  # it declares no count and has no last line
            with pytest.raises(InputError):
                load_model(tmp_path / file)


HUGE = {
    "a.maps": b"900000000 900000000 1 0 0\n1 30000 30000\n1 0 0 0\n",
    "a.gdf": b"t\n1 9.81\n0 1\n900000000\n0 0 0\n",
    "a.p3d": b"1\n30000 30000 1\n0 0 0\n",
    "a.gf": b"t\n*\nHULL\n900000000\n0,2\n",
    "a.txt": b"0\n900000000\n0 2\n0 0\n",
    "a.stl": bytes(80) + struct.pack("<I", 900_000_000) + bytes(50),
    "a.ply": b"ply\nformat ascii 1.0\nelement vertex 900000000\nproperty float x\nend_header\n0\n",
    "a.vtk": b"# vtk DataFile Version 4.2\nt\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 900000000 double\n0 0 0\n",
    "a.msh": b"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n900000000\n1 0 0 0\n$EndNodes\n$EndElements\n",
}


@pytest.mark.parametrize("file", HUGE)
def test_a_huge_declared_count_is_refused_before_allocating(small_files, tmp_path, file):
    (tmp_path / file).write_bytes(HUGE[file])
    tracemalloc.start()
    with pytest.raises(InputError, match="900,000,000"):
        load_model(tmp_path / file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6


@pytest.mark.parametrize(
    ("file", "head"),
    [
        ("a.stl", bytes(80) + struct.pack("<I", 10_000_001)),
        ("a.ply", b"ply\nformat binary_little_endian 1.0\nelement face 10000001\nend_header\n"),
        ("a.gdf", b"t\n1 9.81\n0 1\n5000001\n" + b"0 0 0\n" * 20_000),
        ("a.maps", b"9 5000001 1 0 0\n1 3 3\n" + b"1 0 0 0\n" * 20_000),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_whole_file_just_over_the_triangle_limit_is_refused_unread(tmp_path, file, head):
    with (tmp_path / file).open("wb") as sparse:
        sparse.write(head)
        sparse.truncate(84 + 50 * 10_000_001)
    tracemalloc.start()
    with pytest.raises(InputError, match=r"000,001 .* more than the limit"):
        load_model(tmp_path / file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


@pytest.mark.parametrize("file", ["saved-whole.msh", "saved-whole-binary.msh", "saved-whole-4.0.msh"])
def test_a_gmsh_file_saved_whole_keeps_its_groups(file):
    """Gmsh 4.15 wrote these, with points, lines and tetrahedra, and only some surfaces in groups."""
    model = load_model(CASES / file)
    bottom = model.triangles[model.parts == model.part_names.index("bottom")]
    assert (len(bottom), model.vertices[bottom][..., 2].max()) == (3, 0)
    assert volume(load_hull(CASES / file, Placement(draft=2.5))) == pytest.approx(150 * 2.5)


def test_a_mesh_of_volume_cells_alone_gives_its_boundary():
    assert volume(load_hull(CASES / "tetrahedra.msh", Placement(draft=2.5))) == pytest.approx(150 * 2.5)


def test_the_counts_of_a_binary_gmsh_file_are_checked(tmp_path):
    data = (CASES / "saved-whole-binary.msh").read_bytes()
    place = data.index(b"$Elements\n") + 18
    (tmp_path / "a.msh").write_bytes(data[:place] + struct.pack("Q", 10_000_001) + data[place + 8 :])
    with pytest.raises(InputError, match="10,000,001 declared cells"):
        load_model(tmp_path / "a.msh")


@pytest.mark.parametrize("file", ["a.maps", "a.gdf", "a.dat", "a.p3d", "a.shf", "a.gf", "a.txt"])
def test_the_file_s_own_points_are_kept_and_lie_on_the_hull(small_files, file):
    hull = load_hull(small_files / file, Placement(draft=DRAFT, bow="-x"))
    x, y, z = hull.source_points[hull.source_points[:, 1] > 0].T
    assert len(x) > 20
    assert y == pytest.approx(half_breadth(x, z + DRAFT, 0.3), abs=0.05)


@pytest.mark.parametrize("file", ["a.maps", "a.gdf", "a.gf", "a.shf", "a.csv"])
def test_a_name_in_any_script_stands_in_the_title(tmp_path, file):
    hull = replace(skewed_wigley(), name='Ладья 船"\nü')
    saved = save_hull(hull, tmp_path / file, panels=(8, 5))
    assert "Ладья_船_ü" in saved.files[-1].read_text(encoding="utf-8")
    assert load_model(saved.files[0]).stated.lpp == pytest.approx(LENGTH)


@pytest.mark.parametrize("kind", ["stl", "stl_ascii"])
def test_an_stl_file_read_in_blocks_has_the_triangles_that_trimesh_wrote(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(stl_reading, "_BLOCK_FACETS", 500)
    monkeypatch.setattr(stl_reading, "_BLOCK_BYTES", 100_000)
    sphere = trimesh.creation.icosphere(3)
    sphere.export(tmp_path / "a.stl", file_type=kind)
    model = load_model(tmp_path / "a.stl")
    assert np.allclose(model.vertices[model.triangles], sphere.triangles, atol=1e-6)
    assert len(model.vertices) < 1.5 * len(sphere.vertices)


def test_the_solids_of_an_stl_file_are_its_parts_and_a_wrong_facet_is_named(tmp_path):
    facet = (
        "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1,5 0 0\nVERTEX 0 1E0 0\nendloop\nendfacet\n"
    )
    text = f"solid Rumpf vertex 1\n{facet * 2}endsolid\nSOLID 舵\n{facet}ENDSOLID 舵\n"
    (tmp_path / "a").write_text(text, encoding="utf-8")
    model = load_model(tmp_path / "a")
    assert (model.part_names, model.parts.tolist()) == (("Rumpf vertex 1", "舵"), [0, 0, 1])
    assert model.vertices[model.triangles[2]].tolist() == [[0, 0, 0], [1.5, 0, 0], [0, 1, 0]]
    (tmp_path / "a").write_text("".join(text.rsplit("vertex 0 0 0", 1)), encoding="utf-8")
    with pytest.raises(InputError, match="facet 3 does not have three corners"):
        load_model(tmp_path / "a")


def test_a_wrong_line_is_named(small_files, tmp_path):
    lines = (small_files / "a.maps").read_text().split("\n")
    lines[11] = lines[11].replace(".", "o", 1)
    (tmp_path / "a.maps").write_text("\n".join(lines))
    with pytest.raises(InputError, match="line 12: expected a point"):
        load_model(tmp_path / "a.maps")


def test_maps_is_numbered_as_published(tmp_path):
    path = save_hull(skewed_wigley(), tmp_path / "a.maps", panels=(125, 45)).files[0]
    rows = [
        [float(word) for word in line.split()] for line in path.read_text().splitlines() if line[0] != "!"
    ]
    assert rows[:2] == [[5796, 5625, 1, 0, 0], [1, 45, 125]]
    assert rows[2] == pytest.approx([1, 0.5, 0, 0], abs=1e-4)
    assert rows[5797] == pytest.approx([5796, -0.5, 0, -DRAFT / LENGTH], abs=1e-3)
    assert (rows[5798], rows[-1]) == ([1, 1, 47, 48, 2], [5625, 5749, 5795, 5796, 5750])


def test_clustering_crowds_the_ends(tmp_path):
    def first_step(clustering):
        save_hull(skewed_wigley(), tmp_path / "a.maps", panels=(20, 6), clustering=clustering)
        return 0.5 - load_model(tmp_path / "a.maps").vertices[7, 0]

    assert first_step(0.0) == pytest.approx(0.05, rel=0.02)
    assert first_step(1.0) < 0.7 * 0.05


def test_another_program_s_maps_file_takes_its_size_from_the_user(small_files, tmp_path):
    (tmp_path / "a").write_text(re.sub("hull .*", "hull", (small_files / "a.maps").read_text()))
    assert any("`lpp`" in warning for warning in load_hull(tmp_path / "a").warnings)
    twice = load_hull(tmp_path / "a", Placement(lpp=2 * LENGTH))
    assert volume(twice) == pytest.approx(8 * volume(load_hull(small_files / "a.maps")), rel=1e-6)


def test_a_gdf_quarter_in_feet_is_mirrored_and_converted(tmp_path):
    (tmp_path / "box").write_text(
        "3 panels\n1 32.17\n1 1\n3\n0 0 -5  0 10 -5  50 10 -5  50 0 -5\n"
        "0 10 -5  0 10 0\n50 10 0  50 10 -5\n50 0 -5 50 10 -5 50 10 0 50 0 0\n"
    )
    assert volume(load_hull(tmp_path / "box")) == pytest.approx(100 * 20 * 5 * 0.3048**3)


def test_named_parts_of_a_mesh_can_be_excluded(small_files, tmp_path):
    text = (small_files / "a.obj").read_text()
    first = text.count("\nv ") + 1
    rudder = f"v 99 0.2 -9\nv 103 0.2 -9\nv 101 0.2 0\ng Rudder\nf {first} {first + 1} {first + 2}\n"
    (tmp_path / "a.obj").write_text(f"g Shell\n{text}\n{rudder}")
    assert set(load_model(tmp_path / "a.obj").part_names) == {"Shell", "Rudder"}
    hull = load_hull(tmp_path / "a.obj", Placement(draft=DRAFT, exclude=("rudder",)))
    assert hull.vertices[:, 2].min() == pytest.approx(-DRAFT, abs=0.01)
