"""Designs made by hand: what may change, what a design gives, keeping it, and optimising from it."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from typing import Any, Dict

from .engine.jobs import call, scratch_file
from .engine.warm import FLOWS, awaited
from .errors import Cancelled, WorkbenchError
from .objects.base import assign, expect, is_a, users_of
from .objects.combatant import combatant_of, variable_values
from .objects.equipment import Equipment, equipment_table
from .objects.hull import Hull, add_hull, hull_table
from .objects.shape_change import ShapeChange
from .objects.study import Study, change_tables, study_table
from .objects.subjects import name_of, show_alone
from .objects.variant import Variant
from .sources import fingerprint, read_shape
from .studies import add_study
from .transactions import transaction

Table = Dict[str, Any]

MODEL_NOTES = {
    "linear": "A rough estimate: linear, with no sinkage, trim or boundary layer.",
    "search": "Not final: the coarse grid on which a study searches.",
    "fine": "On the fine grid, on which a study checks its result.",
}
_SPEED_KEYS = ("fn", "knots", "speed")
_OF_THE_SEARCH = ("name", "algorithm", "verification")
_FIGURES = ("fn", "knots", "parent", "design", "changes", "warnings")


@dataclass(frozen=True)
class Freedom:
    """A hull, the tables of a study that say how it may change, and the objects that must fit in it."""

    hull: Any
    settings: Table
    equipment: list[Any]

    @classmethod
    def of(cls, subject: Any) -> Freedom:
        if is_a(subject, Study):
            settings = study_table(expect(subject, Study))
            settings.pop("hull", None)
            settings["equipment"] = settings["equipment"][len(subject.Equipment) :]
            return cls(subject.Hull, settings, subject.Equipment)
        if is_a(subject, Variant):
            if expect(subject, Variant).Original is None:
                raise WorkbenchError(
                    f"'{subject.Label}' has lost its parent. Make a hull of it, and change that."
                )
            return cls(subject.Original, json.loads(subject.Settings), subject.Equipment)
        expect(subject, Hull).Proxy.refresh(subject)
        settings = call("default_study", hull=hull_table(subject), speed={"fn": 0.25}, equipment=[])
        changes = users_of(subject, ShapeChange)
        if changes or is_parametric(subject):
            settings.update(change_tables(changes))
        if is_parametric(subject):
            settings["parametric"] = {"kind": "combatant"}
        return cls(subject, settings, users_of(subject, Equipment))

    @property
    def speed(self) -> dict[str, float]:
        return {key: value for key, value in self.settings["conditions"][0].items() if key in _SPEED_KEYS}

    def at(self, fn: float | None = None, knots: float | None = None, speed: float | None = None) -> Freedom:
        """Another speed replaces the study's conditions and objectives. The depth stays."""
        given = {key: value for key, value in zip(_SPEED_KEYS, (fn, knots, speed)) if value is not None}
        if not given or given == self.speed:
            return self
        return replace(self, settings=_at_one_speed(self.settings, given))

    def table(self) -> Table:
        """The study as the engine takes it: at one speed, and at the hull's own draft."""
        self.hull.Proxy.refresh(self.hull)
        settings = _at_one_speed(self.settings, self.speed)
        table = {key: value for key, value in settings.items() if key not in _OF_THE_SEARCH}
        table["equipment"] = [*map(equipment_table, self.equipment), *table.get("equipment", ())]
        combatant = combatant_of(self.hull)
        if not (combatant and "parametric" in table):
            return {**table, "hull": hull_table(self.hull)}
        if not is_parametric(self.hull):
            raise WorkbenchError(
                f"'{self.hull.Label}' has been moved, doubled or floated otherwise than the combatant's variables "
                "say. Undo that, or select the hull itself and change it by shape changes."
            )
        return {**table, "parametric": {**table["parametric"], "values": variable_values(combatant)}}


def depth_in(settings: Table) -> float | None:
    """Of the water in a study's first condition."""
    return settings.get("conditions", [{}])[0].get("depth") or settings.get("solver", {}).get("depth")


def _at_one_speed(settings: Table, speed: Table) -> Table:
    tables = {key: table for key, table in settings.items() if key != "objectives"}
    if depth := depth_in(settings):
        tables["solver"] = {**settings.get("solver", {}), "depth": depth}
    if "constraints" in tables:
        tables["constraints"] = [
            {key: value for key, value in limit.items() if key != "conditions"}
            for limit in tables["constraints"]
        ]
    return {**tables, "conditions": [speed]}


def is_parametric(hull: Any) -> bool:
    """The combatant's variables give the hull only while it floats as they say."""
    combatant = combatant_of(hull)
    if combatant is None or (hull.FloatsBy, hull.Units, hull.Spacing.Value) != ("Draft", "mm", 0):
        return False
    if not combatant.getGlobalPlacement().isIdentity():
        return False
    return abs(hull.Draft.Value - combatant.Draft.Value) + abs(hull.Lpp.Value - combatant.Lpp.Value) < 1e-6


def design_variables(subject: Any) -> list[Table]:
    """Of a hull, a study or a variant. Each has a `name`, a `caption`, `lower`, `upper` and the parent's `start`."""
    return call("desk_variables", study=Freedom.of(subject).table())


def try_design(
    subject: Any, values: Table, fn: float | None = None, knots: float | None = None, model: str = "search"
) -> Table:
    """The figures of the design with these variables against its parent. The document does not change."""
    table = _at_a_speed(subject, fn, knots).table()
    shape = call("desk_shape", study=table, values=values)
    flow = awaited(FLOWS.start("desk_flow", study=table, values=values, model=model))
    return {
        **{key: flow[key] for key in _FIGURES},
        **{key: shape[key] for key in ("hydrostatics", "broken")},
        "margins_m": {item["name"]: item["margin_m"] for item in shape["equipment"]},
    }


def _at_a_speed(subject: Any, fn: float | None, knots: float | None, speed: float | None = None) -> Freedom:
    if is_a(subject, Hull) and fn is knots is speed is None:
        raise WorkbenchError("A design needs a speed. Give fn or knots.")
    return Freedom.of(subject).at(fn, knots, speed)


def add_variant(
    subject: Any,
    values: Table,
    fn: float | None = None,
    knots: float | None = None,
    speed: float | None = None,
    **properties: Any,
) -> Any:
    """Keep the design with these variables as a shape. It is shown in its parent's place."""
    freedom = _at_a_speed(subject, fn, knots, speed)
    hull, table = freedom.hull, freedom.table()
    answer = call("desk_variant", study=table, values=values, target=scratch_file(".brep"))
    try:
        flow = awaited(FLOWS.start("desk_flow", study=table, values=values, model="search"))
        summary = f"{headline(flow)} against {name_of(hull)} at Fn {flow['fn']:.3f}. {MODEL_NOTES['search']}"
    except Cancelled:
        raise
    except WorkbenchError as error:
        summary = f"Its resistance is not known. {error}"
    with transaction(hull.Document, "Keep variant"):
        links = {"Original": hull, "Equipment": freedom.equipment}
        variant = Variant.create(hull.Document, {**links, "Label": f"{name_of(hull)} variant", **properties})
        variant.Shape = read_shape(answer["shape"])
        assign(
            variant,
            {
                **{name: answer[name.lower()] for name in ("Floating", "Changes", "Warnings")},
                "Comparison": [["", "Parent", "Variant", "Change"], *answer["particulars"]],
                "Summary": summary,
                "FroudeNumber": answer["fn"],
                "Values": values,
                "Settings": freedom.settings,
                "Fingerprint": fingerprint(variant.Proxy.inputs(variant)),
            },
        )
        show_alone(variant, hull)
    return variant


def add_study_from(variant: Any) -> Any:
    """A study whose parent is the variant, with the freedom and the equipment that the variant was made with.

    Its gain and its limits count from the variant, not from the variant's own parent.
    """
    tables = json.loads(expect(variant, Variant).Settings)
    if tables.pop("parametric", None):  # The variant is a shape, with no variables of its own.
        tables = {key: tables[key] for key in ("conditions", "solver", "equipment") if key in tables}
    for change in tables.get("shape_changes", ()):
        name = change.get("name") or change["kind"]
        if change["kind"] == "bulb" and json.loads(variant.Values).get(f"{name}.length"):  # It has one now.
            change.clear()
            change.update(kind="existing_bulb", name=name, required=False)
            tables["bounds"] = {
                k: v for k, v in tables.get("bounds", {}).items() if not k.startswith(f"{name}.")
            }
    with transaction(variant.Document, "Add Study"):
        hull = (users_of(variant, Hull) or [add_hull(variant, Label=f"Hull of {variant.Label}")])[0]
        study = add_study(hull, **{**tables, "name": f"Against {variant.Label}"})
        study.Label = f"Study against {variant.Label}"
        study.Equipment = list(dict.fromkeys([*study.Equipment, *variant.Equipment]))
    return study


def percent(fraction: float) -> str:
    return f"{round(100 * fraction, 2) + 0.0:+.2f} %"


def headline(flow: Table) -> str:
    change = flow["changes"]["rt_n"]
    return "No converged figure" if change is None else f"Total resistance {percent(change)}"
