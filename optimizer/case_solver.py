"""The resistance of designs at one speed and draft, and the chain from the adjoint back to the variables."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..geometry.arrays import Floats, Move
from ..geometry.hull import Hull
from ..geometry.hydrostatics import hydrostatics
from ..geometry.integrals import Wetted
from ..solver.components import result_from_flow
from ..solver.condition import Condition
from ..solver.methods import Solver
from ..solver.result import Result
from .case import Case
from .constraints.particulars import baseline_depth
from .objectives import Objective
from .space import Design

if TYPE_CHECKING:
    from ..solver.rankine.flow_solver import FlowSolver
    from ..solver.rankine.readings import Readings

_RELATIVE_STEP = 1e-6


class CaseSolver:
    """Keeps the parent's panels and factors from design to design. Derivatives are of the design solved
    last.
    """

    def __init__(self, parent: Hull, case: Case) -> None:
        self._case = case
        self._parent = case.floated(parent)
        self._shift = np.array([0.0, 0.0, case.deeper])
        self._flow_solver: FlowSolver | None = None
        self._solver: Solver | None = None
        self._last: tuple[Floats, Result] | None = None
        self._parents: dict[Condition, Result] = {}

    def solve(self, design: Design) -> Result:
        """A search asks for the derivatives of a design after its value, so the last flow is kept."""
        if self._last and self._flow_solver:
            values, result = self._last
            if np.array_equal(values, design.values) and result.flow is self._flow_solver.last_flow:
                return result
        self._last = design.values.copy(), self._solve(design)
        return self._last[1]

    def parent_like(self, result: Result) -> Result:
        """The parent, by the method and on the grid of a design's result."""
        condition = replace(result.condition, fn=self._case.condition.fn)
        if condition not in self._parents:
            self._parents[condition] = Solver(self._parent, condition).solve()
        return self._parents[condition]

    def _solve(self, design: Design) -> Result:
        hull = self._case.floated(design.hull)
        condition = self._case.condition_for(hull)
        at_rest = hydrostatics(hull, condition.water.density)
        # The solvers hold the speed of the parent's Froude number, whatever the length of a design.
        shape: Hull | Move = replace(hull, lpp=self._parent.lpp)
        if not design.space.family:
            shape = lambda points: design.move(points + self._shift) - self._shift  # noqa: E731
        if condition.solves_flow:
            return result_from_flow(self.flow_solver.solve(shape), at_rest, condition)
        self._solver = self._solver or Solver(self._parent, self._case.condition)
        return self._solver.solve(shape, replace(at_rest, lpp=self._parent.lpp))

    @property
    def flow_solver(self) -> "FlowSolver":
        from ..solver.rankine.flow_solver import FlowSolver

        self._flow_solver = self._flow_solver or FlowSolver(self._parent, self._case.condition)
        return self._flow_solver

    def gradient(self, design: Design, result: Result, objective: Objective) -> Floats:
        """Of the objective at this condition, for the variables."""
        if distance := objective.distance:
            return self.gradient_of(design, lambda flow: flow.wave_height(distance))
        assert result.spectrum is not None
        weights = objective.direction_weights(result.spectrum)
        if objective.quantity == "wave_pattern":
            gradient = self.gradient_of(design, lambda flow: flow.pattern_drag_area(weights))
        elif objective.quantity.startswith("total") and result.form_factor_source == "computed":
            gradient = self.gradient_of(design, lambda flow: flow.wave_drag_area + flow.viscous_drag_area)
        else:
            gradient = self.gradient_of(design, lambda flow: flow.wave_drag_area)
        gradient *= objective.per_drag_area(result)
        if objective.quantity.startswith("total"):
            by_vertex, by_beam = viscous_gradient(self._wetted(design), result, objective)
            gradient += design.jacobian.T @ by_vertex.ravel()
            one = design.one_hull
            gradient += by_beam * (one.jacobian.T @ self._wetted(one).beam.gradient().ravel())
        return gradient

    def _wetted(self, design: Design) -> Wetted:
        return Wetted.of(self._case.floated(design.hull)) if self._case.deeper else design.wetted

    def gradient_of(self, design: Design, scalar: Callable[["Readings"], Floats]) -> Floats:
        """Of any scalar of the flow, for the variables."""
        points, by_corner = self.flow_solver.gradient(scalar)
        return design.space.change.pullback(design.values, points + self._shift, by_corner)

    def wave_jacobian(self, design: Design, result: Result, objective: Objective) -> Floats:
        """Of real amplitudes whose squares add up to the wave pattern's part of the objective."""
        assert result.spectrum is not None
        points, by_corner = self.flow_solver.spectrum_sensitivity()
        jacobian = design.space.change.jacobian(design.values, points + self._shift)
        weights = np.sqrt(objective.direction_weights(result.spectrum) * objective.per_drag_area(result))
        derivatives = weights[:, None] * (by_corner.reshape(len(weights), -1) @ jacobian)
        return np.vstack([derivatives.real, derivatives.imag])


def viscous_gradient(wetted: Wetted, result: Result, objective: Objective) -> tuple[Floats, float]:
    """The objective's derivatives with the flow held: what follows from the particulars by formulas.

    They are for the (n, 3) vertices at a fixed beam, and for that beam, which is one hull's.
    """
    assert result.flow is not None
    at_rest = result.hydrostatics
    particulars = {
        ("volume",): wetted.volume,
        ("wetted_area",): wetted.area,
        ("lcb",): wetted.lcb,
        ("midship_area",): wetted.section_area(at_rest.stations[at_rest.section_areas.argmax()]),
        ("lwl",): wetted.length,
        ("draft", "draft_fore", "draft_aft"): baseline_depth(wetted),
    }
    # On local velocities the friction does not go through the wetted area, so the ship's speed stands in.
    condition = replace(result.condition, friction="ship")

    def objective_with(fields: tuple[str, ...], step: float) -> float:
        assert result.flow is not None
        changed = replace(at_rest, **{name: getattr(at_rest, name) + step for name in fields})
        return objective.of(result_from_flow(result.flow, changed, condition))

    def derivative(fields: tuple[str, ...], size: float) -> float:
        step = _RELATIVE_STEP * size
        return (objective_with(fields, step) - objective_with(fields, -step)) / (2 * step)

    gradient = (
        -derivative(("waterline_start",), at_rest.lwl)
        * wetted.extreme((-1, 0, 0), wetted.waterline).gradient()
    )
    for fields, integral in particulars.items():
        gradient += derivative(fields, integral.value) * integral.gradient()
    return gradient, derivative(("beam",), at_rest.beam)
