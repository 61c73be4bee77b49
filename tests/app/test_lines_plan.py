"""The lines plan against hulls whose lines are known, and the sheet that `inspect --out` draws."""

from dataclasses import replace

import hullwright
import numpy as np
import pytest
from command_line import run, run_json
from hullwright.app.report import lines_sheet
from hullwright.geometry.hull import Hull, Reading
from hullwright.geometry.lines_plan import lines_plan
from hullwright.geometry.splines.spline_surface import grid_triangles
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from study_hulls import BEAM, DRAFT, LENGTH, wigley_mesh, with_transom


def half_breadth(x, height):
    return BEAM / 2 * (1 - (2 * x / LENGTH - 1) ** 2) * (1 - np.minimum(height / DRAFT - 1, 0) ** 2)


def test_every_line_of_the_wigley_hull_lies_on_its_formula():
    plan = lines_plan(wigley_mesh())
    assert set(range(1, 20)) <= set(plan.station_numbers().round(6)) and not plan.knuckles
    assert [cut.position for cut in plan.buttocks] == [1, 2, 3, 4]
    assert [cut.position + DRAFT for cut in plan.waterlines] == pytest.approx([1, 2, 3, 4, 5, 7, 8, 9])
    for cut, line in zip(plan.waterlines, plan.lines("half_breadth")["waterlines"], strict=True):
        assert line[:, 1] == pytest.approx(half_breadth(line[:, 0], cut.position + DRAFT), abs=0.01)
    for cut, line in zip(plan.stations, plan.lines("body")["stations"], strict=True):
        side = 1 if cut.position <= LENGTH / 2 else -1
        assert line[:, 0] == pytest.approx(side * half_breadth(cut.position, line[:, 1]), abs=0.01)
    for cut in plan.buttocks:
        along, height = plan.seen("profile", np.concatenate(cut.lines)).T
        assert half_breadth(along, height) == pytest.approx(cut.position, abs=0.01)
    sheer = max(plan.outline, key=lambda line: line[:, 1].max())
    assert sheer[:, 2] == pytest.approx(3) and np.ptp(sheer[:, 0]) == pytest.approx(LENGTH, rel=1e-3)


def test_the_bow_is_on_the_right_and_an_open_transom_has_its_edge():
    outline = np.concatenate(lines_plan(wigley_mesh().moved(with_transom)).lines("half_breadth")["outline"])
    assert outline[outline[:, 0] < 1e-3, 1].max() == pytest.approx(0.4 * BEAM, rel=1e-3)
    assert outline[outline[:, 0] > LENGTH - 0.01, 1].max() < 0.01


def test_a_chine_is_one_line():
    x, row = np.meshgrid(np.linspace(0, 10, 11), range(3), indexing="ij")
    points = np.stack([x, np.array([0, 1.5, 1.7])[row], np.array([-1, -0.4, 1])[row]], axis=-1)
    (chine,) = lines_plan(Hull(points.reshape(-1, 3), grid_triangles(11, 3), 10.0)).knuckles
    assert len(chine) == 11 and (chine[:, 1:] == (1.5, -0.4)).all()


def test_inspect_draws_a_table_with_its_points_on_the_lines(tmp_path):
    stations, heights = [0, 7, 18, 33, 50, 64, 81, 93, 100], [0, 0.9, 2.2, 4.1, 6.25, 8]
    rows = [["x", *heights], *([x, *half_breadth(x, np.array(heights))] for x in stations)]
    table = tmp_path / "船 $x$.csv"
    table.write_text("\n".join(",".join(map(str, row)) for row in rows))
    hull = hullwright.load(table, draft=DRAFT, bow="-x")
    plan = lines_plan(hull)
    assert {7, 18, 33, 50, 64, 81, 93} <= {round(cut.position, 3) for cut in plan.stations} <= set(stations)
    assert {0.9, 2.2, 4.1} <= {round(cut.position + DRAFT, 3) for cut in plan.waterlines}
    (body,) = (axes for axes in hullwright.plot.lines_plan(hull).axes if axes.get_label() == "body")
    (points,) = (line.get_xydata() for line in body.lines if line.get_label() == "points")
    for x, side in ((18, 1), (64, -1)):
        assert np.abs(points - (side * half_breadth(x, 2.2), 2.2)).max(axis=1).min() < 1e-3

    inspect = ("inspect", table, "--draft", DRAFT, "--out")
    assert run_json(*inspect, tmp_path / "out")["files"] == {"lines": str(tmp_path / "out" / "lines.png")}
    assert (tmp_path / "out" / "lines.png").read_bytes().startswith(b"\x89PNG")
    assert run(*inspect, tmp_path / "a.SVG").exit_code == 0 and "船 $x$" in (tmp_path / "a.SVG").read_text()
    refused = run(*inspect, tmp_path / "a.dxf")
    assert refused.exit_code == 2 and ".png, .svg, .pdf" in refused.stderr


def test_what_was_left_out_or_covered_has_its_colour_at_its_place():
    fin = [[40, 0.1, -6], [50, 0.1, -6], [45, 0.1, -12]]
    far_away = [[900, 0, 0], [901, 0, 0], [900, 0, 1]]
    cover = [[70, 3, -3], [80, 3, -3], [75, 4, -1]]
    reading = Reading(left_out=np.array([fin, far_away], float), covers=np.array([cover], float))
    figure = hullwright.plot.lines_plan(replace(wigley_mesh(), reading=reading))
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255
    (profile,) = (axes for axes in figure.axes if axes.get_label() == "profile")
    for x, z, colour in (
        (44, -8, lines_sheet.LEFT_OUT),
        (74, -2.6, lines_sheet.COVERED),
        (48, -0.7, lines_sheet.WET),
        (48, 1.2, lines_sheet.DRY),
        (56, -8, "white"),
    ):
        column, row = profile.transData.transform((LENGTH - x, z + DRAFT)).astype(int)
        assert pixels[row, column] == pytest.approx(to_rgb(colour), abs=0.01)
    said = " ".join(text.get_text() for text in figure.legends[0].get_texts())
    assert "Left out" in said and "Covered" in said and "beyond" in said and "Points" not in said
