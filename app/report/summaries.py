"""The words and tables that a report and a notebook share."""

from collections.abc import Sequence

from ...solver.condition import Condition
from .. import tables
from ..optimization.outcome import Assessment, Outcome
from ..tables import Record, Table


def describe(condition: Condition) -> str:
    names = {"michell": "Michell's integral", "holtrop": f"Holtrop and Mennen, {condition.holtrop_year}"}
    panels = f"{condition.method.capitalize()} panel method, {condition.attitude} attitude, {condition.quality} grid"
    panels += ", with a boundary layer" if condition.boundary_layer else ", with no boundary layer"
    water = f"water of {condition.water.density:.1f} kg/m³ and {condition.water.viscosity:.4g} m²/s"
    water += f", {condition.depth:.4g} m deep" if condition.depth else ""
    return f"{names.get(condition.method, panels)}; {water}"


def hydrostatics_tables(record: Record) -> list[Table]:
    rows = tables.particulars(record)
    return [tables.listing(part, record) for part in (rows[: len(rows) // 2], rows[len(rows) // 2 :])]


def results_compared(outcome: Outcome, before: Assessment, after: Assessment) -> Table:
    """Each condition's results, and then the objectives that are Python functions."""
    names = outcome.study.condition_names
    rows: list[Sequence[str]] = []
    for name, parent, best in zip(
        names, before.as_json()["results"], after.as_json()["results"], strict=True
    ):
        label = f"Condition {name}: Fn" if len(names) > 1 else "Fn"
        depth = f", {parent['depth_m']:.4g} m deep" if parent["depth_m"] else ""
        rows.append(
            (f"{label} {tables.FN.text(parent)}, {tables.KNOTS.text(parent)} kn{depth}", "", "", "", "")
        )
        compared = tables.results_comparison(parent, best)
        rows += compared.rows
    values = zip(before.objectives, after.objectives, after.changes_from(before), strict=True)
    for objective, (old, new, change) in zip(outcome.study.objectives, values, strict=True):
        if objective.function:
            texts = tables.number(old), tables.number(new), tables.percent_change(1, 1 + change)
            rows.append((objective.title, "", *texts))
    return Table(compared.header, rows, compared.text_columns)
