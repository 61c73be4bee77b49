"""A hull over several speeds, with a grid study and the figures of the ship that it is a model of."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...geometry.arrays import Floats
from ...solver.condition import fn_of
from ...solver.grid_study import QUANTITIES, Uncertainty, grid_uncertainty
from ...solver.result import Result
from ...solver.ship_scaling import Ship, extrapolate
from ..analysis import sweep as analysis
from ..folder_lock import sole_use_of
from .arguments import are_numbers, count_of, given, path_of
from .hulls import Hull, require_hull, spaced
from .results import public_result
from .solver_options import condition_of, takes_solver_options

Speeds = float | Sequence[float] | Floats
_ROUGHNESS = Ship.roughness


@dataclass(frozen=True)
class ShipResult:
    """The ship at the model's Froude number, in SI units. `cr` is the residuary resistance coefficient."""

    fn: float
    lpp: float
    speed: float
    knots: float
    reynolds: float
    cf: float
    cr: float
    roughness_allowance: float
    correlation_allowance: float
    ct: float
    rt: float
    power: float
    depth: float | None = None
    squat: float | None = None
    keel_clearance: float | None = None


def scale_to_ship(result: Result, scale: float, *, roughness: float = _ROUGHNESS) -> ShipResult:
    """A ship `scale` times as long, in sea water of 15 C, by the ITTC 1978 method. `roughness` is in metres."""
    if not isinstance(result, Result):
        raise InputError(f"{result!r:.60} is not a result. Get one from hullwright.resistance().")
    found = extrapolate(result, _ship(scale, roughness, "scale"))
    names = {"speed_m_s": "speed", "speed_kn": "knots", "rt_n": "rt", "power_w": "power"}
    return ShipResult(
        result.fn, **{names.get(key, key.removesuffix("_m")): value for key, value in found.items()}
    )


class Sweep(Sequence[Result]):
    """A Result for each speed that was solved, in the order given. `failure` says what is missing or unreliable."""

    def __init__(self, solved: analysis.Sweep, files: dict[str, Path]) -> None:
        self._solved, self.files = solved, files
        self.hull = Hull._of(solved.hull)
        self.results = tuple(map(public_result, solved.results))
        self.warnings, self.failure = tuple(solved.warnings), solved.failure

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, index: Any) -> Any:
        return self.results[index]

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def array(self, name: str) -> Floats:
        """One number of every result, such as "fn" or "rt". It is NaN where the method does not give it."""
        values = [getattr(result, name, "") for result in self.results]
        if not all(value is None or isinstance(value, Real) for value in values):
            raise InputError(
                f"A result has no number called {name!r}. Give a name such as 'fn', 'ct' or 'rt'."
            )
        return np.array(values, dtype=float)

    @property
    def uncertainty(self) -> tuple[dict[str, Uncertainty], ...]:
        """For each speed, by a Result's attribute. Empty without a grid study, or where a grid did not converge."""
        return tuple(
            {QUANTITIES[key]: each for key, each in grid_uncertainty(grids).items()}
            if len(grids) > 1 and all(result.converged for result in grids)
            else {}
            for grids in self._solved.grids
        )

    @property
    def ship(self) -> tuple[ShipResult, ...]:
        """For each speed. Empty without a `ship_scale`."""
        if not (ship := self._solved.ship):
            return ()
        return tuple(scale_to_ship(result, ship.scale, roughness=ship.roughness) for result in self.results)

    def as_json(self) -> dict[str, Any]:
        """What `hullwright resistance --json` prints."""
        return self._solved.as_json()

    def __repr__(self) -> str:
        return (
            f"<Sweep of {self.hull.name!r} at Fn {', '.join(f'{result.fn:.4g}' for result in self.results)}>"
        )

    def _repr_html_(self) -> str:
        from ..report.notebook import sweep_html

        return sweep_html(self._solved)


@takes_solver_options()
def sweep(
    hull: Hull,
    fn: Speeds | None = None,
    *,
    knots: Speeds | None = None,
    speed: Speeds | None = None,
    spacing: float | None = None,
    grid_study: bool = False,
    ship_scale: float | None = None,
    roughness: float = _ROUGHNESS,
    out: Path | str | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    **options: Any,
) -> Sweep:
    """The resistance at one speed or several. A speed without a solution is left out, with a RuntimeWarning.

    `grid_study` solves at all three qualities, and gives the fine results with their uncertainty. `ship_scale`
    and `roughness` are those of `scale_to_ship`. With `out`, that folder gets the report and the tables.
    `spacing` makes a catamaran of two such hulls.
    The speeds are solved side by side in so many `workers`, or on the Dask cluster of a `scheduler`.
    """
    require_hull(hull)
    workers = count_of("workers", workers)
    conditions = [condition_of(each, **options) for each in _froude_numbers(hull.lpp, fn, knots, speed)]
    if ship_scale is None and roughness != _ROUGHNESS:
        raise InputError("`roughness` is that of the scaled ship. Give `ship_scale` too, or leave it out.")
    ship = None if ship_scale is None else _ship(ship_scale, roughness, "ship_scale")
    folder = None if out is None else path_of("out", out)
    with sole_use_of(folder):
        solved = analysis.run_sweep(
            spaced(hull, spacing),
            conditions,
            grid_study=grid_study,
            ship=ship,
            workers=workers,
            scheduler=scheduler,
        )
        if solved.failure:
            warnings.warn(solved.failure, RuntimeWarning, stacklevel=2)
        if folder is None:
            return Sweep(solved, {})
        from ..report.sweep_files import write_sweep

        return Sweep(solved, write_sweep(solved, folder))


def _froude_numbers(lpp: float, fn: Speeds | None, knots: Speeds | None, speed: Speeds | None) -> list[float]:
    asked = given(fn=fn, knots=knots, speed=speed)
    if len(asked) != 1:
        raise InputError("Give the speeds once: as `fn`, `knots` or `speed`.")
    ((name, values),) = asked.items()
    listed = [values] if isinstance(values, Real) else values
    if not (are_numbers(listed) and len(listed)):
        raise InputError(f"`{name}` is {values!r:.60}. Give a number, or a list of numbers.")
    return [fn_of(lpp, **{name: float(value)}) for value in listed]


def _ship(scale: float, roughness: float, keyword: str) -> Ship:
    for name, value in ((keyword, scale), ("roughness", roughness)):
        if not isinstance(value, Real):
            raise InputError(f"`{name}` is {value!r}. Give one number.")
    return Ship(scale, roughness=roughness)
