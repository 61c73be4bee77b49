"""Offset tables as people keep them, measured wave cuts, and what is written for spreadsheets."""

import csv

import numpy as np
import openpyxl
import pytest
from format_hulls import BEAM, DRAFT, LENGTH, VOLUME, half_breadth, volume
from hullwright.errors import InputError
from hullwright.formats import load_hull, read_wave_cuts, write_csv
from hullwright.formats.common.format import ReadOptions
from hullwright.formats.common.source import Source
from hullwright.formats.common.spreadsheet import write_workbook
from hullwright.formats.offsets.table.reading import read_table
from hullwright.formats.registry import format_of_content
from hullwright.geometry.detection.model import Placement
from hullwright.geometry.hydrostatics import hydrostatics

X = np.linspace(0, LENGTH, 11)
Z = np.linspace(0, 1.25 * DRAFT, 6)
Y = half_breadth(X[:, None], Z, 0.3).round(4)
LCB = 0.53 * LENGTH
FLOATING = Placement(draft=DRAFT, bow="-x")
SIZED = Placement(draft=DRAFT, lpp=LENGTH)


def grid(corner="x", stations=X, waterlines=Z, breadths=Y):
    return [[corner, *waterlines], *([x, *row] for x, row in zip(stations, breadths.tolist(), strict=True))]


def transposed(rows):
    return list(zip(*rows, strict=True))


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def blanked(mark):
    return [
        [mark if k and i and value == 0 else value for k, value in enumerate(row)]
        for i, row in enumerate(grid())
    ]


def grouped(metres, mark):
    quote = '"' * (mark == ",")
    return [quote + f"{1000 * value:,.0f}".replace(",", mark) + quote for value in metres]


LONG = [(x, Y[i, j], z) for i, x in enumerate(X) for j, z in enumerate(Z)]
LAYOUTS = {
    "stations down": (text(grid()), FLOATING),
    "stations across": (text(transposed(grid("z")), "\t"), FLOATING),
    "across, told by shape alone": (text(transposed(grid(""))), FLOATING),
    "both named in the corner": (text(transposed(grid("WL (m) \\ Station (m)"))), FLOATING),
    "blanks for separators": (text(grid(""), "   "), FLOATING),
    "title, notes, decimal commas": (
        "Aufmaße;;\nLpp;100\n\n" + text(grid(), ";").replace(".", ",") + "\ngeprüft;;\n",
        FLOATING,
    ),
    "quoted decimal commas": (text([[f'"{v}"'.replace(".", ",") for v in row] for row in grid()]), FLOATING),
    "labels last": (text([row[::-1] for row in grid()]), FLOATING),
    "a deck column": (text([[*row, "Deck" if k == 0 else 3] for k, row in enumerate(grid())]), FLOATING),
    "millimetres under metres": (text(grid("x [m]", X, [f"z {z * 1e3:g} mm" for z in Z], Y * 1e3)), FLOATING),
    "millimetres unsaid": (text(grid("x", X, [f"WL {z:g} m" for z in Z], Y * 1e3)), FLOATING),
    "feet": ("Offsets in feet\n" + text(grid("x", X / 0.3048, Z / 0.3048, Y / 0.3048)), FLOATING),
    "0 to 10 from aft": (text(grid("Station", ["FP", *range(9, 0, -1), "AP"])), SIZED),
    "0 to 20 from forward": (text(grid("St.", ["0 (FP)", *range(2, 21, 2)])), SIZED),
    "numbers beside positions": (
        text([[k - 1 if k else "Station", *r] for k, r in enumerate(grid())]),
        FLOATING,
    ),
    "long rows": (text([("X", "Y", "Z"), *LONG]), FLOATING),
    "long rows, no heading, port side": (text([(x, -y, z) for x, y, z in LONG], " "), FLOATING),
    **{
        f"thousands parted by {mark!r}": (
            text([("x (mm)", "y (mm)", "z (mm)"), *(grouped(row, mark) for row in LONG)]),
            FLOATING,
        )
        for mark in ",.\u00a0"
    },
    "long rows by waterline": (
        text([("z", "x", "half-breadth"), *sorted((z, x, y) for x, y, z in LONG)]),
        FLOATING,
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_typed_offsets(tmp_path, layout):
    content, placement = LAYOUTS[layout]
    (tmp_path / "a.txt").write_text(content, encoding="cp1252")
    source = Source(tmp_path / "a.txt")
    table = read_table(source, ReadOptions(placement))
    x, y, z = (np.concatenate(table.sections) * (table.unit or 1.0)).round(6).T
    from_bow = LENGTH - x if (placement.bow or table.stated.bow) == "+x" else x
    assert np.column_stack([from_bow, y, z])[np.lexsort((z, from_bow))] == pytest.approx(
        np.array(LONG), abs=1e-3
    )
    assert format_of_content(source).name == "table"


@pytest.mark.parametrize(
    "layout", ["stations down", "feet", "0 to 10 from aft", "long rows, no heading, port side"]
)
def test_a_table_is_lofted_to_the_exact_hull(tmp_path, layout):
    content, placement = LAYOUTS[layout]
    (tmp_path / "a.txt").write_text(content, encoding="cp1252")
    floating = hydrostatics(load_hull(tmp_path / "a.txt", placement))
    assert floating.volume == pytest.approx(VOLUME, rel=3e-3)
    assert floating.lcb == pytest.approx(LCB, abs=1e-3 * LENGTH)


@pytest.mark.parametrize("mark", ["", "-", "\u2013", "x"])
def test_marks_where_the_hull_does_not_reach(tmp_path, mark):
    (tmp_path / "a.csv").write_text(text(blanked(mark)), encoding="utf-8")
    assert volume(load_hull(tmp_path / "a.csv", FLOATING)) == pytest.approx(VOLUME, rel=3e-3)


def test_a_keel_that_rises_between_the_waterlines_is_not_stepped(tmp_path):
    x, z = np.linspace(0, LENGTH, 21), np.linspace(0, 8, 9)
    keel = 3.3 * x / LENGTH
    above_keel = np.where(z >= keel[:, None], z - keel[:, None], np.nan)
    breadths = above_keel * (1 - above_keel / 20) * np.sqrt(x / LENGTH)[:, None]
    (tmp_path / "lines.csv").write_text(text(grid("x", x, z, breadths.round(5))).replace("nan", "-"))
    hull = load_hull(tmp_path / "lines.csv", FLOATING)
    points = hull.frame.to_file_metres(hull.vertices)
    lowest = [points[abs(points[:, 0] - station) < 0.01, 2].min() for station in x[2:]]
    assert lowest == pytest.approx(keel[2:], abs=0.02)


def test_fractions_need_the_main_dimensions(tmp_path):
    wigley = half_breadth(X[:, None], Z) / (BEAM / 2)
    (tmp_path / "a.csv").write_text(text(grid("Station", range(11), Z / DRAFT, wigley)))
    with pytest.raises(InputError, match="Give `lpp` and `beam` and `draft`"):
        load_hull(tmp_path / "a.csv")
    assert volume(load_hull(tmp_path / "a.csv", SIZED, beam=BEAM)) == pytest.approx(VOLUME, rel=3e-3)


def test_todd_s_offsets_give_todd_s_block_coefficient(shared):
    placement = Placement(lpp=121.92, draft=6.5)
    hull = load_hull(shared / "reference" / "series60_offsets.csv", placement, beam=16.25)
    assert volume(hull) / (121.92 * 16.25 * 6.5) == pytest.approx(0.600, abs=0.003)
    assert hydrostatics(hull).lcb / 121.92 == pytest.approx(0.515, abs=0.001)
    assert not hull.warnings


@pytest.mark.parametrize(
    ("row", "column", "slip"), [(0, 3, 10), (5, 0, 10), (4, 2, 0), (7, 5, 47.04), (3, 3, -2)]
)
def test_a_slip_is_named_by_row_and_column(tmp_path, row, column, slip):
    breadths = Y.copy()
    breadths[row, column] = slip
    (tmp_path / "a.csv").write_text("A title\n" + text(grid(breadths=breadths)))
    with pytest.raises(InputError, match=rf"row {row + 3}, column {column + 2} .* far off"):
        load_hull(tmp_path / "a.csv", FLOATING)


def test_a_small_slip_and_a_missing_offset_get_warnings(tmp_path):
    rows = grid()
    rows[6][6] += 0.6
    rows[3][3] = ""
    (tmp_path / "a.csv").write_text(text(rows))
    warnings = " ".join(load_hull(tmp_path / "a.csv", FLOATING).warnings)
    assert "row 7, column 7 (G7)" in warnings
    assert "interpolated: 1, the first at station 20.0" in warnings


def test_decimal_commas_between_commas_are_not_guessed_at(tmp_path):
    rows = grid()
    rows[4][3] = "3,7"
    (tmp_path / "a.csv").write_text(text(rows))
    with pytest.raises(InputError, match=r"row 5, column 8 .* stray separator"):
        load_hull(tmp_path / "a.csv", FLOATING)


@pytest.mark.parametrize("bad", ["#DIV/0!", "NaN", "inf"])
def test_a_failed_formula_is_named_wherever_it_stands(tmp_path, bad):
    tables = {
        "B1": grid(waterlines=[bad, *Z[1:]]),
        "A4": grid(stations=[*X[:2], bad, *X[3:]]),
        "C2": [("x", "y", "z"), (0, 0, bad), *LONG[1:]],
    }
    for cell, rows in tables.items():
        (tmp_path / "a.csv").write_text(text(rows))
        with pytest.raises(InputError, match=rf"\({cell}\)"):
            load_hull(tmp_path / "a.csv", FLOATING)


def test_a_workbook_s_sheet_is_found_or_named(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Particulars", LENGTH])
    for name, breadths in (("Wide", Y), ("Narrow", Y / 2)):
        sheet = book.create_sheet(name)
        for row in ([], ["", "Offsets in metres"], *(["", *row] for row in grid(breadths=breadths))):
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    hull = load_hull(tmp_path / "a.xlsx", FLOATING)
    assert volume(hull) == pytest.approx(VOLUME, rel=3e-3)
    assert "'Wide'" in hull.warnings[0]
    assert volume(load_hull(tmp_path / "a.xlsx", FLOATING, object_name="narrow")) == pytest.approx(
        volume(hull) / 2, rel=2e-3
    )


def test_names_stay_text_in_spreadsheets(tmp_path):
    row = ["=1+1", " @SUM(A1)", "-2+3", 'a,"b"\nc', -1.5, np.float64(2.5), None, float("nan")]
    write_csv(tmp_path / "a.csv", ["+name"], [row])
    with (tmp_path / "a.csv").open(newline="") as file:
        assert list(csv.reader(file)) == [
            ["'+name"],
            ["'=1+1", "' @SUM(A1)", "'-2+3", 'a,"b"\nc', "-1.5", "2.5", "", ""],
        ]
    write_workbook(tmp_path / "a.xlsx", ["=1+1"], [[2.5]], sheet_name="A")
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A1"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_wave_cuts_in_fractions_of_the_length_come_in_metres(tmp_path):
    y, x = (each.ravel() for each in np.meshgrid([0.07, 0.15, 0.4], np.linspace(-0.4, 2, 40), indexing="ij"))
    path, table = tmp_path / "a.csv", np.column_stack([y, x, 3 * np.cos(15 * x + y)])
    header = "y_over_Lpp,x_from_FP_over_Lpp,zeta_over_Lpp_x1e3"
    np.savetxt(path, table, delimiter=",", header=header, comments="")
    cuts = read_wave_cuts(path, lpp=7.0)
    assert [cut.y for cut in cuts] == pytest.approx(7 * np.unique(table[:, 0]))
    assert (cuts[0].x[0], cuts[0].elevation[0]) == pytest.approx(7 * table[0, 1:] * [1, 1e-3])
    assert len(read_wave_cuts(path, lpp=7.0, y=cuts[1].y)) == 1
    with pytest.raises(InputError, match="`lpp`"):
        read_wave_cuts(path)


def test_a_wave_cut_in_other_units_and_order(tmp_path):
    x = np.linspace(5, 0, 21)
    rows = [("Elevation (mm)", "X [m]"), *zip(20 * np.sin(x), x, strict=True)]
    (tmp_path / "a.csv").write_text("Run 7\n" + text(rows, ";").replace(".", ","), encoding="utf-16")
    (cut,) = read_wave_cuts(tmp_path / "a.csv", y=0.5)
    assert cut.elevation == pytest.approx(0.02 * np.sin(cut.x))
    assert cut.x == pytest.approx(x[::-1])
    with pytest.raises(InputError, match="how far from the centreplane"):
        read_wave_cuts(tmp_path / "a.csv")
