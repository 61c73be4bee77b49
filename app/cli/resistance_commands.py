"""The commands that find a resistance: of a hull, or of a measured wave."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...solver.condition import Condition, fn_of
from ...solver.options import condition_from
from .. import tables
from ..folder_lock import sole_use_of
from . import console
from .command import Answer
from .options import HullOptions, HullPath, Scheduler, SpeedOptions, Workers
from .solver_flags import ResistanceFlags, WaterFlags
from .wording import as_flag


def resistance(
    path: HullPath,
    speeds: SpeedOptions,
    solver: ResistanceFlags,
    placement: HullOptions,
    grid_study: Annotated[
        bool, Option("--grid-study", help="Solve at all three qualities, and give the numerical uncertainty.")
    ] = False,
    ship_scale: Annotated[
        float | None, Option(metavar="S", help="Also scale the result to a ship S times as long, at sea.")
    ] = None,
    roughness: Annotated[float, Option(metavar="M", help="That ship's hull roughness in metres.")] = 150e-6,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write a report, a CSV table and ParaView files there.")
    ] = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
) -> Answer:
    """Find a hull's resistance and waves at one speed or several.

    The speed may be a list, 0.2,0.25,0.3, or a range, 0.2:0.4:0.02.
    """
    from ...solver.ship_scaling import Ship
    from ..analysis.sweep import run_sweep

    # Every option is checked before the hull is read, with any Froude number for now.
    asked, common = speeds.several(), condition_from(0.3, **solver.given())
    ship = None if ship_scale is None else Ship(ship_scale, roughness=roughness)
    with sole_use_of(out):
        hull = placement.load(path)
        conditions = [replace(common, fn=fn_of(hull.lpp, **speed)) for speed in asked]
        with console.progress() as show:

            def solving(done: int, total: int, condition: Condition) -> None:
                if condition.solves_flow:
                    show("Solving", done, total, f"Fn {condition.fn:.4g}, {condition.quality}")

            sweep = run_sweep(
                hull,
                conditions,
                grid_study=grid_study,
                ship=ship,
                workers=workers,
                scheduler=scheduler,
                progress=solving,
            ).worded(as_flag)
        console.warn(sweep.warnings)
        data = sweep.as_json()
        if out:
            from ..report.sweep_files import write_sweep

            data["files"] = write_sweep(sweep, out)
    text: list[console.Block] = [
        tables.results_table(sweep.records),
        *tables.surroundings_tables(sweep.records),
    ]
    if common.method == "holtrop" or common.appendages:
        text.append(tables.components_table(sweep.records))
    if ship:
        text += [f"The ship, {ship.scale:g} times as long:", tables.ship_table(sweep.records)]
    if grid_study:
        text.append(tables.uncertainty_table(sweep.records))
    if out:
        text.append(f"Report: {data['files']['report']}")
    elif common.cuts:
        text.append("The wave cuts are in the output of --json and of --out.")
    return Answer(data, text, sweep.failure)


def wave_cut(
    path: Annotated[
        Path, Argument(metavar="CSV", help="Columns x (aft) and elevation, and y for several cuts.")
    ],
    speed: SpeedOptions,
    water: WaterFlags,
    lpp: Annotated[
        float | None, Option(metavar="L", help="Metres; for --fn, and columns such as x/L.")
    ] = None,
    cut: Annotated[
        float | None, Option(metavar="Y", help="The cut's distance from the centreplane in metres.")
    ] = None,
    wetted_area: Annotated[
        float | None, Option(metavar="S", help="In m2, to get the coefficient Cwp.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Write each cut's spectrum there as CSV.")] = None,
) -> Answer:
    """Find the wave pattern resistance of a measured wave cut."""
    from ..analysis.measured_cuts import QUANTITIES, analyse_file

    with sole_use_of(out):
        records = analyse_file(
            path, speed.single(), water.chosen(), lpp=lpp, y=cut, wetted_area=wetted_area, out=out
        )
    console.warn(warning for record in records for warning in record["warnings"])
    return Answer({"cuts": records}, [tables.columns(QUANTITIES, records)])
