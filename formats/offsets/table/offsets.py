"""From the lines of all blocks to one set of offsets, in the model's numbers."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ....geometry.arrays import Booleans, Floats, Integers
from ....geometry.table_reading import TableAxis
from ....messages import Message
from . import words
from .axes import Axis, Context, check_order, in_one_unit, unit_of_steps
from .cells import Cell
from .lengths import Length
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
    height_axis = _waterline_axis(waterlines, context)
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
    levels = _with_design_waterline(levels, waterlines, height_axis, scales, context)
    for among in dict.fromkeys(id(line.stations) for line in waterlines):
        block = [k for k, line in enumerate(waterlines) if id(line.stations) == among]
        check_order([waterlines[k].entry for k in block], levels[block], context)
    values = {line: each * scales.factors[1] for line, each in values.items()}
    factor = scales.to_model(height_unit, 1 if has_waterlines else 2)
    if heights and has_waterlines:
        basis = "table" if height_unit else "assumed"
        scales = replace(scales, axes=(*scales.axes, TableAxis("heights", "lengths", factor, basis)))
    values |= {
        line: _upward(line, each * factor, waterlines, levels, scales, context)
        for line, each in heights.items()
    }

    placed = np.isfinite(stations.values)
    x, first, inverse = np.unique(stations.values[placed].round(9), return_index=True, return_inverse=True)
    index = np.full(len(placed), -1)
    index[placed] = inverse
    station_names = [names[k] for k in np.flatnonzero(placed)[first]]
    if len(x) < 2:
        raise context.source.error("it has only one station", "Give the offsets of the whole hull.")
    for line, level in zip(waterlines, levels, strict=True):
        if np.isnan(level):
            context.ledger.leave_out(line.entry.everything, "a waterline without a height")
    z = np.unique(levels[np.isfinite(levels)].round(9))
    on_level = [
        [line for line, level in zip(waterlines, levels.round(9), strict=True) if level == each] for each in z
    ]
    merged = [_merged(group, values, index, station_names, context) for group in on_level]
    breadths = np.array([column for column, _ in merged]).reshape(len(z), len(x)).T
    cells = {(i, j): cell for j, (_, found) in enumerate(merged) for i, cell in found.items()}
    absent = np.array([[(i, j) not in cells for j in range(len(z))] for i in range(len(x))], dtype=bool)
    curves = _curves(lines, values, index, station_names, scales, context)
    waterline_names = [group[0].entry.text for group in on_level]
    return Offsets(
        x * scales.factors[0], z, breadths, absent, cells, station_names, waterline_names, curves, scales
    )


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


def _waterline_axis(lines: list[Line], context: Context) -> Axis:
    """NaN for a waterline that has only a name."""
    text = "; ".join(
        dict.fromkeys(
            each for line in lines for each in (line.entry.headings, line.entry.group, line.entry.text)
        )
    )
    signs = np.array([-1.0 if line.is_below and (line.label.value or 0) > 0 else 1.0 for line in lines])
    known: dict[float | None, Length] = {
        line.label.number: line.label.length
        for line in lines
        if line.label.number is not None and line.label.length
    }
    places = [line.label.length or known.get(line.label.number) for line in lines]
    numbers = np.array(
        [
            np.nan if place or line.label.number is None else line.label.number
            for line, place in zip(lines, places, strict=True)
        ]
    )
    axis = spaced_waterlines(numbers, places, text, context)
    bare = [line for line, number in zip(lines, numbers, strict=True) if np.isfinite(number)]
    if bare and not axis.is_measured:
        if known and any(line.label.number for line in bare):
            raise bare[-1].entry.first.error(
                f"the waterline {bare[-1].entry.text!r} has no height, though others have"
            )
        if all(
            re.fullmatch(r"(?i)(w\.?l\.?|water ?line)[ _-]?\d\d? ?[ab]?", line.entry.text) for line in bare
        ):
            _doubt_numbers(bare, context)
    is_firm = axis.is_firm or any(
        cell.length and cell.length.unit for line in lines for cell in line.entry.label_cells
    )
    return replace(axis, values=axis.values * signs, is_firm=is_firm)


def spaced_waterlines(numbers: Floats, places: list[Length | None], text: str, context: Context) -> Axis:
    """Each waterline has either a place or a bare number, which a note on their spacing multiplies."""
    spacing = context.notes.spacing("waterline") if np.nan_to_num(numbers).any() else None
    each = (unit_of_steps(numbers, spacing) or spacing) if spacing else Length(1.0)
    lengths = [
        place or (Length(number * each.value, each.unit) if np.isfinite(number) else None)
        for place, number in zip(places, numbers, strict=True)
    ]
    values, unit = in_one_unit(lengths)
    is_measured = spacing is not None or not np.nan_to_num(numbers).any()
    return Axis(
        values, text, unit, is_measured, each.unit is not None, each.value if each.value != 1 else None
    )


def _doubt_numbers(lines: list[Line], context: Context) -> None:
    remedy = "write 'Waterline spacing 0.5 m' above the table, or their heights as in 'WL 1.5 m'"
    if any(line.datum == "waterline" and re.search(r"(?i)[ab]$", line.entry.text) for line in lines):
        raise lines[0].entry.first.error(
            "the waterlines are numbered, and their spacing is not given", f"W{remedy[1:]}."
        )
    context.ledger.warn(f"The waterlines' numbers are taken as their heights. If they are not, {remedy}.")


def _design_level(scales: Scales, context: Context) -> float | None:
    """The height of the design waterline over the base, in the model's numbers, if a note gives it."""
    place = context.notes.place_of("DWL")
    if place is not None:
        return place.value * scales.to_model(place.unit, 2)
    draft = context.notes.dimension("draft", scales.unit)
    return draft and draft / (scales.unit or 1.0)


def _with_design_waterline(
    levels: Floats, lines: list[Line], axis: Axis, scales: Scales, context: Context
) -> Floats:
    """A height for a waterline that is called only DWL or the like."""
    filled, known = levels.copy(), np.unique(levels[np.isfinite(levels)])
    is_relative = any(line.datum == "waterline" for line in lines) or (known < 0).any()
    for k in np.flatnonzero(np.isnan(levels)):
        text = lines[k].entry.text
        if not words.DESIGN_WATERLINE.search(text) and not re.fullmatch(
            r"(?i)w\.?l\.?|t|dra(f|ugh)t|water ?line", text
        ):
            continue
        beside = levels[[k - 1, k + 1]] if 0 < k < len(levels) - 1 else np.full(2, np.nan)
        steps = np.diff(np.unique([*known, *([beside.mean()] if np.isfinite(beside).all() else [])]))
        if is_relative and 0 not in known:
            filled[k] = 0.0
        elif scales.are_fractions_of_draft:
            filled[k] = scales.factors[2] * (100 if np.nanmax(axis.values) > 20 else 1)
        elif (level := _design_level(scales, context)) is not None:
            filled[k] = level
        elif np.isfinite(beside).all() and len(steps) > 2 and np.ptp(steps) < 0.02 * steps.max():
            filled[k] = beside.mean()
        elif axis.spacing and np.isfinite(beside).all():
            raise lines[k].entry.first.error(
                f"{text!r} stands between numbered waterlines, and has no height",
                "Write each waterline's height, as in 'WL 1.5 m', or a note such as 'DWL = 1.2 m'.",
            )
        elif (
            (draft := context.options.placement.draft)
            and scales.unit
            and draft / scales.unit > known.max(initial=0)
        ):
            filled[k] = known.min(initial=0) + draft / scales.unit
            context.ledger.warn(
                Message(
                    "{name} is taken to lie at {option.draft}.",
                    "If it does not, write its height.",
                    name=text,
                )
            )
    return filled


def _upward(
    line: Line, heights: Floats, waterlines: list[Line], levels: Floats, scales: Scales, context: Context
) -> Floats:
    """The heights of a line, measured upward from where the waterlines are."""
    if words.ABOVE.search(line.words) and words.BELOW.search(line.words) and not (heights < 0).any():
        if line.curve not in ("sheer", "keel", "rabbet"):
            raise line.entry.first.error(
                f"the heights of {line.entry.text[:40]!r} may be above or below their datum",
                "Give those below it a minus sign, and write only 'above'.",
            )
        heights = heights if line.curve == "sheer" else -heights
    elif (line.is_below and line.kind == "height") or (
        words.BELOW.search(line.words) and not words.ABOVE.search(line.words)
    ):
        heights = -heights
    is_relative = any(each.datum == "waterline" for each in waterlines) or (levels < 0).any()
    if not waterlines or line.datum is None or (line.datum == "waterline") == is_relative:
        return heights
    named = (
        level
        for each, level in zip(waterlines, levels, strict=True)
        if words.DESIGN_WATERLINE.search(each.entry.text)
    )
    level = next((level for level in named if level > 0), None) or _design_level(scales, context)
    if level is None:
        raise line.entry.first.error(
            "the heights and the waterlines are measured from different levels, the base and the design waterline",
            "Write a note such as 'DWL = 1.2 m' with its height above the base.",
        )
    return heights - level if is_relative else heights + level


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
