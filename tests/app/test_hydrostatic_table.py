"""The hydrostatic table against the exact values of a box and of the Wigley hull."""

import csv

import hullwright
import numpy as np
import pytest
from command_line import run, run_json
from hullwright.geometry.hull import Hull
from hullwright.geometry.splines.spline_surface import grid_triangles
from study_hulls import BEAM, DRAFT, LENGTH, wigley_mesh


def box(length=60.0, beam=12.0, draft=3.0, depth=7.0):
    """Bottom, side and bow, with the stern open as a transom is."""
    x = np.array([0, 0, length])[:, None] * np.ones(3)
    y = np.array([0, 1, 1])[:, None] * np.array([0, beam / 2, beam / 2])
    z = np.ones((3, 1)) * np.array([-draft, -draft, depth - draft])
    return hullwright.Hull._of(Hull(np.stack([x, y, z], -1).reshape(-1, 3), grid_triangles(3, 3), length))


def test_a_box_at_every_draft_and_trim():
    table = box().hydrostatic_table([2, 3, 4.5], [-1.5, 0, 2], density=1000)
    draft, trim = table.array("draft_m"), table.array("trim_m")
    assert draft.tolist() == [2, 3, 4.5] * 3 and trim.tolist() == [-1.5] * 3 + [0] * 3 + [2] * 3
    slant, kb = np.hypot(1, trim / 60), draft / 2 + trim**2 / (24 * draft)
    exact = {
        "displacement_t": 720 * draft,
        "lcb_m": 30 + 60 * trim / (12 * draft),
        "lcf_m": 30,
        "kb_m": kb,
        "km_m": kb + 12**2 / (12 * draft),
        "kml_m": kb + 60**2 * slant**2 / (12 * draft),
        "waterplane_area_m2": 720 * slant,
        "wetted_area_m2": 720 + 120 * draft + 12 * (draft - trim / 2),
        "tpc_t": 7.2 * slant,
        "mct_t_m": 12 * 60**2 / 1200 * slant**3,
        "cb": 1 / slant,
        "cwp": 1,
        "draft_aft_m": draft + trim / 2,
    }
    for key, value in exact.items():
        assert table.array(key) == pytest.approx(value, rel=1e-5), key


def test_the_wigley_hull_below_its_design_draft():
    table = hullwright.Hull._of(wigley_mesh(161, 75)).hydrostatic_table(np.array([2.5, 4, DRAFT]))
    share = table.array("draft_m") / DRAFT
    breadth, area = BEAM * share * (2 - share), BEAM * DRAFT * share**2 * (1 - share / 3)
    volume, kb = 2 / 3 * LENGTH * area, DRAFT * share * (2 / 3 - share / 4) / (1 - share / 3)
    cm = area / (breadth * share * DRAFT)
    exact = {"volume_m3": volume, "kb_m": kb, "km_m": kb + 4 / 105 * LENGTH * breadth**3 / volume}
    for key, value in (exact | {"cp": 2 / 3, "cwp": 2 / 3, "cm": cm, "cb": 2 / 3 * cm}).items():
        assert table.array(key) == pytest.approx(value, rel=1.5e-3), key


def test_water_over_the_side_is_left_out_and_bad_input_refused():
    table = box().hydrostatic_table([6, 7, 8], [0, 1])
    assert [(row["draft_m"], row["trim_m"]) for row in table.rows] == [(6, 0), (7, 0), (6, 1)]
    assert "draft of 8 m." in table.warnings[0] and "7, 8 m with a trim of 1 m" in table.warnings[1]
    for drafts, trims, cause in (
        ([9], [0], "over the top"),
        ([0], [0], "not afloat"),
        ([float("nan")], [0], "not afloat"),
        ([3], [50], "too large"),
        ([], [0], "at least one"),
        ("3", [0], "list of numbers"),
    ):
        with pytest.raises(hullwright.InputError, match=cause):
            box().hydrostatic_table(drafts, trims)


def test_inspect_takes_ranges_and_writes_csv(samples, tmp_path):
    inspect = ("inspect", samples / "wigley.iges", "--bow", "-x", "--draft")
    single = run_json(*inspect, DRAFT)
    assert "hydrostatic_table" not in single
    answer = run_json(*inspect, "3.25:6.25:1.5", "--trim", "-1:0:1", "--csv", tmp_path / "table.csv")
    rows = answer["hydrostatic_table"]
    assert answer["hydrostatics"] == single["hydrostatics"] and len(rows) == 6
    for key in rows[-1].keys() & single["hydrostatics"].keys():
        assert rows[-1][key] == pytest.approx(single["hydrostatics"][key], rel=1e-6), key
    assert rows[2]["lcb_m"] < rows[5]["lcb_m"] - 0.5  # By the head, and the bow is at -x.
    with (tmp_path / "table.csv").open() as file:
        written = [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)]
    assert written == [pytest.approx(row, rel=1e-5) for row in rows]
    refused = run(*inspect, "4,5")
    assert refused.exit_code == 2 and "4.5 or 4.0,5.0" in refused.stderr
