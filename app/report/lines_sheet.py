"""The hull as it was read, on one sheet: its lines plan, the file's points, and what was left out or covered."""

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.hydrostatics import hydrostatics
from ...geometry.lines_plan import LinesPlan, View, lines_plan
from ...geometry.mesh.triangles import clip
from .. import tables
from .style import ORANGE, SEA, SLATE, NotebookFigure

INK, GRID, GREEN = "#1c2733", "#b4bfca", "#14863c"
DRY, WET, LEFT_OUT, COVERED = "#f1f3f5", "#dcebf7", "#f6b26b", "#c13fc6"

_WIDTH, _LEFT, _RIGHT = 13.0, 0.75, 0.45  # inches, as all sizes on the sheet
_BODY = (6.2, 3.9)
_TALLEST_VIEW, _HEAD, _TITLE_BLOCK = 3.4, 0.75, 3.5
_REACH = 0.2  # of the hull's length: how far beyond it the file's other parts are shown
_SMALL = 8.0  # points
_CROWDED, _MOST_POINTS = 4000, 20_000
_TRIANGLES_IN_A_PATH = 5000
_PARTICULARS = ("lpp_m", "lwl_m", "beam_m", "spacing_m", "draft_m", "volume_m3", "wetted_area_m2", "cb", "cp")
_CUTS = {"color": INK, "linewidth": 0.6}
_STYLES: dict[str, dict[str, Any]] = {
    **dict.fromkeys(("stations", "waterlines", "buttocks"), _CUTS),
    "knuckles": {"color": SLATE, "linewidth": 0.6},
    "outline": {"color": INK, "linewidth": 1.1},
    "design_waterline": {"color": SEA, "linewidth": 1.4, "zorder": 2.5},
}


@dataclass(frozen=True, eq=False)
class _Shown:
    """Points and triangles, cut to the box from `low` to `high` around the hull. `is_cut` if any lay beyond it."""

    points: Floats
    left_out: Floats
    covers: Floats
    low: Floats
    high: Floats
    is_cut: bool


@dataclass(frozen=True)
class _Window:
    """The metres that a view spans, its inches to the metre, and the inches below it for labels."""

    across: tuple[float, float]
    up: tuple[float, float]
    scale: float
    room: float

    @property
    def size(self) -> Floats:
        return np.ptp([self.across, self.up], axis=1) * self.scale


def lines_sheet(hull: Hull, title: str | None = None) -> Figure:
    """No view is stretched. The profile and the half-breadth plan share their scale."""
    plan, shown = lines_plan(hull), _shown(hull)
    windows = _windows(plan, hull, shown)
    height = sum(window.size[1] + window.room for window in windows.values())
    height += max(_HEAD, _TITLE_BLOCK - windows["body"].size[1])
    figure, bottom = NotebookFigure(figsize=(_WIDTH, height), dpi=130), 0.0
    labellers = {"body": _label_body, "profile": _label_profile, "half_breadth": _label_half_breadth}
    for view, window in windows.items():
        left = (_WIDTH + _LEFT - _RIGHT - window.size[0]) / 2
        box = np.array([left, bottom + window.room, *window.size]) / np.tile([_WIDTH, height], 2)
        axes = figure.add_axes(tuple(box), xlim=window.across, ylim=window.up, aspect="equal", label=view)
        _draw(axes, view, plan, hull, shown)
        labellers[view](axes, plan, hull, window.scale)
        bottom += window.room + window.size[1]
    _title_block(figure, hull, title or hull.name)
    _legend(figure, shown)
    return figure


def _windows(plan: LinesPlan, hull: Hull, shown: _Shown) -> dict[View, _Window]:
    """From the foot of the sheet up."""
    length, breadth, depth = shown.high - shown.low
    pad = 0.015 * length
    scale = min((_WIDTH - _LEFT - _RIGHT) / (length + 2 * pad), _TALLEST_VIEW / max(breadth, depth))
    along, edge = (plan.lpp - shown.high[0] - pad, plan.lpp - shown.low[0] + pad), 0.06 / scale
    keel, top = shown.low[2] - plan.baseline, shown.high[2] - plan.baseline
    # A deep fin would shrink the sections, and the other views show all of it.
    skin = hull.vertices - (0.0, 0.0, plan.baseline)
    around = 0.07 * np.ptp(skin[:, 1:], axis=0).max()
    side = min(breadth, skin[:, 1].max() + 3 * around) + around
    low, high = (
        max(keel, skin[:, 2].min() - 3 * around) - around,
        min(top, skin[:, 2].max() + 3 * around) + around,
    )
    return {
        "half_breadth": _Window(along, (-edge, breadth + edge), scale, 0.6),
        "profile": _Window(along, (keel - edge, top + edge), scale, 0.75),
        "body": _Window(
            (-side, side), (low, high), min(_BODY[0] / (2 * side), _BODY[1] / (high - low)), 0.95
        ),
    }


def _shown(hull: Hull) -> _Shown:
    skin = hull.vertices[hull.triangles].reshape(-1, 3)
    reach = _REACH * np.ptp(skin[:, 0])
    low, high = skin.min(axis=0) - reach, skin.max(axis=0) + reach
    points, left_out = hull.source_points, hull.left_out_triangles
    others = np.concatenate([points, left_out.reshape(-1, 3)])
    for axis in range(3):
        left_out = clip(clip(left_out, axis, high[axis])[0], axis, low[axis], keep_above=True)[0]
    points = points[((points >= low) & (points <= high)).all(axis=1)]
    seen = np.concatenate([skin, points, left_out.reshape(-1, 3), np.zeros((1, 3))])
    is_cut = bool(((others < low) | (others > high)).any())
    return _Shown(points, left_out, hull.cover_triangles, seen.min(axis=0), seen.max(axis=0), is_cut)


def _draw(axes: Axes, view: View, plan: LinesPlan, hull: Hull, shown: _Shown) -> None:
    skin = hull.vertices[hull.triangles]
    for corners, colour, rim in (
        (clip(skin, 2, 0.0, keep_above=True)[0], DRY, 0.0),
        (clip(skin, 2, 0.0)[0], WET, 0.0),
        (shown.left_out, LEFT_OUT, 0.8),  # The rim shows what is seen edge on.
        (shown.covers, COVERED, 0.8),
    ):
        _fill(axes, plan.faces_seen(view, corners), colour, rim)
    stations = [plan.lpp - cut.position for cut in plan.stations]
    offsets = [0.0, *(cut.position for cut in plan.buttocks)]
    heights = [0.0, *(cut.position - plan.baseline for cut in plan.waterlines)]
    upright = [*offsets, *np.negative(offsets[1:])] if view == "body" else stations
    grid = [np.array([[at, at], axes.get_ylim()]).T for at in upright]
    grid += [
        np.array([axes.get_xlim(), [at, at]]).T for at in (offsets if view == "half_breadth" else heights)
    ]
    _plot(axes, grid, color=GRID, linewidth=0.4, zorder=1.5)
    for kind, lines in plan.lines(view).items():
        _plot(axes, lines, label=kind, **_STYLES[kind])
    if view != "half_breadth":
        axes.axhline(-plan.baseline, **_STYLES["design_waterline"])
    points = shown.points
    if (view == "body" or len(points) > _CROWDED) and plan.has_own_stations:
        places = np.array([cut.position for cut in plan.stations])
        points = points[np.abs(points[:, :1] - places).min(axis=1, initial=np.inf) < 1e-4 * plan.lpp]
    if len(points):
        size = float(np.clip(90 / np.sqrt(len(points)), 1.2, 4.0))
        seen = plan.seen(view, points[:: 1 + len(points) // _MOST_POINTS])
        style = {"markersize": size, "markeredgewidth": 0, "rasterized": len(seen) > 1000}
        axes.plot(*seen.T, "o", color=GREEN, zorder=4, label="points", **style)  # type: ignore[arg-type]
    axes.grid(False)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=_SMALL)


def _plot(axes: Axes, lines: list[Floats], **style: Any) -> None:
    """As one line with gaps, which is far quicker than many."""
    if lines:
        axes.plot(*np.concatenate([part for line in lines for part in (line, [[np.nan] * 2])]).T, **style)


def _fill(axes: Axes, triangles: Floats, colour: str, rim: float) -> None:
    """All wound one way, or the near side would cancel the far side."""
    first, second = (triangles[:, k] - triangles[:, 0] for k in (1, 2))
    is_clockwise = first[:, 0] * second[:, 1] < first[:, 1] * second[:, 0]
    loops = np.where(is_clockwise[:, None, None], triangles[:, ::-1], triangles)[:, [0, 1, 2, 0]]
    for start in range(0, len(loops), _TRIANGLES_IN_A_PATH):
        some = loops[start : start + _TRIANGLES_IN_A_PATH]
        codes = np.tile([Path.MOVETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY], len(some))
        patch = PathPatch(Path(some.reshape(-1, 2), codes), color=colour, linewidth=rim, joinstyle="round")
        patch.set(antialiased=False, snap=False, rasterized=True, zorder=1, in_layout=False)
        axes.add_artist(patch)


def _spaced(places: Any, least: float) -> list[int]:
    """The indices of those that are far enough apart for their labels. Earlier ones win."""
    chosen: list[int] = []
    for index, place in enumerate(np.array(places, dtype=float)):
        if all(np.linalg.norm(place - np.array(places[other])) >= least for other in chosen):
            chosen.append(index)
    return chosen


def _ticks(axis: Any, places: list[float], least: float) -> None:
    chosen = [places[index] for index in _spaced(places, least)]
    axis.set_ticks(chosen, [f"{place:z.4g}" for place in np.round(np.abs(chosen), 6)])


def _station_names(plan: LinesPlan, hull: Hull) -> list[str]:
    """A file's own stations go by their place in it, and the others by number from the aft perpendicular."""
    places = np.array([cut.position for cut in plan.stations])
    names = _in_the_file(hull, places) if plan.has_own_stations else plan.station_numbers()
    return [f"{name:z.4g}" for name in np.round(names, max(1, 3 - int(np.floor(np.log10(plan.lpp)))))]


def _in_the_file(hull: Hull, x: Floats) -> Floats:
    """In metres on the file's own lengthwise axis."""
    aft = hull.frame.axes[0]
    return (hull.frame.origin + np.multiply.outer(x, aft))[..., np.abs(aft).argmax()]


def _heights(plan: LinesPlan) -> list[float]:
    return [0.0, *(height for cut in plan.waterlines if (height := cut.position - plan.baseline) > 0)]


def _mark_waterline(axes: Axes, plan: LinesPlan, text: str) -> None:
    place = axes.get_yaxis_transform()
    axes.text(1, -plan.baseline, f" {text}", transform=place, color=SEA, size=_SMALL, va="center")


def _label_body(axes: Axes, plan: LinesPlan, hull: Hull, scale: float) -> None:
    axes.set_title("Body plan")
    offsets = [side * cut.position for cut in plan.buttocks for side in (1, -1)]
    _ticks(axes.xaxis, [0.0, *offsets], 0.4 / scale)
    _ticks(axes.yaxis, _heights(plan), 0.14 / scale)
    axes.set_xlabel("Afterbody   |   Forebody (m)", size=_SMALL)
    axes.set_ylabel("Above the baseline (m)", size=_SMALL)
    axes.axvline(0, color=INK, linewidth=0.6, linestyle=(0, (12, 3, 2, 3)))
    _mark_waterline(axes, plan, "WL")
    # Each name stands on its own line, halfway up the side. Those of the ends come first: they lie furthest apart.
    order = np.argsort([-abs(cut.position - plan.lpp / 2) for cut in plan.stations])
    names, spots = _station_names(plan, hull), [plan.seen("body", _spot(plan, index)) for index in order]
    for index in _spaced(spots, 0.26 / scale):
        box = {"facecolor": "white", "linewidth": 0, "alpha": 0.8, "boxstyle": "round,pad=0.1"}
        x, y = spots[index]
        axes.text(x, y, names[order[index]], size=_SMALL - 1, color=INK, ha="center", va="center", bbox=box)


def _spot(plan: LinesPlan, index: int) -> Floats:
    """The point of a station that is nearest to a diagonal from the waterline's centre, down and outwards."""
    line = plan.stations[index].lines[0]
    steps = np.linspace(0, len(line) - 1, 20 * len(line))
    points = np.column_stack([np.interp(steps, np.arange(len(line)), values) for values in line.T])
    widest = max(cut.lines[0][:, 1].max() for cut in plan.stations) - plan.middle
    points = points[points[:, 1] >= min(plan.middle, points[:, 1].max())]
    outward = (points[:, 1] - plan.middle) / widest
    return points[np.abs(points[:, 2] - plan.baseline * (1.3 * outward - 0.45)).argmin()]


def _label_profile(axes: Axes, plan: LinesPlan, hull: Hull, scale: float) -> None:
    offsets = ", ".join(f"{cut.position:.4g}" for cut in plan.buttocks)
    axes.set_title(f"Profile, with buttocks at {offsets} m" if offsets else "Profile", pad=16)
    places, names = [plan.lpp - cut.position for cut in plan.stations], _station_names(plan, hull)
    order = sorted(range(len(names)), key=lambda index: len(names[index].partition(".")[2]))
    chosen = [order[k] for k in _spaced([places[index] for index in order], 0.42 / scale)]
    axes.set_xticks([places[index] for index in chosen], [names[index] for index in chosen])
    own = "The file's own stations (m)"
    axes.set_xlabel(own if plan.has_own_stations else "Stations", size=_SMALL, loc="right", labelpad=1)
    _ticks(axes.yaxis, _heights(plan), 0.14 / scale)
    _mark_waterline(axes, plan, "WL")
    above = axes.get_xaxis_transform()
    for place, name in ((0.0, "AP"), (plan.lpp, "FP")):
        if axes.get_xlim()[0] <= place <= axes.get_xlim()[1]:
            axes.axvline(place, color=SLATE, linewidth=0.8, linestyle=(0, (12, 3, 2, 3)))
            axes.text(place, 1.01, name, transform=above, size=_SMALL, color=SLATE, ha="center", va="bottom")
    axes.set_title("Bow →", loc="right", color=SEA, weight="bold", size=10, pad=16)


def _label_half_breadth(axes: Axes, plan: LinesPlan, hull: Hull, scale: float) -> None:
    heights = ", ".join(f"{round(cut.position - plan.baseline, 6):z.4g}" for cut in plan.waterlines)
    axes.set_title(f"Half-breadth plan, with waterlines at {heights} m" if heights else "Half-breadth plan")
    _ticks(axes.yaxis, [0.0, *(cut.position for cut in plan.buttocks)], 0.14 / scale)
    ends = np.array(axes.get_xlim())
    first, last = _in_the_file(hull, plan.lpp - ends)
    values = MaxNLocator(max(2, int(np.ptp(ends) * scale)), steps=[1, 2, 5, 10]).tick_values(first, last)
    places = ends[0] + (np.array(values) - first) * np.ptp(ends) / (last - first)
    inside = (ends[0] <= places) & (places <= ends[1])
    axes.set_xticks(places[inside], [f"{value:z.6g}" for value in np.round(values, 9)[inside]])
    axes.tick_params(axis="x", length=3)
    axes.set_xlabel(f"{'xyz'[np.abs(hull.frame.axes[0]).argmax()]} on the file's axes (m)", size=_SMALL)


def _title_block(figure: Figure, hull: Hull, title: str) -> None:
    def write(x: float, below_top: float, text: str, **style: Any) -> None:
        place = figure.dpi_scale_trans
        figure.text(x, figure.get_figheight() - below_top, text, transform=place, va="top", **style)

    write(_LEFT - 0.4, 0.15, title if len(title) <= 90 else f"{title[:89]}…", size=14, color=INK)
    record = hydrostatics(hull).as_json(hull.frame)
    listed = [each for each in tables.particulars(record) if each.key in _PARTICULARS]
    for row, each in enumerate(listed):
        write(_LEFT - 0.4, 0.8 + 0.2 * row, each.label.removesuffix(" of one hull"), size=8.5, color=SLATE)
        write(2.45, 0.8 + 0.2 * row, each.text(record), size=8.5, color=INK, ha="right")
        write(2.5, 0.8 + 0.2 * row, each.unit, size=8.5, color=SLATE)
    if hull.assumed:
        # No line breaks inside one assumption.
        items = f"Assumed: {tables.assumptions(hull)}".replace(" ", "\xa0").replace(",\xa0", ", ")
        assumed = textwrap.fill(items, 38, max_lines=6, break_on_hyphens=False)
        write(_LEFT - 0.4, 0.95 + 0.2 * len(listed), assumed, size=_SMALL, color=SLATE)


def _legend(figure: Figure, shown: _Shown) -> None:
    entries: list[Artist] = [Line2D([], [], label="Waterline", **_STYLES["design_waterline"])]
    entries.append(Patch(facecolor=WET, edgecolor=INK, linewidth=0.6, label="Hull under water"))
    if len(shown.points):
        entries.append(Line2D([], [], linestyle="", marker="o", color=GREEN, label="Points of the file"))
    if len(shown.left_out):
        entries.append(Patch(facecolor=LEFT_OUT, edgecolor=ORANGE, linewidth=0.6, label="Left out"))
    if len(shown.covers):
        entries.append(Patch(color=COVERED, label="Covered"))
    if shown.is_cut:
        entries.append(Patch(color="none", label="The file has more,\nbeyond this sheet"))
    corner = (1 - 0.3 / _WIDTH, 1 - 0.7 / figure.get_figheight())
    figure.legend(handles=entries, loc="upper right", bbox_to_anchor=corner, fontsize=8.5)
