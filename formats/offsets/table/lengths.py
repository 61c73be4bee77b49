"""Lengths as they are written: 1.25, 1250 mm, 5 3/8, 2' 5 3/8" and the loftsman's 2-5-3+."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from ...common.cells import cell_value
from .words import FOOT, INCH, names_feet_and_inches, unit_in

_PRIMES = {
    **dict.fromkeys(map(ord, "\u2032\u2019\u2018\u00b4`"), "'"),
    **dict.fromkeys(map(ord, "\u2033\u201d\u201c"), '"'),
    **dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2015\u2212"), "-"),
    0x2044: "/",
    0xA0: " ",
    **{
        sign: " " + unicodedata.normalize("NFKC", chr(sign)).replace("\u2044", "/")
        for sign in (*range(0xBC, 0xBF), *range(0x215B, 0x215F))
    },
}
_DECIMAL = r"(?:\d{1,12}(?:[.,]\d{1,20})?|(?<![a-z])\.\d{1,20})"
_MIXED = rf"(?:(?:\d{{1,9}}[ -]+)?\d{{1,2}}/[1-9]\d?(?!\d)|{_DECIMAL})"
_FEET, _INCHES = (
    r" ?(?:'|(?:ft|feet|foot)(?![a-z])\.?)",
    r" ?(?:\"|(?:inch(?:es)?|ins?)(?![a-z]| [a-z]{2,4}\b)\.?)",
)
_METRIC = r" ?(?:[mc]?m|(?:milli|centi)?met(?:re|er)s?)(?![a-z])"
WRITTEN = re.compile(
    rf"(?:(?<![a-z\d'\"])[+-])?(?:\d{{1,3}}-\d\d?-\d\d?[+-]?|{_MIXED}{_FEET}(?:[ -]*{_MIXED}(?:{_INCHES}|$))?"
    rf"|{_MIXED}(?:{_INCHES}|{_METRIC}| ?%)?)",
    re.I,
)
"""Finds a length in a label or a note."""

_TRIPLE = re.compile(r"(\d{1,3}) ?([-.,/: ]) ?(\d\d?) ?\2 ?(\d\d?) ?(\+|-|1/2)?")
_PAIR = re.compile(r"(\d{1,3}) ?- ?(\d\d?(?:\.\d+| \d\d?/[1-9]\d?)?) ?([+-])?")
_PRIMED = re.compile(rf"(?:({_MIXED}){_FEET})?[ -]*(?:({_MIXED})({_INCHES})?)?", re.I)
_YEAR_LAST = re.compile(r"(\d\d?)([-./])(\d\d?)\2(200[0-7])")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
DATE = re.compile(
    rf"\d{{4}}-\d\d-\d\d( [\d:]+)?|\d\d?([-./])\d\d?\2\d{{4}}|\d\d?[-. ]+{_MONTH}([- ]\d+)?|{_MONTH}[- ]\d+",
    re.I,
)


class Length(NamedTuple):
    """`unit` is the metres in one of `value`, where the text itself says so."""

    value: float
    unit: float | None = None


def plain(text: str) -> str:
    """With typewriter primes and dashes, and fractions spelt out."""
    return (
        text
        if text.isascii() and "''" not in text
        else unicodedata.normalize("NFKC", text.translate(_PRIMES)).replace("''", '"').strip()
    )


@dataclass(frozen=True)
class Notation:
    """How one sheet writes its lengths. `pair` is the unit of the 2 in `2-5`, and `parts` divides an inch."""

    decimal_mark: str | None = None
    parts: int = 8
    pair: float | None = None
    reads_year_2000: bool = False

    @classmethod
    def of(cls, cells: Sequence[str], decimal_mark: str | None) -> Self:
        """From the cells that are no plain numbers."""
        text = " ".join(cells)
        parts = 16 if re.search(r"sixteenths|16ths", text, re.I) else 8
        in_feet = names_feet_and_inches(text) or any(map(_TRIPLE.fullmatch, cells))
        in_inches = re.search(r"(inches|ins?)\W+(and\W+)?(eighths|8ths|sixteenths|16ths)", text, re.I)
        # Some spreadsheets make May 2000 of 0-5-3 as well as of 5-3-0. One that left 0-5-3 alone does not.
        spared = any(re.fullmatch(r"0-[1-9]\d?-[1-7]", cell) for cell in cells)
        return cls(decimal_mark, parts, FOOT if in_feet else INCH if in_inches else None, spared)

    def read(self, text: str) -> Length | None:
        """The length that is all of `text`, but for the star of a footnote."""
        text = text.rstrip("*\u2020 ")
        if (value := cell_value(text, self.decimal_mark)) is not None:
            return Length(value)
        if text.endswith("%") and (value := cell_value(text[:-1].strip())) is not None:
            return Length(value / 100)
        sign, text = (-1 if text[:1] == "-" else 1), text[text[:1] in ("+", "-") :]
        length = self._unsigned(text) if text[:1].isdigit() or text[:1] == "." else None
        return length and Length(sign * length.value, length.unit)

    def _unsigned(self, text: str) -> Length | None:
        if (date := _YEAR_LAST.fullmatch(text)) and (date[4] != "2000" or self.reads_year_2000):
            text = f"{date[1]}-{date[3]}-{date[4][-1]}"
        if found := _TRIPLE.fullmatch(text):
            return self._in_feet(int(found[1]), int(found[3]), int(found[4]), found[5])
        if (found := _PAIR.fullmatch(text)) and self.pair == FOOT:
            return self._in_feet(int(found[1]), _mixed(found[2]), 0, found[3])
        if found and self.pair == INCH:
            feet = self._in_feet(0, 0, _mixed(found[2]), found[3])
            return feet and Length(int(found[1]) + 12 * feet.value, INCH)
        if found := re.fullmatch(rf"([\d.,' ]+?)({_METRIC})", text, re.I):
            # Nobody gives millimetres to three decimals, or metres by the thousand.
            unit = unit_in(found[2])
            grouping = self.decimal_mark or ("." if "," in found[1] else ",")
            value = cell_value(found[1], grouping if unit == 0.001 else None)
            return None if value is None else Length(value, unit)
        found = _PRIMED.fullmatch(text)
        if found is None:
            return None
        if found[1]:
            return Length(_mixed(found[1]) + _mixed(found[2] or "0") / 12, FOOT)
        return Length(_mixed(found[2]), INCH if found[3] else None)

    def _in_feet(self, feet: int, inches: float, parts: float, nudge: str | None) -> Length | None:
        """A plus or a minus after the eighths is half of one."""
        if inches >= 12 or parts >= self.parts:
            return None
        parts += 0.0 if not nudge else -0.5 if nudge == "-" else 0.5
        return Length(feet + (inches + parts / self.parts) / 12, FOOT)

    def lengths_in(self, text: str) -> list[tuple[re.Match[str], Length]]:
        return [(found, length) for found in WRITTEN.finditer(text) if (length := self.read(found[0]))]


def _mixed(text: str) -> float:
    if found := re.fullmatch(r"(?:(\d+)[ -]+)?(\d+)/(\d+)", text):
        return int(found[1] or 0) + int(found[2]) / int(found[3])
    return float(text.replace(",", "."))


def why_not_a_length(text: str) -> tuple[str, str]:
    """The cause and the remedy for a cell that should be a length."""
    shown = repr(text[:40])
    if DATE.fullmatch(text):
        return (
            f"{shown} is a date, which a spreadsheet makes of feet-inches-eighths such as 2-5-3",
            "Format the cells as text, and type them again.",
        )
    if _TRIPLE.fullmatch(text):
        return (
            f"{shown} is not feet-inches-eighths, which has at most 11 inches and 7 eighths",
            "Correct that cell, or write 'feet-inches-sixteenths' above the table.",
        )
    if _PAIR.fullmatch(text):
        return (
            f"{shown} is not a number, and the table does not explain it",
            "Correct that cell, or write 'feet and inches' or 'inches and eighths' above the table.",
        )
    return f"{shown} is not a number", "Correct that cell."
