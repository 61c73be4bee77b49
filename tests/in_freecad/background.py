"""Runs that go on while the user works. A frozen engine stands for one that is deep in a long solution."""

import json
import os
import signal

import FreeCAD
import FreeCADGui
from documents import QUICK_STUDY, compared, near, wigley_hull
from freecad.hullwright.widgets.runs_dock import runs_dock
from pivy import coin
from window import (
    cancel,
    close,
    command,
    double_click,
    enter,
    fresh_window,
    ok,
    panel,
    pause,
    press,
    shown,
    wait_until,
)

from freecad.hullwright import api


def signal_engine(monitor, number):
    os.kill(monitor.run._child._process.pid, number)


def plotted(monitor, name):
    return next((list(series.points) for series in monitor.plot.series if series.name == name), [])


def live_size(study):
    """The length and the beam of what the study draws."""
    action = coin.SoGetBoundingBoxAction(coin.SbViewportRegion())
    action.apply(study.ViewObject.RootNode)
    box = action.getBoundingBox()
    return None if box.isEmpty() else [box.getMax()[axis] - box.getMin()[axis] for axis in (0, 1)]


def frozen_after_a_gain(study):
    monitor = double_click(study).monitor
    press("Optimize")
    wait_until(lambda: live_size(study) and plotted(monitor, "best")[-1][1] < 99.9)
    signal_engine(monitor, signal.SIGSTOP)
    pause(0.3)
    return monitor


def check_a_run_leaves_the_commands_free_and_is_cancelled_and_resumed():
    with fresh_window() as document:
        hull = wigley_hull(document)
        study = api.add_study(hull, fn=0.3, **{**QUICK_STUDY, "algorithm": {"kind": "sqp", "iterations": 50}})
        monitor = frozen_after_a_gain(study)
        assert not FreeCADGui.Control.activeDialog() and runs_dock().isVisible() and monitor.isVisible()
        length, beam = live_size(study)
        assert near(length, 100_000) and near(beam, 10_000, 0.2)
        press("Show the best shape", monitor)
        assert live_size(study) is None
        tried, best = plotted(monitor, "tried"), plotted(monitor, "best")

        command("Panels", hull)
        enter("Along", "20")
        press("Cancel", monitor)
        wait_until(lambda: "when you close the open panel" in monitor.status.text())
        cancel()  # It must not take the result with it.
        result = shown("Result").obj
        assert document.getObject("Panels") is None and document.UndoNames[0] == "Optimize"
        assert result.Stopped and result.Shape.Faces and not runs_dock().isVisible()
        assert compared(result, "total resistance")[1] <= round(best[-1][1], 2) < 100
        assert "unchecked: the run was stopped" in result.Summary and live_size(study) is None
        assert result.FroudeNumber == 0.3
        close()

        double_click(result)
        press("Resume")
        wait_until(lambda: runs_dock().entries)
        monitor = runs_dock().entries[0].monitor
        wait_until(lambda: live_size(study))
        signal_engine(monitor, signal.SIGSTOP)
        assert plotted(monitor, "tried")[: len(tried)] == tried
        assert plotted(monitor, "best")[len(best) - 1] == best[-1]
        FreeCAD.closeDocument(document.Name)
        wait_until(lambda: not runs_dock().entries)
        assert monitor.run is None


def check_a_panel_that_solves_gives_way_and_its_answer_waits_in_the_dock():
    with fresh_window() as document:
        hull = wigley_hull(document)
        monitor = double_click(api.add_resistance(hull, Method="holtrop")).monitor
        monitor.start_button.click()
        monitor._timer.stop()  # Until it is polled again, the run has not ended.
        assert FreeCADGui.Command.get("Std_Group").isActive()
        command("Hull", hull)
        assert panel().TITLE == "Hull" and monitor.isVisible()
        monitor._timer.start(100)
        wait_until(lambda: monitor.run is None)
        assert json.loads(document.Resistance.Results) and panel().TITLE == "Hull"
        ok()
        press("Show", runs_dock())
        assert shown("Resistance").table.rowCount() == 1 and not runs_dock().isVisible()
        ok()


def check_a_run_that_is_cancelled_as_it_starts_leaves_nothing():
    with fresh_window() as document:
        study = api.add_study(wigley_hull(document), fn=0.3, **QUICK_STUDY)
        before, monitor = document.Objects, double_click(study).monitor
        monitor.start_button.click()
        monitor.cancel_button.click()
        wait_until(lambda: monitor.run is None)
        assert document.Objects == before and not runs_dock().isVisible() and panel() is None
