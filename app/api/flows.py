"""A hull's resistance."""

import warnings
from typing import Any

from ...solver import methods
from ...solver.condition import fn_of
from .arguments import require_numbers
from .hulls import Hull, require_hull, spaced
from .results import Result, public_result
from .solver_options import condition_of, takes_solver_options


@takes_solver_options()
def resistance(
    hull: Hull,
    fn: float | None = None,
    *,
    knots: float | None = None,
    speed: float | None = None,
    spacing: float | None = None,
    **options: Any,
) -> Result:
    """The resistance at one speed: a Froude number on Lpp, `knots`, or `speed` in m/s.

    `spacing` makes a catamaran of two such hulls, and the forces are then for both.
    `cuts` is a list of distances, and `appendages` a list of (area, 1 + k2). A flow that does not converge is
    returned with `converged` false, and a RuntimeWarning.
    """
    require_hull(hull)
    require_numbers(fn=fn, knots=knots, speed=speed)
    condition = condition_of(fn_of(hull.lpp, fn, knots, speed), **options)
    result = methods.resistance(spaced(hull, spacing), condition)
    if not result.converged:
        is_unsteady = condition.dispersion(hull.lpp).is_near_critical
        cause = "is near the critical speed, and not steady" if is_unsteady else "did not converge"
        warnings.warn(f"The flow at Fn {result.fn:.4g} {cause}.", RuntimeWarning, stacklevel=2)
    return public_result(result)
