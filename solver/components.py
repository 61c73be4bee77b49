"""From a method's waves to a whole result: friction, form, appendages and the allowance are added here."""

from dataclasses import replace

from ..geometry.hydrostatics import Hydrostatics
from ..messages import Message, Setting
from .condition import Condition, speed_at
from .estimates import holtrop
from .flow import Flow, Spectrum
from .plausibility import faults
from .result import Result
from .shallow_water import critical_speed_faults, form_factor_rise
from .viscous.friction import ittc57, local_friction_area

TURBULENT_REYNOLDS = 3e5  # below this, the flow along a smooth plate stays laminar
SHORTEST_SHIP = 15.0  # metres; a shorter hull may be a model, and Holtrop's allowance comes from ship trials
# Cw and Cwp always differ somewhat. These two are our own choice of when the gap matters: it is a large part
# of Cwp, and it shows in the total. They decide a warning, and no result.
_GAP_OF_CWP, _GAP_OF_TOTAL = 1 / 3, 0.02


def result_from_flow(flow: Flow, at_rest: Hydrostatics, condition: Condition) -> Result:
    components = _viscous(at_rest, condition, flow) | {
        "wave": float(flow.wave_drag_area) / at_rest.wetted_area
    }
    warnings = flow.warnings + _friction_warnings(at_rest, condition)
    missing = flow.spectrum.drag_area - flow.wave_drag_area
    total = sum(components.values()) * at_rest.wetted_area
    if condition.wave_estimate == "pressure" and missing > max(
        _GAP_OF_CWP * flow.spectrum.drag_area, _GAP_OF_TOTAL * total
    ):
        warnings += (
            Message(
                "Cw is far below Cwp: the pressures on the hull miss energy that its waves carry away, "
                "so Cw and the total read low.",
                "Use {blend} or {nonlinear}." if condition.method == "linear" else "Use {blend}.",
                blend=Setting("wave_estimate", "blend"),
                nonlinear=Setting("method", "nonlinear"),
            ),
        )
    found = faults(flow, at_rest, sum(components.values()), condition.fn)
    return _checked(
        Result(
            condition,
            at_rest,
            components,
            flow.spectrum,
            flow,
            warnings=found + warnings,
            plausible=not found,
        )
    )


def result_from_spectrum(spectrum: Spectrum, at_rest: Hydrostatics, condition: Condition) -> Result:
    """For a method that finds the free waves and no flow."""
    components = _viscous(at_rest, condition) | {"wave": spectrum.drag_area / at_rest.wetted_area}
    warnings = _ignored_options(condition) + _friction_warnings(at_rest, condition)
    return _checked(Result(condition, at_rest, components, spectrum, warnings=warnings))


def result_from_holtrop(at_rest: Hydrostatics, condition: Condition) -> Result:
    ship, speed, density = particulars(at_rest), speed_at(condition.fn, at_rest.lpp), condition.water.density
    forces = {
        "wave": holtrop.wave_resistance(ship, speed, density, condition.holtrop_year),
        "bulb": holtrop.bulb_resistance(ship, speed, density),
        "transom": holtrop.transom_resistance(ship, speed, density),
    }
    reference = density * speed**2 / 2 * at_rest.wetted_area
    components = _viscous(at_rest, condition) | {name: force / reference for name, force in forces.items()}
    warnings = holtrop.range_warnings(ship, speed, condition.holtrop_year) + _ignored_options(condition)
    if condition.allowance is None:
        components["allowance"] = holtrop.correlation_allowance(ship) * _with_appendages(at_rest, condition)
        if ship.length < SHORTEST_SHIP:
            warnings += (
                Message(
                    "The total includes Holtrop's allowance for ships, but this hull is {length:.3g} m long.",
                    "For a towing-tank model, give {none}.",
                    length=ship.length,
                    none=Setting("allowance", 0),
                ),
            )
    return _checked(
        Result(condition, at_rest, components, warnings=warnings + _friction_warnings(at_rest, condition))
    )


def _checked(result: Result) -> Result:
    if unsteady := critical_speed_faults(result.condition, result.hydrostatics.lpp):
        result = replace(result, warnings=unsteady + result.warnings, plausible=False)
    if result.ct > 0:
        return result
    warning = Message(
        "The total resistance at Fn {fn:.3g} is not positive, so it is no solution.",
        "Check {option.allowance} and the hull's units.",
        fn=result.fn,
    )
    return replace(result, warnings=(warning, *result.warnings))


def particulars(at_rest: Hydrostatics) -> holtrop.Particulars:
    """Holtrop's inputs, as measured from the hull, or from one hull of a catamaran."""
    at_rest = at_rest.one_hull
    draft = (at_rest.draft_fore + at_rest.draft_aft) / 2
    return holtrop.Particulars(
        length=at_rest.lwl,
        beam=at_rest.beam,
        draft=draft,
        draft_forward=at_rest.draft_fore,
        volume=at_rest.volume,
        lcb=at_rest.lcb_percent,
        cm=at_rest.midship_area / (at_rest.beam * draft),
        cwp=at_rest.cwp,
        entrance_deg=at_rest.entrance_angle,
        bulb_area=at_rest.bulb_area,
        bulb_height=at_rest.bulb_centre_height - (at_rest.draft - at_rest.draft_fore),
        transom_area=at_rest.transom_area,
    )


def form_factor(at_rest: Hydrostatics, condition: Condition) -> float:
    """1 + k: the user's, or Holtrop's, which for the slenderest hulls would fall below a flat plate's."""
    if condition.form_factor is not None:
        return condition.form_factor
    in_deep_water = holtrop.form_factor(particulars(at_rest), condition.holtrop_year, condition.stern)
    return max(in_deep_water, 1.0) + form_factor_rise(at_rest.draft, condition.depth)


def _viscous(at_rest: Hydrostatics, condition: Condition, flow: Flow | None = None) -> dict[str, float]:
    reynolds = condition.reynolds(at_rest.lpp, at_rest.lwl)
    friction = plate = float(ittc57(reynolds))
    if flow is not None and condition.friction == "local":
        friction = local_friction_area(flow, reynolds) / at_rest.wetted_area
    if flow and condition.form_factor_source == "computed":
        form = flow.viscous_drag_area / at_rest.wetted_area - friction
    else:
        form = (form_factor(at_rest, condition) - 1) * friction
    components = {"friction": friction, "form": form}
    if condition.appendages:
        equivalent_area = sum(part.area * part.form_factor for part in condition.appendages)
        components["appendages"] = plate * equivalent_area / at_rest.wetted_area
    if condition.allowance:
        components["allowance"] = condition.allowance * _with_appendages(at_rest, condition)
    return components


def _with_appendages(at_rest: Hydrostatics, condition: Condition) -> float:
    """The whole wetted area over that of the bare hull."""
    return 1 + sum(part.area for part in condition.appendages) / at_rest.wetted_area


def _friction_warnings(at_rest: Hydrostatics, condition: Condition) -> tuple[str, ...]:
    warnings = []
    if (reynolds := condition.reynolds(at_rest.lpp, at_rest.lwl)) < TURBULENT_REYNOLDS:
        warnings.append(
            Message(
                "The Reynolds number is only {reynolds:.2g}: too low for the ITTC-57 line of turbulent flow.",
                "If the hull is not {length:.3g} m long, give {option.units}.",
                reynolds=reynolds,
                length=at_rest.lwl,
            )
        )
    borrows_form_factor = condition.form_factor_source == "holtrop" and condition.method != "holtrop"
    if borrows_form_factor and (unusual := holtrop.unusual_proportions(particulars(at_rest))):
        names = " and ".join(", ".join(each.name for each in unusual).rsplit(", ", 1))
        warnings.append(
            Message(
                "Holtrop's form factor is used outside its range of {names}, "
                "so the total resistance is uncertain, though Cw is not affected.",
                "If you know 1 + k, give it as {option.form_factor}.",
                names=names,
            )
        )
    return tuple(warnings)


def _ignored_options(condition: Condition) -> tuple[str, ...]:
    asked = {"sinkage or trim": condition.attitude == "free", "wave cuts": bool(condition.cuts)}
    return tuple(
        Message(
            "The {method} method finds no {what}.",
            "Use a linear or nonlinear {option.method} for that.",
            method=condition.method,
            what=what,
        )
        for what, wanted in asked.items()
        if wanted
    )
