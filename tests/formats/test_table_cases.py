"""Made-up tables, each after a kind that people keep, with the volume of the hull that it was made from."""

from pathlib import Path

import pytest
from format_hulls import volume
from hullwright.errors import InputError
from hullwright.formats import load_hull, read_wave_cuts
from hullwright.geometry.detection.model import Placement

CASES = Path(__file__).parent.parent / "cases"
VOLUMES = {
    "station-blocks.txt": ({"draft": 2.5}, 423.4),
    "index-and-height.csv": ({"draft": 2.5, "lpp": 40}, 429.7),
    "no-baseline-column.csv": ({"waterline": 10}, 41794),
    "max-half-beam-row.csv": ({"draft": 2.5, "lpp": 40}, 423.4),
    "feet-inches-eighths.csv": ({"draft": 2.5}, 423.4),
    "title-names-feet.csv": ({"draft": 2}, 318.2),
    "baseline-dashes-across.csv": ({"draft": 2}, 318.2),
    "heading-name-and-height.csv": ({"draft": 2}, 318.2),
    "fp-row-of-dashes.csv": ({"draft": 2, "lpp": 40}, 295.4),
    "full-breadths.csv": ({"draft": 2}, 318.2),
    "heights-block.csv": ({"draft": 2}, 318.2),
    "two-pages.csv": ({"draft": 2}, 318.2),
    "waterlines-in-per-cent.csv": ({"draft": 6}, 5876),
    "ellipsis.csv": ({"draft": 6}, 5876),
}


@pytest.mark.parametrize("name", VOLUMES)
def test_each_kind_of_table_gives_its_volume(name):
    placement, right = VOLUMES[name]
    hull = load_hull(CASES / name, Placement(**placement), beam=8 if name.startswith("max") else None)
    assert volume(hull) == pytest.approx(right, rel=0.02)
    unused = [part.cells for part in hull.table.unused if part.role not in ("a note", "numbering")]
    # Those buttocks stop at the third of six stations.
    assert unused == ["B12:C14"] * (name == "heights-block.csv")
    assert any("lowest waterline" in warning for warning in hull.warnings) == name.startswith("no-baseline")


def test_frame_numbers_need_their_spacing(tmp_path):
    with pytest.raises(InputError, match=r"frame numbers.*Frame spacing"):
        load_hull(CASES / "frame-numbers.csv", Placement(draft=2))
    (tmp_path / "a.csv").write_text("Frame spacing 0.5 m\n" + (CASES / "frame-numbers.csv").read_text())
    assert volume(load_hull(tmp_path / "a.csv", Placement(draft=2))) == pytest.approx(318.2, rel=0.02)


def test_a_wave_cut_takes_its_row_of_units():
    (cut,), (clean,) = (read_wave_cuts(CASES / f"cut-{name}.csv", y=15) for name in ("units-row", "clean"))
    assert cut.x == pytest.approx(clean.x)
    assert cut.elevation == pytest.approx(clean.elevation, rel=1e-3)
