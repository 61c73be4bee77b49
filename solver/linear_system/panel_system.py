"""Solve for the source densities, reusing earlier factors, and differentiate through that solution."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from autograd.extend import defvjp, defvjp_argnums, primitive
from autograd.tracer import getval, isbox

from ...errors import NoSolutionError
from ...geometry.arrays import Floats, Integers
from ..kernels.images import PORT_SIDE, Images
from ..kernels.influence import NONE, Influence
from ..kernels.sources import Sources
from .equations import Equations
from .factors import Factors, factorise
from .krylov import conjugate_residuals

STREAM = np.array([1.0, 0.0, 0.0])
TOLERANCE = 2e-5  # of a solve: just above the rounding of the single-precision sums
_STEPS_ON_OLD_FACTORS = 12  # about what new factors and their own steps cost
_USEFUL_RESIDUAL = 0.01  # under which new factors go on from where the old ones came to
_MOST_STEPS = 150  # a sound system takes under 40
_ADJOINT_TOLERANCE = 1e-3  # the largest residual of an adjoint that still gives a gradient to about 1 %


@dataclass(frozen=True, eq=False)
class Start:
    """What a solved system hands to a similar one."""

    factors: Factors
    strengths: Floats


@dataclass(frozen=True, eq=False)
class Solved:
    """`velocities` are (m, 3) and include the onset flow."""

    velocities: Floats
    start: Start
    residual: float
    converged: bool
    steps: int


def solve_system(
    sources: Sources,
    points: Floats,
    equations: Equations,
    start: Start | None,
    tolerance: float,
    influence: Influence | None = None,
    onset: Floats = STREAM,
) -> tuple[Solved, Floats]:
    """Also gives the source densities. Both results follow autograd's tracing if the arguments are traced.

    `influence` is that of these sources on these points; by default they have an image on the port side.
    `onset` is the velocity that theirs add to.
    """
    influence = influence or influence_of(sources, points, PORT_SIDE)
    plain = Equations(*map(getval, equations))
    right = -plain.applied(np.broadcast_to(getval(onset), (len(points), 3))) - plain.constant

    def forward(strengths: Floats) -> tuple[Floats, Floats]:
        induced = influence.velocities(strengths)
        return plain.applied(induced), induced

    residual = np.inf
    if start is not None and start.factors.size == len(points):
        factors = start.factors
        strengths, induced, residual, steps = conjugate_residuals(
            forward, factors.solve, right, start.strengths, tolerance, _STEPS_ON_OLD_FACTORS
        )
    for thorough, most_steps in ((False, _MOST_STEPS // 2), (True, _MOST_STEPS)):
        if not residual <= tolerance:
            factors = factorise(influence, plain, thorough)
            guess = strengths if residual < _USEFUL_RESIDUAL and not thorough else None
            with np.errstate(over="ignore", invalid="ignore"):
                strengths, induced, residual, steps = conjugate_residuals(
                    forward, factors.solve, right, guess, tolerance, most_steps
                )
    solved = Start(factors, strengths)
    if not any(map(isbox, (points, onset, *sources, *equations))):
        return Solved(onset + induced, solved, residual, residual <= tolerance, steps), strengths

    def adjoint(weights: Floats) -> Floats:
        def backward(multipliers: Floats) -> tuple[Floats, Floats]:
            return influence.transposed(plain.transposed(multipliers)), np.zeros(0)

        if not weights.any():
            return weights
        multipliers, _, left, _ = conjugate_residuals(
            backward, lambda r: factors.solve(r, True), weights, None, 3 * tolerance, _MOST_STEPS
        )
        if not left <= _ADJOINT_TOLERANCE:
            raise NoSolutionError(
                f"The adjoint of the flow did not converge (residual {left:.2g}), so there is no gradient. "
                "Try another quality."
            )
        return multipliers

    # One Newton step from the solution changes no value, but carries the derivative of the solution.
    unchanged = onset + _induced(influence, strengths, induced, points, *sources)
    change = _newton_step(adjoint, equations.applied(unchanged) + equations.constant)
    return Solved(
        unchanged + _of_change(influence, change), solved, residual, residual <= tolerance, steps
    ), strengths + change


def induced_velocities(
    sources: Sources, points: Floats, strengths: Floats, images: Images = PORT_SIDE
) -> Floats:
    """(m, 3) velocities at further points, without the stream. Follows autograd's tracing."""
    influence, plain = influence_of(sources, points, images), getval(strengths)
    unchanged = _induced(influence, plain, influence.velocities(plain), points, *sources)
    return unchanged + _of_change(influence, strengths - plain)


def influence_of(sources: Sources, points: Floats, images: Images, owners: Integers = NONE) -> Influence:
    return Influence(Sources(*map(getval, sources)), getval(points), images, owners)


@primitive
def _induced(influence: Influence, strengths: Floats, known: Floats, *geometry: Floats) -> Floats:
    return known


def _induced_vjp(
    wanted: tuple[int, ...], _: Floats, arguments: tuple, __: dict
) -> Callable[[Floats], list[Floats]]:
    influence, strengths = arguments[:2]

    def pull(weights: Floats) -> list[Floats]:
        by_points, by_sources = influence.gradients(strengths, weights)
        return [(by_points, *by_sources)[place - 3] for place in wanted]

    return pull


@primitive
def _newton_step(adjoint: Callable[[Floats], Floats], residual: Floats) -> Floats:
    return np.zeros_like(residual)


@primitive
def _of_change(influence: Influence, change: Floats) -> Floats:
    return np.zeros((influence.count, 3))


defvjp_argnums(_induced, _induced_vjp)
defvjp(_newton_step, lambda _, adjoint, __: lambda weights: -adjoint(weights), argnums=[1])
defvjp(_of_change, lambda _, influence, __: influence.transposed, argnums=[1])
