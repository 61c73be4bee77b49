"""The free waves from cuts across the track (Eggers 1962). Lengths are on Lpp. Autograd can follow all of it."""

from dataclasses import dataclass
from typing import Self

import autograd.numpy as np
import numpy
from autograd.tracer import getval

from ...geometry.arrays import Floats
from ..dispersion import Dispersion
from ..wave_cut import ANGLES, WIDTHS
from .linear_flow import Waves

# The cuts, in wavelengths behind the stern: clear of its local disturbance, and of the damping at the grid's end.
_FIRST_CUT, _LAST_CUT = 0.4, 2.0
# Between a catamaran's two hulls, the phase of a wave at this angle may differ by so much from sector to sector.
_STEEP_WAVE, _PHASE_STEP = numpy.radians(60), 1.5
_MOST_PARTS = 40


@dataclass(frozen=True, eq=False)
class Directions:
    """The wave numbers `along` and `across` the track, each standing for `spans` of the latter.

    `angles` and `widths` are those of a `Spectrum`. The share `left_behind` of a wave's energy falls behind the ship.
    """

    along: Floats
    across: Floats
    spans: Floats
    angles: Floats
    widths: Floats
    left_behind: Floats
    dispersion: Dispersion

    @classmethod
    def of(cls, dispersion: Dispersion, spacing: float) -> Self:
        """In deep water, the sectors of `wave_cut.ANGLES`. Two hulls' interference needs finer ones."""

        def across_at(angles: Floats) -> Floats:
            return dispersion.deep * numpy.tan(angles) / numpy.cos(angles)

        def rate_at(angles: Floats) -> Floats:
            return dispersion.deep * (1 + numpy.sin(angles) ** 2) / numpy.cos(angles) ** 3

        parts = int(
            numpy.clip(numpy.ceil(rate_at(_STEEP_WAVE) * WIDTHS[0] * spacing / _PHASE_STEP), 1, _MOST_PARTS)
        )
        step = WIDTHS[0] / parts
        edges = step * numpy.arange(parts * len(ANGLES) + 1)
        across, bounds = across_at(edges[1:] - step / 2), across_at(numpy.maximum(edges, 1e-9))
        along = dispersion.along(across)
        angles, widths = (
            numpy.arctan2(across, along),
            numpy.diff(numpy.arctan2(bounds, dispersion.along(bounds))),
        )
        left_behind = 1 - numpy.cos(angles) ** 2 * dispersion.group_share(numpy.hypot(along, across))
        return cls(
            along, across, rate_at(edges[1:] - step / 2) * step, angles, widths, left_behind, dispersion
        )


def amplitude_parts(waves: Waves, directions: Directions) -> Floats:
    """(2, directions): the real and imaginary parts of amplitudes whose squares sum to the drag area of both sides.

    The cosine transform C(x, v) of the cuts is a wave along x, whose amplitude is fitted beside a smooth local
    disturbance. Then R = 2 rho g / pi times the integral over v of |C|^2 and the share that is left behind.
    """
    grid, plan, along = waves.grid, waves.grid.plan, directions.along
    behind = (grid.x[plan.stern :] - grid.edges_x[plan.stern]) / plan.wavelength
    places = (behind - _FIRST_CUT) / (_LAST_CUT - _FIRST_CUT)
    used = numpy.flatnonzero((getval(places) > 0) & (getval(places) < 1))
    places, columns = places[used], plan.stern + used

    widths, across = grid.widths[columns], directions.across[:, None, None]
    parts = waves.surface.heights[plan.numbers[columns]] * widths
    transforms = np.sum(parts * np.cos(across * grid.y[columns]) * _resolved(across * widths), axis=2)

    steps = grid.edges_x[columns + 1] - grid.edges_x[columns]
    phases, trend = along[:, None] * grid.x[columns], np.ones((len(along), 1)) * (2 * places - 1)
    # Above the critical speed the local disturbance dies within a few depths, and the longest waves look like one.
    local = [np.ones(trend.shape), trend, trend**2] if directions.dispersion.transverse else []
    shapes = np.stack([np.cos(phases), np.sin(phases), *local], axis=1)
    weighted = shapes * np.sin(np.pi * places) * steps / np.sum(steps)
    normal = np.einsum("aik,ajk->aij", weighted, shapes) + 1e-6 * numpy.eye(2 + len(local))
    fitted = np.einsum("aij,ajk,ak->ia", np.linalg.inv(normal), weighted, transforms)

    scales = 4 * directions.dispersion.deep / np.pi * directions.left_behind * directions.spans
    return fitted[:2] * np.sqrt(scales * _resolved(1.5 * along * np.max(steps)) + 1e-30)


def _resolved(phase_steps: Floats) -> Floats:
    """Falls to 0 where a wave has only two points to its length."""
    return np.clip(5 * (1 - phase_steps / np.pi), 0, 1)
