"""The matched cases of one quality: written once, with a record of what they were written for."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from math import radians
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, NoSolutionError
from ...files import staged
from ...formats.openfoam.case import Case, write_matched_cases
from ...geometry.arrays import Floats, Move
from ...messages import Message, Setting, prefixed
from ...solver.condition import GRAVITY, Condition
from ...solver.methods import resistance
from ...solver.rankine.attitude import posed
from ...solver.result import Result
from .hulls import RESULT_FILE, load_pair

VERSION = 1
HULLS = {"baseline": "parent", "optimized": "optimised hull"}
"""The names of the two folders and JSON keys, and the words for them."""
MODEL_REYNOLDS = 1e7
_RECORD = "cases.json"

Tell = Callable[[str, int, int | None, str], None]
"""Takes the stage, the steps done, the steps in all if that is known, and a remark."""


@dataclass(frozen=True)
class Prediction:
    """What the panel solver finds for a hull at the case's scale: newtons, metres and degrees."""

    resistance: float
    sinkage: float
    trim_deg: float
    weight: float
    wetted_area: float
    waterline: list[list[float]]
    inner_waterline: list[list[float]] | None = None


@dataclass(frozen=True)
class Cases:
    """The parent comes first in each pair. `scale` is the cases' length over the ship's."""

    folder: Path
    condition: str
    scale: float
    result_digest: str
    cases: tuple[Case, ...]
    predictions: tuple[Prediction, ...]
    warnings: tuple[str, ...]

    @property
    def quality(self) -> str:
        return self.folder.name

    @property
    def reynolds(self) -> float:
        return self.cases[0].speed * self.cases[0].lpp / self.cases[0].viscosity

    def has_the_flow_of(self, other: "Cases") -> bool:
        flows = [(each.result_digest, each.condition, f"{each.reynolds:.4g}") for each in (self, other)]
        return flows[0] == flows[1]


def read_cases(folder: Path) -> Cases:
    try:
        record = json.loads((folder / _RECORD).read_text(encoding="utf-8"))
        if record.pop("version") > VERSION:
            raise InputError.about(folder, "was written by a later Hullwright.", "Upgrade Hullwright.")
        listed = zip(HULLS, record.pop("cases"), strict=True)
        cases = tuple(Case(**fields | {"folder": folder / name}) for name, fields in listed)
        predictions = tuple(Prediction(**fields) for fields in record.pop("predictions"))
        return Cases(
            folder, cases=cases, predictions=predictions, warnings=tuple(record.pop("warnings")), **record
        )
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError.about(
            folder,
            f"holds no readable {_RECORD}.",
            "Copy that file back, or move the folder away to start again.",
        ) from error


def require_match(cases: Cases, run: Path, condition: str | None, reynolds: float | None) -> None:
    """Cases that are there already must be of this result, and of any options that are given."""
    if cases.result_digest != _digest(run):
        other: str = f"another {RESULT_FILE}"
    elif condition not in (None, cases.condition):
        other = Message("{given}", given=Setting("condition", cases.condition))
    elif reynolds is not None and not np.isclose(reynolds, cases.reynolds, rtol=5e-3):
        other = Message("{given}", given=Setting("reynolds", float(f"{cases.reynolds:.3g}")))
    else:
        return
    raise InputError(
        Message(
            "{folder} holds the cases for {other}.",
            "Move that folder away to start again.",
            folder=cases.folder,
            other=other,
        )
    )


def write_cases(run: Path, folder: Path, condition: str, reynolds: float | None, tell: Tell) -> Cases:
    """By default a ship is scaled to `MODEL_REYNOLDS` at its own Froude number, and a model keeps its size."""
    tell("Reading the hulls", 0, None, "")
    pair, operation = load_pair(run, condition)
    if operation.condition.depth is not None:
        raise InputError(
            f"The condition '{condition}' is in shallow water, {operation.condition.depth:g} m deep, but the OpenFOAM "
            "case is for deep water only. Confirm a condition that has no depth."
        )
    fn, water, lpp = operation.condition.fn, operation.condition.water, pair.parent.lpp
    own = operation.condition.reynolds(lpp, lpp)
    scale = ((reynolds or min(own, MODEL_REYNOLDS)) / own) ** (2 / 3)
    best = best_physics(Condition(fn, water=water))
    placed, predictions, warnings = {}, [], [*pair.warnings]
    for done, (name, hull, shift) in enumerate(
        zip(HULLS, (pair.parent, pair.result), (0.0, pair.shift), strict=True)
    ):
        tell("Finding sinkage and trim", done, len(HULLS), "")
        model = replace(hull, vertices=hull.vertices * scale, lpp=lpp * scale, cad=None)
        found = resistance(model, best)
        if not found.converged:
            raise NoSolutionError(
                f"The panel flow of the {HULLS[name]} did not converge, so its sinkage and trim are unknown. "
                "Try the hull with `hullwright resistance`, nonlinear and free."
            )
        placed[name] = model, hull_placing(found, shift * scale)
        predictions.append(prediction_of(found, shift * scale))
        warnings += [prefixed(f"The panel flow of the {HULLS[name]}: ", each) for each in found.warnings]
    tell("Writing the cases", 0, None, "")
    with staged(folder) as scratch:
        hulls = {scratch / name: each for name, each in placed.items()}
        written = write_matched_cases(hulls, lpp * scale, fn, folder.name, water.density, water.viscosity)
        for words, case in zip(HULLS.values(), written, strict=True):
            warnings += [prefixed(f"The {words}: ", each) for each in case.warnings]
        record: dict[str, Any] = {
            "version": VERSION,
            "condition": condition,
            "scale": scale,
            "result_digest": _digest(run),
            "cases": [asdict(case) | {"folder": None} for case in written],
            "predictions": [asdict(each) for each in predictions],
            "warnings": warnings,
        }
        (scratch / _RECORD).write_text(json.dumps(record), encoding="utf-8")
    return read_cases(folder)


def best_physics(condition: Condition) -> Condition:
    """Of the bare hull, as in the RANS case."""
    return replace(condition, method="nonlinear", attitude="free", quality="medium", boundary_layer=True)


def prediction_of(found: Result, shift: float = 0.0) -> Prediction:
    assert found.flow is not None
    at_rest, waterline = found.hydrostatics, found.flow.profile[:, :2] + (shift, 0.0)
    inner = found.flow.inner_profile
    weight = found.condition.water.density * GRAVITY * at_rest.volume
    return Prediction(
        found.rt,
        found.sinkage,
        found.trim_deg,
        weight,
        at_rest.wetted_area,
        waterline.tolist(),
        None if inner is None else (inner[:, :2] + (shift, 0.0)).tolist(),
    )


def hull_placing(found: Result, shift: float = 0.0) -> Move:
    """From the hull at rest to its running attitude, `shift` metres further aft."""
    lpp = found.hydrostatics.lpp
    attitude = np.array([found.sinkage / lpp, radians(found.trim_deg)])

    def place(points: Floats) -> Floats:
        return posed(points / lpp, attitude) * lpp + (shift, 0.0, 0.0)

    return place


def _digest(run: Path) -> str:
    """Of the geometry alone: the header of a STEP file holds the time of writing."""
    return hashlib.sha256(
        (run / RESULT_FILE).read_bytes().rpartition(b"DATA;")[2].replace(b"\r", b"")
    ).hexdigest()
