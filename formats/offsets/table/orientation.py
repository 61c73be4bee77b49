"""Which way the stations of a block run, where its labels do not say: by the shape that its numbers give."""

import re

import numpy as np

from ....geometry.arrays import Floats
from .blocks import Block


def with_other_pages(block: Block, blocks: list[Block]) -> Floats:
    """The numbers of a block and of those that continue it, since half a hull does not show which way it lies."""

    def labels(page: Block) -> tuple[list[str], list[str]]:
        return [row[0].text for row in page.body], [cell.text for cell in page.heads[-1]]

    values: dict[tuple[str, str], float] = {}
    for page in blocks:
        if page is block or any(a == b for a, b in zip(labels(page), labels(block), strict=True)):
            headings = {cell.column: cell.text for cell in page.heads[-1] if re.search(r"\d", cell.text)}
            for row in page.body:
                for cell in row[1:]:
                    if cell.length and cell.column in headings:
                        values.setdefault((row[0].text, headings[cell.column]), abs(cell.length.value))
    pages = [labels(page) for page in blocks]
    rows, columns = (
        [text for text in dict.fromkeys(text for page in pages for text in page[k]) if text in used]
        for k, used in enumerate(({row for row, _ in values}, {column for _, column in values}))
    )
    return np.array([[values.get((row, column), np.nan) for column in columns] for row in rows])


def shape_runs_down(values: Floats, vote: int) -> bool:
    """`vote` is positive if the corner names stations, and negative if it names waterlines."""
    if not values.size:
        return vote >= 0
    if not vote:
        # A hull narrows toward both its ends, but toward only one of its keel and its deck.
        sums = np.nansum(values, axis=1), np.nansum(values, axis=0)
        tapers = [max(each[0], each[-1]) / (each.max() or 1.0) for each in sums]
        return bool(tapers[0] <= tapers[1])
    along, up = (narrowing(values.T), narrowing(values))[:: 1 if vote > 0 else -1]
    if up > along + 0.1 and along < 0.02:
        # The corner heads its row, as in `Station | 0 | 1 | 2`.
        return vote < 0
    return vote > 0


def narrowing(lines: Floats) -> float:
    """By how much a typical row is narrower at its wider end than at its widest."""
    given = [line[np.isfinite(line)] for line in lines]
    falls = [1 - max(line[0], line[-1]) / line.max() for line in given if len(line) > 2 and line.max() > 0]
    return float(np.median(falls)) if falls else 0.0
