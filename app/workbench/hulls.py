"""Questions about a hull at rest."""

from dataclasses import asdict

import numpy as np

from ...geometry.arrays import Floats
from ...geometry.combatant.variables import CombatantVariables, unit
from ...geometry.hull import Hull
from ...geometry.hydrostatics import hydrostatics
from ...geometry.panelling.panels import panel_hull
from ...geometry.sections import stations, waterlines
from ...solver.condition import KNOT, speed_at
from ..study.equipment import equipment_items
from .drawing import grid_lines, in_document, on_both_sides, on_its_faces, thinned
from .exchange import write_faces
from .loading import Table, checked, floating, hull_of
from .variable_words import combatant_words


def inspect(hull: Table, target: str | None = None) -> Table:
    """A catamaran that is made by a spacing is not in the document. Its faces go to `target`, or it gets stations."""
    ship = hull_of(hull)
    has_faces = bool(target and hull.get("spacing") and ship.cad)
    record = hydrostatics(ship).as_json(ship.frame)
    waterline = [thinned(line) for line in waterlines(ship, [0.0])[0]]
    if target and has_faces:
        write_faces(ship, target, ship.frame.unit)
    elif hull.get("spacing"):
        cuts = stations(ship, np.linspace(0, ship.lpp, 21))
        waterline += [thinned(line, 60) for cut in cuts for line in cut]
    return {
        "faces": target if has_faces else None,
        "hydrostatics": {**record, "knots_at_unit_froude": speed_at(1.0, ship.lpp) / KNOT},
        "bow": floating(ship)["bow"],
        "up": floating(ship)["up"],
        "lines": on_both_sides(ship, [*waterline, _half_arrow(ship)]),
        "warnings": ship.warnings,
    }


def _half_arrow(hull: Hull) -> Floats:
    """On the water ahead of the bow, pointing forward."""
    outline = np.array([[1, 0, 0], [1, 0.6, 0], [5, 0.6, 0], [5, 2, 0], [9, 0, 0]]) * (-0.01, 0.01, 0)
    return outline * hull.lpp + (hull.vertices[:, 0].min(), 0, 0)


def panels(hull: Table, along: int, around: int, clustering: float) -> Table:
    ship = hull_of(hull)
    made = panel_hull(ship, along, around, clustering=clustering)
    return {
        "lines": on_its_faces(ship, [line for patch in made.patches for line in grid_lines(patch)]),
        "count": len(made.faces()),
        "volume_m3": hydrostatics(made.as_hull(ship)).volume,
    }


def margin(hull: Table, equipment: Table) -> Table:
    from ...geometry.clearance import margins

    ship = hull_of(hull)
    found = [margins(ship, item) for item in equipment_items(ship, checked(equipment=[equipment]).equipment)]
    least = min(found, key=lambda each: each.values.min())
    return {
        "margin_m": least.values.min(),
        "closest": in_document(ship, least.closest[least.values.argmin()]),
    }


def first_box(hull: Table) -> Table:
    """A box about the centre of buoyancy of one hull, in the document's millimetres over a thousand."""
    ship = hull_of(hull)
    at_rest = hydrostatics(ship)
    size = np.array([0.1 * at_rest.lwl, 0.4 * at_rest.beam, 0.5 * at_rest.draft]) @ abs(ship.frame.axes)
    centre = in_document(ship, np.array([at_rest.lcb, (at_rest.spacing or 0.0) / 2, -0.4 * at_rest.draft]))
    return {
        "position": [float(f"{value / 1000:.3g}") for value in centre],
        "size": [float(f"{value / ship.frame.unit / 1000:.2g}") for value in size],
    }


def combatant_variables() -> Table:
    return {
        key: {
            "default": field.default,
            "unit": unit(key),
            "description": field.description,
            "words": asdict(combatant_words(key, unit(key))),
        }
        for key, field in CombatantVariables.model_fields.items()
    }


def combatant(values: dict[str, float], target: str) -> None:
    from ...occ_io.combatant_family import combatant_hull

    write_faces(combatant_hull(CombatantVariables().changed(values)), target)
