"""Shape changes and frozen parts on a catamaran. Each is laid out on one hull alone, as on a monohull.

That hull is the symmetric one with the same breadths. On the catamaran, its shifts in x and z act on both sides,
and a change of breadth stretches both sides in the same ratio, away from the plane of the stem and the keel.
So a symmetric hull stays symmetric, and a flat side, which lies in that plane, stays flat.
"""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from ...errors import InputError
from ..arrays import Floats
from ..hull import Hull
from ..mesh.triangles import clip
from ..parting import INNER, OUTER, SIDES, Parting, middles
from ..settings import Settings
from .blending import smooth_step
from .region import Region
from .shape_change import Freedom, FrozenSettings, ShapeChange, ShapeSettings, Variable

AnySettings = TypeVar("AnySettings", bound=Settings)

STEEPEST_STRETCH = 1 / (1 - 2 / 5 + 1 / 9)
"""The greatest slope of `TwinHulls.outboard`, times the gap."""
# These three are fractions of the hull's breadth.
_NEAREST = 1e-6  # a ratio of breadths is taken this far from the middle at least
_SIDE_BLEND = 0.05  # a change of one side fades over this, round the keel and the stem
_EXACT_FIT = 1e-6
_REWEIGHTINGS = 30


@dataclass(frozen=True, eq=False)
class TwinHulls:
    """A catamaran's starboard hull. `single` is the symmetric monohull with its breadths.

    y = `datum` . (1, x, z) is the plane from which its sides are stretched, and it begins `gap` from the centreplane.
    """

    parting: Parting
    single: Hull
    datum: Floats
    gap: float
    draft: float

    @classmethod
    def of(cls, hull: Hull) -> "TwinHulls":
        if hull not in _KNOWN:
            _KNOWN[hull] = cls._measured(hull)
        return _KNOWN[hull]

    @classmethod
    def _measured(cls, hull: Hull) -> Self:
        parting, wetted = Parting.of(hull), clip(hull.vertices[hull.triangles], 2, 0.0)[0]
        single = parting.half(hull, OUTER)
        afloat, flared = wetted[..., 1].min(), parting.to_vessel(single.vertices, INNER)[:, 1].min()
        datum = parting.plane if parting.camber is None else _datum(wetted)
        gap = np.clip(flared, afloat / 2, afloat)
        return cls(parting, single, datum, float(gap), -float(wetted[..., 2].min()))

    def on_single(self, points: Floats) -> Floats:
        """The points that match those of either side."""
        matching = self.parting.to_side(points, OUTER)
        matching[:, 1] = np.maximum(abs(matching[:, 1]), _NEAREST * self.parting.breadth)
        return matching

    def outboard(self, points: Floats) -> Floats:
        """The share of a sideways shift that points follow: none at the centreplane, and all from the hull on."""
        t = np.minimum(points[:, 1] / self.gap, 1.0)
        return STEEPEST_STRETCH * (t - 2 / 5 * t**5 + t**9 / 9)

    def under_deck(self, points: Floats) -> Floats:
        """0 from the bridge deck up, and 1 from the water down, or from a draft under a low deck."""
        deck = self.parting.wet_deck
        if np.isinf(deck):
            return np.ones(len(points))
        return smooth_step((deck - points[:, 2]) / max(deck, self.draft))

    def with_own_regions(self, settings: AnySettings, hull: Hull) -> AnySettings:
        """With the corners of its regions moved from the catamaran `hull` to `single`."""

        def moved(region: Region) -> Region:
            low, high = region.limits(hull)
            low[1] = max(low[1], 0.0)
            corners = np.array([low, high]) - (0.0, float(self.parting.y_at((low + high) / 2)), 0.0)
            return Region.model_validate({"corners": hull.frame.to_file_metres(corners).tolist()})

        boxes = {key: moved(each) for key, each in settings if isinstance(each, Region) and each.corners}
        return settings.model_copy(update=boxes)


_KNOWN: WeakKeyDictionary[Hull, TwinHulls] = WeakKeyDictionary()


def single_of(hull: Hull) -> Hull:
    """The hull on which changes are laid out: a monohull itself."""
    return TwinHulls.of(hull).single if hull.is_catamaran else hull


def _datum(wetted: Floats) -> Floats:
    """The plane from which the middle of the hull stands off by a fixed share of the breadth.

    It has the least sum of absolute errors, so a side that is mostly flat gives its own plane.
    """
    x, z, middle, breadth = middles(wetted)
    terms, weights = np.column_stack([np.ones(len(x)), x, z, breadth]), np.ones(len(x))
    for _ in range(_REWEIGHTINGS):
        fit = np.linalg.lstsq(terms * weights[:, None], middle * weights)[0]
        weights = (abs(middle - terms @ fit) + _EXACT_FIT * breadth.max()) ** -0.5
    return fit[:3]


def _for_each_point(matrices: Floats) -> sparse.csr_array:
    """(n, 3, 3) matrices as one for `points.ravel()`."""
    point, row, column = np.nonzero(matrices)
    entries = (matrices[point, row, column], (3 * point + row, 3 * point + column))
    return sparse.csr_array(entries, (3 * len(matrices),) * 2)


@dataclass(frozen=True, eq=False)
class _OnBothSides:
    twin: TwinHulls
    freedom: Freedom

    def __call__(self, points: Floats) -> Floats:
        return self.freedom(self.twin.on_single(points))


class OnTwinHulls(ShapeChange):
    """A `change` of the single hull, on the catamaran. With a `side`, its shifts in y move that side alone."""

    def __init__(self, twin: TwinHulls, change: ShapeChange, side: int | None) -> None:
        self._twin, self._change, self._side = twin, change, side
        self.is_linear, self.counts_for_fairness = change.is_linear, change.counts_for_fairness
        self.variables = tuple(map(self._placed, change.variables))

    def displacement(self, values: Floats, points: Floats) -> Floats:
        matching = self._twin.on_single(points)
        shifts = self._change.displacement(values, matching)
        return np.einsum("nij,nj->ni", self._transfer(points, matching), shifts)

    def jacobian(self, values: Floats, points: Floats) -> sparse.csr_array:
        matching = self._twin.on_single(points)
        return _for_each_point(self._transfer(points, matching)) @ self._change.jacobian(values, matching)

    def figures(self, values: Floats) -> Mapping[str, float]:
        return self._change.figures(values)

    def is_held_by(self, freedom: Freedom) -> bool:
        return self._change.is_held_by(freedom.freedom if isinstance(freedom, _OnBothSides) else freedom)

    def _transfer(self, points: Floats, matching: Floats) -> Floats:
        """(n, 3, 3): from the shift of each `matching` point to that of its point on the catamaran."""
        twin, (x, y, z) = self._twin, points.T
        offset, along, up = twin.datum
        lever = y - offset - along * x - up * z
        if self._side:
            own = y - twin.parting.y_at(points)
            lever = own * smooth_step(1 + self._side * own / (_SIDE_BLEND * twin.parting.breadth))
        matrices = np.tile([[1.0, 0.0, 0.0], [along, 0.0, up], [0.0, 0.0, 1.0]], (len(points), 1, 1))
        matrices[:, 1, 1] = lever / matching[:, 1]
        matrices[:, 1] *= twin.outboard(points)[:, None]
        return (
            matrices if self._change.moves_whole_ship else matrices * twin.under_deck(points)[:, None, None]
        )

    def _placed(self, variable: Variable) -> Variable:
        if variable.position is None:
            return variable
        x, y, z = self._twin.parting.to_vessel(np.array(variable.position), self._side or OUTER).tolist()
        return replace(variable, position=(x, y, z))


class OnSingleHull(ShapeChange):
    """The reverse: what any `change` of the catamaran does to the breadths, stations and heights of one hull."""

    def __init__(self, twin: TwinHulls, change: ShapeChange, variables: Sequence[Variable]) -> None:
        self._parting, self._change = twin.parting, change
        self.variables, self.is_linear = tuple(variables), change.is_linear

    def displacement(self, values: Floats, points: Floats) -> Floats:
        outer, inner = (self._change.displacement(values, self._abreast(points, side)) for side in SIDES)
        return (outer + inner * (1, -1, 1)) / 2

    def jacobian(self, values: Floats, points: Floats) -> sparse.csr_array:
        outer, inner = (self._change.jacobian(values, self._abreast(points, side)) for side in SIDES)
        return (outer + sparse.diags_array(np.tile([1.0, -1.0, 1.0], len(points))) @ inner) / 2

    def _abreast(self, points: Floats, side: int) -> Floats:
        found = self._parting.to_vessel(points, side)
        found[:, 1] = found[:, 1].clip(min=0.0)
        return found


class OneHullChangeSettings(ShapeSettings):
    """A shape change that is described for a monohull."""

    @abstractmethod
    def lay_out(self, hull: Hull) -> ShapeChange:
        """The change on a monohull."""

    @property
    def only_side(self) -> int | None:
        """`OUTER` or `INNER`, if the breadths change on one side of a catamaran's hulls only."""
        return None

    def build(self, hull: Hull) -> ShapeChange:
        if hull.is_catamaran:
            twin = TwinHulls.of(hull)
            return OnTwinHulls(twin, twin.with_own_regions(self, hull).lay_out(twin.single), self.only_side)
        if self.only_side:
            raise InputError(f"{hull.name} is no catamaran, so '{self.kind}' has no 'side'. Remove that key.")
        return self.lay_out(hull)


class OneHullFrozenSettings(FrozenSettings):
    """A frozen part that is described for a monohull. On a catamaran it holds both sides of each hull."""

    @abstractmethod
    def lay_out(self, hulls: Sequence[Hull]) -> Freedom:
        """For a monohull. An asymmetric catamaran gives two: its outer side, and then its inner one."""

    def build(self, hull: Hull) -> Freedom:
        if not hull.is_catamaran:
            return self.lay_out([hull])
        twin = TwinHulls.of(hull)
        inner = [] if twin.parting.camber is None else [twin.parting.half(hull, INNER)]
        return _OnBothSides(twin, twin.with_own_regions(self, hull).lay_out([twin.single, *inner]))
