"""Results as tables of text, for the terminal and the reports alike."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..geometry.hull import Hull

Record = Mapping[str, Any]
"""Figures under their JSON keys."""


@dataclass(frozen=True)
class Table:
    """Every column holds numbers, but for `text_columns`."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: tuple[int, ...] = ()


@dataclass(frozen=True)
class Quantity:
    """How the figure under a JSON key is shown: times `factor`, to `decimals` or else to five digits."""

    key: str
    label: str
    unit: str = ""
    factor: float = 1.0
    decimals: int | None = None

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def text(self, record: Record) -> str:
        value = record.get(self.key)
        return number(None if value is None else value * self.factor, self.decimals)


HYDROSTATICS = (
    Quantity("lpp_m", "Lpp", "m"),
    Quantity("lwl_m", "Waterline length", "m"),
    Quantity("beam_m", "Waterline beam", "m"),
    Quantity("draft_m", "Draft", "m"),
    Quantity("volume_m3", "Volume", "m³"),
    Quantity("displacement_t", "Displacement", "t"),
    Quantity("wetted_area_m2", "Wetted area", "m²"),
    Quantity("waterplane_area_m2", "Waterplane area", "m²"),
    Quantity("lcb_m", "LCB on the file's axis", "m", decimals=3),
    Quantity("lcb_percent", "LCB forward of amidships", "% Lwl", decimals=2),
    Quantity("lcf_m", "LCF on the file's axis", "m", decimals=3),
    Quantity("kb_m", "KB", "m"),
    Quantity("bm_m", "BM", "m"),
    Quantity("cb", "Block coefficient", decimals=4),
    Quantity("cp", "Prismatic coefficient", decimals=4),
    Quantity("cm", "Midship coefficient", decimals=4),
    Quantity("cwp", "Waterplane coefficient", decimals=4),
    Quantity("entrance_angle_deg", "Half entrance angle", "deg", decimals=1),
    Quantity("bulb_area_m2", "Bulb area", "m²"),
    Quantity("transom_area_m2", "Immersed transom area", "m²"),
)
_OF_A_CATAMARAN = (
    Quantity("spacing_m", "Spacing of the hulls", "m"),
    Quantity("overall_beam_m", "Waterline beam over both hulls", "m"),
)
_OF_ONE_HULL = {"beam_m", "cb", "cp", "cm", "cwp"}
FN, KNOTS = Quantity("fn", "Fn", decimals=3), Quantity("speed_kn", "Speed", "kn", decimals=2)
CW, CWP, CF, CT = (Quantity(name.lower(), name, "x1000", 1e3, 4) for name in ("Cw", "Cwp", "Cf", "Ct"))
FORM_FACTOR = Quantity("form_factor", "1+k", decimals=3)
SINKAGE, TRIM = (
    Quantity("sinkage_m", "Sinkage", "m", decimals=4),
    Quantity("trim_deg", "Trim", "deg", decimals=3),
)
DEPTH, DEPTH_FROUDE = Quantity("depth_m", "Depth", "m"), Quantity("depth_froude", "Depth Fn", decimals=3)
SQUAT, CLEARANCE = (
    Quantity("squat_m", "Squat", "m", decimals=4),
    Quantity("keel_clearance_m", "Keel clearance", "m", decimals=4),
)
INTERFERENCES = (
    Quantity("interference_total", "Interference on Rt", "%", 100, 1),
    Quantity("interference_wave", "Interference on Rw", "%", 100, 1),
)

_POSITIONS = {
    "lcb_m",
    "lcb_percent",
    "lcf_m",
    *(each.key for each in (SINKAGE, TRIM, SQUAT, CLEARANCE, *INTERFERENCES)),
}


def number(value: float | None, decimals: int | None = None) -> str:
    if value is None or not math.isfinite(value):
        return "-"
    if decimals is None:
        decimals = min(max(4 - math.floor(math.log10(abs(value))), 0), 8) if value else 0
    return f"{value:z.{decimals}f}"


def percent_change(before: float | None, after: float | None) -> str:
    return f"{100 * (after / before - 1):+z.2f} %" if before and after is not None else ""


def assumptions(hull: "Hull") -> str:
    """What was detected rather than given, in one line."""
    return ", ".join(
        f"{key} {value}" if isinstance(value, str) else f"{key.removesuffix('_m')} {value:z.6g} m"
        for key, value in hull.assumed.items()
    )


def forces(records: Sequence[Record]) -> tuple[Quantity, Quantity]:
    """Total resistance and effective power, in units that suit a model or a ship."""
    prefix, factor = ("k", 1e-3) if max(record["rt_n"] for record in records) >= 1e3 else ("", 1.0)
    return Quantity("rt_n", "Rt", f"{prefix}N", factor), Quantity("power_w", "PE", f"{prefix}W", factor)


def particulars(record: Record) -> tuple[Quantity, ...]:
    """`HYDROSTATICS`, with a catamaran's own, and saying which are those of one of its hulls."""
    if record.get("spacing_m") is None:
        return HYDROSTATICS
    named = [
        replace(each, label=f"{each.label} of one hull") if each.key in _OF_ONE_HULL else each
        for each in HYDROSTATICS
    ]
    return (*named[:3], *_OF_A_CATAMARAN, *named[3:])


def listing(quantities: Sequence[Quantity], record: Record) -> Table:
    """One row for each quantity."""
    rows = [(each.label, each.text(record), each.unit) for each in quantities]
    return Table(("", "", ""), rows, text_columns=(0, 2))


def columns(quantities: Sequence[Quantity], records: Sequence[Record]) -> Table:
    """One row for each record, and a column for each quantity that any of them has."""
    shown = _present(quantities, records)
    return Table([each.heading for each in shown], [[each.text(row) for each in shown] for row in records])


def comparison(quantities: Sequence[Quantity], before: Record, after: Record) -> Table:
    """Positions change by a difference, and everything else by a percentage."""

    def change(each: Quantity) -> str:
        old, new = before.get(each.key), after.get(each.key)
        if each.key not in _POSITIONS or old is None or new is None:
            return percent_change(old, new)
        return (
            f"{each.factor * (new - old):+z.{each.decimals}f} {'points' if each.unit == '%' else each.unit}"
        )

    shown = _present(quantities, (before, after))
    rows = [(each.label, each.unit, each.text(before), each.text(after), change(each)) for each in shown]
    return Table(("", "", "Parent", "Optimised", "Change"), rows, text_columns=(0, 1))


def result_quantities(records: Sequence[Record]) -> tuple[Quantity, ...]:
    return (CW, CWP, CF, FORM_FACTOR, CT, *forces(records), SINKAGE, TRIM)


def with_surroundings(record: Record) -> Record:
    """A result with a key of its own for each interference, and for the wave height along each cut."""
    interference = {f"interference_{key}": value for key, value in (record["interference"] or {}).items()}
    return {**record, **interference, **{_wash(cut).key: cut["height_m"] for cut in record["cuts"]}}


def _wash(cut: Record) -> Quantity:
    return Quantity(f"wave_height_at_{cut['y_m']:g}_m", f"Wave height at {cut['y_m']:g} m", "m")


def surroundings(record: Record) -> tuple[Quantity, ...]:
    return (DEPTH_FROUDE, SQUAT, CLEARANCE, *INTERFERENCES, *map(_wash, record["cuts"]))


def surroundings_tables(records: Sequence[Record]) -> list[Table]:
    """What the bottom and a second hull do, and the wash: one table, or none if nothing of that applies."""
    table = columns((FN, *surroundings(records[0])), list(map(with_surroundings, records)))
    return [table] if len(table.header) > 1 else []


def results_comparison(before: Record, after: Record) -> Table:
    quantities = (*result_quantities([before]), *surroundings(before))
    return comparison(quantities, with_surroundings(before), with_surroundings(after))


def results_table(records: Sequence[Record]) -> Table:
    table = columns((FN, KNOTS, *result_quantities(records)), records)
    words = {}
    if any(record.get("wave_estimates") for record in records):
        words["Cw from"] = [record["wave_estimate"] for record in records]
    if not all(record["converged"] for record in records):
        words["Converged"] = ["yes" if record["converged"] else "NO" for record in records]
    rows = [(*row, *cells) for row, *cells in zip(table.rows, *words.values(), strict=True)]
    return Table((*table.header, *words), rows)


def components_table(records: Sequence[Record]) -> Table:
    total, _ = forces(records)
    names = records[0]["components_n"]
    parts = [Quantity(name, name.capitalize(), total.unit, total.factor) for name in names]
    return columns((FN, *parts, total), [{**record, **record["components_n"]} for record in records])


def ship_table(records: Sequence[Record]) -> Table:
    ships = [{"fn": record["fn"], **record["ship"]} for record in records]
    allowances = [
        Quantity(key, label, "x1000", 1e3, 4)
        for key, label in (("cr", "Cr"), ("roughness_allowance", "dCf"), ("correlation_allowance", "CA"))
    ]
    return columns((FN, KNOTS, CF, *allowances, CT, *forces(ships), DEPTH, SQUAT, CLEARANCE), ships)


def uncertainty_table(records: Sequence[Record]) -> Table:
    rows = []
    for record in records:
        for each in (CW, CWP, CT, SINKAGE, TRIM):
            if study := record.get("grid_study", {}).get(each.key):
                figures = (*study["values"], study["extrapolated"], study["uncertainty"])
                texts = [each.text({each.key: figure}) for figure in figures]
                rows.append(
                    (FN.text(record), each.heading, *texts, study["convergence"], number(study["order"], 1))
                )
    header = ("Fn", "", "Coarse", "Medium", "Fine", "Limit", "Uncertainty", "Convergence", "Order")
    return Table(header, rows, text_columns=(1, 7))


def margins_table(margins: Sequence[Record]) -> Table:
    def row(each: Record) -> tuple[str, ...]:
        margin = round(each["margin"], 9)  # a limit that is met exactly would show its rounding error
        verdict = "met" if margin >= 0 else "met, within tolerance"
        return each["name"], f"{margin:z.4g}", each["unit"], verdict if each["satisfied"] else "BROKEN"

    return Table(("Constraint", "Margin", "", ""), list(map(row, margins)), text_columns=(0, 2, 3))


def off_design_table(points: Sequence[Record]) -> Table:
    solved = [{"rt_n": point["baseline_rt_n"]} for point in points if point["baseline_rt_n"]]
    total, _ = forces(solved)
    hulls = (("baseline_rt_n", "Rt, parent"), ("optimized_rt_n", "Rt, optimised"))
    totals = [Quantity(key, label, total.unit, total.factor) for key, label in hulls]
    table = columns((FN, KNOTS, Quantity("draft_m", "Draft", "m"), DEPTH, *totals), points)

    def change_and_note(point: Record) -> tuple[str, str]:
        note = "in the study" if point["is_condition"] else "no solution" if point["failure"] else ""
        return percent_change(point["baseline_rt_n"], point["optimized_rt_n"]), note

    rows = [(*row, *change_and_note(point)) for row, point in zip(table.rows, points, strict=True)]
    grid = f" ({points[0]['quality']} grid)" if points[0]["quality"] else ""
    return Table((*table.header, f"Change{grid}", ""), rows, text_columns=(len(table.header) + 1,))


def equipment_table(items: Sequence[Record]) -> Table:
    def row(item: Record) -> tuple[str, ...]:
        figures = (number(metres, 4) for metres in (item["margin_m"], *item["closest_m"]))
        return (item["name"], *figures, "fits" if item["satisfied"] else "DOES NOT FIT")

    return Table(("Equipment", "Margin (m)", "Closest at x", "y", "z", ""), list(map(row, items)), (0, 5))


def _present(quantities: Sequence[Quantity], records: Sequence[Record]) -> list[Quantity]:
    return [each for each in quantities if any(record.get(each.key) for record in records)]
