"""Reads a text file of counts and coordinates line by line, and names the line that is wrong."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from ...errors import InputError
from ...geometry.arrays import Floats, Integers
from . import limits
from .decoding import number
from .source import Source

_SAMPLE_LINES = 400
_BLOCK_LINES = 50_000
_Header = TypeVar("_Header")


class LineReader:
    """The lines that hold anything but a comment. Numbers are parted by blanks, semicolons or commas."""

    def __init__(self, source: Source, text: str | None = None) -> None:
        self.source = source
        text = source.text() if text is None else text
        stripped = [line.strip(" \t,;") for line in text.replace('"', "").split("\n")]
        self._places = [place for place, line in enumerate(stripped, 1) if line and line[0] not in "!#"]
        self._lines = [stripped[place - 1] for place in self._places]
        self._comma = "." if _has_decimal_commas(self._lines[:_SAMPLE_LINES]) else " "
        self.position = 0

    @classmethod
    def of_head(cls, source: Source) -> "LineReader":
        return cls(source, source.head_text)

    @classmethod
    def after_header(
        cls, source: Source, take_header: Callable[["LineReader"], _Header]
    ) -> tuple["LineReader", _Header]:
        """The header is first taken from the head alone, so a count beyond its limit stops the rest being read."""
        take_header(cls.of_head(source))
        lines = cls(source)
        return lines, take_header(lines)

    @property
    def remaining(self) -> int:
        return len(self._lines) - self.position

    def peek(self, ahead: int = 0) -> str:
        return self._lines[self.position + ahead] if ahead < self.remaining else ""

    def values(self, ahead: int = 0) -> list[float]:
        """The numbers that a line starts with."""
        values = []
        for word in self._words(self.peek(ahead)):
            if (value := number(word)) is None:
                break
            values.append(value)
        return values

    def is_numeric(self, ahead: int = 0) -> bool:
        words = self._words(re.split("[!#]", self.peek(ahead))[0])
        return 0 < len(words) == len(self.values(ahead))

    def distance_to(self, pattern: str) -> int | None:
        """The number of lines before the next that starts with `pattern`."""
        starts = re.compile(pattern, re.IGNORECASE).match
        return next((ahead for ahead, line in enumerate(self._lines[self.position :]) if starts(line)), None)

    def skip_title(self) -> None:
        while self.remaining and not self.is_numeric():
            self.position += 1

    def take_text(self, what: str) -> str:
        self._require_lines(1, what)
        self.position += 1
        return self._lines[self.position - 1]

    def take_values(self, width: int, what: str, *, exactly: bool = False) -> list[float]:
        self._require_lines(1, what)
        values = self.values()
        if len(values) < width or (exactly and len(values) > width):
            plural = "s" * (width > 1)
            raise self.error(f"expected {what}, {width} number{plural}, but found {self.peek()[:60]!r}")
        self.position += 1
        if max(map(abs, values[:width])) > limits.COORDINATE * 1e6:
            raise self.error(f"{what} is beyond any ship's", back=1)
        return values[:width]

    def take_count(self, what: str, limit: int) -> int:
        return self.count(self.take_values(1, f"the number of {what}")[0], what, limit)

    def count(self, value: float, what: str, limit: int) -> int:
        """A count from the line just taken."""
        if value < 0 or value != int(value):
            raise self.error(f"the number of {what} is {value:g}, which is not a count", back=1)
        self.source.require_within(value, limit, what, line=self._place(1))
        return int(value)

    def take_rows(self, count: int, width: int, what: str) -> Floats:
        """(count, width) numbers from as many lines."""
        self._require_lines(count, what)
        rows = np.empty((count, width))
        for start in range(0, count, _BLOCK_LINES):
            block = rows[start : start + _BLOCK_LINES]
            quick = self._parse_quickly(len(block))
            if quick is not None and quick.shape == block.shape:
                block[:] = quick
                self.position += len(block)
            else:
                block[:] = [self.take_values(width, what, exactly=True) for _ in block]
        return rows

    def take_stream(self, count: int, what: str) -> Floats:
        """`count` numbers, however many stand on a line."""
        chunks: list[Floats] = [np.empty(0)]
        found = 0
        while found < count:
            if not self.remaining:
                raise self._cut_short(f"it holds {found:,} of the {count:,} {what} that it declares")
            width = max(len(self.values()), 1)
            size = min((count - found) // width, self.remaining, _BLOCK_LINES)
            quick = self._parse_quickly(size) if size > 1 else None
            if quick is not None:
                self.position += size
                chunks.append(quick.ravel())
            else:
                chunks.append(self._take_ragged(max(size, 1), count - found, what))
            found += len(chunks[-1])
        if found > count:
            raise self.error(f"there are more {what} than the {count:,} declared", back=1)
        return np.concatenate(chunks)

    def indices(self, rows: Floats, point_count: int) -> Integers:
        """The corners in the lines just taken, which count from 1, as indices from 0."""
        wrong = np.flatnonzero(((rows < 1) | (rows > point_count) | (rows % 1 != 0)).any(axis=1))
        if len(wrong):
            raise self.error(f"a corner is not one of points 1 to {point_count}", back=len(rows) - wrong[0])
        return rows.astype(np.int64) - 1

    def require_numbered(self, numbers: Floats, what: str) -> None:
        """The lines just taken must count from 1, or one is lost or doubled."""
        wrong = np.flatnonzero(numbers != np.arange(1, len(numbers) + 1))
        if len(wrong):
            cause = f"{what} {wrong[0] + 1} is due here, but the line has {numbers[wrong[0]]:g}"
            raise self.error(cause, back=len(numbers) - wrong[0])

    def require_end(self, what: str) -> None:
        if self.values() and self.is_numeric():
            raise self.error(f"there are more {what} than declared")

    def error(self, cause: str, *, back: int = 0) -> InputError:
        return self.source.error(cause, line=self._place(back))

    def _take_ragged(self, most_lines: int, enough: int, what: str) -> Floats:
        values: list[float] = []
        for _ in range(most_lines):
            if not self.is_numeric():
                raise self.error(f"expected {what}, but found {self.peek()[:60]!r}")
            values += self.values()
            self.position += 1
            if len(values) >= enough:
                break
        return np.array(values)

    def _parse_quickly(self, count: int) -> Floats | None:
        """The next lines as an array, if they are all plain numbers and equally long."""
        text = self._plain("\n".join(self._lines[self.position : self.position + count]))
        try:
            rows = np.loadtxt(text.split("\n"), ndmin=2, comments=None)
        except ValueError:
            return None
        return rows if len(rows) == count and np.abs(rows).max() <= limits.COORDINATE else None

    def _place(self, back: int) -> int | None:
        return self._places[min(self.position - back, len(self._places) - 1)] if self._places else None

    def _plain(self, text: str) -> str:
        return text.replace(";", " ").replace(",", self._comma)

    def _words(self, line: str) -> list[str]:
        return self._plain(line).split()

    def _require_lines(self, count: int, what: str) -> None:
        if count > self.remaining:
            raise self._cut_short(f"{count:,} more line{'s are' if count > 1 else ' is'} due, with {what}")

    def _cut_short(self, detail: str) -> InputError:
        return self.source.error(f"it is cut short: {detail}", "Copy or export it again.")


def _has_decimal_commas(lines: Sequence[str]) -> bool:
    """Whether commas stand inside numbers that something else parts, and no number has a point."""
    numeric = "\n".join(line[:400] for line in lines if re.fullmatch(r"[-+\d\s.,;eEdD]+", line))
    return "." not in numeric and bool(re.search(r"\d,\d[\deEdD+-]*[ \t;]|\d[ \t;]+[-+]?\d+,\d", numeric))


def are_whole(values: Sequence[float]) -> bool:
    return all(value >= 0 and value % 1 == 0 for value in values)


def format_rows(rows: Floats | Integers, pattern: str) -> str:
    """One line for each row, with no negative zeros."""
    return "".join(pattern % tuple(row) + "\n" for row in (rows + 0).tolist())
