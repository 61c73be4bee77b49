"""For the benchmark of design by hand."""

import time

from by_hand import answered
from window import close, command, editor, enter, fill_the_screen, fresh_window, ok, pause


def delays(sample):
    """For each of some moves of a slider, the seconds until the panel shows the new hull and the new resistance."""
    with fresh_window():
        fill_the_screen()
        command(sample)
        ok()
        panel = command("DesignByHand")
        enter("fn", "0.3")
        answered(panel, "variables", "shape", "flow", "guide", "slopes")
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
