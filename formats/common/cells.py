"""The cells of a CSV file, a text table or a workbook, whatever its separator and decimal mark."""

import csv
import io
import re
import warnings
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ...errors import InputError
from . import limits
from .decoding import number
from .source import Source

_WORKBOOK = "xl/workbook.xml"
_MOST_COLUMNS = 5_000
_LONGEST_CELL = 200
_MOST_SHEETS = 50
_FULL_WIDTH = {0xFEE0 + ord(sign): sign for sign in "0123456789+-.,"}
_MILLIMETRES = re.compile(r"(?<![a-z])(mm|millimet\w+)(?![a-z])", re.IGNORECASE)
_VULGAR, _PRIME = "\u00bc-\u00be\u215b-\u215e", "'\"\u2019\u201d\u2032\u2033"
_LENGTH = re.compile(
    rf"\d+([-./])\d+\1\d+[+-]?|\d+-\d+\+?|(\d+ )?\d+/\d+|\d*[{_VULGAR}]|[\d.]+ ?(mm|cm|m|ft|in|%)"
    rf"|[\d./ {_VULGAR}]+([{_PRIME}]|ft)[-\d./ in{_PRIME}{_VULGAR}]*"
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:([ ',.])\d{3})(?:\1\d{3})*(?!\1)([.,]\d+)?")


@dataclass(frozen=True)
class Row:
    """`line` counts from 1, as an editor or a spreadsheet shows it. `values` is None where a cell is no number."""

    line: int
    cells: list[str]
    values: list[float | None]

    @property
    def number_count(self) -> int:
        return len(self.values) - self.values.count(None)


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, all equally long.

    A table parted by blanks has no empty cells, so it keeps its `typed` lines, which show where each cell stands.
    """

    source: Source
    name: str
    rows: list[Row]
    decimal_mark: str | None = None
    typed: tuple[str, ...] = ()

    def where(self, line: int, column: int) -> str:
        sheet = f"sheet {self.name!r}, " if self.name else ""
        return f"{sheet}row {line}, column {column + 1} ({address(line, column)})"

    def error(self, row: Row, column: int, cause: str, remedy: str = "Correct that cell.") -> InputError:
        return self.source.error_at(self.where(row.line, column), cause, remedy)


def address(line: int, column: int) -> str:
    """As a spreadsheet names a cell. Columns count from 0."""
    return f"{_letters(column)}{line}"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def is_workbook(source: Source) -> bool:
    return _WORKBOOK in source.members


def is_other_workbook(source: Source) -> bool:
    is_xls = source.head.startswith(b"\xd0\xcf\x11\xe0") and source.path.suffix.lower() in (".xls", ".xlsx")
    return is_xls or b"opendocument.spreadsheet" in source.head[:100]


def read_sheets(source: Source) -> list[Sheet]:
    source.require_within(source.size, limits.TABLE_BYTES, "bytes")
    if is_other_workbook(source):
        raise source.error(
            "it is an .xls or OpenDocument file, which is not read", "Save it as .xlsx or .csv."
        )
    return _workbook_sheets(source) if is_workbook(source) else [text_sheet(source, source.text())]


def text_sheet(source: Source, text: str) -> Sheet:
    source.require_within(text.count("\n"), limits.TABLE_CELLS, "lines")
    separator = _separator(text)
    # Excel's own hint, which is no row.
    text = re.sub(r"(?i)\Asep=.\n", "\n", text)
    if separator is None:
        table = [(line, row.split()) for line, row in enumerate(text.split("\n"), 1)]
    else:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            table = [(reader.line_num, row) for row in reader]
        except csv.Error as error:
            raise source.error(f"it is not a sound table ({error})", line=reader.line_num) from error
    return replace(_sheet(source, "", table), typed=() if separator else tuple(text.split("\n")))


def _separator(text: str) -> str | None:
    """The mark that parts the most numbers, or None for blanks. A comma comes last, since it may be decimal."""
    lines = [line[:4000] for line in text.split("\n", 300)[:300] if len(re.findall(r"\d+", line[:4000])) > 1]

    def numbers(separator: str | None) -> int:
        rows = [
            line.split() if separator is None else next(csv.reader([line], delimiter=separator))
            for line in lines
        ]
        if separator is None:
            # The blanks in `2' 5 3/8",2' 6 1/4"` part no cells.
            rows = [row for row in rows if not any(re.search(r"(\d/\d+|['\"]),\S", cell) for cell in row)]
        counts = [sum(is_figure(cell) for cell in row if cell[-1:] != ",") for row in rows]
        fewest = [max(2, len(row) / 2) if separator is None else 2 for row in rows]
        return sum(count >= least for count, least in zip(counts, fewest, strict=True))

    scores = {separator: numbers(separator) for separator in (";", "\t", "|", None, ",")}
    if not any(scores.values()):
        return max((";", "\t", "|", ","), key=lambda separator: sum(separator in line for line in lines))
    return next(separator for separator, score in scores.items() if score >= 0.6 * max(scores.values()))


def is_figure(cell: str) -> bool:
    """Whether a cell looks like one number or one length, in whatever notation."""
    return number(cell.strip(" '")) is not None or bool(_LENGTH.fullmatch(cell.strip()))


def _workbook_sheets(source: Source) -> list[Sheet]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(source.data()), read_only=True, data_only=True)
            return [
                _sheet(source, page.title, _page_rows(source, page))
                for page in book.worksheets[:_MOST_SHEETS]
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise source.error(f"it is not a sound workbook ({str(error)[:100]})", "Save it again.") from error


def _page_rows(source: Source, page: Any) -> list[tuple[int, list[str]]]:
    # The stated size is often the whole sheet, and is not to be trusted.
    page.reset_dimensions()
    table, count = [], 0
    for line, row in enumerate(islice(page.iter_rows(values_only=True), limits.TABLE_CELLS), 1):
        count += len(row)
        source.require_within(count, limits.TABLE_CELLS, "cells")
        table.append((line, ["" if value is None else str(value) for value in row]))
    return table


def _sheet(source: Source, name: str, table: list[tuple[int, list[str]]]) -> Sheet:
    table = [(line, [cell.strip().removeprefix("'")[:_LONGEST_CELL] for cell in row]) for line, row in table]
    table = [(line, row) for line, row in table if any(row)]
    width = max((len(row) for _, row in table), default=0)
    source.require_within(width, _MOST_COLUMNS, "columns")
    source.require_within(width * len(table), limits.TABLE_CELLS, "cells")
    mark = _decimal_mark([cell for _, row in table for cell in row])
    rows = []
    for line, row in table:
        cells = row + [""] * (width - len(row))
        rows.append(Row(line, cells, [cell_value(cell, mark) for cell in cells]))
    return Sheet(source, name, rows, mark)


def _decimal_mark(cells: list[str]) -> str | None:
    """The mark of the numbers that can be read in only one way, if there are any.

    Failing those, a table in millimetres has no three decimals, so its mark groups thousands.
    """
    marks = Counter(
        found[1]
        for cell in cells
        if (found := re.fullmatch(r"[+-]?[\d ',.]*([.,])\d+", cell)) and not _is_ambiguous(cell)
    )
    if min(marks["."], marks[","]) > 1:
        return None  # both are decimal marks here, so neither groups thousands
    if not marks and any(_MILLIMETRES.search(cell) for cell in cells):
        marks = Counter("." if "," in cell else "," for cell in cells if _is_ambiguous(cell))
    return marks.most_common(1)[0][0] if marks else None


def _is_ambiguous(cell: str) -> bool:
    return re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,]\d{3})+", cell) is not None


def cell_value(cell: str, mark: str | None = None) -> float | None:
    """A mark before exactly three digits groups thousands only in a table that has the other for decimals."""
    cell = cell.translate(_FULL_WIDTH)
    if negative := re.fullmatch(r"\(([\d.,]+)\)|([\d.,]+)-", cell):
        cell = f"-{negative[1] or negative[2]}"
    grouped = _GROUPED.fullmatch(cell)
    if grouped and (grouped[1] in " '" or grouped[2] or mark not in (None, grouped[1])):
        cell = cell.replace(grouped[1], "")
    return number(cell)
