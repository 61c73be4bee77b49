"""The problem that every algorithm takes: the unit cube, objectives as ratios to the parent's, and margins.

Each design is evaluated once and kept in an `Archive`. Algorithms are deterministic, so a run that resumes
retraces its steps from the archive and goes on where it stopped.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from operator import methodcaller

import numpy as np
from scipy import sparse

from ..errors import NoSolutionError
from ..geometry.arrays import Floats, Integers
from .archive import Archive, MemoryArchive
from .constraints.constraint import ConstraintValues
from .evaluation import MARGIN_OF_NO_DESIGN, Evaluation, Evaluator, Order, Request, stacked
from .pools import Pool, value_of
from .workers import Job, WorkerDiedError

FAILED = 10.0
"""The merit of a design without a solution: bad enough that any search backs away from it."""

# Of a variable's range. The solver works in single precision, so a smaller step would measure its noise.
_DIFFERENCE_STEP = 2e-3
_JUMP = 5.0  # one side's difference over the other's
# Differences stand in for a failed adjoint up to this many variables. Each costs a flow solution.
_MOST_STAND_IN_DIFFERENCES = 100
_DIED = "the worker process died while solving this design"


class BudgetSpentError(Exception):
    """The study's `max_evaluations` is reached. The search ends with the best design so far."""


class NoGradientError(Exception):
    """The adjoint has failed, and differences would take too long. The search ends likewise."""


def ratios_to(reference: Floats, objectives: Floats) -> Floats:
    return objectives / np.abs(reference) + (1 - np.sign(reference))


class Problem:
    """Design 0 is the parent. `designs` holds every evaluation by number, without derivatives.

    `unsolved_programs` has the status of each quadratic program that was not solved. `flow_allowances` are
    taken off the scaled margins of the constraints on the flow.
    """

    def __init__(
        self,
        evaluator: Evaluator,
        archive: Archive,
        pool: Pool | None = None,
        *,
        budget: int | None = None,
        on_evaluation: Callable[["Problem", Evaluation], None] | None = None,
    ) -> None:
        self._evaluator, self._archive, self.budget = evaluator, archive, budget
        self._pool = pool or Pool()
        self.on_evaluation = on_evaluation
        self._free = np.flatnonzero(evaluator.upper > evaluator.lower)
        self._ranges = (evaluator.upper - evaluator.lower)[self._free]
        self.is_fixed = not len(self._free)
        if self.is_fixed:
            # Every variable is set, as in a shift to a given Cp. One idle dimension leads to that design alone.
            self._free, self._ranges = np.zeros(1, dtype=np.intp), np.ones(1)
        self._first = np.clip(evaluator.start, evaluator.lower, evaluator.upper)
        self.size = len(self._free)
        self.start = ((self._first - evaluator.lower)[self._free]) / self._ranges
        self.highest_order = evaluator.highest_order
        self.designs = dict(archive)
        self._numbers = {design.values.tobytes(): number for number, design in self.designs.items()}
        self._taken, self._next_number = set(self.designs), 0
        self.reference: Floats = np.zeros(0)
        self.best: int | None = None
        self.predictions: list[tuple[float, float]] = []
        self.remarks: list[str] = []
        self.unsolved_programs: list[str] = []
        self.flow_allowances = np.zeros(evaluator.flow_constraint_count)
        self._origin: tuple[Floats, Floats] = self.start, self._first

    @property
    def has_flow_constraints(self) -> bool:
        return bool(len(self.flow_allowances))

    def aside(self) -> "Problem":
        """The same problem, for trials that are neither stored nor counted."""
        other = Problem(self._evaluator, MemoryArchive(behind=self._archive), self._pool)
        other.reference = self.reference
        return other

    def detach(self) -> None:
        """Go on in memory once the archive is closed, and with this evaluator, which may change from now on."""
        self._archive, self._pool = MemoryArchive(self.designs), Pool()

    def pin(self, point: Floats, values: Floats) -> None:
        """Let `point` give exactly `values`. Otherwise rounding would make a stored design a new one."""
        self._origin = point, values

    def evaluate_parent(self, order: Order) -> None:
        """Comes first, since all objectives are ratios to the parent's."""
        (parent,) = self._evaluate([Request(self._evaluator.start, min(order, self.highest_order))])
        if parent.status != "solved":
            raise NoSolutionError(f"The parent hull has no solution. {parent.message}")
        self.reference = parent.objectives
        self.best = min(self._feasible(), key=self._rank, default=None)

    def announce_parent(self) -> None:
        if self.on_evaluation:
            self.on_evaluation(self, self.designs[0])

    def number_of(self, evaluation: Evaluation) -> int:
        return self._numbers[evaluation.values.tobytes()]

    def values(self, point: Floats) -> Floats:
        """The variables in their own units. The start gives exactly the parent's, if the bounds hold them."""
        values = self._origin[1].copy()
        values[self._free] += (point - self._origin[0]) * self._ranges
        return np.clip(values, self._evaluator.lower, self._evaluator.upper)

    def point(self, values: Floats) -> Floats:
        return self.start + (values - self._first)[self._free] / self._ranges

    def evaluate(
        self, points: Iterable[Floats], order: Order = Order.VALUE, screen: bool = False
    ) -> list[Evaluation]:
        """Several points go to the workers together."""
        return self._evaluate(
            [Request(self.values(p), min(order, self.highest_order), screen) for p in points]
        )

    def ratios(self, evaluation: Evaluation) -> Floats:
        """One plus each objective's change from the parent's. A gain is below one for a negative objective too."""
        if evaluation.status != "solved":
            return np.full(len(self.reference), FAILED)
        return ratios_to(self.reference, evaluation.objectives)

    def merit(self, evaluation: Evaluation) -> float:
        """What a single-objective search minimises. Of several objectives, their mean."""
        return float(self.ratios(evaluation).mean()) + evaluation.fairness_penalty

    def merit_at(self, point: Floats, order: Order = Order.VALUE) -> float:
        return self.merit(self.evaluate([point], order)[0])

    def gradient(self, point: Floats, order: Order = Order.GRADIENT) -> Floats:
        """Of the merit: by the adjoint if `order` asks for it and the method has one, else by differences."""
        (here,) = self.evaluate([point], order)
        if here.status != "solved":
            return np.zeros(self.size)
        residuals = self.fairness_residuals(point)
        of_penalty = 2 * residuals.jacobian().T @ residuals.values
        if order > Order.VALUE and here.gradient is not None:
            return here.gradient[self._free] * self._ranges / self.reference[0] + of_penalty
        if order > Order.VALUE and here.adjoint_failed and self.size > _MOST_STAND_IN_DIFFERENCES:
            raise NoGradientError
        return self._derivatives(point, lambda design: float(self.ratios(design)[0])) + of_penalty

    def wave_jacobian(self, evaluation: Evaluation) -> Floats:
        """(k, size) derivatives of the wave amplitudes, scaled so that their squares are shares of the merit."""
        if evaluation.wave_jacobian is None:
            return np.zeros((0, self.size))
        return evaluation.wave_jacobian[:, self._free] * self._ranges / np.sqrt(self.reference[0])

    def margins(self, point: Floats) -> ConstraintValues:
        """Of every constraint. One on the flow costs a design, and without an adjoint one for each variable."""
        geometric = self.geometric_margins(point)
        if not self.has_flow_constraints:
            return geometric

        def row(index: int) -> Floats:
            return self._derivatives(point, lambda design: float(self.flow_margins(design)[index]))

        def jacobian() -> sparse.csr_array:
            if self.highest_order > Order.VALUE and here.status == "solved":
                with suppress(NoSolutionError):
                    return sparse.csr_array(
                        self._evaluator.flow_jacobian(here.values)[:, self._free] * self._ranges
                    )
            return sparse.csr_array(np.array([row(index) for index in range(len(of_flow))]))

        (here,) = self.evaluate([point])
        of_flow = self.flow_margins(here)
        return stacked([geometric, ConstraintValues(of_flow, jacobian)], self.size)

    def flow_margins(self, evaluation: Evaluation) -> Floats:
        count = len(self.flow_allowances)
        if evaluation.status != "solved":
            return np.full(count, MARGIN_OF_NO_DESIGN)
        return evaluation.margins[len(evaluation.margins) - count :] - self.flow_allowances

    def geometric_margins(self, point: Floats) -> ConstraintValues:
        """No flow is solved and nothing is archived."""
        return self._in_cube(self._evaluator.margins(self.values(point)))

    def fairness_residuals(self, point: Floats) -> ConstraintValues:
        return self._in_cube(self._evaluator.fairness_residuals(self.values(point)))

    def front(self) -> list[int]:
        """The feasible designs that no other betters in every objective, by rising first objective."""
        numbers = sorted(self._feasible(), key=lambda number: (*self.designs[number].objectives, number))
        front: list[int] = []
        for number in numbers:
            objectives = self.designs[number].objectives
            if not any((self.designs[other].objectives <= objectives).all() for other in front):
                front.append(number)
        return front

    def near_miss(self) -> Evaluation | None:
        """The lowest design that beats the best and breaks the constraints only a little."""
        to_beat = FAILED if self.best is None else self.merit(self.designs[self.best])
        near = [d for d in self.designs.values() if 0 < d.violation < 1 and self.merit(d) < to_beat]
        return min(near, key=self.merit, default=None)

    def _feasible(self) -> list[int]:
        return [number for number, design in self.designs.items() if self._admits(design)]

    def _admits(self, design: Evaluation) -> bool:
        inside = (design.values >= self._evaluator.lower) & (design.values <= self._evaluator.upper)
        return design.feasible and bool(inside.all())

    def _rank(self, number: int) -> tuple[float, int]:
        design = self.designs[number]
        return self.merit(design) if len(self.reference) == 1 else float(self.ratios(design).mean()), number

    def _in_cube(self, rows: ConstraintValues) -> ConstraintValues:
        return ConstraintValues(
            rows.values, lambda: rows.jacobian()[:, self._free] @ sparse.diags_array(self._ranges)
        )

    def _derivatives(self, point: Floats, measure: Callable[[Evaluation], float]) -> Floats:
        """Forward differences, and backward ones where a design fails or the measure jumps."""
        (here,) = self.evaluate([point])
        if here.status != "solved":
            return np.zeros(self.size)
        steps = np.where(point + _DIFFERENCE_STEP > 1, -_DIFFERENCE_STEP, _DIFFERENCE_STEP)

        def differences(variables: Integers, sign: float) -> Floats:
            there = self.evaluate(point + sign * np.diag(steps)[variables])
            measured = np.array([measure(e) if e.status == "solved" else np.nan for e in there])
            return (measured - measure(here)) / (sign * steps[variables])

        derivatives = differences(np.arange(self.size), 1.0)
        failed = np.flatnonzero(np.isnan(derivatives))
        derivatives[failed] = np.nan_to_num(differences(failed, -1.0))
        # A grid that snaps to another layout looks like a very large derivative, but on one side only.
        for steepest in np.argsort(-np.abs(derivatives), kind="stable")[:, None]:
            (behind,) = differences(steepest, -1.0)
            if not 0 < _JUMP * abs(behind) < abs(derivatives[steepest[0]]):
                break
            derivatives[steepest] = behind
        return derivatives

    def _evaluate(self, requests: Sequence[Request]) -> list[Evaluation]:
        answers: dict[bytes, Evaluation] = {}
        wanted: dict[bytes, Request] = {}
        for request in requests:
            known = self._archive.find(request.values)
            if known and known.answers(request):
                answers[request.values.tobytes()] = known
            else:
                wanted[request.values.tobytes()] = request
        affordable = [request for key, request in wanted.items() if self._give_number(key)]
        # One design alone is evaluated here: its solver has every core, or its conditions have the workers.
        pool = self._pool if len(affordable) > 1 else Pool()
        jobs: list[Job[Evaluator, Evaluation]] = [
            Job(methodcaller("evaluate", request)) for request in affordable
        ]
        with closing(pool.run(self._evaluator, jobs)) as ended:
            for index, answer in ended:
                values = affordable[index].values
                died = isinstance(answer, WorkerDiedError)
                evaluation = Evaluation(values, "failed", message=_DIED) if died else value_of(answer)
                answers[values.tobytes()] = evaluation
                self._record(evaluation)
        if len(affordable) < len(wanted):
            raise BudgetSpentError
        return [answers[request.values.tobytes()] for request in requests]

    def _give_number(self, key: bytes) -> bool:
        """Numbers follow the order of asking, not of finishing, so that any number of workers gives the
        same.
        """
        if key not in self._numbers:
            if self.budget is not None and len(self._numbers) >= self.budget:
                return False
            while self._next_number in self._taken:
                self._next_number += 1
            self._numbers[key] = self._next_number
            self._taken.add(self._next_number)
        return True

    def _record(self, evaluation: Evaluation) -> None:
        number = self.number_of(evaluation)
        self._archive.add(number, evaluation)
        self.designs[number] = replace(evaluation, gradient=None, wave_jacobian=None)
        if len(self.reference):
            if self._admits(evaluation) and (self.best is None or self._rank(number) < self._rank(self.best)):
                self.best = number
            if self.on_evaluation:
                self.on_evaluation(self, evaluation)
