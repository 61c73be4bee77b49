"""One hull in random mixtures of the forms of a table. Each is read right or refused, and none is read wrong."""

import numpy as np
import pytest
from format_hulls import volume
from hullwright.errors import InputError
from hullwright.formats import load_hull
from hullwright.formats.common.cells import read_sheets
from hullwright.formats.common.format import ReadOptions
from hullwright.formats.common.source import Source
from hullwright.formats.offsets.table.reading import read_table
from hullwright.geometry.detection.model import Placement
from table_styles import HALF_BEAM, LEVELS, STEP, Style, exact_volume, half_breadth, keel

SEEDS = range(120)


def options_of(style):
    placement = {name: value for name, value in style.options.items() if name != "beam"}
    return ReadOptions(Placement(**placement), style.options.get("beam"))


def fault_in(table, style):
    """How the sections differ from the launch, if they do. They are checked unlofted, which is stricter and quicker."""
    sections = [section * (table.unit or 1.0) for section in table.sections]
    x = np.array([section[0, 0] for section in sections])
    if len(x) != len(style.x) or np.abs(x - style.x).max() > 0.01:
        return f"stations at {x}"
    for place, section in zip(style.x, sections, strict=True):
        _, y, z = section.T
        exact = np.nan_to_num(half_breadth(place, z))
        if np.abs(y - exact)[y > 0].max(initial=0) > 0.01 * HALF_BEAM or exact[y == 0].max(initial=0) > 0.1:
            return f"half-breadths {y} for {exact}"
        # Zeros under a section are offsets like any other, so it starts at the last of them.
        lowest = keel(place) - (STEP if "beam" in style.options else 0) - 0.03
        if y.any() and (
            not lowest <= z[max((y > 0).argmax() - 1, 0)] < keel(place) + 0.03 or z[-1] < LEVELS[-1] - 0.01
        ):
            return f"heights {z}"
    return None


def test_no_mixture_is_read_wrong_and_nearly_all_are_read(tmp_path):
    read, path = [], tmp_path / "a.csv"
    for seed in SEEDS:
        style = Style(seed)
        path.write_text(style.text, encoding="utf-8")
        try:
            table = read_table(Source(path), options_of(style))
        except InputError:
            read += [False] * (not style.is_vague)
            continue
        read += [True] * (not style.is_vague)
        assert fault_in(table, style) is None, f"seed {seed}:\n{style.text}"
        filled = sum(bool(cell) for row in read_sheets(Source(path))[0].rows for cell in row.cells)
        assert sum(part.count for part in (*table.reading.used, *table.reading.unused)) == filled, (
            f"seed {seed}"
        )
    assert np.mean(read) >= 0.97


@pytest.mark.parametrize("seed", range(3))
def test_a_mixture_is_lofted_to_the_exact_volume(tmp_path, seed):
    style = Style(seed)
    (tmp_path / "a.csv").write_text(style.text, encoding="utf-8")
    options = options_of(style)
    assert volume(load_hull(tmp_path / "a.csv", options.placement, beam=options.beam)) == pytest.approx(
        exact_volume(), rel=0.005
    )
