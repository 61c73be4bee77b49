"""Shallow water against theory and against deep water. No tank data for it is at hand."""

from dataclasses import replace

import numpy as np
from hullwright.app.tables import Table, number

from .findings import METHODS, Findings, Row, all_converged
from .measured import FRESH, SERIES_60_MODEL
from .runs import EXACT_WIGLEY, KCS, Runs

THIN_BEAM, DRAFT = 0.01, 0.0625  # of the length
THIN_WIGLEY = replace(EXACT_WIGLEY, name="Thin Wigley", size=(100.0, 100 * THIN_BEAM, None))
# Depths on the length, and depth Froude numbers.
THIN_CASES = ((0.08, 0.7), (0.08, 0.88), (0.2, 0.85), (0.08, 1.15), (0.08, 1.5), (0.2, 1.3), (0.1, 2.5))


def thin_ship(runs: Runs) -> Findings:
    """A very thin hull"""
    lines, errors = [], []
    for depth, depth_froude in THIN_CASES:
        fn, options = depth_froude * depth**0.5, {"depth": 100 * depth, "boundary_layer": False}
        theory = runs(THIN_WIGLEY, fn, "michell", **options)["cw"]
        panels = runs(THIN_WIGLEY, fn, "linear", **options)
        errors.append([100 * (panels[key] / theory - 1) for key in ("cw", "cwp")])
        lines.append(
            (
                f"{depth:g}",
                f"{depth_froude:g}",
                number(1e3 * theory, 4),
                *(f"{each:+z.1f}" for each in errors[-1]),
            )
        )
    rows = [
        Row(
            f"Thin hull, {len(errors)} cases: largest difference of {name} from thin-ship theory",
            "{:.1f} %",
            {"linear": worst},
        )
        for name, worst in zip(("Cw", "Cwp"), abs(np.array(errors)).max(axis=0), strict=True)
    ]
    text = (
        "**No tank data for shallow water was at hand**, so this section compares only with theory. Here the linear "
        "panels, fixed and with no boundary layer, are set against Michell's integral in finite depth. The hull is a "
        "Wigley hull with B/L = 0.01. At the highest speed most waves are too short for the grid, so Cwp misses them."
    )
    header = (
        "Depth over L",
        "Depth Froude number",
        "Thin-ship Cw x1000",
        "Panels, Cw (%)",
        "Panels, Cwp (%)",
    )
    return Findings(text, rows, Table(header, lines))


def squat(runs: Runs) -> Findings:
    """Squat"""
    k, step = np.linspace(0.025, 1000, 20000, retstep=True)
    parabola = 16 * (np.sin(k / 2) - k / 2 * np.cos(k / 2)) / k**3
    slender = 1e5 * THIN_BEAM * DRAFT / (2 * np.pi) * (k * parabola**2).sum() * step
    lines, errors = [], []
    for depth_froude in (0.6, 0.7, 0.8):
        theory = slender * depth_froude**2 / np.sqrt(1 - depth_froude**2)
        record = runs(
            THIN_WIGLEY, depth_froude * 0.08**0.5, "linear", depth=8.0, attitude="free", boundary_layer=False
        )
        errors.append(100 * (1e3 * record["sinkage_m"] / theory - 1))
        lines.append((f"{depth_froude:g}", number(theory, 1), f"{errors[-1]:+z.1f}"))
    text = (
        "The sinkage of the same hull, 100 m long in 8 m of water, against the slender-body theory of "
        "[Tuck](references.md#tuck-1966). The depth is small against the length, as that theory asks."
    )
    row = Row(
        "Thin hull: largest difference of the sinkage from Tuck's",
        "{:.1f} %",
        {"linear": max(map(abs, errors))},
    )
    return Findings(text, [row], Table(("Depth Froude number", "Tuck (mm)", "Panels (%)"), lines))


def deep_limit(runs: Runs) -> Findings:
    """The limit of deep water"""
    gaps, solved = {}, []
    for method in METHODS:
        pairs = [
            [
                runs(model, fn, method, attitude="free", **FRESH, **depth)
                for depth in ({}, {"depth": 2 * model.hull().lpp})
            ]
            for model, fn in ((SERIES_60_MODEL, 0.316), (KCS, 0.26))
        ]
        gaps[method] = max(
            100 * abs(given[key] / deep[key] - 1) for deep, given in pairs for key in ("rt_n", "cw")
        )
        solved += [given for _, given in pairs]
    row = Row(
        "A depth of 2 L against no depth: largest difference of Rt or Cw",
        "{:.2f} %",
        gaps,
        all_converged(solved),
    )
    return Findings("The Series 60 at Fn 0.316 and the KCS at Fn 0.26, free to sink and trim.", [row])
