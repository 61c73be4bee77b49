"""Two workers against one on one core, and the memory over Nestoras's 3,840 panel-method designs.

    python benchmarks/long_runs.py [workers] [designs] [--generations N]

It needs two idle cores.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import hullwright
import psutil
from hullwright.app.optimization.outcome import Outcome, Progress
from hullwright.app.optimization.run import run_study
from hullwright.app.optimization.search import search
from hullwright.app.study.file import study_from_table
from hullwright.app.study.setup import design_space, hull_evaluator
from hullwright.app.study.study import Study
from hullwright.optimizer.pools import open_pool
from papers import row, study_of

SAMPLES = Path(__file__).parents[1] / "samples"
HULL = {"waterline": 0, "lpp": 121.92}
PROFILE = {
    "version": 2,
    "hull": {"file": "series60.step", **HULL},
    "conditions": [{"fn": 0.3}, {"fn": 0.316}],
    "algorithm": {"kind": "sqp", "max_evaluations": 6},
    "verification": {"quality": "medium"},
}
SPEEDS = [0.28, 0.29, 0.3, 0.31, 0.32, 0.33, 0.34, 0.35]
GENERATIONS_TO_COMPARE = 3
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)


def combatant(generations: int) -> Study:
    study = study_of("combatant")
    return study.model_copy(
        update={"algorithm": study.algorithm.model_copy(update={"generations": generations})}
    )


def run(study: Study, workers: int, watch: Callable[[Progress], None]) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        return run_study(study, Path(folder), workers=workers, progress=watch)


def timings(workers: int) -> dict[str, float]:
    """Seconds for each kind of work. A search counts from its first shared design, when the workers have started."""
    moments: dict[str, list[float]] = {}

    def watch(event: Progress) -> None:
        moments.setdefault(event.stage, []).append(time.perf_counter())

    study = combatant(GENERATIONS_TO_COMPARE)
    with tempfile.TemporaryDirectory() as folder, closing(open_pool(workers)) as pool:
        evaluator = hull_evaluator(study, design_space(study))
        search(study, evaluator, Path(folder), pool=pool, resume=False, tell=watch)
    designs = moments.pop("searching")
    run(study_from_table(PROFILE, SAMPLES), workers, watch)
    hull, began = hullwright.load(SAMPLES / "series60.step", **HULL), time.perf_counter()
    hullwright.sweep(hull, SPEEDS, workers=workers)
    return {
        f"{GENERATIONS_TO_COMPARE} generations": designs[-1] - designs[1],
        "a gradient search at two speeds": moments["searching"][-1] - moments["searching"][0],
        "its final check, up to the last point off the design": moments["comparing"][-1]
        - moments["verifying"][0],
        f"a sweep of {len(SPEEDS)} speeds, with the workers' start": time.perf_counter() - began,
    }


def many_designs(generations: int) -> None:
    megabytes = []

    def watch(event: Progress) -> None:
        if event.stage == "searching" and event.done % 64 == 0:
            processes = [psutil.Process(), *psutil.Process().children()]
            megabytes.append(sum(process.memory_info().rss for process in processes) / 1e6)

    outcome = run(combatant(generations), 2, watch)
    solved = sum(trial.objectives is not None for trial in outcome.history)
    early, late = megabytes[len(megabytes) // 10], megabytes[-1]
    print(f"{outcome.evaluations} designs, {solved} with a flow solution: {outcome.seconds / 60:.1f} min")
    print(
        f"memory after a tenth of the run {early:.0f} MB, at its end {late:.0f} MB: {late / early - 1:+.1%}"
    )
    print(row("combatant", outcome))


def two_against_one() -> None:
    """Each in a process of its own, so that every library is held to one thread from the start."""
    command, environment = [sys.executable, __file__, "--time"], os.environ | ONE_THREAD
    one, two = (json.loads(subprocess.check_output([*command, n], env=environment)) for n in "12")
    for name in one:
        print(
            f"{name}: one worker {one[name]:.1f} s, two {two[name]:.1f} s: {one[name] / two[name]:.2f} times"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", help="workers, designs, or both by default")
    parser.add_argument("--generations", type=int, default=60)
    parser.add_argument("--time", type=int, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.parts) - {"workers", "designs"}:
        parser.error(f"there is no part {unknown.pop()!r}")
    if options.time:
        print(json.dumps(timings(options.time)))
        return
    parts = options.parts or ["workers", "designs"]
    if "workers" in parts:
        two_against_one()
    if "designs" in parts:
        many_designs(options.generations)


if __name__ == "__main__":
    main()
