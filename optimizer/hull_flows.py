"""Given hulls in any conditions, for a sweep and for the checks after a search."""

from collections.abc import Generator, Sequence
from functools import partial

from ..geometry.hull import Hull
from ..solver.condition import Quality
from ..solver.methods import HullWork
from ..solver.result import Result
from .case import Case
from .pools import Pool
from .workers import Job

_MOST_KEPT = 3  # the grids of a grid study; each holds the matrices of a double body


class HullFlows:
    """Each process keeps the work that speeds share, for the hulls, drafts and grids that it solved last."""

    def __init__(self, *hulls: Hull) -> None:
        self._hulls = hulls
        self._kept: dict[tuple[int, float, Quality], HullWork] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_kept": {}}

    def solved(
        self, pool: Pool, wanted: Sequence[tuple[int, Case]]
    ) -> Generator[Result | Exception, None, None]:
        """In order, for each number of a hull and its case."""
        jobs = [Job(partial(HullFlows._solve, number=number, case=case)) for number, case in wanted]
        return pool.in_order(self, jobs)

    def _solve(self, number: int, case: Case) -> Result:
        hull, key = self._hulls[number], (number, case.deeper, case.condition.quality)
        work = self._kept.pop(key) if key in self._kept else HullWork(case.floated(hull))
        self._kept[key] = work
        if len(self._kept) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return work.resistance(case.condition_for(hull))
