"""What the numbers of an offset table stand for: lengths in some unit, station numbers, or fractions."""

import re
from dataclasses import dataclass
from itertools import product

import numpy as np

from ....geometry.arrays import Floats
from ....geometry.detection.placement import UNITS
from ....geometry.table_reading import TableAxis
from ....messages import Message, Setting, joined
from ...common.placement_title import stated_in
from . import words
from .axes import Axis, Context
from .stations import counted_intervals
from .words import FOOT, INCH

_SHORTEST, _LONGEST = 0.2, 600.0  # metres
_Z_OF_DRAFT = re.compile(r"z ?/ ?t\b|(?<!height )of (the )?(design )?dra(f|ugh)t", re.I)


@dataclass(frozen=True, eq=False)
class Scales:
    """`factors` turn the table's x, y and z into the model's numbers, of `unit` metres if that is known.

    `lpp` and `draft` are the table's own, in metres, where they scale it.
    """

    factors: Floats
    unit: float | None
    axes: tuple[TableAxis, ...]
    are_fractions_of_draft: bool = False
    lpp: float | None = None
    draft: float | None = None

    def to_model(self, unit: float | None, axis: int) -> float:
        """The factor for numbers in `unit`, or else for numbers like those of that axis."""
        return unit / self.unit if unit and self.unit else float(self.factors[axis])


@dataclass(frozen=True)
class _Fraction:
    """An axis whose numbers are a `share` of a main dimension each."""

    meaning: str
    option: str
    share: float


def find_scales(stations: Axis, breadths: Axis, heights: Axis, context: Context) -> Scales:
    notes, given, axes = context.notes, context.options.placement, (stations, breadths, heights)
    units = [
        stations.unit or notes.unit("station") or notes.unit("frame"),
        breadths.unit,
        heights.unit or notes.unit("waterline") or notes.unit("height"),
    ]
    extents = np.array([stations.extent, np.nanmax(np.abs(breadths.values)), heights.extent])
    fallback = next(filter(None, [notes.unit("all"), units[1], units[2], units[0], notes.passing_unit]), None)
    along = None if units[0] or stated_in(notes.text) else _of_length(stations, context)
    across = _of_beam(breadths, extents[0] * (along is None), context)
    # Beside fractions of the beam, waterlines are those of the draft, unless the table speaks only of lengths.
    is_unitless = not units[1] or words.OF_BEAM.search(f"{breadths.text} {notes.text}")
    up = _of_draft(heights, bool(across and is_unitless and not units[2]), units[2], context)
    fractions = [along, across, up]
    sources = _dimensions(fractions, fallback, context)
    dimensions = [
        each.share * source[0] if each and source else None
        for each, source in zip(fractions, sources, strict=True)
    ]
    sizes = [
        UNITS[given.units] if given.units and not axis.is_firm else unit or fallback
        for axis, unit in zip(axes, units, strict=True)
    ]
    is_open = [not dimension and not axis.is_firm for dimension, axis in zip(dimensions, axes, strict=True)]
    metres = _metres(extents, sizes, dimensions, is_open, [bool(unit or given.units) for unit in units])

    def basis(k: int) -> str:
        if source := sources[k]:
            return source[1]
        if (sizes[k] or 1.0) != metres[k]:
            return "proportions"
        if given.units and not axes[k].is_firm:
            return "option"
        return "table" if units[k] or notes.unit("all") else "assumed"

    bases = [basis(k) for k in range(3)]
    is_uniform = not any(dimensions) and "proportions" not in bases and len(set(sizes)) == 1
    unit = UNITS[given.units] if given.units else sizes[0] if is_uniform else 1.0
    # A table that names no unit at all is left to be judged by its size, like any other file.
    is_doubtful = unit and "assumed" in bases and not (any(units) and _is_typical(extents * metres))
    if is_doubtful or "proportions" in bases:
        length, half_beam, depth = extents * metres
        context.ledger.warn(
            f"The table does not state all its units. As read, it is {length:.4g} m long, {2 * half_beam:.4g} m "
            f"wide and {depth:.4g} m deep; if that is wrong, name the units in its headings."
        )
    _doubt_mixture(
        {name: size for name, size, each in zip("xyz", sizes, fractions, strict=True) if size and not each},
        context,
    )
    if context.options.beam and not across:
        context.ledger.warn(
            Message("{option.beam} is not used: the half-breadths are lengths, not fractions.")
        )

    factors = metres / (unit or 1.0)
    described = tuple(
        TableAxis(
            name,
            fraction.meaning if fraction else "numbers at a spacing" if axis.spacing else "lengths",
            float(factor) * (axis.spacing or 1.0),
            each,
        )
        for name, axis, fraction, factor, each in zip("xyz", axes, fractions, factors, bases, strict=True)
    )
    lpp, _, draft = (source[0] if source and source[1] == "table" else None for source in sources)
    return Scales(factors, unit, described, up is not None, lpp, draft)


def _doubt_mixture(units: dict[str, float], context: Context) -> None:
    if len({unit in (FOOT, INCH) for unit in units.values()}) > 1:
        named = ", ".join(f"{axis} in {words.UNIT_NAMES[unit]}" for axis, unit in units.items())
        context.ledger.warn(
            f"The table mixes metric and imperial units: {named}. Check its title and its headings."
        )


def _is_ship_shaped(extents: Floats) -> bool:
    """Whether a length, a half-breadth and a depth can be those of one hull."""
    length, half_beam, depth = extents
    return bool(length / 150 < half_beam < length and half_beam / 30 < depth < 30 * half_beam)


def _is_typical(extents: Floats) -> bool:
    length, half_beam, depth = extents
    return bool(length / 50 < half_beam < length / 3 and half_beam / 6 < depth < 4.5 * half_beam)


def _metres(
    extents: Floats,
    sizes: list[float | None],
    dimensions: list[float | None],
    is_open: list[bool],
    is_named: list[bool],
) -> Floats:
    """The metres in one number of each axis. Tables mix metres with millimetres, or feet with inches, unsaid."""
    stated = np.array([dimension or size or 1.0 for dimension, size in zip(dimensions, sizes, strict=True)])
    is_imperial = FOOT in sizes or INCH in sizes
    is_uniform = len(set(sizes)) == 1 and not any(dimensions)
    if _is_ship_shaped(extents * stated) and (is_uniform or extents[0] * stated[0] < _LONGEST):
        if _is_typical(extents * stated):
            return stated
        others: tuple[float, ...] = (FOOT, INCH) if is_imperial else ()
        is_open = [free and not named for free, named in zip(is_open, is_named, strict=True)]
    else:
        others = (FOOT, INCH, 1.0, 0.001) if is_imperial else (1.0, 0.001, 0.01)
    options = [dict.fromkeys([first, *others * free]) for first, free in zip(stated, is_open, strict=True)]

    def changes(metres: tuple[float, ...]) -> float:
        changed = [size not in (None, used) for size, used in zip(sizes, metres, strict=True)]
        return 3 * metres.count(0.01) + sum(
            each * (1 + 3 * named) for each, named in zip(changed, is_named, strict=True)
        )

    candidates = [np.array(metres) for metres in sorted(product(*options), key=changes)]
    sound = [
        metres
        for metres in candidates
        if _is_ship_shaped(extents * metres) and _SHORTEST < extents[0] * metres[0] < _LONGEST
    ]
    return next((metres for metres in sound if _is_typical(extents * metres)), sound[0] if sound else stated)


def _of_length(stations: Axis, context: Context) -> _Fraction | None:
    """None if the stations are lengths."""
    lpp, span = context.options.placement.lpp, stations.extent
    values = np.unique(stations.values[np.isfinite(stations.values)])
    is_said = words.OF_LENGTH.search(stations.text) or words.PER_CENT.search(stations.text)
    if is_said or (0.9 < span < 1.3 and (lpp or 0) > 1.3):
        is_per_cent = span > 50 and words.PER_CENT.search(stations.text)
        return (
            _Fraction("per cent of Lpp", "lpp", 0.01)
            if is_per_cent
            else _Fraction("fractions of the length", "lpp", 1.0)
        )
    if stations.spacing or (stations.is_measured and (lpp is None or 0.75 < lpp / span < 1.05)):
        return None
    are_named = bool(words.NUMBERED_STATION.search(stations.text) or words.FRAME.search(stations.text))
    count: float | None = counted_intervals(values)
    if count is None and are_named and np.isin(np.diff(values), (0.25, 0.5, 1.0)).all():
        count = span
    are_whole = are_named and not stations.is_measured and (values * 2 % 1 == 0).all() and span < 400
    if count is None and are_whole and not context.options.placement.units:
        if lpp and not 0.85 < lpp / span < 1.05 and values[0] == 0 and not 0.85 < lpp / span / FOOT < 1.05:
            count = span
            context.ledger.warn(
                f"The stations 0 and {span:g} are taken as the perpendiculars. If they are not, write the station or "
                "frame spacing above the table."
            )
        elif not lpp:
            context.ledger.warn(
                "The stations' numbers are taken as their positions. If they are not, write the station spacing above "
                "the table; if they are, head them 'x'."
            )
    return None if count is None else _Fraction(f"numbered over {count:g} intervals", "lpp", 1 / count)


def _of_beam(breadths: Axis, length: float, context: Context) -> _Fraction | None:
    """`length` is 0 where the stations are not lengths."""
    widest, beam = float(np.nanmax(np.abs(breadths.values))), context.options.beam
    is_said = words.OF_BEAM.search(breadths.text) or context.notes.says(words.OF_BEAM)
    if is_said and 45 < widest < 105 and words.PER_CENT.search(f"{breadths.text} {context.notes.text}"):
        return _Fraction("per cent of the half beam", "beam", 0.005 if widest > 60 else 0.01)
    if is_said and 600 < widest < 1050 and "1000" in f"{breadths.text} {context.notes.text}":
        return _Fraction("thousandths of the half beam", "beam", 0.0005)
    if widest > (1.2 if is_said else 1.05):
        return None
    unit = breadths.unit or (words.unit_in(breadths.text) if widest < 0.99 or not beam else None)
    is_implied = abs(2 * widest / beam - 1) > 0.03 if beam else widest == 1 and not 0 < length < 30
    # The unit of a title does not hold for offsets that end at exactly 1, if they do not fit the given beam.
    is_misfit = beam and unit and widest == 1 and not breadths.is_firm and abs(2 * unit / beam - 1) > 0.03
    if is_said or is_misfit or (is_implied and not unit):
        is_of_half = widest > 0.6
        return _Fraction(f"fractions of the {'half ' * is_of_half}beam", "beam", 0.5 if is_of_half else 1.0)
    return None


def _of_draft(heights: Axis, by_default: bool, unit: float | None, context: Context) -> _Fraction | None:
    values = np.abs(heights.values[np.isfinite(heights.values)])
    is_said = words.OF_DRAFT.search(heights.text) or words.PER_CENT.search(heights.text)
    if (
        not heights.is_firm
        and not heights.spacing
        and (is_said or (not heights.unit and context.notes.says(_Z_OF_DRAFT)))
    ):
        if values.max() > 20:
            return _Fraction("per cent of the draft", "draft", 0.01)
        return _Fraction("fractions of the draft", "draft", 1.0)
    is_too_low = (context.options.placement.draft or 0) > values.max() and not unit
    if values.max() <= 2.5 and 1 in values and not heights.spacing and (by_default or is_too_low):
        if not by_default:
            context.ledger.warn(
                Message("The waterlines end below {option.draft}, so they are taken as fractions of it.")
            )
        return _Fraction("fractions of the draft", "draft", 1.0)
    return None


def _dimensions(
    fractions: list[_Fraction | None], unit: float | None, context: Context
) -> list[tuple[float, str] | None]:
    """The metres of the main dimension that each axis needs, and whether an option or the table gives it."""
    given = context.options.placement
    found: list[tuple[float, str] | None] = []
    for fraction, option in zip(fractions, (given.lpp, context.options.beam, given.draft), strict=True):
        # A table of real half-breadths has its own design draft, whatever draft it is to float at.
        is_fixed = fraction and fraction.option == "draft" and fractions[1] is None
        stated = (
            context.notes.dimension(fraction.option, unit) if fraction and (is_fixed or not option) else None
        )
        found.append((stated, "table") if stated else (option, "option") if fraction and option else None)
    subjects = ("stations", "half-breadths", "waterlines")
    missing = [
        (subject, f) for subject, f, size in zip(subjects, fractions, found, strict=True) if f and not size
    ]
    if missing:
        wanted = joined((Setting(fraction.option) for _, fraction in missing), " and ")
        raise context.source.error(
            " and ".join(f"its {subject} are {fraction.meaning}" for subject, fraction in missing),
            Message("Give {wanted}, in metres.", wanted=wanted),
        )
    return found
