"""The commands that solve and optimise, driven through their panels in FreeCAD's real window."""

import html
import json
from functools import partial
from pathlib import Path
from unittest import mock

from documents import (
    QUICK_STUDY,
    SMALL_NET,
    add_wigley_faces,
    compared,
    near,
    wigley_hull,
)
from freecad.hullwright.widgets.schema_form import editor_for, study_schema
from window import (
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
    fresh_window,
    ok,
    panel,
    pause,
    press,
    run_to_end,
    settle,
    shown,
    texts,
    wait_until,
)

from freecad.hullwright import api


def check_a_shape_change_shows_its_net_bounds_and_preview():
    with fresh_window() as document:
        wigley_hull(document)
        table = command("ShapeChange").table
        assert not panel().problem.text(), panel().problem.text()
        assert table.horizontalHeader().length() <= table.viewport().width()
        enter("columns", "3")
        enter("rows", "2")
        settle()
        names = [variable["name"] for variable in json.loads(document.ShapeChange.Variables)]
        assert "y_3_2" in names and "y_4_1" not in names and panel().table.rowCount() == len(names)
        panel().table.selectRow(names.index("y_2_2"))
        assert panel().drawing.getNumChildren() > 1 and "1.2 m for: Outward at" in texts()
        panel().table.item(0, 2).setText("0,25")
        ok()
        assert json.loads(document.ShapeChange.Variables)[0]["upper"] == 0.25
        widened = api.preview(document.ShapeChange, "y_3_2", 1.0).BoundBox.YMax
        assert api.preview(document.ShapeChange, "y_3_2", -1.0).BoundBox.YMax < widened

        double_click(document.ShapeChange)
        kinds = editor("kind")
        refused = {
            "Existing bulb": "no bulb",
            "Stern wedge": "no broad transom",
            "Spacing of a catamaran": "no catamaran",
        }
        for kind in [kinds.itemText(index) for index in range(kinds.count())]:
            enter("kind", kind)
            settle()
            if lacking := refused.get(kind):
                assert lacking in panel().problem.text(), (kind, panel().problem.text())
                continue
            assert not panel().problem.text(), (kind, panel().problem.text())
            assert document.ShapeChange.Shape.Edges and panel().table.rowCount(), kind
        cancel()


def check_every_kind_in_the_engines_schema_has_a_form_that_keeps_its_values():
    tables = {
        "conditions": [{"fn": 0.3, "name": "a, b"}, {"knots": 18.5, "draft": 5.0, "weight": 2.0}],
        "objectives": [{"quantity": "wave_pattern", "directions": [{"angles": [35.0, 90.0], "weight": 3.0}]}],
        "solver": {"method": "holtrop", "holtrop_year": 1982, "viscosity": 1.2e-06},
        "bounds": {"control_net.y_*": [-0.5, 0.5]},
        "parametric": {"kind": "combatant", "bounds": {"draft": [5.0, 7.0]}},
        "constraints": [],
        "equipment": [{"kind": "box", "position": [0.5, 0.0, 0.0], "size": [0.1, 0.1, 0.1], "axes": "lpp"}],
    }
    with fresh_window():
        properties = study_schema()["properties"]
        for key, value in tables.items():
            form = editor_for(properties[key], lambda: None)
            form.set(value)
            assert form.get() == value, (key, form.get())
        for key in ("shape_changes", "frozen", "constraints", "equipment", "algorithm"):
            form = editor_for(properties[key].get("items", properties[key]), lambda: None)
            assert len(form.variants) > 1, key
            for kind in form.variants:
                form.set({"kind": kind})
                assert form.get() == {"kind": kind}
                assert all(getattr(each, "kind", "") != "json" for each in form.keys.editors.values()), kind


def check_the_engines_options_are_in_the_resistance_panel():
    with fresh_window() as document:
        wigley_hull(document)
        command("Resistance")
        enter("Method", "holtrop")
        enter("HoltropYear", "1982")
        run_to_end("Solve")
        solved = document.Resistance
        assert json.loads(solved.Results)[0]["components_n"]["allowance"] > 0
        assert "Holtrop's 1982 method" in solved.Warnings[0] and "Method = linear" in solved.Warnings[0]
        enter("Allowance", "0")
        run_to_end("Solve")
        assert "allowance" not in json.loads(solved.Results)[0]["components_n"] and not solved.OutOfDate
        ok()


def check_resistance_and_sensitivity_are_drawn_and_can_be_cancelled():
    with fresh_window() as document:
        hull = wigley_hull(document)
        command("Resistance")
        enter("Speeds", "0.316 0.35")
        enter("Quality", "coarse")
        run_to_end("Solve")
        solved = document.Resistance
        results = json.loads(solved.Results)
        assert abs(results[0]["cw"] - 1.53e-3) < 0.25e-3  # The towing tank's.
        assert near(solved.Sheet.get("A3"), 0.35) and panel().plot.isVisible()
        panel().table.selectRow(1)
        assert solved.ViewObject.ShownCase == 2
        assert [scene.getNumChildren() for scene in solved.ViewObject.Proxy.scenes.values()] == [
            4,
            3,
            3,
            4,
            3,
            4,
        ]
        enter("Quality", "fine")
        press("Solve")
        press("Cancel")
        wait_until(lambda: panel().monitor.run is None)
        assert json.loads(solved.Results) == results and solved.OutOfDate
        ok()

        command("Sensitivity", hull)
        enter("Speed", "0.35")
        enter("Quality", "coarse")
        run_to_end("Solve")
        values = json.loads(document.Sensitivity.Maps)[0]["sensitivity"]["values"]
        assert min(values) < 0 < max(values) and not solved.Visibility

        press("Optimize the whole surface...")
        shown("Study").tabs.setCurrentIndex(3)
        assert document.Study.Algorithm == "heimann" and document.ShapeChange.VariableCount > 1000
        api.edit(document.ShapeChange, Settings={"kind": "normal_shifts", "columns": 10, "rows": 4})
        enter("iterations", "1")
        enter("quality", "Coarse", editor("solver"))
        enter("off_design", "No", editor("verification"))
        enter("method", "Linear", editor("verification"))
        enter("quality", "Coarse", editor("verification"))
        run_to_end("Optimize")
        before, after = compared(shown("Result").obj, "Cw")
        assert after < 0.97 * before
        close()


def check_a_study_shows_the_constraints_that_hold_and_keeps_what_is_not_touched():
    with fresh_window() as document:
        hull = wigley_hull(document)
        api.add_shape_change(hull, **SMALL_NET)
        api.add_shape_change(hull, kind="scaling", name="scale")
        study = api.add_study(hull, fn=0.3, solver={"method": "linear"})
        double_click(study).tabs.setCurrentIndex(2)
        assert "Displacement: change from 0 to 1" in texts() and "Beam" not in texts()
        panel().changes.boxes["ShapeChange001"].setChecked(False)
        settle()
        pause()
        assert "Beam" in texts()
        panel().tabs.setCurrentIndex(3)
        enter("iterations", "7")
        ok()
        settings = json.loads(study.Settings)
        assert settings.keys() == {"version", "conditions", "solver", "algorithm"}
        assert settings["solver"] == {"method": "linear"} and settings["algorithm"]["iterations"] == 7

        double_click(study).tabs.setCurrentIndex(2)
        kept = study.Constraints
        press("Add a constraint")
        enter("kind", "Wetted area")
        pause()
        enter("max_change", "1")
        ok()
        assert study.Constraints == f"{kept}, wetted_area"


def check_a_studys_form_has_the_defaults_of_its_version():
    with fresh_window() as document:
        hull = wigley_hull(document)
        for version, shown_first, chosen in ((2, "Nonlinear", "Linear"), (1, "Linear", "Nonlinear")):
            study = api.add_study(hull, fn=0.3, **({"version": 1} if version == 1 else {}))
            assert json.loads(study.Settings)["version"] == version
            double_click(study).tabs.setCurrentIndex(3)
            solver = panel().editors["solver"].editors
            assert solver["method"].widget.currentText() == shown_first
            assert bool(panel().editors["frozen"].entries) == (version == 2)
            enter("method", chosen)
            enter("attitude", "Free")
            ok()
            settings = json.loads(study.Settings)
            assert settings.keys() == {"version", "conditions", "solver"}
            assert (settings["solver"]["method"], settings["solver"]["attitude"]) == (chosen.lower(), "free")
            assert "boundary_layer" not in settings["solver"]
            assert all(change.VariableCount for change in study.ShapeChanges)
        double_click(api.add_shape_change(hull, kind="existing_bulb", required=False))
        cancel()


def check_optimize_the_short_way_then_finish_early_and_undo():
    with fresh_window() as document, answering() as messages:
        faces = add_wigley_faces(document)
        command("Optimize", faces)
        enter("Draft", "6.25")
        press("Optimize")
        assert "speed is missing" in messages.pop()
        enter("knots", "22")
        assert abs(editor("fn").value() - 0.361) < 0.001
        monitor = panel().monitor
        quick = {**QUICK_STUDY, "algorithm": {"kind": "sqp", "iterations": 50}}
        with mock.patch.object(api, "add_study", partial(api.add_study, **quick)):
            press("Optimize")
        while not any(
            series.name == "best" and series.points[-1][1] < 99.9 for series in monitor.plot.series
        ):
            pause()
            assert monitor.run, messages
        assert "Design 1" in monitor.log.toPlainText()
        press("Finish now", monitor)
        shown("Result")
        result = document.Result
        assert result.Shape.Faces and result.Visibility and not faces.Visibility and "Stopped" in texts()
        assert "unchecked: the run was stopped" in result.Summary
        assert compared(result, "Rt")[1] < compared(result, "Rt")[0]

        class Browser(QtCore.QObject):
            @QtCore.Slot(QtCore.QUrl)
            def visit(self, url):
                self.file = Path(url.toLocalFile())
                self.page = html.unescape(self.file.read_text(encoding="utf-8"))

        browser = Browser()
        QtGui.QDesktopServices.setUrlHandler("file", browser, "visit")
        press("Open the report")
        assert browser.file == Path(result.Folder, "report.html")
        browser.file.write_text("That of a later result of this run")
        press("Open the report")
        assert browser.file.parent == Path(result.Folder)
        QtGui.QDesktopServices.unsetUrlHandler("file")
        assert "Before and after" in browser.page and result.Summary in browser.page
        close()

        command("Optimize", faces)
        assert panel().resume_button.isEnabled()
        cancel()
        document.undo()
        assert document.getObject("Result") is None and document.Study
        document.undo()
        assert document.Objects == [faces] and not messages


def check_a_pareto_study_is_set_up_saved_loaded_and_run():
    with fresh_window() as document:
        api.add_shape_change(wigley_hull(document), **SMALL_NET)
        command("Study")
        press("Add an objective")
        enter("quantity", "Wave resistance")
        settle()
        assert "takes one objective" in texts()
        panel().tabs.setCurrentIndex(2)
        for frame in list(panel().editors["constraints"].entries):
            frame.findChild(QtWidgets.QToolButton).click()
            press("Remove", frame)
        panel().tabs.setCurrentIndex(3)
        enter("algorithm", "NSGA-II")
        pause()
        enter("population", "6")
        enter("off_design", "No", editor("verification"))
        enter("generations", "2")
        enter("method", "Michell")
        path = Path.home() / "pareto.toml"
        with answering(path) as messages:
            press("Save as TOML...")
        assert "pareto-hull.brep" in messages[0] and "population = 6" in path.read_text()
        cancel()
        assert document.getObject("Study") is None

        with answering(path):
            command("OpenStudy")
        assert panel().obj.Algorithm == "nsga2"
        run_to_end("Optimize")
        front = shown("Result").front["designs"]
        panel().designs.selectRow(len(front) - 1)
        press("Bring in this design")
        shown("Result")
        assert panel().obj.Label == f"Design {front[-1][0]}" and panel().obj.Shape.Faces
        close()
