"""The reasons to doubt a run's gain."""

from collections.abc import Iterable, Iterator

from ...geometry.shape_changes.shape_change import ShapeSettings, Variable
from ...geometry.shape_changes.stern_wedge import SternWedgeSettings
from ...messages import prefixed
from .outcome import Outcome

_LEAST_GAIN = 0.005  # a smaller one is not worth a warning
_LEAST_WEDGE = 3e-4  # of Lpp: it turns the flow by about a degree and a half


def doubts(outcome: Outcome) -> Iterator[str]:
    """The flows' own warnings, and where the search, the check and the cross-check disagree."""
    before, after = outcome.baseline.results, outcome.optimized.results
    of_parent = [warning for result in before for warning in result.warnings]
    yield from of_parent
    yield from (
        prefixed("Optimised hull: ", w) for result in after for w in result.warnings if w not in of_parent
    )
    if not all(result.converged for result in (*before, *after)):
        yield "The flow of the final check did not converge, so the reported gain is not to be trusted."
    searched = next(trial.objectives or () for trial in outcome.history if trial.number == outcome.design)
    for name, ratio, change in zip(outcome.objective_names, searched, outcome.changes, strict=False):
        if _is_halved(ratio - 1, change):
            yield (
                f"The search changed the {name} by {ratio - 1:+.1%}, but the final check finds {change:+.1%}. "
                "Search with the method and quality of that check, or with tighter bounds."
            )
    if outcome.design and outcome.history[0].feasible and min(outcome.changes) > 0:
        yield "The final check finds the written hull no better than the parent. Keep the parent, or widen the bounds."
    yield from wedge_doubts(outcome.study.shape_changes, outcome.variables)
    crossed = outcome.cross_check
    for name, change, nonlinear in zip(
        outcome.objective_names, outcome.changes, crossed.changes, strict=False
    ):
        if _is_halved(change, nonlinear):
            yield (
                f"The linear method changes the {name} by {change:+.1%}, but the nonlinear one by {nonlinear:+.1%}. "
                "Trust the nonlinear figure, and consider searching with that method."
            )
    if crossed.failure:
        yield prefixed("The nonlinear method could not confirm the gain. ", crossed.failure)
    if crossed.hulls:
        before, after = (each.results for each in crossed.hulls)
    for old, new in zip(before, after, strict=True):
        if old.cwp and new.cwp and new.cw < 0.95 * old.cw and new.cwp > 1.02 * old.cwp:
            yield (
                f"At Fn {old.fn:.3g} the pressures give less wave resistance, but the wave pattern gives more. "
                "Confirm the gain with the nonlinear method at fine quality."
            )


def wedge_doubts(
    changes: Iterable[ShapeSettings], variables: Iterable[tuple[Variable, float]]
) -> Iterator[str]:
    wedges = tuple(each.name or each.kind for each in changes if isinstance(each, SternWedgeSettings))
    if any(each.name.startswith(wedges) and abs(drop) > _LEAST_WEDGE for each, drop in variables):
        yield (
            "Part of the gain comes from a stern wedge. The solver can overrate a wedge, and even take a loss for "
            "a gain. Confirm it with RANS."
        )


def _is_halved(claimed: float, found: float) -> bool:
    return claimed < -_LEAST_GAIN and found > claimed / 2
