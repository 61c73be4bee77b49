"""Splits a sheet into notes and blocks. A block has rows of headings over rows of offsets."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from . import words
from .cells import Cell, Cells, at, is_comment, text_of
from .labels import is_ordered, label_in
from .ledger import Ledger
from .lengths import Notation
from .notes import states_a_fact, with_notes_apart


@dataclass(eq=False)
class Block:
    """`caption` holds the notes between it and the block before."""

    caption: list[Cells]
    heads: list[Cells]
    body: list[Cells] = field(default_factory=list)


def split_blocks(rows: list[Cells], notation: Notation, ledger: Ledger) -> tuple[list[Block], list[Cells]]:
    """The blocks of one sheet, and all its rows that are in none."""
    blocks: list[Block] = []
    waiting: list[Cells] = []
    parts = [with_notes_apart(row, notation) for row in rows]
    rows = [each[-1] for each in parts]
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        last = blocks[-1] if blocks else None
        if len(row) == 1:
            is_data = _is_lone_label(row[0], following, waiting, last)
        else:
            is_data = _is_data(row, notation, last) and not _is_numeric_heading(row, following, waiting, last)
        if not is_data:
            waiting.append(row)
            continue
        heads = _headings(waiting, following if len(row) == 1 and following else row, notation)
        caption = [each for each in waiting if not any(each is head for head in heads)]
        if heads:
            blocks.append(Block(caption, heads, [row]))
        elif last is None:
            # With no headings in words, the first row of numbers is the heading.
            waiting.append(row)
            continue
        elif any(_names_quantity(each) for each in caption):
            blocks.append(Block(caption, last.heads, [row]))
        else:
            last.body.append(row)
        waiting = []
    for block in blocks:
        if block.body[0][0].span:
            _align(block, ledger)
    inside = {id(row) for block in blocks for row in (*block.heads, *block.body)}
    notes = [row for row in rows if id(row) not in inside] + [each[0] for each in parts if len(each) > 1]
    return [part for block in blocks for part in _side_by_side(block)], notes


def _is_data(row: Cells, notation: Notation, last: Block | None) -> bool:
    """Whether a row holds offsets after its labels."""
    if is_comment(row) or all(cell.is_blank for cell in row):
        return False
    # In a list of lettered waterlines, `B | 1.5` is no beam.
    is_listed = last is not None and len(row) == len(last.body[-1]) == 2 and len(row[0].text) == 1
    if not is_listed and states_a_fact(row, notation):
        return False
    labels = 1 + (len(row) > 2 and not row[0].is_offset and not row[1].is_offset)
    offsets = sum(cell.is_offset for cell in row[labels:])
    if row[0].length is not None and last is not None:
        return offsets > 0
    return offsets > 0.6 * (len(row) - labels) or (offsets == len(row) - labels - 1 > 0 and last is not None)


def _is_lone_label(cell: Cell, following: Cells | None, waiting: list[Cells], last: Block | None) -> bool:
    """Whether a row has only its label, as a station has where there is no hull. It is like the label beside it."""
    if waiting:
        beside = following if len(waiting[-1]) > 2 and following and len(following) > 2 else None
    else:
        beside = last.body[-1] if last else None
    if beside is None or beside[0].column != cell.column:
        return False
    is_alike = _form(cell.text) == _form(beside[0].text) and any(map(str.isdigit, cell.text))
    return is_alike or bool(words.PERPENDICULAR.fullmatch(cell.text))


def _form(label: str) -> str:
    return "".join(filter(str.isalpha, label))


def _is_numeric_heading(
    row: Cells, following: Cells | None, waiting: list[Cells], last: Block | None
) -> bool:
    """Whether a row of numbers labels the columns: they are in order, and it is named for an axis or not at all."""
    if following is None or (last is not None and not waiting and len(following) < 2):
        return False
    first = row[0].text
    if _names_axis(first) and not words.WATERLINE.search(first):
        return True
    if not is_ordered([cell.length.value for cell in row[1:] if cell.length]):
        return False
    if row[0].length is not None:
        margin = following[0].column if last is None else min(following[0].column, last.body[-1][0].column)
        is_apart = last is None or bool(waiting) or row[0].line > last.body[-1][0].line + 1
        if row[0].span:
            return (
                is_apart
                and len(row) == len(following) - 1
                and row[0].span[0] > (following[0].span or (0, 0))[1]
            )
        return is_apart and row[0].column > margin and not _continues_group(row, last)
    name = text_of(
        [cell for cell in row[:2] if cell.length is None and not words.PERPENDICULAR.fullmatch(cell.text)]
    )
    if last is not None and name == last.heads[-1][0].text:
        return True
    if re.match(r"(?i)stem|stern|bow|aft|fore|fwd|transom", name):
        return False
    if any(map(str.isdigit, name)) or words.curve_in(name) or words.DESIGN_WATERLINE.search(name):
        return False
    return words.names_station(name) or bool(words.WATERLINE.search(name) or words.BUTTOCK.search(name))


def _continues_group(row: Cells, last: Block | None) -> bool:
    """Whether a row starts in the second column of labels, under a name such as `Heights` in the first."""
    return last is not None and row[0].column == last.body[-1][0].column


def _names_quantity(row: Cells) -> bool:
    text = text_of(row)
    return len(text) < 80 and bool(
        words.quantity_in(text) or words.DIAGONAL.search(text) or words.curve_in(text)
    )


def _is_known(cell: Cell) -> bool:
    text = cell.text
    return bool(
        words.names_line(text)
        or words.quantity_in(text)
        or words.STATION.search(text)
        or words.DIAGONAL.search(text)
    )


def _is_sentence(row: Cells, first: Cells) -> bool:
    """Whether a row is a note that its commas have cut into a few cells."""
    is_unbroken = row[-1].column - row[0].column == len(row) - 1 and row[0].column <= first[0].column
    return (
        is_unbroken
        and len(row[0].text.split()) > 2
        and not any(re.search(r"\d", cell.text) for cell in row[1:])
        and len(row) < max(len(first) - 1, 3)
    )


def _headings(waiting: list[Cells], first: Cells, notation: Notation) -> list[Cells]:
    """The last row that labels most columns, with the rows beside it that add groups, heights or units."""
    rows = [row for row in waiting if not is_comment(row) and not all(cell.is_blank for cell in row)]
    rows = [row for row in rows if not states_a_fact(row, notation) and not _is_sentence(row, first)][-6:]

    def labels_most(row: Cells) -> bool:
        labels = [
            c
            for c in row
            if _is_known(c) or label_in(c.text, notation).value is not None or words.is_unit(c.text)
        ]
        is_wide = len(row) >= max(0.6 * (len(first) - 1), 2)
        if row[0].span and len(labels) < 0.6 * len(row):
            return False
        return is_wide and (
            len(labels) > 1 or len(row) >= len(first) - (first[0].column < row[0].column or bool(row[0].span))
        )

    def adds_to_labels(row: Cells) -> bool:
        beyond = [cell for cell in row if cell.column > first[0].column]
        if row[0].span:
            placed = sum(cell.length is not None or bool(re.search(r"\d", cell.text)) for cell in row)
            placed = len(row) if all(words.is_unit(cell.text) for cell in row) else placed
            return placed > 0.6 * len(row) and len(row) >= len(first) - 1
        if all(cell.length or words.is_unit(cell.text) for cell in beyond):
            return len(beyond) >= max(0.6 * (len(first) - 1), 2)
        known = sum(_is_known(cell) or words.is_unit(cell.text) or cell.length is not None for cell in beyond)
        is_series = len(beyond) > 2 and len({_form(cell.text) for cell in beyond}) == 1
        return known > 0.5 * len(beyond) or is_series

    main = next((k for k in reversed(range(len(rows))) if labels_most(rows[k])), None)
    if main is None:
        return []
    start = main
    while start and adds_to_labels(rows[start - 1]) and text_of(rows[start - 1]) != text_of(rows[main]):
        start -= 1
    under = [
        row
        for row in rows[main + 1 :]
        if adds_to_labels(row) or all(words.is_unit(cell.text) for cell in row)
    ]
    return [*rows[start : main + 1], *under]


def _align(block: Block, ledger: Ledger) -> None:
    """In a table that is parted by blanks, put the cells of short rows under those of the full ones."""
    width = max(map(len, block.body))
    full = [row for row in (*block.body, *block.heads) if len(row) == width]
    if len(block.heads[-1]) > width and block.heads[-1][1].length is not None:
        width, full = len(block.heads[-1]), block.heads[-1:]
    spans = [[row[k].span or (0, 0) for row in full] for k in range(width)]
    extents = [(min(start for start, _ in column), max(end for _, end in column)) for column in spans]
    is_aligned = all(left[1] <= right[0] for left, right in pairwise(extents))
    for row in block.heads:
        if any(re.search(r"\d", cell.text) for cell in row[: max(len(row) - width + 1, 0)][1:]):
            raise row[0].error(
                "these headings have more words than the table has columns",
                "Part them by two blanks or more, or by commas.",
            )
        for k, cell in enumerate(row if len(row) != width else []):
            cell.column = max(k + width - len(row), 0)
    for row in block.body:
        if not 1 < len(row) < width:
            continue
        places = [
            [
                k
                for k, (start, end) in enumerate(extents)
                if cell.span and cell.span[0] < end and start < cell.span[1]
            ]
            for cell in row
        ]
        columns = [found[0] for found in places if len(found) == 1]
        is_padded = any(a.span and b.span and b.span[0] > a.span[1] + 1 for a, b in pairwise(row))
        if is_aligned and is_padded and len(set(columns)) == len(row):
            for cell, column in zip(row, columns, strict=True):
                cell.column = column
        elif row[1].length and row[-1].length and row[1].length.value > 0.1 * row[-1].length.value > 0:
            raise row[0].error(
                f"this row has {len(row)} cells where others have {width}, and blanks do not show which are missing",
                "Write a dash in each empty cell.",
            )
        else:
            ledger.warn(
                "Short rows are taken to lack their last cells. If they do not, write a dash in each."
            )


def _side_by_side(block: Block) -> list[Block]:
    """A second column of labels among the offsets starts another block."""
    first = min(row[0].column for row in block.body)
    corner = text_of([at(head, first) for head in block.heads])
    last = max(row[-1].column for row in block.body)
    starts = [0]
    for column in range(first + 2, last):
        heading = text_of([at(head, column) for head in block.heads[-1:]])
        is_repeated = (
            heading and heading in corner and not any(map(str.isdigit, heading)) and _names_axis(heading)
        )
        follows_gap = not any(at(row, column - 1).text for row in (*block.heads[-1:], *block.body))
        has_labels = (
            follows_gap and at(block.heads[-1], column + 1).text and (not heading or _names_axis(heading))
        )
        if (is_repeated or has_labels) and sum(bool(at(row, column).text) for row in block.body) > 1:
            starts.append(column)
    if len(starts) == 1:
        return [block]

    def within(rows: list[Cells], start: int, end: int) -> list[Cells]:
        return [part for row in rows if (part := [cell for cell in row if start <= cell.column < end])]

    parts = []
    for start, end in pairwise([*starts, max(last, *(head[-1].column for head in block.heads)) + 1]):
        caption, heads, body = (within(rows, start, end) for rows in (block.caption, block.heads, block.body))
        while len(heads) > 1 and len(heads[0]) == 1:
            caption.append(heads.pop(0))
        if heads and body:
            parts.append(Block(caption, heads, body))
    return parts


def _names_axis(heading: str) -> bool:
    is_bare = not any(map(str.isdigit, heading)) and not words.DESIGN_WATERLINE.search(heading)
    return (
        is_bare
        and bool(
            words.NUMBERED_STATION.match(heading)
            or words.FRAME.match(heading)
            or words.WATERLINE.match(heading)
            or words.POSITION.match(heading)
        )
        and not words.curve_in(heading)
    )
