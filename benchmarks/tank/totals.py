"""Total resistance, sinkage and trim against every run of every hull in the towing-tank curves."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
from hullwright.app.tables import Table, number
from hullwright.solver.rankine import wave_resistance
from matplotlib.figure import Figure

from .findings import METHODS, Findings, Row, all_converged, draw
from .runs import SHARED, Model, Record, Runs

SERIES = {"ships": "KCS, DTMB 5415 and KVLCC2", "delft": "Delft yachts", "npl": "NPL hulls"}
NAMES = {"kcs": "KCS", "dtmb5415": "DTMB 5415", "kvlcc2": "KVLCC2"}
RUDDER_FORM_FACTOR = 1.5
OTHER_BLENDS = ((0.15, 0.25), (0.15, 0.3), (0.25, 0.4), (0.3, 0.45))


@dataclass(frozen=True, eq=False)
class TankRun:
    """`options` are the tank's water and the model's rudder. What was not measured is NaN."""

    model: Model
    series: str
    options: Record
    fn: float
    force: float
    ct: float
    sinkage: float
    trim_deg: float

    def solved(self, runs: Runs, method: str, **options: object) -> Record:
        return runs(self.model, self.fn, method, attitude="free", **self.options, **options)

    def error(self, runs: Runs, method: str) -> float:
        return 100 * (self.solved(runs, method)["rt_n"] / self.force - 1)


def table_rows(name: str) -> list[dict[str, str]]:
    with (SHARED / "tank" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def tank_runs(series: str | None = None) -> list[TankRun]:
    models = {row["model"]: row for row in table_rows("models")}
    found = []
    for run in table_rows("runs"):
        row = models[run["model"]]
        if row["series"] not in ([series] if series else SERIES):
            continue
        model = Model(
            NAMES.get(row["model"], row["model"].replace("sysser", "Sysser ").replace("npl", "NPL ")).replace(
                "-s", ", S/L "
            ),
            (SHARED / "tank" / row["hull"]).resolve(),
            float(row["file_lpp_m"]),
            float(row["file_waterline_m"]),
            size=tuple(float(row[key]) if row[key] else None for key in ("lpp_m", "beam_m", "draft_m")),
            spacing=float(row["spacing_m"]) if row["spacing_m"] else None,
        )
        options: Record = {key: float(row[key]) for key in ("density", "viscosity")}
        if row["rudder_area_m2"]:
            options["appendages"] = [(float(row["rudder_area_m2"]), RUDDER_FORM_FACTOR)]
        keys = ("fn", "rt_n", "ct_x1e3", "sinkage_down_mm", "trim_bow_up_deg")
        found.append(TankRun(model, row["series"], options, *(float(run[key] or "nan") for key in keys)))
    return found


def ships(runs: Runs) -> Findings:
    """Ships"""
    text = (
        "The KCS is from [Kim et al.](references.md#kim-et-al-2001), the DTMB 5415 from "
        "[Olivieri et al.](references.md#olivieri-et-al-2001), and the KVLCC2 from MOERI, as quoted by "
        "[Larsson et al.](references.md#larsson-et-al-2014) The rudders are appendages with 1+k2 = 1.5. "
        "The KVLCC2 is computed with the lines of the KVLCC2M and an estimated rudder area."
    )
    return _series(runs, "ships", text)


def yachts(runs: Runs) -> Findings:
    """Delft yachts"""
    text = (
        "Bare hulls of 1.6 m from [den Ouden](references.md#den-ouden-2022). Models 2 and 3 are computed with the "
        "lines of model 1, scaled to their beam and draft, which leaves their volumes 1 to 2.5 % low. "
        "The linear method does not see the overhangs, so it is poor at speed."
    )
    return _series(runs, "delft", text)


def fast_hulls(runs: Runs) -> Findings:
    """NPL hulls"""
    text = (
        "Round-bilge models of 1.6 m with deep transoms, from [Molland et al.](references.md#molland-et-al-1994), "
        "computed with one hull scaled to each beam and draft. The solver has no spray, and at speed its hull "
        "rises and trims differently from the model."
    )
    return _series(runs, "npl", text)


def _series(runs: Runs, series: str, text: str) -> Findings:
    measured = tank_runs(series)
    errors = {method: np.array([run.error(runs, method) for run in measured]) for method in METHODS}
    solved = [run.solved(runs, "nonlinear") for run in measured]
    speeds = [run.fn for run in measured]
    label = f"{SERIES[series]}, {len(measured)} runs, Fn {min(speeds):.2f} to {max(speeds):.2f}"
    measures = {"mean": lambda each: abs(each).mean(), "largest": lambda each: abs(each).max()}
    rows = [
        Row(
            f"{label}: {name} error of Rt",
            "{:.1f} %",
            {m: measure(errors[m]) for m in METHODS},
            all_converged(solved),
        )
        for name, measure in measures.items()
    ]
    if series != "ships":
        spreads = {method: _sisters_spread(speeds, each) for method, each in errors.items()}
        label = f"{SERIES[series]}: standard deviation of the sisters' errors at one speed"
        rows.append(
            Row(
                f"{label}, rms over the speeds",
                "{:.1f} %",
                {m: np.sqrt(np.mean(s**2)) for m, s in spreads.items()},
            )
        )
        rows.append(Row(f"{label}, largest", "{:.1f} %", {m: s.max() for m, s in spreads.items()}))
    lines = [
        (
            run.model.name,
            f"{run.fn:.3f}",
            number(run.force),
            f"{linear:+z.1f}",
            f"{nonlinear:+z.1f}" + ("" if record["converged"] else ", not converged"),
            number(record["form_factor"], 3),
            number(1e3 * record["cw"], 2),
            f"{number(1e3 * record['sinkage_m'], 1)} ({number(run.sinkage, 1)})",
            f"{number(record['trim_deg'], 2)} ({number(run.trim_deg, 2)})",
        )
        for run, record, linear, nonlinear in zip(measured, solved, *errors.values(), strict=True)
    ]
    header = ("Model", "Fn", "Tank Rt (N)", "Error, linear (%)", "Error, nonlinear (%)", "1+k", "Cw x1000")
    table = Table((*header, "Sinkage (mm)", "Trim (deg)"), lines, text_columns=(0,))
    text += " The last four columns are the nonlinear method's, with the tank's values in brackets."
    return Findings(text, rows, table, curves(runs, measured))


def _sisters_spread(speeds: list[float], errors: np.ndarray) -> np.ndarray:
    """For each speed, the sample standard deviation."""
    by_speed = defaultdict(list)
    for fn, error in zip(speeds, errors, strict=True):
        by_speed[round(fn, 2)].append(error)
    return np.array([np.std(each, ddof=1) for each in by_speed.values()])


def curves(runs: Runs, measured: list[TankRun]) -> Figure:
    names = list(dict.fromkeys(run.model.name for run in measured))
    figure = Figure(figsize=(9, 3.1), layout="constrained")
    for axes, name in zip(figure.subplots(1, len(names), sharey=True), names, strict=True):
        own = [run for run in measured if run.model.name == name]
        speeds, ct = np.array([(run.fn, run.ct) for run in own]).T
        computed = {m: (speeds, ct * [1 + run.error(runs, m) / 100 for run in own]) for m in METHODS}
        draw(axes, (name, "Fn", "Ct x1000" if name == names[0] else ""), (speeds, ct), computed)
    return figure


def blend(runs: Runs) -> Findings:
    """The range of the blend"""
    own = (wave_resistance.PATTERN_ONLY, wave_resistance.PRESSURE_ONLY)

    def error(run: TankRun, speeds: tuple[float, float]) -> float:
        record = run.solved(runs, "nonlinear")
        parts = [record["wave_estimates"][key] for key in ("transverse_cuts", "transom", "pressure")]
        cw = wave_resistance.blended(*parts, wave_resistance.pressure_weight(run.fn, speeds))
        return 100 * abs(record["rt_n"] / record["ct"] * (record["ct"] - record["cw"] + cw) / run.force - 1)

    lines = []
    for speeds in sorted((own, *OTHER_BLENDS)):
        errors = [np.array([error(run, speeds) for run in tank_runs(series)]) for series in SERIES]
        name = f"{speeds[0]:g} to {speeds[1]:g}" + (", as used" if speeds == own else "")
        lines.append((name, *(f"{each.mean():.1f}, {each.max():.1f}" for each in errors)))
    text = (
        "Cw [passes from the wave pattern to the pressure integral](theory.md#wave-resistance) over a range of Fn. "
        "That range was chosen with these models in view. The table shows how much the choice matters: it has the "
        "mean and the largest error of Rt, in per cent, with other ranges."
    )
    return Findings(text, [], Table(("Fn", *SERIES.values()), lines, text_columns=(0,)))
