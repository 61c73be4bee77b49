"""The workbench's Python calls, in FreeCAD without a GUI."""

import json
import math
import os
import sys
from pathlib import Path

import FreeCAD
import Mesh
import Part
from documents import (
    QUICK_CHECK,
    QUICK_SOLVER,
    QUICK_STUDY,
    SAMPLES,
    SMALL_NET,
    WIGLEY_VOLUME,
    add_engine_block,
    add_wigley_faces,
    compared,
    contents,
    near,
    new_document,
    refusal,
    wigley_half_breadth,
    wigley_hull,
)
from freecad.hullwright.engine import child, interpreter, jobs
from freecad.hullwright.preferences import Preferences

from freecad.hullwright import api

Vector = FreeCAD.Vector


def check_hull_has_the_exact_hydrostatics_and_follows_its_draft():
    with new_document() as document:
        hull = wigley_hull(document)
        assert near(hull.Volume, WIGLEY_VOLUME * 1e9)
        assert near(hull.Beam, 10_000) and near(hull.LCB, 50_000)
        assert abs(hull.Shape.BoundBox.ZMax) < 10 and hull.Shape.BoundBox.XMin < -5000
        hull.Draft = "3.125 m"
        document.recompute()
        assert near(hull.Volume, WIGLEY_VOLUME * 1e9 * 5 / 16, 2e-3)
        panels = api.add_panels(hull, Along=40, Around=10)
        assert panels.Count == 400 and near(panels.Volume, hull.Volume.Value, 0.01)


def check_hull_is_taken_where_it_is_in_a_part_a_link_or_a_mesh():
    with new_document() as document:
        faces = add_wigley_faces(document)
        part = document.addObject("App::Part", "Ship")
        part.addObject(faces)
        part.Placement = FreeCAD.Placement(Vector(0, 7000, 2000), FreeCAD.Rotation(Vector(0, 0, 1), 90))
        hull = api.add_hull((faces, ["Face1"]), Waterline="2 m")
        assert (
            near(hull.LCB, 57_000) and hull.DetectedBow[1] == "y" and near(hull.Volume, WIGLEY_VOLUME * 1e9)
        )
        part.Placement.Base = Vector(0, 9000, 2000)
        document.recompute()
        assert near(hull.LCB, 59_000)

        mesh = document.addObject("Mesh::Feature", "Mesh")
        mesh.Mesh = Mesh.Mesh(faces.Shape.copy().tessellate(20))
        mesh.Placement.Base = Vector(1000, 0, 0)
        link = document.addObject("App::Link", "Link")
        link.LinkedObject, link.LinkTransform = mesh, True
        link.Placement.Base = Vector(20_000, 0, 0)
        linked = api.add_hull(link, Waterline=0)
        assert near(linked.LCB, 71_000) and near(linked.Volume, WIGLEY_VOLUME * 1e9, 0.01)


def check_hull_is_taken_from_a_feature_of_a_moved_body():
    with new_document() as document:
        body = document.addObject("PartDesign::Body", "Body")
        solid = body.newObject("PartDesign::AdditiveEllipsoid", "Ellipsoid")
        solid.Radius1, solid.Radius2, solid.Radius3 = 2000, 20_000, 3000
        body.Placement.Base = Vector(5000, 0, 1000)
        document.recompute()
        hull = api.add_hull(solid, Waterline="1 m")
        assert near(hull.Volume, 2 / 3 * math.pi * 2 * 20 * 3 * 1e9, 3e-3) and near(hull.LCB, 5000, 3e-3)


def check_bad_input_is_refused_and_changes_nothing():
    with new_document() as document:
        faces = add_wigley_faces(document)
        line = document.addObject("Part::Line", "Line")
        document.recompute()
        assert "has no faces" in refusal(api.add_hull, line)
        message = refusal(api.add_hull, faces, Waterline="40 m")
        assert message.startswith("The hull") and "off the hull" in message and "--" not in message
        assert "Use one of" in refusal(api.add_hull, faces, Bow="north")
        assert "It takes: Source" in refusal(api.add_hull, faces, Draught=5)
        assert "is not a Hull" in refusal(api.add_panels, faces)
        hull = api.add_hull(faces, Draft="6.25 m")
        assert "off the hull" in refusal(api.edit, hull, Draft="60 m")
        assert "Did you mean 'columns'" in refusal(api.add_shape_change, hull, colums=3)
        assert "Did you mean 'sqp'" in refusal(api.add_study, hull, 0.3, algorithm={"kind": "sqpp"})
        document.removeObject(faces.Name)
        assert "lost its geometry" in refusal(api.add_panels, hull)
        hull.FormatVersion += 1
        assert "newer Hullwright" in refusal(api.add_panels, hull)


def check_a_missing_mismatched_or_dying_engine_is_named():
    def engine(script):
        path = Path.home() / f"engine-{abs(hash(script))}"
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return path

    def hello(protocol):
        return f"""echo '{{"event": "hello", "protocol": {protocol}, "version": "9.9"}}'"""

    cases = (
        (Path.home() / "nowhere", "cannot be started"),
        (engine("echo No module named hullwright >&2"), "is not Hullwright's engine"),
        (engine(f"{hello(jobs.PROTOCOL + 1)}; read request; sleep 60"), "9.9, which is newer"),
        (engine(f"{hello(jobs.PROTOCOL)}; read request; exit 137"), "status 137"),
    )
    with new_document() as document:
        faces = add_wigley_faces(document)
        kept = jobs._idle[:]
        jobs._idle.clear()
        try:
            for path, words in cases:
                Preferences(str(path), 1, "").save()
                message = refusal(api.add_hull, faces, Draft="6.25 m")
                assert words in message, message
        finally:
            Preferences("", 1, "").save()
            jobs._idle[:] = kept


def check_the_engine_inherits_nothing_of_a_bundle():
    bundle = {
        "PYTHONHOME": "/opt/fc/usr",
        "PYTHONPATH": "/elsewhere",
        "LD_LIBRARY_PATH": "/opt/fc/usr/lib",
        "SSL_CERT_FILE": "/opt/fc/usr/ssl/cacert.pem",
        "PATH": os.pathsep.join(["/opt/fc/usr/bin", "/usr/bin"]),
        "DASK_ADDRESS": "tcp://127.0.0.1:8786",
    }
    cleaned = child.cleaned(bundle, Path("/opt/fc/usr"))
    assert {name: cleaned[name] for name in bundle if name in cleaned} == {
        "PATH": "/usr/bin",
        "DASK_ADDRESS": "tcp://127.0.0.1:8786",
    }
    assert child.cleaned({"PATH": "/usr/bin"}, Path("/usr"))["PATH"] == "/usr/bin"
    assert not {"numba", "OCP", "pydantic", "hullwright"} & sys.modules.keys()


def check_a_box_has_the_margin_that_open_cascade_measures():
    with new_document() as document:
        faces = add_wigley_faces(document)
        hull = api.add_hull(faces, Draft="6.25 m")
        turned = FreeCAD.Placement(Vector(40_000, 500, -2000), FreeCAD.Rotation(10, 5, 20))
        box = api.add_box(hull, Length="8 m", Width="3 m", Height="2 m", Clearance="0.2 m", Placement=turned)
        assert box.Fits and abs(box.Margin.Value + 200 - box.Shape.distToShape(faces.Shape)[0]) < 10
        box.Placement = FreeCAD.Placement(Vector(10_000, 0, -2000), FreeCAD.Rotation())
        document.recompute()
        assert wigley_half_breadth(6, -3) < 1.5 and not box.Fits and box.Margin.Value < -200
        assert near(box.Shape.BoundBox.XMin, 6000)


def check_optimise_around_a_solid_then_save_reopen_and_undo():
    with new_document() as document:
        faces, block = add_wigley_faces(document), add_engine_block(document)
        original = faces.Shape.copy().exportBrepToString()
        hull = api.add_hull(faces, Draft="6.25 m")
        api.add_shape_change(hull, **SMALL_NET)
        brief = {"kind": "sqp", "iterations": 1}
        study = api.add_study(hull, fn=0.3, solver=QUICK_SOLVER, verification=QUICK_CHECK, algorithm=brief)
        equipment = api.add_equipment(hull, block, Clearance="0.1 m", Label="=A1")
        assert study.Equipment == [equipment] and not equipment.Fits
        before = contents(document)

        result = api.optimize(study)
        assert result.Shape.isValid() and len(result.Shape.Faces) == 1 and not result.OutOfDate
        assert result.Shape.distToShape(block.Shape)[0] > 99 and "equipment fits" in result.Status
        assert faces.Shape.copy().exportBrepToString() == original
        assert compared(result, "Displacement")[1] >= compared(result, "Displacement")[0] * 0.9999
        assert result.Sheet.get("B3") == compared(result, "Rt")[0]
        assert result.Sheet.get(f"A{len(json.loads(result.Comparison))}").endswith("=A1, m")
        assert near(api.add_hull(result).Volume, compared(result, "Displacement")[1] / 1.025 * 1e9)
        document.undo()

        after = contents(document)
        document.saveAs(str(Path.home() / "study.FCStd"))
        document.undo()
        assert contents(document) == before
        document.redo()
        assert contents(document) == after
        FreeCAD.closeDocument(document.Name)

        document = FreeCAD.openDocument(str(Path.home() / "study.FCStd"))
        for obj in document.Objects:
            obj.touch()
        document.recompute()
        assert contents(document) == after
        assert "<html" in Path(document.Result.Report).read_text(encoding="utf-8")
        for width, out_of_date in ((5000, True), (5800, False)):
            document.Engine.Width = width
            document.recompute()
            assert document.Result.OutOfDate == out_of_date


def check_a_stopped_study_keeps_its_best_and_resumes():
    def designs_reported(run, stop_after=None):
        numbers = []
        while not run.done:
            numbers += [event["done"] for event in run.poll(0.01) if event.get("objective") is not None]
            if stop_after and numbers[-1:] >= [stop_after]:
                run.stop()
        return numbers

    with new_document() as document:
        hull = wigley_hull(document)
        study = api.add_study(hull, fn=0.3, algorithm={"kind": "sqp", "iterations": 3}, **QUICK_STUDY)
        assert "nothing to resume" in refusal(api.start_optimization, study, resume=True)
        run = api.start_optimization(study)
        first = designs_reported(run, stop_after=10)
        stopped = run.finish()
        api.edit(hull, Lpp="99 m")
        said = refusal(api.start_optimization, study, resume=True)
        assert "the hull's Lpp was 100 m and is now 99 m" in said, said
        document.undo()
        assert stopped.Status.startswith("Stopped") and stopped.Shape.Faces
        run = api.start_optimization(study, resume=True)
        assert designs_reported(run)[0] == first[-1]
        resumed = run.finish()
        assert resumed.Visibility and not stopped.Visibility
        assert resumed.Folder == stopped.Folder and not resumed.Status.startswith("Stopped")
        assert compared(resumed, "Rt")[1] < compared(stopped, "Rt")[1] <= compared(stopped, "Rt")[0]


def check_a_study_goes_to_toml_and_back():
    with new_document() as document:
        hull = wigley_hull(document)
        turned = FreeCAD.Placement(Vector(50_000, 0, -2000), FreeCAD.Rotation(10, 5, 20))
        api.add_box(hull, Placement=turned, Label="Tank")
        api.add_equipment(hull, add_engine_block(document), Clearance="0.1 m", Label="Main engine")
        api.edit(api.add_shape_change(hull, **SMALL_NET), Bounds={"y_1_2": [-0.1, 0.2]})
        point = {"kind": "point", "position": [50.0, 1.0, -1.0]}
        study = api.add_study(hull, knots=18.0, algorithm={"kind": "bfgs", "seed": 7}, equipment=[point])
        path = Path.home() / "saved" / "wigley.toml"
        assert len(api.save_study(study, path)) == 3

        loaded = api.load_study(path, FreeCAD.newDocument())
        assert (loaded.Conditions, loaded.Algorithm) == ("18 knots", "bfgs")
        assert near(loaded.Hull.Volume, hull.Volume.Value, 1e-5)
        assert loaded.ShapeChanges[0].Variables == study.ShapeChanges[0].Variables
        assert json.loads(loaded.ShapeChanges[0].Variables)[1]["upper"] == 0.2
        assert json.loads(loaded.Settings)["equipment"][0]["position"] == point["position"]
        for theirs, ours in zip(loaded.Equipment, study.Equipment):
            assert theirs.Label == ours.Label and abs(theirs.Margin - ours.Margin).Value < 1
        assert len(loaded.Equipment) == 2
        assert api.load_study(SAMPLES / "series60.toml").Conditions == "Fn 0.316"


def check_the_combatant_follows_its_variables():
    with new_document() as document:
        hull = api.add_combatant(document)
        combatant = document.Combatant
        assert len(json.loads(combatant.Variables)) == 34 and near(hull.Beam, 140_000 / 8.6, 0.01)
        combatant.LengthOverBeam, combatant.Draft = 8.0, "5.5 m"
        document.recompute()
        assert near(hull.Beam, 140_000 / 8.0, 0.01) and near(hull.FloatingDraft, 5500)
        assert "entrance_angle" in refusal(api.edit, combatant, EntranceAngle=80)


def check_panel_files_go_out_and_come_in_through_freecads_own_tables():
    with new_document() as document:
        hull = api.add_sample(document, "wigley")
        for suffix in ("gdf", "shf"):
            path = str(Path.home() / f"wigley.{suffix}")
            (module,) = FreeCAD.getExportType(suffix)
            sys.modules[module].export([hull], path)
        (module,) = FreeCAD.getImportType("gdf")
        sys.modules[module].insert(str(Path.home() / "wigley.gdf"), document.Name)
        imported = document.Objects[-1]
        assert imported is not hull and near(imported.Volume, WIGLEY_VOLUME * 1e9, 0.01)
        assert isinstance(imported.Source[0][0].Shape.Faces[0].Surface, Part.BSplineSurface)


def offered_extensions():
    """FreeCAD 1.0 lists each in capitals too."""
    tables = FreeCAD.getImportType(), FreeCAD.getExportType()
    return [
        sorted({suffix.lower() for suffix, modules in table.items() if "hullwright" in str(modules)})
        for table in tables
    ]


def library_folder():
    return str(Path(Part.__file__).parent)


def workbench_file():
    return api.__file__


def engine_python():
    return interpreter.engine_python()
