"""A study's schema in a naval architect's words and units, for the workbench's forms.

An entry gains a `caption`, a `hint`, a `unit` and a `scale`: the form shows its value times `scale`. `parts` names the
members of a tuple, `item` those of a list, and `captions` the choices. `folded` is the caption of a check box that
shows the entry. A key that is not listed keeps its own name.
"""

from typing import Any

from ...geometry.combatant.variables import CombatantVariables, unit
from .loading import Table
from .variable_words import combatant_words

# "%" is a fraction that is shown in per cent, and "pc" a value that is in per cent already.
_SCALES = {"%": 100.0, "mm²/s": 1e6, "/1000": 1e3}

# "Caption|unit|what an empty box means", by the schema's name for a table. Those under "" hold in every
# table that does not list the key.
_KEYS = {
    "": {
        "name": "Name||optional",
        "blend": "Blending width|x usual",
        "required": "If it is absent",
        "columns": "Points along",
        "rows": "Points up",
        "move_x": "Shift aft|% Lpp",
        "move_y": "Shift outward|% B",
        "move_z": "Shift up|% T",
        "clearance": "Clearance|m",
        "position": "Centre|m or Lpp",
        "axes": "Given in",
        "seed": "Random seed",
        "max_evaluations": "Most designs||no limit",
        "iterations": "Most steps",
        "tolerance": "Stop at a gain below|%",
        "form_factor": "Form factor 1+k||estimated",
        "fn": "Froude number",
        "knots": "or speed|knots",
        "speed": "or speed|m/s",
        "draft": "Draft|m|the hull's",
        "depth": "Water depth|m|deep",
        "spacing": "Spacing of the hulls|m",
        "conditions": "At the conditions||all",
        "min": "At least||no limit",
        "max": "At most||no limit",
    },
    "Study": {
        "name": "Title||of the report",
        "conditions": "Speeds and drafts",
        "objectives": "What to minimise",
        "frozen": "Parts that stay as they are",
        "bounds": "Other bounds for single variables",
        "parametric": "Parametric hull",
        "equipment": "Other equipment",
        "verification": "Check of the result",
    },
    "AppendageSettings": {"area": "Wetted area|m²", "form_factor": "Form factor 1+k2"},
    "Box": {"size": "Size|m or Lpp", "angles": "Turned about|°"},
    "BreadthSettings": {"min_ratio": "Least half breadth|% of parent"},
    "BulbSettings": {
        "length": "Length|% Lpp",
        "breadth": "Breadth|% B",
        "height": "Height of nose|% T",
        "top": "Fullness above",
        "bottom": "Fullness below",
        "nose": "Bluntness",
        "fairing": "Fairing length|% Lpp",
    },
    "CombatantSettings": {
        "values": "Other values for the parent",
        "variation": "Or freedom about the parent",
    },
    "ControlNetSettings": {
        "region": "Region that moves outward",
        "x_region": "Region that moves aft, if another",
        "side": "Side of a catamaran's hull",
        "x_columns": "Points along, for aft",
        "x_rows": "Points up, for aft||the same",
    },
    "ExistingBulbSettings": {
        "length": "Longer by|% Lpp",
        "breadth": "Wider by|%",
        "height": "Nose higher by|% of room",
        "volume": "Fuller by|%",
    },
    "FairnessSettings": {
        "along": "Bend of waterlines|x a parabola's",
        "around": "Bend of sections|x a circle's",
    },
    "GlobalShiftSettings": {"fore": "Forebody forward|% Lpp", "aft": "Afterbody aft|% Lpp"},
    "Heimann": {"radius": "First step|% of range", "spectrum_every": "New spectrum every|steps"},
    "HullFile": {
        "waterline": "Waterline|m|detect",
        "lpp": "Lpp|m|the waterline's",
        "beam": "Beam|m|for offsets in fractions",
        "draft": "Draft|m|detect",
        "exclude": "Parts to leave out",
    },
    "KeelClearanceSettings": {"min": "At least|m"},
    "Kriging": {"samples": "Samples||automatic"},
    "LackenbySettings": {
        "cp_change": "Change of Cp",
        "lcb_change": "LCB forward by|pc Lwl",
        "cp": "or Cp itself",
        "lcb": "or LCB itself|pc Lwl",
    },
    "LatticeSettings": {"layers": "Points outward"},
    "NormalShiftsSettings": {"rows": "Points around", "move": "Shift outward|% B"},
    "NormalsSettings": {"tolerance_deg": "Tolerance|°"},
    "Nsga2": {"crossover": "Crossover|%", "mutation": "Mutation|%|automatic"},
    "Objective": {
        "distance": "Distance from the track|m|for wash",
        "directions": "Weights on wave directions",
    },
    "Region": {
        "along": "Aft of FP|% Lpp",
        "height": "Above keel|% T",
        "corners": "Box from|m",
    },
    "RegionalShiftSettings": {
        "along": "Aft of FP|% Lpp",
        "amplitude": "Largest shift|% Lpp",
        "fixed_station": "Fixed station|% Lpp",
    },
    "ScalingSettings": {name: f"{name.title()}|% of parent" for name in ("length", "beam", "draft")},
    "Sector": {"angles": "From the track|°"},
    "SeparationSettings": {"allowed": "May grow by|pc of area"},
    "SolverSettings": {
        "wave_estimate": "Cw from",
        "form_estimate": "1+k from",
        "holtrop_year": "Holtrop's formulas",
        "stern": "Stern coefficient",
        "allowance": "Allowance CA|/1000|automatic",
        "temperature": "Temperature|°C|15",
        "density": "Density|kg/m³|of that water",
        "viscosity": "Viscosity|mm²/s|of that water",
    },
    "SpacingSettings": {"distance": "Spacing|m"},
    "SteepestDescent": {"step": "Step|% of range"},
    "SternWedgeSettings": {"drop": "Edge lower by|% Lpp", "immersed_only": "Only if immersed"},
    "Verification": {"off_design": "Other speeds and drafts"},
    "WaveHeightSettings": {"distance": "Distance from the track|m", "max": "At most|m"},
}
_ITEMS = {
    "conditions": "a speed or draft",
    "objectives": "an objective",
    "frozen": "a part that stays",
    "bounds": "bounds for a variable",
    "values": "a value",
    "variation": "a variable",
    "constraints": "a constraint",
    "equipment": "an item",
    "directions": "a sector",
    "appendages": "an appendage",
}
_CHOICES = {
    "quantity": {
        "total": "Total resistance",
        "wave": "Wave resistance",
        "wave_pattern": "Wave pattern resistance",
        "total_per_displacement": "Total resistance over weight",
        "wave_height": "Wash: the wave height",
    },
    "axes": {"file": "Metres, on the document's axes", "lpp": "Fractions of Lpp, from the bow"},
    "required": {"True": "Refuse the study", "False": "Go without"},
    "side": {"None": "Both"},
    "units": {name: name for name in ("m", "mm", "in", "ft")},
    "kind": {
        "km": "KM",
        "breadth": "Breadth",
        "region": "A region",
        "wave_height": "Wash",
        "spacing": "Spacing of a catamaran",
    },
}
_PARTICULAR_UNITS = {"displacement": "m³", "waterplane_area": "m²", "wetted_area": "m²"}


def in_words(schema: Table) -> Table:
    """Changes the `schema`, and returns it."""
    for name, table in {"Study": schema, **schema["$defs"]}.items():
        for key, entry in table.get("properties", {}).items():
            entry |= _words(_KEYS.get(name, {}).get(key) or _KEYS[""].get(key, ""))
            entry |= {"item": _ITEMS[key]} if key in _ITEMS else {}
            entry |= {"captions": _CHOICES[key]} if key in _CHOICES else {}
    schema["$defs"]["Region"]["properties"]["corners"] |= {
        "folded": "Or a box, on the document's axes",
        "parts": ["One corner, m", "The opposite one, m"],
    }
    _name_the_combatants_variables(schema["$defs"]["CombatantSettings"]["properties"])
    kinds = schema["properties"]["constraints"]["items"]["oneOf"]
    place = kinds.index({"$ref": "#/$defs/ParticularSettings"})
    particular = schema["$defs"]["ParticularSettings"]
    kinds[place : place + 1] = [
        _particular(particular, kind) for kind in particular["properties"]["kind"]["enum"]
    ]
    return schema


def _words(text: str) -> Table:
    caption, shown, hint, *_ = f"{text}||".split("|")
    found: Table = {"caption": caption, "hint": hint} if caption else {}
    if shown:
        found |= {"unit": shown.replace("pc", "%"), "scale": _SCALES.get(shown.split()[0], 1.0)}
    return found


def _particular(table: Table, kind: str) -> Table:
    """One class serves all these kinds, but their units differ."""
    own, change = _PARTICULAR_UNITS.get(kind, "m"), "% Lpp aft" if kind in ("lcb", "lcf") else "%"
    texts = {
        "min_change": f"Change at least|{change}|no limit",
        "max_change": f"Change at most|{change}|no limit",
        "min": f"Value at least|{own}|no limit",
        "max": f"Value at most|{own}|no limit",
        **({"kg": "KG|m"} if kind == "gm" else {}),
    }
    entries: dict[str, Any] = {key: table["properties"][key] | _words(text) for key, text in texts.items()}
    return {"properties": {"kind": {"const": kind, "captions": _CHOICES["kind"]}, **entries}}


def _name_the_combatants_variables(entries: Table) -> None:
    named = {key: combatant_words(key, unit(key)) for key in CombatantVariables.model_fields}
    names = {
        key: {"caption": each.caption, "unit": each.unit, "scale": each.scale} for key, each in named.items()
    }
    for key in ("values", "bounds"):
        entries[key]["names"] = names
    entries["variation"] |= {"unit": "%", "scale": 100.0}
    entries["variation"]["names"] = {key: {"caption": each.caption} for key, each in named.items()}
