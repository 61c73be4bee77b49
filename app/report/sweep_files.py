"""What `resistance --out` writes: the report, tables and ParaView files."""

from collections.abc import Sequence
from pathlib import Path

from ...files import refuse_overwriting, remove_outdated
from ...formats import save_flow, write_csv
from ..analysis.measured_cuts import write_spectrum
from ..analysis.sweep import Sweep
from ..tables import Record, with_surroundings
from .resistance_report import write_resistance_report

_OF_EACH_SPEED = [
    f"fn-*/{name}" for name in ("spectrum.csv", "cuts.csv", "hull.vtu", "waves.vtu", "streamlines.vtu")
]


def write_sweep(sweep: Sweep, folder: Path) -> dict[str, Path]:
    """The files by name. Those of one speed go into a folder such as `fn-0.26`, and one for each is listed."""
    files = {"report": folder / "report.html", "table": folder / "resistance.csv"}
    for target in files.values():
        refuse_overwriting(target, [sweep.hull.path])
    remove_outdated(folder, _OF_EACH_SPEED, [sweep.hull.path])
    rows = [_flat(record) for record in sweep.records]
    header = list(dict.fromkeys(key for row in rows for key in row))
    write_csv(files["table"], header, [[row.get(key) for key in header] for row in rows])
    for result, record in zip(sweep.results, sweep.records, strict=True):
        of_speed = folder / f"fn-{result.fn:.6g}"
        if result.spectrum:
            write_spectrum(of_speed / "spectrum.csv", result.spectrum, sweep.hull.path)
            files[of_speed.name] = of_speed
        if result.flow:
            save_flow(result.flow, sweep.hull, of_speed)
        if record["cuts"]:
            _write_cuts(of_speed / "cuts.csv", record["cuts"], sweep.hull.path)
    write_resistance_report(sweep, files["report"])
    return files


def _write_cuts(path: Path, cuts: Sequence[Record], source: Path | None) -> None:
    refuse_overwriting(path, [source])
    rows = [
        (cut["y_m"], *point) for cut in cuts for point in zip(cut["x_m"], cut["elevation_m"], strict=True)
    ]
    write_csv(path, ("y_m", "x_m", "elevation_m"), rows)


def _flat(record: Record) -> Record:
    """The single figures of a result, with a column for each of those in its groups."""
    groups = (
        "components_n",
        "ship",
        "grid_study",
        "profile",
        "wave_estimates",
        "boundary_layer",
        "interference",
    )
    return {
        **{
            key: value
            for key, value in with_surroundings(record).items()
            if key not in groups and not isinstance(value, list)
        },
        **{f"{name}_n": value for name, value in record["components_n"].items()},
        **{
            f"{group}_{key}": value
            for group in ("wave_estimates", "boundary_layer")
            for key, value in (record[group] or {}).items()
            if key != "separation_x_m"
        },
        **{f"ship_{key}": value for key, value in record.get("ship", {}).items()},
        **{f"uncertainty_{key}": study["uncertainty"] for key, study in record.get("grid_study", {}).items()},
    }
