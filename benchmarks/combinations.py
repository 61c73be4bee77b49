"""Every shape change with every algorithm, under every constraint, with the resistance methods in rotation.

    python benchmarks/combinations.py [--write] [--turn N] [--catamaran] [SHAPE ...]

Each search is short. It must end with a feasible design other than the parent, and with no failed one.
`--write` also writes each result as CAD and checks the file. The four values of `--turn` give each
pair every method. `--catamaran` takes two of the hull in shallow water, and adds the spacing.
"""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import Any

from hullwright.app.optimization.run import run_study
from hullwright.app.optimization.search import search
from hullwright.app.study.file import study_from_table
from hullwright.app.study.setup import design_space, hull_evaluator
from hullwright.app.study.study import Study
from hullwright.optimizer.pools import Pool

SAMPLES = Path(__file__).resolve().parent.parent / "samples"
SERIES_60 = {"file": "series60.step", "waterline": 0, "lpp": 121.92}
NET = {"kind": "control_net", "columns": 2, "rows": 2, "move_x": [0, 0]}
COMBATANT = {"kind": "combatant", "variation": {"entrance_angle": 0.2, "draft": 0.02, "lpp": 0.02}}

SHAPES: dict[str, dict[str, Any]] = {
    **{
        change["kind"]: {"hull": SERIES_60, "shape_changes": [change]}
        for change in list[dict[str, Any]](
            [
                NET,
                {"kind": "global_shift"},
                {"kind": "regional_shift"},
                {"kind": "bulb", "breadth": [0.05, 0.13]},
                {"kind": "lackenby"},
                {"kind": "scaling", "length": [0.98, 1.02]},
                {"kind": "lattice", "columns": 3, "rows": 1},
                {"kind": "normal_shifts", "columns": 3, "rows": 2},
            ]
        )
    },
    "combined": {
        "hull": SERIES_60,
        "shape_changes": [NET, {"kind": "regional_shift"}, {"kind": "scaling", "draft": [1, 1]}],
        "frozen": [{"kind": "flat_of_bottom"}],
    },
    "combatant": {"parametric": COMBATANT},
    "combatant-and-shift": {"parametric": COMBATANT, "shape_changes": [{"kind": "global_shift"}]},
    "spacing": {"hull": SERIES_60, "shape_changes": [{"kind": "spacing"}]},
}
ALGORITHMS: list[dict[str, Any]] = [
    {"kind": "sqp", "iterations": 2},
    {"kind": "bfgs", "iterations": 2},
    {"kind": "heimann", "iterations": 2},
    {"kind": "steepest_descent", "iterations": 1},
    {"kind": "kriging", "samples": 8, "refinements": 2},
    {"kind": "nsga2", "population": 8, "generations": 8},
]
METHODS = ["linear", "holtrop", "michell", "nonlinear"]
# In the order of the algorithms. Those that solve many designs get the quick method.
CATAMARAN_METHODS = ["linear", "linear", "nonlinear", "michell", "michell", "michell"]
SPACING, DEPTH = 45.0, 40.0
PARTICULARS = ("displacement", "lcb", "lcf", "waterplane_area", "wetted_area", "length", "beam", "draft")


def study_of(shape: str, algorithm: dict[str, Any], method: str, is_catamaran: bool = False) -> Study:
    constraints: list[dict[str, Any]] = [
        {"kind": kind, "min_change": -0.02, "max_change": 0.04} for kind in PARTICULARS
    ]
    constraints += [{"kind": "gm", "min_change": -0.3, "kg": 5}]
    constraints += [{"kind": kind} for kind in ("fairness", "waterline", "fullness")]
    # A bulb narrows behind its widest section, so the signs are held aft of it.
    constraints += [{"kind": "normals", "region": {"along": [0.2, 0.4]}}]
    table = {
        **SHAPES[shape],
        "conditions": [{"fn": 0.3}],
        "solver": {"method": method},
        "verification": {"method": "holtrop"},
        "constraints": constraints,
        "equipment": [
            {"kind": "box", "position": [0.3, -0.01, -0.02], "size": [0.05, 0.04, 0.02], "axes": "lpp"}
        ],
        "algorithm": algorithm,
    }
    if is_catamaran:
        constraints = [each for each in constraints if each["kind"] != "gm"]
        constraints += [{"kind": "km", "min_change": -0.3}, {"kind": "overall_beam", "max_change": 0.1}]
        table |= {
            "hull": SERIES_60 | {"spacing": SPACING},
            "conditions": [{"fn": 0.4, "depth": DEPTH}],
            "verification": {"method": "michell"},
            "constraints": [*constraints, {"kind": "keel_clearance", "min": 1}],
            "equipment": [
                {
                    "kind": "box",
                    "position": [0.3, SPACING / 2 / 121.92, -0.02],
                    "size": [0.05, 0.01, 0.02],
                    "axes": "lpp",
                }
            ],
        }
    return study_from_table(table, SAMPLES)


def tried(study: Study, folder: Path, write: bool) -> tuple[bool, str]:
    """Whether the search did its job, and a line about it."""
    holds = not write or all(margin.satisfied for margin in run_study(study, folder).constraints)
    evaluator = hull_evaluator(study, design_space(study))
    problem = search(study, evaluator, folder, pool=Pool(), resume=write, tell=lambda _: None).problem
    designs = [design for _, design in sorted(problem.designs.items())]
    failures = [design.message for design in designs if design.status == "failed"]
    if problem.best is None:
        return False, "no feasible design"
    best = problem.merit(problem.designs[problem.best])
    notes = [*failures[:1], *([] if holds else ["The written file breaks a limit."])]
    line = " ".join([f"{len(designs):3} designs, {best - 1:+.2%}", *notes])
    return holds and not failures and problem.best > 0, line


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shapes", nargs="*", metavar="SHAPE", help=", ".join(SHAPES))
    parser.add_argument("--write", action="store_true")
    parser.add_argument("--turn", type=int, default=0)
    parser.add_argument("--catamaran", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.shapes) - set(SHAPES):
        parser.error(f"there is no shape {unknown.pop()!r}")
    faults = 0
    unsuited = ("combatant", "combatant-and-shift") if options.catamaran else ("spacing",)
    for shape in options.shapes or [each for each in SHAPES if each not in unsuited]:
        for column, algorithm in enumerate(ALGORITHMS):
            method = METHODS[(list(SHAPES).index(shape) + column + options.turn) % len(METHODS)]
            method = CATAMARAN_METHODS[column] if options.catamaran else method
            with tempfile.TemporaryDirectory() as folder:
                study = study_of(shape, algorithm, method, options.catamaran)
                sound, line = tried(study, Path(folder), options.write)
            faults += not sound
            print(
                f"{'ok   ' if sound else 'FAULT'} {shape:20}{algorithm['kind']:17}{method:10}{line}",
                flush=True,
            )
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
