"""The steps of docs/tutorial.md, for scripts/screenshots.py. Each ends with the window as its picture shows it."""

from pathlib import Path

import FreeCAD
import FreeCADGui
from documents import SAMPLES, compared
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
    panel().lines.window.hide()


def lines():
    panel().lines.window.show()


def running():
    panel().lines.window.close()
    ok()
    FreeCAD.ActiveDocument.saveAs(str(Path.home() / "series60.FCStd"))
    monitor = command("Optimize").monitor
    enter("fn", "0.316")
    press("Optimize")
    wait_until(lambda: "Design 6:" in monitor.log.toPlainText() or monitor.run is None)


def result():
    shown("Result")


def resistance():
    close()
    FreeCAD.ActiveDocument.Result.Visibility = False
    command("Resistance", FreeCAD.ActiveDocument.Hull)
    enter("Speeds", "0.25 0.28 0.316")
    run_to_end("Solve")
    panel().table.selectRow(2)


def sensitivity():
    ok()
    command("Sensitivity")
    run_to_end("Solve")


def shape_change():
    ok()
    FreeCAD.ActiveDocument.Sensitivity.Visibility = False
    table = double_click(FreeCAD.ActiveDocument.ShapeChange).table
    table.selectRow(table.rowCount() // 4)


def equipment():
    ok()
    command("Box")
    for name, text in (("Clearance", "0.3"), ("Width", "5"), ("CentreX", "24")):
        enter(name, text)
    settle()


def study():
    ok()
    double_click(FreeCAD.ActiveDocument.Study).tabs.setCurrentIndex(2)


def cfd():
    run_to_end("Optimize")
    assert compared(shown("Result").obj, "Margin of EquipmentBox")[1] > -1e-3
    press("Export for CFD...")
    shown("Export for CFD").folder.setText("~/series60-cfd")
    enter("Scale", "0.04")


def export():
    run_to_end("Export")
    assert (Path.home() / "series60-cfd" / "Allrun").is_file()
