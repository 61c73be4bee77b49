"""What the workbench's engine shows of a search, and what it makes of one that was ended."""

import io
import json
from base64 import b64decode

import numpy as np
import pytest
from hullwright.app.workbench import optimizing
from hullwright.app.workbench.channel import Channel
from hullwright.formats import save_hull
from sample_hulls import OWN_HULLS


class Killed(BaseException):
    pass


class UntilTheFirstShape(io.StringIO):
    def write(self, text):
        super().write(text)
        if text.startswith('{"event": "shape"'):
            raise Killed


@pytest.mark.parametrize("parent", ["mesh", "combatant"])
def test_an_ended_run_gives_the_design_that_it_showed(parent, tmp_path):
    study = {"conditions": [{"fn": 0.3}], "solver": {"method": "holtrop"}, "constraints": [], "equipment": []}
    if parent == "mesh":
        save_hull(OWN_HULLS["wigley"](), tmp_path / "hull.stl", units="mm")
        study["hull"] = {"file": str(tmp_path / "hull.stl"), "units": "mm", "draft": 6.25}
        study["shape_changes"] = [{"kind": "global_shift"}]
    else:
        study["parametric"] = {"kind": "combatant", "bounds": {"draft": [5.0, 7.0]}}
    events, folder, target = UntilTheFirstShape(), str(tmp_path / "run"), str(tmp_path / "best.brep")
    with pytest.raises(Killed):
        optimizing.optimize(Channel(events), study, folder, False, 1, None, target, watched=True)
    *_, progress, shape = map(json.loads, events.getvalue().splitlines())
    shift = np.frombuffer(b64decode(shape["shift"]["values"]), "<f4")
    assert 0 < abs(shift).max() < 2 and len(b64decode(shape["skin"]["points"])) == 12 * len(shift)

    answer = optimizing.best_so_far(study, folder, target)
    assert answer["stopped"] and f"design {progress['done'] - 1}," in answer["status"]
    assert answer["comparison"][1][2] == pytest.approx(100 * progress["best"], abs=0.006)
    assert (tmp_path / "best.brep").stat().st_size and answer["froudenumber"] == 0.3
