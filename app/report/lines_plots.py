"""The lines plan of one hull, or of the parent and the optimised hull on top of each other."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ...geometry import sections
from ...geometry.hull import Hull
from ...geometry.hydrostatics import Hydrostatics, hydrostatics
from .style import ALONG, OUTBOARD, RULE, WIDE, NotebookFigure, legend, plot, versions

FORE_STATIONS = np.array([0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 5]) / 10
WATERLINES = np.array([1.0, 0.6, 0.2])  # drafts above the keel
SHOWN_FREEBOARD = 0.6  # drafts


def body_plan(hulls: Sequence[Hull], draft: float) -> Figure:
    """The forebody on the right and the afterbody on the left, in metres."""
    height = 3.4 if hulls[0].is_catamaran else 5.6
    figure, axes = plot("Afterbody  |  Forebody (m)", "Height above the water (m)", WIDE, height)
    for hull, style in versions(hulls):
        for side, places in ((1, FORE_STATIONS), (-1, 1 - FORE_STATIONS)):
            for section in sections.stations(hull, places * hull.lpp):
                for line in section:
                    axes.plot(side * line[:, 1], line[:, 2], **style)
    axes.axhline(0, color=RULE, zorder=1)
    axes.axvline(0, color=RULE, zorder=1)
    axes.set_ylim(top=min(axes.get_ylim()[1], SHOWN_FREEBOARD * draft))
    axes.set_aspect("equal")
    legend(axes, loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
    return figure


def waterlines(hulls: Sequence[Hull], draft: float) -> Figure:
    """Each in a strip of its own, since those of a wall-sided hull would hide each other."""
    figure = NotebookFigure(figsize=(WIDE, 4.6), layout="constrained")
    strips = figure.subplots(len(WATERLINES), sharex=True, sharey=True)
    for hull, style in versions(hulls):
        for axes, section in zip(strips, sections.waterlines(hull, (WATERLINES - 1) * draft), strict=True):
            for line in section:
                axes.plot(line[:, 0] / hull.lpp, line[:, 1], **style)
    inside = 0.45 if hulls[0].is_catamaran else 0.08
    for axes, height in zip(strips, WATERLINES, strict=True):
        axes.text(0.5, inside, f"at {height:.0%} of the draft", transform=axes.transAxes, ha="center")
    if hulls[0].is_catamaran:
        strips[1].set_ylabel(OUTBOARD)
    else:
        strips[1].set(ylabel="Half breadth (m)", ylim=(0, None))
    strips[-1].set_xlabel(ALONG)
    legend(strips[0], loc="upper left")
    return figure


def buttocks(hulls: Sequence[Hull], at_rest: Hydrostatics) -> Figure:
    figure, axes = plot(ALONG, "Height (m)", WIDE, 2.6)
    for hull, style in versions(hulls):
        offsets = np.array([0, 0.125, 0.25, 0.375]) * at_rest.beam
        if hull.is_catamaran:
            offsets = np.union1d(offsets, -offsets) + (hydrostatics(hull).spacing or 0.0) / 2
        for section in sections.buttocks(hull, offsets):
            for line in section:
                axes.plot(line[:, 0] / hull.lpp, line[:, 2], **style)
    axes.axhline(0, color=RULE, zorder=1)
    axes.set_ylim(top=min(axes.get_ylim()[1], SHOWN_FREEBOARD * at_rest.draft))
    return figure


def sectional_areas(hulls: Sequence[Hydrostatics]) -> Figure:
    figure, axes = plot(ALONG, "Immersed area (m²)", WIDE, 2.6)
    for at_rest, style in versions(hulls):
        axes.plot(at_rest.stations / at_rest.lpp, at_rest.section_areas, **style)
    axes.set_ylim(bottom=0)
    legend(axes)
    return figure
