"""From a hull that has only triangles to B-spline surfaces of its starboard side."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..catamaran import side_under_deck
from ..hull import Hull
from ..mesh.creases import find_creases
from ..mesh.triangles import area_vectors
from ..parting import INNER, SIDES, Parting
from .deviation import Deviation
from .flattening import Layout, Side, flatten, side_of
from .spline_surface import SplineBasis, SplineSurface
from .surface_fit import Samples, fit_surface, project

TOLERANCE = 5e-5
"""Of Lpp. Where the facets are coarser than this they are not followed closer, so that the surface stays fair."""

_MOST_FITTED = 25_000
_FLAT = 2e-5


def fit_side(hull: Hull) -> tuple[list[SplineSurface], Deviation]:
    """One surface for each part of the side between knuckles, and the distance from the triangles to them.

    The distance is measured at every corner and every middle of a triangle. Deck and transom are left open.
    """
    side = side_of(hull)
    creases = find_creases(side.vertices, side.triangles)
    tolerances = TOLERANCE * hull.lpp + 2 * creases.sag
    areas = _at_samples(side, np.linalg.norm(area_vectors(side.vertices[side.triangles]), axis=1))
    fits = []
    for layout in flatten(side, creases.knuckles):
        samples = _samples(side, layout, tolerances)
        surface = fit_surface(_thinned(samples), layout.knuckles, _box(samples.points, areas))
        distances = np.linalg.norm(project(surface, samples, steps=6)[1], axis=1)
        fits.append((surface.split_at_knuckles(), Deviation.of(samples.points, distances, areas)))
    # A knuckle that wanders across the side can cost more, when held on one parameter, than it gains.
    return min(fits, key=lambda fit: fit[1].largest * fit[1].rms)


def fit_both_sides(hull: Hull) -> tuple[list[SplineSurface], Deviation]:
    """The outer and the inner side of a catamaran's starboard hull, up to the underside of any bridge deck."""
    parting, deviations = Parting.of(hull), []
    surfaces: list[SplineSurface] = []
    for side in SIDES:
        fitted, deviation = fit_side(side_under_deck(hull, parting, side))
        placed, strays = zip(*(_on_parting(each, parting, side) for each in fitted), strict=True)
        surfaces += placed
        deviations.append(
            Deviation(
                deviation.largest + max(strays), parting.to_vessel(deviation.where, side), deviation.rms
            )
        )
    rms = float(np.sqrt(np.mean([each.rms**2 for each in deviations])))
    return surfaces, replace(max(deviations, key=lambda each: each.largest), rms=rms)


def _on_parting(surface: SplineSurface, parting: Parting, side: int) -> tuple[SplineSurface, float]:
    """From a side's coordinates to the vessel's, and how far it strays from a parting that is curved."""
    along, around = surface.along, surface.around
    points = parting.to_vessel(surface.grid(along.greville, around.greville), side)
    placed = surface.with_poles(along.interpolate(around.interpolate(points.swapaxes(0, 1)).swapaxes(0, 1)))
    u, v = [(basis.greville[1:] + basis.greville[:-1]) / 2 for basis in (along, around)]
    stray = float(np.abs(placed.grid(u, v) - parting.to_vessel(surface.grid(u, v), side)).max())
    if side == INNER:
        backwards = SplineBasis(along.knots[0] + along.knots[-1] - along.knots[::-1], along.degree)
        placed = SplineSurface(placed.poles[::-1], backwards, around)
    return placed, stray


def _box(points: Floats, areas: Floats) -> Floats:
    """The (2, 3) limits of the poles: the centreplane, and a flat of bottom or of side where there is one."""
    bottom, side = points[:, 2].min(), points[:, 1].max()
    flat_bottom, flat_side = (
        np.average(gap < _FLAT * np.ptp(points[:, 0]), weights=areas) > 0.02
        for gap in (points[:, 2] - bottom, side - points[:, 1])
    )
    return np.array(
        [[-np.inf, 0, bottom if flat_bottom else -np.inf], [np.inf, side if flat_side else np.inf, np.inf]]
    )


def _at_samples(side: Side, amounts: Floats) -> Floats:
    """Half of each triangle's amount goes to its corners and half to its middle."""
    return np.r_[np.bincount(side.triangles.ravel(), np.repeat(amounts / 6, 3)), amounts / 2]


def _samples(side: Side, layout: Layout, tolerances: Floats) -> Samples:
    """The vertices, then the middles of the triangles."""
    points, parameters = (
        np.vstack([at, at[side.triangles].mean(axis=1)]) for at in (side.vertices, layout.parameters)
    )
    flat = np.pad(layout.parameters, ((0, 0), (0, 1)))[side.triangles]
    at_vertices = np.zeros(len(side.vertices))
    np.maximum.at(at_vertices, side.triangles, tolerances[:, None])
    pinned = np.zeros(parameters.shape, dtype=bool)
    for axis, knuckles in enumerate(layout.knuckles):
        pinned[: len(side.vertices), axis] = np.isin(layout.parameters[:, axis], knuckles)
        pinned[np.concatenate(side.borders[2 * axis : 2 * axis + 2]), axis] = True
    weights = _at_samples(side, np.abs(area_vectors(flat)[:, 2]))
    return Samples(points, parameters, weights, np.r_[at_vertices, tolerances], pinned)


def _thinned(samples: Samples) -> Samples:
    """A seeded choice that keeps borders and knuckles, and spares the points of both fine and coarse regions."""
    chance = _MOST_FITTED / 2 * (1 / len(samples.points) + samples.weights / samples.weights.sum())
    chance = np.where(samples.pinned.any(axis=1), 1.0, np.minimum(chance, 1.0))
    kept = np.flatnonzero(np.random.default_rng(0).random(len(chance)) < chance)
    chosen = samples.chosen(kept)
    chosen.weights[:] /= chance[kept]
    return chosen
