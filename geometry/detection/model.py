"""What a reader finds in a file, before it is placed in the hull's frame."""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Literal, get_args

import numpy as np

from ..arrays import Floats, Integers
from ..table_reading import TableReading

Units = Literal["m", "mm", "in", "ft"]
Axis = Literal["+x", "-x", "+y", "-y", "+z", "-z"]
Bow = Axis
Up = Axis

UNITS = {"m": 1.0, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
AXES: tuple[str, ...] = get_args(Axis)


@dataclass(frozen=True)
class Placement:
    """How a file's geometry floats. What is None is detected.

    `waterline` is in metres on the file's own vertical axis, `draft` in metres above the baseline, `lpp` in
    metres. `exclude` names the parts to leave out.
    """

    waterline: float | None = None
    draft: float | None = None
    lpp: float | None = None
    units: Units | None = None
    bow: Bow | None = None
    up: Up | None = None
    exclude: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Model:
    """Triangles on the file's own axes and in its own numbers: any orientation, sewn or not.

    `parts` gives each triangle's index into `part_names`. `unit` is the metres in one number, if the file says.
    `stated` is the placement that the file or its format gives; the user's own overrides it.
    `cad` holds the exact faces as BREP, in the same axes and numbers, when the file has any.
    `curves` are the (n, 3) polylines of a file that has sections and no triangles.
    `source_points` are the (n, 3) offsets, section points or panel corners that the file itself gives.
    `table` says how an offset table was read.
    """

    vertices: Floats
    triangles: Integers
    parts: Integers | None = None
    part_names: tuple[str, ...] = ()
    unit: float | None = None
    stated: Placement = field(default_factory=Placement)
    cad: bytes | None = None
    curves: tuple[Floats, ...] = ()
    warnings: tuple[str, ...] = ()
    source_points: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    table: TableReading | None = None


def axis_name(direction: Floats) -> str:
    axis = int(np.abs(direction).argmax())
    return ("+" if direction[axis] > 0 else "-") + "xyz"[axis]


def direction_of(name: str) -> Floats:
    return np.eye(3)["xyz".index(name[1])] * (1.0 if name[0] == "+" else -1.0)


def is_named(part: str, pattern: str) -> bool:
    """Whether `pattern`, in any letter case and perhaps with `*`, names a part or an assembly that it is in."""
    part, pattern = part.casefold(), pattern.casefold()
    return any(name == pattern or fnmatchcase(name, pattern) for name in (part, *part.split("/")))
