"""Runs that solve a hull as it is."""

from typing import Any

from ...errors import InputError, NoSolutionError
from ...geometry.hull import Hull
from ...geometry.hydrostatics import hydrostatics
from ...messages import joined
from ...solver.flow import Flow
from ...solver.methods import HullWork
from ...solver.result import Result
from ...solver.ship_scaling import Ship
from .. import tables
from ..analysis.sweep import Sweep, at_speeds
from .channel import Channel
from .drawing import colour_map, panel_map, wave_surface
from .layer_maps import layer_maps
from .loading import Table, checked, hull_of
from .solver_options import from_properties


def resistance(
    channel: Channel, hull: Table, solver: Table, speeds: list[Table], scaled_to: Table | None = None
) -> Table:
    """From the lowest speed up. A stop keeps the speeds that are solved."""
    if not speeds:
        raise InputError("There is no speed to solve for. Give one or more.")
    full_scale = Ship(**scaled_to) if scaled_to else None
    study, ship = checked(solver=from_properties(solver), conditions=speeds), hull_of(hull)
    conditions = [
        study.solver.condition(fn) for fn in sorted({c.froude_number(ship.lpp) for c in study.conditions})
    ]
    results: list[Result] = []
    failures, work = [], HullWork(ship)
    for done, condition in enumerate(conditions):
        if channel.stopping and results:
            break
        channel.progress(
            f"Solving Fn {condition.fn:.3f}",
            done,
            len(conditions) if len(conditions) > 1 else None,
            keeps=bool(results),
        )
        try:
            results.append(work.resistance(condition))
        except NoSolutionError as error:
            failures.append(at_speeds([condition.fn], error.message, digits=4))
        else:
            channel.log(f"Fn {condition.fn:.3f}: Cw {results[-1].cw:.3e}, in {results[-1].seconds:.1f} s")
    if not results:
        raise NoSolutionError(joined(failures))
    sweep = Sweep(ship, tuple((result,) for result in results), full_scale, tuple(failures))
    return {
        "results": sweep.records,
        "maps": [_maps(ship, result.flow, result.fn) if result.flow else {} for result in results],
        "layer_maps": [layer_maps(ship, result.flow, result.fn) for result in results],
        "table": _side_by_side(sweep),
        "warnings": [warning for warning in (sweep.failure, *sweep.warnings) if warning],
    }


def _side_by_side(sweep: Sweep) -> list[list[str | float]]:
    """The results, then what the bottom and a second hull do, then the ship. Fn is given once."""
    parts = [tables.results_table(sweep.records), *tables.surroundings_tables(sweep.records)]
    if sweep.ship:
        ship = tables.ship_table(sweep.records)
        parts.append(tables.Table([f"Ship: {heading}" for heading in ship.header], ship.rows))
    rows = zip(*map(sheet_rows, parts), strict=True)
    return [[*first, *(cell for row in others for cell in row[1:])] for first, *others in rows]


def _maps(hull: Hull, flow: Flow, fn: float) -> Table:
    surface = wave_surface(flow)
    speed = f"Fn {fn:.3f}"
    return {
        "pressure": panel_map(hull, flow.panels, flow.pressure, ("Pressure, Cp", speed)),
        "waves": colour_map(
            hull, surface.points, surface.faces(), surface.points[:, 2], ("Wave height, m", speed)
        ),
    }


def sensitivity(
    channel: Channel, hull: Table, speed: Table, quantity: Any, quality: str, depth: float | None = None
) -> Table:
    from ...optimizer.sensitivity import sensitivity_map
    from ...solver.rankine.flow_solver import FlowSolver

    study, ship = checked(solver={"quality": quality, "depth": depth}, conditions=[speed]), hull_of(hull)
    condition = study.solver.condition(study.conditions[0].froude_number(ship.lpp))
    channel.progress(f"Solving the flow and its adjoint at Fn {condition.fn:.3f}", keeps=False)
    found = sensitivity_map(FlowSolver(ship, condition), quantity)
    title = (f"{'Cw' if quantity == 'wave' else 'Cwp'}, % for 1 % more", f"volume, Fn {condition.fn:.3f}")
    values = found.values * hydrostatics(ship).volume / 100
    shown = panel_map(ship, found.quads, values, title, ("push out", "push in"))
    return {"maps": [{"sensitivity": shown}], "warnings": found.warnings}


def sheet_rows(table: tables.Table) -> list[list[str | float]]:
    """The header and the rows, with numbers as numbers."""

    def cell(text: str) -> str | float:
        try:
            return float(text)
        except ValueError:
            return text

    return [list(table.header), *([cell(text) for text in row] for row in table.rows)]
