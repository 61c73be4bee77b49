"""Panel one side of a hull up to a water surface that need not be level, in any attitude. Lengths are on Lpp."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...geometry.arrays import Floats, Integers, Move
from ...geometry.hull import Hull
from ...geometry.mesh.clipping import clip, crossings
from ...geometry.mesh.triangles import shared_corners
from ...geometry.panelling.panels import UNMARKED, Layout, Panels, below_water, panel, plan
from ..free_surface.resolution import Resolution

WaterLevel = Callable[[Floats], Floats]

_BLUNTEST_RUN = 1.2  # slope of the waterline, in plan, that the flow still follows: 50 degrees
_FLAT_SECTION = 0.5  # depth over half breadth, under which water leaves along the buttocks, not the sides
_TOPSIDES = 0.2  # height of the walls: above any wave that the iterations can reach
_STRETCHED_DRAFT = 0.3  # a few rows of panels
_LEVEL_SAMPLES = 240  # along the hull: finer than the columns of its panels


@dataclass(frozen=True, eq=False)
class _Lift:
    """Between the hull and a frame in which the water is the plane z = 0.

    At each `x` the whole section is shifted by `level`, and its top `depth` is stretched by `rise`.
    """

    x: Floats
    level: Floats
    rise: Floats
    depth: float

    def restored(self, points: Floats) -> Floats:
        level, rise = (np.interp(points[..., 0], self.x, each) for each in (self.level, self.rise))
        result = points.copy()
        result[..., 2] += level + rise * np.clip(1 + points[..., 2] / self.depth, 0, None)
        return result

    def flattened(self, points: Floats) -> Floats:
        level, rise = (np.interp(points[:, 0], self.x, each) for each in (self.level, self.rise))
        z = points[:, 2] - level
        return np.column_stack(
            [points[:, :2], z - rise * np.maximum((self.depth + z) / (self.depth + rise), 0)]
        )


class SidePaneller:
    """Panels a monohull's half again and again, with the counts and the spacing of its `layout`.

    If it stands for one side of a catamaran's hull, `placing` takes its points there.
    """

    def __init__(
        self, hull: Hull, lpp: float, resolution: Resolution, layout: Layout | None, placing: Move | None
    ) -> None:
        self._placing = placing
        self._skin = (hull.vertices / lpp)[hull.triangles]
        self.freeboard = np.inf
        wetted = below_water(self._skin)
        self.layout = layout or plan(wetted, resolution.along, resolution.around)
        self.at_rest = self._placed(panel(wetted, self.layout))

    def level_on(self, water: WaterLevel, move: Move) -> Floats:
        """(k, 3) points along the hull as it was given, which `move` brings to the water."""
        along = self._welded[0][:, 0]
        x = np.linspace(along.min(), along.max(), _LEVEL_SAMPLES)
        waterline = np.concatenate([patch[:, -1] for patch in self.at_rest.patches])
        line = np.column_stack([x, np.interp(x, waterline[:, 0], waterline[:, 1]), np.zeros(len(x))])
        for _ in range(3):
            moved = move(line)
            line[:, 2] += water(moved[:, 0]) - moved[:, 2]
        return line

    def up_to(self, level: Floats, separating: bool, like: Panels | None, anchor: Floats | None) -> Panels:
        """The panels under a line of `level_on`.

        They keep the spacing of `like`. With the `anchor`, which is the parent's `level_on`, they also keep its
        landmarks, and only the top of the hull is stretched to the new level. So the deeper corners stay where the
        parent has them, and the result is smooth in the shape.
        """
        lift = _Lift(level[:, 0], level[:, 2], np.zeros(len(level)), 1.0)
        if anchor is not None and like is not None:
            lift = self._from_anchor(level, anchor, like)
        vertices, triangles = self._welded
        wetted = below_water(lift.flattened(vertices).take(triangles, axis=0))
        if separating:
            wetted = self._to_separation(wetted)
        marks = like.landmarks if like and anchor is not None else UNMARKED
        return self._placed(
            panel(wetted, self.layout, like.girths if like else (), marks).moved(lift.restored)
        )

    def _placed(self, panels: Panels) -> Panels:
        if self._placing is None:
            return panels
        return replace(panels.moved(self._placing), breadths=tuple(patch[..., 1] for patch in panels.patches))

    def _from_anchor(self, level: Floats, anchor: Floats, like: Panels) -> "_Lift":
        """Beyond the ends of the waterline the level means nothing, so the rise at the end goes on there."""
        x, ends = level[:, 0], (like.patches[0][0, -1, 0], like.patches[-1][-1, -1, 0])
        rise = np.interp(np.clip(x, *ends), x, level[:, 2] - anchor[:, 2])
        draft = -self.at_rest.points[:, 2].min()
        return _Lift(x, anchor[:, 2], rise, max(_STRETCHED_DRAFT * draft, 4 * abs(rise).max()))

    def _to_separation(self, wetted: Floats) -> Floats:
        """Cut off the tip of a flat overhang, whose waterline closes too bluntly for the flow to follow it.

        The water runs out from under such a stern as from a shallow transom, and is solved as one.
        """
        points = wetted.reshape(-1, 3)
        waterline = points[points[:, 2] > -1e-12]
        x, y, _ = waterline[np.argmax(_BLUNTEST_RUN * waterline[:, 0] + waterline[:, 1])]
        depth = -points[points[:, 0] >= x, 2].min()
        flat = depth < _FLAT_SECTION * y and y > 0.1 * waterline[:, 1].max()
        return clip(wetted, wetted[:, :, 0] - x) if flat and x < waterline[:, 0].max() - 1e-4 else wetted

    @cached_property
    def _welded(self) -> tuple[Floats, Integers]:
        """The vertices of the skin with its topsides, and its triangles. Each vertex is then lifted once."""
        vertices, places = shared_corners(self._with_topsides().reshape(-1, 3))
        return vertices, places.reshape(-1, 3)

    def _with_topsides(self) -> Floats:
        """The skin up to its lowest deck edge, and upright walls from there, so that no wave runs out of hull."""
        skin = self._skin
        waterline_x = np.concatenate([patch[:, -1, 0] for patch in self.at_rest.patches])
        stations = np.linspace(waterline_x[0], waterline_x[-1], 41)[1:-1]
        fore, aft, tops = skin[:, :, 0].min(axis=1), skin[:, :, 0].max(axis=1), skin[:, :, 2].max(axis=1)
        self.freeboard = min(tops[(fore <= x) & (aft >= x)].max(initial=0.0) for x in stations)
        # Well under the deck, whose camber and sheer would otherwise be taken for topsides.
        heights = skin[:, :, 2] - (0.85 * self.freeboard - 1e-6)
        start, end = crossings(skin, heights).transpose(1, 0, 2)
        up = np.array([0.0, 0.0, _TOPSIDES])
        walls = [
            np.stack([end, start, start + up], axis=1),
            np.stack([end, start + up, end + up], axis=1),
        ]
        return np.concatenate([clip(skin, heights), *walls])
