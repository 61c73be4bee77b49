"""One design of a hull, from its variables to its margins and objectives."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from ..errors import HullwrightError, NoSolutionError
from ..geometry.arrays import Floats
from ..geometry.hull import Hull
from ..solver.result import Result
from .case import Case
from .case_solver import CaseSolver
from .constraints.constraint import Constraint, ConstraintValues, FlowConstraint
from .evaluation import MARGIN_OF_NO_DESIGN, Evaluation, Order, Request, stacked
from .objectives import Objective
from .pools import Pool, value_of
from .space import Design, DesignSpace
from .user_code.function import FunctionError, UserFunction
from .user_code.travel import FunctionCheck
from .workers import Answer, Job, WorkersError

_DIFFERENCE_STEP = 1e-4
_NOT_CONVERGED = "The flow did not converge. Try the linear method, or another quality."
# What an extreme shape can cause. Any other error is a fault of the program, and must not pass for a bad design.
NO_SOLUTION = (HullwrightError, np.linalg.LinAlgError, FloatingPointError)


class HullEvaluator:
    """`allowances` are taken off the geometric constraints' margins, in their own units."""

    def __init__(
        self,
        space: DesignSpace,
        constraints: Sequence[Constraint],
        cases: Sequence[Case],
        objectives: Sequence[Objective],
        flow_constraints: Sequence[FlowConstraint] = (),
        functions: Sequence[UserFunction] = (),
    ) -> None:
        self.space, self.constraints = space, tuple(constraints)
        self.cases, self.objectives = tuple(cases), tuple(objectives)
        self.lower, self.upper, self.start = space.lower, space.upper, space.start
        self.flow_constraints, self.flow_constraint_count = tuple(flow_constraints), len(flow_constraints)
        # The differences for a constraint on the flow give the objective's gradient at no further cost.
        has_adjoint = self.cases[0].condition.solves_flow and not space.family
        has_adjoint &= all(constraint.has_adjoint for constraint in flow_constraints)
        has_adjoint &= self.objectives[0].function is None
        self._function_check = FunctionCheck(functions)
        self.highest_order = Order.SPECTRUM if has_adjoint else Order.VALUE
        self.allowances = np.zeros(len(self.constraints))
        self._solvers: list[CaseSolver] = []
        self._pool = Pool()
        self._last_design: Design | None = None
        self._latest: tuple[Design, list[ConstraintValues]] | None = None
        self._row_counts = [len(rows.values) for rows in self._measured(self.start)[1]]

    def __getstate__(self) -> dict[str, object]:
        # The check comes first, to name a function that cannot be pickled.
        kept_here = {"_solvers": [], "_pool": Pool(), "_last_design": None, "_latest": None}
        return {"_function_check": self._function_check} | vars(self) | kept_here

    @property
    def all_constraints(self) -> tuple[Constraint | FlowConstraint, ...]:
        """In the order of an evaluation's margins."""
        return (*self.constraints, *self.flow_constraints)

    @property
    def solvers(self) -> list[CaseSolver]:
        self._solvers = self._solvers or [CaseSolver(self.space.parent, case) for case in self.cases]
        return self._solvers

    def spread_over(self, pool: Pool) -> None:
        """Solve a design's conditions on the pool's workers, if they are several and worth the journey."""
        if len(self.cases) > 1 and self.cases[0].condition.solves_flow:
            self._pool = pool

    def at_conditions(
        self, values: Floats, works: Mapping[int, Callable[[CaseSolver, Design], Answer]]
    ) -> list[Answer]:
        """Each work with the solver of the condition of that number. A condition always has the same worker,
        which holds its parent's flow and its last design's.
        """
        jobs = [Job(partial(_at_condition, index, values, work), index) for index, work in works.items()]
        if not self._pool.has_workers:
            return [job.work(self) for job in jobs]
        # All must end before an error is raised: a worker that is stopped loses its flows.
        return [value_of(answer) for answer in list(self._pool.in_order(self, jobs))]

    def design(self, values: Floats) -> Design:
        """The last one is kept, with the geometry that has been worked out for it."""
        if self._last_design is None or not np.array_equal(self._last_design.values, values):
            self._last_design = Design(self.space, values.copy())
        return self._last_design

    def evaluate(self, request: Request) -> Evaluation:
        began = time.perf_counter()
        try:
            evaluation = self._evaluate(request)
        except NO_SOLUTION as error:
            # What stops the parent is a fault of the study, which the user must see as it is.
            if isinstance(error, FunctionError | WorkersError) or np.array_equal(request.values, self.start):
                raise
            message = (
                error.message if isinstance(error, HullwrightError) else f"{type(error).__name__}: {error}"
            )
            evaluation = Evaluation(request.values, "failed", message=message)
        return replace(evaluation, seconds=time.perf_counter() - began)

    def margins(self, values: Floats) -> ConstraintValues:
        rows = self._scaled_margins(values)
        return self._differenced(self._scaled_margins, values, rows) if self.space.family else rows

    def fairness_residuals(self, values: Floats) -> ConstraintValues:
        rows = self._fairness_residuals(values)
        return (
            self._differenced(self._fairness_residuals, values, rows)
            if self.space.family and len(rows.values)
            else rows
        )

    def least_margins(self, values: Floats) -> Floats:
        """One for each geometric constraint, in its own unit and without the allowances."""
        return np.array([rows.values.min(initial=np.inf) for rows in self._measured(values)[1]])

    def flow_margins(self, hull: Hull, results: Sequence[Result]) -> Floats:
        """One for each constraint on the flow, in its own unit."""
        hulls = [case.floated(hull) for case in self.cases] if self.flow_constraints else []

        def parent(index: int) -> Result:
            return self.solvers[index].parent_like(results[index])

        return np.array([constraint.margin(hulls, results, parent) for constraint in self.flow_constraints])

    def flow_jacobian(self, values: Floats) -> Floats:
        works = {
            index: partial(_margin_gradients, constraints)
            for index in range(len(self.cases))
            if (
                constraints := {row: c for row, c in enumerate(self.flow_constraints) if c.condition == index}
            )
        }
        rows = np.zeros((len(self.flow_constraints), len(values)))
        for gradients in self.at_conditions(values, works):
            for row, gradient in gradients.items():
                rows[row] = gradient
        return rows

    def _measured(self, values: Floats) -> tuple[Design, list[ConstraintValues]]:
        """Algorithms ask for the margins, their derivatives and the flow of one design in turn, so it is kept."""
        if self._latest is None or not np.array_equal(self._latest[0].values, values):
            design = self.design(values)
            self._latest = design, [constraint.margins(design) for constraint in self.constraints]
        return self._latest

    def _scaled_margins(self, values: Floats) -> ConstraintValues:
        try:
            rows = stacked(self._measured(values)[1], len(values))
        except FunctionError:
            raise
        except HullwrightError:
            count = sum(self._row_counts)
            return ConstraintValues(
                np.full(count, MARGIN_OF_NO_DESIGN), lambda: sparse.csr_array((count, len(values)))
            )
        scales = np.repeat([constraint.scale for constraint in self.constraints], self._row_counts)
        margins = (rows.values - np.repeat(self.allowances, self._row_counts)) / scales
        return ConstraintValues(margins, lambda: sparse.diags_array(1 / scales) @ rows.jacobian())

    def _fairness_residuals(self, values: Floats) -> ConstraintValues:
        design = Design(self.space, values)
        return stacked(
            [rows for c in self.constraints if (rows := c.fairness_residuals(design))], len(values)
        )

    def _differenced(
        self, rows_at: Callable[[Floats], ConstraintValues], values: Floats, rows: ConstraintValues
    ) -> ConstraintValues:
        def jacobian() -> sparse.csr_array:
            derivatives = np.zeros((len(rows.values), len(values)))
            for index, step in self.space.difference_steps(values, _DIFFERENCE_STEP):
                there = rows_at(values + step).values
                if MARGIN_OF_NO_DESIGN not in there:
                    derivatives[:, index] = (there - rows.values) / step[index]
            return sparse.csr_array(derivatives)

        return ConstraintValues(rows.values, jacobian)

    def _evaluate(self, request: Request) -> Evaluation:
        values = request.values
        try:
            design, _ = self._measured(values)
            design.hull  # noqa: B018
        except FunctionError:
            raise
        except HullwrightError as error:
            margins = np.full(max(len(self.constraints), 1), MARGIN_OF_NO_DESIGN)
            return Evaluation(values, "rejected", margins=margins, message=error.message)
        scales = np.array([constraint.scale for constraint in self.constraints])
        margins = (self.least_margins(values) - self.allowances) / scales
        residuals = self._fairness_residuals(values).values
        measured = Evaluation(
            values, "rejected", margins=margins, fairness_penalty=float(residuals @ residuals)
        )
        if request.screen and measured.violation > 0:
            return replace(measured, message=f"breaks '{self.constraints[margins.argmin()].name}'")
        return self._solved(design, measured, request.order)

    def _solved(self, design: Design, measured: Evaluation, order: Order) -> Evaluation:
        results = self.at_conditions(design.values, dict.fromkeys(range(len(self.cases)), _result))
        objectives = self._objectives(design, results)
        scales = np.array([each.scale for each in self.flow_constraints])
        of_flow = self.flow_margins(design.hull, results) / scales
        margins = np.append(measured.margins, of_flow)
        solved = replace(measured, status="solved", objectives=objectives, margins=margins)
        try:
            return self._with_derivatives(solved, order) if order > Order.VALUE else solved
        except WorkersError:
            raise
        except NoSolutionError as error:
            return replace(solved, message=error.message)

    def _objectives(self, design: Design, results: list[Result]) -> Floats:
        if not all(result.converged for result in results):
            raise NoSolutionError(_NOT_CONVERGED)
        objectives = np.array([each.mean(self.cases, design.hull, results) for each in self.objectives])
        if not np.isfinite(objectives).all():
            raise NoSolutionError(_NOT_CONVERGED)
        is_parent = np.array_equal(design.values, self.start)
        for objective, value in zip(self.objectives, objectives, strict=True):
            if objective.function and is_parent and value == 0:
                raise FunctionError(
                    f"The objective '{objective.title}' is 0 for the parent, and every change is a fraction of "
                    "that. Add a constant of its usual size. Sinkage and trim are 0 unless the attitude is free."
                )
            if objective.function is None and value <= 0:
                raise NoSolutionError(
                    "The parent's wave resistance is too small to compute at this speed, so nothing can be gained. "
                    "Minimise the total resistance, or use a higher speed or a finer quality."
                    if is_parent
                    else "The resistance is not positive: the grid is too coarse for this shape."
                )
        return objectives

    def _with_derivatives(self, solved: Evaluation, order: Order) -> Evaluation:
        first = self.objectives[0]
        works = {
            index: partial(_derivatives, first, share, order)
            for index, share in enumerate(first.shares(self.cases))
            if share
        }
        gradients, of_waves = zip(*self.at_conditions(solved.values, works), strict=True)
        wave_jacobian = np.vstack(of_waves) if order >= Order.SPECTRUM else None
        return replace(solved, gradient=np.sum(gradients, axis=0), wave_jacobian=wave_jacobian)


def _at_condition(
    index: int, values: Floats, work: Callable[[CaseSolver, Design], Answer], evaluator: HullEvaluator
) -> Answer:
    return work(evaluator.solvers[index], evaluator.design(values))


def _result(solver: CaseSolver, design: Design) -> Result:
    return solver.solve(design)


def _derivatives(
    objective: Objective, share: float, order: Order, solver: CaseSolver, design: Design
) -> tuple[Floats, Floats | None]:
    """One condition's part of the gradient, and its rows of the wave amplitudes' derivatives."""
    result = solver.solve(design)
    gradient = share * solver.gradient(design, result, objective)
    if order < Order.SPECTRUM:
        return gradient, None
    return gradient, np.sqrt(share) * solver.wave_jacobian(design, result, objective)


def _margin_gradients(
    constraints: Mapping[int, FlowConstraint], solver: CaseSolver, design: Design
) -> dict[int, Floats]:
    """Scaled, and by the same keys. Those that are zero are left out."""
    result = solver.solve(design)
    return {
        row: solver.gradient_of(design, scalar) / constraint.scale
        for row, constraint in constraints.items()
        if (scalar := constraint.traced_margin(result))
    }
