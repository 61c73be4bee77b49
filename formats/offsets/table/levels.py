"""How high the waterlines lie, and from where the heights of the other lines are measured."""

import re
from dataclasses import replace

import numpy as np

from ....geometry.arrays import Floats
from ....messages import Message
from . import words
from .axes import Axis, Context, in_one_unit, unit_of_steps
from .lengths import Length
from .lines import Line
from .scales import Scales


def waterline_axis(lines: list[Line], context: Context) -> Axis:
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
    one = unit_of_steps(numbers, spacing) if spacing else Length(1.0)
    each = one or spacing or Length(1.0)
    lengths = [
        place or (Length(number * each.value, each.unit) if np.isfinite(number) else None)
        for place, number in zip(places, numbers, strict=True)
    ]
    values, unit = in_one_unit(lengths)
    is_measured = spacing is not None or not np.nan_to_num(numbers).any()
    return Axis(values, text, unit, is_measured, each.unit is not None, None if one else each.value)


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


def with_design_waterline(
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


def upward(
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
