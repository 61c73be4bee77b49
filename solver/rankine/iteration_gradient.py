"""The adjoint of a converged running state. Lengths are on Lpp.

That state is a fixed point: one more iteration gives back the guess that it starts from. So that one iteration is
traced, and a Krylov method finds how the guess responds.
"""

from collections.abc import Callable
from dataclasses import replace

import autograd.numpy as np
import numpy
from autograd import make_vjp
from autograd.misc import flatten

from ...errors import NoSolutionError
from ...geometry.arrays import Floats
from ...geometry.panelling.panels import Panels
from ..free_surface.surface_condition import Base
from ..linear_system.krylov import conjugate_residuals
from ..linear_system.panel_system import STREAM
from ..tracing import change_of
from ..viscous.displacement import Displacement
from .attitude import Balance, posed
from .double_body import DoubleBody
from .iteration import Guess, IterationState, iterate
from .repanelling import Water
from .sliding import Sliding
from .solution import Solution, balance_of
from .wetted_hull import WettedHull

# Of a running state, and the `panel_error` of the hull at rest.
Measure = Callable[[IterationState, Floats], Floats]

_TOLERANCE, _USABLE = 1e-2, 0.1  # residuals of the response: to stop at, and to refuse
_MOST_STEPS = 30  # most flows take 2 to 5


def running_adjoint(
    solution: Solution, sliding: Sliding, measure: Measure, responds: bool
) -> Callable[[Floats], tuple[Floats, Floats]]:
    """From weights on the `measure` to its gradients: for the running hull's corners after the design's move, and
    for the `figures_at_rest`. Unless the guess `responds`, it is held."""
    model, converged = solution.model, solution.state
    solved, guess, points = converged.waves, converged.guess, solution.design(converged.given.points)
    balance, parts = balance_of(model, solution.double_body.hull), _parts(guess)
    at_rest = figures_at_rest(solution.double_body, balance)
    start, unflatten = flatten([parts, points, at_rest])
    sizes = [np.size(part) for part in parts]
    scales, count = numpy.repeat(_scales(guess, model.fn), sizes), sum(sizes)
    shape: tuple[int, ...] = ()

    def iterated(flat: Floats) -> Floats:
        nonlocal shape
        traced, corners, (error, weight, centre, stern_pressure) = unflatten(flat)

        def slid(attitude: Floats, water: Water) -> tuple[Panels, WettedHull]:
            hull = solved.hull.at(solved.hull.points + change_of(posed(corners, attitude)))
            return converged.given, sliding.reaching(hull, water)

        last, body = converged, converged.double_body
        if body.displacement is not None:
            displacement = replace(body.displacement, stern_pressure=stern_pressure)
            last = replace(converged, double_body=replace(body, displacement=displacement))
        state = iterate(model, slid, last, _from_parts(traced, guess))
        attitude = guess.attitude
        if balance is not None:
            floating = replace(balance, weight=weight, centre=centre)
            attitude = state.attitude + floating.correction(state.waves.loads, state.attitude)
        following = _parts(Guess(state.waves.surface, attitude, state.waves.grid.x, state.wanted))
        measured = measure(state, error)
        shape = np.shape(measured)
        return np.concatenate([*(np.ravel(part) for part in following if responds), np.ravel(measured)])

    pull, values = make_vjp(iterated)(start)

    def feedback(multipliers: Floats) -> tuple[Floats, Floats]:
        if not multipliers.any():
            return multipliers, numpy.zeros(len(start))
        back = pull(numpy.append(multipliers / scales, numpy.zeros(len(values) - count)))
        return multipliers - scales * back[:count], back

    def gradients(weights: Floats) -> tuple[Floats, Floats]:
        total = pull(numpy.append(numpy.zeros(count * responds), numpy.broadcast_to(weights, shape)))
        if responds and total[:count].any():
            _, further, residual, _ = conjugate_residuals(
                feedback, numpy.array, scales * total[:count], numpy.zeros(count), _TOLERANCE, _MOST_STEPS
            )
            if not residual <= _USABLE:
                raise NoSolutionError(
                    f"The adjoint of the running state did not converge (residual {residual:.2g}), so there is no "
                    "gradient. Try another quality."
                )
            total = total + further
        _, by_corner, by_figure = unflatten(total)
        return by_corner, by_figure

    return gradients


def figures_at_rest(body: DoubleBody, balance: Balance | None) -> Floats:
    """All that the running state takes from the hull at rest."""
    weight, centre = (balance.weight, balance.centre) if balance else (0.0, 0.0)
    return np.array(
        [body.panel_error, weight, centre, body.displacement.stern_pressure if body.displacement else 0.0]
    )


def _parts(guess: Guess) -> list[Floats]:
    return [
        *guess.base,
        guess.attitude,
        guess.stations,
        *(guess.displacement.arrays if guess.displacement else ()),
    ]


def _from_parts(parts: list[Floats], like: Guess) -> Guess:
    velocities, heights, attitude, stations, *layer = parts
    displacement = like.displacement and Displacement(like.displacement.cells, *layer)
    return Guess(Base(velocities, heights), attitude, stations, displacement)


def _scales(guess: Guess, fn: float) -> list[float]:
    """How far each of the `_parts` moves when the whole disturbance changes, so that a residual can weigh them."""
    head, (velocities, heights), layer = fn**2 / 2, guess.base, _parts(guess)[4:]
    usual = (velocities - STREAM, heights, 0.1 * head, numpy.full(len(guess.stations), 0.1 * head), *layer)
    return [max(float(numpy.linalg.norm(part)), 1e-12) for part in usual]
