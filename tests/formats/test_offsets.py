"""Lofting keeps what the sections show, and SHIPFLOW and GHS files are placed as they say."""

import re
from ast import literal_eval
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from format_hulls import (
    CASES,
    DRAFT,
    LENGTH,
    VOLUME,
    half_breadth,
    lcb_in_file,
    same_surface,
    skewed_wigley,
    volume,
)
from hullwright.errors import InputError
from hullwright.formats import load_hull, load_model, save_hull
from hullwright.formats.offsets.ghs_units import file_unit
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.sections import stations


def station_file(path, sections, stem=()):
    """`sections` maps x to its (y, z) points."""
    lines = [len(stem), *(f"{x} 0 {z}" for x, z in stem), len(sections)]
    for x, points in sections.items():
        lines += [f"{x} {len(points)}", *(f"{y} {z}" for y, z in points)]
    path.write_text("\n".join(map(str, lines)))
    return path


def wigley_section(x, skew=0.0):
    z = np.linspace(0, 1.25 * DRAFT, 11)
    return np.column_stack([half_breadth(x, z, skew), z])


def test_a_chine_stays_sharp_between_stations_and_in_the_fitted_faces(tmp_path):
    def section(x):
        breadth, chine = 2 * (1 - (x / 20 - 1) ** 2) + 0.1, 1.2 - 0.04 * x
        return np.vstack(
            [
                np.linspace([0, 0], [breadth, chine], 4),
                np.linspace([breadth, chine], [1.1 * breadth, 2], 4)[1:],
            ]
        )

    path = station_file(tmp_path / "a", {x: section(x) for x in range(0, 21, 4)})
    lofted = load_hull(path, Placement(waterline=1.0, bow="-x"))
    fitted = load_hull(save_hull(lofted, tmp_path / "a.step").files[0], Placement(waterline=1.0, bow="-x"))
    for hull, x in product((lofted, fitted), (6, 10, 14)):
        (line,) = stations(hull, [x - hull.frame.origin[0]])[0]
        assert np.linalg.norm(hull.frame.to_file(line)[:, 1:] - section(x)[3], axis=1).min() < 0.003


def test_fitted_faces_lie_on_the_side_that_the_file_has(tmp_path):
    to_port = skewed_wigley(axes=np.diag([-1, 1, 1]), bow="+x")
    model = load_model(save_hull(to_port, tmp_path / "a.brep").files[0])
    assert (model.vertices[:, 1].min(), model.vertices[:, 1].max()) == pytest.approx((0, 5.1), abs=0.02)
    corners = model.vertices[model.triangles]
    assert np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 1].sum() > 0


def test_a_bulb_ends_in_its_own_nose_under_the_flare(tmp_path):
    def section(x):
        angles = np.linspace(0, np.pi, 9)
        bulb = np.column_stack([np.sin(angles).round(9), 1 - np.cos(angles)])
        return (
            [*bulb, (0, 4), (0.5, 5), (1, 6)]
            if x < 10
            else [*bulb[:7], (0.5, 2.5), (0.7, 4), (1.2, 5), (2, 6)]
        )

    sections = {0: [(0, 6)], **{x: section(x) for x in (2, 6, 10, 20, 30)}}
    points = load_model(station_file(tmp_path / "a", sections)).vertices
    ahead = points[points[:, 0] < 5]
    assert not ((ahead[:, 2] > 2.01) & (ahead[:, 2] < 3.99)).any()
    assert sorted(points[points[:, 0] < 1e-9, 2]) == pytest.approx([1, 6], abs=0.05)


def test_a_stem_closes_the_bow_ahead_of_the_first_station(tmp_path):
    sections = {x: wigley_section(x) for x in range(10, 101, 10)}
    hull = load_hull(station_file(tmp_path / "a", sections, [(0.001, 0), (0, 8)]), Placement(draft=DRAFT))
    assert volume(hull) == pytest.approx(VOLUME, rel=2e-3)
    assert (hull.lpp, hull.assumed["bow"]) == (pytest.approx(LENGTH, rel=1e-4), "-x")


@pytest.mark.parametrize(
    "arranged",
    [
        lambda half: half[::-1] * [-1, 1],
        lambda half: np.vstack([half[::-1] * [-1, 1], half[1:]]),
        lambda half: np.vstack([half, half[::-1] * [-1, 1]]),
    ],
    ids=["port, downward", "whole", "whole with a deck"],
)
def test_sections_may_be_whole_closed_or_to_port(tmp_path, arranged):
    path = station_file(tmp_path / "a", {x: arranged(wigley_section(x)) for x in range(0, 101, 10)})
    assert volume(load_hull(path, Placement(draft=DRAFT))) == pytest.approx(VOLUME, rel=2e-3)


def test_sections_beside_the_centreplane_are_a_catamaran(tmp_path):
    halves = {x: wigley_section(x) for x in range(0, 101, 10)}
    around = {
        x: np.vstack([half[::-1] * [-1, 1], half[1:]]) + np.array([12, 0]) for x, half in halves.items()
    }
    found = hydrostatics(load_hull(station_file(tmp_path / "a", around), Placement(draft=DRAFT)))
    assert (found.volume, found.spacing) == pytest.approx((2 * VOLUME, 24), rel=2e-3)


@pytest.mark.parametrize(
    ("cause", "arranged"),
    [
        ("catamaran", lambda half: np.vstack([half[::-1] * [-0.5, 1], half[1:]]) + np.array([12, 0])),
        ("asymmetric", lambda half: np.vstack([half[::-1] * [-0.7, 1], half[1:]])),
    ],
)
def test_other_kinds_of_hull_are_refused_by_name(tmp_path, cause, arranged):
    path = station_file(tmp_path / "a", {x: arranged(wigley_section(x)) for x in range(0, 101, 10)})
    with pytest.raises(InputError, match=cause):
        load_hull(path, Placement(draft=DRAFT))


def test_a_slip_in_a_section_is_not_faired_in(tmp_path):
    sections = {x: wigley_section(x) for x in range(0, 101, 10)}
    sections[30][5, 0] *= 10
    with pytest.raises(InputError, match=r"z = 3.9.* station x = 30 is far off"):
        load_hull(station_file(tmp_path / "a", sections), Placement(draft=DRAFT))


@pytest.fixture
def shipflow_case(tmp_path):
    """Offsets divided by Lpp with x forward, in two groups, and their commands as a user would type them."""
    text = ""
    for name, positions in (("fore", range(0, 51, 10)), ("aft", range(50, 101, 10))):
        rows = [
            f"{1 - x / LENGTH} {y / LENGTH} {z / LENGTH} {1 if k == 0 else 2 if k == 7 else 0}"
            for x in positions
            for k, (y, z) in enumerate(wigley_section(x, 0.3))
        ]
        text += "\n".join([name, *rows])[:-1] + "9\n"
    (tmp_path / "off_wigley").write_text(text + "end\n")
    (tmp_path / "run").write_text(
        'XFLOW\n  program(xmesh, xpan)\n  hull(mono)\n// offs(file="old")\n'
        '  offset(file = "C:\\cases\\off_wigley", lpp=1, xaxdir=-1,\n    xori=1, zori=0.0625)\n'
        "  vship(vknot=[6, 8], reflen=100)\nEND\n"
    )
    return tmp_path


def test_a_command_file_places_its_offsets(shipflow_case):
    hull = load_hull(shipflow_case / "run")
    assert volume(hull) == pytest.approx(VOLUME, rel=2e-3)
    assert lcb_in_file(hull) == pytest.approx([47, 0, DRAFT], abs=0.05)
    alone = load_hull(shipflow_case / "off_wigley", Placement(lpp=LENGTH, draft=DRAFT))
    assert (volume(alone), alone.assumed["bow"]) == (pytest.approx(volume(hull)), "+x")


def test_a_flag_9_after_every_station_does_not_part_the_group(shipflow_case):
    offsets = shipflow_case / "off_wigley"
    offsets.write_text(re.sub(r" 0(\n.* 1\n)", r" 9\1", offsets.read_text()))
    assert offsets.read_text().count(" 9\n") == 12
    assert volume(load_hull(shipflow_case / "run")) == pytest.approx(VOLUME, rel=2e-3)


def test_neither_file_of_a_shipflow_case_is_overwritten(shipflow_case):
    hull = load_hull(shipflow_case / "run")
    with pytest.raises(InputError, match="never overwritten"):
        save_hull(hull, shipflow_case / "off_wigley", format="shipflow")
    assert sorted(path.name for path in shipflow_case.iterdir()) == ["off_wigley", "run"]


def test_a_command_file_for_a_catamaran_or_without_its_offsets_is_refused(shipflow_case):
    commands = shipflow_case / "run"
    commands.write_text(commands.read_text().replace("mono", "cata, dist=10"))
    with pytest.raises(InputError, match=r"catamaran.*spacing"):
        load_hull(commands)
    assert load_hull(commands, spacing=40.0).is_catamaran
    (shipflow_case / "off_wigley").unlink()
    with pytest.raises(InputError, match=r"off_wigley .* missing"):
        load_hull(commands)


def test_the_written_command_file_places_the_hull_and_quotes_its_name(tmp_path):
    hull = skewed_wigley(axes=np.diag([-1, -1, 1]), origin=(80, 0, 2), bow="+x")
    hull = replace(hull, name='a")\nend')
    commands = save_hull(hull, tmp_path / "a.shf", panels=(12, 8), fn=0.3).files[1].read_text()
    assert all(part in commands for part in ("xaxd=-1", "xori=80.0", "zori=8.25", "fn=[0.3]", 'titl="a_end"'))


def test_the_written_free_surface_borders_the_hull_and_resolves_the_waves(tmp_path):
    text = save_hull(skewed_wigley(), tmp_path / "a.shf", panels=(12, 8), fn=0.3).files[1].read_text()
    meshing = re.search(r"^xmes\n(.*?)^end", text, re.S | re.M)[1]
    free = {
        name: literal_eval(value)
        for name, value in re.findall(r"(\w+)=(\[.*?\]|[-\d.]+)", meshing.split("free(")[1])
    }
    assert (free["grno"], free["nbd2"], free["ibd2"]) == (meshing.count("body(") + 1, 1, [1])
    assert free["xste"] == pytest.approx(1, abs=1e-3)
    assert (free["stam"] - 1) * 2 * np.pi * 0.3**2 >= 25
    assert -free["y4si"] > np.tan(np.radians(19.47)) * free["xdow"] > 0.7


def test_the_written_commands_use_only_keywords_of_a_real_file(shared, tmp_path):
    def keywords(text):
        return {word[:4] for word in re.findall(r"[a-z]\w*", re.sub(r'"[^"]*"', "", text))}

    written = save_hull(skewed_wigley(), tmp_path / "a.shf", panels=(12, 8)).files[1].read_text()
    assert keywords(written) - keywords((shared / "hulls" / "shipflow-commands").read_text()) == {"fn"}


def test_comments_may_follow_end_and_an_initial_attitude_is_reported(shipflow_case):
    clean = load_model(shipflow_case / "run")
    offsets, commands = shipflow_case / "off_wigley", shipflow_case / "run"
    offsets.write_text(offsets.read_text() + "Exported from a modeller\n2 groups, 12 stations\n1 2 3\n")
    level = commands.read_text().replace("END", "  ipos(trim=0.0)\nEND") + "once run with ipos(trim=3)\n"
    commands.write_text(level)
    other = load_model(commands)
    assert same_surface(other, clean)
    assert not other.warnings
    commands.write_text(level.replace("trim=0.0", "trim = -0.5"))
    assert "ipos(trim=-0.5), is not applied" in load_model(commands).warnings[0]


@pytest.mark.parametrize(("scale", "panels"), [(1, (300, 8)), (1, (8, 400)), (0.01, (120, 8))])
def test_a_written_ghs_file_keeps_to_the_limits_of_ghs(tmp_path, scale, panels):
    saved = save_hull(skewed_wigley(), tmp_path / "a.gf", panels=panels, scale=scale)
    rows = iter(saved.files[0].read_text().split("HULL\n")[1].splitlines())
    positions = []
    for _ in range(int(next(rows))):
        x, count = literal_eval(next(rows))
        assert 1 < len([next(rows) for _ in range(count)]) <= 255
        positions.append(x)
    assert len(positions) <= 255
    assert np.diff(positions).min() > 0.01
    assert np.ptp(positions) * 0.3048 == pytest.approx(scale * LENGTH, rel=1e-3)
    assert "GHS takes at most 255" in saved.notes[0]


@pytest.mark.parametrize(("file", "warned"), [("section-starts-off-keel.gf", False), ("metric.gf", True)])
def test_the_ghs_cases(file, warned):
    hull = load_hull(CASES / file, Placement(draft=2.5))
    assert volume(hull) == pytest.approx(423.4, rel=1e-3)
    assert any("metres" in warning for warning in hull.warnings) == warned


@pytest.mark.parametrize(
    ("header", "given", "unit", "advice"),
    [
        ("L:40.000\nP:F", {}, 0.3048, None),
        ("L:40.000\nP:M", {}, 1.0, 'units="ft"'),
        ("L:39.873\nP:M\n\\Generated with FREE!ship", {}, 1.0, 'units="ft"'),
        ("L:39.370\nP:M\n\\Generated with FREE!ship", {}, 0.3048, None),
        ("L:12.192\nP:M", {}, 0.3048, None),
        ("L:39.873\nP:M", {}, 0.3048, 'units="m"'),
        ("P:M", {}, 0.3048, 'units="m"'),
        ("P:M", {"lpp": 38}, 1.0, 'units="ft"'),
        ("L:40.000\nP:M", {"lpp": 12}, 0.3048, None),
    ],
)
def test_the_header_of_a_ghs_file_tells_metres_from_feet(header, given, unit, advice):
    found, warnings = file_unit(f"boat\n{header}\n*\nHULL\n", 40.0, Placement(**given))
    assert found == unit
    assert [advice in warning for warning in warnings] == [True] * bool(advice)


def test_ghs_gives_the_hull_without_its_tanks_and_appendages(tmp_path):
    def shape(name, positions, scale):
        rows = "".join(
            f"{x * scale},11\n" + "".join(f"{y}, {z}\n" for y, z in wigley_section(x) * scale)
            for x in positions
        )
        return f"*\n{name}\n{len(positions)}\n{rows}0,0,0\n"

    def part(name, kind, *components):
        return (
            f"***\n{name}\\a part\nSALT WATER\n{kind}\n1.025\n0,0,0\n{len(components)}\n"
            + "\n".join(components)
            + "\n"
        )

    (tmp_path / "a.gf").write_text(
        "Title\n\\a comment\nP:M\n"
        + shape("S1", range(0, 51, 10), 1)
        + shape("S2", range(50, 101, 10), 1)
        + shape("S3", range(0, 101, 10), 2)
        + shape("S4", range(0, 101, 10), 0.05)
        + "".join(
            f"**\n{name}\n0\n1\n7,0,0\nS{k}\n" for k, name in enumerate(["FORE", "AFT", "TANK", "POD"], 1)
        )
        + part("HULL", 1, "FORE", "AFT", "POD")
        + part("BALLAST", 4, "TANK")
        + "****\n"
    )
    hull = load_hull(tmp_path / "a.gf", Placement(draft=DRAFT * 0.3048))
    assert volume(hull) == pytest.approx(VOLUME * 0.3048**3, rel=2e-3)
    assert lcb_in_file(hull)[0] == pytest.approx(57 * 0.3048, abs=0.01)
    assert "left out: POD" in hull.warnings[-1]
