"""Labels, tables and numbers as text. Whatever comes from a user or a file is shown as it is, never as markup."""

from __future__ import annotations

import math
import re
from typing import Any, Callable, Sequence

from ..errors import WorkbenchError
from ..qt import QtCore, QtWidgets

_ACRONYMS = {"fn": "Fn", "lpp": "Lpp", "lcb": "LCB", "lcf": "LCF", "gm": "GM", "sqp": "SQP", "bfgs": "BFGS"}
_ACRONYMS.update(kg="KG", nsga2="NSGA-II")
_MOST_STEPS = 200


def words(name: str) -> str:
    """A study's key or a property's name, as a caption."""
    parts = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", "_", name).lower().split("_") if name != "nsga2" else [name]
    caption = " ".join(_ACRONYMS.get(part, part) for part in parts)
    return caption[:1].upper() + caption[1:]


def note(text: str = "", colour: str = "") -> Any:
    label = QtWidgets.QLabel(text)
    label.setTextFormat(QtCore.Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(QtCore.Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setWordWrap(True)
    if not text:
        label.hide()
    if colour:
        label.setStyleSheet(f"color: {colour}")
    return label


def warning_note(text: str = "") -> Any:
    """It belongs above the figures that it qualifies."""
    return note(text, "#c64600")


def plain_label(text: str) -> Any:
    """On one line."""
    label = QtWidgets.QLabel(text)
    label.setTextFormat(QtCore.Qt.TextFormat.PlainText)
    return label


def set_note(label: Any, text: str) -> None:
    label.setText(text)
    label.setVisible(bool(text))


def button(text: str, action: Callable[[], Any], tip: str = "") -> Any:
    widget = QtWidgets.QPushButton(text)
    widget.setToolTip(tip)
    widget.clicked.connect(lambda *_: action())
    return widget


def row(*widgets: Any) -> Any:
    holder = QtWidgets.QWidget()
    layout = QtWidgets.QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    return holder


def column(*widgets: Any, margin: int = 0) -> Any:
    holder = QtWidgets.QWidget()
    layout = QtWidgets.QVBoxLayout(holder)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setAlignment(QtCore.Qt.AlignmentFlag.AlignTop)
    for widget in widgets:
        layout.addWidget(widget)
    return holder


def value_text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
    return "" if value is None else str(value)


def si_unit(unit: str, values: Sequence[float]) -> tuple[str, float]:
    """N or kN, W or kW, as suits a model or a ship, with the factor to it."""
    return (f"k{unit}", 1e-3) if max(map(abs, values), default=0) >= 1e3 else (unit, 1.0)


def mass_unit(tonnes: Sequence[float]) -> tuple[str, float]:
    return ("t", 1.0) if max(tonnes, default=1) >= 1 else ("kg", 1e3)


def parse_series(text: str) -> list[float]:
    """As `parse_numbers`, where FIRST:LAST:STEP stands for a range."""
    numbers = []
    for index, part in enumerate(re.split(r"([^\s;:]+:[^\s;]*)", text)):
        numbers += _spread(part.strip(",")) if index % 2 else parse_numbers(part)
    return numbers


def _spread(text: str) -> list[float]:
    numbers = [parse_number(word) for word in text.split(":") if word]
    first, last, step = numbers if len(numbers) == 3 else (0, 0, 0)
    if step <= 0 or not 0 <= (last - first) / step <= _MOST_STEPS:
        raise WorkbenchError(
            f"'{text}' is not a rising range of at most {_MOST_STEPS} steps, such as 2:8:0.5."
        )
    return [round(first + count * step, 9) for count in range(int((last - first) / step + 1e-9) + 1)]


def parse_numbers(text: str) -> list[float]:
    """Numbers parted by spaces, semicolons or commas. Where the comma is the decimal mark, it is that."""
    if QtCore.QLocale().decimalPoint() == "," and "." not in text:
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    numbers = []
    for word in re.findall(r"[^\s,;]+", text):
        try:
            numbers.append(float(word))
        except ValueError:
            numbers.append(math.nan)
        if not math.isfinite(numbers[-1]):
            raise WorkbenchError(f"'{word}' is not a number. Type one such as 0.25.")
    return numbers


def parse_number(text: str) -> float:
    numbers = parse_numbers(text.replace(",", "."))
    if len(numbers) != 1:
        raise WorkbenchError(f"'{text}' is not one number. Type one such as 0.25.")
    return numbers[0]


class Table(QtWidgets.QTableWidget):
    """As tall as its rows, up to `most_rows`, and hidden while it has none.

    With several `lines` in a row, the first column wraps, so that the others stay in sight.
    """

    def __init__(self, most_rows: int = 14, lines: int = 1) -> None:
        super().__init__()
        self._most_rows = most_rows
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(lines * self.fontMetrics().height() + 6)
        self.setSelectionBehavior(QtWidgets.QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QtWidgets.QAbstractItemView.SelectionMode.SingleSelection)
        self.setWordWrap(lines > 1)
        self.hide()

    def fill(
        self, header: Sequence[str], rows: Sequence[Sequence[Any]], editable: Sequence[int] = ()
    ) -> None:
        self.blockSignals(True)
        self.setColumnCount(len(header))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels(list(header))
        for number, cells in enumerate(rows):
            for place, cell in enumerate(cells):
                item = QtWidgets.QTableWidgetItem(value_text(cell))
                if place not in editable:
                    item.setFlags(item.flags() & ~QtCore.Qt.ItemFlag.ItemIsEditable)
                self.setItem(number, place, item)
        self.blockSignals(False)
        self._share_width()
        height = min(len(rows), self._most_rows) * self.verticalHeader().defaultSectionSize()
        bars = self.horizontalHeader().sizeHint().height() + self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(height + bars + 2 * self.frameWidth())
        self.setVisible(bool(rows))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _share_width(self) -> None:
        """Each column gets what its text needs, and an equal part of the rest."""
        self.resizeColumnsToContents()
        spare = self.viewport().width() - self.horizontalHeader().length()
        if self.wordWrap():
            self.setColumnWidth(0, self.columnWidth(0) + spare)
            return
        for place in range(self.columnCount()):
            self.setColumnWidth(place, self.columnWidth(place) + max(0, spare) // self.columnCount())
