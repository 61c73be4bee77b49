"""The hull's axes, and a hull as it was read."""

import tempfile
from pathlib import Path

import hullwright
from hullwright.app.report.style import ORANGE, SEA, SLATE
from hullwright.geometry import sections
from matplotlib.figure import Figure

from .drawing import INK, WATER, arrow, draw_lines, series60, sheet, silhouette


def axes_of_the_hull() -> Figure:
    hull = series60()
    lpp, draft = hull.lpp, hull.hydrostatics().draft
    figure = sheet(3.1)
    side, above = figure.subplots(2, sharex=True, height_ratios=(28, 23))
    side.fill_between((-24, lpp + 24), -draft - 2, 0, color=WATER, linewidth=0)
    silhouette(side, hull, (0, 2))
    draw_lines(side, sections.buttocks(hull, [0]), (0, 2), color=SLATE, linewidth=1)
    side.axhline(0, color=SEA, linewidth=0.8)
    side.plot((0, lpp + 9), (-draft, -draft), color=SLATE, linewidth=0.6, linestyle="--")
    side.text(lpp + 10, -draft, "baseline", va="center", color=INK)
    side.text(lpp + 10, 0.8, "still water", color=SEA)
    arrow(side, (lpp / 2, -draft), (lpp / 2, 0), heads="<|-|>")
    side.text(lpp / 2 + 1.2, -draft / 2, "draft T", va="center")
    arrow(side, (0, -draft - 4.5), (lpp, -draft - 4.5), heads="<|-|>")
    side.text(lpp / 2, -draft - 5.2, "Lpp", ha="center", va="top")
    for x, name in ((0, "FP: x / Lpp = 0"), (lpp, "AP: x / Lpp = 1")):
        side.plot((x, x), (-draft - 5.5, 0), color=INK, linewidth=0.6)
        side.text(x, -draft - 6.5, name, ha="center", va="top")
    for sign in (1, -1):
        silhouette(above, hull, (0, 1), sign)
        for line in sections.waterlines(hull, [0])[0]:
            above.plot(line[:, 0], sign * line[:, 1], color=SEA, linewidth=0.8)
    above.plot((0, lpp + 9), (0, 0), color=SLATE, linewidth=0.6, linestyle="-.")
    above.text(lpp + 10, 0, "centreplane", va="center", color=INK)
    arrow(above, (-6, 0), (-22, 0))
    above.text(-14, -1.5, "ship's motion", ha="center", va="top")
    for axes, title, upward in ((side, "From the side", "z, up"), (above, "From above", "y, to starboard")):
        arrow(axes, (0, 0), (22, 0), ORANGE)
        arrow(axes, (0, 0), (0, 11), ORANGE)
        axes.plot(0, 0, "o", color=ORANGE, zorder=5)
        axes.text(23, 0.8, "x, aft", color=ORANGE, weight="bold")
        axes.text(1.5, 10, upward, color=ORANGE, weight="bold")
        axes.text(-24, 10, title, color=INK, size=10.5)
        axes.set(xlim=(-25, lpp + 26), ylim=(-15 if axes is side else -10, 13), aspect="equal")
        axes.axis("off")
    return figure


def lines_plan() -> Figure:
    """The Series 60 as a table of offsets, so that the file has points to show."""
    with tempfile.TemporaryDirectory() as folder:
        (table,) = series60().save(Path(folder) / "series60.csv", panels=(21, 9)).files
        return hullwright.plot.lines_plan(hullwright.load(table))
