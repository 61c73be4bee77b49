"""How an offset table was read: the scale of each axis, and what became of its cells."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TableAxis:
    """`factor` turns the table's numbers into the model's. `basis` says where the scale comes from."""

    name: str
    meaning: str
    factor: float
    basis: str


@dataclass(frozen=True)
class TablePart:
    """`count` cells within the range `cells`, their role or why they have none, and the start of their text."""

    cells: str
    count: int
    role: str
    text: str


@dataclass(frozen=True)
class TableReading:
    axes: tuple[TableAxis, ...]
    used: tuple[TablePart, ...]
    unused: tuple[TablePart, ...]
