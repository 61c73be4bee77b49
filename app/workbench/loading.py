"""Hulls and settings from the tables of a request."""

import json
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...formats import load_model, with_spacing
from ...geometry.detection.model import Model, Placement
from ...geometry.detection.placement import place
from ...geometry.hull import Hull
from ..optimization.writing import placement_of
from ..study.file import study_from_table
from ..study.study import Study

Table = dict[str, Any]


def study_of(table: Table) -> Study:
    """Every path in a request is absolute."""
    return study_from_table(table, Path())


def checked(**tables: Any) -> Study:
    """A study around some of its tables, so that they are validated in the words of a study file."""
    return study_from_table({"conditions": [{"fn": 0.25}], **tables}, Path(), "The settings")


def hull_of(table: Table) -> Hull:
    """The workbench names its scratch files after their content, so a table always means the same hull."""
    return _loaded(json.dumps(table, sort_keys=True))


@lru_cache(maxsize=4)
def _loaded(text: str) -> Hull:
    file = checked(hull=json.loads(text)).hull
    assert file
    placement = Placement(file.waterline, file.draft, file.lpp, file.units, file.bow, file.up)
    return with_spacing(place(_model(file.file), placement, "hull", file.file), file.spacing)


@lru_cache(maxsize=4)
def _model(file: Path) -> Model:
    """Kept apart, so that another draft does not read the faces again."""
    return load_model(file)


def floating(hull: Hull, *left_out: str) -> Table:
    """The keys of a [hull] table that float a shape on these axes as this hull floats."""
    return {key: value for key, value in placement_of(hull).items() if key not in left_out}
