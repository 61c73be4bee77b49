"""The public hulls and measurements, and solutions that are kept on disk between runs."""

import hashlib
import json
import math
import os
import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import hullwright
import numpy as np
from hullwright.formats import with_spacing
from hullwright.geometry.arrays import Floats
from hullwright.geometry.detection.model import Units

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("HULLWRIGHT_SHARED", ROOT.parent / "shared"))
CACHE = ROOT / "out" / "validation"

Record = dict[str, Any]
FAILED: Record = {
    **dict.fromkeys(
        ("cw", "cwp", "ct", "form_factor", "rt_n", "speed_m_s", "sinkage_m", "trim_deg", "seconds"), math.nan
    ),
    **{"converged": False, "unknowns": 0, "residuals": [], "cuts": [], "profile": None},
}


@dataclass(frozen=True)
class Model:
    """`fore` is the x of the fore perpendicular in the file, where the measurements start from.

    `size` scales the file's hull to a length, a beam and a draft. None keeps the proportion.
    A `spacing` in metres then makes it a catamaran.
    """

    name: str
    file: Path
    lpp: float
    waterline: float = 0.0
    fore: float = 0.0
    units: Units | None = None
    size: tuple[float | None, ...] = ()
    spacing: float | None = None

    @cache  # noqa: B019  the models are constants
    def hull(self) -> hullwright.Hull:
        hull = hullwright.load(self.file, waterline=self.waterline, lpp=self.lpp, units=self.units)
        if not self.size:
            return hull
        at_rest, length = hull.hydrostatics(), self.size[0] or self.lpp
        now = (self.lpp, at_rest.beam, at_rest.draft)
        factors = [new / old if new else length / self.lpp for new, old in zip(self.size, now, strict=True)]
        return with_spacing(replace(hull.moved(lambda points: points * factors), lpp=length), self.spacing)


WIGLEY = Model("Wigley", SHARED / "hulls/wigley.iges", 2.5)
EXACT_WIGLEY = Model("Wigley, 100 m sample", ROOT / "samples/wigley.iges", 100)
SERIES_60 = Model("Series 60", SHARED / "hulls/series60.iges", 121.92, fore=-62.39)
KCS = Model("KCS", SHARED / "hulls/kcs.iges", 7.2786, fore=-3.67)
DTMB_5415 = Model("DTMB 5415", SHARED / "hulls/dtmb5415.iges", 5.72, waterline=0.001, fore=-2.67)
KVLCC2M = Model("KVLCC2M", SHARED / "hulls/kvlcc2m.iges", 5.5172)
NPL = Model("NPL", SHARED / "hulls/npl.iges", 30.5)
SYSSER = Model("Sysser", SHARED / "hulls/sysser01.stp", 1.6)


class NotRunError(Exception):
    """A case that was not asked for needs a solution that is not on disk."""


class Runs:
    """Solutions by hull and options. While `solving`, those that are missing or out of date are computed."""

    def __init__(self) -> None:
        self.solving = True
        self.outdated = 0
        sources = sorted(path for part in ("geometry", "solver") for path in (ROOT / part).rglob("*.py"))
        self._source = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()

    def __call__(self, model: Model, fn: float, method: str, **options: Any) -> Record:
        """The result's JSON. `options` are those of `hullwright.resistance`."""
        options = {"fn": round(float(fn), 6), "method": method, **options}
        identity = repr((model.name, model.lpp, model.waterline, model.size, sorted(options.items())))
        path = CACHE / f"{model.file.stem}-{hashlib.sha256(identity.encode()).hexdigest()[:16]}.json"
        kept = json.loads(path.read_text()) if path.exists() else None
        if kept and kept["source"] == self._source:
            return kept
        if self.solving:
            record = _solve(model, options) | {"source": self._source}
            CACHE.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(record))
            return record
        if kept is None:
            raise NotRunError
        self.outdated += 1
        return kept


def reference(name: str) -> dict[str, Floats]:
    """The columns of a file of measurements, with NaN for an empty cell."""
    table = np.genfromtxt(SHARED / "reference" / f"{name}.csv", delimiter=",", names=True)
    return {column: table[column] for column in table.dtype.names or ()}


def _solve(model: Model, options: Record) -> Record:
    print(f"{model.name} {options} ...", end=" ", file=sys.stderr, flush=True)
    try:
        record = hullwright.resistance(model.hull(), **options).as_json(model.hull().frame)
    except hullwright.HullwrightError as error:
        print(error, file=sys.stderr)
        return FAILED | {"fn": options["fn"], "warnings": [str(error)]}
    state = "" if record["converged"] else ", NOT CONVERGED"
    print(f"Cw {1e3 * record['cw']:.3f}e-3, {record['seconds']:.1f} s{state}", file=sys.stderr)
    return record
