"""One hull over a range of speeds, with a grid study and the ship's values if they are asked for."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, get_args

from ...errors import HullwrightError, InputError, NoSolutionError
from ...geometry.hull import Hull
from ...messages import Message, Setting, Wording, joined, prefixed, worded
from ...optimizer.case import Case
from ...optimizer.hull_flows import HullFlows
from ...optimizer.pools import open_pool, value_of
from ...solver.condition import Condition, Quality
from ...solver.grid_study import grid_uncertainty
from ...solver.result import Result
from ...solver.shallow_water import GroundingError
from ...solver.ship_scaling import Ship, extrapolate


@dataclass(frozen=True, eq=False)
class Sweep:
    """`grids` has, for each speed that was solved, its one result or its coarse, medium and fine ones.

    `failures` says why the other speeds have none.
    """

    hull: Hull
    grids: tuple[tuple[Result, ...], ...]
    ship: Ship | None = None
    failures: tuple[str, ...] = ()

    @property
    def results(self) -> list[Result]:
        return [grids[-1] for grids in self.grids]

    @property
    def warnings(self) -> list[str]:
        """Each once. One that holds at some of the speeds names them."""
        speeds: dict[str, list[float]] = {}
        for result in self.results:
            for warning in dict.fromkeys(result.warnings):
                speeds.setdefault(warning, []).append(result.fn)
        return [
            warning if len(fns) == len(self.results) else at_speeds(fns, warning)
            for warning, fns in speeds.items()
        ]

    @property
    def failure(self) -> str | None:
        """What keeps this from being a whole result."""
        doubtful = [grids[0] for grids in self.grids if not all(each.converged for each in grids)]
        unsteady = [each for each in doubtful if each.condition.dispersion(self.hull.lpp).is_near_critical]
        unconverged = [f"{each.fn:.4g}" for each in doubtful if each not in unsteady]
        causes = list(self.failures)
        if unsteady:
            causes.append(
                Message(
                    "There is no steady flow at Fn {speeds}, near the critical speed, so those values are no solution.",
                    speeds=", ".join(f"{each.fn:.4g}" for each in unsteady),
                )
            )
        if unconverged:
            causes.append(
                Message(
                    "The flow did not converge at Fn {speeds}, so those values are not reliable.",
                    "Try another {option.quality}, or {linear}.",
                    speeds=", ".join(unconverged),
                    linear=Setting("method", "linear"),
                )
            )
        return joined(causes) or None

    def worded(self, wording: Wording) -> "Sweep":
        """The same, with its warnings in a front end's words."""

        def reworded(holder: Any) -> Any:
            return replace(holder, warnings=worded(holder.warnings, wording))

        grids = tuple(tuple(map(reworded, results)) for results in self.grids)
        return replace(self, hull=reworded(self.hull), grids=grids, failures=worded(self.failures, wording))

    @cached_property
    def records(self) -> list[dict[str, Any]]:
        """Each speed's JSON."""
        return [self._record(grids) for grids in self.grids]

    def as_json(self) -> dict[str, Any]:
        return {
            "hydrostatics": self.results[0].hydrostatics.as_json(self.hull.frame),
            "results": self.records,
            "assumed": dict(self.hull.assumed),
            "warnings": [*self.hull.warnings, *self.warnings],
        }

    def _record(self, grids: Sequence[Result]) -> dict[str, Any]:
        record = grids[-1].as_json(self.hull.frame)
        if len(grids) > 1 and all(each.converged for each in grids):
            record["grid_study"] = {key: asdict(each) for key, each in grid_uncertainty(grids).items()}
        if self.ship:
            record["ship"] = extrapolate(grids[-1], self.ship)
        return record


def at_speeds(fns: Sequence[float], text: str, digits: int = 3) -> str:
    """With the Froude numbers before it, unless it is a message that gives its own."""
    if isinstance(text, Message) and text.fn is not None:
        return text
    return prefixed(f"Fn {', '.join(f'{fn:.{digits}g}' for fn in fns)}: ", text)


def run_sweep(
    hull: Hull,
    conditions: Sequence[Condition],
    *,
    grid_study: bool = False,
    ship: Ship | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    progress: Callable[[int, int, Condition], None] = lambda done, total, condition: None,
) -> Sweep:
    """Solve each condition. One that has no solution, or that grounds the hull, does not cost the others theirs."""
    if grid_study and not conditions[0].solves_flow:
        raise InputError(
            Message(
                "The {method} method has no grid to study.",
                "Use a linear or nonlinear {option.method}.",
                method=conditions[0].method,
            )
        )
    solved: dict[int, tuple[Result, ...]] = {}
    failures: list[tuple[float, HullwrightError]] = []
    # The slowest speed and the finest grid need the most memory, so a run that cannot finish stops at once.
    grids = {
        index: [
            replace(each, quality=quality, interference=each.interference and quality == "fine")
            for quality in get_args(Quality)[::-1]
        ]
        if grid_study
        else [each]
        for index, each in sorted(enumerate(conditions), key=lambda pair: pair[1].fn)
    }
    wanted = [(0, Case("", on_grid, hull.lpp)) for of_speed in grids.values() for on_grid in of_speed]
    with closing(open_pool(workers, scheduler)) as pool:
        if not scheduler and (len(wanted) == 1 or not conditions[0].solves_flow):
            pool.close()  # Starting a process would take longer than it saves.
        with closing(HullFlows(hull).solved(pool, wanted)) as answers:
            for done, (index, of_speed) in enumerate(grids.items()):
                found: list[Result | HullwrightError] = []
                for on_grid in of_speed:
                    progress(done, len(conditions), on_grid)
                    answer = next(answers)
                    found.append(
                        answer if isinstance(answer, NoSolutionError | GroundingError) else value_of(answer)
                    )
                if errors := [each for each in found if isinstance(each, HullwrightError)]:
                    failures.append((conditions[index].fn, errors[0]))
                else:
                    solved[index] = tuple(map(value_of, reversed(found)))
    if not solved and all(isinstance(error, GroundingError) for _, error in failures):
        raise failures[0][1]
    causes = tuple(at_speeds([fn], error.message, digits=4) for fn, error in failures)
    if not solved:
        raise NoSolutionError(joined(causes))
    return Sweep(hull, tuple(solved[index] for index in sorted(solved)), ship, causes)
