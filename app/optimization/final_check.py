"""The final check: the parent and the written hull solved again, by the best method and on several grids."""

from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from typing import get_args

from ...errors import HullwrightError, NoSolutionError, plain_interrupts
from ...geometry.hull import Hull
from ...geometry.hydrostatics import hydrostatics
from ...messages import prefixed
from ...optimizer.case import Case
from ...optimizer.hull_flows import HullFlows
from ...optimizer.objectives import Objective
from ...optimizer.pools import Pool, value_of
from ...optimizer.space import DesignSpace
from ...solver.condition import Quality
from ...solver.result import Result
from ..study.setup import cases
from ..study.study import Study
from ..study.tables import SolverSettings
from .headline import Headline, headline
from .off_design import OperatingPoint, off_design
from .outcome import Assessment, CrossCheck, Progress

_QUALITIES: tuple[Quality, ...] = get_args(Quality)


@dataclass(frozen=True, eq=False)
class Comparison:
    """The parent and the written hull in the same cases."""

    cases: tuple[Case, ...]
    hulls: tuple[Assessment, Assessment]

    @property
    def converged(self) -> bool:
        return all(result.converged for each in self.hulls for result in each.results)

    @property
    def total_change(self) -> float:
        old, new = (Objective().mean(self.cases, each.hull, each.results) for each in self.hulls)
        return new / old - 1


@dataclass(frozen=True, eq=False)
class Checked:
    baseline: Assessment
    optimized: Assessment
    cross_check: CrossCheck
    headline: Headline
    off_design: tuple[OperatingPoint, ...]
    warnings: tuple[str, ...]


def _assess(
    hull: Hull, study: Study, cases: tuple[Case, ...], answers: Iterator[Result | Exception]
) -> Assessment:
    """Takes one of the `answers` for each case."""
    results = [value_of(next(answers)) for _ in cases]
    objectives = tuple(objective.mean(cases, hull, results) for objective in study.objectives)
    return Assessment(hull, hydrostatics(hull, cases[0].condition.water.density), tuple(results), objectives)


def _cases(study: Study, space: DesignSpace, solver: SolverSettings) -> tuple[Case, ...]:
    """A catamaran's interference costs a flow, so only the results that are reported get it."""
    is_reported = solver == study.check_solver
    listed = cases(study, space, solver)
    return tuple(
        replace(case, condition=replace(case.condition, interference=is_reported)) for case in listed
    )


def _pool_for(cases: tuple[Case, ...], pool: Pool) -> Pool:
    """An estimate takes less time than its journey to a worker."""
    return pool if cases[0].condition.solves_flow else Pool()


def assess_written(
    hull: Hull, study: Study, space: DesignSpace, solver: SolverSettings, pool: Pool
) -> Assessment:
    """For the constraints on the flow. As in the final check, a coarser grid stands in for one without a solution."""
    flows = HullFlows(hull)

    def by(settings: SolverSettings) -> Assessment:
        listed = _cases(study, space, settings)
        with closing(flows.solved(_pool_for(listed, pool), [(0, case) for case in listed])) as answers:
            return _assess(hull, study, listed, answers)

    coarsest, *finer = _up_to(solver) if study.version > 1 else [solver]
    for each in reversed(finer):
        with suppress(HullwrightError):
            found = by(each)
            if all(result.converged for result in found.results):
                return found
    return by(coarsest)


class FinalCheck:
    """Of the `written` hull. `known` is its assessment, if a constraint on the flow has needed that already."""

    def __init__(
        self,
        study: Study,
        space: DesignSpace,
        written: Hull,
        pool: Pool,
        tell: Callable[[Progress], None],
        known: Assessment | None = None,
    ) -> None:
        self._study, self._space, self._tell = study, space, tell
        self._hulls = (space.parent, written)
        self._flows, self._pool = HullFlows(*self._hulls), pool
        self._known = known and replace(known, hull=written)
        self._done = self._planned = 0
        self._failures: dict[Quality, str] = {}
        self._is_interrupted = False

    def of_a_stopped_run(self) -> Checked:
        """Someone who has cancelled does not want to wait for a finer grid."""
        self._planned = 2
        check = self._compare(self._study.solver)
        said = _headline([check], "the run was stopped")
        return Checked(*check.hulls, CrossCheck(), said, (), ())

    def of_a_finished_run(self, is_parent: bool) -> Checked:
        """A search finds the errors of its method, which no finer grid shows. So a linear check is repeated by
        the nonlinear method.
        """
        study, solver = self._study, self._study.check_solver
        crossing = None if is_parent else study.cross_check_solver
        self._planned = 2 * (len(_up_to(solver)) + (len(_up_to(crossing)) if crossing else 0))
        if solver.method == "nonlinear" and study.version > 1:
            grids = self._on_each_grid(_up_to(solver))
            check = grids[-1] if grids else self._compare(_up_to(solver)[0])
            cross_check = CrossCheck(check.hulls if grids else None)
        elif crossing:
            check, grids = self._compare(solver), self._on_each_grid(_up_to(crossing))
            failure = "" if grids else self._failures.popitem()[1]
            cross_check = CrossCheck(grids[-1].hulls if grids else None, failure)
        else:
            check, cross_check = self._compare(solver), CrossCheck()
            grids = [*self._on_each_grid(_up_to(solver)[:-1]), check]
        grids = grids or [check]
        said = _headline(grids, "" if grids[-1].converged else "its flow did not converge", is_parent)
        is_wanted = study.checks_off_design and not (is_parent or self._is_interrupted)
        points = self._off_design(grids) if is_wanted and grids[-1].converged else ()
        warnings = tuple(self._left_out()) if grids[-1].cases[0].condition.method == "nonlinear" else ()
        return Checked(*check.hulls, cross_check, said, points, warnings)

    def _on_each_grid(self, solvers: list[SolverSettings]) -> list[Comparison]:
        """Those that have a solution."""
        found = []
        for solver in solvers:
            try:
                with plain_interrupts():
                    found.append(self._compare(solver, strictly=True))
            except HullwrightError as error:
                self._failures[solver.quality] = error.message
            except KeyboardInterrupt:
                self._failures[solver.quality], self._is_interrupted = "It was interrupted.", True
                break
        return found

    def _compare(self, solver: SolverSettings, strictly: bool = False) -> Comparison:
        listed, solved = _cases(self._study, self._space, solver), []
        wanted = [case.condition_for(self._hulls[1]) for case in listed]
        known = self._known if self._known and [r.condition for r in self._known.results] == wanted else None
        needed = [(number, case) for number in range(1 if known else 2) for case in listed]
        with closing(self._flows.solved(_pool_for(listed, self._pool), needed)) as answers:
            for name, hull, given in zip(
                ("parent", "optimised hull"), self._hulls, (None, known), strict=True
            ):
                self._tell(Progress("verifying", self._done, max(self._planned, self._done + 1)))
                self._done += 1
                solved.append(given or _assess(hull, self._study, listed, answers))
                if strictly and not all(result.converged for result in solved[-1].results):
                    raise NoSolutionError(f"The flow of the {name} did not converge.")
        return Comparison(listed, (solved[0], solved[1]))

    def _off_design(self, grids: list[Comparison]) -> tuple[OperatingPoint, ...]:
        """On the grid below the finest, since these flows are many."""
        chosen = grids[-2:][0]
        return off_design(
            self._flows,
            _pool_for(chosen.cases, self._pool),
            chosen.cases,
            [each.results for each in chosen.hulls],
            self._space.parent_hydrostatics.draft,
            lambda done, total: self._tell(Progress("comparing", done, total)),
        )

    def _left_out(self) -> Iterator[str]:
        for quality, failure in self._failures.items():
            yield prefixed(f"The {quality} grid is left out of the final check. ", failure)


def _up_to(solver: SolverSettings) -> list[SolverSettings]:
    """From the coarsest grid to the solver's own. Only the nonlinear method's figure earns an uncertainty."""
    coarser = _QUALITIES[: _QUALITIES.index(solver.quality)] if solver.method == "nonlinear" else ()
    return [*(solver.model_copy(update={"quality": quality}) for quality in coarser), solver]


def _headline(grids: list[Comparison], doubt: str, is_parent: bool = False) -> Headline:
    condition = grids[-1].cases[0].condition
    changes: dict[str, float] = {
        each.cases[0].condition.quality: each.total_change for each in grids if condition.solves_flow
    }
    return headline(grids[-1].total_change, condition, changes, doubt, is_parent)
