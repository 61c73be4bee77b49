"""The commands for hulls, equipment and files, driven through their panels in FreeCAD's real window."""

import json
from pathlib import Path

import FreeCAD
import FreeCADGui
import Part
from documents import (
    WIGLEY_VOLUME,
    add_engine_block,
    add_wigley_faces,
    contents,
    near,
    wigley_hull,
    wigley_offsets,
)
from freecad.hullwright.engine import jobs
from freecad.hullwright.preferences import Preferences
from freecad.hullwright.views.shapes import GREEN, RED
from window import (
    QtWidgets,
    answering,
    cancel,
    close,
    command,
    double_click,
    editor,
    enter,
    fresh_window,
    in_dialog,
    ok,
    panel,
    pause,
    press,
    recording,
    report_view,
    run_to_end,
    settle,
    shown,
    texts,
    wait_until,
)

from freecad.hullwright import api, exchange


def has_colour(obj, colour):
    return all(abs(a - b) < 0.01 for a, b in zip(obj.ViewObject.ShapeColor, colour))


def shows_points(pixmap):
    """Whether the lower half of a lines plan, which has no legend, holds the green of the file's points."""
    image = pixmap.toImage()
    rows, columns = range(image.height() // 2, image.height(), 3), range(0, image.width(), 3)
    return any(image.pixel(x, y) & 0xFFFFFF == 0x14863C for y in rows for x in columns)


def check_hull_panel_updates_live_and_cancel_takes_it_back():
    with fresh_window() as document:
        faces = add_wigley_faces(document)
        command("Hull", (faces, "Face1"))
        assert near(float(panel().table.item(1, 1).text()), WIGLEY_VOLUME) and "The bow is at" in texts()
        cancel()
        assert document.Objects == [faces]

        command("Hull", faces)
        enter("Draft", "60")
        settle()
        assert "off the hull" in texts() and near(document.Hull.Volume, WIGLEY_VOLUME * 1e9)
        enter("Draft", "6.25")
        ok()
        assert document.Hull.FloatsBy == "Draft" and document.UndoNames == ["Hull"]

        double_click(document.Hull)
        enter("Lpp", "99")
        settle()
        assert document.Hull.Lpp.Value == 99_000
        cancel()
        assert document.Hull.Lpp.Value == 0

        api.edit(document.Hull, Waterline="-1 m")
        double_click(document.Hull)
        assert (editor("FloatsBy").currentText(), editor("Draft").value()) == ("Waterline", 5.25)
        cancel()
        document.undo()

        command("Panels")
        enter("Along", "20")
        ok()
        assert document.Panels.Count == 20 * 16 and document.UndoNames == ["Panels", "Hull"]


def check_a_bad_selection_or_engine_gives_a_dialog_and_changes_nothing():
    with fresh_window() as document, answering() as messages:
        assert command("Optimize") is None
        line = document.addObject("Part::Line", "Line")
        line.Label = "<b>Line</b>"
        document.recompute()
        for name, selection in (("Resistance", ()), ("Hull", (line,)), ("Panels", (line,))):
            assert command(name, *selection) is None
        kept = jobs._idle[:]
        jobs._idle.clear()
        Preferences("/nowhere/python", 1, "").save()
        try:
            assert command("Wigley") is None
        finally:
            Preferences("", 1, "").save()
            jobs._idle[:] = kept
        remedies = (
            "Select the hull",
            "press Hull",
            "<b>Line</b>' has no faces",
            "Press Hull first",
            "freecad install",
        )
        assert len(messages) == len(remedies) and all(r in m for r, m in zip(remedies, messages)), messages
        assert document.Objects == [line] and not document.UndoNames


def check_equipment_is_green_or_red_as_it_moves():
    with fresh_window() as document:
        wigley_hull(document)
        block = add_engine_block(document)
        command("Box")
        assert "It fits" in texts() and has_colour(document.EquipmentBox, GREEN)
        enter("CentreX", "6")
        settle()
        assert "short of fitting" in texts() and has_colour(document.EquipmentBox, RED)
        ok()
        command("Equipment", (block, "Face1"))
        enter("Clearance", "0.1")
        ok()
        assert len(document.Equipment.Shape.Solids) == 1 and has_colour(document.Equipment, RED)
        block.Placement.Base = FreeCAD.Vector(46_000, -2900, -3000)
        document.recompute()
        assert has_colour(document.Equipment, GREEN)


def check_a_recorded_macro_makes_the_same_document():
    macro = Path.home() / "recorded.FCMacro"
    with fresh_window() as document:
        with recording(macro):
            command("Wigley")
            enter("Draft", "5")
            ok()
            command("Panels")
            cancel()
            command("Box")
            enter("Yaw", "15")
            ok()
            command("Resistance")
            enter("Method", "holtrop")
            run_to_end("Solve")
            ok()
        made = contents(document)
        again = FreeCAD.newDocument()
        exec(macro.read_text(encoding="utf-8"), {"App": FreeCAD, "Gui": FreeCADGui})
        remade = contents(again)
        forces = [json.loads(each["Resistance"].pop("Results"))[0]["rt_n"] for each in (made, remade)]
        assert remade == made and forces[0] == forces[1] > 0
        assert [line for line in macro.read_text().splitlines() if line.startswith("import")] == [
            "import FreeCAD",
            "import freecad.hullwright.api",
        ]


def check_the_file_menu_exports_and_imports_maps():
    path = Path.home() / "wigley.maps"
    with fresh_window() as document, answering(path) as messages:
        FreeCADGui.Selection.addSelection(wigley_hull(document))
        FreeCADGui.runCommand("Std_Export")
        wait_until(lambda: f"Wrote {path}" in report_view().toPlainText(), 30)
        pause(0.3)
        report_view().clear()
        FreeCADGui.runCommand("Std_Import")
        assert near(shown("Hull").obj.Volume, WIGLEY_VOLUME * 1e9, 0.01) and not messages
        ok()


def check_samples_the_combatant_and_export_for_cfd():
    with fresh_window() as document:
        command("Combatant")
        enter("LengthOverBeam", "8")
        settle()
        assert near(document.Hull.Beam, 17_500, 0.01)
        cancel()
        assert not document.Objects
        command("Wigley")
        ok()
        command("ExportCFD")
        folder = Path.home() / "case"
        panel().folder.setText(str(folder))
        enter("Scale", "0.04")
        run_to_end("Export")
        assert (folder / "Allrun").is_file() and (folder / "hull.stl").is_file() and "closed solid" in texts()
        close()
        (solid,) = Part.read(str(folder / "hull.step")).Solids
        assert near(solid.Volume, (WIGLEY_VOLUME + 2 / 3 * 100 * 10 * 3.75) * 0.04**3 * 1e9, 0.01)


def check_an_import_that_says_too_little_asks():
    path = wigley_offsets(Path.home() / "Αργώ 船.csv")
    with fresh_window() as document:
        exchange.insert(str(path), document.Name)
        assert "Draft" in shown("Import a hull").problem.text()
        enter("draft", "6")
        ok()
        lines = shown("Hull").lines
        assert near(document.Hull.Volume, 4 / 9 * 100 * 10 * 6 * 1e9, 0.01)
        assert lines.thumbnail.isVisible() and shows_points(lines.thumbnail.pixmap)
        enter("Draft", "5")
        settle()
        assert not lines.thumbnail.isVisible()
        press("Show the lines plan")
        assert lines.window.isVisible() and lines.window.windowTitle() == "Lines plan of Αργώ 船"
        assert shows_points(lines.thumbnail.pixmap)
        lines.window.close()
        ok()


def check_the_preferences_page_saves():
    def fill_in(dialog):
        dialog.findChild(QtWidgets.QSpinBox, "workers").setValue(3)
        dialog.findChild(QtWidgets.QLineEdit, "scheduler").setText("tcp://127.0.0.1:8786")
        dialog.accept()

    with fresh_window():
        with in_dialog(fill_in):
            FreeCADGui.showPreferences("Hullwright", 0)
        saved = Preferences.load()
        Preferences("", 1, "").save()
    assert saved == Preferences("", 3, "tcp://127.0.0.1:8786")
