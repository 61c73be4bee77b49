"""Design by hand on the Series 60: for the manual's pictures, and for the benchmark of its delay."""

import time

from by_hand import answered
from freecad.hullwright.views.base import look_at_hull
from window import (
    close,
    command,
    editor,
    enter,
    fill_the_screen,
    fresh_window,
    ok,
    pause,
    press,
    run_to_end,
    screenshot,
)

POINT = "control_net.y_3_3"


def at_the_desk(sample="Series60"):
    fill_the_screen()
    command(sample)
    ok()
    panel = command("DesignByHand")
    enter("fn", "0.3")
    answered(panel, "variables", "shape", "flow", "guide", "slopes")
    return panel


def pictures(stem):
    with fresh_window() as document:
        panel = at_the_desk()
        panel.handles.picked.emit(POINT)
        enter(POINT, "-1.2")
        answered(panel, "shape", "flow", "slopes")
        screenshot(f"{stem}-desk.png")
        press("Keep as a variant")
        close()
        command("Compare", document.Variant)
        screenshot(f"{stem}-shift.png")
        run_to_end("Solve")
        screenshot(f"{stem}-waves.png")
        ok()
        command("Zebra", document.Variant)
        enter("Shown", "Zebra across")
        look_at_hull(document.Hull, -0.25, 0.65)
        screenshot(f"{stem}-zebra.png")
        ok()


def delays(sample):
    """For each of some moves of a slider, the seconds until the panel shows the new hull and the new resistance."""
    with fresh_window():
        panel = at_the_desk(sample)
        slider, found = editor(f"slider {panel.sliders.rows[1].variable['name']}"), []
        for step in range(110, 150, 5):
            began, seconds = time.perf_counter(), {}
            slider.setValue(step)
            while len(seconds) < 2:
                pause(0.002)
                for topic in filter(panel.desk.current, ("shape", "flow")):
                    seconds.setdefault(topic, time.perf_counter() - began)
            found.append(seconds)
            answered(panel, "shape", "flow", "slopes")
        close()
    return found
