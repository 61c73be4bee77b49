"""The variables of shape changes and of the combatant, in plain words and in units that a designer reads."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...geometry.hull import Hull
from ...geometry.hydrostatics import baseline
from ...geometry.parting import INNER, OUTER
from ...geometry.shape_changes.shape_change import Variable
from ...optimizer.space import DesignSpace
from ..study.study import Study

_UNITS = {
    "Lpp": ("% of Lpp", 100.0),
    "B": ("% of the beam", 100.0),
    "T": ("% of the draft", 100.0),
    "%": ("%", 100.0),
    "deg": ("°", 1.0),
}
_TITLES = {
    "existing_bulb": "Bulb",
    "bulb": "New bulb",
    "lackenby": "Lackenby's shift",
    "scaling": "Main dimensions",
}
_SIDES = {OUTER: ", outer side", INNER: ", inner side"}
_DIRECTIONS = {"x": "aft", "y": "outward", "z": "up", "n": "along the normal"}
# A caption, and a unit where the variable's own is not the one to show.
_CAPTIONS: dict[str, dict[str, str | tuple[str, str]]] = {
    "bulb": {
        "length": "Length of the bulb",
        "breadth": "Breadth of the bulb",
        "height": "Height of the nose",
        "top": "Fullness above the nose",
        "bottom": "Fullness below the nose",
        "nose": "Bluntness of the nose",
    },
    "existing_bulb": {
        "length": "Longer bulb",
        "breadth": ("Wider bulb", "%"),
        "height": ("Higher nose, of its room", "%"),
        "volume": ("Fuller bulb, by volume", "%"),
    },
    "global_shift": {"fore": "Forebody toward the bow", "aft": "Afterbody toward the stern"},
    "lackenby": {"cp": "Prismatic coefficient", "lcb": "LCB forward of midships"},
    "regional_shift": {"amplitude": "Shift toward the fixed station", "fixed_station": "Fixed station"},
    "scaling": {name: (f"{name.title()}, of the parent's", "%") for name in ("length", "beam", "draft")},
    "spacing": {"distance": "Spacing of the hulls"},
    "stern_wedge": {"drop": "Lower edge of the transom"},
}
_COMBATANT: dict[str, dict[str, str | tuple[str, str]]] = {
    "Main dimensions": {"lpp": "Length, Lpp", "draft": "Draft", "length_over_beam": "Length over beam"},
    "Waterline": {
        "waterplane_coefficient": "Waterplane coefficient",
        "widest_station": ("Widest station", "Lpp"),
        "entrance_angle": "Half angle of entrance",
        "run_angle": "Angle of the run",
    },
    "Transom": {
        "transom_beam_ratio": ("Beam of the transom", "B"),
        "transom_depth": "Depth of the transom",
        "transom_angle": "Rake of the transom",
    },
    "Stem and keel": {
        "stem_angle": "Slope of the stem",
        "stem_radius_ratio": ("Length of the forefoot", "drafts"),
        "keel_rise_station": ("Start of the keel's rise", "Lpp"),
        "keel_angle": "Slope of the keel at the transom",
    },
    "Deadrise": {f"deadrise_{at}": f"Deadrise at {at} % of Lpp" for at in (5, 15, 25, 50)},
    "Flare": {f"flare_{at}": f"Flare at {at} % of Lpp" for at in (5, 25, 50, 75, 100)},
    "Bilge": {
        "section_change_station": ("End of the bow's sections", "Lpp"),
        **{f"fullness_{at}": f"Fullness at {at} % of Lpp" for at in (0, 25, 50, 75, 100)},
    },
    "Topsides": {
        "freeboard_forward": "Freeboard at the bow",
        "freeboard_midships": "Freeboard amidships",
        "deck_angle_forward": "Flare to the deck, forward",
        "deck_angle_midships": "Flare to the deck, amidships",
        "deck_angle_transom": "Flare to the deck, at the transom",
    },
}


@dataclass(frozen=True)
class Words:
    """A value times `scale` is in `unit`. The `caption` stands alone, and the `short` one under its `group`.

    The control points that move in the same way share a `net`.
    """

    caption: str
    short: str
    group: str
    unit: str
    scale: float
    net: str = ""


def combatant_words(name: str, unit: str) -> Words:
    group = next(group for group, captions in _COMBATANT.items() if name in captions)
    return _named(_COMBATANT[group][name], group, unit)


def change_words(kind: str, variables: Sequence[Variable], hull: Hull, title: str = "") -> list[Words]:
    """For the variables of one shape change, by their names without a prefix."""
    title = title or _title(kind)
    keel = baseline(hull.vertices[hull.triangles])
    columns: dict[tuple[str, ...], str] = {}
    found = []
    for variable in variables:
        axis, *numbers = variable.name.split("_")
        if not (variable.position and numbers and axis in _DIRECTIONS):
            caption = _CAPTIONS.get(kind, {}).get(variable.name) or _spaced(variable.name)
            found.append(_named(caption, title, variable.unit))
            continue
        x, y, z = variable.position
        along = columns.setdefault((axis, numbers[0]), f"{round(100 * x / hull.lpp, 1) + 0.0:g} % of Lpp")
        place = f"{_metres(z - keel, hull)} above the keel"
        way, net = _DIRECTIONS[axis].capitalize(), f"{title}: {_DIRECTIONS[axis]}"
        short = f"{way}, {place}"
        if len(numbers) > 2 or axis == "n":  # Several may lie at one height.
            short = place = f"{place}, {_metres(y, hull)} out"
        found.append(Words(f"{way} at {along}, {place}", short, f"{net}, at {along}", "m", 1.0, net))
    return found


def study_words(study: Study, space: DesignSpace) -> list[Words]:
    """In the order of `space.variables`."""
    found = [combatant_words(each.name, each.unit) for each in space.variables[: space.family_size]]
    for settings, (name, change) in zip(study.shape_changes, space.change.changes.items(), strict=True):
        title = _title(settings.kind) if name == settings.kind else _spaced(name)
        title += _SIDES.get(getattr(settings, "only_side", 0), "")
        found += change_words(settings.kind, change.variables, space.parent, title)
    return found


def _named(entry: str | tuple[str, str], group: str, unit: str) -> Words:
    caption, unit = (entry, unit) if isinstance(entry, str) else entry
    return Words(caption, caption, group, *_UNITS.get(unit, (unit, 1.0)))


def _title(kind: str) -> str:
    return _TITLES.get(kind) or _spaced(kind)


def _spaced(name: str) -> str:
    return name[:1].upper() + name[1:].replace("_", " ")


def _metres(length: float, hull: Hull) -> str:
    return f"{round(length, 2 if hull.lpp > 20 else 3) + 0.0:g} m"
