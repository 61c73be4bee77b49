"""Loading, measuring and saving a hull."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import wraps
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, Self

from ...errors import InputError
from ...formats import Saved, load_hull, save_hull, with_spacing
from ...geometry import hull as geometry
from ...geometry.detection.model import Bow, Placement, Units, Up
from ...geometry.hydrostatics import SEA_WATER, Hydrostatics, hydrostatics
from ...solver.water import choose_water
from ..analysis.hydrostatic_table import HydrostaticTable, hydrostatic_table
from .arguments import are_numbers, path_of, require_numbers

if TYPE_CHECKING:
    from ..report.lines_export import SavedLines

_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True, eq=False, repr=False)
class Hull(geometry.Hull):
    """A hull afloat. `assumed` says what was detected rather than given, and `warnings` what looks doubtful."""

    _loaded_with: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def _of(cls, hull: geometry.Hull) -> Self:
        return cls(**{each.name: getattr(hull, each.name) for each in fields(hull)})

    def __repr__(self) -> str:
        return f"<Hull {self.name!r}, Lpp {self.lpp:.5g} m>"

    def _repr_html_(self) -> str:
        from ..report.notebook import hull_html

        return hull_html(self)

    def hydrostatics(self, density: float = SEA_WATER) -> Hydrostatics:
        """In SI units, with x aft from the fore end of the waterline."""
        require_numbers(density=density)
        return hydrostatics(self, choose_water(density=density).density)

    def hydrostatic_table(
        self, drafts: Collection[float], trims: Collection[float] = (0.0,), density: float = SEA_WATER
    ) -> HydrostaticTable:
        """A row for each draft at half Lpp and each trim by the stern, both in metres."""
        require_numbers(density=density)
        for name, values in (("drafts", drafts), ("trims", trims)):
            if not are_numbers(values):
                raise InputError(f"`{name}` is {values!r:.60}. Give a list of numbers.")
        return hydrostatic_table(self, list(drafts), list(trims), choose_water(density=density).density)

    def save_lines(self, path: Path | str, *, scale: float | None = None) -> "SavedLines":
        """Write the lines plan as DXF or SVG. A `scale` of 0.01 is 1:100."""
        from ..report.lines_export import save_lines

        require_numbers(scale=scale)
        return save_lines(self, path_of("path", path), scale)

    def save(self, path: Path | str, **options: Any) -> Saved:
        """Write the format of the extension, on the axes and in the units of the file that the hull came from.

        The options are `format`, `panels`, `clustering`, `single_grid`, `closed`, `fn`, `units` and `scale`.
        """
        require_numbers(**{name: options.get(name) for name in ("clustering", "fn", "scale")})
        if (panels := options.get("panels")) is not None and not (
            are_numbers(panels, Integral) and len(panels) == 2
        ):
            raise InputError(f"`panels` is {panels!r}. Give two counts, such as (120, 40).")
        return save_hull(self, path, **options)


def require_hull(hull: object) -> None:
    if not isinstance(hull, geometry.Hull):
        raise InputError(f"{hull!r:.60} is not a hull. Read one with hullwright.load().")


def spaced(hull: geometry.Hull, spacing: float | None) -> geometry.Hull:
    """As if it had been loaded with that `spacing`."""
    require_numbers(spacing=spacing)
    catamaran = with_spacing(hull, spacing)
    if catamaran is hull or not isinstance(catamaran, Hull):
        return catamaran
    return replace(catamaran, _loaded_with={**catamaran._loaded_with, "spacing": spacing})


def _keeping_keywords(read: Callable[_Arguments, Hull]) -> Callable[_Arguments, Hull]:
    """The hull keeps whatever it was loaded with, so that a saved study can load it again."""

    @wraps(read)
    def keeping(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> Hull:
        hull = read(*arguments, **keywords)
        given = {name: value for name, value in keywords.items() if name != "path" and value is not None}
        return replace(hull, _loaded_with={**given, "file": hull.path and hull.path.absolute()})

    return keeping


@_keeping_keywords
def load(
    path: Path | str,
    *,
    waterline: float | None = None,
    draft: float | None = None,
    lpp: float | None = None,
    units: Units | None = None,
    bow: Bow | None = None,
    up: Up | None = None,
    exclude: str | Sequence[str] = (),
    beam: float | None = None,
    object: str | None = None,
    spacing: float | None = None,
    needs_waterline: bool = True,
) -> Hull:
    """Read a hull in any format. Lengths are metres, and what is not given is detected.

    `waterline` is on the file's own vertical axis, `draft` above the baseline. Without `needs_waterline`,
    a file that does not tell its draft is read all the same, to be converted. `spacing` makes a catamaran of
    two such hulls, with that distance between their centreplanes.
    """
    require_numbers(waterline=waterline, draft=draft, lpp=lpp, beam=beam, spacing=spacing)
    excluded = (exclude,) if isinstance(exclude, str) else tuple(exclude)
    placement = Placement(waterline, draft, lpp, units, bow, up, excluded)
    return Hull._of(
        load_hull(
            path, placement, beam=beam, object_name=object, spacing=spacing, needs_waterline=needs_waterline
        )
    )


def sample(name: str) -> Path:
    """The path of a sample hull or study that comes with Hullwright, such as "series60.iges"."""
    from ...geometry.settings import suggestion

    found = {path.name: path for path in sorted((Path(__file__).parents[2] / "samples").iterdir())}
    if not isinstance(name, str) or name not in found:
        raise InputError(f"There is no sample called {name!r:.60}. {suggestion(str(name), found)}")
    return found[name]
