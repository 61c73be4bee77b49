"""Take the workbench's pictures from FreeCAD 1.0 under Xvfb: `.venv/bin/python -P scripts/screenshots.py`.

The steps are in tests/in_freecad/tutorial.py. A message or a line in the report view stops the script.
"""

import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "tests"))

from freecad_process import FreeCAD, program  # noqa: E402

STEPS = (
    "hull",
    "running",
    "result",
    "resistance",
    "shape_change",
    "by_hand",
    "study",
    "shift",
    "waves",
    "zebra",
)
IN_THE_README = "resistance"
VERSION = "1.0"


def main() -> None:
    if not program(gui=True, version=VERSION):
        sys.exit("FreeCAD 1.0 or Xvfb is missing. .ci/run installs them.")
    images = ROOT / "docs" / "images"
    images.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home, FreeCAD(Path(home), gui=True, version=VERSION) as freecad:
        taken = Path(home) / "screen.png"
        for step in STEPS:
            freecad.run("tutorial", "picture", step, taken)
            target = images / (
                "workbench.png" if step == IN_THE_README else f"tutorial-{step.replace('_', '-')}.png"
            )
            with Image.open(taken) as picture:
                picture.convert("RGB").save(target, optimize=True)
            print(target.relative_to(ROOT))
        freecad.run("tutorial", "export")


if __name__ == "__main__":
    main()
