"""The curvature of waterlines and sections, by which the fairness of two hulls can be compared."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from scipy.ndimage import gaussian_filter1d

from ...geometry import sections
from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.shape_changes.twin_hulls import single_of
from .lines_plots import WATERLINES
from .style import ALONG, SLATE, WIDE, NotebookFigure, legend, versions

STATIONS = np.array([0.05, 0.15, 0.3, 0.7, 0.85, 0.95])  # of Lpp
# The lines are cut from triangles. The average must span a few of those, or it shows their corners.
_SMOOTHING_ALONG = 0.015  # of Lpp
_SMOOTHING_AROUND = 0.06  # of the draft
_STEPS = 8  # in one smoothing length
_ENDS = 3 * _STEPS  # points: the ends of a waterline bend too sharply to set the scale


def curvature(line: Floats, smoothing: float) -> tuple[Floats, Floats]:
    """Even points on an (n, 2) polyline, and its curvature there, positive to the left.

    It is a Gaussian average with the deviation `smoothing`. The ends, where that reaches past the line, are left out.
    """
    along = np.append(0.0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())
    places = np.arange(0.0, along[-1], smoothing / _STEPS)
    points = np.column_stack([np.interp(places, along, column) for column in line.T])
    if len(points) < 4 * _STEPS:
        return points[:0], places[:0]
    steps = np.diff(points, axis=0)
    turns = np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])))
    inner = slice(_STEPS, -_STEPS)
    return points[1:-1][inner], gaussian_filter1d(turns, _STEPS)[inner] * _STEPS / smoothing


def of_waterlines(hulls: Sequence[Hull], draft: float) -> Figure:
    figure = NotebookFigure(figsize=(WIDE, 5.2), layout="constrained")
    strips, lpp = figure.subplots(len(WATERLINES), sharex=True), hulls[0].lpp
    for axes, height in zip(strips, WATERLINES, strict=True):
        amidships: list[Floats] = [np.zeros(1)]
        for hull, style in versions(hulls):
            for line in sections.waterlines(single_of(hull), [(height - 1) * draft])[0]:
                points, turning = curvature(line[:, :2], _SMOOTHING_ALONG * lpp)
                x, convex = points[:, 0] / lpp, -turning * lpp
                axes.plot(x, convex, **style)
                amidships.append(convex[_ENDS:-_ENDS])
        shown = np.concatenate(amidships)
        margin = 0.15 * np.ptp(shown) or 1.0
        axes.axhline(0, color=SLATE, linewidth=0.6, zorder=1)
        axes.set(title=f"At {height:.0%} of the draft", ylim=(shown.min() - margin, shown.max() + margin))
    strips[1].set_ylabel("Curvature times Lpp")
    strips[-1].set_xlabel(ALONG)
    legend(strips[0], loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
    return figure


def of_sections(hulls: Sequence[Hull], draft: float) -> Figure:
    figure = NotebookFigure(figsize=(WIDE, 4.8), layout="constrained")
    panes, lpp = figure.subplots(2, len(STATIONS) // 2), hulls[0].lpp
    for axes, place in zip(panes.flat, STATIONS, strict=True):
        for hull, style in versions(hulls):
            start = 0.0
            for line in sorted(
                sections.stations(single_of(hull), [place * lpp])[0], key=lambda line: line[0, 2]
            ):
                points, turning = curvature(line[:, 1:], _SMOOTHING_AROUND * draft)
                girths = start + _SMOOTHING_AROUND * (1 + np.arange(len(points)) / _STEPS)
                is_wet = points[:, 1] <= 0
                axes.plot(girths[is_wet], turning[is_wet] * draft, **style)
                start += sections.girth(line) / draft
        axes.axhline(0, color=SLATE, linewidth=0.6, zorder=1)
        axes.set_title(f"At x / Lpp = {place:g}")
    figure.supylabel("Curvature times the draft", fontsize="medium")
    figure.supxlabel("Girth from the keel, in drafts", fontsize="medium")
    legend(panes[0, -1], loc="best")
    return figure
