"""Waves and pressures of one flow, or of the parent's and the optimised hull's on the same scales."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...geometry.arrays import Floats
from ...geometry.hydrostatics import Hydrostatics
from ...optimizer.sensitivity import SensitivityMap
from ...solver.flow import Flow, Spectrum
from ...solver.viscous.friction import panel_areas
from .style import ALONG, RULE, WIDE, NotebookFigure, legend, plot, versions

ELEVATION = "Elevation / Lpp x1000"
NAMES = ("Parent", "Optimised")


def wave_pattern(flows: Sequence[Flow], lpp: float) -> Figure:
    """From above. Of two flows, the first takes the upper half and the second the lower."""
    corners = np.concatenate([grid.reshape(-1, 3) for flow in flows for grid in flow.waves]) / lpp
    top = 1e3 * _extreme(corners[:, 2], 99.5)
    ticks = np.asarray(MaxNLocator(8, symmetric=True).tick_values(-top, top))
    levels = np.linspace(ticks[0], ticks[-1], 26)
    fore, aft = max(corners[:, 0].min(), -0.3), min(corners[:, 0].max(), 2.2)
    aside = min(corners[:, 1].max(), 0.62 + _middle(flows[0], np.zeros(1))[0] / lpp)
    figure, axes = plot(ALONG, "y / Lpp", WIDE, 0.8 + 9.6 * 2 * aside / (aft - fore))
    for side, flow in ((1, flows[0]), (-1, flows[-1])):
        for grid in _without_gaps(flow):
            x, y, z = np.moveaxis(grid / lpp, -1, 0)
            field = axes.contourf(x, side * y, 1e3 * z, levels, cmap="RdBu_r", extend="both")
        inner = flow.profile * (1, 0, 1) if flow.inner_profile is None else flow.inner_profile
        x, y, _ = np.vstack([flow.profile, inner[::-1]]).T / lpp
        axes.fill(x, side * y, color="#39434e", linewidth=0.5, zorder=3)
    if len(flows) > 1:
        axes.axhline(0, color="#39434e", linewidth=0.6)
        for name, height in zip(NAMES, (0.94, 0.04), strict=True):
            axes.text(0.015, height, name, transform=axes.transAxes, fontsize=11)
    axes.set(xlim=(fore, aft), ylim=(-aside, aside), aspect="equal")
    axes.grid(False)
    figure.colorbar(field, label=ELEVATION, shrink=0.8, pad=0.015, ticks=ticks)
    return figure


def _middle(flow: Flow, x: Floats) -> Floats:
    """The y of the hull's own centreline, which runs straight on beyond its ends."""
    if flow.inner_profile is None:
        return np.zeros(len(x))
    outer, inner = (np.interp(x, line[:, 0], line[:, 1]) for line in (flow.profile, flow.inner_profile))
    return (outer + inner) / 2


def is_on_outer_side(flow: Flow, line: Floats) -> bool:
    return bool((line[:, 1] - _middle(flow, line[:, 0])).mean() >= 0)


def _without_gaps(flow: Flow) -> Iterator[Floats]:
    """The grids in the order of drawing. Each ends half a strip off the hull or the centreplane, and is drawn on."""
    for grid in sorted(flow.waves, key=lambda grid: (-len(grid), -grid[..., 1].max())):
        middle = _middle(flow, grid[:, 0, 0])
        first, last = grid[:, :1].copy(), grid[:, -1:].copy()
        if (first[:, 0, 1] > middle).all():
            first[:, 0, 1] = middle
        elif (last[:, 0, 1] < middle).all():
            first[:, 0, 1], last[:, 0, 1] = 0.0, middle
        yield np.hstack([first, grid, last])


def wave_profile(flows: Sequence[Flow], lpp: float) -> Figure:
    figure, axes = plot(ALONG, ELEVATION)
    axes.axhline(0, color=RULE)
    for flow, style in versions(flows):
        sides = [(flow.profile, style)]
        if flow.inner_profile is not None:
            name = f"{style.get('label')}, {{}}" if len(flows) > 1 else "On the {}"
            inner = {**style, "label": name.format("inner side"), "linestyle": ":"}
            sides = [
                (flow.profile, {**style, "label": name.format("outer side")}),
                (flow.inner_profile, inner),
            ]
        for line, drawn in sides:
            axes.plot(line[:, 0] / lpp, 1e3 * line[:, 2] / lpp, **drawn)
    legend(axes)
    return figure


def wave_cuts(flow: Flow, lpp: float) -> Figure:
    figure, axes = plot(ALONG, ELEVATION, WIDE, 2.8)
    axes.axhline(0, color=RULE)
    for cut in flow.cuts:
        axes.plot(cut.x / lpp, 1e3 * cut.elevation / lpp, label=f"y = {cut.y:.4g} m")
    legend(axes)
    return figure


def spectrum(spectra: Sequence[Spectrum], areas: Sequence[float]) -> Figure:
    """The wave pattern resistance by direction, as coefficients on the wetted `areas`."""
    figure, axes = plot("Direction from the track (deg)", "Cwp x1000 per degree")
    for (waves, style), area in zip(versions(spectra), areas, strict=True):
        density = 1e3 * abs(waves.amplitudes) ** 2 / np.degrees(waves.widths) / area
        axes.plot(np.degrees(waves.angles), density, **style)
    axes.set(xlim=(0, 90), ylim=(0, None))
    legend(axes)
    return figure


def pressures(flows: Sequence[Flow], lpp: float) -> Figure:
    titles = NAMES if len(flows) > 1 else ("",)
    fields = [(title, flow.panels, flow.pressure) for title, flow in zip(titles, flows, strict=True)]
    return hull_fields(fields, lpp, "Pressure coefficient")


def sensitivity(found: SensitivityMap, at_rest: Hydrostatics) -> Figure:
    """In per cent of the resistance for each per cent of displacement."""
    return hull_fields([("Parent", found.quads, found.values * at_rest.volume / 100)], at_rest.lpp, "% per %")


def hull_fields(
    fields: Sequence[tuple[str, Floats, Floats]], lpp: float, label: str, signed: bool = True
) -> Figure:
    """Each (title, (n, 4, 3) panels, (n,) values) from the side, with the height stretched to fill the plot.

    A catamaran's hull is seen from both sides.
    """
    is_off_centre = fields[0][1][..., 1].min() > 1e-4 * lpp
    sides = {"outer side": 1, "inner side": -1} if is_off_centre else {"": 1}
    views = [(field, name, sign) for name, sign in sides.items() for field in fields]
    figure = NotebookFigure(figsize=(WIDE, 0.7 + 1.7 * len(views)), layout="constrained")
    rows = figure.subplots(len(views), sharex=True, sharey=True, squeeze=False)[:, 0]
    top = max(_extreme(values, 97, panel_areas(panels)) for _, panels, values in fields)
    colours, scale = ("RdBu_r", Normalize(-top, top)) if signed else ("viridis", Normalize(0, top))
    for axes, ((title, panels, values), side, sign) in zip(rows, views, strict=True):
        title = ", ".join(filter(None, (title, side))).capitalize()
        nearest_last = np.argsort(sign * panels[:, :, 1].mean(axis=1))
        if side:  # The wave may stand higher on the far side.
            facing = np.cross(panels[:, 2] - panels[:, 0], panels[:, 3] - panels[:, 1])[:, 1]
            nearest_last = nearest_last[sign * facing[nearest_last] > 0]
        outlines = panels[nearest_last][:, :, ::2] / (lpp, 1.0)
        painted = PolyCollection(list(outlines), cmap=colours, norm=scale, edgecolors="face")
        painted.set(array=values[nearest_last], linewidth=0.3)
        axes.add_collection(painted)
        axes.set(title=title, ylabel="Height (m)", facecolor="#e6eaee")
        axes.margins(0.015, 0.06)
        axes.grid(False)
    rows[-1].set_xlabel(ALONG)
    figure.colorbar(
        painted, ax=rows, label=label, extend="both" if signed else "max", pad=0.015, aspect=10 * len(views)
    )
    return figure


def _extreme(values: Floats, percentile: float, areas: Floats | None = None) -> float:
    """The end of a colour scale, which the many small panels at a stem must not set."""
    sizes = abs(np.nan_to_num(values))
    return float(np.percentile(sizes, percentile, weights=areas, method="inverted_cdf")) or 1.0
