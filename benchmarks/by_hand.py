"""The delay from a slider's move to the new hull and to the new resistance, in FreeCAD's real window.

It runs under Xvfb, where the processor also draws the 3D view. A graphics card would shorten the delays.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))

from freecad_process import started


def main() -> None:
    print("Seconds at Fn 0.3 by the nonlinear method: the median of 8 moves, and the longest")
    with tempfile.TemporaryDirectory() as home, started(Path(home), gui=True, version="1.0") as freecad:
        for sample in ("Series60", "Combatant"):
            moves = freecad.run("by_hand_delays", "delays", sample)
            for topic, shown in (("shape", "hull and hydrostatics"), ("flow", "waves and resistance")):
                seconds = [move[topic] for move in moves]
                print(f"{sample:10} {shown:22} {median(seconds):5.2f} {max(seconds):5.2f}")


if __name__ == "__main__":
    main()
