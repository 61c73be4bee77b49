"""One launch, known exactly, and its table of offsets in a random mixture of the ways that people write one."""

import csv
import io
from fractions import Fraction

import numpy as np

FOOT = 0.3048
LENGTH, HALF_BEAM, DRAFT, STEP = 60 * FOOT, 7 * FOOT, 4.5 * FOOT, 0.75 * FOOT
LEVELS = STEP * np.arange(11)
BUTTOCKS = FOOT * np.array([1.5, 3.0, 4.5])
SIZES = {"m": 1.0, "mm": 0.001, "cm": 0.01, "ft": FOOT, "in": FOOT / 12}
DECIMALS = {"m": 3, "mm": 0, "cm": 1, "ft": 3, "in": 2}


def keel(x):
    return 0.7 * np.maximum(1 - x / (0.4 * LENGTH), 0) ** 2


def sheer(x):
    return LEVELS[-1] + 0.15 + 0.5 * (x / LENGTH - 0.3) ** 2


def widest(x):
    along = x / LENGTH - 0.4
    return HALF_BEAM * np.where(along > 0, 1 - (along / 0.6) ** 2, 1 - 0.3 * (along / 0.4) ** 2).round(12)


def half_breadth(x, z):
    """From the transom at x = 0 and the base. NaN under the keel."""
    up = np.minimum((z - keel(x)) / (LEVELS[-2] - keel(x)), 1)
    return np.where(up < 0, np.nan, widest(x) * (1 - (1 - up) ** 3))


def buttock_height(x, y):
    rest = 1 - y / np.maximum(widest(x), 1e-9)
    return np.where(rest > 0, keel(x) + (LEVELS[-2] - keel(x)) * (1 - np.cbrt(rest)), np.nan)


def exact_volume():
    x, z = np.meshgrid((np.arange(600) + 0.5) / 600 * LENGTH, (np.arange(300) + 0.5) / 300 * DRAFT)
    return 2 * np.nan_to_num(half_breadth(x, z)).mean() * LENGTH * DRAFT


def written(metres, notation):
    if notation in SIZES:
        return f"{metres / SIZES[notation]:.{DECIMALS[notation]}f}"
    feet, rest = divmod(round(metres / FOOT * 192), 192)
    inches, sixteenths = divmod(rest, 16)
    if notation == "eighths":
        return f"{feet}-{inches}-{sixteenths // 2}{'+' * (sixteenths % 2)}"
    return f"{feet}' {inches}{f' {Fraction(sixteenths, 16)}' * bool(sixteenths)}\""


def with_unit(metres, notation):
    return written(metres, notation) + f" {notation}" * (notation in SIZES)


class Style:
    """`text` is the table, and `options` what its reader is given. A vague one lacks something that it needs."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.options, self.notes, self.is_vague = {"draft": DRAFT}, [], False
        self.notation = self.pick("m", "m", "mm", "cm", "ft", "in", "eighths", "eighths", "primes")
        imperial = self.notation in ("ft", "in", "eighths", "primes")
        self.other = self.pick("ft", "in", "primes", "eighths") if imperial else self.pick("m", "mm")
        self.mark = self.pick("-", "", "\u2026", "x", "\u2014")
        self.x = np.linspace(0, LENGTH, self.pick(11, 21))
        self.is_full, self.fractions = self.chance(0.12), None
        stations = self.stations()
        rows = self.points(stations) if self.chance(0.2) else self.grid(stations)
        title = self.pick([], [["Lines of the 60 ft launch"]], [["Hull 214, sheet 2 of 3"], ["Drawn 1987"]])
        above = self.chance(0.8)
        rows = [
            *title,
            *self.notes * above,
            *rows,
            [],
            *self.notes * (not above),
            *self.pick([], [["Checked"]]),
        ]
        self.text = self.saved(rows)

    def pick(self, *choices):
        return choices[self.random.integers(len(choices))]

    def chance(self, share):
        return self.random.random() < share

    def spacing(self, subject, metres):
        if self.chance(0.1):
            self.is_vague = True
            return
        length = with_unit(metres, self.other)
        self.notes.append(
            self.pick(
                [f"{subject} spacing {length}"],
                [f"{subject} spacing", length],
                [f"{subject}s {length} apart"],
            )
        )

    def stations(self):
        """Each column of labels, under its heading."""
        count = len(self.x) - 1
        numbers = [str(k) for k in range(count + 1)]
        unit = self.other if self.other in SIZES else "ft"
        positions = [
            f"{self.pick('x', 'Position', 'Distance from AP')} ({unit})",
            *(written(x, self.other) for x in self.x),
        ]
        kind = self.pick("positions", "numbers", "both", "spaced", "frames", "labels")
        if kind == "positions":
            return [positions]
        if kind == "both":
            return [["Station", *numbers], positions]
        if kind == "labels":
            return [["Station", *(f"St {k} ({with_unit(x, self.other)})" for k, x in enumerate(self.x))]]
        if kind == "frames":
            self.spacing("Frame", LENGTH / 40)
            return [["Frame", *(f"{k * 40 // count}" for k in range(count + 1))]]
        if kind == "spaced":
            self.spacing("Station", LENGTH / count)
        elif self.chance(0.5):
            self.options["lpp"] = LENGTH
        else:
            self.notes.append(["Lpp", with_unit(LENGTH, self.other)])
        prefix = self.pick("", "St ", "Sta. ")
        labels = [prefix + number for number in numbers]
        return [["Station", *self.pick(labels, ["AP", *labels[1:-1], "FP"])]]

    def waterlines(self):
        kind = self.pick("heights", "named", "numbered", "per cent", "design")
        if kind == "per cent":
            return [f"{100 * z / DRAFT:.5g}%" for z in LEVELS]
        if kind == "numbered":
            self.spacing("Waterline", STEP)
            if not self.is_vague:
                return [f"WL {k}" for k in range(len(LEVELS))]
        if kind == "named":
            return [f"WL{k} ({with_unit(z, self.other)})" for k, z in enumerate(LEVELS)]
        labels = [f"WL {with_unit(z, self.other)}" for z in LEVELS]
        return ["Base", *labels[1:6], "DWL", *labels[7:]] if kind == "design" else labels

    def cells(self, metres, factor=1.0):
        return [self.mark if np.isnan(each) else written(each * factor, self.notation) for each in metres]

    def caption(self, words):
        unit = {"eighths": "feet-inches-eighths", "primes": "feet and inches", "in": "inches"}.get(
            self.notation, self.notation
        )
        return self.pick(f"{words} ({unit})", f"{words.upper()} IN {unit.upper()}", f"{words} in {unit}")

    def points(self, stations):
        name, factor = ("Full breadth", 2) if self.is_full else ("Half-breadth", 1)
        unit = self.notation if self.notation in SIZES else "ft"
        rows = [[*(column[0] for column in stations), f"{name} ({unit})", f"Height ({unit})"]]
        once, shared = self.chance(0.3), self.chance(0.5)
        for i, x in enumerate(self.x):
            z = LEVELS if shared else keel(x) + (sheer(x) - keel(x)) * np.linspace(0, 1, 10) ** 1.5
            for k, pair in enumerate(zip(self.cells(half_breadth(x, z), factor), self.cells(z), strict=True)):
                rows.append([*("" if once and k else column[i + 1] for column in stations), *pair])
        return rows

    def grid(self, stations):
        x, (name, factor) = self.x, ("Full breadths", 2) if self.is_full else ("Half-breadths", 1)
        breadths = half_breadth(x, LEVELS[:, None])
        breadths[:, -1] = self.pick(0.0, np.nan)
        wide = [
            [label, *self.cells(row, factor)] for label, row in zip(self.waterlines(), breadths, strict=True)
        ]
        if self.chance(0.12) and not self.is_full:
            return self.series_60(stations, wide, breadths)
        high = []
        if self.chance(0.5):
            wide.append(["Sheer", *self.cells(widest(x), factor)])
            high = [["Keel", *self.cells(keel(x))], ["Sheer", *self.cells(sheer(x))]]
            high += [
                [f"Butt {with_unit(y, self.other)}", *self.cells(buttock_height(x, y))]
                for y in BUTTOCKS[: self.pick(0, 3)]
            ]
        if self.chance(0.2):
            wide.append([self.pick("Diagonal A", "Diag. 1", "Area"), *self.cells(1.1 * widest(x))])
        order, is_down = self.pick(1, -1), self.chance(0.5)
        groups = [(self.caption(name), wide[::order]), (self.caption("Heights"), high)][: 1 + bool(high)][
            :: self.pick(1, -1)
        ]
        if high and self.chance(0.4):
            lines = [[caption * (k == 0), *line] for caption, group in groups for k, line in enumerate(group)]
            return self.turned([*(["", *column] for column in stations), *lines], is_down)
        pages = self.pick([slice(1, None)], [slice(1, 7), slice(self.pick(6, 7), None)])
        blocks = [
            [[caption], *self.turned([[line[0], *line[page]] for line in (*stations, *group)], is_down)]
            for caption, group in groups
            for page in pages
        ]
        if len(blocks) == 2 and self.chance(0.3):
            width, depth = len(blocks[0][1]) + 1, max(map(len, blocks))
            left, right = (block + [[]] * (depth - len(block)) for block in blocks)
            return [a + [""] * (width - len(a)) + b for a, b in zip(left, right, strict=True)]
        return [row for block in blocks for row in (*block, *self.pick([], [[]]))]

    def series_60(self, stations, wide, breadths):
        self.options["beam"] = 2 * HALF_BEAM
        peaks = np.nanmax(breadths, axis=1)
        lines = [
            [
                line[0],
                *(f"{each:.4f}" for each in np.nan_to_num(row) / (peak or 1)),
                f"{peak / HALF_BEAM:.4f}",
            ]
            for line, row, peak in zip(wide, breadths, peaks, strict=True)
        ]
        labels = [[*column, "Max half beam" * (k == 0)] for k, column in enumerate(stations)]
        return self.turned([*labels, *lines], self.chance(0.5))

    @staticmethod
    def turned(rows, is_down):
        return [list(row) for row in zip(*rows, strict=True)] if is_down else rows

    def saved(self, rows):
        separator, text = self.pick(",", ",", ";", "\t"), io.StringIO()
        if separator == ";":
            rows = [[cell.replace(".", ",") if cell[:1].isdigit() else cell for cell in row] for row in rows]
        csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
        return text.getvalue()
