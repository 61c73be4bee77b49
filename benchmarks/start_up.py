"""Whole commands, each against a yardstick of the same run: starting, reading, optimising, compiling and memory."""

import argparse
import compileall
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from timing import lu_seconds

from formats import HULLS, SHARED, convert, write_wigley

KCS = SHARED / "hulls" / "kcs.iges"
AFLOAT = (KCS, "--waterline", 0, "--lpp", HULLS["kcs.iges"], "--json")
BARE_READ = """
import sys
from OCP.IGESControl import IGESControl_Reader

reader = IGESControl_Reader()
reader.ReadFile(sys.argv[1])
reader.TransferRoots()
assert not reader.OneShape().IsNull()
"""


@dataclass(frozen=True)
class Run:
    seconds: float
    compiled: int
    output: str


def python(*arguments: object, **environment: str) -> Run:
    command = [sys.executable, "-P", *map(str, arguments)]
    environment = os.environ | environment | {"NUMBA_DEBUG_CACHE": "1"}
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False, env=environment)
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr[-2000:]}")
    return Run(seconds, (done.stdout + done.stderr).count("data saved to"), done.stdout)


def hullwright(*arguments: object, **environment: str) -> Run:
    return python("-m", "hullwright", *arguments, **environment)


def help_text(scratch: Path, release: Path | None) -> None:
    print(f"--help, median of 9: {statistics.median(hullwright('--help').seconds for _ in range(9)):.2f} s")


def inspect(scratch: Path, release: Path | None) -> None:
    """In turns, so that a slow spell of the machine falls on both."""
    pairs = [(hullwright("inspect", *AFLOAT).seconds, python("-c", BARE_READ, KCS).seconds) for _ in range(5)]
    ours, bare = map(min, zip(*pairs, strict=True))
    print(
        f"inspect on the KCS, least of 5: {ours:.2f} s, {ours / bare:.2f} times the bare read's {bare:.2f} s"
    )


def optimize(scratch: Path, release: Path | None) -> None:
    job = ("optimize", *AFLOAT, "--fn", 0.26, "--out")
    run = hullwright(*job, scratch / "first")
    if run.compiled:
        run = hullwright(*job, scratch / "second")
    lu = lu_seconds()
    print(
        f"optimize on the KCS, start to report: {run.seconds:.1f} s, {run.seconds / lu:.0f} times the LU's "
        f"{lu:.2f} s, {run.compiled} kernels compiled"
    )
    outcome = json.loads(run.output)
    print(*(f"  {line}" for line in (outcome["headline"]["text"], *outcome["warnings"])), sep="\n")


def compiling(scratch: Path, release: Path | None) -> None:
    ours = _seconds_compiling("this checkout", scratch / "cache")
    if release is None:
        print("  For the ratio, give --release.")
        return
    # A copy, since the package's folder must have its name, and Python writes into it.
    package = scratch / "release" / "hullwright"
    shutil.copytree(
        release, package, ignore=shutil.ignore_patterns(".*", "tests", "docs", "out", "__pycache__")
    )
    compileall.compile_dir(package, quiet=2)
    where = python("-c", "import hullwright; print(hullwright.__file__)", PYTHONPATH=str(package.parent))
    if Path(where.output.strip()).parent != package:
        sys.exit(f"{release} is not a checkout of Hullwright.")
    theirs = _seconds_compiling("the release", scratch / "release_cache", PYTHONPATH=str(package.parent))
    print(f"  Compiling against the release: {ours / theirs:.2f}")


def _seconds_compiling(name: str, cache: Path, **environment: str) -> float:
    """What the same command takes longer with an empty cache than with a full one."""
    job = ("resistance", *AFLOAT, "--fn", 0.26)
    first, second = (hullwright(*job, NUMBA_CACHE_DIR=str(cache), **environment) for _ in range(2))
    print(
        f"resistance on the KCS, {name}: {first.seconds:.1f} s with {first.compiled} kernels to compile, then "
        f"{second.seconds:.1f} s with {second.compiled}; so {first.seconds - second.seconds:.1f} s of compiling"
    )
    return first.seconds - second.seconds


def memory(scratch: Path, release: Path | None) -> None:
    for triangles in (10_000, 1_000_000):  # the small one compiles the kernels
        write_wigley(scratch / "wigley.stl", triangles)
        seconds, megabytes = convert(scratch / "wigley.stl", scratch / "wigley.maps", "--waterline", 0)
    print(f"convert of an STL with a million triangles: {megabytes:.0f} MB at its peak, {seconds:.1f} s")


PARTS = {
    "help": help_text,
    "inspect": inspect,
    "optimize": optimize,
    "compiling": compiling,
    "memory": memory,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"Of {', '.join(PARTS)}. Default: all.")
    parser.add_argument(
        "--release", type=Path, metavar="DIR", help="A checkout to compare the compiling with."
    )
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    if options.release and not (options.release / "__main__.py").is_file():
        parser.error(f"{options.release} is not a checkout of Hullwright")
    if not KCS.is_file():
        parser.error(f"{KCS} is missing. See docs/public-hulls.md")
    for name in options.parts or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](Path(scratch), options.release)
        sys.stdout.flush()


if __name__ == "__main__":
    main()
