"""Every example runs by itself from any folder, prints what it should, and writes only into out/ there."""

import re
import subprocess
import sys

import pytest
from conftest import ROOT

# The files that each must write, and a check on the numbers that it prints, by their labels.
EXPECTED = {
    "hydrostatics": (["body-plan.png", "series60.stl"], lambda n: 0.58 < n["Block coefficient"] < 0.61),
    "speed_sweep": (
        ["resistance.png", "waves.png"],
        lambda n: len(n) == 4 and list(n.values()) == sorted(n.values()),
    ),
    "model_to_ship": (
        ["model.step"],
        lambda n: (
            0 < n["Its grid uncertainty"] < 0.1 * n["Cw x 1000"]
            and 0.6 < 1000 * n["Ship resistance"] / (25**3 * n["Model resistance"]) < 1
        ),
    ),
    "first_study": (
        ["my-study.toml", "optimized.step", "report.html"],
        lambda n: n["Change of the total resistance"] < -2,
    ),
    "own_objective": (["wave-profile.png"], lambda n: n["Change of the bow wave"] < -3),
    "limit_on_trim": (
        [],
        lambda n: (
            0.02 < abs(n["Trim of the new hull"] - n["Trim of the parent"]) < 0.033
            and n["Change of the total resistance"] < -0.5
        ),
    ),
    "own_shape_change": (
        ["wigley-new.step"],
        lambda n: 1.4998 <= n["BM of the new hull"] < 1.51 and n["Change of the total resistance"] < -2,
    ),
    "ferry_in_a_fairway": (
        [],
        lambda n: (
            n["Depth Froude number at 12 knots"] < 1 < n["Depth Froude number at 25 knots"]
            and 0.1 < n["Squat at 12 knots"] < 0.3
        ),
    ),
    "pareto_front": (["front.png", "best-at-sprint.step"], lambda n: n["Designs on the front"] > 2),
}


@pytest.mark.parametrize("name", sorted(script.stem for script in (ROOT / "examples").glob("*.py")))
def test_an_example_runs(name, tmp_path):
    files, is_right = EXPECTED[name]
    before = set((ROOT / "examples").iterdir()) | set((ROOT / "samples").iterdir())
    command = [sys.executable, ROOT / "examples" / f"{name}.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    numbers = {label: float(text) for label, text in re.findall(r"^(\w.*?): (-?[\d.]+)", done.stdout, re.M)}
    assert is_right(numbers), done.stdout
    own = tmp_path / "out" / name
    assert all((own / file).stat().st_size for file in files)
    assert all(path.is_relative_to(own) for path in tmp_path.rglob("*") if path.is_file())
    assert before == set((ROOT / "examples").iterdir()) | set((ROOT / "samples").iterdir())


def test_the_code_of_the_api_page_runs(tmp_path, monkeypatch):
    """From the second block on. The first runs the default study, which other tests do."""
    page = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
    first, *others = re.findall(r"```python\n(.*?)```", page, re.S)
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "page"}
    for block in (first.partition("flow =")[0], *others):
        exec(block, names)
    assert names["best"].changes["power"] < -0.01 and (tmp_path / "body-plan.png").is_file()
