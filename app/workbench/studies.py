"""A study's schema, its defaults, and its TOML file."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...files import staged
from ..study import file as study_file
from ..study.default_tables import algorithm
from ..study.setup import with_room_for_equipment
from ..study.study import VERSION, Study
from .form_words import in_words
from .loading import Table, checked, hull_of, study_of


def schema(version: int = VERSION) -> Table:
    """A study of an unknown version gets a form too, which then shows what is wrong with it."""
    return in_words(study_file.study_schema(1 if version == 1 else VERSION))


def default_study(hull: Table, speed: Table, equipment: list[Table], **tables: Any) -> Table:
    """The default shape changes depend on the version, on the solver and on whether the equipment fits."""
    study = checked(**{"version": VERSION, **tables}, conditions=[speed], equipment=equipment)
    study = with_room_for_equipment(study, hull_of(hull))
    # One that finds nothing to move, such as that of a bulb, would be an empty object in the tree.
    changes = [change for change in study.shape_changes if change.build(hull_of(hull)).variables]
    return {"version": study.version, "conditions": [speed], "shape_changes": _as_given(changes)}


def _as_given(parts: Iterable[Any]) -> list[Table]:
    return [
        {"kind": part.kind, **part.model_dump(mode="json", exclude_unset=True, exclude_none=True)}
        for part in parts
    ]


def default_tables(study: Table) -> Table:
    """These depend on the study's solver and shape changes, so the schema cannot hold them."""
    whole = study_of({key: value for key, value in study.items() if key not in ("constraints", "frozen")})
    (search,) = _as_given([algorithm(dict(whole))])
    return {
        "constraints": _as_given(whole.constraints),
        "frozen": _as_given(whole.frozen),
        "algorithm": search,
    }


def check_study(study: Table) -> Table:
    """The study in a few words."""
    whole = study_of(study)
    speeds = (
        f"Fn {c.fn:g}" if c.fn else f"{c.knots:g} knots" if c.knots else f"{c.speed:g} m/s"
        for c in whole.conditions
    )
    return {
        "conditions": ", ".join(speeds),
        "objectives": ", ".join(objective.title for objective in whole.objectives),
        "constraints": ", ".join(constraint.kind for constraint in whole.constraints),
        "algorithm": whole.algorithm.kind,
    }


def with_own_files(study: Table, folder: Path, prefix: str = "") -> tuple[Study, list[Path]]:
    """The study with its scratch files copied into `folder`, and those copies."""
    study_of(study)
    copies = []

    def copied(table: Table, name: str) -> Table:
        if "file" not in table:
            return table
        copies.append(folder / f"{prefix}{name}{Path(table['file']).suffix}")
        with staged(copies[-1]) as scratch:
            shutil.copyfile(table["file"], scratch)
        return {**table, "file": copies[-1]}

    own = {
        "equipment": [copied(item, f"equipment-{n}") for n, item in enumerate(study["equipment"], start=1)]
    }
    hull = {"hull": copied(study["hull"], "hull")} if "hull" in study else {}
    return study_of({**study, **own, **hull}), copies


def save_study(study: Table, path: str) -> list[Path]:
    target = Path(path)
    whole, copies = with_own_files(study, target.parent, f"{target.stem}-")
    study_file.save_study(whole, target)
    return [target, *copies]


def load_study(path: str) -> Table:
    """What the file says and no more, but with every kind named and its paths absolute.

    `hull_unit` is the metres in a number of the hull's file, which a solid that states no unit shares.
    """
    study = study_file.load_study(path)
    table = study.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    hull = study.hull.load() if study.hull and study.equipment else None
    return {
        **table,
        "version": study.version,
        "shape_changes": _as_given(with_room_for_equipment(study, hull).shape_changes),
        "hull_unit": hull.frame.unit if hull else 1.0,
    }
