"""From the lines of all blocks to one set of offsets, in the model's numbers."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from ....geometry.arrays import Booleans, Floats, Integers
from ....geometry.table_reading import TableAxis
from ...common import limits
from . import words
from .axes import Axis, Context, check_order, in_one_unit, unit_of_steps
from .cells import Cell
from .lengths import Length
from .levels import upward, waterline_axis, with_design_waterline
from .lines import Line
from .scales import Scales, find_scales

_ROLES = {"waterline": "half-breadths", "breadth": "half-breadths", "buttock": "heights", "height": "heights"}


@dataclass(frozen=True, eq=False)
class Curve:
    """A buttock, a keel, a chine or a sheer: its `y` and `z` at each station, or NaN, and the cells that hold them."""

    kind: str
    name: str
    y: Floats
    z: Floats
    cells: dict[int, Cell]
    breadth_cells: dict[int, Cell]


@dataclass(frozen=True, eq=False)
class Offsets:
    """(stations, waterlines) `breadths`, NaN where there is none. `absent` is where no block has a cell at all."""

    x: Floats
    z: Floats
    breadths: Floats
    absent: Booleans
    cells: dict[tuple[int, int], Cell]
    station_names: list[str]
    waterline_names: list[str]
    curves: list[Curve]
    scales: Scales


def gather(
    stations: Axis, names: list[str], lines: list[Line], widest: dict[Line, float], context: Context
) -> Offsets:
    """`widest` holds the half beam of each waterline whose offsets are fractions of that."""
    lines = [line for line in lines if _has_offsets(line, context)]
    wide = [line for line in lines if not line.holds_heights]
    values, breadth_axis = _breadths(wide, widest, context)
    waterlines = [line for line in lines if line.kind == "waterline"]
    height_axis = waterline_axis(waterlines, context)
    heights, height_unit = _stacked([line for line in lines if line.holds_heights])
    has_waterlines = len(set(height_axis.values[np.isfinite(height_axis.values)])) > 1
    if not has_waterlines and not heights:
        raise context.source.error(
            "it has fewer than two waterlines whose height is known",
            "Label each with its height, as in 'WL 1.5 m', or add a note such as 'WL A = 0.5 m' for each.",
        )
    depth_axis = height_axis
    if not has_waterlines:
        is_firm = any(cell.length and cell.length.unit for line in heights for cell in line.entry.cells)
        depth_axis = Axis(
            np.concatenate(list(heights.values())), "", height_unit, is_measured=True, is_firm=is_firm
        )
    scales = find_scales(stations, breadth_axis, depth_axis, context)
    levels = height_axis.values * (
        scales.factors[2] if has_waterlines else scales.to_model(height_axis.unit, 2)
    )
    levels = with_design_waterline(levels, waterlines, height_axis, scales, context).round(9)
    values = {line: each * scales.factors[1] for line, each in values.items()}
    factor = scales.to_model(height_unit, 2)
    if heights and has_waterlines:
        if not height_unit:
            # Heights that name no unit are like the half-breadths, unless only the waterlines' unit fits.
            reach = np.nanmax(np.abs(np.concatenate(list(heights.values())))) / np.nanmax(np.abs(levels))
            if height_axis.spacing or 0.05 < reach * scales.factors[1] < 5:
                factor = float(scales.factors[1])
        axis = TableAxis("heights", "lengths", factor, "table" if height_unit else "assumed")
        scales = replace(scales, axes=(*scales.axes, axis))
    for line, each in heights.items():
        values[line] = upward(line, each * factor, waterlines, levels, scales, context)

    placed = np.isfinite(stations.values)
    x, first, inverse = np.unique(stations.values[placed].round(9), return_index=True, return_inverse=True)
    index = np.full(len(placed), -1)
    index[placed] = inverse
    station_names = [names[k] for k in np.flatnonzero(placed)[first]]
    on_level = _by_level(waterlines, levels, context)
    z = np.array(list(on_level))
    context.source.require_within(len(x) * len(z), limits.TABLE_CELLS, "offsets")
    merged = [_merged(group, values, index, station_names, context) for group in on_level.values()]
    breadths = np.array([column for column, _ in merged]).reshape(len(z), len(x)).T
    cells = {(i, j): cell for j, (_, found) in enumerate(merged) for i, cell in found.items()}
    absent = np.array([[(i, j) not in cells for j in range(len(z))] for i in range(len(x))], dtype=bool)
    curves = _curves(lines, values, index, station_names, scales, context)
    waterline_names = [group[0].entry.text for group in on_level.values()]
    return Offsets(
        x * scales.factors[0], z, breadths, absent, cells, station_names, waterline_names, curves, scales
    )


def _by_level(waterlines: list[Line], levels: Floats, context: Context) -> dict[float, list[Line]]:
    """The waterlines of all blocks by rising height."""
    found: dict[float, list[Line]] = defaultdict(list)
    blocks: dict[int, list[int]] = defaultdict(list)
    for k, (line, level) in enumerate(zip(waterlines, levels.tolist(), strict=True)):
        if np.isnan(level):
            context.ledger.leave_out(line.entry.everything, "a waterline without a height")
        else:
            found[level].append(line)
            blocks[id(line.stations)].append(k)
    for block in blocks.values():
        check_order([waterlines[k].entry for k in block], levels[block], context)
    return dict(sorted(found.items()))


def _has_offsets(line: Line, context: Context) -> bool:
    """A waterline of dashes says that the hull is not there. A column of words says nothing."""
    cells = line.entry.cells
    if any(cell.length for cell in cells) or (
        line.kind == "waterline" and all(cell.is_offset for cell in cells)
    ):
        return True
    if line.kind == "waterline" or any(re.search(r"\d", cell.text) for cell in cells):
        line.lengths()
    context.ledger.leave_out(line.entry.everything, "no offsets")
    return False


def _stacked(lines: list[Line]) -> tuple[dict[Line, Floats], float | None]:
    """The offsets of these lines, all in one unit."""
    values, unit = in_one_unit([length for line in lines for length in line.lengths()])
    ends = np.cumsum([len(line.entry.cells) for line in lines], dtype=int)
    return dict(zip(lines, np.split(values, ends[:-1]), strict=False)), unit


def _breadths(
    lines: list[Line], widest: dict[Line, float], context: Context
) -> tuple[dict[Line, Floats], Axis]:
    values, unit = _stacked(lines)
    everything = np.concatenate([[], *values.values()])
    if not np.nan_to_num(np.abs(everything)).any():
        raise context.source.error(
            "its table holds no half-breadths", "Fill it in, or label its rows and columns."
        )
    side = -1.0 if np.nansum(np.sign(everything)) < 0 else 1.0
    text = " ".join(dict.fromkeys(line.words for line in lines))
    values = {line: each * side * widest.get(line, 1.0) for line, each in values.items()}
    shares = half_shares(
        [line.words for line in lines],
        np.nanmax(np.abs(np.concatenate(list(values.values())))),
        unit,
        context,
    )
    values = {line: each * share for (line, each), share in zip(values.items(), shares, strict=True)}
    is_firm = any(cell.length and cell.length.unit for line in lines for cell in line.entry.cells)
    return values, Axis(np.concatenate(list(values.values())), text, unit, is_measured=True, is_firm=is_firm)


def half_shares(said: list[str], widest: float, unit: float | None, context: Context) -> list[float]:
    """For each line, of which this is `said`: 0.5 if it holds full breadths, and 1 if half-breadths."""
    notes, text = context.notes, " ".join(said)
    says_half = bool(words.HALF_BREADTH.search(text)) or notes.says(words.HALF_BREADTH)
    if words.FULL_BREADTH.search(text) and says_half:
        return [0.5 if words.FULL_BREADTH.search(each) else 1.0 for each in said]
    if not says_half and (words.FULL_BREADTH.search(text) or notes.says(words.FULL_BREADTH)):
        return [0.5] * len(said)
    beam = context.options.beam or notes.dimension("beam", unit)
    sizes = [unit] if unit else [1.0, 0.001]
    if beam and widest > 1.05 and any(abs(widest * size / beam - 1) < 0.03 for size in sizes):
        if not says_half:
            raise context.source.error(
                f"its widest offset is the whole beam of {beam:g} m, so it may hold full breadths",
                "Write 'Full breadths' or 'Half-breadths' above the table.",
            )
        context.ledger.warn(
            f"The widest half-breadth is the whole beam of {beam:g} m. Check that they are no full breadths."
        )
    elif not says_half and not beam and (words.BREADTH.search(text) or notes.says(words.BREADTH)):
        context.ledger.warn(
            "The breadths are taken as half-breadths. If they are not, write 'Full breadths' above the table."
        )
    return [1.0] * len(said)


def _merged(
    lines: list[Line], values: dict[Line, Floats], index: Integers, names: list[str], context: Context
) -> tuple[Floats, dict[int, Cell]]:
    """One line from its parts in several blocks. An offset may stand twice only with the same value."""
    merged, cells = np.full(len(names), np.nan), {}
    for line in lines:
        context.ledger.use(line.entry.label_cells, "lines")
        for i, value, cell in zip(
            index[line.stations].tolist(), values[line].tolist(), line.entry.cells, strict=True
        ):
            if i < 0:
                continue
            context.ledger.use([cell], _ROLES[line.kind])
            if np.isnan(merged[i]):
                merged[i], cells[i] = value, cell
            elif abs(value - merged[i]) > 1e-3 * abs(value):
                raise cell.error(
                    f"the station {names[i]!r} stands twice on {line.entry.text[:40]!r}, with different offsets "
                    f"(see {cells[i].where})",
                    "Correct its label, or head each block 'Half-breadths' or 'Heights'.",
                )
    return merged, cells


def _curves(
    lines: list[Line],
    values: dict[Line, Floats],
    index: Integers,
    names: list[str],
    scales: Scales,
    context: Context,
) -> list[Curve]:
    groups: dict[tuple[str, str], list[Line]] = {}
    for line in lines:
        if line.kind != "waterline":
            groups.setdefault((line.curve or "buttock", line.name or f"{line.label}"), []).append(line)
    half_beam = max(
        np.nanmax(np.abs(each), initial=0) for line, each in values.items() if not line.holds_heights
    )
    numbers = np.array(
        [group[0].label.number or np.nan for (kind, _), group in groups.items() if kind == "buttock"]
    )
    curves = []
    for (kind, _), group in groups.items():
        y, wide_cells = _merged(
            [line for line in group if not line.holds_heights], values, index, names, context
        )
        if kind == "buttock":
            distance = _distance(group[0], numbers, half_beam, scales, context)
            if distance is None:
                for line in group:
                    context.ledger.leave_out(line.entry.everything, "a buttock without a distance")
                continue
            y[:] = distance
        elif kind in ("chine", "point") and not wide_cells:
            for line in group:
                context.ledger.leave_out(line.entry.everything, "heights without half-breadths")
            continue
        z, cells = _merged([line for line in group if line.holds_heights], values, index, names, context)
        curves.append(
            Curve(kind, f"{group[0].entry.group} {group[0].entry.text}".strip(), y, z, cells, wide_cells)
        )
    return curves


def _distance(
    line: Line, numbers: Floats, half_beam: float, scales: Scales, context: Context
) -> float | None:
    """From the centreplane to a buttock. `numbers` are those of all buttocks; 1, 2, 3 only count them."""
    length, number = line.label.length, line.label.number
    if length is None and number is not None:
        spacing = context.notes.spacing("buttock")
        if spacing is not None and not unit_of_steps(numbers, spacing):
            length = Length(number * spacing.value, spacing.unit)
        elif not np.array_equal(np.sort(numbers), np.arange(len(numbers)) + 1):
            length = Length(number)
    if length is None:
        return None
    if unit := length.unit or context.notes.unit("buttock"):
        return length.value * scales.to_model(unit, 1)
    largest = np.nanmax(numbers, initial=length.value)
    factors = [
        scales.factors[1],
        scales.factors[2],
        *([words.INCH / scales.unit] if scales.unit == words.FOOT else []),
    ]
    return next(
        (length.value * factor for factor in factors if 0.1 < largest * factor / half_beam <= 1), None
    )
