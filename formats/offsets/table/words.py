"""The words by which a table names its stations, its lines, its quantities and its units."""

import re

FOOT, INCH = 0.3048, 0.0254
UNIT_NAMES = {1.0: "m", 0.01: "cm", 0.001: "mm", FOOT: "ft", INCH: "in"}


def any_of(words: str) -> re.Pattern[str]:
    """Whole words in any letter case. A digit or `_` ends a word, as in `WL1` and `half_breadth_y`."""
    return re.compile(rf"(?<![^\W\d_])(?:{words})(?![^\W\d_])", re.IGNORECASE)


FRAME = any_of(r"frames?|frs?|frm")
NUMBERED_STATION = any_of(r"st|sta|stat|stns?|stations?|sections?|sec|ords?|ordinates?|mou?lds?|spt|spant\w*")
PERPENDICULAR = any_of(r"[af]\.?p\.?p?")
POSITION = any_of(r"x|pos|positions?|dist|distances?|location|longitudinal|(?:from|aft of|fwd of) \w[\w.]+")
STATION = re.compile("|".join(w.pattern for w in (any_of("x"), FRAME, NUMBERED_STATION, PERPENDICULAR)), re.I)
INDEX = any_of(r"no|nr|num|number|index|id|#")

DESIGN_WATERLINE = any_of(r"[dlck]\.?w\.?l\.?|(?:design|load)(?:ed)? (?:w\.?l\.?|water ?line|dra(?:f|ugh)t)")
WATERLINE = any_of(r"[dlck]?\.?w\.? ?l\.?s?|water.?(?:line|plane)s?|wasserlinien?")
BASELINE = any_of(r"b\.?l\.?|base.?(?:line)?|basis|tan(?:gent)?|flat(?: of bottom)?|f\.?o\.?b|half.?siding")
BUTTOCK = any_of(r"butts?|buttocks?|btks?|bt|bow.?lines?|verticals?|out|off (?:c\.?l|cent\w+)")
KEEL = any_of(r"keel|bottom|profile|fair.?body|cent(?:re|er).?line|c\.?l|contour|canoe body|kiel")
RABBET = any_of(r"rabb[ei]t|rebate")
CHINE = any_of(r"chines?|knuckles?|knick|spray.?rail")
SHEER = any_of(r"sheer|shear|gunwale|gunnel|deck|rail|bulwark")
DIAGONAL = any_of(r"diag\w*")
NOT_THE_SKIN = any_of(
    r"areas?|volumes?|sums?|totals?|moments?|girths?|s\.?m|multipliers?|products?|levers?|coeff\w*|radius|"
    r"angles?|camber|crown|cabin|coaming|cockpit|deck.?ridge|deck\W+(?:at\W+)?(?:c\.?l|cent\w+)|remarks?|notes?"
)
WIDEST = any_of(r"max\w*")

HEIGHT = any_of(r"heights?|hts?|hgts?|hab|elevations?|depths?|h\u00f6hen?")
HALF_BREADTH = any_of(
    r"h[./]?b\.?s?|(?:half|1/2|semi).?(?:breadth|bredth|beam|width|b)s?|b ?/ ?2|halbbreiten?"
)
FULL_BREADTH = any_of(
    r"(?:full|whole|total).?(?:breadth|beam|width)s?|(?:breadth|beam|width)s?\W+(?:full|over.?all)|port to starboard"
)
BREADTH = any_of(r"breadths?|widths?|beams?|breiten?")
Y, Z = any_of("y"), any_of("z")
ABOVE, BELOW = any_of(r"above|abv|over [dl]?wl"), any_of(r"below|blw|under|beneath")

_OVER = r"(?:/|over|(?:fractions?|per.?cent\w*|%)[ _]*(?:of(?:[ _]the)?)?)[ _(]*"
PER_CENT = re.compile(r"%|per.?cent", re.I)
OF_LENGTH = re.compile(rf"{_OVER}(l|lpp|lbp|lwl|length)(?![a-z])", re.I)
OF_DRAFT = re.compile(rf"(\d ?t|{_OVER}(design |load )?(t|dwl|draft|draught))(?![a-z])", re.I)
OF_BEAM = re.compile(rf"{_OVER}(max\w*\.? )?(half.?b(?!readths)|0[.,]5 ?b|b(?![a-z])|beam)", re.I)

_FEET_AND_INCHES = re.compile(r"(?<![a-z])(?:feet|ft)\W+(?:and\W+)?(?:inches|ins?)(?![a-z])", re.I)
_UNITS = {
    any_of(r"mm|millimet\w+|\u043c\u043c"): 0.001,
    any_of(r"cm|centimet\w+"): 0.01,
    any_of(r"ft|feet|foot"): FOOT,
    any_of(r"inch|inches|ins|(?<=[(\[_])in(?=[)\]]|$| )|^in\.?$"): INCH,
    any_of(r"m(?![./]\w)|met(?:re|er)s?|metern|\u043c"): 1.0,
}


def in_feet(text: str) -> str:
    """`feet-inches` names one unit, not two."""
    return _FEET_AND_INCHES.sub("ft", text)


def names_feet_and_inches(text: str) -> bool:
    return bool(_FEET_AND_INCHES.search(text))


def unit_in(text: str) -> float | None:
    """The metres in the unit that a heading names, if it names just one."""
    text = in_feet(text)
    found = [size for words, size in _UNITS.items() if words.search(text)]
    return found[0] if len(found) == 1 else None


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit and nothing else, as `[mm]` does."""
    bare = re.sub(r"(?i)\W*(eighths|8ths|1/8)|^\W*in (?=\w)", "", in_feet(text)).strip("()[] .")
    return any(words.fullmatch(bare) for words in _UNITS)


def names_breadth(text: str) -> bool:
    return bool(HALF_BREADTH.search(text) or BREADTH.search(text))


def quantity_in(text: str) -> str | None:
    """`height` or `breadth`, if the text names just one of them."""
    is_height, is_breadth = bool(HEIGHT.search(text)), names_breadth(text)
    if not is_height and not is_breadth:
        is_height, is_breadth = bool(Z.search(text)), bool(Y.search(text))
    if not is_height and not is_breadth:
        is_height = bool(ABOVE.search(text) or BELOW.search(text))
    return None if is_height == is_breadth else "height" if is_height else "breadth"


def curve_in(text: str) -> str | None:
    """Which of a hull's long curves the text names. `Chine from CL` is a chine, and no keel."""
    text = re.sub(r"(?i)(from|off|above|below)\W+(the\W+)?(keel|deck|c\.?l|cent\w+( line)?)", "", text)
    kinds = {"chine": CHINE, "rabbet": RABBET, "sheer": SHEER, "keel": KEEL}
    return next((kind for kind, words in kinds.items() if words.search(text)), None)


def names_line(text: str) -> bool:
    """Whether the text names a waterline, a buttock or another line that runs along the hull."""
    return any(words.search(text) for words in (WATERLINE, Z, HEIGHT, BASELINE, BUTTOCK)) or bool(
        curve_in(text)
    )


def names_station(text: str) -> bool:
    return bool(
        STATION.search(text) or (POSITION.search(text) and not names_line(text) and not quantity_in(text))
    )
