"""The parent and the written hull beside the design point, where a gain may turn into a loss."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from ...errors import explain
from ...messages import prefixed
from ...optimizer.case import Case
from ...optimizer.hull_flows import HullFlows
from ...optimizer.pools import Pool
from ...solver.condition import KNOT, speed_at
from ...solver.result import Result

SLOWER, FASTER = (0.8, 0.9), (1.1,)  # times the lowest and the highest speed of the study
LIGHTER = 0.85  # times its least draft
_WIDEST_GAP = 1.2  # the ratio of two speeds that get a third between them
_LEAST_LOSS = 0.005  # a smaller one is not worth a warning
_NEAR_CRITICAL = "That is near the critical speed, where a ship has no steady flow."


@dataclass(frozen=True)
class OperatingPoint:
    """The total resistance of both hulls in newtons, at the parent's `draft` in metres, and one speed.

    `is_condition` marks a point of the study itself. Where a flow has failed, `failure` says why, and the forces
    are None. `depth` is that of the water, or None if it is deep.
    """

    fn: float
    knots: float
    draft: float
    quality: str | None
    is_condition: bool
    baseline: float | None = None
    optimized: float | None = None
    failure: str = ""
    depth: float | None = None

    @property
    def change(self) -> float | None:
        return self.optimized / self.baseline - 1 if self.baseline and self.optimized else None

    def as_json(self) -> dict[str, Any]:
        return {
            "fn": self.fn,
            "speed_kn": self.knots,
            "draft_m": self.draft,
            "depth_m": self.depth,
            "quality": self.quality,
            "is_condition": self.is_condition,
            "baseline_rt_n": self.baseline,
            "optimized_rt_n": self.optimized,
            "change": self.change,
            "failure": self.failure or None,
        }


def off_design(
    flows: HullFlows,
    pool: Pool,
    cases: Sequence[Case],
    known: Sequence[Sequence[Result]],
    draft: float,
    tell: Callable[[int, int], None],
) -> tuple[OperatingPoint, ...]:
    """By falling draft and rising speed. `flows` are of the parent and the written hull, and `known` has their
    results in the study's own `cases`.
    """
    points = [
        replace(_point(case, draft, is_condition=True), baseline=old.rt, optimized=new.rt)
        for case, old, new in zip(cases, *known, strict=True)
    ]
    others, compared = [], []
    for case in _beside(cases, draft):
        if case.condition.dispersion(case.lpp).is_near_critical:
            points.append(replace(_point(case, draft), failure=_NEAR_CRITICAL))
        else:
            others.append(case)
    wanted = [(number, case) for case in others for number in range(2)]
    with suppress(KeyboardInterrupt), closing(flows.solved(pool, wanted)) as answers:
        for done, case in enumerate(others):
            tell(done, len(others))
            compared.append(_compared(_point(case, draft), next(answers), next(answers)))
    points += compared
    points += [
        replace(_point(case, draft), failure="It was interrupted.") for case in others[len(compared) :]
    ]
    return tuple(sorted(points, key=lambda point: (-point.draft, -(point.depth or math.inf), point.fn)))


def losses(points: Sequence[OperatingPoint], uncertainty: float | None) -> Iterator[str]:
    """Warnings of the points where the written hull is clearly worse, and of those without a result."""
    least = max(_LEAST_LOSS, uncertainty or 0.0)
    is_profile = (
        sum(point.is_condition for point in points) > 1
    )  # Otherwise the headline tells of that point.
    for point in points:
        where = f"At Fn {point.fn:.3f} and a draft of {point.draft:.4g} m"
        where += f", in {point.depth:.4g} m of water," if point.depth else ""
        if point.failure:
            yield prefixed(f"{where} the hulls could not be compared. ", point.failure)
        elif (is_profile or not point.is_condition) and (point.change or 0.0) > least:
            remedy = "Give it more weight" if point.is_condition else "Add it to the study's conditions"
            yield (
                f"{where} the optimised hull has {100 * (point.change or 0.0):.1f} % more resistance than the "
                f"parent. {remedy}, if the ship often runs there."
            )


def _beside(cases: Sequence[Case], draft: float) -> list[Case]:
    """More speeds at the draft and depth of the weightiest case, and its speed at a lighter draft."""
    main = max(cases, key=lambda case: case.weight)
    main = replace(main, condition=replace(main.condition, cuts=(), interference=False))
    alike = (
        case for case in cases if (case.deeper, case.condition.depth) == (main.deeper, main.condition.depth)
    )
    own = sorted({case.condition.fn for case in alike})
    between = [(low + high) / 2 for low, high in pairwise(own) if high > _WIDEST_GAP * low]
    speeds = [*(own[-1] * ratio for ratio in FASTER), *between, *(own[0] * ratio for ratio in SLOWER[::-1])]
    light = LIGHTER * (draft + min(case.deeper for case in cases))
    at_speeds = [replace(main, condition=replace(main.condition, fn=fn)) for fn in speeds]
    return [replace(main, deeper=light - draft), *at_speeds]


def _point(case: Case, draft: float, is_condition: bool = False) -> OperatingPoint:
    condition = case.condition
    quality = condition.quality if condition.solves_flow else None
    knots = speed_at(condition.fn, case.lpp) / KNOT
    return OperatingPoint(
        condition.fn, knots, draft + case.deeper, quality, is_condition, depth=condition.depth
    )


def _compared(point: OperatingPoint, *answers: Result | Exception) -> OperatingPoint:
    totals = []
    for name, answer in zip(("parent", "optimised hull"), answers, strict=True):
        if isinstance(answer, Exception):  # the search is done, and no further point is worth its result
            return replace(point, failure=explain(answer) or repr(answer))
        if not answer.converged:
            return replace(point, failure=f"The flow of the {name} did not converge.")
        totals.append(answer.rt)
    return replace(point, baseline=totals[0], optimized=totals[1])
