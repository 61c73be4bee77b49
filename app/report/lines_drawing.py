"""The three views of a lines plan, laid out as lines and words on layers. Lengths are the ship's metres."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.path import Path

from ...geometry.arrays import Floats
from ...geometry.lines_plan import LinesPlan, View

_GAP, _LETTER, _OVERSHOOT, _FINE = 0.06, 0.005, 0.008, 2e-6  # of the hull's length


@dataclass(frozen=True)
class Pen:
    """`width` is in millimetres on paper."""

    colour: str
    width: float


LAYERS = {
    "grid": Pen("#8c98a4", 0.13),
    "stations": Pen("#000000", 0.25),
    "waterlines": Pen("#000000", 0.25),
    "buttocks": Pen("#000000", 0.25),
    "knuckles": Pen("#5c6b7a", 0.25),
    "outline": Pen("#000000", 0.5),
    "design_waterline": Pen("#0b63c5", 0.35),
    "text": Pen("#000000", 0.18),
}


@dataclass(frozen=True)
class Words:
    """`anchor` is the part of the text that stands at (x, y), which is at half its `height`."""

    text: str
    x: float
    y: float
    height: float
    anchor: Literal["start", "middle", "end"] = "middle"


@dataclass(frozen=True, eq=False)
class Drawing:
    """`lines` holds (n, 2) polylines by layer. `origins` is where each view has its zero.

    That of the profile is (0, 0): the aft perpendicular on the baseline. All lies between `low` and `high`.
    """

    lines: dict[str, list[Floats]]
    words: list[Words]
    origins: dict[View, Floats]
    low: Floats
    high: Floats

    def with_caption(self, text: str) -> list[Words]:
        height = 1.4 * self.words[0].height
        return [*self.words, Words(text, self.low[0] + 2 * height, self.low[1] + 2 * height, height, "start")]


def lines_drawing(plan: LinesPlan) -> Drawing:
    """The half-breadth plan lies under the profile, and the body plan on its right, at the same heights."""
    views: tuple[View, ...] = ("profile", "half_breadth", "body")
    seen = {view: plan.lines(view) for view in views}
    points = {
        view: np.concatenate([np.zeros((1, 2)), *(line for lines in seen[view].values() for line in lines)])
        for view in views
    }
    (aft, keel), (fore, top) = points["profile"].min(axis=0), points["profile"].max(axis=0)
    side = max(points["half_breadth"][:, 1].max(), np.abs(points["body"][:, 0]).max())
    gap, letter, over, fine = (fore - aft) * np.array([_GAP, _LETTER, _OVERSHOOT, _FINE])
    origins: dict[View, Floats] = {
        "profile": np.zeros(2),
        "half_breadth": np.array([0.0, keel - gap - side]),
        "body": np.array([fore + gap + side, 0.0]),
    }
    frames: dict[View, Floats] = {
        "profile": np.array([[aft - over, keel], [fore + over, top + over]]),
        "half_breadth": np.array([[aft - over, 0.0], [fore + over, side + over]]),
        "body": np.array([[-side - over, keel], [side + over, top + over]]),
    }
    lines: dict[str, list[Floats]] = {layer: [] for layer in LAYERS if layer != "text"}
    words: list[Words] = []
    for view in views:
        on_layers = [*seen[view].items(), *_straight_lines(plan, view, frames[view])]
        for layer, polylines in on_layers:
            lines[layer] += [
                _thinned(line, fine) + origins[view]
                for line in polylines
                if np.ptp(line, axis=0).max() > fine
            ]
        words += _labels(plan, view, frames[view], origins[view], letter)
    low = np.array([aft - gap, origins["half_breadth"][1] - gap])
    return Drawing(lines, words, origins, low, np.array([origins["body"][0] + side + gap, top + gap / 1.5]))


def _thinned(line: Floats, tolerance: float) -> Floats:
    """Without the points on straight stretches, since some programs make an object of every segment."""
    path = Path(line / tolerance)
    path.simplify_threshold = 1.0
    return np.asarray(path.cleaned(simplify=True).vertices)[:-1] * tolerance


def _planes(plan: LinesPlan, view: View) -> tuple[dict[float, str], dict[float, str]]:
    """The names of the upright and of the level lines of a view's grid, by their place. Earlier ones matter more."""
    numbers = zip(plan.stations, plan.station_numbers(), strict=True)
    named = [
        (
            plan.lpp - cut.position,
            f"{round(plan.lpp - cut.position if plan.has_own_stations else number, 3):z.4g}",
        )
        for cut, number in numbers
    ]
    stations = {0.0: "AP", plan.lpp: "FP"}
    for place, name in sorted(named, key=lambda pair: "." in pair[1]):
        stations.setdefault(place, name)
    offsets = {0.0: "CL", **{cut.position: f"{cut.position:.4g}" for cut in plan.buttocks}}
    levels = (cut.position - plan.baseline for cut in plan.waterlines)
    heights = {
        -plan.baseline: "DWL",
        0.0: "BL",
        **{level: f"{round(level, 6):z.4g}" for level in levels if level},
    }
    if view == "body":
        return {side * place: name for place, name in offsets.items() for side in (1, -1)}, heights
    return stations, heights if view == "profile" else offsets


def _straight_lines(plan: LinesPlan, view: View, frame: Floats) -> Iterator[tuple[str, list[Floats]]]:
    upright, level = _planes(plan, view)
    yield "grid", [np.column_stack([[x, x], frame[:, 1]]) for x in upright]
    for y, name in level.items():
        yield "design_waterline" if name == "DWL" else "grid", [np.column_stack([frame[:, 0], [y, y]])]


def _labels(plan: LinesPlan, view: View, frame: Floats, origin: Floats, letter: float) -> Iterator[Words]:
    (left, foot), (right, head) = frame + origin
    upright, level = _planes(plan, view)
    for x in _apart(upright, 0.8 * letter * max(map(len, upright.values())) + 0.2 * letter):
        yield Words(upright[x], x + origin[0], foot - 1.3 * letter, letter)
    for y in _apart(level, 1.3 * letter):
        yield Words(level[y], left - letter / 2, y + origin[1], letter, "end")
    title = {"profile": "Profile", "half_breadth": "Half-breadth plan", "body": "Body plan"}[view]
    yield Words(title, (left + right) / 2, head + 2.5 * letter, 1.4 * letter)


def _apart(names: dict[float, str], least: float) -> list[float]:
    chosen: list[float] = []
    for place in names:
        if all(abs(place - other) >= least for other in chosen):
            chosen.append(place)
    return chosen
