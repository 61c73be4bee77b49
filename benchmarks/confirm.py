"""The long RANS runs of docs/rans.md. Each takes from minutes to hours, and goes on from where it was stopped.

    python benchmarks/confirm.py [CASE ...] [--quality Q ...] [--cores N] [--iterations N] [--out DIR]

Each hull is optimised once by the default study, in DIR/CASE, and then confirmed at each quality.
The KCS is solved at the Reynolds number of its tank test, so that its parent can be compared with the tank.
"""

import argparse
import csv
import re
from math import sqrt
from pathlib import Path
from typing import Any

import hullwright
from hullwright.solver.condition import GRAVITY, Water
from hullwright.solver.viscous.friction import ittc57
from papers import ROOT, SHARED

KCS_FN, KCS_LPP = 0.26, 7.2786
RUDDER_FORM_FACTOR = 1.5

STUDIES = {
    "series60": lambda out: hullwright.optimize(hullwright.sample("series60.toml"), out=out),
    "kcs": lambda out: hullwright.optimize(
        hullwright.load(SHARED / "hulls" / "kcs.iges", waterline=0, lpp=KCS_LPP), fn=KCS_FN, out=out
    ),
    "dtmb5415": lambda out: hullwright.optimize(
        hullwright.load(SHARED / "hulls" / "dtmb5415.iges", waterline=0, lpp=5.72), fn=0.28, out=out
    ),
}


def tank_row(table: str, **keys: object) -> dict[str, str]:
    with (SHARED / "tank" / table).open(encoding="utf-8") as file:
        return next(row for row in csv.DictReader(file) if all(row[key] == str(keys[key]) for key in keys))


class KcsTank:
    def __init__(self) -> None:
        self._model = tank_row("models.csv", model="kcs")
        self._speed = KCS_FN * sqrt(GRAVITY * KCS_LPP)
        self.reynolds = self._speed * KCS_LPP / float(self._model["viscosity"])

    def compared_with(self, answer: dict[str, Any]) -> str:
        """The model had a rudder and the file has none, so its friction is added by the ITTC-57 line."""
        density, measured = float(self._model["density"]), tank_row("runs.csv", model="kcs", fn=KCS_FN)
        # At equal Froude and Reynolds numbers, forces are as the weights.
        ratio = density / Water().density * (KCS_LPP / answer["lpp_m"]) ** 3
        friction, pressure = (ratio * answer["baseline"][key] for key in ("friction_n", "pressure_n"))
        rudder = RUDDER_FORM_FACTOR * ittc57(self.reynolds) * float(self._model["rudder_area_m2"])
        total = friction + pressure + rudder * density / 2 * self._speed**2
        return (
            f"tank model: friction {friction:.1f} N, pressure {pressure:.1f} N, {total:.1f} N with the rudder, "
            f"{total / float(measured['rt_n']) - 1:+.1%} from the tank"
        )


def cost(case: Path) -> str:
    """By OpenFOAM's own logs. With MPI the time is that of one process."""
    meshing = (case / "log.snappyHexMesh").read_text()
    runs = re.findall(r"ExecutionTime = (\S+) s.*\s+End", (case / "log.interFoam").read_text())
    seconds = sum(map(float, runs + re.findall(r"Finished meshing in = (\S+) s", meshing)))
    cells = int(re.findall(r"cells:(\d+)", meshing)[-1])
    return f"{cells:,} cells, {seconds / 60:.1f} CPU minutes"


def confirmed(folder: Path, quality: str, cores: int, iterations: int | None) -> list[str]:
    if not (folder / "optimized.step").exists():
        STUDIES[folder.name](folder)
    tank = KcsTank() if folder.name == "kcs" else None
    try:
        found = hullwright.confirm(
            folder, quality=quality, cores=cores, iterations=iterations, reynolds=tank and tank.reynolds
        )
    except hullwright.NoSolutionError as error:
        return [str(error)]
    hulls = [f"{cost(Path(hull['folder']))}: {hull}" for hull in (found.baseline, found.optimized)]
    against_tank = [tank.compared_with(found.as_json())] if tank and found.status == "settled" else []
    return [found.message, *hulls, *against_tank]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(STUDIES))
    parser.add_argument("--quality", nargs="+", default=["coarse", "medium"])
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--iterations", type=int)
    parser.add_argument("--out", type=Path, default=ROOT / "out" / "confirm")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(STUDIES):
        parser.error(f"there is no case {', '.join(sorted(unknown))}")
    for name in options.cases or STUDIES:
        for quality in options.quality:
            lines = confirmed(options.out / name, quality, options.cores, options.iterations)
            print(f"{name}, {quality}:", *lines, sep="\n  ", flush=True)


if __name__ == "__main__":
    main()
