"""The grids and the flows of the panel method, and the result of a study."""

import tempfile
from pathlib import Path

import hullwright
import numpy as np
from hullwright.app.optimization.run import run_study
from hullwright.app.report import flow_plots, layer_plots, lines_plots
from hullwright.app.report.alignment import aligned
from hullwright.app.report.style import ALONG, ORANGE, RULE, SEA, SLATE, legend
from hullwright.app.study.file import load_study
from hullwright.app.study.tables import Verification
from hullwright.geometry import sections
from hullwright.geometry.combatant.variables import CombatantVariables
from hullwright.occ_io.combatant_family import combatant_hull
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from .drawing import FN, INK, SAMPLES, STEEL, WATER, draw_lines, series60, sheet, silhouette


def grid() -> Figure:
    hull = series60()
    result = hullwright.resistance(hull, FN, quality="coarse")
    panels = result.flow.panels / hull.lpp
    figure = sheet(5.1)
    side, above = figure.subplots(2, height_ratios=(1, 2.1))
    side.add_collection(PolyCollection(list(panels[:, :, ::2]), fc=STEEL, ec=INK, linewidth=0.4))
    side.set(title="Hull panels from the side, with the height stretched", ylabel="z / Lpp")
    side.margins(0.01, 0.06)
    for block in result.flow.waves:
        x, y, _ = np.moveaxis(block / hull.lpp, -1, 0)
        above.plot(x, y, color=SEA, linewidth=0.35)
        above.plot(x.T, y.T, color=SEA, linewidth=0.35)
    above.add_collection(PolyCollection(list(panels[:, :, :2]), color=INK, linewidth=0.3, zorder=3))
    above.set(xlabel=ALONG, ylabel="y / Lpp", aspect="equal")
    above.set_title(
        f"Free-surface points from above. Series 60, Fn {FN}, coarse: {result.unknowns:,} unknowns in all"
    )
    above.margins(0.01)
    for axes in (side, above):
        axes.grid(False)
    return figure


def transom() -> Figure:
    depth = 1.5
    hull = combatant_hull(CombatantVariables().changed({"transom_depth": depth}))
    left, right = hull.lpp - 7, hull.lpp + 18
    figure = sheet(3.0)
    cases = (
        ("Wet", 0.2, "water stands\nagainst the transom"),
        ("Dry", 0.4, "the water leaves\nthe lower edge"),
    )
    for axes, (state, fn, remark) in zip(figure.subplots(1, 2, sharey=True), cases, strict=True):
        flow = hullwright.resistance(hull, fn, method="nonlinear").flow
        x, _, z = min(flow.waves, key=lambda block: block[..., 1].max())[:, 0].T
        # The first computed point lies a little aft of the transom. Only the shading bridges that gap.
        start = -depth if state == "Dry" else z[0]
        axes.fill_between([left, hull.lpp, *x], -4, [start, start, *z], color=WATER, linewidth=0)
        axes.plot(x, z, "o-", color=SEA, markersize=3, label="computed surface")
        axes.axhline(0, color=SLATE, linewidth=0.8, linestyle="--", label="still water", zorder=1.2)
        silhouette(axes, hull, (0, 2), colour=RULE)
        draw_lines(axes, sections.buttocks(hull, [0.01]), (0, 2), color=INK)
        axes.text(left + 2.5, 0.6, "hull", color=INK)
        pointer = {"arrowstyle": "->", "color": ORANGE, "relpos": (0, 0.5)}
        place = (hull.lpp + 0.1, (start - depth) / 2)
        axes.annotate(remark, place, (hull.lpp + 5, -2.2), arrowprops=pointer, color=INK, va="center")
        axes.set(xlim=(left, right), ylim=(-3, 3), xlabel="x (m), beside the centreplane of the combatant")
        axes.set_title(f"{state} transom, Fn {fn}")
        axes.grid(False)
    figure.axes[0].set_ylabel("z (m), stretched")
    legend(figure.axes[0], loc="upper right")
    return figure


def boundary_layer() -> list[Figure]:
    flows = [hullwright.resistance(series60(), FN, method="nonlinear").flow]
    return [draw(flows, series60().lpp) for draw in (layer_plots.thickness, layer_plots.limiting_streamlines)]


def before_and_after() -> list[Figure]:
    """The report's own figures for the README's first command."""
    with tempfile.TemporaryDirectory() as folder:
        study = load_study(SAMPLES / "series60.toml")
        study = study.model_copy(update={"verification": Verification(quality="medium", off_design=False)})
        outcome = run_study(study, Path(folder))
    parent, best = outcome.baseline, aligned(outcome.optimized, outcome.baseline)
    return [
        lines_plots.body_plan([parent.hull, best.hull], parent.hydrostatics.draft),
        flow_plots.wave_pattern([parent.results[0].flow, best.results[0].flow], parent.hull.lpp),
    ]
