"""Ways to spare a test the work that it does not check."""

from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

from hullwright.solver.free_surface.resolution import RESOLUTIONS


@contextmanager
def on_few_panels():
    """Three qualities that still differ, each far coarser than its name."""
    few = {
        quality: replace(
            RESOLUTIONS[quality],
            widening=1.25,
            along=along,
            around=along // 4,
            per_wavelength=along // 2,
            per_length=along,
        )
        for quality, along in (("coarse", 24), ("medium", 32), ("fine", 42))
    }
    with patch.dict(RESOLUTIONS, few):
        yield


def without_report():
    return patch("hullwright.app.report.outcome_files.write_optimization_report", lambda *_: None)
