"""The steps of docs/tutorial.md, for scripts/screenshots.py. Each ends with the window as its picture shows it."""

from pathlib import Path

import FreeCAD
import FreeCADGui
import Part
from by_hand import answered
from documents import SAMPLES, compared, near
from file_menu import exported
from freecad.hullwright.views.base import look_at_hull
from window import (
    answering,
    close,
    command,
    double_click,
    enter,
    fill_the_screen,
    ok,
    panel,
    press,
    report_view,
    run_to_end,
    screenshot,
    settle,
    shown,
    texts,
    wait_until,
)


def picture(step, path):
    with answering(SAMPLES / "series60.iges") as messages:
        globals()[step]()
    screenshot(path)
    assert not messages, messages
    assert not report_view().toPlainText().strip(), report_view().toPlainText()


def hull():
    FreeCADGui.activateWorkbench("HullwrightWorkbench")
    fill_the_screen()
    report_view().clear()
    command("OpenHull")
    enter("Lpp", "121.92")
    settle()
    press("Show the lines plan")
    panel().lines.window.close()


def running():
    ok()
    FreeCAD.ActiveDocument.saveAs(str(Path.home() / "series60.FCStd"))
    monitor = command("Optimize").monitor
    enter("fn", "0.316")
    press("Optimize")
    look_at_hull(FreeCAD.ActiveDocument.Hull, zoom=1.05)
    wait_until(lambda: "Design 6:" in monitor.log.toPlainText() or monitor.run is None)


def result():
    shown("Result")
    look_at_hull(FreeCAD.ActiveDocument.Hull)


def resistance():
    close()
    command("Resistance", FreeCAD.ActiveDocument.Hull)
    enter("Speeds", "0.25 0.28 0.316")
    enter("Method", "nonlinear")
    enter("Attitude", "free")
    run_to_end("Solve")
    panel().table.selectRow(2)


def shape_change():
    ok()
    FreeCAD.ActiveDocument.Resistance.Visibility = False
    table = double_click(FreeCAD.ActiveDocument.ShapeChange).table
    table.selectRow(table.rowCount() // 4)


def by_hand():
    ok()
    command("Box")
    for name, text in (("Clearance", "0.3"), ("Width", "5"), ("CentreX", "24")):
        enter(name, text)
    settle()
    assert "short of fitting" in texts()
    ok()
    desk = command("DesignByHand")
    answered(desk, "variables")
    for place, name, shift in (("13.7", "y_3_3", "1.3"), ("28.7", "y_4_3", "-0.8")):
        enter("Group", f"Control net: outward, at {place} % of Lpp")
        enter(f"control_net.{name}", shift)
    answered(desk, "shape", "flow", "guide", "slopes")
    assert "Total resistance -" in texts() and "displacement at least" not in texts()


def study():
    press("Optimize from here...")
    shown("Study").tabs.setCurrentIndex(2)


def shift():
    press("Optimize")
    assert compared(shown("Result").obj, "Margin of EquipmentBox")[1] > -1e-3
    press("Compare...")
    shown("Compare")
    FreeCAD.ActiveDocument.EquipmentBox.Visibility = False


def waves():
    run_to_end("Solve")


def zebra():
    ok()
    document = FreeCAD.ActiveDocument
    command("Zebra", document.Result001)
    enter("Shown", "Zebra across")
    look_at_hull(document.Hull, -0.25, 0.7)


def export():
    ok()
    final = FreeCAD.ActiveDocument.Result001
    assert near(Part.read(str(exported("series60-new.iges", final))).Area, final.Shape.Area)
    command("ExportCFD", final)
    enter("Scale", "0.04")
    folder = Path(panel().folder.text())
    run_to_end("Export")
    assert all((folder / name).is_file() for name in ("hull.step", "hull.stl", "Allrun"))
