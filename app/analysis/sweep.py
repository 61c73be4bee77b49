"""One hull over a range of speeds, with a grid study and the ship's values if they are asked for."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, get_args

from ...errors import InputError, NoSolutionError
from ...geometry.hull import Hull
from ...messages import Message, Setting, Wording, joined, prefixed, worded
from ...solver.condition import Condition, Quality
from ...solver.grid_study import grid_uncertainty
from ...solver.methods import HullWork
from ...solver.result import Result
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
        unconverged = [
            f"{grids[0].fn:.4g}" for grids in self.grids if not all(each.converged for each in grids)
        ]
        causes = list(self.failures)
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
    progress: Callable[[int, int, Condition], None] = lambda done, total, condition: None,
) -> Sweep:
    """Solve each condition. One that has no solution does not cost the others theirs."""
    if grid_study and not conditions[0].solves_flow:
        raise InputError(
            Message(
                "The {method} method has no grid to study.",
                "Use a linear or nonlinear {option.method}.",
                method=conditions[0].method,
            )
        )
    solved: dict[int, tuple[Result, ...]] = {}
    failures, work = [], HullWork(hull)
    # The slowest speed and the finest grid need the most memory, so a run that cannot finish stops at once.
    for done, (index, condition) in enumerate(sorted(enumerate(conditions), key=lambda each: each[1].fn)):
        results: list[Result] = []
        try:
            for quality in reversed(get_args(Quality)) if grid_study else [condition.quality]:
                on_grid = replace(condition, quality=quality)
                progress(done, len(conditions), on_grid)
                results.insert(0, work.resistance(on_grid))
            solved[index] = tuple(results)
        except NoSolutionError as error:
            failures.append(at_speeds([condition.fn], error.message, digits=4))
    if not solved:
        raise NoSolutionError(joined(failures))
    return Sweep(hull, tuple(solved[index] for index in sorted(solved)), ship, tuple(failures))
