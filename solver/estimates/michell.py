"""Michell's (1898) thin-ship integral for the wave resistance, with Sretensky's form for a finite depth."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

from ...errors import InputError
from ...geometry.arrays import Complexes, Floats, Move
from ...geometry.hull import Hull
from ...geometry.panelling.panels import panel_hull
from ...messages import Message, Setting
from ..dispersion import Dispersion
from ..flow import Spectrum

# The constants here set the accuracy of a quadrature, and none is fitted to a measurement. The tests compare the
# result with the exact integral for the Wigley hull.
PANELS_ALONG, PANELS_AROUND = 120, 32
LOWEST_FN = 0.05  # There the longest waves have 400 radians along the hull, and HIGHEST_PHASE cuts off the rest early.
# The most radians of a wave along the hull. It bounds the work at low speeds, where short waves are weak.
HIGHEST_PHASE = 1500.0
DEPTH_KNOTS = 40  # crowded towards the surface, where the short waves decay
# The steps between directions are this much finer for a second hull or a bottom, which both add detail to the spectrum.
REFINEMENT = 4


class Michell:
    """The free waves of a hull and of designs near it, at one speed.

    The parent's panels and the wave directions stay fixed, so the result is a smooth function of a `Move`.
    An immersed transom is left open, as if the hull went on downstream. Each hull of a catamaran is a sheet of
    sources in the upright plane through its centre of buoyancy, so only its breadths count, and not its camber.
    """

    def __init__(self, hull: Hull, fn: float, depth: float | None = None) -> None:
        if fn < LOWEST_FN:
            raise InputError(
                Message(
                    "Fn {fn:g} is too slow for Michell's integral, which needs {lowest:g} or more.",
                    "The waves are negligible there; use {holtrop} for the friction.",
                    fn=fn,
                    lowest=LOWEST_FN,
                    holtrop=Setting("method", "holtrop"),
                )
            )
        self._water = Dispersion(1 / (fn**2 * hull.lpp), depth or math.inf)
        self._is_catamaran = hull.is_catamaran
        self._panels = panel_hull(hull, PANELS_ALONG, PANELS_AROUND)
        length, _, draft = np.ptp(self._panels.points, axis=0)
        refinement = REFINEMENT if hull.is_catamaran or depth else 1
        self._waves = _Waves.of(self._water, length, draft, refinement)
        self._phase = self._waves.along[-1] * length

    def spectrum(self, design: Move | Hull | None = None) -> Spectrum:
        if design is None:
            panels = self._panels
        elif isinstance(design, Hull):
            panels = panel_hull(design, PANELS_ALONG, PANELS_AROUND)
        else:
            panels = self._panels.moved(design)
        waves, quads = self._waves, panels.quads()
        points, strengths = _sources(quads, order=2 + int(self._phase / PANELS_ALONG))
        amplitudes = waves.weights * self._transform(points, strengths)
        if self._is_catamaran:
            amplitudes *= waves.interference(spacing=2 * _centre_of_buoyancy(quads))
        return Spectrum(waves.angles, waves.widths, amplitudes)

    def _transform(self, points: Floats, strengths: Floats) -> Complexes:
        """Sum strength * exp(i a x) cosh k(z + h) / cosh kh over the sources, for each direction.

        Both factors are interpolated by splines, so the sources are visited once and not once a direction.
        """
        x, z = points[:, 0], np.minimum(points[:, 2], 0.0)
        # One knot to a radian of the shortest wave, and 60 more for the hull's own shape.
        stations = np.linspace(x.min(), x.max(), 60 + int(self._phase))
        depths = z.min() * np.linspace(1, 0, DEPTH_KNOTS) ** 3
        k, h = np.hypot(self._waves.along, self._waves.across), self._water.depth
        decay = (np.exp(np.outer(depths, k)) + np.exp(-np.outer(depths + 2 * h, k))) / (
            1 + np.exp(-2 * k * h)
        )
        along = make_interp_spline(stations, np.exp(1j * np.outer(stations, self._waves.along)))
        down = make_interp_spline(depths, decay)
        weighted = BSpline.design_matrix(x, along.t, along.k).multiply(strengths[:, None])
        moments = (weighted.T @ BSpline.design_matrix(z, down.t, down.k)).toarray()
        return (along.c * (moments @ down.c)).sum(axis=0)


@dataclass(frozen=True, eq=False)
class _Waves:
    """The nodes of the integral, with their wave numbers `along` and `across` the track.

    It runs over the second, in which it has no singularity below or above the critical speed. `steps` are in that
    wave number, and `weights` turn the transform of a half hull into amplitudes.
    """

    along: Floats
    across: Floats
    steps: Floats
    angles: Floats
    widths: Floats
    weights: Floats

    @classmethod
    def of(cls, water: Dispersion, length: float, draft: float, refinement: int) -> Self:
        """Even in the tangent of the angle in deep water, so that they resolve the interference of bow and stern.

        Past the last one the integrand falls as sec^-5, and leaves out less than 0.1 %.
        """
        deep = water.deep
        last_secant = min(max(8.0, 10 / math.sqrt(deep * draft)), HIGHEST_PHASE / (deep * length))
        # The phase of that interference grows as k0 L tan at most, so a step of 3 radians samples each period twice.
        step = min(0.1, 3 / (deep * length)) / refinement
        tangents = np.arange(step / 2, last_secant, step)
        secants = np.hypot(1, tangents)
        across, steps = deep * tangents * secants, deep * step * (1 + 2 * tangents**2) / secants
        along = water.along(across)
        k = np.hypot(along, across)
        share = water.group_share(k)
        spread = steps / (k**2 - share * along**2)
        weights = k * np.sqrt(4 / math.pi * deep * spread)
        return cls(along, across, steps, np.arctan2(across, along), along * (1 - share) * spread, weights)

    def interference(self, spacing: float) -> Floats:
        """The factor on the transform of one whole hull for a second one beside it: |cos| of half their phase.

        Where that swings faster than the steps can follow, it cancels in the integral, and its mean square stands in.
        """
        followed = np.exp(-((spacing * self.steps / math.pi) ** 8))
        return np.sqrt((1 + followed * np.cos(spacing * self.across)) / 2)


def _centre_of_buoyancy(quads: Floats) -> float:
    """The y of the volume between (n, 4, 3) panels on both sides of a hull."""
    sideways = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])[:, 1]
    y = quads[..., 1].mean(axis=1)
    # From near the hull, so that the result does not hang on how exactly the two sides close.
    near = y.mean()
    return float(near + sideways @ (y - near) ** 2 / 2 / (sideways @ (y - near)))


def _sources(quads: Floats, order: int) -> tuple[Floats, Floats]:
    """Gauss points on (n, 4, 3) bilinear panels, and at each (dy/dx) dx dz: the area that faces forward."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    u, v = (grid.reshape(-1, 1) for grid in np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2))
    shape = np.hstack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v])
    along_u = np.hstack([v - 1, 1 - v, v, -v]) @ quads
    along_v = np.hstack([u - 1, -u, u, 1 - u]) @ quads
    facing_forward = along_u[..., 2] * along_v[..., 1] - along_u[..., 1] * along_v[..., 2]
    return (shape @ quads).reshape(-1, 3), (facing_forward * np.outer(weights, weights).ravel() / 4).ravel()
