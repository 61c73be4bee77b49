"""The Rankine source solver for a hull and the designs made from it. Metres outside, lengths on Lpp inside."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Literal

import numpy as np

from ...geometry.arrays import Complexes, Floats, Integers, Move
from ...geometry.hull import Hull
from ...geometry.panelling.panels import Panels
from ..condition import Condition
from ..flow import Flow
from ..free_surface.resolution import RESOLUTIONS
from ..free_surface.surface_plan import middle_of, plan_surface
from ..kernels.threads import blas_threads
from ..shallow_water import check_afloat, grounded_by_squat
from ..viscous.boundary_layer import line_over_plate
from . import flow_checks, wave_field
from .convergence import Iterated, converge, relaxed, repanelled
from .double_body import DoubleBodySystem, solve_double_body
from .flow_gradient import Gradients, fixed_gradients, gathered, running_gradients
from .iteration import FlowModel, IterationState, first_iteration, iterate
from .panelled_hull import PanelledHull
from .readings import Readings
from .repanelling import Paneller
from .solution import Solution, balance_of
from .solved_flow import flow_of
from .transverse_cuts import Directions
from .wetted_hull import WettedHull

# Of the draft: how far a design may move its waterline before it is panelled again. Half the top row's height.
_LEVEL_SLACK = 0.03
_FEELS_BOTTOM = 0.6  # depth Froude number, at which the transverse waves are 0.8 % longer than in deep water


class FlowSolver:
    """Every design starts from the parent's grid, factors and solution, so its result depends on nothing else.

    Gradients raise NoSolutionError if their adjoint does not converge.
    """

    def __init__(self, hull: Hull, condition: Condition, panelled: PanelledHull | None = None) -> None:
        self.hull = hull
        self._lpp, self._condition, self._fn = hull.lpp, condition, condition.fn
        self._model = FlowModel(
            condition.fn,
            condition.method == "nonlinear",
            condition.attitude == "free",
            condition.reynolds(hull.lpp, hull.lpp) if condition.boundary_layer else None,
            condition.depth and condition.depth / hull.lpp,
        )
        self._line_ratio = line_over_plate(self._model.reynolds) if self._model.reynolds else 1.0
        self._panelled = panelled or PanelledHull(hull, RESOLUTIONS[condition.quality])
        self._resolution, self._paneller = self._panelled.resolution, self._panelled.paneller
        self._at_rest = self._panelled.at_rest
        waterlines, waves = self._at_rest.waterlines, self._model.dispersion
        half_beam = float(waterlines[0][:, 1].max())
        # A cut along the track would need a far longer domain for the waves of a second hull, or of shallow water.
        is_alone_and_deep = not hull.is_catamaran and waves.depth_froude < _FEELS_BOTTOM
        self._cut_y = wave_field.analysed_cuts(half_beam, self._fn) if is_alone_and_deep else None
        self._directions = Directions.of(waves, 2 * float(middle_of(waterlines)))
        flow_checks.check_cuts(condition.cuts, half_beam, hull.lpp)
        farthest = max((abs(y) / hull.lpp for y in condition.cuts), default=0.0)
        self._plan = plan_surface(waves, self._resolution, waterlines, farthest)
        flow_checks.check_size(self._plan, len(self._at_rest.faces), condition)
        self._last: Solution | None = None
        self.last_flow: Flow | None = None

    @property
    def panels(self) -> Panels:
        """The parent's, at rest."""
        return self._paneller.at_rest.moved(lambda points: points * self._lpp)

    @property
    def sensitivity_faces(self) -> Integers:
        """(n, 4) places among the corners of `sensitivity`."""
        return (self._last or self._parent).state.given.faces()

    def solve(self, design: Move | Hull | None = None) -> Flow:
        """The parent, the parent moved, or another hull of the same build, which gets the parent's panel counts."""
        with blas_threads():
            if design is None:
                self._last = self._parent
            elif isinstance(design, Hull):
                paneller = Paneller(design, self._lpp, self._resolution, self._paneller.layouts)
                self._last = self._solve(paneller, _unmoved, self._parent)
            else:
                self._last = self._solve(
                    self._paneller, lambda p: design(p * self._lpp) / self._lpp, self._parent
                )
            self.last_flow = self._flow(self._last)
        return self.last_flow

    def gradient(self, scalar: Callable[[Readings], Floats]) -> tuple[Floats, Floats]:
        """For the design last solved: its (n, 3) panel corners before the design's move, and the gradient of
        `scalar` for where they are after it, per metre. A flow that iterates has the corners of the running hull,
        and then those of the hull at rest.

        `scalar` is any function of the readings that autograd can follow, such as `lambda flow: flow.trim_deg`.
        """
        with blas_threads():
            corners, pull = self._differentiated(scalar)
            return corners, pull(np.array(1.0))

    def sensitivity(
        self, quantity: Literal["wave", "wave_pattern"], weights: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """The `gradient` of a drag area, gathered on the running hull. `weights` multiply the wave pattern's
        directions."""
        corners, gradient = self.gradient(
            lambda flow: flow.wave_drag_area if quantity == "wave" else flow.pattern_drag_area(weights)
        )
        return gathered(corners, gradient, len((self._last or self._parent).state.given.points))

    def spectrum_sensitivity(self) -> tuple[Floats, Complexes]:
        """The corners of `gradient`, and the (directions, n, 3) gradients of the amplitudes: two adjoint solves for
        each. A nonlinear or free flow's surface and attitude do not respond."""
        with blas_threads():
            corners, pull = self._differentiated(lambda flow: flow.amplitude_parts, responds=False)
            real, imaginary = (
                np.array(
                    [pull(np.outer(part, direction)) for direction in np.eye(len(self._directions.angles))]
                )
                for part in np.eye(2)
            )
        return corners, real + 1j * imaginary

    @cached_property
    def _parent(self) -> Solution:
        return self._solve(self._paneller, _unmoved, None)

    def _solve(self, paneller: Paneller, design: Move, parent: Solution | None) -> Solution:
        model = self._model
        if parent is None:
            given, hull = paneller.at_rest, self._at_rest
        else:
            given, hull = self._floating(paneller, design)
        draft = -float(hull.points[:, 2].min()) * self._lpp
        check_afloat(draft, self._condition)
        system = DoubleBodySystem(hull, model.depth) if parent else self._panelled.double_body(model.depth)
        double_body = solve_double_body(system, model.reynolds, parent.double_body if parent else None)
        frozen_spacing = parent is not None and paneller is self._paneller
        anchor = parent.level if parent and frozen_spacing and model.is_smooth_in_shape else None
        if parent is None or not model.iterates:
            start = parent.state.waves.solved.start if parent else None
            first = first_iteration(model, self._plan, given, double_body, start)
        else:
            last = parent.state
            panelling = partial(
                repanelled, model, paneller, design, last.given if frozen_spacing else None, anchor
            )
            first = iterate(model, panelling, last, relaxed(last))
        if model.iterates:
            iterated = converge(
                model, paneller, design, balance_of(model, system.hull), first, frozen_spacing, anchor
            )
        else:
            iterated = Iterated(first, (first.waves.solved.residual,), first.waves.solved.converged)
        solution = Solution(model, paneller, design, anchor, given, double_body, iterated)
        if iterated.grounded or (
            model.depth and self._readings(iterated.state, np.zeros(())).keel_clearance <= 0
        ):
            raise grounded_by_squat(draft, self._condition, self._lpp)
        return solution

    def _floating(self, paneller: Paneller, design: Move) -> tuple[Panels, WettedHull]:
        """The panels of a design at rest, before its move and after it."""
        given = paneller.at_rest
        hull = self._at_rest if paneller is self._paneller else WettedHull.of(given)
        moved = design(hull.points)
        # Levelling the top row folds a flat overhang. That cancels only if the waves are solved on the same panels.
        slack = 0.0 if self._model.is_smooth_in_shape else -_LEVEL_SLACK * moved[:, 2].min()
        if abs(moved[hull.top, 2]).max() > slack + 1e-12:
            given = paneller.under(
                paneller.still_water,
                design,
                like=given,
                anchor=paneller.still_level if self._model.is_smooth_in_shape else None,
            )
            hull = WettedHull.of(given)
            moved = design(hull.points)
        return given, hull.at(moved).levelled(0.0)

    def _readings(self, state: IterationState, panel_error: Floats) -> Readings:
        return Readings(
            state,
            panel_error,
            self._model,
            self._lpp,
            self._cut_y,
            self._directions,
            self._condition.wave_estimate,
            self._line_ratio,
        )

    def _differentiated(self, scalar: Callable[[Readings], Floats], responds: bool = True) -> Gradients:
        def measure(state: IterationState, panel_error: Floats) -> Floats:
            return scalar(self._readings(state, panel_error))

        last = self._last or self._parent
        corners, pull = (
            running_gradients(last, measure, responds)
            if self._model.iterates
            else fixed_gradients(last, self._plan, measure)
        )
        return corners * self._lpp, lambda weights: pull(weights) / self._lpp

    def _flow(self, solution: Solution) -> Flow:
        readings = self._readings(solution.state, solution.double_body.panel_error)
        return flow_of(readings, solution.iterated, solution.double_body, solution.paneller, self._condition)


def _unmoved(points: Floats) -> Floats:
    return points
