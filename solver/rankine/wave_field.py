"""What is read off a solved free surface: cuts, the profile on the hull and the spectrum. Lengths are on Lpp."""

import autograd.numpy as np
import numpy
from autograd.tracer import getval, isbox

from ...geometry.arrays import Floats
from ..wave_cut import ANGLES, amplitudes, cut_transform
from .linear_flow import Waves

_CUT_DISTANCE = 0.22  # of a wave's own length: the local disturbance has fallen to exp(-2 pi 0.22), a quarter
_NEAREST_CUT = 0.02  # about a strip, so that the cut is interpolated between cells


def analysed_cuts(half_beam: float, fn: float) -> Floats:
    """For each direction, the cut that it is read from: clear of the hull's own disturbance, and no farther.

    Short waves fade in the wide outer strips, so they are read closer in.
    """
    return half_beam + numpy.maximum(
        _CUT_DISTANCE * 2 * numpy.pi * (fn * numpy.cos(ANGLES)) ** 2, _NEAREST_CUT
    )


def cuts(waves: Waves, y: Floats) -> Floats:
    """(cuts, columns) elevations, by cubic interpolation across the strips beside the hull."""
    plan = waves.grid.plan
    beside, y = getval(waves.grid.y)[:, plan.transom.stop :], y[:, None, None]
    first = numpy.clip((beside < y).sum(axis=2) - 2, 0, beside.shape[1] - 4) + plan.transom.stop
    columns, strips = numpy.arange(len(beside))[:, None], first[..., None] + numpy.arange(4)
    places, heights = waves.grid.y[columns, strips], waves.surface.heights[plan.numbers[columns, strips]]
    for turn in range(1, 4):
        others = np.roll(places, turn, axis=2)
        heights = heights * (y - others) / (places - others)
    return np.sum(heights, axis=2)


def spectrum_parts(waves: Waves, y: Floats, fn: float) -> Floats:
    """(2, directions): the real and imaginary parts of the amplitudes, each from its cut in `y`."""

    def matrix(x: Floats) -> Floats:
        complex_ = amplitudes(cut_transform(x, fn**-2, 0.5).T, y, fn**-2).T
        return numpy.array([complex_.real, complex_.imag])

    x = waves.grid.x
    plain = getval(x)
    transform = matrix(plain)
    if isbox(x):
        # The columns only ever shift and stretch together, so two differences give the transform's derivative.
        share, step = (plain - plain[0]) / (plain[-1] - plain[0]), 1e-7
        for end, shape in ((0, 1 - share), (-1, share)):
            transform = (
                transform + (x[end] - plain[end]) * (matrix(plain + step * shape) - matrix(plain)) / step
            )
    return np.sum(transform * cuts(waves, y), axis=2)


def surface_patches(waves: Waves) -> tuple[Floats, ...]:
    """(along, across, 3) grids: outside the hull, behind a transom, and between a catamaran's hulls."""
    plan, points = waves.grid.plan, waves.grid.points(waves.surface.heights)
    patches, inner, outer = [plan.numbers[:, plan.transom.stop :]], plan.inner_strips, plan.transom.stop
    if plan.transom_strips or inner:
        patches.append(plan.numbers[plan.stern :, max(inner - 1, 0) : outer + 1])
    if inner:
        patches += [plan.numbers[:, :inner], plan.numbers[plan.stations[:-1] < 0][:, [inner - 1, outer]]]
    return tuple(points[cells] for cells in patches)


def profiles(waves: Waves) -> list[Floats]:
    """The (k, 3) wave line on each side of the hull."""
    return [
        numpy.column_stack(
            [line[:, :2], numpy.interp(line[:, 0], waves.grid.x, waves.surface.heights[cells])]
        )
        for line, cells in zip(waves.hull.waterlines, waves.grid.plan.beside_hull, strict=True)
    ]
