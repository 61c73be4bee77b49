"""The gradient of a solved flow for the corners of its panels. Lengths are on Lpp.

The design is solved again under autograd, from its own solution, which takes no further steps.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from autograd import make_vjp
from scipy import sparse
from scipy.spatial import KDTree

from ...geometry.arrays import Floats
from ..free_surface.surface_plan import SurfacePlan
from ..tracing import change_of
from .double_body import DoubleBody, DoubleBodySystem, solve_double_body
from .iteration import first_iteration
from .iteration_gradient import Measure, figures_at_rest, running_adjoint
from .sliding import Sliding
from .solution import Solution, balance_of

# The (n, 3) corners before the design's move, and from weights on a measure to its gradient for where they are after.
Gradients = tuple[Floats, Callable[[Floats], Floats]]

_NEIGHBOURS = 8  # corners for a local plane: a panel's own, and as many again


def fixed_gradients(solution: Solution, plan: SurfacePlan, measure: Measure) -> Gradients:
    """Of a flow that does not iterate."""

    def measured(points: Floats) -> Floats:
        body, last = _double_body(solution, points, None), solution.state
        state = first_iteration(solution.model, plan, last.given, body, last.waves.solved.start)
        return measure(state, body.panel_error)

    return solution.state.given.points, make_vjp(measured)(solution.double_body.hull.points)[0]


def running_gradients(solution: Solution, measure: Measure, responds: bool) -> Gradients:
    """Of a flow that iterates: for the corners of the running hull, and then for those of the hull at rest."""
    model, paneller, design, given = solution.model, solution.paneller, solution.design, solution.state.given
    anchor = solution.level if solution.anchor is None else solution.anchor
    running = Sliding.measured(paneller, given, solution.level, anchor, solution.running, model.nonlinear)
    pull_running = running_adjoint(solution, running, measure, responds)

    def at_rest(points: Floats) -> Floats:
        sliding = None
        if model.is_smooth_in_shape:
            level = paneller.level_on(paneller.still_water, design)
            sliding = Sliding.measured(
                paneller, solution.given_at_rest, level, paneller.still_level, design, False
            )
        body = _double_body(solution, points, sliding)
        return figures_at_rest(body, balance_of(model, body.hull))

    resting = solution.double_body.hull.points
    pull_at_rest = cache(lambda: make_vjp(at_rest)(resting)[0])

    def pull(weights: Floats) -> Floats:
        by_corner, by_figure = pull_running(weights)
        return np.vstack([by_corner, pull_at_rest()(by_figure) if by_figure.any() else 0 * resting])

    return np.vstack([given.points, solution.given_at_rest.points]), pull


def gathered(corners: Floats, gradient: Floats, count: int) -> tuple[Floats, Floats]:
    """On the first `count` corners. The others lie on the same skin, and follow them by local linear fits."""
    kept, others = corners[:count], corners[count:]
    if not len(others):
        return corners, gradient
    distances, nearest = KDTree(kept).query(others, _NEIGHBOURS)
    reach = distances[:, -1:] + 1e-12
    closeness = 1 / (distances / reach + 0.1)
    offsets = (kept[nearest] - others[:, None]) / reach[..., None]
    terms = np.concatenate([np.ones((*nearest.shape, 1)), offsets], axis=2) * closeness[..., None]
    # The corners lie in a plane, so the slope across it needs a little stiffness.
    normal = np.einsum("nki,nkj->nij", terms, terms) + 1e-2 * np.diag([0, 1, 1, 1])
    weights = np.linalg.solve(normal, terms.transpose(0, 2, 1))[:, 0] * closeness
    starts = _NEIGHBOURS * np.arange(len(others) + 1)
    fits = sparse.csr_array((weights.ravel(), nearest.ravel(), starts), (len(others), count))
    return kept, gradient[:count] + fits.T @ gradient[count:]


def _double_body(solution: Solution, points: Floats, sliding: Sliding | None) -> DoubleBody:
    solved = solution.double_body
    hull = solved.hull.at(solved.hull.points + change_of(points))
    if sliding is not None:
        hull = sliding.reaching(hull, [lambda x: np.zeros(len(x))] * len(hull.tops))
    return solve_double_body(
        DoubleBodySystem(hull.levelled(0.0), solution.model.depth), solution.model.reynolds, solved
    )
