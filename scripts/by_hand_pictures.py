"""Take the pictures of docs/design-by-hand.md from FreeCAD 1.0. The steps are in tests/in_freecad/by_hand_tour.py."""

import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
sys.path.append(str(ROOT / "tests"))

from freecad_process import started  # noqa: E402

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, started(Path(home), gui=True, version="1.0") as freecad:
        freecad.run("by_hand_tour", "pictures", Path(home) / "by-hand")
        for taken in Path(home).glob("by-hand-*.png"):
            Image.open(taken).convert("RGB").save(ROOT / "docs" / "images" / taken.name, optimize=True)
