"""Iteration after iteration to the running state: the panels for each, its step, and when to stop.

Lengths are on Lpp.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...errors import InputError
from ...geometry.arrays import Floats, Move
from ...geometry.panelling.panels import Panels
from ..free_surface.interpolation import interpolate
from ..free_surface.surface_condition import Base
from ..shallow_water import GroundingError
from .attitude import Balance, posed
from .coupling import RELAXATION
from .iteration import FlowModel, Guess, IterationState, iterate
from .linear_flow import Waves
from .repanelling import Paneller, Water
from .wave_field import profiles
from .wetted_hull import WettedHull

_TOLERANCE = 2e-3  # of the head: well under the error of the finest grid
_MOST_ITERATIONS = 60  # most flows take 5 to 15, and a slow, very full ship up to 45
_SETTLED = 0.08  # residual from which the rows keep their spacing, since spacing them anew makes small jumps
_LONGEST_STEP = 0.2  # of the head: the linearised surface condition holds no further
_HIGHEST_HEAD = 0.05  # past this the waves grow no further with the speed
_INNER_TOLERANCE = 5e-2  # of an iteration's linear solve, against the residual
_STRETCHED_DEPTH = 0.01  # a few rows of panels, and more than any rise that is left by then
_DISPLACEMENT_WEIGHT = 0.1  # a layer's whole displacement moves the surface by about a tenth of the head


@dataclass(frozen=True, eq=False)
class Iterated:
    """The best state that was reached, and every iteration's residual. It is `grounded` if the bottom stopped it."""

    state: IterationState
    residuals: tuple[float, ...]
    converged: bool
    grounded: bool = False


def relaxed(last: IterationState, relaxation: float = 1.0, correction: Floats | float = 0.0) -> Guess:
    """Part of the way from the last base flow to its solution, and of the `correction` of the attitude."""
    waves = last.waves
    return Guess(
        Base(*(old + relaxation * (new - old) for old, new in zip(waves.base, waves.surface, strict=True))),
        last.attitude + relaxation * correction,
        last.stations + relaxation * (waves.grid.x - last.stations),
        last.displacement and last.wanted and last.displacement.towards(last.wanted, RELAXATION * relaxation),
    )


def repanelled(
    model: FlowModel,
    paneller: Paneller,
    design: Move,
    like: Panels | None,
    anchor: Floats | None,
    attitude: Floats,
    water: Water,
) -> tuple[Panels, WettedHull]:
    """New panels up to the water. Their rows keep the spacing of `like`, if that is given."""

    def move(points: Floats) -> Floats:
        return posed(design(points), attitude)

    given = paneller.under(water, move, separating=model.nonlinear, like=like, anchor=anchor)
    hull = WettedHull.of(given)
    hull = hull.at(move(hull.points))
    return given, hull.levelled(hull.water_heights(water))


def stretched(last: IterationState, attitude: Floats, water: Water) -> tuple[Panels, WettedHull]:
    """The last panels in a new attitude, with their upper part stretched to the water. For small changes only."""
    hull = last.waves.hull
    hull = hull.at(posed(posed(hull.points, last.attitude * [-1, 0]), attitude - last.attitude * [0, 1]))
    rises = []
    for points, line, beside in zip(
        np.split(hull.points, [hull.first_inner]), hull.waterlines, water, strict=False
    ):
        x, _, level = line.T
        rise, top = (interpolate(points[:, 0], x, each) for each in (beside(x) - level, level))
        rises.append(rise * np.exp(np.minimum(points[:, 2] - top, 0) / _STRETCHED_DEPTH))
    risen = hull.at(hull.points + np.outer(np.concatenate(rises), (0, 0, 1)))
    return last.given, risen.levelled(hull.water_heights(water))


def converge(
    model: FlowModel,
    paneller: Paneller,
    design: Move,
    balance: Balance | None,
    first: IterationState,
    frozen_spacing: bool,
    anchor: Floats | None,
) -> Iterated:
    """Iterate from `first`. A residual is the largest change that an iteration asks for, over the head U^2 / 2g.

    One that asks for more than the one before shortens the steps; one that asks for far more is taken back.
    Close to the solution that means that new panels have jumped to another layout, so the old ones are kept.
    """
    head = min(model.fn**2 / 2, _HIGHEST_HEAD)

    def asked(state: IterationState) -> tuple[float, Floats]:
        waves = state.waves
        rise = _unmet_rise(waves) if model.nonlinear else 0.0
        correction = np.zeros(2) if balance is None else balance.correction(waves.loads, state.attitude)
        misfit = state.displacement.misfit(state.wanted) if state.displacement and state.wanted else 0.0
        residual = np.max(
            [rise / head, (abs(correction[0]) + abs(correction[1]) / 2) / head, _DISPLACEMENT_WEIGHT * misfit]
        )
        return float(residual) if waves.solved.converged and np.isfinite(residual) else np.inf, correction

    current = best = first
    residual, correction = asked(first)
    residuals, allowed, jumps, touched = [residual], 1.0, False, False
    while _TOLERANCE < residual < np.inf and len(residuals) < _MOST_ITERATIONS and allowed > 0.05:
        relaxation = min(allowed, _LONGEST_STEP / residual) if model.nonlinear else allowed
        frozen_spacing = frozen_spacing or residual < _SETTLED
        panelling = partial(
            repanelled, model, paneller, design, current.given if frozen_spacing else None, anchor
        )
        panelling = partial(stretched, current) if jumps else panelling
        guess = relaxed(current, relaxation, correction)
        try:
            trial = iterate(model, panelling, current, guess, _INNER_TOLERANCE * residual * 2 * head)
        except InputError as error:  # the hull has left the water, or met the bottom
            allowed, touched = allowed / 2, touched or isinstance(error, GroundingError)
            continue
        new_residual, new_correction = asked(trial)
        best = trial if new_residual < min(residuals) else best
        residuals.append(new_residual)
        # Slow to lengthen and quick to shorten, so that an oscillation dies out.
        allowed = min(1.0, 1.15 * allowed) if new_residual < residual else 0.6 * relaxation
        if new_residual < 2.5 * residual:
            current, residual, correction = trial, new_residual, new_correction
        elif residual < _SETTLED:
            jumps = True
    converged = min(residuals) <= _TOLERANCE
    return Iterated(best, tuple(residuals), converged, touched and not converged)


def _unmet_rise(waves: Waves) -> float:
    """How far the solved surface is from the one that was assumed, or from the top of the hull's panels."""
    on_hull = np.vstack(profiles(waves))[:, 2] - waves.hull.points[waves.hull.top, 2]
    return float(abs(np.append(waves.surface.heights - waves.base.heights, on_hull)).max())
