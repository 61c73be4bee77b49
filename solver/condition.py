"""What to solve for: the speed, the water and the choice of method."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Literal

from ..errors import InputError
from ..messages import Message, Setting
from .declaration import Option, check_options

if TYPE_CHECKING:
    from .dispersion import Dispersion

GRAVITY = 9.81  # m/s2, rounded as in towing-tank reports
KNOT = 1852 / 3600  # m/s
# The ranges in this file are far wider than any ship's. They catch a wrong unit or a slip of the hand.
_FROUDE_RANGE = (0.01, 3.0)
DENSITY_RANGE = (500, 2000)
VISCOSITY_RANGE = (1e-8, 1e-4)

Method = Literal["linear", "nonlinear", "michell", "holtrop"]
Attitude = Literal["fixed", "free"]
Quality = Literal["coarse", "medium", "fine"]
Friction = Literal["ship", "local"]
FormEstimate = Literal["computed", "holtrop"]
WaveEstimate = Literal["blend", "pressure", "pattern"]
HoltropYear = Literal[1982, 1984]


def require_between(what: str, value: float, low: float, high: float) -> None:
    """Refuse a number outside the closed range, and so NaN too."""
    if not low <= value <= high:
        raise InputError(f"{what} is {value:g}. Give a value from {low:g} to {high:g}.")


def speed_at(fn: float, length: float) -> float:
    """The speed in m/s at a Froude number on `length` metres."""
    return fn * math.sqrt(GRAVITY * length)


def froude_number(speed: float, length: float) -> float:
    return speed / math.sqrt(GRAVITY * length)


def fn_of(
    lpp: float, fn: float | None = None, knots: float | None = None, speed: float | None = None
) -> float:
    """The Froude number on Lpp, from whichever one of the three is given; `speed` is in m/s."""
    match fn, knots, speed:
        case given, None, None if given is not None:
            return given
        case None, given, None if given is not None:
            require_between("The speed in knots", given, *(speed_at(fn, lpp) / KNOT for fn in _FROUDE_RANGE))
            return froude_number(given * KNOT, lpp)
        case None, None, given if given is not None:
            require_between("The speed in m/s", given, *(speed_at(fn, lpp) for fn in _FROUDE_RANGE))
            return froude_number(given, lpp)
    raise InputError(Message("Give the speed once, as {option.fn}, {option.knots} or {option.speed}."))


@dataclass(frozen=True)
class Water:
    """Density in kg/m3 and kinematic viscosity in m2/s; by default sea water at 15 C.

    1025 is the density customary for displacement, and the viscosity is the ITTC's older value for that water.
    """

    density: float = 1025.0
    viscosity: float = 1.1883e-6

    def __post_init__(self) -> None:
        require_between("The density in kg/m3", self.density, *DENSITY_RANGE)
        require_between("The kinematic viscosity in m2/s", self.viscosity, *VISCOSITY_RANGE)


@dataclass(frozen=True)
class Appendage:
    """A rudder, shaft or bilge keel: its wetted area in m2 and its own form factor, Holtrop's 1 + k2."""

    area: float
    form_factor: float = 1.5  # as in the worked example of Holtrop and Mennen (1982)

    def __post_init__(self) -> None:
        require_between("An appendage's area in m2", self.area, 0, 1e5)
        require_between("An appendage's form factor 1 + k2", self.form_factor, 1, 10)


@dataclass(frozen=True)
class Condition:
    """What one flow is solved for. `fn` is on Lpp.

    A field with an `Option` is thereby a flag, a keyword, a key of a study and a property in FreeCAD.
    """

    fn: float
    method: Annotated[
        Method, Option("Panels with linear or nonlinear waves, or Michell's or Holtrop's estimate.")
    ] = "linear"
    attitude: Annotated[Attitude, Option("Held as at rest, or free to sink and trim.")] = "fixed"
    quality: Annotated[Quality, Option("How fine the panels are.", study_default="coarse")] = "medium"
    water: Water = field(default_factory=Water)
    cuts: Annotated[
        tuple[float, ...],
        Option(
            "A wave cut's distance from the centreplane, in metres.",
            limits=(-1e4, 1e4),
            symbol="Y",
            title="A wave cut's distance from the centreplane in metres",
            flag="cut",
            in_studies=False,
        ),
    ] = ()
    boundary_layer: Annotated[
        bool, Option("Solve the panel methods with a boundary layer and its wake.", study_default=False)
    ] = True
    wave_estimate: Annotated[
        WaveEstimate,
        Option(
            "Cw from the hull's pressure, from the wave pattern, or blended by the speed.",
            study_default="pressure",
        ),
    ] = "blend"
    form_estimate: Annotated[
        FormEstimate,
        Option(
            "The form factor from the boundary layer, where there is one, or Holtrop's.",
            study_default="holtrop",
        ),
    ] = "computed"
    form_factor: Annotated[
        float | None,
        Option(
            "Your own 1 + k, in place of an estimate.", (1, 3), symbol="1+K", title="The form factor 1 + k"
        ),
    ] = None
    friction: Annotated[Friction, Option("The ITTC-57 line on the ship's speed, or on each panel's.")] = (
        "ship"
    )
    appendages: Annotated[
        tuple[Appendage, ...],
        Option(
            "An appendage's wetted area in m2, and its form factor 1 + k2 (1.5).",
            symbol="AREA[:1+K2]",
            flag="appendage",
        ),
    ] = ()
    holtrop_year: Annotated[
        HoltropYear, Option("The set of Holtrop's formulas.", title="The year of Holtrop's formulas")
    ] = 1984
    stern: Annotated[
        float,
        Option(
            "Holtrop's afterbody coefficient: -25 pram with gondola, -10 V, 0 normal, 10 U sections.",
            limits=(-25, 10),
            symbol="C",
            title="The stern coefficient",
        ),
    ] = 0.0
    allowance: Annotated[
        float | None,
        Option(
            "The correlation allowance CA. Default: Holtrop's in his method, and none in the others.",
            limits=(-0.002, 0.005),
            symbol="CA",
            title="The correlation allowance",
        ),
    ] = None
    depth: Annotated[
        float | None,
        Option(
            "The depth of the water in metres. Default: deep water.",
            limits=(1e-3, 1e5),
            symbol="H",
            title="The depth of the water in metres",
        ),
    ] = None
    interference: Annotated[
        bool, Option("Also solve a catamaran's single hull, to compare with.", in_studies=False)
    ] = True

    def __post_init__(self) -> None:
        require_between("The Froude number", self.fn, *_FROUDE_RANGE)
        check_options(self)
        if self.friction == "local" and not self.solves_flow:
            raise InputError(
                Message(
                    "Local friction needs the flow's velocities, which the {method} method does not find.",
                    "Use a linear or nonlinear {option.method}, or {on_ship}.",
                    method=self.method,
                    on_ship=Setting("friction", "ship"),
                )
            )

    @property
    def solves_flow(self) -> bool:
        return self.method in ("linear", "nonlinear")

    @property
    def form_factor_source(self) -> Literal["given", "computed", "holtrop"]:
        if self.form_factor is not None:
            return "given"
        return self.form_estimate if self.solves_flow and self.boundary_layer else "holtrop"

    def dispersion(self, lpp: float) -> "Dispersion":
        """Of the waves at this speed and depth, with lengths in metres."""
        from .dispersion import Dispersion  # it needs NumPy, which `--help` must not wait for

        return Dispersion(1 / (self.fn**2 * lpp), self.depth or math.inf)

    def reynolds(self, lpp: float, lwl: float) -> float:
        """The Reynolds number on the waterline length, where the Froude number is on Lpp."""
        return speed_at(self.fn, lpp) * lwl / self.water.viscosity
