"""What the titles and notes around a table state: units, spacings, main dimensions and places of named lines."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from . import words
from .cells import Cell, Cells, text_of
from .labels import name_key
from .ledger import Ledger
from .lengths import WRITTEN, Length, Notation

_SPACING = words.any_of(
    r"spac(?:ing|ings|ed|e)|intervals?|apart|every|pitch|o\.?c|cent(?:re|er)s|\w*abstand|(?<=s )@"
    r"|(?<=frame )distance|distance(?= between)"
)
_SUBJECTS = {
    "frame": words.FRAME,
    "station": words.NUMBERED_STATION,
    "waterline": words.WATERLINE,
    "buttock": words.any_of(r"butts?|buttocks?"),
}
_QUALIFIED = r"(?:[ ,]*\(?(?:mou?lded|mld\.?|design|max\.?|[lbt]|lpp|lbp)\)?)*"
_DIMENSIONS = {
    name: re.compile(
        rf"(?<![\w/.])(?:{names}){_QUALIFIED}\s*(?:[(\[]\w+[)\]])?\s*(?:[=:]|is|of|at)?\s*$", re.I
    )
    for name, names in {
        "lpp": r"l\.?p\.?p\.?|l\.?b\.?p\.?|length,? (?:b\.?p\.?|between \w+\.?)|l",
        "beam": r"(?<!half.)(?:beam|breadth)|b",
        "draft": r"dra(?:f|ugh)t|t",
        "other": r"loa|lwl|length(?: over ?all)?|depth|d|displacement|cb|scale",
    }.items()
}
_DEFINITION = re.compile(r"\W*(.{1,30}?)\s*(?:=|:|\bis at\b|\bat\b|\bis\b|(?<=wl) )\s*(?:[xyz] ?= ?)?$", re.I)


class Spacing(NamedTuple):
    """`between` is the first and last frame that it holds for, if the note names them."""

    length: Length
    between: tuple[float, float] | None
    cells: Cells


@dataclass(frozen=True)
class _Stated:
    length: Length
    cells: Cells


def _clauses(cells: Cells) -> list[str]:
    """A row such as `Lpp | 40 | m | Beam | 8` is two clauses."""
    text = cells[0].text
    for before, cell in pairwise(cells):
        if cell.span or cell.length:
            text += f" {cell.text}"
        elif words.is_unit(cell.text):
            text += f" {cell.text}" if before.length else f" ({cell.text.strip('()[]')})"
        else:
            text += f", {cell.text}"
    text = re.sub(r"(?i)\bft\W+(and\W+)?(eighths|sixteenths)", "ft", words.in_feet(text))
    parts = re.split(r"[;\n]|,\s*(?=[^\W\d])|(?<=\w{3}|\d m)\. (?=[A-Z])|(?<=apart) and ", f"{text} ")
    return [part.strip() for part in parts if part.strip()]


def states_a_fact(cells: Cells, notation: Notation) -> bool:
    """Whether a row with numbers gives a spacing or a main dimension, and so is no row of offsets."""
    if cells[0].length is not None or any(a.length and b.length for a, b in pairwise(cells)):
        return False
    clause = next(iter(_clauses(cells)), "")
    found = notation.lengths_in(clause)
    before = clause[: found[0][0].start()] if found else ""
    is_dimension = any(pattern.match(before.lstrip("# ")) for pattern in _DIMENSIONS.values())
    return bool(found) and (is_dimension or bool(_SPACING.search(clause) and len(cells) < 5))


def with_notes_apart(row: Cells, notation: Notation) -> list[Cells]:
    """A row, and the note that stands beside it or in brackets in its first cell."""
    for k in range(3, len(row)):
        if (
            row[k].column > row[k - 1].column + 1
            and row[k].length is None
            and states_a_fact(row[k:], notation)
        ):
            return [row[k:], row[:k]]
    remark = re.search(r"\s*\(([^()]*\d[^()]*)\)", row[0].text)
    if len(row) > 2 and remark and _SPACING.search(remark[1]):
        note = Cell(row[0].sheet, row[0].line, row[0].column, row[0].text)
        row[0].text = row[0].text.replace(remark[0], "")
        return [[note], row]
    return [row]


def units_in(cells: Cells) -> Iterator[tuple[str, float]]:
    """Each unit that a note names, with what it is for. The `130 ft` of a launch is no such unit."""
    waiting: list[str] = []
    is_fact = states_a_fact(cells, Notation())
    for clause in _clauses(cells):
        if _SPACING.search(clause) or (is_fact and re.search(r"\d", clause)):
            continue
        clause = WRITTEN.sub(" ", clause)
        for part in [clause] if words.unit_in(clause) else re.split(r"\band\b|(?<=[)\]]) ", clause):
            waiting += [name for name, pattern in _SUBJECTS.items() if pattern.search(part)]
            waiting += ["station"] * bool(words.POSITION.search(part)) + ["breadth"] * words.names_breadth(
                part
            )
            waiting += ["breadth"] * bool(words.Y.search(part))
            waiting += ["height"] * bool(words.HEIGHT.search(part) or words.Z.search(part))
            if unit := words.unit_in(part):
                # In `Half-breadths at each station, in mm` the unit is not that of the stations.
                if "breadth" in waiting and re.search(r"(?i)\b(at|by|per|for|on|of)\b", clause):
                    waiting = [subject for subject in waiting if subject in ("breadth", "height")]
                yield from ((subject, unit) for subject in waiting or ["all"])
                waiting = []


class Notes:
    """A fact counts as used only once it is asked for. A bare unit in one of the `captions` is its block's alone."""

    def __init__(
        self, rows: list[Cells], notation: Notation, ledger: Ledger, captions: Sequence[Cells] = ()
    ) -> None:
        self.text = "\n".join(map(text_of, rows))
        self._rows, self._ledger = rows, ledger
        self._units: dict[str, dict[float, Cells]] = defaultdict(dict)
        self._spacings: dict[str, list[Spacing]] = defaultdict(list)
        self._stated: dict[str, list[_Stated]] = defaultdict(list)
        self._passing_units: set[float] = set()
        for row in rows:
            for subject, unit in units_in(row):
                if subject != "all" or not any(row[0] is caption[0] for caption in captions):
                    self._units[subject][unit] = row
            subject = "station"
            for clause in _clauses(row):
                subject = self._read(clause, row, notation, subject)
            if states_a_fact(row, notation):
                ledger.leave_out(row, "a note", harmless=True)

    def _read(self, clause: str, row: Cells, notation: Notation, subject: str) -> str:
        """Returns the subject of a spacing, which the next clause may go on with."""
        bracketed = words.unit_in(" ".join(re.findall(r"[(\[]\w+[)\]]", clause)))
        span = re.search(
            r"(?i)(?<![-\d.,])(-?\d+)\s*(?:to|-|\.\.+|and)\s*(?:fr\w*\.?|#)?\s*(-?\d+)(?![-\d/]|[.,]\d| ?mm)",
            clause,
        )
        is_spacing = bool(_SPACING.search(clause))
        if span and (words.FRAME.search(clause) or subject == "frame") and (is_spacing or self._spacings):
            found = notation.lengths_in(clause.replace(span[0], " "))
            if len(found) == 1:
                length = Length(found[0][1].value, found[0][1].unit or bracketed)
                self._spacings["frame"].append(Spacing(length, (float(span[1]), float(span[2])), row))
                return "frame"
        found = [
            (match, Length(value, unit or bracketed)) for match, (value, unit) in notation.lengths_in(clause)
        ]
        if is_spacing:
            subjects = [name for name, pattern in _SUBJECTS.items() if pattern.search(clause)] or [subject]
            lengths = [length for _, length in found]
            if subjects != ["frame"]:
                lengths = [length for length in lengths if length.unit] or lengths
            for each in subjects if len(lengths) == 1 or subjects == ["frame"] else ():
                self._spacings[each] += [Spacing(length, None, row) for length in lengths if length.value > 0]
            return subjects[0]
        start = 0
        for match, length in found:
            before, start = clause[start : match.start()], match.end()
            name = next((name for name, pattern in _DIMENSIONS.items() if pattern.search(before)), None)
            defined = _DEFINITION.match(clause[: match.start()])
            if defined and (
                name is None
                or re.match(r"(?i)(w\.?l|butt|st)\S* \w$", defined[1])
                or (name == "other" and words.ABOVE.search(clause))
            ):
                name = f"={name_key(defined[1])}"
            if name is not None:
                self._stated[name].append(_Stated(length, row))
            elif length.unit:
                self._passing_units.add(length.unit)
        return subject

    def unit(self, subject: str) -> float | None:
        found = self._units.get(subject, {})
        if len(found) != 1:
            return None
        ((unit, row),) = found.items()
        self._ledger.use(row, "notes")
        return unit

    @property
    def passing_unit(self) -> float | None:
        """The unit of a length that is named in passing, as in `130 ft launch`."""
        return next(iter(self._passing_units)) if len(self._passing_units) == 1 else None

    def spacings(self, subject: str) -> list[Spacing]:
        return self._spacings.get(subject, [])

    def spacing(self, subject: str) -> Length | None:
        found = self.spacings(subject)
        if len({spacing.length for spacing in found}) > 1:
            raise (
                found[-1]
                .cells[0]
                .error(
                    f"the notes give more than one {subject} spacing",
                    "Write 'Frame spacing 600 mm from frame 0 to 12' for each stretch."
                    if subject == "frame"
                    else f"Write the place of each {subject} in the table.",
                )
            )
        for spacing in found:
            self._ledger.use(spacing.cells, "notes")
        return found[0].length if found else None

    def place_of(self, name: str) -> Length | None:
        """From a note such as `WL A = 0.5 m`."""
        return self._single(f"={name_key(name)}")

    def dimension(self, name: str, unit: float | None) -> float | None:
        """Lpp, the beam or the draft in metres. `unit` is the table's, for a number that has none."""
        length = self._single(name)
        if length is None or length.value <= 0:
            return None
        if length.unit or unit == words.FOOT:
            return length.value * (length.unit or words.FOOT)
        return length.value * (
            unit if unit and length.value * unit > (0.5 if name == "lpp" else 0.1) else 1.0
        )

    def _single(self, name: str) -> Length | None:
        found = self._stated.get(name, [])
        if len({stated.length for stated in found}) != 1:
            return None
        self._ledger.use(found[0].cells, "notes")
        return found[0].length

    def says(self, pattern: re.Pattern[str]) -> bool:
        """Whether a note that is no main dimension holds these words."""
        rows = [
            row for row in self._rows if pattern.search(text_of(row)) and not states_a_fact(row, Notation())
        ]
        for row in rows:
            self._ledger.use(row, "notes")
        return bool(rows)
