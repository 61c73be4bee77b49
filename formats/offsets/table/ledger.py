"""What became of each filled cell of a table: it is used in some role, or it is listed as unused."""

from collections import defaultdict
from collections.abc import Iterable

from ....geometry.table_reading import TablePart
from ...common.cells import address
from .cells import Cell, Cells, count_lengths, text_of

_SHOWN_TEXT = 60
_MOST_NAMED = 6


class Ledger:
    """A cell that nobody claims is unused. Unused numbers get a warning, unless their reason is `harmless`."""

    def __init__(self, rows: list[Cells]) -> None:
        self.warnings: list[str] = []
        self._rows = rows
        self._roles: dict[Cell, str] = {}
        self._left_out: list[tuple[Cells, str, bool]] = []

    def use(self, cells: Iterable[Cell], role: str) -> None:
        self._roles.update((cell, role) for cell in cells if cell.text)

    def leave_out(self, cells: Iterable[Cell], reason: str, *, harmless: bool = False) -> None:
        if filled := [cell for cell in dict.fromkeys(cells) if cell.text]:
            self._left_out.append((filled, reason, harmless))

    def take_back(self, cells: Cells, reason: str) -> None:
        """For cells that were claimed, but turn out to be of no use."""
        for cell in cells:
            self._roles.pop(cell, None)
        self.leave_out(cells, reason)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def close(self) -> tuple[tuple[TablePart, ...], tuple[TablePart, ...]]:
        """The used parts and the unused ones."""
        listed = {cell for cells, _, _ in self._left_out for cell in cells}
        by_role = defaultdict(list)
        for row in self._rows:
            rest = [cell for cell in row if cell not in self._roles and cell not in listed]
            numbers = count_lengths(rest)
            is_note = not numbers or (numbers == 1 and rest[0].length is None)
            self.leave_out(rest, "a note" if is_note else "not understood", harmless=is_note)
            for cell in row:
                if cell in self._roles:
                    by_role[cell.sheet.name, self._roles[cell]].append(cell)
        unused, doubtful = [], []
        for cells, reason, harmless in self._left_out:
            if cells := [cell for cell in cells if cell not in self._roles]:
                unused.append(_part(cells, reason))
                if not harmless and any(cell.length is not None for cell in cells):
                    doubtful.append(unused[-1])
        if doubtful:
            named = "; ".join(
                f"{part.cells} ({part.text[:24]!r}: {part.role})" for part in doubtful[:_MOST_NAMED]
            )
            more = f"; and {len(doubtful) - _MOST_NAMED} more parts" if len(doubtful) > _MOST_NAMED else ""
            self.warn(f"Not used: {named}{more}.")
        return tuple(_part(cells, role) for (_, role), cells in by_role.items()), tuple(unused)


def _part(cells: Cells, role: str) -> TablePart:
    lines, columns = [cell.line for cell in cells], [cell.column for cell in cells]
    corners = dict.fromkeys([address(min(lines), min(columns)), address(max(lines), max(columns))])
    sheet = f"{cells[0].sheet.name}!" if cells[0].sheet.name else ""
    text = text_of(cells[:_SHOWN_TEXT])
    shown = text if len(text) <= _SHOWN_TEXT else f"{text[: _SHOWN_TEXT - 3]}..."
    return TablePart(sheet + ":".join(corners), len(cells), role, shown)
