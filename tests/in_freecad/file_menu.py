"""File > Open, Import and Export, in FreeCAD's real window."""

import json
import re
from pathlib import Path

import FreeCAD
import FreeCADGui
import Mesh
import Part
from documents import STORED, add_wigley_faces, contents, near, wigley_hull, wigley_offsets
from freecad.hullwright.init import FILE_TYPES
from window import (
    QtWidgets,
    answering,
    cancel,
    editor,
    enter,
    fresh_window,
    in_dialog,
    pause,
    press,
    report_view,
    shown,
    wait_until,
)

from freecad.hullwright import api

# FreeCAD would cut a ship into triangles that are true to 0.1 mm.
FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Mesh").SetFloat("MaxDeviationExport", 20.0)


def exported(name, *selection, kind=""):
    path = Path.home() / name
    FreeCADGui.Selection.clearSelection()
    for obj in selection:
        FreeCADGui.Selection.addSelection(obj)
    with answering(path, kind) as messages:
        FreeCADGui.runCommand("Std_Export")
    assert not messages, messages
    return path


def forget_what_was_said():
    pause(0.3)
    said = report_view().toPlainText()
    report_view().clear()
    return said


def check_freecads_own_formats_get_the_faces_of_a_hull():
    # From 1.0 on, the export of STEP would ask for its options.
    FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Part/STEP").SetBool("VisibleExportDialog", False)
    with fresh_window() as document:
        faces = add_wigley_faces(document)
        faces.Placement.Base = FreeCAD.Vector(7000, 0, 0)
        hull = api.add_hull(faces, Draft="6.25 m")
        before = contents(document), document.UndoCount
        for name, selection in (("a.iges", [hull]), ("a.step", [hull, faces]), ("a.brep", [hull])):
            shape = Part.read(str(exported(name, *selection)))
            assert len(shape.Faces) == 1 and len(shape.Edges) == len(faces.Shape.Edges), name
            assert near(shape.Area, faces.Shape.Area) and near(shape.optimalBoundingBox().XMin, 7000), name
        for name, kind in (("a.stl", ""), ("a.obj", "Alias Mesh")):
            assert near(Mesh.Mesh(str(exported(name, hull, kind=kind))).Area, faces.Shape.Area, 0.01), name
        assert (contents(document), document.UndoCount) == before
        assert list(FreeCAD.listDocuments().values()) == [document] == [FreeCAD.ActiveDocument]
        assert FreeCADGui.ActiveDocument.Document is document
        forget_what_was_said()


def check_a_hull_that_is_a_mesh_in_metres_goes_out_at_its_true_size():
    with fresh_window() as document:
        faces, mesh = add_wigley_faces(document), document.addObject("Mesh::Feature", "Mesh")
        points, triangles = faces.Shape.copy().tessellate(60)
        mesh.Mesh = Mesh.Mesh(([point / 1000 for point in points], triangles))
        hull = api.add_hull(mesh, Units="m", Waterline=0)
        assert near(Mesh.Mesh(str(exported("b.stl", hull))).Area, faces.Shape.Area, 0.01)
        assert near(Part.read(str(exported("b.iges", hull))).Area, faces.Shape.Area, 0.02)
        # This exporter is in Python, and is loaded only now.
        assert len(json.loads(exported("b.json", hull).read_text())["objects"][0]["facets"]) == len(triangles)
        forget_what_was_said()


def check_shipflow_gets_the_results_speed_or_the_one_that_is_typed():
    def froude_number(path):
        (commands,) = [file for file in path.parent.glob(f"{path.stem}*") if file != path]
        return float(re.search(r"fn\s*=\s*\[?\s*([\d.]+)", commands.read_text())[1])

    def speed_dialog(work):
        return in_dialog(work, title="Export for SHIPFLOW")

    def take_it(dialog):
        assert editor("Speed", dialog).value() == 0.3
        press("OK", dialog)

    def type_knots(dialog):
        assert not dialog.findChild(QtWidgets.QDialogButtonBox).buttons()[0].isEnabled()
        enter("SpeedUnit", "knots", dialog)
        enter("Speed", "20", dialog)
        press("OK", dialog)

    with fresh_window():
        document = FreeCAD.openDocument(str(STORED / "format-1.FCStd"))
        api.edit(document.Study, Settings={"version": 1, "conditions": [{"fn": 0.4}]})
        with speed_dialog(take_it):
            assert froude_number(exported("result.shf", document.Result)) == 0.3
        assert "asks for Fn 0.3." in forget_what_was_said()
        api.export_hull(document.Result, Path.home() / "called.shf")
        assert froude_number(Path.home() / "called.shf") == 0.3

        hull = wigley_hull(FreeCAD.newDocument())
        with speed_dialog(type_knots):
            written = exported("typed.shf", hull)
        assert near(froude_number(written), 20 * 1852 / 3600 / (9.80665 * 100) ** 0.5, 2e-3)
        with speed_dialog(lambda dialog: press("Cancel", dialog)):
            assert not exported("cancelled.shf", hull).exists()
        forget_what_was_said()


def check_a_csv_file_opens_as_a_spreadsheet_unless_its_type_is_chosen():
    for suffix in re.findall(r"\*\.(\w+)", " ".join(FILE_TYPES)):
        importers = FreeCAD.getImportType(suffix)
        assert len(set(importers)) == 1 or "hullwright" not in str(importers), importers
    path = wigley_offsets(Path.home() / "table.csv")
    with fresh_window():
        with answering(path, "Supported"):
            FreeCADGui.runCommand("Std_Open")
        wait_until(lambda: FreeCAD.ActiveDocument.Objects, 30)
        assert [obj.TypeId for obj in FreeCAD.ActiveDocument.Objects] == ["Spreadsheet::Sheet"]
        FreeCAD.newDocument()
        with answering(path, "Hull offset table"):
            FreeCADGui.runCommand("Std_Import")
        assert "Draft" in shown("Import a hull").problem.text()
        cancel()
