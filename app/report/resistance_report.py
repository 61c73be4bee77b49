"""The report of one hull over its speeds."""

from collections.abc import Sequence
from pathlib import Path

from ...solver.result import Result
from .. import tables
from ..analysis.sweep import Sweep
from ..tables import CT, CW, FN, KNOTS, Record
from . import flow_plots, layer_plots, lines_plots, speed_plots
from .page import Page, Picture, Section, picture, write_page
from .style import house_style
from .summaries import describe, hydrostatics_tables

MOST_SPEEDS_DRAWN = 3


def write_resistance_report(sweep: Sweep, path: Path) -> None:
    records = sorted(sweep.records, key=lambda record: record["fn"])
    with house_style():
        sections = [
            _resistance(records),
            *_extras(sweep, records),
            *filter(None, map(_waves, _drawn(sweep.results))),
            _hull(sweep),
        ]
    page = Page(
        title=f"Resistance of {sweep.hull.name}",
        subtitle=describe(sweep.results[0].condition),
        headlines=_headlines(records),
        sections=sections,
        warnings=[*sweep.hull.warnings, *sweep.warnings],
        alarm=sweep.failure,
    )
    write_page(page, path)


def flow_pictures(results: Sequence[Result]) -> list[Picture]:
    """The waves and pressures of one result, or of the parent's and the optimised hull's."""
    lpp = results[0].hydrostatics.lpp
    flows = [result.flow for result in results if result.flow]
    spectra = [result.spectrum for result in results if result.spectrum]
    pictures = []
    if flows:
        pictures.append(picture("The wave pattern from above.", flow_plots.wave_pattern(flows, lpp)))
        pictures.append(picture("The wave along the hull.", flow_plots.wave_profile(flows, lpp)))
    if spectra:
        figure = flow_plots.spectrum(spectra, [result.hydrostatics.wetted_area for result in results])
        pictures.append(
            picture("The free wave spectrum: transverse waves below 35°, diverging above.", figure)
        )
    if len(flows) == 1 and flows[0].cuts:
        pictures.append(
            picture("Wave cuts, by distance from the centreplane.", flow_plots.wave_cuts(flows[0], lpp))
        )
    if flows:
        pictures.append(picture("The dynamic pressure on the hull.", flow_plots.pressures(flows, lpp)))
    if flows and all(flow.boundary_layer for flow in flows):
        pictures += [
            picture(
                "The skin friction, over the ship's dynamic pressure.", layer_plots.skin_friction(flows, lpp)
            ),
            picture("The thickness of the boundary layer.", layer_plots.thickness(flows, lpp)),
            picture(
                "Limiting streamlines, from the side and from below. Separated flow is orange.",
                layer_plots.limiting_streamlines(flows, lpp),
            ),
        ]
    return pictures


def _headlines(records: Sequence[Record]) -> list[tuple[str, str, str]]:
    """Of the fastest speed that has a solution, if any has."""
    fastest = max(records, key=lambda record: (record["converged"], record["fn"]))
    total, power = tables.forces([fastest])
    doubt = "" if fastest["converged"] else ", no solution"
    return [
        ("Speed", f"{KNOTS.text(fastest)} kn", f"Fn {FN.text(fastest)}{doubt}"),
        ("Total resistance", f"{total.text(fastest)} {total.unit}", f"Ct {CT.text(fastest)}e-3"),
        ("Effective power", f"{power.text(fastest)} {power.unit}", "in calm water"),
        ("Wave resistance", f"{100 * fastest['cw'] / fastest['ct']:.0f} %", f"Cw {CW.text(fastest)}e-3"),
    ]


def _resistance(records: Sequence[Record]) -> Section:
    captions = {
        "total": "Total resistance.",
        "power": "Effective power.",
        "coefficients": "Resistance coefficients.",
    }
    if any(record["sinkage_m"] for record in records):
        captions |= {"sinkage": "Sinkage amidships, down.", "trim": "Trim, bow up."}
    if any(record["squat_m"] for record in records):
        captions["squat"] = "Squat: the sinkage of the end that sinks most."
    if any(record["interference"] for record in records):
        captions["interference"] = "The resistance over twice that of one hull alone, less 100 %."
    curves = speed_plots.curves(records)
    pictures = [
        picture(caption, speed_plots.over_speed(records, *curves[name]))
        for name, caption in captions.items()
        if len(records) > 1
    ]
    shown = [
        tables.results_table(records),
        *tables.surroundings_tables(records),
        tables.components_table(records),
    ]
    is_crossed = pictures and not all(record["converged"] for record in records)
    return Section(
        "Resistance", "A red cross marks a value that is no solution." if is_crossed else "", shown, pictures
    )


def _extras(sweep: Sweep, records: Sequence[Record]) -> list[Section]:
    sections = []
    if sweep.ship:
        text = f"At {sweep.ship.scale:g} times the size, by the ITTC 1978 method, without air resistance."
        sections.append(Section("The ship", text, [tables.ship_table(records)]))
    if any("grid_study" in record for record in records):
        text = "The uncertainty is that of the fine grid. It leaves out the error of the method itself."
        sections.append(Section("Grid study", text, [tables.uncertainty_table(records)]))
    return sections


def _drawn(results: Sequence[Result]) -> list[Result]:
    """The slowest, the middle and the fastest of a long sweep."""
    by_speed = sorted(results, key=lambda result: result.fn)
    if len(by_speed) <= MOST_SPEEDS_DRAWN:
        return by_speed
    return [by_speed[0], by_speed[len(by_speed) // 2], by_speed[-1]]


def _waves(result: Result) -> Section | None:
    pictures = flow_pictures([result])
    text = "" if result.converged else "This flow did not converge."
    if result.condition.dispersion(result.hydrostatics.lpp).is_near_critical:
        text = "There is no steady flow so near the critical speed, so these pictures show no solution."
    return Section(f"Waves at Fn {result.fn:.3f}", text, pictures=pictures) if pictures else None


def _hull(sweep: Sweep) -> Section:
    hull, at_rest = sweep.hull, sweep.results[0].hydrostatics
    return Section(
        "Hull",
        f"Assumed: {tables.assumptions(hull)}." if hull.assumed else "",
        hydrostatics_tables(at_rest.as_json(hull.frame)),
        [
            picture("Body plan.", lines_plots.body_plan([hull], at_rest.draft)),
            picture("Sectional areas.", lines_plots.sectional_areas([at_rest])),
        ],
    )
