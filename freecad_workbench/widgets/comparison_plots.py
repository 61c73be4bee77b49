"""The plots of a comparison: each subject has one colour in all of them."""

from __future__ import annotations

import json
from typing import Any

from ..objects.subjects import name_of
from ..qt import QtWidgets
from .plot import BLUE, ORANGE, Plot, Series, curves
from .text import si_unit

_COLOURS = ("#3d3846", ORANGE, BLUE, "#26a269", "#9141ac", "#c01c28", "#b5835a")
_ALONG = "Forward of the aft perpendicular, m"
_LINES = {
    "body_plan": ("Body plan", "Half breadth, m", "Height, m"),
    "waterlines": ("Waterlines", _ALONG, "Half breadth, m"),
    "buttocks": ("Buttocks", _ALONG, "Height, m"),
    "area_curve": ("Areas", _ALONG, "Area, m²"),
}


class ComparisonPlots(QtWidgets.QTabWidget):
    def __init__(self, height: int | None) -> None:
        super().__init__()
        self.plots = {
            key: Plot(*axes, true_to_scale=key == "body_plan") for key, (_, *axes) in _LINES.items()
        }
        self.plots.update(
            resistance=Plot("Speed, knots"), change=Plot("Speed, knots", "Rt, % more than the first")
        )
        titles = [*(title for title, *_ in _LINES.values()), "Resistance", "Change"]
        for plot, title in zip(self.plots.values(), titles):
            plot.setMinimumHeight(height or 300)
            plot.setMaximumHeight(height or 100_000)
            page = QtWidgets.QWidget()
            QtWidgets.QVBoxLayout(page).addWidget(plot)
            page.layout().setContentsMargins(0, 0, 0, 0)
            self.addTab(page, title)

    def load(self, obj: Any) -> None:
        shapes, names = json.loads(obj.Shapes), list(map(name_of, obj.Subjects))
        colours = [_COLOURS[number % len(_COLOURS)] for number in range(len(names))]
        for key in _LINES:
            self.plots[key].draw(*map(curves, names, colours, (shape[key] for shape in shapes)))
        speeds = solved_speeds(obj)
        unit, factor = si_unit("N", [flow["rt_n"] for speed in speeds for flow in speed["hulls"] if flow])
        totals: list[Series] = []
        waves: list[Series] = []
        changes = []
        for number, (name, colour) in enumerate(zip(names, colours)):
            pairs = [
                (speed["hulls"][0], speed["hulls"][number]) for speed in speeds if speed["hulls"][number]
            ]
            for listed, key, label in ((totals, "rt_n", name), (waves, "rw_n", "")):
                points = [(own["speed_kn"], own[key] * factor) for _, own in pairs]
                listed.append(Series(label, colour, points, line=True, dashed=not label))
            points = [
                (own["speed_kn"], 100 * (own["rt_n"] / first["rt_n"] - 1)) for first, own in pairs if first
            ]
            changes.append(Series(name, colour, points, line=True))
        self.plots["resistance"].titles = "Speed, knots", f"Rt, {unit} (waves dashed)"
        for key, series in (("resistance", [*totals, *waves]), ("change", changes)):
            self.plots[key].draw(*series)
            self.setTabEnabled(list(self.plots).index(key), bool(speeds))


def solved_speeds(obj: Any) -> list[dict[str, Any]]:
    """None that are out of date: they may be of other subjects."""
    return [] if obj.OutOfDate else json.loads(obj.Flows).get("speeds", [])
