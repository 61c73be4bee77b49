"""The waves and the force histories of the two RANS cases."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.interpolate import griddata

from ...formats.openfoam.solution import Solution
from ..confirmation.comparison import Comparison
from .flow_plots import ELEVATION, NAMES
from .style import ALONG, WIDE, legend, plot, versions

_FORE, _AFT, _ASIDE = -0.3, 2.2, 0.62  # on Lpp, as for the panel method's waves
_HULL = "#39434e"


def wave_patterns(comparison: Comparison) -> Figure:
    """From above, at the last iteration: the parent in the upper half, and the result in the lower."""
    cases, lpp = comparison.cases, comparison.cases.cases[0].lpp
    x, y = np.meshgrid(np.linspace(_FORE, _AFT, 400), np.linspace(0, _ASIDE, 120))
    heights = []
    for case, history in zip(cases.cases, comparison.histories, strict=True):
        points = Solution(case).water_surface(history.last) / lpp
        # The centres of the cells stop short of the centreplane.
        points = np.vstack([points, points * (1, -1, 1)])
        heights.append(1e3 * griddata(points[:, :2], points[:, 2], (x, y)))
    top = float(np.nanpercentile(np.abs(heights), 99.5)) or 1.0
    ticks = np.asarray(MaxNLocator(8, symmetric=True).tick_values(-top, top))
    levels = np.linspace(ticks[0], ticks[-1], 26)
    figure, axes = plot(ALONG, "y / Lpp", WIDE, 0.8 + 9.6 * 2 * _ASIDE / (_AFT - _FORE))
    for side, height, prediction, name in zip((1, -1), heights, cases.predictions, NAMES, strict=True):
        field = axes.contourf(x, side * y, height, levels, cmap="RdBu_r", extend="both")
        along, across = np.transpose(prediction.waterline) / lpp
        inner = np.array(sorted(prediction.inner_waterline or [[0.0, 0.0]])).T / lpp
        inboard = np.interp(along, inner[0], inner[1])
        axes.fill_between(along, side * inboard, side * across, color=_HULL, linewidth=0.5, zorder=3)
        axes.text(0.015, 0.49 + 0.45 * side, name, transform=axes.transAxes, fontsize=11)
    axes.axhline(0, color=_HULL, linewidth=0.6)
    axes.set(aspect="equal")
    axes.grid(False)
    figure.colorbar(field, label=ELEVATION, shrink=0.8, pad=0.015, ticks=ticks)
    return figure


def force_histories(comparison: Comparison) -> Figure:
    figure, axes = plot("Iteration", "Total resistance (N)", WIDE, 3.0)
    for history, style in versions(comparison.histories):
        axes.plot(history["iteration"], history.resistance, **style)
    if comparison.forces:
        axes.axvspan(comparison.reached / 2, comparison.reached, color="#f2f6fa", zorder=0, label="Averaged")
        # The damped start has several times the force, and would flatten the rest.
        late = np.concatenate(
            [each.resistance[each["iteration"] > each.last / 4] for each in comparison.shared]
        )
        axes.set(ylim=(0.95 * late.min(), 1.05 * late.max()))
    axes.set(xlim=(0, None))
    legend(axes)
    return figure
