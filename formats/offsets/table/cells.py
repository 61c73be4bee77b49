"""The filled cells of a sheet, each with the length that it holds."""

import re
from collections import Counter
from dataclasses import dataclass, field

from ....errors import InputError
from ...common.cells import Sheet
from . import words
from .lengths import DATE, WRITTEN, Length, Notation, plain, why_not_a_length

_NO_HULL = re.compile(r"[-_.xX*/ \u00d7\u00b7\u2026\u2022]*|n\.?/?a\.?|nan|none|null|nil|#n/a", re.IGNORECASE)
FAILED_FORMULA = re.compile(r"#\S+[!?]|#?n/a|nan|-?inf(inity)?", re.IGNORECASE)
_NAME_OF_NUMBER = words.any_of(
    r"w\.?l|waterline|z|section|st|sta|stn|station|fr|frame|ord|butt|buttock|diag|chine"
)
_LARGEST = 1e100  # products of a few such numbers stay finite


@dataclass(eq=False, slots=True)
class Cell:
    """`span` is where it starts and ends in its line, in a table that is parted by blanks."""

    sheet: Sheet = field(repr=False)
    line: int
    column: int
    text: str = ""
    length: Length | None = None
    span: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        if self.length and abs(self.length.value) > _LARGEST:
            raise self.error(f"{self.text[:40]} is far too large")

    @property
    def where(self) -> str:
        return self.sheet.where(self.line, self.column)

    @property
    def is_blank(self) -> bool:
        """Whether it is empty, or marks a place that the hull does not reach."""
        return self.length is None and bool(_NO_HULL.fullmatch(self.text))

    @property
    def is_offset(self) -> bool:
        """Whether it holds what the body of a table holds, sound or spoilt."""
        return self.length is not None or self.is_blank or bool(DATE.fullmatch(self.text))

    def error(self, cause: str, remedy: str = "Correct that cell.") -> InputError:
        return self.sheet.source.error_at(self.where, cause, remedy)

    def offset(self) -> Length | None:
        """Its length, or None where there is no hull. Anything else is refused."""
        if self.length is None and not self.is_blank:
            raise self.error(*why_not_a_length(self.text))
        return self.length


Cells = list[Cell]


def text_of(cells: Cells) -> str:
    return " ".join(cell.text for cell in cells if cell.text)


def count_lengths(cells: Cells) -> int:
    return sum(cell.length is not None for cell in cells)


def is_comment(row: Cells) -> bool:
    """`#20` is a frame, and a heading may start with `#` too."""
    return bool(re.match(r"#(?!\d)|//", row[0].text)) and (len(row) < 3 or row[0].span is not None)


def at(row: Cells, column: int) -> Cell:
    """The cell of a row in that column, even if it is empty."""
    if column < len(row) and row[column].column == column:
        return row[column]
    return next((cell for cell in row if cell.column == column), Cell(row[0].sheet, row[0].line, column))


def notation_of(sheet: Sheet) -> Notation:
    texts = [
        plain(text)
        for row in sheet.rows
        for text, value in zip(row.cells, row.values, strict=True)
        if text and value is None
    ]
    return Notation.of([*texts, *(line for line in sheet.typed[:30])], sheet.decimal_mark)


def filled_rows(sheet: Sheet, notation: Notation) -> list[Cells]:
    if sheet.typed:
        return _typed_rows(sheet, notation)
    return [
        [
            Cell(
                sheet,
                row.line,
                k,
                plain(text),
                notation.read(plain(text)) if value is None else Length(value),
            )
            for k, (text, value) in enumerate(zip(row.cells, row.values, strict=True))
            if text
        ]
        for row in sheet.rows
    ]


def _typed_rows(sheet: Sheet, notation: Notation) -> list[Cells]:
    """Blanks part the cells, but they also stand inside `WL 1.5 m` and `2' 5 3/8"`."""
    first_words = Counter(row.cells[0] for row in sheet.rows if row.number_count > 2)
    rows = []
    for row in sheet.rows:
        typed = sheet.typed[row.line - 1].expandtabs()
        line = " " * (len(typed) - len(typed.lstrip())) + plain(typed.strip())
        found = list(re.finditer(r"\S+", line))
        if len(found) == row.number_count:
            cells = zip(found, row.values, strict=False)
            rows.append(
                [Cell(sheet, row.line, k, w[0], Length(v or 0.0), w.span()) for k, (w, v) in enumerate(cells)]
            )
            continue
        spans = _spans(line, notation, first_words[row.cells[0]] > 2)
        texts = [line[start:end][:200] for start, end in spans]
        rows.append(
            [
                Cell(sheet, row.line, k, text, notation.read(text), span)
                for k, (text, span) in enumerate(zip(texts, spans, strict=True))
            ]
        )
    return [row for row in rows if row]


def _spans(line: str, notation: Notation, starts_with_label: bool) -> list[tuple[int, int]]:
    found = list(re.finditer(r"\S+", line))
    counts = Counter(word[0] for word in found)
    has_columns = len(re.findall(r"\S {2,}(?=\S)", line)) > 1
    has_numbers = sum(notation.read(word[0]) is not None for word in found) > 1

    def continues_label(before: str, word: str, is_first: bool) -> bool:
        is_name = bool(re.search(r"[^\W\d]", before)) and not re.search(r"\d", before)
        if word.lstrip("+-.")[:1].isdigit():
            # A `Station` that stands once is the corner, and the number after it is a label of its own.
            is_repeated = counts[before] > 1 or (is_first and starts_with_label)
            return is_name and bool(
                (is_repeated and _NAME_OF_NUMBER.match(before)) or (has_columns and not is_first)
            )
        if _NO_HULL.fullmatch(word):
            return word == "x" and counts[word] == 1 and bool(words.NUMBERED_STATION.fullmatch(before))
        if has_columns:
            return notation.read(before) is None
        starts_next = words.names_line(word) or words.PERPENDICULAR.fullmatch(word)
        return is_first and has_numbers and is_name and not starts_next

    spans: list[tuple[int, int]] = []
    for word in found:
        start, end = spans[-1] if spans else (0, -2)
        before = line[start:end]
        is_close = word.start() == end + 1
        if is_close and (
            _continues_length(before, word[0]) or continues_label(before, word[0], len(spans) == 1)
        ):
            spans[-1] = (start, word.end())
        else:
            spans.append(word.span())
    return spans


def _continues_length(before: str, word: str) -> bool:
    """Whether a word is the unit, the inches or the fraction of what stands before it, or a remark in brackets."""
    if word[0] in "([=" or before.endswith("=") or before.count("(") > before.count(")"):
        return True
    if before[-1].isdigit() and words.is_unit(word):
        return True
    is_part = (
        (word.endswith('"') and "/" in word) or before.endswith("'") or ("/" in word and before.isdigit())
    )
    return is_part and WRITTEN.fullmatch(f"{before} {word}") is not None
