"""The documents in tests/documents, one for each format version. A stored one is never written again."""

import json
import tempfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import FreeCAD
from documents import (
    QUICK_CHECK,
    QUICK_SOLVER,
    SMALL_NET,
    WIGLEY_VOLUME,
    add_engine_block,
    near,
    new_document,
    wigley_hull,
)

SHAPES = ("Wigley", "Hull", "Panels", "Equipment", "EquipmentBox", "Combatant", "Result")


def write(path):
    """One object of each kind, for a new format version. It needs the GUI, which stores the colours."""
    from freecad.hullwright.repair import kinds

    from freecad.hullwright import api

    with new_document() as document:
        hull = wigley_hull(document)
        api.add_panels(hull, Along=20, Around=6)
        api.add_equipment(hull, add_engine_block(document), Clearance="0.1 m")
        api.add_box(hull)
        api.add_shape_change(hull, **SMALL_NET)
        api.start_resistance(api.add_resistance(hull, Speeds=[0.5], Quality="coarse")).finish()
        api.start_sensitivity(api.add_sensitivity(hull, Speed=0.5, Quality="coarse")).finish()
        result = api.optimize(api.add_study(hull, 0.3, solver=QUICK_SOLVER, verification=QUICK_CHECK))
        api.add_combatant(document)
        api.add_hydrostatic_table(hull, Drafts=[5.0, 6.25])
        api.add_closed_solid(hull)
        api.add_confirmation(result)
        variant = api.add_variant(result.Study, {"control_net.y_2_2": 0.3})
        api.add_comparison([hull, variant])
        api.add_fairness(variant)
        assert {type(getattr(obj, "Proxy", None)) for obj in document.Objects} >= set(kinds().values())
        # The real report is large, and the folder is one machine's.
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "report.html").write_text("<html>The report</html>")
            result.Report, result.Folder = str(Path(folder) / "report.html"), ""
        document.License, document.LicenseURL = "MIT", ""
        document.recompute()
        document.saveAs(path)


def stored_properties(path):
    """Read from the file itself: for each object of the workbench, its properties that are text or a number."""
    kinds = {"String": str, "Float": float, "Integer": int, "Bool": lambda text: text == "true"}
    with zipfile.ZipFile(path) as archive:
        root = ElementTree.fromstring(archive.read("Document.xml"))
    found = {
        obj.get("name"): {
            each.get("name"): kinds[each[0].tag](each[0].get("value"))
            for each in obj.iter("Property")
            if len(each) and each[0].tag in kinds and not each.get("type").endswith("Enumeration")
        }
        for obj in root.find("ObjectData")
    }
    return {name: values for name, values in found.items() if "FormatVersion" in values}


def is_whole(document, stored):
    """Every object works, holds what was stored, and is up to date."""
    from freecad.hullwright.objects.base import FORMAT_VERSION, Solved, is_a
    from window import double_click, panel

    from freecad.hullwright import api

    ours = [document.getObject(name) for name in stored]
    assert len(ours) >= 11 and all(obj.Name.startswith(type(obj.Proxy).__name__) for obj in ours)
    for obj in ours:
        obj.touch()
    document.recompute()
    for obj in ours:
        assert obj.isValid() and type(obj.ViewObject.Proxy) is obj.Proxy.view_class(), obj.Name
        for name, value in {**stored[obj.Name], "FormatVersion": FORMAT_VERSION}.items():
            now = getattr(getattr(obj, name), "Value", getattr(obj, name))
            assert now == value or (isinstance(value, float) and near(now, value, 1e-9)), (obj.Name, name)
    solved = [document.Resistance, document.Sensitivity, document.Result]
    assert not any(obj.OutOfDate for obj in ours if is_a(obj, Solved))
    assert near(document.Hull.Volume, WIGLEY_VOLUME * 1e9)
    assert json.loads(document.Resistance.Results)[0]["fn"] == 0.5
    view = document.Resistance.ViewObject
    view.Visibility, view.DisplayMode = True, "Waves"
    assert _drawn_length(view) > 150_000
    assert "The report" in Path(document.Result.Report).read_text()
    for obj in ours:
        double_click(obj)
        panel().reject()
    assert document.Study.Settings == stored["Study"]["Settings"]
    later = document.Resistance  # It gains the options that were added after it was stored.
    api.edit(later, Friction="local")
    assert later.OutOfDate and later.HoltropYear == "1984"
    api.edit(later, Friction="ship")
    assert not later.OutOfDate
    api.edit(document.Hull, Draft="6 m")
    assert all(obj.OutOfDate for obj in solved)


def opens_with_the_workbench(path):
    from window import fresh_window

    with fresh_window():
        is_whole(FreeCAD.openDocument(path), stored_properties(path))


def save_without_the_workbench(path):
    document = FreeCAD.openDocument(path)
    assert document.Hull.Proxy is None
    document.save()
    FreeCAD.closeDocument(document.Name)


def is_repaired(path, original):
    from documents import refusal
    from window import answering, command, fresh_window, in_dialog, press, wait_until

    from freecad.hullwright import api

    def accept(dialog):
        assert "Hull, Panels" in dialog.text()
        press("Repair", dialog)

    with fresh_window():
        with answering() as offers:
            document = FreeCAD.openDocument(path)
            wait_until(lambda: offers, 30)
        assert "saved by a FreeCAD without" in offers[0] and document.Hull.Proxy is None
        assert "Repair the document" in refusal(api.add_panels, document.Hull)
        with in_dialog(accept):
            command("Repair")
        document.saveAs(str(Path(path).with_name("repaired.FCStd")))
        # FreeCAD itself may show an object whose view has lost its proxy.
        shown = {name: {"Visibility": each["Visibility"]} for name, each in stored_properties(path).items()}
        is_whole(
            document, {name: {**each, **shown[name]} for name, each in stored_properties(original).items()}
        )
        FreeCAD.closeDocument(document.Name)
        document = FreeCAD.openDocument(str(Path(path).with_name("repaired.FCStd")))
        assert not api.repair(document) and document.Hull.ViewObject.Proxy.ICON == "hull"


def drawn_without_the_workbench(path):
    """For each shape, its length and that of what the 3D view holds."""
    import FreeCADGui
    from window import pause

    assert "HullwrightWorkbench" not in FreeCADGui.listWorkbenches()
    document = FreeCAD.openDocument(path)
    pause(0.3)
    objects = [document.getObject(name) for name in SHAPES]
    assert all(obj.ViewObject.isVisible() for obj in objects)
    lengths = [[obj.Shape.optimalBoundingBox().XLength, _drawn_length(obj.ViewObject)] for obj in objects]
    FreeCAD.closeDocument(document.Name)
    return lengths


def _drawn_length(view):
    from pivy import coin

    action = coin.SoGetBoundingBoxAction(coin.SbViewportRegion())
    action.apply(view.RootNode)
    box = action.getBoundingBox()
    return box.getMax()[0] - box.getMin()[0]
