"""Check the solver against the towing tank, and write docs/validation.md.

Solutions are kept in out/validation, and computed again when the solver's or the geometry's source changes.
With names, only those cases are solved; the others are shown as they were last computed.
"""

import argparse
import sys
from pathlib import Path

from hullwright.app.report.style import house_style
from tank import catamarans, consistency, layers, measured, shallow_water, totals
from tank.findings import Findings
from tank.page import markdown, summary, write_validation
from tank.runs import ROOT, SHARED, NotRunError, Runs

GROUPS = {
    "Total resistance": {
        "ships": totals.ships,
        "yachts": totals.yachts,
        "npl": totals.fast_hulls,
        "blend": totals.blend,
    },
    "Waves": {"wigley": measured.wigley, "series60": measured.series_60, "kcs-cuts": measured.kcs_cuts},
    "Catamarans": {
        "catamarans": catamarans.npl,
        "wigley-catamaran": catamarans.wigley,
        "apart": catamarans.far_apart,
    },
    "Shallow water": {
        "thin": shallow_water.thin_ship,
        "squat": shallow_water.squat,
        "deep": shallow_water.deep_limit,
    },
    "Boundary layer": {"plate": layers.plate, "suboff": layers.suboff},
    "Published calculations": {"holtrop": measured.holtrop, "michell": measured.michell},
    "The solver against itself": {
        "grids": consistency.grids,
        "energy": consistency.energy,
        "slow": consistency.slow_ships,
        "convergence": consistency.convergence,
        "files": consistency.files,
    },
}
CASES = {name: case for cases in GROUPS.values() for name, case in cases.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", nargs="*", metavar="CASE", help=f"any of: {', '.join(CASES)}; by default all"
    )
    parser.add_argument(
        "--page", type=Path, default=ROOT / "docs" / "validation.md", help="the file to write"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"there is no case {', '.join(unknown)}; choose from {', '.join(CASES)}")
    if not (SHARED / "reference").is_dir():
        parser.error(f"the measurements are not in {SHARED}; set HULLWRIGHT_SHARED")
    runs = Runs()
    found: dict[str, tuple[str, Findings | None]] = {}
    with house_style():
        for name, case in CASES.items():
            runs.solving = name in (arguments.cases or CASES)
            try:
                findings = case(runs)
            except NotRunError:
                findings = None
            found[name] = (case.__doc__ or name, findings)
            if findings and runs.solving:
                print(
                    markdown(summary(findings.rows)),
                    *map(markdown, filter(None, [findings.table])),
                    sep="\n\n",
                )
        write_validation(
            {heading: {name: found[name] for name in cases} for heading, cases in GROUPS.items()},
            arguments.page,
        )
    print(f"Wrote {arguments.page}")
    if runs.outdated:
        print(
            f"{runs.outdated} of its solutions are from older source. Run every case to renew them.",
            file=sys.stderr,
        )


if __name__ == "__main__":
    main()
