"""Resistance, sinkage and trim over the speed."""

from collections.abc import Sequence
from itertools import cycle, groupby
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..optimization.off_design import OperatingPoint
from ..tables import (
    CF,
    CT,
    CW,
    CWP,
    FN,
    INTERFERENCES,
    KNOTS,
    SINKAGE,
    SQUAT,
    TRIM,
    Quantity,
    Record,
    forces,
    with_surroundings,
)
from .style import SLATE, legend, plot, versions

_MARKERS = "os^vD"


def curves(records: Sequence[Record]) -> dict[str, tuple[Quantity, list[Quantity]]]:
    """By name, what each figure has across and what it has up."""
    total, power = forces(records)
    return {
        "total": (KNOTS, [total]),
        "power": (KNOTS, [power]),
        "coefficients": (FN, [CT, CF, CW, CWP]),
        "sinkage": (FN, [SINKAGE]),
        "trim": (FN, [TRIM]),
        "squat": (FN, [SQUAT]),
        "interference": (FN, [*INTERFERENCES]),
    }


def over_speed(records: Sequence[Record], across: Quantity, quantities: Sequence[Quantity]) -> Figure:
    """A cross marks a flow that did not converge."""
    first, records = quantities[0], list(map(with_surroundings, records))
    shared = "Interference" if first in INTERFERENCES else "Coefficient"
    label = first.heading if len(quantities) == 1 else f"{shared} ({first.unit})"
    figure, axes = plot(across.heading, label)
    for each in quantities:
        x, y = (
            [row[across.key] for row in records],
            each.factor * np.array([row.get(each.key) for row in records], dtype=float),
        )
        if np.isnan(y).all():
            continue
        axes.plot(x, y, "o-", label=each.label if len(quantities) > 1 else None)
        doubtful = [index for index, row in enumerate(records) if not row["converged"]]
        axes.plot(x, y, "x", color="red", markersize=10, markevery=doubtful)
    legend(axes)
    return figure


def both_hulls(points: Sequence[OperatingPoint]) -> Figure:
    """The total resistance of the parent and the optimised hull, with a marker for each draft."""
    total, _ = forces([{"rt_n": point.baseline or 0.0} for point in points])
    figure, axes = plot(KNOTS.heading, total.heading)
    for marker, (draft, solved) in zip(cycle(_MARKERS), _by_draft(points).items(), strict=False):
        totals = [[point.baseline for point in solved], [point.optimized for point in solved]]
        for newtons, style in versions(totals):
            style = {**style, "marker": marker, "label": f"{style['label']}, draft {draft}"}
            axes.plot([point.knots for point in solved], total.factor * np.array(newtons), **style)
    legend(axes)
    return figure


def change_over_speed(points: Sequence[OperatingPoint]) -> Figure:
    """A ring marks a condition of the study."""
    figure, axes = plot(KNOTS.heading, "Change of Rt (%)")
    axes.axhline(0, color=SLATE, linewidth=0.8)

    def draw(shown: Sequence[OperatingPoint], form: str, **style: Any) -> None:
        axes.plot([each.knots for each in shown], [100 * (each.change or 0) for each in shown], form, **style)

    for marker, (draft, solved) in zip(cycle(_MARKERS), _by_draft(points).items(), strict=False):
        draw(solved, f"{marker}-", label=f"Draft {draft}")
    own = [point for point in points if point.is_condition]
    draw(own, "o", markersize=11, fillstyle="none", color=SLATE, label="In the study")
    legend(axes)
    return figure


def _by_draft(points: Sequence[OperatingPoint]) -> dict[str, list[OperatingPoint]]:
    def words(point: OperatingPoint) -> str:
        return f"{point.draft:.4g} m" + (f" in {point.depth:.4g} m of water" if point.depth else "")

    solved = [point for point in points if point.change is not None]
    return {draft: list(group) for draft, group in groupby(solved, key=words)}
