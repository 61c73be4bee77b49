"""The boundary layer of one flow, or of the parent's and the optimised hull's on the same scales."""

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path

from ...geometry.arrays import Floats
from ...solver.flow import BoundaryLayer, Flow
from .flow_plots import NAMES, hull_fields, is_on_outer_side
from .style import ALONG, OUTBOARD, WIDE

_SKIN, _SEPARATED, _LINE = "#dfe6ec", "#d9480f", "#1c3d5a"


def skin_friction(flows: Sequence[Flow], lpp: float) -> Figure:
    fields = [(title, flow.panels, 1e3 * layer.skin_friction) for title, flow, layer in _titled(flows)]
    return hull_fields(fields, lpp, "Skin friction x1000", signed=False)


def thickness(flows: Sequence[Flow], lpp: float) -> Figure:
    fields = [(title, flow.panels, 1e3 * layer.thickness / lpp) for title, flow, layer in _titled(flows)]
    return hull_fields(fields, lpp, "Thickness / Lpp x1000", signed=False)


def limiting_streamlines(flows: Sequence[Flow], lpp: float) -> Figure:
    """From the side and from below, with the height and the breadth stretched."""
    figure = Figure(figsize=(WIDE, 0.7 + 3.0 * len(flows)), layout="constrained")
    rows = figure.subplots(2 * len(flows), sharex=True).reshape(-1, 2)
    for views, (title, flow, layer) in zip(rows, _titled(flows), strict=True):
        across = "Half breadth (m)" if flow.inner_profile is None else OUTBOARD
        for axes, axis, label in zip(views, (2, 1), ("Height (m)", across), strict=True):
            outlines = flow.panels[..., [0, axis]] / (lpp, 1.0)
            for chosen, colour in ((~layer.separated, _SKIN), (layer.separated, _SEPARATED)):
                if chosen.any():
                    axes.add_collection(
                        PathCollection([_union(outlines[chosen])], color=colour, linewidth=0.3)
                    )
            seen = (line for line in flow.limiting_streamlines if axis == 1 or is_on_outer_side(flow, line))
            lines = [line[:, [0, axis]] / (lpp, 1.0) for line in seen]
            axes.add_collection(LineCollection(lines, color=_LINE, linewidth=0.8))
            axes.set_ylabel(label)
            axes.margins(0.015, 0.06)
            axes.grid(False)
        views[0].set_title(title)
    rows[-1, -1].set_xlabel(ALONG)
    return figure


def _union(outlines: Floats) -> Path:
    """(n, 4, 2) outlines as one path, which is far quicker to write than one for each.

    They are all wound one way, or those that overlap would cancel.
    """
    first, second = (outlines[:, 2:] - outlines[:, :2]).transpose(1, 2, 0)
    clockwise = first[0] * second[1] < first[1] * second[0]
    return Path.make_compound_path_from_polys(np.where(clockwise[:, None, None], outlines[:, ::-1], outlines))


def _titled(flows: Sequence[Flow]) -> list[tuple[str, Flow, BoundaryLayer]]:
    titles = NAMES if len(flows) > 1 else ("",)
    return [
        (title, flow, flow.boundary_layer)
        for title, flow in zip(titles, flows, strict=True)
        if flow.boundary_layer
    ]
