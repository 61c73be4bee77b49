"""The numbers of a table along one axis, and the context in which a table is read."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....geometry.arrays import Floats
from ...common.format import ReadOptions
from ...common.source import Source
from .grids import Entry
from .ledger import Ledger
from .lengths import Length, Notation
from .notes import Notes
from .words import UNIT_NAMES


@dataclass(frozen=True, eq=False)
class Context:
    source: Source
    options: ReadOptions
    notation: Notation
    notes: Notes
    ledger: Ledger


@dataclass(frozen=True, eq=False)
class Axis:
    """`text` is all that its labels and headings say. `unit` is the metres in one of `values`, if they say that.

    `is_measured` tells lengths from what may be mere numbering. `is_firm` is true where the numbers carry their own
    unit. Where the table numbers its stations or waterlines, `values` are those numbers times `spacing`.
    """

    values: Floats
    text: str = ""
    unit: float | None = None
    is_measured: bool = False
    is_firm: bool = False
    spacing: float | None = None

    @property
    def extent(self) -> float:
        return float(np.nanmax(self.values) - np.nanmin(self.values))


def in_one_unit(lengths: Sequence[Length | None]) -> tuple[Floats, float | None]:
    """The values in the commonest of their units, which those that name none are taken to have. None is NaN."""
    units = Counter(length.unit for length in lengths if length and length.unit)
    unit = units.most_common(1)[0][0] if units else None
    values = [
        np.nan if each is None else each.value * (each.unit / unit if each.unit and unit else 1)
        for each in lengths
    ]
    return np.array(values, dtype=float), unit


def check_order(entries: list[Entry], values: Floats, context: Context) -> None:
    """A station or a waterline that is out of order in its block may have a wrong label."""
    placed = np.flatnonzero(np.isfinite(values))
    steps = np.diff(values[placed])
    against = np.flatnonzero(steps * np.sign(np.sign(steps).sum()) < 0)
    if len(against):
        before, after = (entries[k] for k in placed[against[0] : against[0] + 2])
        context.ledger.warn(
            f"In {after.first.where}, {after.text} is out of order after {before.text}. Check both."
        )


def unit_of_steps(numbers: Floats, spacing: Length) -> Length | None:
    """If labels already step by the spacing, in some unit, they are lengths. Returns the length of a label 1."""
    steps = np.diff(np.unique(numbers[np.isfinite(numbers)]))
    step = float(np.median(steps)) if len(steps) else 1.0
    for unit in UNIT_NAMES if spacing.unit else [None]:
        if step != 1 and np.isclose(step * (unit or 1), spacing.value * (spacing.unit or 1), rtol=2e-3):
            return Length(1.0, unit)
    return None
