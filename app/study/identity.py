"""Whether a stored run belongs to a study. Files may move, and later releases may add keys."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from ...optimizer.constraints.constraint import TOLERANCE
from ...optimizer.evaluation import Evaluation, Request
from ...optimizer.hull_evaluator import HullEvaluator
from .differences import changed_keys, changed_measure
from .equipment import equipment_items
from .study import Study

_NO_EFFECT_ON_A_DESIGN = {"version", "name", "algorithm", "verification"}
_MEASURED_INSTEAD = {"hull", "equipment"}
_HULL_MEASURES = {"Lpp": "m", "volume": "m3", "wetted area": "m2", "LCB": "m", "LCF": "m", "KB": "m"}
_ITEM_MEASURES = (
    "clearance",
    *(f"{end} {axis}" for end in ("least", "greatest") for axis in "xyz"),
    "size by its surface",
)
_FOLDERS_OF_THE_PHYSICS = ("geometry", "solver", "optimizer")
_ROUNDING = 1e-4  # the solver works in single precision, and its sums depend on the number of threads


def identity(study: Study, evaluator: HullEvaluator) -> dict[str, Any]:
    """All that a stored design's figures depend on: the study's keys, and measures of its hull and equipment."""
    parent, shape = evaluator.space.parent, evaluator.space.parent_hydrostatics
    lengths = [shape.lcb, shape.lcf, shape.kb]
    for item in equipment_items(parent, study.equipment):
        area = np.linalg.norm(
            np.cross(*np.diff(item.vertices[item.triangles], axis=1).swapaxes(0, 1)), axis=1
        ).sum()
        lengths += [item.clearance, *item.vertices.min(axis=0), *item.vertices.max(axis=0), np.sqrt(area)]
    sizes = np.log([shape.lpp, shape.volume, shape.wetted_area])
    measures = [*sizes.tolist(), *(np.array(lengths) / shape.lpp).tolist()]
    return {"keys": _keys(study), "measures": measures} | (
        {"spacing": shape.spacing} if shape.spacing else {}
    )


def differences(
    stored: Mapping[str, Any], earlier: Study | None, study: Study, evaluator: HullEvaluator, *, exactly: bool
) -> list[str]:
    """Why the run with the `stored` identity is not one of this study, in words; empty if it is.

    To go on with a run, the geometry must be `exactly` the same. To rebuild one design, other triangles will do.
    The run's own study, `earlier`, only helps to name the cause.
    """
    try:
        table = {**stored["keys"], "algorithm": study.algorithm}
        keys = _keys(Study.model_validate(table, context={"names_only": True}))
    except ValidationError:  # It does not suit the new algorithm, or has keys of a later release.
        keys = stored["keys"]
    found = list(changed_keys(keys, _keys(study)))
    if found and earlier:
        found = [*changed_keys(earlier.version, study.version, "version"), *found]
    measures = stored["measures"], identity(study, evaluator)["measures"]
    tolerance = 1e-8 if exactly else 1e-3
    before, now = stored.get("spacing"), evaluator.space.parent_hydrostatics.spacing
    if before and now and abs(now / before - 1) > tolerance:
        found.append(changed_measure("the spacing of the hulls", before, now, "m"))
    for table_name, measured in _changed_measures(*measures, tolerance):
        if earlier:
            found += changed_keys(_table(earlier, table_name), _table(study, table_name), table_name)
        found += filter(None, [measured])
    return found


def _changed_measures(
    before: Sequence[float], now: Sequence[float], tolerance: float
) -> Iterator[tuple[str, str]]:
    """For the hull and for the equipment: the study's table, and the measure that has changed most."""
    own, each = len(_HULL_MEASURES), len(_ITEM_MEASURES)
    gaps = np.array([abs(old - new) for old, new in zip(before, now, strict=False)])

    def values(index: int) -> tuple[float, float]:
        old, new = (np.exp(m[index]) if index < 3 else m[index] * np.exp(m[0]) for m in (before, now))
        return old, new

    if has_other_hull := gaps[:own].max() > tolerance:
        worst = int(gaps[:own].argmax())
        name, unit = list(_HULL_MEASURES.items())[worst]
        yield "hull", changed_measure(f"the hull's {name}", *values(worst), unit)
    if len(before) != len(now):
        counts = [(len(measures) - own) // each for measures in (before, now)]
        yield "equipment", f"the number of equipment items was {counts[0]} and is now {counts[1]}"
    elif has_other_hull:
        yield "equipment", ""  # It is measured in the hull's frame, so only its keys can tell.
    elif gaps.max() > tolerance:
        item, measure = divmod(int(gaps.argmax()) - own, each)
        name = f"the {_ITEM_MEASURES[measure]} of equipment item {item + 1}"
        yield "equipment", changed_measure(name, *values(int(gaps.argmax())), "m")


def _table(study: Study, name: str) -> Any:
    """With each file by its name alone, since files may move."""

    def plain(table: dict[str, Any]) -> dict[str, Any]:
        return table | ({"file": Path(table["file"]).name} if "file" in table else {})

    found = study.model_dump(mode="json", include={name})[name]
    return list(map(plain, found)) if isinstance(found, list) else found and plain(found)


@cache
def physics_identity() -> str:
    """A digest of the code that turns variables into figures. The solver's options are among the study's keys."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for folder in _FOLDERS_OF_THE_PHYSICS:
        for file in sorted((root / folder).rglob("*.py")):
            digest.update(file.read_bytes())
    return digest.hexdigest()


def function_identities(study: Study) -> dict[str, str]:
    return {function.name: function.identity() for function in study.functions}


def gives_the_same(evaluator: HullEvaluator, stored: Iterable[Evaluation]) -> bool:
    """Whether the first, the lowest and the last of the solved designs come out as they are stored. This finds
    what no fingerprint can, such as a change in a file that a function reads.
    """
    solved = [design for design in stored if design.status == "solved"]
    if not solved:
        return True

    def agrees(old: Evaluation) -> bool:
        new = evaluator.evaluate(Request(old.values))
        return (
            new.status == "solved"
            and np.allclose(
                new.objectives, old.objectives, rtol=0, atol=_ROUNDING * np.abs(solved[0].objectives)
            )
            and np.allclose(new.margins, old.margins, rtol=_ROUNDING, atol=TOLERANCE)
        )

    return all(
        map(agrees, dict.fromkeys((solved[0], min(solved, key=lambda each: each.objectives[0]), solved[-1])))
    )


def _keys(study: Study) -> dict[str, Any]:
    return study.model_dump(mode="json", exclude=_NO_EFFECT_ON_A_DESIGN | _MEASURED_INSTEAD)
