"""Hulls and results as pieces of HTML, for a notebook. They load no plotting library."""

from collections.abc import Iterable, Sequence

from ...errors import HullwrightError
from ...geometry.frame import Frame
from ...geometry.hull import Hull
from ...geometry.hydrostatics import hydrostatics
from ...solver.result import Result
from .. import tables
from ..analysis.sweep import Sweep
from ..optimization.outcome import Outcome
from ..tables import Table, percent_change
from .page import rendered
from .summaries import describe, hydrostatics_tables, results_compared


def hull_html(hull: Hull) -> str:
    text = f"Assumed: {tables.assumptions(hull)}." if hull.assumed else ""
    try:
        record = hydrostatics(hull).as_json(hull.frame)
    except HullwrightError as error:
        return _html(f"Hull {hull.name}", text, [], [*hull.warnings, str(error)])
    return _html(f"Hull {hull.name}", text, hydrostatics_tables(record), hull.warnings)


def result_html(result: Result) -> str:
    records = [result.as_json(Frame())]
    shown = [
        tables.results_table(records),
        *tables.surroundings_tables(records),
        tables.components_table(records),
    ]
    return _html(f"Resistance at Fn {result.fn:.4g}", describe(result.condition), shown, result.warnings)


def sweep_html(sweep: Sweep) -> str:
    shown = [
        tables.results_table(sweep.records),
        *tables.surroundings_tables(sweep.records),
        tables.uncertainty_table(sweep.records),
    ]
    text = describe(sweep.results[0].condition)
    if sweep.ship:
        shown.append(tables.ship_table(sweep.records))
        text += f". The last table is for a ship {sweep.ship.scale:g} times as long."
    return _html(
        f"Resistance of {sweep.hull.name}", text, shown, filter(None, [sweep.failure, *sweep.warnings])
    )


def outcome_html(outcome: Outcome) -> str:
    changes = [outcome.changes, *filter(None, [outcome.second_method.changes])]
    objectives = Table(
        ("Objective", "Change", "By the nonlinear method")[: 1 + len(changes)],
        [
            (name, *(percent_change(1, 1 + change) for change in found))
            for name, *found in zip(outcome.objective_names, *changes, strict=True)
        ],
        (0,),
    )
    shown = [
        objectives,
        results_compared(outcome, outcome.baseline, outcome.optimized),
        tables.margins_table([vars(margin) for margin in outcome.constraints]),
    ]
    title = outcome.study.name or f"Optimisation of {outcome.baseline.hull.name}"
    return _html(title, f"{outcome.headline} {outcome.message}", shown, outcome.warnings)


def _html(title: str, text: str, shown: Sequence[Table], warnings: Iterable[str]) -> str:
    html = rendered("notebook.html", title=title, text=text, tables=shown, warnings=list(warnings))
    return html.encode(errors="replace").decode()
