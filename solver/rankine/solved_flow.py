"""From the solver's own state to the flow that a result holds, in metres."""

from dataclasses import replace

import numpy as np

from ..condition import Condition
from ..flow import BoundaryLayer, Flow, Spectrum, WaveCut, WaveEstimates
from ..viscous.boundary_layer import Layer
from ..viscous.closures import heads_shape
from ..viscous.crossflow import wall_directions
from . import flow_checks, wave_field
from .convergence import Iterated
from .double_body import DoubleBody
from .readings import Readings
from .repanelling import Paneller


def flow_of(
    readings: Readings,
    iterated: Iterated,
    double_body: DoubleBody,
    paneller: Paneller,
    condition: Condition,
) -> Flow:
    """`double_body` is that of the hull at rest."""
    waves, lpp = iterated.state.waves, readings.lpp
    real, imaginary = readings.amplitude_parts
    asked, layer = condition.cuts, iterated.state.layer
    estimates = WaveEstimates(
        float(readings.pressure_drag_area),
        float(readings.transverse_drag_area),
        float(readings.transom_drag_area),
        readings.pressure_weight,
        readings.estimate != "pressure" and bool(readings.pressure_drag_area < readings.transverse_drag_area),
    )
    sound = double_body.solved.converged and flow_checks.is_bounded(waves, condition.fn)
    iterated = replace(iterated, converged=iterated.converged and sound)
    outer, *inner = (line * lpp for line in wave_field.profiles(waves))
    return Flow(
        wave_drag_area=float(readings.wave_drag_area),
        viscous_drag_area=float(readings.viscous_drag_area),
        estimates=estimates,
        boundary_layer=_layer_fields(layer, lpp) if layer else None,
        volume=float(double_body.hull.volume) * lpp**3,
        spectrum=Spectrum(readings.directions.angles, readings.directions.widths, real + 1j * imaginary),
        sinkage=float(readings.sinkage),
        trim_deg=float(readings.trim_deg),
        converged=iterated.converged,
        residuals=iterated.residuals,
        unknowns=len(waves.solved.velocities),
        panels=readings.panels,
        pressure=readings.pressure,
        speed=np.linalg.norm(waves.hull_velocities, axis=1),
        waves=tuple(patch * lpp for patch in wave_field.surface_patches(waves)),
        profile=outer,
        inner_profile=inner[0] if inner else None,
        squat=None if condition.depth is None else float(readings.squat),
        keel_clearance=None if condition.depth is None else float(readings.keel_clearance),
        cuts=tuple(
            WaveCut(y, waves.grid.x * lpp, elevation)
            for y, elevation in zip(asked, readings.elevations(np.array(asked)), strict=True)
        ),
        warnings=flow_checks.flow_warnings(iterated, estimates, paneller, condition),
    )


def _layer_fields(layer: Layer, lpp: float) -> BoundaryLayer:
    theta, shape = layer.momentum_thickness * lpp, layer.shape
    separated = layer.separated
    areas = layer.cells.panels.areas
    return BoundaryLayer(
        friction_drag_area=float(layer.friction_drag) * lpp**2,
        pressure_drag_area=float(layer.pressure_drag) * lpp**2,
        wetted_area=2 * float(areas.sum()) * lpp**2,
        separated_area=2 * float(areas[separated].sum()) * lpp**2,
        separating_share=float(layer.separating_share),
        skin_friction=layer.friction * layer.speeds**2,
        wall_directions=wall_directions(layer),
        thickness=theta * (heads_shape(shape) + shape),
        displacement_thickness=theta * shape,
        momentum_thickness=theta,
        shape_factor=shape,
        separated=separated,
    )
