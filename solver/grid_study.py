"""The numerical uncertainty of a result, from the same flow on three grids."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from .result import Result

QUANTITIES = {"cw": "cw", "cwp": "cwp", "ct": "ct", "sinkage_m": "sinkage", "trim_deg": "trim_deg"}
# Below the lowest order the extrapolation would reach far beyond the three values. Flat panels are of second order
# at best, so faster convergence is luck and earns no narrower band.
LOWEST_ORDER, HIGHEST_ORDER = 0.5, 2.0
# Roache's factors for the grid convergence index: 1.25 where three grids show an order, and 3 otherwise.
SAFETY_FACTOR, SAFETY_FACTOR_WITHOUT_ORDER = 1.25, 3.0


@dataclass(frozen=True)
class Uncertainty:
    """`values` run from coarse to fine. The method's limit should lie within `uncertainty` of the last.

    `order` and `extrapolated` are None unless the values close in on a limit from one side.
    """

    values: tuple[float, ...]
    convergence: Literal["monotonic", "oscillatory", "divergent"]
    uncertainty: float
    order: float | None = None
    extrapolated: float | None = None


def grid_uncertainty(results: Sequence[Result]) -> dict[str, Uncertainty]:
    """For each quantity that the grid changes, from a coarse, a medium and a fine result."""
    # The panels cover surfaces, so their size falls as the root of their number.
    sizes = [result.unknowns**-0.5 for result in results]
    series = {key: [getattr(result, name) for result in results] for key, name in QUANTITIES.items()}
    return {key: estimate(sizes, values) for key, values in series.items() if any(values)}


def estimate(sizes: Sequence[float], values: Sequence[float]) -> Uncertainty:
    """Roache's grid convergence index for three falling panel sizes, in any ratios.

    Where the values show no order of convergence, it is three times their range.
    """
    first, second = values[1] - values[0], values[2] - values[1]

    def misfit(order: float) -> float:
        coarse, medium, fine = (size**order for size in sizes)
        return abs(second) * (coarse - medium) - abs(first) * (medium - fine)

    if first * second <= 0 or misfit(LOWEST_ORDER) >= 0:
        spread = SAFETY_FACTOR_WITHOUT_ORDER * (max(values) - min(values))
        return Uncertainty(tuple(values), "oscillatory" if first * second <= 0 else "divergent", spread)
    from scipy.optimize import brentq  # slow to import, and few commands need it

    order = brentq(misfit, LOWEST_ORDER, HIGHEST_ORDER) if misfit(HIGHEST_ORDER) > 0 else HIGHEST_ORDER
    error = second / (math.pow(sizes[1] / sizes[2], order) - 1)
    expected_from_first = first * sizes[2] ** order / (sizes[0] ** order - sizes[1] ** order)
    band = SAFETY_FACTOR * max(abs(error), abs(expected_from_first))
    return Uncertainty(tuple(values), "monotonic", band, order, values[2] + error)
