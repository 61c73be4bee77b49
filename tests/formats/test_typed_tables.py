"""Tables in the styles of boatbuilders, yards and other programs, and what `inspect` says of them."""

import numpy as np
import openpyxl
import pytest
from command_line import run, run_json
from hullwright.errors import InputError
from hullwright.formats import read_wave_cuts
from hullwright.formats.common.format import ReadOptions
from hullwright.formats.common.source import Source
from hullwright.formats.offsets.table.lengths import Notation, plain
from hullwright.formats.offsets.table.reading import read_table
from hullwright.formats.registry import format_of_content
from typed_tables import COASTER, COASTERS, INCH, REFUSALS, SKIFF, SKIFFS, SLOOP, WATERLINES, coaster


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "a.txt").write_text(text, encoding="utf-8")
        return read_table(Source(tmp_path / "a.txt"), ReadOptions())

    return read


def off_centre(points, unit=1.0):
    points = points * (unit or 1.0)
    return np.unique(points[points[:, 1] > 0].round(6), axis=0)


@pytest.mark.parametrize(
    ("text", "points"),
    [
        pytest.param(text, points, id=name)
        for tables, points in ((COASTERS, COASTER), (SKIFFS, SKIFF))
        for name, text in tables.items()
    ],
)
def test_each_style_gives_the_points_that_were_typed(read, tmp_path, text, points):
    table = read(text)
    assert off_centre(np.concatenate(table.sections), table.unit) == pytest.approx(
        off_centre(points), abs=1e-5
    )
    assert format_of_content(Source(tmp_path / "a.txt")).name == "table"


@pytest.mark.parametrize("name", REFUSALS)
def test_what_is_ambiguous_is_refused_with_its_remedy(read, name):
    text, message = REFUSALS[name]
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        *(
            (each, 29.375)
            for each in ("2-5-3", "02-05-3", "2.5.3", "2 5 3", "2' 5 3/8\"", "2'-5-3/8\"", '29 3/8"')
        ),
        *(
            (each, 29.375)
            for each in ("2\u2032 5\u215c\u2033", "2 ft 5 3/8 in", "2-5 3/8", "2\u20135\u20133", "746.125 mm")
        ),
        ("2-5-3+", 29.4375),
        ("2-5-3-", 29.3125),
        ("-0-5-4", -5.5),
        ("2-5", 29),
    ],
)
def test_a_length_in_each_notation(text, inches):
    value, unit = Notation.of(["feet and inches"], ".").read(plain(text))
    assert value * unit == pytest.approx(inches * INCH)


def test_heights_and_half_breadths_make_one_section(read):
    table = read(SLOOP)
    midship = table.sections[3][:, 1:] * table.unit / INCH + [0, 18]
    keel, rabbet, butt_1, butt_2, sheer = (1.5, 0.5), (1.5, 3.5), (12, 7.25), (24, 13.75), (36.25, 40)
    expected = [
        keel,
        keel,
        rabbet,
        rabbet,
        butt_1,
        (22, 12),
        butt_2,
        (29.25, 18),
        (33.1875, 24),
        (35, 30),
        sheer,
    ]
    assert midship == pytest.approx(np.array(expected))
    assert [(part.cells, part.role) for part in table.reading.unused if part.count > 1] == [
        ("B16:I16", "a diagonal")
    ]


def test_buttocks_on_a_flat_bottom_keep_it_flat(read):
    rows = "".join(
        f"{x},{flat},{flat + 1},{flat + 1.2},0,0.003\n" for x, flat in ((0, 3), (20, 5), (40, 2.5))
    )
    section = read("x (m),WL 0 m,WL 1 m,WL 4 m,B 1 m,B 2 m\n" + rows).sections[1]
    assert section[:, 1:] == pytest.approx(np.array([(1, 0), (5, 0), (6, 1), (6.2, 4)]))


def test_stations_may_count_both_ways_and_waterlines_downward(read):
    stations = ("20 aft", "10 aft", "0", "10 fwd", "20 fwd")
    table = read(
        coaster("WL spacing 100 cm\nx (m),WL 3,WL 2,WL 1,WL 0", stations).replace(
            "x (m)", "x (m) \\ half-breadth (m)"
        )
    )
    assert off_centre(table.points + np.array([20, 0, 3]), table.unit) == pytest.approx(off_centre(COASTER))


def test_fractions_and_signs_are_told_from_their_company(tmp_path):
    (tmp_path / "a.csv").write_text(
        coaster("Offsets in m, waterlines in m\nx,WL-2,WL-1,WL0,WL+1", factor=0.25)
    )
    table = read_table(Source(tmp_path / "a.csv"), ReadOptions(beam=8))
    assert off_centre(table.points + np.array([0, 0, 2])) == pytest.approx(off_centre(COASTER))


def test_a_boat_that_is_built_upside_down_is_turned_over(read):
    table = read("x (m),Keel height,Sheer height,Sheer HB\n0,0.5,0.1,0.1\n2,0.7,0.2,0.7\n4,0.6,0.2,0.5\n")
    assert table.sections[1][:, 1:] == pytest.approx(np.array([(0, -0.7), (0.7, -0.2)]))
    assert "downward" in table.warnings[0]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (COASTERS["sums and remarks"], "Not used: A7:E7"),
        (COASTERS["hydrostatics under it"], "Not used: A8:D10"),
        (SKIFFS["made into dates"], "Dates such as"),
        (coaster(f"Breadths\nx (m),{WATERLINES}"), "write 'Full breadths'"),
        (coaster("x (m),WL0,WL1,WL2,WL3"), "Waterline spacing"),
        (coaster(f"Offsets in feet\nx (m),{WATERLINES}"), "mixes metric and imperial"),
        (coaster(f"x (m),{WATERLINES}", (0, 10, 20, 19, 40)), "19 is out of order"),
        (coaster(f"x (m),{WATERLINES}", factor=100), "8 m wide"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_doubtful_gets_a_warning(read, text, warning):
    assert warning in " ".join(read(text).warnings)


def test_heights_on_a_sheet_of_their_own_are_used(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Launched", 1987])
    for name, points in (("Half-breadths", SKIFF[:, 1]), ("Heights", SKIFF[:, 2])):
        sheet = book.create_sheet(name)
        for row in (["x (m)", *SKIFF[:5, 0]], ["Chine", *points[:5]], ["Sheer", *points[5:]]):
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    table = read_table(Source(tmp_path / "a.xlsx"), ReadOptions())
    assert off_centre(table.points, table.unit) == pytest.approx(off_centre(SKIFF))
    assert [(part.cells, part.role) for part in table.reading.unused] == [("Sheet!A1:B1", "another sheet")]


def test_inspect_gives_each_scale_and_each_unused_part(tmp_path):
    text = (
        coaster("Half-breadths in mm\nStation,0,50%,100%,150%", (0, 5, 10, 15, 20), 1000) + "Sum,0,9,12,13\n"
    )
    (tmp_path / "a.csv").write_text(text)
    arguments = ("inspect", tmp_path / "a.csv", "--lpp", 40, "--draft", 2)
    table = run_json(*arguments)["table"]
    assert table["axes"] == {
        "x": {"meaning": "numbered over 20 intervals", "unit": None, "scale_m": 2, "basis": "option"},
        "y": {"meaning": "lengths", "unit": "mm", "scale_m": 0.001, "basis": "table"},
        "z": {"meaning": "fractions of the draft", "unit": None, "scale_m": 2, "basis": "option"},
    }
    assert {"cells": "B3:E7", "count": 20, "role": "half-breadths"} in table["used"]
    assert table["unused"] == [
        {"cells": "A8:E8", "count": 5, "reason": "no station", "text": "Sum 0 9 12 13"}
    ]
    printed = " ".join(run(*arguments).stdout.split())
    assert "y lengths in mm the table 0.001" in printed
    assert "A8:E8 no station Sum 0 9 12 13" in printed


def cut_file(tmp_path, heading, separator=","):
    rows = (f"{x}{separator}{300 * np.sin(x):.6f}\n" for x in range(20))
    (tmp_path / "a.csv").write_text(heading + "".join(rows))
    return tmp_path / "a.csv"


@pytest.mark.parametrize(
    ("heading", "separator"),
    [
        ("x,elevation\nm,mm\n", ","),
        ("x;zeta\n(m);(mm)\n---;---\n", ";"),
        ("[m],[mm]\n", ","),
        ("# x [m] elevation [mm]\n", " "),
        ("x eta\nm mm\n", " "),
        ("Wave elevation in mm\nx,zeta\n", ","),
    ],
)
def test_a_wave_cut_names_its_units_in_any_place(tmp_path, heading, separator):
    (cut,) = read_wave_cuts(cut_file(tmp_path, heading, separator), y=1)
    assert cut.elevation == pytest.approx(0.3 * np.sin(np.arange(20)), abs=1e-6)


@pytest.mark.parametrize(
    ("heading", "message"),
    [("x,zeta\nm,V\n", "B2.*unit"), ("x,zeta (cm)\nm,mm\n", "B2.*unit"), ("x,zeta\n", "Name the units")],
)
def test_a_wave_cut_in_doubtful_units_is_refused(tmp_path, heading, message):
    with pytest.raises(InputError, match=message):
        read_wave_cuts(cut_file(tmp_path, heading), y=1)
