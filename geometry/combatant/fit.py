"""The combatant nearest to a given hull (Nestoras, 2.5).

He measures what he can and searches for five variables of the waterline. Here the measured values are the start,
and least squares on the distance between the two skins then finds them all.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial import KDTree

from ...errors import InputError
from ..arrays import Floats, Integers
from ..hull import Hull
from ..hydrostatics import hydrostatics
from ..mesh.triangles import area_vectors
from ..splines.deviation import Deviation
from ..splines.flattening import Side, side_of
from ..splines.surface_fit import Samples, project
from .lines import CombatantLines
from .surfaces import Combatant, build_combatant
from .variables import CombatantVariables, limits, unit

_POINTS, _BORDER_POINTS, _ROUNDS = 3000, 100, 8
_TOPSIDES_WEIGHT = 0.2
_OUTLIER = 1e-3
_RESTRAINT = 3e-3


@dataclass(frozen=True, eq=False)
class _Target:
    """(n, 3) points on the given hull's side, on its profile, and on its deck and transom edges."""

    side: Floats
    profile: Floats
    rim: Floats


def fit_combatant(
    hull: Hull, given: Mapping[str, float] | None = None
) -> tuple[CombatantVariables, Deviation]:
    """The variables, of which those in `given` keep their values, and the distance of the wetted hull from them."""
    if hull.is_catamaran:
        raise InputError.about(
            hull.path or hull.name,
            "is a catamaran, and the combatant is a monohull.",
            "Fit it to a single hull.",
        )
    given = dict(given or {})
    side = side_of(hull)
    design = _measured(hull, given)
    target = _target(side)
    has_topsides = side.vertices[:, 2].max() > 1e-3 * hull.lpp
    fixed = {"draft", *given}
    names = [
        name
        for name in CombatantVariables.model_fields
        if name not in fixed and (has_topsides or not name.startswith(("freeboard", "deck")))
    ]
    for strictness in np.geomspace(0.01, 3, _ROUNDS) if names else ():
        design = _improved(design, names, _misses(build_combatant(design), target, has_topsides), strictness)
    return design, _deviation(build_combatant(design), side)


def _measured(hull: Hull, given: Mapping[str, float]) -> CombatantVariables:
    """The baseline with the hull's own dimensions, and as much of its form as still gives a hull."""
    afloat, baseline = hydrostatics(hull), CombatantVariables()
    sizes = {
        "lpp": afloat.lwl,
        "draft": afloat.draft,
        "length_over_beam": afloat.lwl / afloat.beam,
        "transom_depth": np.clip(afloat.transom_depth, 0.03 * afloat.draft, 0.95 * afloat.draft),
        "freeboard_forward": max(hull.vertices[:, 2].max(), 0.04 * afloat.lwl),
        "freeboard_midships": baseline.freeboard_midships * afloat.lwl / baseline.lpp,
    }
    form = {
        "waterplane_coefficient": afloat.cwp,
        "entrance_angle": afloat.entrance_angle,
        "transom_beam_ratio": afloat.transom_beam / afloat.beam,
    }
    upright = dict.fromkeys(("flare_5", "flare_25", "deadrise_5", "deadrise_15", "keel_angle"), 5.0)
    for guess in (sizes | form, sizes | form | upright, sizes | upright):
        within = {name: float(np.clip(value, *limits(name))) for name, value in guess.items()}
        design = baseline.changed({**within, **given})
        with suppress(InputError):
            return build_combatant(design).design
    return build_combatant(design).design


def _target(side: Side) -> _Target:
    corners = side.vertices[side.triangles]
    areas = np.linalg.norm(area_vectors(corners), axis=1)
    chosen = np.random.default_rng(0).choice(len(areas), _POINTS, p=areas / areas.sum())
    border = np.concatenate([_evenly(side.vertices[path]) for path in side.borders])
    on_plane = border[:, 1] == 0
    return _Target(corners[chosen].mean(axis=1), border[on_plane], border[~on_plane])


def _evenly(path: Floats) -> Floats:
    run = np.r_[0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1))]
    return np.column_stack([np.interp(np.linspace(0, run[-1], _BORDER_POINTS), run, axis) for axis in path.T])


def _misses(now: Combatant, target: _Target, has_topsides: bool) -> Callable[[Combatant], Floats]:
    """Weighted distances, in Lpp, from the target's points to those of a design that are nearest to them `now`."""
    grid = now.grid
    index = np.arange(grid[..., 0].size).reshape(grid.shape[:2])
    top = -1 if has_topsides else int(np.abs(grid[-1, :, 2]).argmin())
    normals = np.cross(np.gradient(grid, axis=1), np.gradient(grid, axis=0)).reshape(-1, 3)
    nearest = KDTree(grid.reshape(-1, 3)).query(target.side)[1]
    normal = normals[nearest] / np.maximum(np.linalg.norm(normals[nearest], axis=1, keepdims=True), 1e-300)
    lines = [
        _nearest_on_line(grid, np.r_[index[0, grid[0, :, 2] > 0][::-1], index[:, 0]], target.profile),
        _nearest_on_line(grid, np.r_[index[:, top], index[-1, :top][::-1]], target.rim),
    ]
    partner = np.concatenate([nearest, *(np.tile(found, 2) for found, _ in lines)])
    direction = np.concatenate([normal, *(across for _, across in lines)])
    points = np.concatenate([target.side, target.profile, target.profile, target.rim, target.rim])
    weights = np.where(points[:, 2] > 1e-3 * now.design.lpp, _TOPSIDES_WEIGHT, 1.0) / now.design.lpp
    return lambda design: weights * ((design.grid.reshape(-1, 3)[partner] - points) * direction).sum(axis=1)


def _nearest_on_line(grid: Floats, line: Integers, points: Floats) -> tuple[Integers, Floats]:
    """The vertex of `line` nearest to each of n points, and (2n, 3) directions across the line there."""
    path = grid.reshape(-1, 3)[line]
    found = KDTree(path).query(points)[1]
    across = np.linalg.svd(np.gradient(path, axis=0)[found, None])[2][:, 1:]
    return line[found], across.swapaxes(0, 1).reshape(-1, 3)


def _improved(
    design: CombatantVariables, names: list[str], misses: Callable[[Combatant], Floats], strictness: float
) -> CombatantVariables:
    """`strictness` is the weight of Nestoras's checks, which would stall the search if they were strict at once."""
    before = misses(build_combatant(design))
    # What is far off, such as a sonar dome, pulls the less the further it is.
    weights = 1 / np.hypot(1, before / (_OUTLIER + 4 * np.median(np.abs(before))))
    start = np.array([getattr(design, name) for name in names])
    lower, upper = np.transpose([limits(name) for name in names])
    scale = np.where([unit(name) == "m" for name in names], design.lpp / 10, upper - lower)

    def changed(steps: Floats) -> CombatantVariables:
        values = np.clip(start + scale * (steps - 1), lower, upper)
        return design.changed(dict(zip(names, values.tolist(), strict=True)))

    def residuals(steps: Floats) -> Floats:
        try:
            trial = build_combatant(changed(steps))
        except InputError:
            return np.ones(len(before) + 2 + len(names))
        # Aim a little inside Nestoras's checks, and hold back the variables that the hull says little about.
        margins = np.array(list(CombatantLines(trial.design).checks().values()))
        shortfalls = strictness * np.minimum(margins - 0.002, 0)
        return np.r_[weights * misses(trial), shortfalls, _RESTRAINT * (steps - 1)]

    bounds = (1 + (lower - start) / scale, 1 + (upper - start) / scale)
    found = least_squares(residuals, np.ones(len(names)), bounds=bounds, max_nfev=4)
    return changed(found.x) if found.fun.min() < 1 else design


def _deviation(combatant: Combatant, side: Side) -> Deviation:
    corners = side.vertices[side.triangles]
    corners = corners[corners[:, :, 2].mean(axis=1) < 0]
    points, steps = corners.mean(axis=1), (np.linspace(0, 1, 400), np.linspace(0, 1, 60))
    nearest = KDTree(combatant.wetted.grid(*steps).reshape(-1, 3)).query(points)[1]
    parameters = np.stack(np.meshgrid(*steps, indexing="ij"), axis=-1).reshape(-1, 2)[nearest]
    ones = np.ones(len(points))
    samples = Samples(points, parameters, ones, ones, np.zeros(parameters.shape, dtype=bool))
    distances = np.linalg.norm(project(combatant.wetted, samples, steps=5)[1], axis=1)
    return Deviation.of(points, distances, np.linalg.norm(area_vectors(corners), axis=1))
