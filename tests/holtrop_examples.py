"""The worked examples, with resistances in kN, of Holtrop and Mennen (1982) and Holtrop (1984)."""

from dataclasses import MISSING, fields

from hullwright.geometry.hydrostatics import Hydrostatics
from hullwright.solver.components import result_from_holtrop
from hullwright.solver.condition import KNOT, Appendage, Condition, froude_number

RESISTANCE_1982 = 1793.26
RESISTANCE_1984 = {25: 662, 27: 715, 29: 756, 31: 807, 33: 864, 35: 925}


def _ship(*, lcb_percent, cm, cwp, **given):
    lwl, beam = given["lwl"], given["beam"]
    draft = (given["draft_fore"] + given["draft_aft"]) / 2
    derived = {
        "lpp": lwl,
        "draft": draft,
        "lcb": lwl * (0.5 - lcb_percent / 100),
        "midship_area": cm * beam * draft,
        "waterplane_area": cwp * beam * lwl,
    }
    return Hydrostatics(
        **{field.name: 0.0 for field in fields(Hydrostatics) if field.default is MISSING} | derived | given
    )


EXAMPLE_1982 = _ship(
    lwl=205,
    beam=32,
    draft_fore=10,
    draft_aft=10,
    volume=37500,
    wetted_area=7381.45,
    lcb_percent=-0.75,
    cm=0.98,
    cwp=0.75,
    entrance_angle=12.08,
    bulb_area=20,
    bulb_centre_height=4,
    transom_area=16,
)
EXAMPLE_1984 = _ship(
    lwl=50,
    beam=12,
    draft_fore=3.1,
    draft_aft=3.3,
    volume=900,
    wetted_area=584.9,
    lcb_percent=-4.5,
    cm=0.78,
    cwp=0.80,
    entrance_angle=25,
    transom_area=10,
)


def _solve(ship, knots, **options):
    return result_from_holtrop(ship, Condition(froude_number(knots * KNOT, ship.lpp), "holtrop", **options))


def solve_1982():
    return _solve(EXAMPLE_1982, 25, holtrop_year=1982, stern=10, appendages=(Appendage(50, 1.5),))


def solve_1984(knots):
    return _solve(EXAMPLE_1984, knots, appendages=(Appendage(50, 3),))
