"""The parent and the written hull of a finished run, and the condition to compare them at."""

from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...formats import load_hull
from ...formats.cad.exchange_files import with_surfaces
from ...geometry.detection.model import Placement
from ...geometry.hull import Hull
from ...geometry.hydrostatics import hydrostatics
from ...geometry.settings import suggestion
from ...geometry.shape_changes.shape_change import start_values
from ...optimizer.case import Case
from ...optimizer.space import in_frame
from ..optimization.run_store import RunStore
from ..optimization.search import RUN_FILE, STUDY_FILE
from ..optimization.writing import placement_of
from ..study.file import study_from_text
from ..study.study import Study

RESULT_FILE = "optimized.step"
_OTHER_TRIANGLES = 2e-3  # how far two tessellations of one hull may differ in volume or area


@dataclass(frozen=True, eq=False)
class Pair:
    """Both hulls afloat at the condition's draft. `shift` is how far aft of the parent's the result's frame lies."""

    parent: Hull
    result: Hull
    shift: float
    warnings: tuple[str, ...]


def stored_study(folder: Path) -> tuple[Study, dict[str, Any]]:
    """The study as it was run, and the run's other facts. Without the run's file, the study saved beside it."""
    if not (folder / RESULT_FILE).is_file():
        raise InputError.about(
            folder, f"holds no {RESULT_FILE}.", "Give the folder that `hullwright optimize` wrote."
        )
    if (folder / RUN_FILE).is_file():
        with closing(RunStore(folder / RUN_FILE)) as store:
            facts, label = store.facts, f"The study in {store.path}"
    else:
        label = str(folder / STUDY_FILE)
        facts = {"study": (folder / STUDY_FILE).read_text(encoding="utf-8-sig", errors="replace")}
    return study_from_text(facts.get("study", ""), folder, label, names_only=True), facts


def condition_name(study: Study, given: str | None) -> str:
    """By default that of the greatest weight."""
    names = study.condition_names
    if given is None:
        return names[int(np.argmax([condition.weight for condition in study.conditions]))]
    if given not in names:
        raise InputError(f"The study has no condition '{given}'. {suggestion(given, names)}")
    return given


def load_pair(folder: Path, name: str) -> tuple[Pair, Case]:
    study, facts = stored_study(folder)
    parent, family_variables = _parent(study)
    at_rest = hydrostatics(parent)
    sizes = np.log([at_rest.lpp, at_rest.volume, at_rest.wetted_area])
    if "identity" in facts and not np.allclose(facts["identity"]["measures"][:3], sizes, 0, _OTHER_TRIANGLES):
        raise InputError(f"The parent hull of the run in {folder} has changed since. Restore that file.")
    result = load_hull(folder / RESULT_FILE, Placement(**placement_of(parent)))
    warnings = []
    if "draft" in family_variables:
        result = _at_displacement(folder / RESULT_FILE, result, at_rest.volume)
        warnings.append(
            "The run does not store the result's draft, so it floats at the parent's displacement."
        )
    operation = study.conditions[study.condition_names.index(name)]
    condition = operation.condition(study.solver, parent.lpp)
    case = Case(name, condition, parent.lpp, (operation.draft or at_rest.draft) - at_rest.draft)
    shift = float(in_frame(result, parent.frame).vertices[0, 0] - result.vertices[0, 0])
    return Pair(
        case.floated(parent), case.floated(replace(result, name="optimized")), shift, tuple(warnings)
    ), case


def _parent(study: Study) -> tuple[Hull, list[str]]:
    """With the names of the variables, if it is a parametric hull."""
    from ...occ_io.write_back import deform

    hull = study.hull.load() if study.hull else None
    if study.parametric:
        family = study.parametric.build(hull)
        return family.exact(start_values(family.variables)), [variable.name for variable in family.variables]
    if hull is None:
        raise InputError(
            "The run's study names no hull, so its parent is unknown. Load the hull from a file."
        )
    # The result lies on fitted surfaces, and the error of that fit must not count as a gain.
    return hull if hull.cad else deform(with_surfaces(hull, closed=False)[0], lambda points: points), []


def _at_displacement(path: Path, hull: Hull, volume: float) -> Hull:
    for _ in range(3):  # Newton's method
        shape, placement = hydrostatics(hull), placement_of(hull)
        deeper = (volume - shape.volume) / shape.waterplane_area
        placement["waterline"] += deeper * hull.frame.axes[2].sum()
        hull = load_hull(path, Placement(**placement))
    return hull
