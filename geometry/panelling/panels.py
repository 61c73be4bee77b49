"""Structured panels on a hull: one patch for the main body, and one for a stern overhang if there is one."""

from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ...errors import InputError
from ..arrays import Floats, Integers, Move
from ..hull import Hull
from ..mesh.clipping import clip
from ..parting import SIDES, Parting
from . import profile
from .columns import cut_columns
from .panel_rows import angles_between, girth_fractions, space_rows

_MOST_PANELS = 2_000_000
_SHORTEST_OVERHANG, _VANISHED_OVERHANG = 0.012, 0.001  # of the length: to get a patch, and to keep it
_BEND_WEIGHT = 0.035  # of the length, for each radian that the rows turn
_MOST_CROWDING = 9.0
_SURVEY = (1 - np.cos(np.linspace(0, np.pi, 49))) / 2


class Landmarks(NamedTuple):
    """The x at which the stem, the stern post and the very last column leave the keel, and of the post's head."""

    stem: float | None = None
    post: float | None = None
    stern: float | None = None
    post_head: float | None = None


UNMARKED = Landmarks()


@dataclass(frozen=True, eq=False)
class Panels:
    """(columns, rows, 3) grids of corners on the starboard side, from bow to stern and from keel to waterline.

    `girths` are the corners' distances from the keel when they were laid, for a later grid to keep to.
    A catamaran's last `inner_patches` are on the inner side. They run from stern to bow, to be wound as the others.
    Its `breadths` are the corners' distances from the surface that parts the sides, also when they were laid.
    """

    patches: tuple[Floats, ...]
    girths: tuple[Floats, ...] = ()
    inner_patches: int = 0
    breadths: tuple[Floats, ...] = ()

    @classmethod
    def of_sides(cls, outer: "Panels", inner: "Panels | None" = None) -> "Panels":
        if inner is None:
            return outer
        backwards = tuple(patch[::-1] for patch in inner.patches)
        return cls(
            outer.patches + backwards,
            outer.girths + inner.girths,
            len(backwards),
            outer.breadths + inner.breadths,
        )

    @property
    def sides(self) -> tuple["Panels", ...]:
        """The outer side, and a catamaran's inner one. Both run from bow to stern."""
        if not self.inner_patches:
            return (self,)
        outer = len(self.patches) - self.inner_patches
        inner = Panels(
            tuple(patch[::-1] for patch in self.patches[outer:]),
            self.girths[outer:],
            0,
            self.breadths[outer:],
        )
        return Panels(self.patches[:outer], self.girths[:outer], 0, self.breadths[:outer]), inner

    def side_indices(self) -> list[list[Integers]]:
        """The `indices` of the patches of each of the `sides`."""
        grids, outer = self.indices(), len(self.patches) - self.inner_patches
        return [grids[:outer], [grid[::-1] for grid in grids[outer:]]] if self.inner_patches else [grids]

    @property
    def points(self) -> Floats:
        return np.concatenate([patch.reshape(-1, 3) for patch in self.patches])

    @property
    def landmarks(self) -> Landmarks:
        body, last = self.patches[0], self.patches[-1]
        return Landmarks(
            body[0, 0, 0], body[-1, 0, 0], last[-1, 0, 0], None if last is body else last[0, 0, 0]
        )

    def indices(self) -> list[Integers]:
        """For each patch, the (columns, rows) places of its corners in `points`."""
        starts = np.cumsum([0] + [patch[..., 0].size for patch in self.patches])
        return [
            np.arange(start, stop).reshape(patch.shape[:2])
            for start, stop, patch in zip(starts[:-1], starts[1:], self.patches, strict=True)
        ]

    def faces(self) -> Integers:
        """(n, 4) places in `points`, wound so that normals point into the water."""
        return np.concatenate([grid_faces(grid) for grid in self.indices()])

    def quads(self) -> Floats:
        return self.points[self.faces()]

    def with_points(self, points: Floats) -> "Panels":
        return replace(self, patches=tuple(points[grid] for grid in self.indices()))

    def moved(self, move: Move) -> "Panels":
        return self.with_points(move(self.points))

    def as_hull(self, hull: Hull) -> Hull:
        """The panels as triangles, in the frame of the hull that they were made from."""
        faces = self.faces()
        triangles = np.concatenate([faces[:, [0, 1, 2]], faces[:, [0, 2, 3]]])
        return replace(hull, vertices=self.points, triangles=triangles, cad=None)


@dataclass(frozen=True, eq=False)
class Layout:
    """The counts and spacing of a grid, which stay the same while the hull sinks, trims or changes shape.

    `places` are those of the main body's columns, from 0 at the stem to 1 at the stern or the stern post.
    """

    places: Floats
    rows: int
    overhang_columns: int = 0
    overhang_rows: int = 0


def grid_faces(grid: Integers) -> Integers:
    return np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1).reshape(-1, 4)


def panel_hull(
    hull: Hull,
    along: int,
    around: int,
    *,
    clustering: float = 0.8,
    top: float = 0.0,
    single_grid: bool = False,
) -> Panels:
    """Panel the skin below z = `top`. `clustering` runs from 0, even columns, to 1, crowded at ends and bends.

    Each side of a catamaran's hull gets the panels that are asked for.
    """
    if along < 4 or around < 2 or along * around > _MOST_PANELS:
        raise InputError(
            f"{along}x{around} panels cannot be made. Ask for at least 4x2 and at most {_MOST_PANELS:,} in all."
        )
    if not 0 <= clustering <= 1:
        raise InputError(f"The clustering is {clustering}. Give a number from 0 to 1.")
    lift = np.array([0.0, 0.0, top])

    def on(half: Hull) -> Panels:
        wetted = below_water((half.vertices - lift)[half.triangles])
        panels = panel(wetted, plan(wetted, along, around, clustering, single_grid))
        return panels.moved(lambda points: points + lift)

    if not hull.is_catamaran:
        return on(hull)
    parting = Parting.of(hull)
    return Panels.of_sides(
        *(on(parting.half(hull, side)).moved(partial(parting.to_vessel, side=side)) for side in SIDES)
    )


def below_water(corners: Floats) -> Floats:
    """The part of (m, 3, 3) triangles under z = 0, without any cap that lies in that plane."""
    wetted = clip(corners, corners[:, :, 2])
    if len(wetted) == 0:
        raise InputError("No part of the hull is under water. Check the waterline or the draft.")
    lowest = np.minimum(np.minimum(wetted[:, 0, 2], wetted[:, 1, 2]), wetted[:, 2, 2])
    return wetted[lowest < 1e-7 * lowest.min()]


def plan(
    wetted: Floats, along: int, around: int, clustering: float = 0.8, single_grid: bool = False
) -> Layout:
    """Survey the wetted triangles, and share out `along` columns by length and by how much the surface bends."""
    length = float(np.ptp(wetted[:, :, 0]))
    post = None if single_grid or around < 4 else profile.stern_post(wetted, _SHORTEST_OVERHANG * length)
    body = _body_columns(wetted, post, _SURVEY)
    survey, _ = space_rows(body, 8)
    steps = np.diff(survey, axis=0)
    strides = np.median(np.linalg.norm(steps, axis=2), axis=1) / length
    bends = np.pad(angles_between(steps[:-1], steps[1:]).mean(axis=1), 1, mode="edge")
    crowded = np.diff(np.arccos(1 - 2 * _SURVEY)) / np.pi * 0.6 + 0.4 * strides
    crowded += _BEND_WEIGHT * gaussian_filter1d((bends[:-1] + bends[1:]) / 2, 1.0)
    crowded = np.minimum(crowded, _MOST_CROWDING * np.diff(_SURVEY))
    measure = np.append(
        0, np.cumsum((1 - clustering) * np.diff(_SURVEY) + clustering * crowded / crowded.sum())
    )

    overhang_columns = overhang_rows = 0
    if post is not None:
        overhang = (wetted[:, :, 0].max() - post.outline[-1, 0]) / length
        overhang_columns = int(np.clip(round(2.2 * along * overhang), min(3, along // 3), along // 3))
        overhang_rows = int(np.clip(round(around * (1 - _post_fraction(body[-1], post))), 2, around - 2))
    places = np.interp(np.linspace(0, measure[-1], along - overhang_columns + 1), measure, _SURVEY)
    return Layout(places, around, overhang_columns, overhang_rows)


def panel(
    wetted: Floats, layout: Layout, like: tuple[Floats, ...] = (), marks: Landmarks = UNMARKED
) -> Panels:
    """Lay a planned grid on (m, 3, 3) triangles that stop at z = 0. It keeps to an earlier grid's `girths`,
    given as `like`, and to its `marks`."""
    shortest = _VANISHED_OVERHANG * float(np.ptp(wetted[:, :, 0]))
    post = (
        profile.stern_post(wetted, shortest, marks.post, marks.post_head) if layout.overhang_columns else None
    )
    body = _body_columns(wetted, post, layout.places, marks)
    if post is None:
        main, girths = space_rows(body, layout.rows, like=like[0] if len(like) == 1 else None)
        return Panels((main,), (girths,))
    main_like, overhang_like = like if len(like) == 2 else (None, None)
    post_rows = layout.rows - layout.overhang_rows
    main, girths = space_rows(body, layout.rows, (_post_fraction(body[-1], post), post_rows), main_like)

    aft_body = profile.above(wetted, post.outline[-1, 2])
    end = profile.stern(aft_body, marks.stern)
    places = np.linspace(0, 1, layout.overhang_columns + 1)
    columns = _columns_between(aft_body, profile.End(post.outline[-1:]), end, places * (1.4 - 0.4 * places))
    columns[0] = main[-1, post_rows:]
    overhang, overhang_girths = space_rows(columns, layout.overhang_rows, like=overhang_like)
    overhang[0] = columns[0]
    return Panels((main, overhang), (girths, overhang_girths))


def _body_columns(
    wetted: Floats, post: profile.End | None, places: Floats, marks: Landmarks = UNMARKED
) -> list[Floats]:
    stem = profile.stem(wetted, marks.stem)
    columns = _columns_between(wetted, stem, post or profile.stern(wetted, marks.stern), places)
    columns[0] = stem.outline
    if post is not None:
        head = post.outline[-1]
        station = profile.End(head[None])
        columns[-1] = np.vstack(
            [post.outline, cut_columns(profile.above(wetted, head[2]), stem, station, places[-1:])[0]]
        )
    return columns


def _columns_between(wetted: Floats, fore: profile.End, aft: profile.End, places: Floats) -> list[Floats]:
    sides = profile.without_transom(wetted) if aft.is_transom else wetted
    return [*cut_columns(sides, fore, aft, places[:-1]), aft.outline]


def _post_fraction(last_column: Floats, post: profile.End) -> float:
    return float(girth_fractions(last_column)[len(post.outline) - 1])
