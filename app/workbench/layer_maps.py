"""The boundary layer on the hull. Its maps have the panels of the pressure's map, and so hold only their values."""

import numpy as np

from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...solver.flow import Flow
from .drawing import on_both_sides, thinned
from .loading import Table

_SHOWN = (2, 98)  # percentiles: the stem and the stern post would leave the rest of a map in one colour


def layer_maps(hull: Hull, flow: Flow | None, fn: float) -> Table:
    if flow is None or (layer := flow.boundary_layer) is None:
        return {}
    speed, unit = f"Fn {fn:.3f}", "mm" if hull.lpp < 20 else "m"
    thickness = layer.thickness * (1000 if unit == "mm" else 1)
    shape = _map(layer.shape_factor, ("Shape factor, H", speed))
    highest = round(float(np.nanmax(layer.shape_factor)), 2)
    shape |= {"span": [shape["span"][0], max(highest, shape["span"][1])]}
    if layer.separated.any():
        shape["values"] = np.where(layer.separated, shape["span"][1], shape["values"])
        shape["ends"] = ("", "separated")
    return {
        "maps": {
            "friction": _map(1e3 * layer.skin_friction, ("Skin friction, 1000 cf", speed)),
            "thickness": _map(thickness, (f"Layer thickness, {unit}", speed)),
            "shape_factor": shape,
        },
        "streamlines": on_both_sides(hull, [thinned(line, 60) for line in flow.limiting_streamlines]),
    }


def _map(values: Floats, title: tuple[str, str]) -> Table:
    values = np.nan_to_num(values, posinf=0.0, neginf=0.0)
    low, high = np.percentile(values, _SHOWN)
    step = 10.0 ** np.floor(np.log10(max(high - low, 1e-9) / 4))
    span = [float(step * np.floor(low / step)), float(step * (np.floor(high / step) + 1))]
    return {"values": values.round(2 - int(np.log10(step))), "span": span, "title": title, "ends": ("", "")}
