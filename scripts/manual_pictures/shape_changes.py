"""An example of each shape change, and the parts that stay as they are."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from hullwright.app.report.style import ALONG, RULE, SLATE, legend, versions
from hullwright.app.study import freedom
from hullwright.geometry import sections
from hullwright.geometry.combatant.variables import CombatantVariables
from hullwright.geometry.hull import Hull
from hullwright.geometry.hydrostatics import hydrostatics
from hullwright.geometry.shape_changes.bulb import BulbSettings
from hullwright.geometry.shape_changes.existing_bulb import ExistingBulbSettings
from hullwright.geometry.shape_changes.shape_change import Variable
from hullwright.geometry.shape_changes.stern_wedge import SternWedgeSettings
from hullwright.occ_io.combatant_family import combatant_hull
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from trimesh import Trimesh
from trimesh.remesh import subdivide_to_size

from .drawing import draw_lines, series60, sheet


def waves_along(share: float, waves: float) -> Callable[[Variable], float]:
    """Outward shifts that rise and fall `waves` times along the hull, up to `share` of their bounds."""

    def value(variable: Variable) -> float:
        if variable.name.startswith("x"):
            return 0.0
        return share * variable.upper * np.sin(2 * np.pi * waves * variable.position[0] / series60().lpp)

    return value


def dimples(variable: Variable) -> float:
    _, y, z = variable.position
    return waves_along(0.35, 4)(variable) * np.cos(0.6 * (z + 0.6 * y))


class Example(NamedTuple):
    """`values` are by variable, and the others take the middle of their bounds. `shown` is in Lpp."""

    title: str
    values: dict[str, float] | Callable[[Variable], float]
    settings: dict[str, Any] | None = None
    shown: tuple[float, float] = (-0.05, 1.07)

    def value(self, variable: Variable) -> float:
        if callable(self.values):
            return self.values(variable)
        return self.values.get(variable.name, (variable.lower + variable.upper) / 2)


EXAMPLES = {
    "control_net": Example("Control net: wider near the bow, narrower behind it", waves_along(0.6, 1.8)),
    "global_shift": Example("Global shift: fore = 0.02, aft = -0.02", {"fore": 0.02, "aft": -0.02}),
    "regional_shift": Example(
        "Regional shift: amplitude = 0.03, fixed_station = 0.25", {"amplitude": 0.03, "fixed_station": 0.25}
    ),
    "bulb": Example("Bulb: every variable at the middle of its default bounds", {}, shown=(-0.05, 0.3)),
    "existing_bulb": Example(
        "Existing bulb: length = 0.015, breadth = 0.4, height = 0.3",
        {"length": 0.015, "breadth": 0.4, "height": 0.3},
        shown=(-0.06, 0.3),
    ),
    "lackenby": Example(
        "Lackenby's shift: Cp 0.02 higher, with the same LCB",
        lambda variable: variable.upper if variable.name == "cp" else variable.start,
    ),
    "scaling": Example("Scaling: beam = 1.05, draft = 0.95", {"beam": 1.05, "draft": 0.95}),
    "lattice": Example(
        "Lattice over the forebody: every control point moved outward",
        lambda variable: variable.upper * variable.name.startswith("y"),
        {"region": {"along": (0.05, 0.5), "height": (0.0, 0.9)}},
    ),
    "normal_shifts": Example("Normal shifts: many small, local changes", dimples),
}


@cache
def finely_meshed() -> Hull:
    """The long triangles of a flat side could not show a local change."""
    hull = series60()
    vertices, triangles = subdivide_to_size(hull.vertices, hull.triangles, hull.lpp / 150)
    return replace(hull, vertices=vertices, triangles=triangles)


def shape_change(settings: Any) -> Figure:
    example, parent = EXAMPLES[settings().kind], finely_meshed()
    laid_on: Hull = series60()
    if settings is ExistingBulbSettings:
        parent = laid_on = parent.moved(
            BulbSettings().build(laid_on).move(np.array([0.025, 0.15, 0.45, 3, 3, 2]))
        )
    change = settings(**example.settings or {}).build(laid_on)
    changed = parent.moved(change.move(np.array([example.value(each) for each in change.variables])))
    figure = sheet(3.5)
    figure.suptitle(example.title, x=0.01, ha="left")
    views = figure.subplot_mosaic([["body", "side"], ["body", "areas"]], width_ratios=(1, 1.35))
    for hull, style in versions([parent, changed]):
        style |= {"label": style["label"].replace("Optimised", "Changed"), "linewidth": 1.0}
        for sign, places in (
            (1, np.array([0, 0.05, 0.1, 0.2, 0.3, 0.5])),
            (-1, np.array([0.7, 0.8, 0.9, 0.95])),
        ):
            for section in sections.stations(hull, places * parent.lpp):
                for line in section:
                    views["body"].plot(sign * line[:, 1], line[:, 2], **style)
        at_rest = hydrostatics(hull)
        views["areas"].plot(at_rest.stations / parent.lpp, at_rest.section_areas, **style)
    views["body"].axhline(0, color=RULE, zorder=1)
    views["body"].set(xlabel="Afterbody  |  Forebody (m)", ylabel="z (m)", aspect="equal", ylim=(-7, 3.5))
    legend(views["body"], loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    views["areas"].set(xlabel=ALONG, ylabel="Section area (m²)", xlim=example.shown, ylim=(0, None))
    paint_outward_shift(views["side"], parent, changed)
    views["side"].set(ylabel="Side view, z (m)", xlim=example.shown, ylim=(-7, 3.5), xticklabels=[])
    return figure


def paint_outward_shift(axes: Axes, parent: Hull, changed: Hull) -> None:
    normals = Trimesh(parent.vertices, parent.triangles, process=False).vertex_normals
    outward = ((changed.vertices - parent.vertices) * normals).sum(axis=1)
    x, y, z = changed.vertices.T
    nearest_last = parent.triangles[np.argsort(y[parent.triangles].mean(axis=1))]
    top = np.percentile(abs(outward), 99)
    field = axes.tripcolor(
        x / parent.lpp, z, nearest_last, outward, shading="gouraud", cmap="PuOr_r", vmin=-top, vmax=top
    )
    for line in sections.buttocks(changed, [0])[0]:
        axes.plot(line[:, 0] / parent.lpp, line[:, 2], color=SLATE, linewidth=0.7)
    axes.axhline(0, color=SLATE, linewidth=0.5)
    axes.grid(False)
    axes.figure.colorbar(field, label="Outward (m)", aspect=8, pad=0.02)


def stern_wedge() -> Figure:
    """On the combatant, since the Series 60 has no transom."""
    hull = combatant_hull(CombatantVariables())
    vertices, triangles = subdivide_to_size(hull.vertices, hull.triangles, hull.lpp / 200)
    parent = replace(hull, vertices=vertices, triangles=triangles)
    changed = parent.moved(SternWedgeSettings().build(hull).move(np.array([0.002])))
    figure = sheet(2.6)
    axes = figure.subplots()
    for each, style in versions([parent, changed]):
        style |= {"label": style["label"].replace("Optimised", "Changed"), "linewidth": 1.0}
        draw_lines(axes, sections.buttocks(each, [0.1, 3.0]), (0, 2), **style)
    axes.axhline(0, color=RULE, zorder=1)
    axes.set(xlim=(hull.lpp - 16, hull.lpp + 1), ylim=(-2.5, 0.8), xlabel="x (m)", ylabel="z (m)")
    axes.set_title("Stern wedge on the combatant: drop = 0.002, on two buttocks")
    legend(axes, loc="upper left")
    return figure


def kept_features() -> Figure:
    hull, figure = finely_meshed(), sheet(3.4)
    free = np.prod([feature.build(series60())(hull.vertices) for feature in freedom.FROZEN], axis=0)
    side, below = figure.subplots(2, sharex=True)
    for axes, across, toward, label in ((side, 2, 1, "Side view, z (m)"), (below, 1, 2, "From below, y (m)")):
        depth = hull.vertices[hull.triangles, toward].mean(axis=1)
        nearest_last = hull.triangles[np.argsort(depth if axes is side else -depth)]
        x, other = hull.vertices[:, 0] / hull.lpp, hull.vertices[:, across]
        field = axes.tripcolor(
            x, other, nearest_last, free, shading="gouraud", cmap="cividis", vmin=0, vmax=1
        )
        axes.set(ylabel=label)
        axes.grid(False)
    side.axhline(0, color="white", linewidth=0.6)
    side.set_title("The Series 60 with its flats, deck edge and propeller aperture kept")
    below.set(xlabel=ALONG)
    figure.colorbar(field, ax=[side, below], label="Frozen (0) to free (1)", pad=0.02)
    return figure
