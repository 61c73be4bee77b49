"""What all pictures share: their size, their colours and the sample hull."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import hullwright
from hullwright.geometry import sections
from hullwright.geometry.hull import Hull
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "samples"
WIDTH, PIXELS = 9.0, 900  # inches, and the width of every file
INK, STEEL, WATER, SAND = "#26313b", "#e3e8ed", "#cfe5f6", "#fbe9d6"
FN = 0.316


@cache
def series60() -> hullwright.Hull:
    return hullwright.load(SAMPLES / "series60.iges", waterline=0, lpp=121.92)


def sheet(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout="constrained")


def arrow(
    axes: Axes, start: Sequence[float], end: Sequence[float], colour: str = INK, heads: str = "-|>"
) -> None:
    style = {"arrowstyle": heads, "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.3}
    axes.annotate("", end, start, arrowprops=style, annotation_clip=False)


def draw_lines(axes: Axes, cuts: Sequence[sections.Section], columns: tuple[int, int], **style: Any) -> None:
    for section in cuts:
        for line in section:
            axes.plot(*line[:, columns].T, **style)


def silhouette(axes: Axes, hull: Hull, columns: tuple[int, int], side: int = 1, colour: str = STEEL) -> None:
    corners = (hull.vertices * (1, side, 1))[hull.triangles][:, :, columns]
    axes.add_collection(PolyCollection(list(corners), color=colour, linewidth=0.4, zorder=1.5))
