"""Design by hand, comparing and fairness, driven through FreeCAD's real window."""

import json
import math
import subprocess
from pathlib import Path

import FreeCAD
import FreeCADGui
import Part
from documents import (
    QUICK_SOLVER,
    SMALL_NET,
    WIGLEY_VOLUME,
    compared,
    near,
    refusal,
    wigley_half_breadth,
    wigley_hull,
)
from freecad.hullwright.views.base import look_at_hull
from freecad.hullwright.views.colour_map import colour
from window import (
    QtCore,
    QtGui,
    cancel,
    close,
    command,
    double_click,
    editor,
    enter,
    fill_the_screen,
    fresh_window,
    ok,
    pause,
    press,
    recording,
    run_to_end,
    shown,
    texts,
    wait_until,
)

from freecad.hullwright import api

NET = {**SMALL_NET, "region": {"along": [0, 1]}}
AMIDSHIPS = "control_net.y_2_2"


def answered(panel, *topics):
    wait_until(lambda: all(map(panel.desk.current, topics)))
    pause()
    answers = [panel.desk.current(topic) for topic in topics]
    assert not any(answer.error for answer in answers), answers
    return [answer.value for answer in answers]


def view_of(document):
    return FreeCADGui.getDocument(document.Name).ActiveView


def pixel(view, point):
    """Where a point of the document is on the screen, by FreeCAD's own way from pixels to points."""
    corner = view.getPoint(0, 0)
    x, y = (
        100 * (point - corner).dot(way) / way.dot(way)
        for way in (view.getPoint(100, 0) - corner, view.getPoint(0, 100) - corner)
    )
    widget = view.graphicsView().viewport()
    top_left, density = widget.mapToGlobal(QtCore.QPoint()), widget.devicePixelRatioF()
    return round(density * top_left.x() + x), round(density * top_left.y() + view.getSize()[1] - 1 - y)


def drag(start, end):
    """With the X server's own mouse."""

    def mouse(*words):
        subprocess.run(["xdotool", *map(str, words)], check=True)
        pause(0.1)

    for fraction in (0, 0.5, 1):
        at = [round(a + fraction * (b - a)) for a, b in zip(start, end)]
        mouse("mousemove", *at, *(["mousedown", 1] if fraction == 0 else []))
    mouse("mouseup", 1)


def colour_at(view, point):
    FreeCADGui.updateGui()
    pause(0.1)
    at = QtCore.QPoint(*pixel(view, point))
    return QtGui.QGuiApplication.primaryScreen().grabWindow(0).toImage().pixelColor(at).getRgbF()[:3]


def colours_at_top_left(view):
    corner = view.graphicsView().viewport().mapToGlobal(QtCore.QPoint())
    image = QtGui.QGuiApplication.primaryScreen().grabWindow(0, corner.x(), corner.y(), 300, 80).toImage()
    return {image.pixelColor(x, y).getRgbF()[:3] for x in range(300) for y in range(0, 80, 8)}


def on_wigley(x, z):
    return FreeCAD.Vector(x, wigley_half_breadth(x, z), z) * 1000


def displaced_volume(half):
    """Of both sides, from FreeCAD's own triangles."""
    wet = half.common(Part.makeBox(2e5, 4e4, 2e4, FreeCAD.Vector(-5e4, -2e4, -2e4)))
    points, triangles = wet.tessellate(2.0)
    corners = ([points[index] for index in triangle] for triangle in triangles)
    return abs(sum((b - a).cross(c - a).y * (a + b + c).y for a, b, c in corners)) / 3e9


def half_breadth(shape, x, z):
    ray = Part.makeLine((1000 * x, 0, 1000 * z), (1000 * x, 20_000, 1000 * z))
    return shape.distToShape(ray)[1][0][0].y / 1000


def check_a_hull_is_changed_by_hand_kept_and_compared():
    macro = Path.home() / "by_hand.FCMacro"
    with fresh_window() as document:
        fill_the_screen()
        hull, view = wigley_hull(document), view_of(document)
        api.add_shape_change(hull, **NET)
        centre = FreeCAD.Placement(FreeCAD.Vector(50_000, 0, -1000), FreeCAD.Rotation())
        box = api.add_box(hull, Label="Tank", Placement=centre, Length="2 m", Width="9.5 m", Height="0.2 m")
        look_at_hull(hull, 2.0, 0.5)
        with recording(macro):
            panel = command("DesignByHand")
            enter("fn", "0.3")
            flow, shape = change_by_hand(panel, view, box)
            steps = document.UndoCount
            press("Keep as a variant")
            close()
            variant = document.Variant
            assert document.UndoCount == steps + 1 and variant.Visibility and not document.Wigley.Visibility
            assert near(displaced_volume(variant.Shape), shape["hydrostatics"]["volume_m3"])
            assert f"{100 * flow['changes']['rt_n']:+.2f} % against Wigley" in variant.Summary
            assert near(variant.FroudeNumber, 0.3)
            double_click(variant)
            assert "Not final" in texts()
            press("Compare...")
            compare(shown("Compare"), view, variant, flow)
        lines = [
            line.partition("(")[0].split(".")[-1] for line in macro.read_text().splitlines() if "api." in line
        ]
        assert lines == ["add_variant", "add_comparison", "edit", "start_comparison"], lines

        double_click(variant)
        press("Optimize...")
        study = shown("Study").obj
        assert "count from that variant, not from Wigley" in texts()
        assert near(study.Hull.Volume, 1e9 * shape["hydrostatics"]["volume_m3"]) and study.Equipment == [box]
        assert json.loads(study.Settings)["conditions"] == [{"fn": 0.3}]
        assert [change.VariableCount for change in study.ShapeChanges] == [6]
        ok()
        optimize_from_the_variant(study, variant, document.Wigley)
        while document.UndoCount > steps:
            document.undo()
        assert not document.getObject("Variant") and document.Wigley.Visibility
        assert "cannot be 9" in refusal(api.add_variant, hull, {AMIDSHIPS: 9}, fn=0.3)
        assert "needs a speed" in refusal(api.add_variant, hull, {})
        assert "two or more" in refusal(api.add_comparison, [hull, hull])
        assert "'Tank' is no hull" in refusal(api.add_comparison, [hull, box])


def change_by_hand(panel, view, box):
    variables, shape, flow = answered(panel, "variables", "shape", "flow")
    assert near(shape["hydrostatics"]["volume_m3"], WIGLEY_VOLUME) and flow["changes"]["rt_n"] == 0
    assert near(shape["equipment"][0]["margin_m"], box.Margin.Value / 1000) and "Tank fits by" in texts()
    assert "y_" not in texts() and "above the keel" in texts()

    # The Wigley hull's frame is the document's, in metres.
    start = 1000 * FreeCAD.Vector(*next(each["position"] for each in variables if each["name"] == AMIDSHIPS))
    camera = view.getCameraOrientation()
    drag(pixel(view, start), pixel(view, start - FreeCAD.Vector(0, 900, 0)))
    assert list(panel.desk.values) == [AMIDSHIPS] and abs(panel.desk.values[AMIDSHIPS] + 0.9) < 0.2
    assert abs(editor(AMIDSHIPS).value() - panel.desk.values[AMIDSHIPS]) < 1e-3
    assert view.getCameraOrientation().isSame(camera) and not FreeCADGui.Selection.getSelection()
    drag(*(pixel(view, start + FreeCAD.Vector(0, y, 0)) for y in (-900, 4000)))
    assert near(panel.desk.values[AMIDSHIPS], 1.2)  # its bound
    answered(panel, "shape", "flow")

    slider = editor(f"slider {AMIDSHIPS}")
    for step in range(40, -1, -1):
        slider.setValue(step)
    assert "Out of date" in texts() and "Not final" not in texts() and not panel.keep_button.isEnabled()
    shape, flow = answered(panel, "shape", "flow")
    assert (
        near(panel.desk.values[AMIDSHIPS], -1.2) and "Not final" in texts() and "Out of date" not in texts()
    )
    assert f"Total resistance {100 * flow['changes']['rt_n']:+.2f} %" in texts()
    assert "Tank lacks" in texts() and "displacement at least the parent's" in texts()
    red, green, _ = colour_at(view, FreeCAD.Vector(50_000, 0, -900))
    assert red > 2 * green and box.Fits

    press("Reset")
    assert editor(AMIDSHIPS).value() == 0
    press("Step back")
    guide, slopes = answered(panel, "guide", "slopes")
    assert guide["limit"] > 0 and slopes[AMIDSHIPS] > 0 and "◀" in texts()
    return flow, shape


def compare(panel, view, variant, flow):
    first, second = json.loads(panel.obj.Shapes)
    moved = [FreeCAD.Vector(50, half_breadth(variant.Shape, 50, z), z) * 1000 for z in (-2, -2.5, -3, -3.5)]
    inward = max(variant.Document.Wigley.Shape.distToShape(Part.Vertex(point))[0] for point in moved) / 1000
    assert near(second["most_in_m"], inward, 0.06), (second["most_in_m"], inward)
    assert f"{second['most_in_m']:.3f} m inside" in texts()
    for shape, breadth in ((first, 5), (second, half_breadth(variant.Shape, 50, 0))):
        assert near(max(y for _, y in shape["waterlines"][-1]), breadth, 5e-3)
    for key in ("body_plan", "waterlines", "buttocks", "area_curve"):
        assert [each.name for each in panel.plots.plots[key].series] == ["Wigley", "Wigley variant"]
    view.viewRear()
    red, _, blue = colour_at(view, on_wigley(47.5, -2.8))
    assert blue > 2 * red

    enter("Speeds", "0.3")
    run_to_end("Solve")
    (speed,) = json.loads(panel.obj.Flows)["speeds"]
    # Here the written faces were panelled and solved anew.
    for own, live in zip(speed["hulls"], (flow["parent"], flow["design"])):
        assert near(own["rt_n"], live["rt_n"], 5e-3)
    assert panel.obj.ViewObject.DisplayMode == "Waves" and len(panel.plots.plots["resistance"].series) == 4
    assert f"{100 * (speed['hulls'][1]['rt_n'] / speed['hulls'][0]['rt_n'] - 1):+.2f} %, by the" in texts()
    press("Large plots")
    assert panel.window.isVisible()
    ok()


def optimize_from_the_variant(study, variant, first):
    search = {
        "solver": QUICK_SOLVER,
        "algorithm": {"kind": "sqp", "iterations": 1},
        "verification": {"off_design": False},
    }
    api.edit(study, Settings={**json.loads(study.Settings), **search}, Equipment=[])
    result = api.optimize(study)
    assert near(compared(result, "Displacement")[0], 1.025 * study.Hull.Volume.Value / 1e9)
    double_click(result)
    assert "This gain counts from 'Wigley variant'" in texts()
    assert [obj.Visibility for obj in (first, variant, result)] == [False, False, True]
    press("Show the original instead")
    assert [obj.Visibility for obj in (first, variant, result)] == [False, True, False]
    press("Compare...")
    assert shown("Compare").obj.Subjects == [variant.Original, variant, result]
    cancel()


def check_the_combatant_follows_its_sliders():
    with fresh_window() as document:
        hull = api.add_combatant(document)
        panel = command("DesignByHand")
        answered(panel, "variables")
        enter("Model", "Linear, rough")
        enter("draft", "6.5")
        enter("Group", "Waterline")
        assert (editor("widest_station").value(), editor("widest_station").suffix()) == (50, " % of Lpp")
        enter("widest_station", "55")
        shape, flow, *_ = answered(panel, "shape", "flow", "guide", "slopes")
        tried = api.try_design(hull, panel.desk.values, fn=0.25, model="linear")
        assert (
            near(tried["changes"]["rt_n"], flow["changes"]["rt_n"]) and len(api.design_variables(hull)) == 34
        )
        assert panel.desk.values == {"draft": 6.5, "widest_station": 0.55} and "A rough estimate" in texts()
        press("Check")
        assert panel.desk.is_checking and "Checking" in texts()
        press("Step back")
        assert not panel.desk.is_checking
        close()
        api.edit(document.Combatant, Draft="6.5 m", WidestStation=0.55)
        assert near(hull.Volume, 1e9 * shape["hydrostatics"]["volume_m3"], 3e-3)


def check_curvature_and_zebra_stripes_of_the_wigley_hull():
    with fresh_window() as document:
        fill_the_screen()
        hull, view = wigley_hull(document), view_of(document)
        hull.Visibility = False
        view.viewRear()
        view.fitAll()
        made = command("Curvature").obj
        enter("Contrast", "50")
        assert made.Exact and not document.Wigley.Visibility
        limit = 2 * json.loads(made.Curvature)["lengthwise"]["limit"]
        for z in (-0.5, -4.0):
            # Amidships, the waterline's curvature times the cosine of the section's slope.
            exact = 2 * wigley_half_breadth(50, z) / 50**2 / math.hypot(1, 10 * z / 6.25**2)
            assert math.dist(colour_at(view, on_wigley(50, z)), colour(exact / limit)) < 0.15
        legend = colours_at_top_left(view)
        assert all(min(math.dist(shade, colour(end)) for shade in legend) < 0.01 for end in (-1, 0.5, 1))
        ok()
        assert command("Zebra").obj is made
        enter("Stripes", "3")
        for degrees, is_black in ((15, True), (30, False), (45, True)):
            z = -math.tan(math.radians(degrees)) * 6.25**2 / 10
            assert (max(colour_at(view, on_wigley(50, z))) < 0.3) == is_black
        ok()
