"""The report of a study: the parent and the optimised hull side by side."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from ...optimizer.objectives import Objective
from ...solver.condition import Condition
from .. import tables
from ..optimization.outcome import Outcome
from ..tables import Table, number, percent_change
from . import curvature_plots, flow_plots, lines_plots, search_plots, speed_plots
from .alignment import aligned
from .lines_sheet import lines_sheet
from .page import Page, Section, picture, write_page
from .resistance_report import flow_pictures
from .style import house_style
from .summaries import describe, results_compared

MOST_VARIABLES_LISTED = 120
MOST_CONDITIONS_DRAWN = 3


def write_optimization_report(outcome: Outcome, path: Path) -> None:
    drawn = replace(outcome, optimized=aligned(outcome.optimized, outcome.baseline))
    with house_style():
        sections = [_comparison(outcome), *_off_design(outcome), _lines(drawn), _curvature(drawn)]
        sections += [
            *_waves(drawn),
            *_sensitivity(outcome),
            *_front(outcome),
            _search(outcome),
            *_variables(outcome),
            _as_read(outcome),
        ]
    page = Page(
        title=outcome.study.name or f"Optimisation of {outcome.baseline.hull.name}",
        subtitle=describe(_common(outcome)),
        headlines=_headlines(outcome),
        sections=sections,
        warnings=outcome.warnings,
        alarm=outcome.message if outcome.status in ("cancelled", "infeasible") else None,
        verdict=outcome.headline.text,
    )
    write_page(page, path)


def _common(outcome: Outcome) -> Condition:
    """The first condition, without its depth unless all have the same."""
    first, *others = (result.condition for result in outcome.baseline.results)
    return first if all(each.depth == first.depth for each in others) else replace(first, depth=None)


def _headlines(outcome: Outcome) -> list[tuple[str, str, str]]:
    before, after = outcome.baseline, outcome.optimized
    headline, nonlinear = outcome.headline, outcome.second_method.changes
    band = f"± {100 * (headline.uncertainty or 0.0):.2f} points"
    detail = {"gain": band, "no_gain": f"{band}: no gain found", "unchecked": "unchecked"}[headline.verdict]
    headlines = [("Total resistance", percent_change(1, 1 + headline.change), detail)]
    for place, (name, change) in enumerate(zip(outcome.objective_names, outcome.changes, strict=True)):
        if name != Objective().title:
            detail = f"{percent_change(1, 1 + nonlinear[place])} nonlinear" if nonlinear else "an objective"
            headlines.append((name[0].upper() + name[1:], percent_change(1, 1 + change), detail))
    parent, best = (each.results[0] for each in outcome.cross_check.hulls or (before, after))
    if len(headlines) == 1:
        headlines.append(("Cw", percent_change(parent.cw, best.cw), f"at Fn {parent.fn:.3f}"))
    volume = percent_change(before.hydrostatics.volume, after.hydrostatics.volume)
    met = sum(margin.satisfied for margin in outcome.constraints)
    return [
        *headlines,
        ("Displacement", volume, f"{number(after.hydrostatics.volume)} m³"),
        ("Constraints met", f"{met} of {len(outcome.constraints)}", "by the written hull"),
    ]


def _comparison(outcome: Outcome) -> Section:
    before, after = (each.as_json()["hydrostatics"] for each in (outcome.baseline, outcome.optimized))
    results = [*results_compared(outcome, outcome.baseline, outcome.optimized).rows]
    if nonlinear := outcome.second_method.hulls:
        results += [("", "", "", "", ""), ("By the nonlinear method", "", "", "", "")]
        results += results_compared(outcome, *nonlinear).rows
    hydrostatics = tables.comparison(tables.particulars(before)[1:], before, after)
    text = "The optimised hull was read back from its written file, and both hulls were solved again in the same way."
    if outcome.headline.uncertainty is not None:
        grids = (f"{percent_change(1, 1 + change)} {name}" for name, change in outcome.headline.grids.items())
        text += (
            f" The uncertainty comes from the change of total resistance on each grid: {', '.join(grids)}. "
            "It does not cover the errors of the method itself."
        )
    return Section("Before and after", text, [Table(hydrostatics.header, results, (0, 1)), hydrostatics])


def _off_design(outcome: Outcome) -> Iterator[Section]:
    if points := outcome.off_design:
        text = (
            "Both hulls beside the design point, by the method of the headline. The draft is on a level keel."
        )
        pictures = [
            picture("Total resistance over the speed.", speed_plots.both_hulls(points)),
            picture("Its change. Below zero is a gain.", speed_plots.change_over_speed(points)),
        ]
        table = tables.off_design_table([point.as_json() for point in points])
        yield Section("Other speeds and drafts", text, [table], pictures)


def _curvature(outcome: Outcome) -> Section:
    hulls, draft = (outcome.baseline.hull, outcome.optimized.hull), outcome.baseline.hydrostatics.draft
    text = (
        "Convex is positive and hollow is negative. A fair line has a calm curve that seldom crosses zero. "
        "The curvature is averaged over a short length, so a knuckle shows as a peak."
    )
    if hulls[0].is_catamaran:
        text += " These are the lines of one hull, with its breadths shared equally between its two sides."
    pictures = [
        picture("Curvature of the waterlines.", curvature_plots.of_waterlines(hulls, draft)),
        picture("Curvature of the sections, under water.", curvature_plots.of_sections(hulls, draft)),
    ]
    return Section("Curvature", text, pictures=pictures)


def _lines(outcome: Outcome) -> Section:
    hulls, at_rest = (outcome.baseline.hull, outcome.optimized.hull), outcome.baseline.hydrostatics
    areas = lines_plots.sectional_areas([at_rest, outcome.optimized.hydrostatics])
    pictures = [
        picture("Body plan.", lines_plots.body_plan(hulls, at_rest.draft)),
        picture("Waterlines, with the breadth stretched.", lines_plots.waterlines(hulls, at_rest.draft)),
        picture("Profile and buttocks, with the height stretched.", lines_plots.buttocks(hulls, at_rest)),
        picture("Sectional areas.", areas),
    ]
    return Section("Lines", pictures=pictures)


def _as_read(outcome: Outcome) -> Section:
    text = "The hull that the search started from. Check its bow, its waterline, and what was left out or covered."
    sheet = picture(
        "Lines plan of the parent, with the bow on the right.", lines_sheet(outcome.baseline.hull)
    )
    return Section("The parent as it was read", text, pictures=[sheet])


def _waves(outcome: Outcome) -> Iterator[Section]:
    pairs = list(zip(outcome.baseline.results, outcome.optimized.results, strict=True))
    for name, pair in zip(outcome.study.condition_names, pairs[:MOST_CONDITIONS_DRAWN], strict=False):
        if pictures := flow_pictures(pair):
            where = f", condition {name}" if len(pairs) > 1 else ""
            yield Section(f"Waves at Fn {pair[0].fn:.3f}{where}", pictures=pictures)


def _sensitivity(outcome: Outcome) -> Iterator[Section]:
    if found := outcome.sensitivity:
        text = (
            f"The change in the parent's {found.quantity.replace('_', ' ')} resistance, in per cent, for each per cent "
            "of displacement added at one place. Push the hull out where it is blue, and in where it is red."
        )
        figure = flow_plots.sensitivity(found, outcome.baseline.hydrostatics)
        yield Section("Sensitivity", text, pictures=[picture("The sensitivity map, from the side.", figure)])


def _front(outcome: Outcome) -> Iterator[Section]:
    if not outcome.front:
        return
    rows = [
        (str(trial.number), *(percent_change(1, ratio) for ratio in trial.objectives or ()))
        for trial in sorted(outcome.front, key=lambda trial: trial.objectives or ())
    ]
    pictures = [
        picture(
            "Every design that was solved, on the grid of the search.",
            search_plots.pareto_front(outcome, *pair),
        )
        for pair in combinations(range(len(outcome.objective_names)), 2)
    ]
    how = (
        "call the result's hull_of(NUMBER)"
        if outcome.study.functions
        else "run: hullwright export DIR NUMBER hull.step"
    )
    text = f"Design {outcome.design} was written. For another, {how}"
    yield Section(
        "Pareto front", text, _in_columns(Table(("Design", *outcome.objective_names), rows)), pictures
    )


def _search(outcome: Outcome) -> Section:
    pictures = [
        picture("Convergence, on the grid of the search.", search_plots.convergence(outcome, objective))
        for objective in range(len(outcome.objective_names))
    ]
    if outcome.predictions:
        pictures.append(picture("Predicted against computed.", search_plots.predictions(outcome.predictions)))
    solver = outcome.study.solver
    how = f"Algorithm {outcome.study.algorithm.kind}, {solver.method} method, {len(outcome.variables)} variables"
    text = " ".join([f"{how}, {outcome.seconds:.0f} s.", outcome.message, *outcome.remarks])
    figures = Table(
        ("Figure", "Value"), [(name, number(value)) for name, value in outcome.figures.items()], (0,)
    )
    margins = tables.margins_table([vars(margin) for margin in outcome.constraints])
    return Section("Search and constraints", text, [margins, figures], pictures)


def _variables(outcome: Outcome) -> Iterator[Section]:
    if len(outcome.variables) <= MOST_VARIABLES_LISTED:
        rows = [
            (each.name, each.unit, *(f"{figure:z.4g}" for figure in (each.lower, value, each.upper)))
            for each, value in outcome.variables
        ]
        yield Section(
            "Variables", "", _in_columns(Table(("Variable", "", "Lower", "Value", "Upper"), rows, (0, 1)))
        )


def _in_columns(table: Table) -> list[Table]:
    """A long table as two, side by side."""
    half = (len(table.rows) + 1) // 2 if len(table.rows) > 8 else len(table.rows)
    return [Table(table.header, rows, table.text_columns) for rows in (table.rows[:half], table.rows[half:])]
