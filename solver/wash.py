"""The height of the wash along a wave cut: from its highest crest to its deepest trough."""

import autograd.numpy as np
import numpy
from autograd.tracer import getval
from scipy.interpolate import make_interp_spline

from ..geometry.arrays import Floats

_POINTS_PER_CELL = 12
_SOFTNESS = 0.01  # of the height: crests that differ by less than about this both count


def wave_height(x: Floats, elevation: Floats) -> Floats:
    """It is smooth where another crest becomes the highest, and within 0.6 % of the plain height. Autograd can follow.

    The columns at `x` only ever shift and stretch together, which does not change the interpolation.
    """
    x = getval(x)
    fine = numpy.interp(numpy.arange(0, len(x) - 1, 1 / _POINTS_PER_CELL), numpy.arange(len(x)), x)
    wave = np.dot(make_interp_spline(x, numpy.eye(len(x)))(fine), elevation)
    soft = _SOFTNESS * (np.max(wave) - np.min(wave))
    return _crest(wave, soft) + _crest(-wave, soft) if soft else soft


def _crest(wave: Floats, soft: Floats) -> Floats:
    """A mean that is weighted to the top. On a round crest it lies half of `soft` too low, which is added."""
    weights = np.exp((wave - np.max(wave)) / soft)
    return np.sum(weights * wave) / np.sum(weights) + soft / 2
