"""The sizes of a RANS domain and of its cells, from the hull and the length of its waves."""

from dataclasses import dataclass
from math import ceil, log, log10, pi, sqrt

import numpy as np

from ...geometry.arrays import Floats

REFINEMENTS = {"coarse": 1.0, "medium": 1.5, "fine": 2.25}
"""Each quality has the same domain. Its cells and its time steps are smaller by this factor."""

_PER_LENGTH, _PER_WAVELENGTH, _GROWTH = 36, 16, 1.4  # at coarse
_FLATNESS = 8
_LAYER_GROWTH, _MOST_LAYERS = 1.5, 6  # at coarse
_WALL_UNITS = 100
_LONGEST_STEP = 0.02  # of Lpp / U at coarse; with much longer steps the far field blows up
_ITERATIONS, _SAMPLE_INTERVAL = 1500, 20  # at coarse
_BEACH_STEPS = 3
_CALMING = {
    50: 1 / 2,
    75: 1 / 4,
    100: 1 / 8,
    125: 1 / 16,
    150: 1 / 32,
}  # last iteration at coarse: rate over g / U


@dataclass(frozen=True)
class Stretch:
    """Cells in geometric progression; `expansion` is the last one's size over the first's."""

    length: float
    cells: int
    expansion: float = 1.0


@dataclass(frozen=True)
class Axis:
    start: float
    stretches: tuple[Stretch, ...]

    @property
    def end(self) -> float:
        return self.start + sum(stretch.length for stretch in self.stretches)

    @property
    def cells(self) -> int:
        return sum(stretch.cells for stretch in self.stretches)


@dataclass(frozen=True)
class Layers:
    """The flat cells on the hull. `y_plus` estimates the middle of the first in wall units."""

    count: int
    first: float
    growth: float
    y_plus: float


@dataclass(frozen=True)
class Beach:
    """Outside these bounds, vertical motion is damped at `rate` per second. The rates of beaches add up."""

    fore: float
    aft: float
    side: float
    rate: float


@dataclass(frozen=True)
class Domain:
    """In metres in the hull's frame. `cell` is the length of a cell amidships, before it is halved at the hull.

    `longest_step` is in seconds. Forces need a sample every `sample_interval` iterations.
    `near_field` holds two corners of the box in which the background's cells are halved.
    `calming` holds drags like a beach's that act everywhere, each as its last iteration and its rate.
    """

    axes: tuple[Axis, Axis, Axis]
    cell: float
    near_field: tuple[tuple[float, float, float], tuple[float, float, float]]
    centre: tuple[float, float, float]
    in_water: tuple[float, float, float]
    layers: Layers
    beaches: tuple[Beach, ...]
    calming: tuple[tuple[int, float], ...]
    longest_step: float
    iterations: int
    sample_interval: int

    @property
    def cells(self) -> int:
        return self.axes[0].cells * self.axes[1].cells * self.axes[2].cells


def wave_height(lpp: float, fn: float) -> float:
    """How far the surface may rise or fall near the hull: most of the stagnation head, at moderate speed."""
    return lpp * float(np.clip(0.35 * fn**2, 0.005, 0.04))


def lay_out(
    points: Floats,
    lpp: float,
    fn: float,
    speed: float,
    viscosity: float,
    refinement: float,
    middle_y: float = 0.0,
) -> Domain:
    """Around the (n, 3) `points` of one closed hull or several. The still water surface lies between two cells.

    `middle_y` is that of a catamaran's starboard hull.
    """
    (bow, _, keel), (stern, half_beam, deck) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    wavelength, growth = 2 * pi * fn**2 * lpp, _GROWTH ** (1 / refinement)
    # The waves of a slow ship are short but carry little of its resistance, so they do not set the cell for ever.
    cell = min(lpp / _PER_LENGTH, max(wavelength, lpp / 3) / _PER_WAVELENGTH) / refinement
    waves, near = wave_height(lpp, fn), min(wavelength, lpp)
    # The background's cells are halved in the near field, so they are twice the size that is wanted there.
    middle, room = 2 * cell, max(1.5 * lpp, wavelength)
    axes = (
        _along(bow, stern, lpp, near, middle, growth, (room, max(2.5 * lpp, 3 * wavelength))),
        _across(middle_y, half_beam - middle_y, near, middle, growth, room),
        _upward(
            keel - 0.02 * lpp, waves, middle, growth, (max(1.2 * lpp, wavelength), max(deck, 0) + 0.2 * lpp)
        ),
    )
    near_field = (
        (bow - 0.08 * lpp, -cell, min(keel, -waves) - 0.04 * lpp),
        (stern + 0.9 * near, half_beam + near / 2, waves),
    )
    # The waves that keep up with the ship have the frequency g / U.
    frequency = speed / (fn**2 * lpp)
    rate = frequency / _BEACH_STEPS
    beaches = tuple(
        Beach(bow - reach, stern + near / 2 + reach, half_beam + 0.1 * lpp + reach, rate)
        for reach in (0.4 * lpp + 0.25 * lpp * step for step in range(_BEACH_STEPS))
    )
    return Domain(
        axes=axes,
        cell=cell,
        near_field=near_field,
        centre=(lpp / 2, 0.0, 0.0),
        in_water=(bow - 0.3137 * lpp, 0.4271 * lpp, keel - 0.2693 * lpp),
        layers=_layers(lpp, speed * lpp / viscosity, cell, refinement),
        beaches=beaches,
        calming=tuple((round(last * refinement), share * frequency) for last, share in _CALMING.items()),
        longest_step=_LONGEST_STEP * lpp / speed / refinement,
        iterations=round(_ITERATIONS * refinement),
        sample_interval=round(_SAMPLE_INTERVAL * refinement),
    )


def _along(
    bow: float, stern: float, lpp: float, near: float, middle: float, growth: float, room: tuple[float, float]
) -> Axis:
    """Shortest at the bow, where a bulb or a round stem turns the flow within a small part of the beam."""
    length, margin, end, tip = stern - bow, 0.015 * lpp, middle / 2, middle / 4
    stretches = (
        _reversed(_growing(tip, room[0], growth)),
        _even(tip, margin + 0.025 * length),
        _graded(tip, middle, 0.225 * length),
        _even(middle, 0.5 * length),
        _graded(middle, end, 0.15 * length),
        _even(end, margin + 0.1 * length),
        _graded(end, middle, 0.3 * near),
        _even(middle, 0.6 * near),
        _growing(middle, room[1], growth),
    )
    return Axis(bow - margin - room[0], stretches)


def _across(
    middle_y: float, half_beam: float, near: float, middle: float, growth: float, room: float
) -> Axis:
    """Narrowest at the hull's own middle. Between two hulls they stay narrow, since the waves of both meet there."""
    inner_side = (
        _reversed(_graded(middle / 2, middle, middle_y - 0.6 * half_beam)),
        _reversed(_graded(middle / 4, middle / 2, 0.6 * half_beam)),
    )
    stretches = (
        *(inner_side if middle_y else ()),
        _graded(middle / 4, middle / 2, 0.6 * half_beam),
        _graded(middle / 2, 1.5 * middle, 0.4 * half_beam + near / 2),
        _growing(1.5 * middle, room, growth),
    )
    return Axis(0.0, stretches)


def _upward(under_keel: float, waves: float, middle: float, growth: float, room: tuple[float, float]) -> Axis:
    """The cells on both sides of the still water are equally high, and most of the waves stay among them."""
    flat = middle / _FLATNESS
    below, above = (Stretch(n * flat, n) for n in (ceil(0.3 * waves / flat), ceil(0.45 * waves / flat)))
    depth = max(-under_keel, waves, 2 * below.length)
    stretches = (
        _reversed(_growing(middle / 2, room[0] - under_keel - depth, growth)),
        _reversed(_graded(flat, middle / 2, depth - below.length)),
        below,
        above,
        _growing(flat, room[1] - above.length, growth),
    )
    return Axis(under_keel - room[0], stretches)


def _layers(lpp: float, reynolds: float, cell: float, refinement: float) -> Layers:
    """From the wall function's range outward. A thicker stack collapses round a bulb, and leaves false drag there."""
    # The friction velocity of a flat plate, from the ITTC-57 line.
    wall_unit = lpp / (reynolds * sqrt(0.075 / (log10(max(reynolds, 1e4)) - 2) ** 2 / 2))
    last, growth = 0.28 * cell / 4, _LAYER_GROWTH ** (1 / refinement)
    count = round(1 + log(last / (2 * _WALL_UNITS * wall_unit), growth))
    count = min(max(count, 1), round(_MOST_LAYERS * refinement))
    first = last / growth ** (count - 1)
    return Layers(count, first, growth, first / 2 / wall_unit)


def _even(cell: float, length: float) -> Stretch:
    return Stretch(length, ceil(length / cell - 1e-9))


def _graded(first: float, last: float, length: float) -> Stretch:
    return Stretch(length, max(round(length * log(last / first) / (last - first)), 2), last / first)


def _growing(cell: float, length: float, growth: float) -> Stretch:
    """Continuing from a cell of size `cell`."""
    cells = ceil(log(1 + length * (growth - 1) / (cell * growth), growth))
    return Stretch(length, cells, growth ** (cells - 1))


def _reversed(stretch: Stretch) -> Stretch:
    return Stretch(stretch.length, stretch.cells, 1 / stretch.expansion)
