"""The optimised hull on the parent's x axis, so that the two can be drawn on top of each other."""

from dataclasses import replace

from ...solver.result import Result
from ..optimization.outcome import Assessment


def aligned(optimized: Assessment, parent: Assessment) -> Assessment:
    """Read from its own file, a hull counts x from its own stem, which the search may have moved.

    Only what is drawn is shifted: the skin, the sectional areas, the panels and the waves.
    """
    frame = parent.hull.frame
    aft = float((optimized.hull.frame.origin - frame.origin) @ frame.axes[0])
    shift = (aft, 0.0, 0.0)

    def shifted(result: Result) -> Result:
        if not (flow := result.flow):
            return result
        waves = tuple(grid + shift for grid in flow.waves)
        inner = None if flow.inner_profile is None else flow.inner_profile + shift
        flow = replace(
            flow, panels=flow.panels + shift, waves=waves, profile=flow.profile + shift, inner_profile=inner
        )
        return replace(result, flow=flow)

    return replace(
        optimized,
        hull=optimized.hull.moved(lambda points: points + shift),
        hydrostatics=replace(optimized.hydrostatics, stations=optimized.hydrostatics.stations + aft),
        results=tuple(map(shifted, optimized.results)),
    )
