"""Draw the manual's pictures from the samples: `.venv/bin/python -P scripts/pictures.py [NAME ...]`.

Every line is the product's own output. The architecture is read from the layers in pyproject.toml.
"""

import argparse
import io
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from hullwright.app.report.style import house_style
from hullwright.optimizer.tables import SHAPE_CHANGES
from matplotlib.figure import Figure
from PIL import Image

sys.path.append(str(Path(__file__).resolve().parent))

from manual_pictures.architecture import architecture
from manual_pictures.drawing import PIXELS, ROOT
from manual_pictures.flows import before_and_after, boundary_layer, grid, transom
from manual_pictures.hulls import axes_of_the_hull, lines_plan
from manual_pictures.shape_changes import EXAMPLES, kept_features, shape_change, stern_wedge

PICTURES: dict[str, Callable[[], Figure | list[Figure]]] = {
    "architecture": architecture,
    "axes": axes_of_the_hull,
    "lines-plan": lines_plan,
    "grid": grid,
    "transom": transom,
    **{
        f"shape-{kind().kind.replace('_', '-')}": partial(shape_change, kind)
        for kind in SHAPE_CHANGES
        if kind().kind in EXAMPLES
    },
    "shape-stern-wedge": stern_wedge,
    "kept-features": kept_features,
    "boundary-layer": boundary_layer,
    "before-and-after": before_and_after,
}


def save(figures: Sequence[Figure], path: Path) -> None:
    """One under the other, with a palette to keep the file small."""
    parts = []
    for figure in figures:
        figure.savefig(buffer := io.BytesIO(), format="png", dpi=PIXELS / figure.get_figwidth())
        parts.append(np.asarray(Image.open(buffer).convert("RGB")))
    whole = Image.fromarray(np.vstack(parts))
    whole.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(PICTURES))
    names = parser.parse_args().names
    if unknown := set(names) - set(PICTURES):
        parser.error(f"there is no picture {', '.join(unknown)}; choose from {', '.join(PICTURES)}")
    for name in names or PICTURES:
        path = ROOT / "docs" / "images" / f"{name}.png"
        with house_style():
            drawn = PICTURES[name]()
            save(drawn if isinstance(drawn, list) else [drawn], path)
        print(path.relative_to(ROOT), flush=True)


if __name__ == "__main__":
    main()
