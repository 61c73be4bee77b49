"""The options that several commands share."""

import math
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from ...errors import InputError
from . import console

if TYPE_CHECKING:
    from ...geometry import hull as geometry
    from ..api import Hull

MOST_IN_A_LIST = 200

Workers = Annotated[int, Option(metavar="N", min=1, max=1024, help="Solve N flows at a time.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Solve on this Dask cluster.")]
HullPath = Annotated[Path, Argument(metavar="HULL", help="A hull in any format that Hullwright reads.")]
Equipment = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="Solids that must fit inside, drawn in place. May be repeated."),
]
Clearance = Annotated[float | None, Option(metavar="M", help="Their least distance to the hull, in metres.")]
Units = Literal["m", "mm", "in", "ft"]
Axis = Literal["+x", "-x", "+y", "-y", "+z", "-z"]


@dataclass(frozen=True)
class HullOptions:
    waterline: Annotated[
        float | None, Option(metavar="Z", help="Height of the water, in metres on the file's own axis.")
    ] = None
    draft: Annotated[
        float | None, Option(metavar="T", help="Or the draft above the baseline, in metres.")
    ] = None
    lpp: Annotated[
        float | None,
        Option(metavar="L", help="Length between perpendiculars in metres. Default: the waterline's."),
    ] = None
    units: Annotated[Units | None, Option(help="The file's units. Default: detected.")] = None
    bow: Annotated[Axis | None, Option(help="Where the bow points. Default: detected.")] = None
    up: Annotated[Axis | None, Option(help="Which way is up. Default: detected.")] = None
    exclude: Annotated[
        list[str] | None, Option(metavar="NAME", help="Leave out a named part. May be repeated.")
    ] = None
    beam: Annotated[
        float | None, Option(metavar="B", help="Beam in metres, for offsets in fractions of the half beam.")
    ] = None
    object: Annotated[str | None, Option(metavar="NAME", help="The hull's object in a FreeCAD document.")] = (
        None
    )
    spacing: Annotated[
        float | None,
        Option(
            metavar="S", help="Make a catamaran: two of the hull, with S metres between their centreplanes."
        ),
    ] = None

    def given(self) -> dict[str, Any]:
        return given_options(self)

    def load(self, path: Path, *, announce: bool = True, needs_waterline: bool = True) -> "Hull":
        from ..api import load

        hull = load(path, **self.given(), needs_waterline=needs_waterline)
        if announce:
            announce_assumptions(hull)
        return hull


@dataclass(frozen=True)
class SpeedOptions:
    fn: Annotated[str | None, Option(metavar="F", help="Froude number on Lpp.")] = None
    knots: Annotated[str | None, Option(metavar="V", help="Or the speed in knots.")] = None
    speed: Annotated[str | None, Option(metavar="V", help="Or the speed in m/s.")] = None

    def given(self) -> dict[str, Any]:
        return given_options(self)

    def several(self) -> list[dict[str, float]]:
        """Each speed as its one keyword: fn, knots or speed."""
        if len(self.given()) != 1:
            cause = "The speed is given more than once" if self.given() else "No speed is given"
            raise InputError(f"{cause}. Give one of --fn, --knots and --speed, such as --fn 0.26.")
        ((name, text),) = self.given().items()
        values = numbers(f"--{name}", text)
        if min(values) <= 0:
            raise InputError(f"--{name} {text} is not a speed ahead. Give a number above 0.")
        return [{name: value} for value in values]

    def profile(self) -> list[dict[str, float]]:
        """One speed, or several as SPEED:WEIGHT. The weights tell a list from a number with a decimal comma."""
        name, text = next(iter(self.given().items()), ("", ""))
        items = [item.split(":") for item in text.split(",")]
        if len(self.given()) != 1 or (len(items) == 1 and len(items[0]) != 2):
            return [self.single()]
        try:
            pairs = [(float(speed), float(weight)) for speed, weight in items]
        except ValueError:
            pairs = []
        if len(pairs) < 2 or not all(0 < value < math.inf for pair in pairs for value in pair):
            example = {"fn": "0.2:3,0.26:1", "knots": "18:3,22:1", "speed": "9:3,11:1"}[name]
            raise InputError(
                f"--{name} {text} cannot be read. Give one speed, with a decimal point, or several with a weight "
                f"each, such as {example}. All must be above 0."
            )
        return [{name: speed, "weight": weight} for speed, weight in pairs]

    def single(self) -> dict[str, float]:
        speeds = self.several()
        if len(speeds) > 1:
            raise InputError(
                f"This command takes one speed, not {len(speeds)}. Give one, with a decimal point."
            )
        return speeds[0]


def given_options(group: Any) -> dict[str, Any]:
    values = {field.name: getattr(group, field.name) for field in fields(group)}
    return {name: value for name, value in values.items() if value is not None}


def announce_assumptions(hull: "geometry.Hull") -> None:
    from ..tables import assumptions

    if hull.assumed:
        console.tell(f"Assumed for {hull.name}: {assumptions(hull)}")
    console.warn(hull.warnings)


def numbers(option: str, text: str) -> list[float]:
    """A list such as `0.2,0.25`, whose items may be ranges FIRST:LAST:STEP."""
    try:
        return [value for item in text.split(",") for value in _spread(*map(float, item.split(":")))]
    except (ValueError, TypeError, ArithmeticError):
        raise InputError(
            f"{option} {text} cannot be read. Give a number with a decimal point, a list such as 0.2,0.25, "
            f"or a rising range of at most {MOST_IN_A_LIST} steps such as 0.2:0.4:0.02."
        ) from None


def _spread(first: float, *last_and_step: float) -> list[float]:
    last, step = last_and_step or (first, 1.0)
    steps = int((last - first) / step + 1e-9)  # raises for NaN and infinity too
    if last < first or not 0 <= steps <= MOST_IN_A_LIST:
        raise ValueError
    return [float(f"{first + index * step:.12g}") for index in range(steps + 1)]
