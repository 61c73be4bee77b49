"""What the window shows of a search besides its progress.

The event "earlier" holds the designs that a resumed run had, and "shape" the best hull so far.
"""

import math
import time
from collections.abc import Callable
from contextlib import closing
from functools import cached_property
from pathlib import Path

import numpy as np

from ...errors import HullwrightError
from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.mesh.curvature import vertex_normals
from ...optimizer.evaluation import Evaluation
from ...optimizer.problem import ratios_to
from ...optimizer.space import Design as Geometry
from ...optimizer.space import DesignSpace
from ..optimization.history import Design
from ..optimization.outcome import Progress
from ..optimization.run_store import RunStore
from ..optimization.search import RUN_FILE
from ..study.setup import design_space, with_room_for_equipment
from ..study.study import Study
from . import surfaces
from .channel import Channel
from .comparing import shell_shift
from .loading import Table

_PAUSE = 10  # times as long as the last shape took, so that drawing takes a tenth of a quick search at most
_LEAST_SHIFT = 1e-4  # of Lpp, for the end of the legend


def stored_designs(out: Path) -> dict[int, Evaluation]:
    """Empty unless the parent is solved."""
    if not (out / RUN_FILE).is_file():
        return {}
    with closing(RunStore(out / RUN_FILE)) as store:
        designs = dict(store)
    return designs if 0 in designs and designs[0].status == "solved" else {}


class Watch:
    """Give its methods to `run_study`. The progress goes on to `tell`."""

    def __init__(
        self, channel: Channel, study: Study, hull: Hull | None, out: Path, tell: Callable[[Progress], None]
    ) -> None:
        self._channel, self._study, self._hull, self._tell = channel, study, hull, tell
        self._unsent: tuple[Floats, float] | None = None
        self._best: float | None = None
        self._due = 0.0
        self._send_earlier(stored_designs(out))

    def progress(self, event: Progress) -> None:
        is_best = event.feasible and event.objective == event.best
        self._best = event.best if is_best else None
        self._tell(event)
        if event.stage != "preparing":
            self._send_shape(now=event.stage != "searching")

    def design(self, design: Design) -> None:
        """Follows the progress of the same design."""
        if self._best is not None and design.number:
            self._unsent, self._best = (np.array(list(design.variables.values())), self._best), None
            self._send_shape(now=False)

    def _send_earlier(self, designs: dict[int, Evaluation]) -> None:
        rows, best = [], None
        for done, design in enumerate(designs.values(), start=1):
            if design.status == "solved":
                ratio = float(ratios_to(designs[0].objectives, design.objectives).mean())
                if design.feasible and (best is None or ratio < best):
                    best, self._unsent = ratio, (design.values, ratio)
                rows.append({"done": done, "objective": ratio, "best": best, "feasible": design.feasible})
        if rows:
            self._channel.send("earlier", designs=rows)

    @cached_property
    def _space(self) -> DesignSpace:
        return design_space(with_room_for_equipment(self._study, self._hull), self._hull)

    def _send_shape(self, now: bool) -> None:
        if self._unsent is None or (time.monotonic() < self._due and not now):
            return
        (values, ratio), self._unsent = self._unsent, None
        try:
            space, began = self._space, time.thread_time()
            self._channel.send("shape", **_shape(space, values, ratio))
            self._due = time.monotonic() + _PAUSE * (time.thread_time() - began)
        except (HullwrightError, ValueError) as error:  # No picture is worth the search.
            self._channel.log(f"The best shape cannot be shown: {error}")
            self._due = math.inf


def _shape(space: DesignSpace, values: Floats, ratio: float) -> Table:
    parent, hull = space.parent, Geometry(space, values).beside_parent
    if space.family:
        shift = shell_shift(hull, parent)
    else:
        normals = vertex_normals(parent.vertices, parent.triangles)
        shift = ((hull.vertices - parent.vertices) * normals).sum(axis=1)
    limit = max(surfaces.usual_size(hull.vertices, hull.triangles, shift, 99), _LEAST_SHIFT * parent.lpp)
    title = f"Best: {100 * ratio:.1f} %", "Shell moved, m"
    return {"skin": surfaces.skin(hull), "shift": surfaces.colouring(shift, limit, title, ("in", "out"))}
