"""Tables, drawings and forms, and the engine's newer parts, driven through FreeCAD's real window.

With HULLWRIGHT_PICTURES set to a folder, the checks leave screenshots there.
"""

import csv
import json
import math
import os
import shutil
import subprocess
from pathlib import Path

import FreeCAD
import FreeCADGui
from documents import (
    QUICK_SOLVER,
    WIGLEY_VOLUME,
    compared,
    near,
    new_document,
    refusal,
    wigley_half_breadth,
    wigley_hull,
)
from freecad.hullwright.engine.child import child_environment
from freecad.hullwright.engine.interpreter import engine_python
from freecad.hullwright.views.base import look_at_hull
from window import (
    APPLICATION,
    QtCore,
    QtGui,
    QtWidgets,
    answering,
    cancel,
    close,
    command,
    double_click,
    editor,
    enter,
    fill_the_screen,
    fresh_window,
    ok,
    panel,
    pause,
    press,
    run_to_end,
    screenshot,
    settle,
    shown,
    texts,
    wait_until,
)

from freecad.hullwright import api

TESTS = Path(__file__).resolve().parents[1]


def picture(name):
    if folder := os.environ.get("HULLWRIGHT_PICTURES"):
        fill_the_screen()
        if name != "spreadsheet":
            look_at_hull(FreeCAD.ActiveDocument.Hull, 0.3, 0.8)
        screenshot(Path(folder) / f"{name}.png")
        if panel():
            panel().form.grab().save(str(Path(folder) / f"{name}-panel.png"))


def start_typing(name, text, within=None):
    """Without leaving the editor."""
    widget = editor(name, within)
    widget.selectAll()
    for character in text:
        APPLICATION.sendEvent(
            widget, QtGui.QKeyEvent(QtCore.QEvent.KeyPress, 0, QtCore.Qt.NoModifier, character)
        )


def is_above(words, widget):
    pause()
    labels = panel().form.findChildren(QtWidgets.QLabel)
    (label,) = [each for each in labels if words in each.text() and each.isVisible()]
    return label.mapToGlobal(QtCore.QPoint()).y() < widget.mapToGlobal(QtCore.QPoint()).y()


def column_of(table, heading):
    (place,) = [n for n in range(table.columnCount()) if table.horizontalHeaderItem(n).text() == heading]
    return [float(table.item(row, place).text()) for row in range(table.rowCount())]


def wigley_model(document):
    """4 m long."""
    hull = wigley_hull(document)
    small = hull.Source[0][0].Shape.copy()
    small.scale(0.04)
    hull.Source[0][0].Shape = small
    api.edit(hull, Draft="0.25 m")
    return hull


def check_the_hydrostatic_table_follows_the_hull_and_is_saved():
    with fresh_window() as document:
        hull = wigley_hull(document)
        command("Hydrostatics")
        assert column_of(panel().table, "T, m") == [1, 2, 3, 4, 5, 6, 6.25]
        enter("Drafts", "3.25:6.25:3 20")
        enter("Trims", "0 1")
        settle()
        assert is_above("over the top of the side", panel().table)
        picture("hydrostatics")
        press("Open the spreadsheet")
        pause(0.4)
        tabs = FreeCADGui.getMainWindow().findChild(QtWidgets.QMdiArea)
        wait_until(lambda: "Hydrostatics" in tabs.currentSubWindow().windowTitle(), 10)
        picture("spreadsheet")
        with answering(Path.home() / "hydrostatics.csv"):
            press("Save as CSV...")
        ok()
        sheet = document.HydrostaticTable.Sheet
        km = 6.25 * 5 / 8 + 4 / 105 * 100 * 10**3 / WIGLEY_VOLUME
        assert (sheet.get("I1"), sheet.get("M1")) == ("KM (m)", "Cb") and "draft of 20 m" in sheet.get("W2")
        assert near(sheet.get("I3"), km) and near(sheet.get("M3"), 4 / 9)
        rows = list(csv.DictReader((Path.home() / "hydrostatics.csv").read_text().splitlines()))
        assert len(rows) == 4 and near(float(rows[1]["km_m"]), km)

        user = document.addObject("Part::Box", "User")
        user.setExpression("Length", f"{sheet.Name}.E3 * 1 mm")
        hull.Source[0][0].Placement.Base.x += 7000
        document.recompute()
        assert near(sheet.get("E3"), 57) and near(user.Length, 57)
        assert not any("Touched" in obj.State for obj in document.Objects)


def check_the_lines_plan_comes_back_through_freecads_own_readers():
    import importDXF
    import importSVG

    with fresh_window() as document:
        wigley_hull(document)
        command("Lines")
        for kind, ratio in (("dxf", "0"), ("svg", "250")):
            enter("Ratio", ratio)
            with answering(Path.home() / f"lines.{kind}"):
                press(f"Save as {kind.upper()}...")
        assert "scale of 1:250" in texts()
        picture("lines")
        close()
    settings = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Draft")
    settings.SetBool("dxfShowDialog", False)
    settings.SetBool("groupLayers", True)  # FreeCAD 0.20 would take a minute over an object for each segment.
    for reader, name, millimetres in ((importDXF, "lines.dxf", 1000), (importSVG, "lines.svg", 4)):
        with new_document() as document, answering():  # FreeCAD 0.20 asks a question here.
            reader.insert(str(Path.home() / name), document.Name)
            shapes = [obj.Shape for obj in document.Objects if obj.isDerivedFrom("Part::Feature")]
            points = [vertex.Point * (1 / millimetres) for shape in shapes for vertex in shape.Vertexes]
        # The half-breadth plan is the lowest view. Its design waterline and its sheer are the same parabola.
        aft, centre = min(point.x for point in points) + 0.8, min(point.y for point in points)
        found = [p.x - aft for p in points if abs(p.y - centre - wigley_half_breadth(p.x - aft, 0)) < 0.005]
        assert set(range(20)) <= {x // 5 for x in found}, (name, len(found))


def check_a_level_typed_in_the_property_editor_counts():
    with fresh_window() as document:
        hull = wigley_hull(document)
        api.edit(hull, FloatsBy="Detect")
        document.openTransaction("Edit")
        hull.Draft = "5 m"
        document.recompute()
        document.commitTransaction()
        assert hull.FloatsBy == "Draft" and near(hull.FloatingDraft, 5000)
        document.undo()
        assert hull.FloatsBy == "Detect"
        hull.Waterline = "-2 m"
        document.recompute()
        assert hull.FloatsBy == "Waterline" and near(hull.FloatingDraft, 4250)
        api.edit(hull, FloatsBy="Detect", Draft="4 m")
        document.saveAs(str(Path.home() / "detected.FCStd"))
        FreeCAD.closeDocument(document.Name)
        assert FreeCAD.openDocument(str(Path.home() / "detected.FCStd")).Hull.FloatsBy == "Detect"


def greenish_and_reddish_pixels():
    view = FreeCADGui.ActiveDocument.ActiveView
    view.viewFront()
    view.fitAll()
    pause(0.3)
    view.saveImage(str(Path.home() / "view.png"), 200, 150, "White")
    image = QtGui.QImage(str(Path.home() / "view.png"))
    colours = [image.pixelColor(x, y) for x in range(image.width()) for y in range(image.height())]
    return sum(c.green() > 2 * c.red() + 40 for c in colours), sum(
        c.red() > 2 * c.green() + 40 for c in colours
    )


def check_an_old_document_gets_every_direction_and_keeps_its_red():
    with fresh_window():
        document = FreeCAD.openDocument(shutil.copy(TESTS / "documents" / "format-1.FCStd", Path.home()))
        hull, item = document.Hull, document.Equipment
        assert not item.Fits
        assert "Skin friction" in document.Resistance.ViewObject.getEnumerationsOfProperty("DisplayMode")
        for obj in document.Objects:
            obj.Visibility = obj is item
        FreeCADGui.Selection.addSelection(item)
        green, red = greenish_and_reddish_pixels()
        assert red > 1000 and not green, (red, green)
        item.ViewObject.Selectable = True  # as it was stored
        FreeCADGui.Selection.clearSelection()
        FreeCADGui.Selection.addSelection(item)
        green, red = greenish_and_reddish_pixels()
        assert green and not red

        double_click(document.Resistance)
        enter("Shown", "Skin friction")
        assert "check Boundary layer" in texts()
        cancel()

        for obj in [obj for obj in document.Objects if obj is not hull and obj is not document.Wigley]:
            document.removeObject(obj.Name)
        # The bow, at -x, comes to point down, and up comes to be -x.
        document.Wigley.Placement.Rotation = FreeCAD.Rotation(FreeCAD.Vector(0, 1, 0), -90)
        double_click(hull)
        assert [editor(name).count() for name in ("Bow", "Up")] == [7, 7]
        enter("Bow", "-z")
        enter("Up", "-x")
        ok()
        assert (hull.DetectedBow, hull.DetectedUp) == ("-z", "-x") and near(hull.Volume, WIGLEY_VOLUME * 1e9)
        assert hull.Shape.BoundBox.ZMin < -8000 and hull.Shape.BoundBox.XLength < 1


def check_a_model_shows_fn_newtons_its_layer_and_its_ship():
    with fresh_window() as document:
        hull = wigley_model(document)
        double_click(hull)
        assert [panel().table.item(0, n).text() for n in (1, 2)] in (["182.2", "kg"], ["182.1", "kg"])
        cancel()
        command("Resistance")
        enter("SpeedUnit", "knots")
        start_typing("Speeds", "20")
        assert "Fn 1.64" in texts() and "If this 4 m hull is a model" in texts()
        enter("Speeds", "3.65")
        assert "That is Fn 0.3," in texts() and "may plane" not in texts()
        enter("Quality", "coarse")
        enter("ShipScale", "25")
        run_to_end("Solve")
        (result,) = json.loads(document.Resistance.Results)
        assert near(column_of(panel().table, "Rt, N")[0], result["rt_n"]) and 10 < result["rt_n"] < 40
        assert near(column_of(panel().ship, "knots")[0], 5 * 3.65) and "ship of 100 m" in texts()
        assert near(column_of(panel().ship, "Rt, kN")[0], result["ship"]["rt_n"] / 1000)
        for mode in ("Layer thickness", "Separation", "Skin friction"):
            enter("Shown", mode)
            assert document.Resistance.ViewObject.Proxy.scenes[mode].getNumChildren() >= 3
            picture(mode.lower().replace(" ", "-"))
        friction = sorted(json.loads(document.Resistance.LayerMaps)[0]["maps"]["friction"]["values"])
        ittc = 75 / (math.log10(result["reynolds"]) - 2) ** 2
        assert near(friction[len(friction) // 2], ittc, 0.2)
        enter("Method", "holtrop")
        assert not panel().properties.editors["Attitude"].isVisible()
        cancel()

        for name in ("Sensitivity", "ExportCFD"):
            command(name, hull)
            assert "That is Fn 0.3," in texts()
            start_typing("Speed", "20")
            assert "may plane" in texts()
            close() if name == "ExportCFD" else cancel()
        command("Optimize", hull)
        assert editor("knots").value() == 3.65
        start_typing("knots", "20")
        assert near(editor("fn").value(), 1.642) and is_above("may plane", editor("fn"))
        picture("too-fast")
        cancel()


def check_a_studys_form_speaks_in_per_cent_and_plain_words():
    with fresh_window() as document:
        hull = wigley_hull(document)
        study = api.add_study(hull, fn=0.3)
        double_click(study)
        assert "That is 18.3 knots" in texts()
        start_typing("knots", "70")
        assert "At Fn 1.15" in texts() and not editor("fn").text()
        enter("knots", "20")
        picture("study-goal")
        panel().tabs.setCurrentIndex(1)
        press("Add a part that stays")
        enter("kind", "A region")
        pause()
        start, end = editor("along").findChildren(QtWidgets.QLineEdit)
        start.setText("90")
        end.setText("100")
        assert "One corner" not in texts() and "% Lpp" in texts()
        editor("corners").findChild(QtWidgets.QCheckBox).click()
        pause()
        assert "One corner" in texts()
        press("Add bounds for a variable")
        variable = json.loads(study.ShapeChanges[0].Variables)[0]
        enter("variable", variable["words"]["caption"])
        for line, text in zip(
            next(iter(panel().editors["bounds"].entries.values())).value.parts, ("-0.2", "0.3")
        ):
            line.widget.setText(text)
        picture("study-shape")
        panel().tabs.setCurrentIndex(2)
        press("Add a constraint")
        enter("kind", "LCF")
        pause()
        enter("max_change", "0.7")
        assert "% Lpp aft" in texts() and "KG" not in texts() and "_" not in texts()
        picture("study-limits")
        panel().tabs.setCurrentIndex(3)
        picture("study-method")
        ok()
        settings = json.loads(study.Settings)
        assert settings["conditions"] == [{"knots": 20}]
        assert settings["frozen"][-1] == {"kind": "region", "region": {"along": [0.9, 1.0]}}
        assert settings["constraints"][-1] == {"kind": "lcf", "max_change": 0.007}
        assert settings["bounds"] == {f"control_net.{variable['name']}": [-0.2, 0.3]}


def check_the_closed_solid_follows_the_hull():
    with fresh_window() as document:
        hull = wigley_hull(document)
        command("ClosedSolid")
        picture("solid")
        enter("Scale", "0.04")
        ok()
        solid, volume = document.ClosedSolid, (WIGLEY_VOLUME + 2 / 3 * 100 * 10 * 3.75) * 0.04**3 * 1e9
        assert (
            solid.Shape.ShapeType == "Solid"
            and solid.Shape.isValid()
            and near(solid.Shape.Volume, volume, 0.01)
        )
        hull.Source[0][0].Placement.Base.x += 10_000
        document.recompute()
        assert near(solid.Shape.CenterOfMass.x, 0.04 * 60_000, 0.01)


def check_a_speed_profile_is_optimised_and_confirmed():
    with fresh_window() as document:
        hull = wigley_hull(document)
        api.add_shape_change(hull, kind="scaling")
        command("Optimize")
        enter("knots", "18")
        press("Add a speed")
        enter("weight", "3")
        enter("fn_2", "0.35")
        picture("profile")
        press("More settings...")
        settings = json.loads(shown("Study").obj.Settings)
        assert settings["conditions"] == [{"knots": 18, "weight": 3}, {"fn": 0.35, "weight": 1}]
        cancel()
        quick = {"solver": QUICK_SOLVER, "algorithm": {"kind": "sqp", "iterations": 1}, "version": 1}
        result = api.optimize(api.add_study(hull, knots={18: 3, 22: 1}, **quick))
        assert sum(row[0].startswith("Fn ") for row in json.loads(result.Comparison)) == 2
        before, after = compared(result, "Beam, of the parent's, %")
        assert before == 100 != after and near(compared(result, "Waterline beam")[1], after / 10)
        assert "not the hull that its run ended with" in refusal(
            api.add_confirmation, api.add_design(result, 0)
        )
        result.Warnings = ["A doubt."]
        double_click(result)
        assert is_above("A doubt.", panel().table)
        picture("result")

        press("Confirm with RANS...")
        shown("Confirm with RANS")
        enter("Quality", "coarse")
        run = Path(result.Folder)
        case = run / "confirm" / "coarse" / "baseline"
        subprocess.run(
            [engine_python(), "-P", TESTS / "stand_in_rans.py", run], env=child_environment(), check=True
        )
        (case / "Alltest").write_text("echo No OpenFOAM. >&2; exit 2")
        with answering() as messages:
            press("Solve")
            wait_until(lambda: messages)
        assert "No OpenFOAM." in messages[0] and "Only write the cases" in messages[0], messages
        (case / "Alltest").write_text("")
        (run / "hold").touch()
        command("Confirm")
        enter("Cores", "2")
        monitor = panel().monitor
        press("Solve")
        wait_until(lambda: "Solving: iteration 100" in monitor.status.text())
        assert panel() is None and FreeCADGui.Command.get("Hullwright_Resistance").isActive()
        picture("rans-running")
        press("Cancel", monitor)
        assert shown("Confirm with RANS").obj.Status == "unfinished" and "reached iteration 100" in texts()
        ok()
        (run / "hold").unlink()

        result.Placement.Base.y += 30_000
        document.saveAs(str(Path.home() / "confirmed.FCStd"))
        FreeCAD.closeDocument(document.Name)
        document = FreeCAD.openDocument(str(Path.home() / "confirmed.FCStd"))
        result = document.Result
        command("Confirm", result)
        enter("Iterations", "200")
        run_to_end("Resume")
        shown("Confirm with RANS")
        assert "reached iteration 200" in texts() and "by RANS" in Path(result.Report).read_text()
        assert (case / "log.interFoam").read_text().count("Time = 10\n") == 1
        picture("rans")
        ok()
        # Only real fields can settle. tests/app/test_confirm.py has the engine's answer then.
        settled = document.Confirmation
        settled.Status, settled.Summary, settled.Warnings = "settled", "A change.", ["A coarse mesh."]
        command("Confirm")
        assert is_above("A coarse mesh.", panel().summary)
        cancel()
        double_click(result)
        assert is_above("A change.", panel().table)
        close()


def check_a_catamaran_is_made_by_its_spacing_and_solved_in_shallow_water():
    with fresh_window() as document:
        hull = wigley_hull(document)
        double_click(hull)
        enter("Spacing", "8")
        settle()
        assert "would touch" in texts()
        enter("Spacing", "30")
        settle()
        cancel()
        assert document.Wigley.Visibility and not hull.Shape.Faces
        double_click(hull)
        enter("Spacing", "30")
        settle()
        shown_values = {
            panel().table.item(n, 0).text(): panel().table.item(n, 1).text()
            for n in range(panel().table.rowCount())
        }
        assert (shown_values["Beam, one hull"], shown_values["Beam over both hulls"]) == ("10", "40")
        picture("catamaran")
        ok()
        assert near(hull.Volume, 2 * WIGLEY_VOLUME * 1e9) and not document.Wigley.Visibility
        assert near(sum(face.Area for face in hull.Shape.Faces), 4 * document.Wigley.Shape.Area)
        km = 6.25 * 5 / 8 + (4 / 105 * 100 * 10**3 + 2 / 3 * 100 * 10 * 15**2) / WIGLEY_VOLUME
        assert near(json.loads(api.add_hydrostatic_table(hull, Drafts=[6.25]).Rows)[0]["km_m"], km)
        panels = api.add_panels(hull, Along=20, Around=4)
        assert near(panels.Shape.BoundBox.YLength, 40_000, 0.01) and near(
            panels.Volume, hull.Volume.Value, 0.05
        )
        picture("catamaran-panels")
        panels.Visibility = False

        command("Resistance")
        enter("Speeds", "0.35")
        enter("Depth", "25")
        enter("Quality", "coarse")
        run_to_end("Solve")
        picture("catamaran-waves")
        (result,) = json.loads(document.Resistance.Results)
        assert column_of(panel().shallow, "Depth Fn") == [0.7]
        (squat,), (room,) = (column_of(panel().shallow, name) for name in ("Squat, m", "Under keel, m"))
        assert near(room, 25 - 6.25 - squat, 0.01)
        assert 0.7 in [document.Resistance.Sheet.get(f"{letter}2") for letter in "KLMN"]
        assert panel().twin.item(0, 1).text() == f"{100 * result['interference']['total']:+.1f} %"
        ok()
        command("Optimize")
        enter("Depth", "25")
        press("More settings...")
        shown("Study").tabs.setCurrentIndex(2)
        press("Add a constraint")
        enter("kind", "Wash")
        pause()
        enter("distance", "60")
        enter("max", "0.8")
        ok()
        settings = json.loads(document.Study.Settings)
        assert settings["constraints"][-1] == {"kind": "wave_height", "distance": 60, "max": 0.8}
        assert settings["solver"] == {"depth": 25}
        document.saveAs(str(Path.home() / "catamaran.FCStd"))
        FreeCAD.closeDocument(document.Name)
        document = FreeCAD.openDocument(str(Path.home() / "catamaran.FCStd"))
        assert not document.Wigley.Visibility and not document.Resistance.OutOfDate
        api.edit(document.Hull, Spacing=0)
        assert document.Wigley.Visibility and document.Resistance.OutOfDate


def check_the_ferry_is_a_sample():
    with fresh_window() as document:
        command("Ferry")
        assert near(json.loads(document.Hull.Hydrostatics)["spacing_m"], 9)
        picture("ferry")
        ok()
        assert api.add_box(document.Hull).Fits
