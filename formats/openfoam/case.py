"""A complete interFoam case for a hull's resistance in calm water, from the templates in `templates`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import pi, sqrt
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...files import require_folder, staged
from ...geometry.arrays import Move
from ...geometry.closed_hull import REGIONS, close_hull
from ...geometry.hull import Hull
from ...messages import Message, Setting
from ..common.decoding import one_line
from ..meshes.closed_stl import write_closed_stl
from .domain import REFINEMENTS, Domain, lay_out, wave_height

_TEMPLATES = Path(__file__).with_name("templates")
_GRAVITY = 9.81
# Enough to make the boundary layer turbulent from the stem, as the studs on a model do.
_INLET_INTENSITY, _INLET_EDDY_VISCOSITY = 0.02, 1e-5  # of U, and of U Lpp
AIR_DENSITY, AIR_VISCOSITY = 1.225, 1.48e-5
_CLASSES = {"U": "volVectorField", "g": "uniformDimensionedVectorField"}


@dataclass(frozen=True)
class Case:
    """What was written, in SI units at the case's own scale. `cells` are counted before any refinement."""

    folder: Path
    lpp: float
    fn: float
    speed: float
    density: float
    viscosity: float
    cells: int
    y_plus: float
    iterations: int
    sample_interval: int
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """Those of the notes that cast doubt on the resistance."""

    def as_json(self) -> dict[str, Any]:
        return {
            "folder": str(self.folder),
            "lpp_m": self.lpp,
            "fn": self.fn,
            "speed_m_s": self.speed,
            "reynolds": self.speed * self.lpp / self.viscosity,
            "cells": self.cells,
            "y_plus": self.y_plus,
            "iterations": self.iterations,
            "notes": list(self.notes),
        }


def write_case(
    hull: Hull,
    folder: Path | str,
    fn: float,
    *,
    quality: str = "medium",
    density: float = 1025.0,
    viscosity: float = 1.1883e-6,
    scale: float = 1.0,
) -> Case:
    """Write the case of a hull at rest into a new or empty `folder`, whole or not at all.

    `scale` multiplies the hull's lengths, and the Froude number is kept. The case is in the hull's frame.
    """
    _check(Path(folder), quality, scale=(scale, 1e-4, 1e4))
    hulls = {Path(folder): (hull, lambda points: points * scale)}
    (case,) = write_matched_cases(hulls, hull.lpp * scale, fn, quality, density, viscosity, sampled=False)
    return case


def write_matched_cases(
    hulls: Mapping[Path, tuple[Hull, Move]],
    lpp: float,
    fn: float,
    quality: str,
    density: float,
    viscosity: float,
    sampled: bool = True,
) -> list[Case]:
    """One case in each folder, with the same background mesh and settings. Each move sets its hull in the water.

    A `sampled` case writes its fields often enough to give the history of the forces.
    """
    limits = {"fn": (fn, 0.01, 3), "density": (density, 500, 2000), "viscosity": (viscosity, 1e-8, 1e-4)}
    surfaces = {}
    for folder, (hull, place) in hulls.items():
        _check(folder, quality, **limits)
        needed = wave_height(hull.lpp, fn)
        closed = close_hull(hull, freeboard=2 * needed if hull.vertices[:, 2].max() < needed else None)
        surfaces[folder] = closed, place(closed.vertices)
    speed, corners = fn * sqrt(_GRAVITY * lpp), np.vstack([points for _, points in surfaces.values()])
    domain = lay_out(corners, lpp, fn, speed, viscosity, REFINEMENTS[quality], _middle_y(hulls))
    cases = []
    for folder, (hull, place) in hulls.items():
        closed, points = surfaces[folder]
        sizes = domain.cells, domain.layers.y_plus, domain.iterations, domain.sample_interval
        case = Case(folder, lpp, fn, speed, density, viscosity, *sizes)
        regions = [REGIONS[region] for region in np.unique(closed.regions)]
        with staged(folder.resolve()) as scratch:
            _write_dictionaries(
                scratch, case, domain, name=one_line(hull.name), regions=regions, sampled=sampled
            )
            (scratch / "constant" / "triSurface").mkdir()
            write_closed_stl(closed, points, scratch / "constant" / "triSurface" / "hull.stl")
        notes, warnings = _notes(case, domain, place(hull.vertices)[:, 2].max(), points[:, 2].max())
        cases.append(replace(case, notes=(*notes, *warnings), warnings=warnings))
    return cases


def _middle_y(hulls: Mapping[Path, tuple[Hull, Move]]) -> float:
    """Of the wetted starboard hulls of catamarans, all taken together."""
    wetted = [
        place(hull.vertices[hull.vertices[:, 2] < 0.0])[:, 1]
        for hull, place in hulls.values()
        if hull.is_catamaran
    ]
    return float(min(y.min() for y in wetted) + max(y.max() for y in wetted)) / 2 if wetted else 0.0


def _check(folder: Path, quality: str, **numbers: tuple[float, float, float]) -> None:
    for option, (value, lowest, highest) in numbers.items():
        if not lowest <= value <= highest:
            raise InputError(
                Message.of(
                    Message("{given} is out of range.", given=Setting(option, value)),
                    f"Give a value from {lowest:g} to {highest:g}.",
                )
            )
    if quality not in REFINEMENTS:
        raise InputError(f"There is no quality {quality!r}. Give one of: {', '.join(REFINEMENTS)}.")
    require_folder(folder)
    if folder.is_dir() and any(folder.iterdir()):
        raise InputError(
            f"{folder} is not empty, and may hold results. Give a new folder, or empty this one."
        )


def write_self_test(folder: Path, density: float, viscosity: float) -> None:
    """Only `Alltest` and its small case, to try an OpenFOAM before there is a hull's case."""
    _render(folder, ("Alltest", "selfTest/"), case={"density": density, "viscosity": viscosity})


def _write_dictionaries(folder: Path, case: Case, domain: Domain, **more: object) -> None:
    k, nut = 1.5 * (_INLET_INTENSITY * case.speed) ** 2, _INLET_EDDY_VISCOSITY * case.speed * case.lpp
    turbulence = {"k": k, "nut": nut, "omega": k / nut}
    _render(folder, ("",), case=case, domain=domain, turbulence=turbulence, **more)
    (folder / "case.foam").touch()


def _render(folder: Path, prefixes: tuple[str, ...], **values: object) -> None:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: f"{value:.9g}" if isinstance(value, float) else value,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    values |= {"air_density": AIR_DENSITY, "air_viscosity": AIR_VISCOSITY, "gravity": _GRAVITY}
    for name in environment.list_templates(filter_func=lambda name: name.startswith(prefixes)):
        target = folder / name
        text = environment.get_template(name).render(**values)
        target.parent.mkdir(parents=True, exist_ok=True)
        is_script = text.startswith("#!")
        target.write_text(text if is_script else _header(target) + text, encoding="ascii", newline="\n")
        if is_script:
            target.chmod(0o755)


def _header(file: Path) -> str:
    kind = _CLASSES.get(file.name, "volScalarField" if file.parent.name in ("0", "0.orig") else "dictionary")
    return f"FoamFile {{ version 2.0; format ascii; class {kind}; object {file.name}; }}\n\n"


def _notes(case: Case, domain: Domain, own_top: float, top: float) -> tuple[tuple[str, ...], tuple[str, ...]]:
    per_wavelength = 2 * pi * case.fn**2 * case.lpp / domain.cell
    notes = [
        f"Lpp {case.lpp:.5g} m at {case.speed:.4g} m/s, Reynolds number {case.speed * case.lpp / case.viscosity:.3g}. "
        f"{case.cells:,} cells before refinement near the hull, {per_wavelength:.0f} to a wavelength; y+ about "
        f"{case.y_plus:.0f}.",
        "Run ./Allrun in the folder. Its forces are those on one half of the hull.",
    ]
    if top > own_top + 1e-3 * case.lpp:
        notes.append(
            f"The hull ends {max(own_top, 0):.3g} m above the water, so upright topsides were added to {top:.3g} m."
        )
    elif top < wave_height(case.lpp, case.fn):
        return tuple(notes), (
            f"The deck is only {max(top, 0):.3g} m above the water, so waves will cover it. "
            "Give a hull with more freeboard, or one without its deck.",
        )
    return tuple(notes), ()
