"""Catamarans against the towing tank, and against their own single hull."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from hullwright.app.tables import Table, number
from hullwright.geometry.arrays import Floats

from .findings import METHODS, Findings, Row, all_converged, column, draw, plots, rms
from .runs import EXACT_WIGLEY, Runs
from .totals import TankRun, curves, table_rows, tank_runs

NOTABLE_GAP = 0.05  # between the tank's totals at two spacings
INSELS_MODEL = replace(EXACT_WIGLEY, name="Wigley catamaran", size=(1.8, None, None), spacing=0.54)
INSELS_WATER = {"density": 999.1, "viscosity": 1.139e-6}
WIGLEY_SPEEDS = np.append(np.arange(0.20, 0.385, 0.01), np.arange(0.40, 0.73, 0.04))
# Each range of Fn holds one turn of the measured Cwp. The sign is that of a hump.
TURNS = {"First hump": (0.28, 0.34, 1), "Hollow": (0.33, 0.39, -1), "Main hump": (0.42, 0.62, 1)}


def npl(runs: Runs) -> Findings:
    """NPL catamarans"""
    measured = tank_runs("catamarans")
    errors = {method: np.array([run.error(runs, method) for run in measured]) for method in METHODS}
    solved = [run.solved(runs, "nonlinear") for run in measured]
    label = f"NPL catamarans, {len(measured)} runs, Fn 0.30 to 0.80"
    contests = _contests(measured)
    rows = [
        Row(
            f"{label}: mean error of Rt",
            "{:.1f} %",
            {m: abs(e).mean() for m, e in errors.items()},
            all_converged(solved),
        ),
        Row(f"{label}: largest error of Rt", "{:.1f} %", {m: abs(e).max() for m, e in errors.items()}),
        Row(
            f"{label}: standard deviation of the error",
            "{:.1f} %",
            {m: e.std(ddof=1) for m, e in errors.items()},
        ),
        Row(
            f"NPL 4b: speeds with the tank's best spacing, of {len(contests)} where the tank's differ by over 5 %",
            "{:.0f}",
            {m: sum(_finds_best(runs, m, rivals) for rivals in contests) for m in METHODS},
        ),
    ]
    singles = {(run.model.size, run.fn): run.force for run in tank_runs("npl")}
    lines = [
        (
            run.model.name,
            f"{run.fn:.2f}",
            number(run.force),
            f"{linear:+z.1f}" + ("" if run.solved(runs, "linear")["converged"] else ", not converged"),
            f"{nonlinear:+z.1f}" + ("" if record["converged"] else ", not converged"),
            f"{number(100 * (record.get('interference') or {}).get('total', np.nan), 1)} "
            f"({number(100 * (run.force / 2 / singles.get((run.model.size, run.fn), np.nan) - 1), 1)})",
            f"{number(record['trim_deg'], 2)} ({number(run.trim_deg, 2)})",
        )
        for run, record, linear, nonlinear in zip(measured, solved, *errors.values(), strict=True)
    ]
    header = ("Model", "Fn", "Tank Rt (N)", "Error, linear (%)", "Error, nonlinear (%)")
    missed = [f"{rivals[0].fn:.2f}" for rivals in contests if not _finds_best(runs, "nonlinear", rivals)]
    text = (
        "From [Molland et al.](references.md#molland-et-al-1994) S/L is the spacing over the length. "
        "**The solver reads low at every speed and spacing.** About a third of the gap is in the "
        "[single hull](#npl-hulls) too. In the tank, two hulls also have about a tenth more resistance than their "
        "sum where their waves hardly meet, as at Fn 0.8. The solver has no cause for that: it has no spray, and no "
        "waves that break between the hulls. The usual remedy is a form factor that was fitted to these same tests, "
        "so Hullwright does not use it. The computed trim is also too small, above all for the 4b. "
        + (
            f"The nonlinear method misses the tank's best spacing at Fn {' and '.join(missed)}. "
            if missed
            else ""
        )
        + "The last two columns are the nonlinear method's, with the tank's values in brackets."
    )
    table = Table((*header, "Interference (%)", "Trim (deg)"), lines, text_columns=(0,))
    return Findings(text, rows, table, curves(runs, measured))


def _contests(measured: list[TankRun]) -> list[list[TankRun]]:
    """The runs of one hull at one speed, where the spacing matters in the tank."""
    groups = defaultdict(list)
    for run in measured:
        groups[run.model.size, run.fn].append(run)
    forces = [[run.force for run in rivals] for rivals in groups.values()]
    return [
        rivals
        for rivals, each in zip(groups.values(), forces, strict=True)
        if max(each) > (1 + NOTABLE_GAP) * min(each)
    ]


def _finds_best(runs: Runs, method: str, rivals: list[TankRun]) -> bool:
    return min(rivals, key=lambda run: run.solved(runs, method)["rt_n"]) is min(
        rivals, key=lambda run: run.force
    )


def wigley(runs: Runs) -> Findings:
    """Wigley catamaran"""
    tank = {
        quantity: np.array(
            [
                (row["Fn"], row["value_x1e3"])
                for row in table_rows("wigley_catamaran")
                if row["quantity"] == quantity
            ],
            float,
        ).T
        for quantity in ("Cwp", "Ct")
    }
    solved = {m: [runs(INSELS_MODEL, fn, m, **INSELS_WATER) for fn in WIGLEY_SPEEDS] for m in METHODS}
    figure, both = plots(2)
    rows, computed = [], {}
    for axes, (quantity, (speeds, values)) in zip(both, tank.items(), strict=True):
        computed[quantity] = {m: 1e3 * column(solved[m], quantity.lower()) for m in METHODS}
        draw(
            axes,
            ("", "Fn", f"{quantity} x1000"),
            (speeds, values),
            {m: (WIGLEY_SPEEDS, each) for m, each in computed[quantity].items()},
        )
        errors = {
            m: rms(np.interp(speeds, WIGLEY_SPEEDS, each), values) for m, each in computed[quantity].items()
        }
        rows.append(
            Row(
                f"Wigley catamaran: rms error of {quantity}",
                "{:.2f}e-3",
                errors,
                all_converged(solved["nonlinear"]),
            )
        )
    turns = {
        name: [
            _turn(*tank["Cwp"], *turn),
            *(_turn(WIGLEY_SPEEDS, each, *turn) for each in computed["Cwp"].values()),
        ]
        for name, turn in TURNS.items()
    }
    gaps = {m: max(abs(found[1 + k] - found[0]) for found in turns.values()) for k, m in enumerate(METHODS)}
    rows.append(Row("Wigley catamaran: largest error in the Fn of a hump or hollow of Cwp", "{:.3f}", gaps))
    text = (
        "Two fixed models of 1.8 m, 0.3 L apart, from [Insel](references.md#insel-1990), digitised to about 0.08e-3. "
        "The table has the Fn of the highest or lowest point of Cwp. The computed speeds are 0.01 apart up to Fn 0.38, "
        "and 0.04 apart from there. Both computed humps come earlier than the measured ones."
    )
    lines = [(name, *(f"{fn:.3f}" for fn in found)) for name, found in turns.items()]
    return Findings(text, rows, Table(("", "Tank", "Linear", "Nonlinear"), lines, text_columns=(0,)), figure)


def _turn(speeds: Floats, values: Floats, slowest: float, fastest: float, sign: int) -> float:
    inside = (speeds >= slowest) & (speeds <= fastest)
    return float(speeds[inside][np.argmax(sign * values[inside])])


def far_apart(runs: Runs) -> Findings:
    """Hulls far apart"""
    cases = [(replace(INSELS_MODEL, name="Wigley hulls", spacing=8 * 1.8), 0.35)]
    cases += [(replace(tank_runs("catamarans")[0].model, name="NPL 4b hulls", spacing=8 * 1.6), 0.5)]
    found = {
        method: [runs(model, fn, method, attitude="free")["interference"] for model, fn in cases]
        for method in METHODS
    }
    rows = [
        Row(
            f"Hulls 8 L apart against twice the single hull: largest difference of {name}",
            "{:.2f} %",
            {m: 100 * max(abs(each[key]) for each in found[m]) for m in METHODS},
        )
        for key, name in (("total", "Rt"), ("wave", "Rw"))
    ]
    return Findings("The Wigley hull at Fn 0.35 and the NPL 4b at Fn 0.5, free to sink and trim.", rows)
