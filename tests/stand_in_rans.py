"""`python stand_in_rans.py RUN` writes a run's real RANS cases cheaply, with a script in OpenFOAM's place.

Its forces are 100 N for the parent and 90 N for the result. It waits at iteration 100 while RUN/hold exists.
"""

import sys
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

from hullwright.app.confirmation import cases
from hullwright.app.confirmation.request import Request
from hullwright.app.confirmation.solving import confirm_run
from hullwright.formats.openfoam.domain import REFINEMENTS
from hullwright.formats.openfoam.solution import Sample

ALLRUN = """[ -f samples.csv ] || echo {header} >samples.csv
done=$(($(wc -l <samples.csv) - 1))
for n in $(seq $(((done + 1) * {step})) {step} $2); do
    while [ $n -gt 100 ] && [ -e ../../../hold ]; do sleep 0.1; done
    mkdir -p $n; echo "Time = $n" >>log.interFoam; echo $n,{pressure},30,{weight},1.2,100 >>samples.csv
done
"""


def write(run):
    def quick(condition):
        return replace(condition, quality="coarse", boundary_layer=False)

    with patch.dict(REFINEMENTS, coarse=0.5), patch.object(cases, "best_physics", quick):
        written = confirm_run(run, Request("coarse", write_only=True)).cases
    for case, predicted, pressure in zip(written.cases, written.predictions, (70, 60), strict=True):
        numbers = {"step": case.sample_interval, "pressure": pressure, "weight": predicted.weight}
        (case.folder / "Allrun").write_text(ALLRUN.format(header=",".join(Sample._fields), **numbers))
        (case.folder / "Alltest").write_text("")


if __name__ == "__main__":
    write(Path(sys.argv[1]))
