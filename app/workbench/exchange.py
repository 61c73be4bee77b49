"""Hulls from and to files."""

from dataclasses import replace
from pathlib import Path

from ... import formats
from ...errors import InputError
from ...formats.cad.exchange_files import with_surfaces
from ...formats.registry import format_to_write
from ...geometry.detection.placement import UNITS
from ...geometry.hull import Hull
from ...geometry.settings import suggestion
from ..study.equipment import Solid
from .channel import Channel
from .lines import save_reading
from .loading import Table, checked, floating, hull_of

_SAMPLES = Path(__file__).resolve().parents[2] / "samples"
_SAMPLE_LENGTHS = {"series60": 121.92, "wigley": 100.0, "ferry": 40.0}
_MILLIMETRE = 0.001


def sample(name: str) -> Table:
    if name not in _SAMPLE_LENGTHS:
        raise InputError(f"There is no sample '{name}'. {suggestion(name, _SAMPLE_LENGTHS)}")
    return {"file": _SAMPLES / f"{name}.step", "waterline": 0.0, "lpp": _SAMPLE_LENGTHS[name], "bow": "-x"}


def write_faces(hull: Hull, target: str, unit: float = _MILLIMETRE) -> None:
    """As BREP whose numbers are `unit` metres each."""
    assert hull.cad is not None
    write_scaled(hull.cad, hull.frame.unit / unit, Path(target))


def write_scaled(cad: bytes, factor: float, path: Path) -> None:
    from ...occ_io.shapes import from_brep, scaled, to_brep

    path.write_bytes(to_brep(scaled(from_brep(cad), factor)))


def import_hull(hull: Table, target: str) -> Table:
    file = checked(hull=hull).hull
    assert file
    ship, notes = with_surfaces(file.load(), closed=False)
    write_faces(ship, target)
    reading = Path(target).with_suffix(".npz")
    save_reading(ship, reading, _MILLIMETRE)
    afloat = floating(ship, "units", "lpp" if "lpp_m" in ship.assumed else "")
    return {"floating": afloat, "notes": [*ship.warnings, *notes], "reading": reading}


def export_hull(hull: Table, path: str, options: Table, usual_speed: Table | None) -> list[str]:
    """The `usual_speed` serves a format that needs one, if the options give none."""
    ship, said = replace(hull_of(hull), name=Path(path).stem), []
    speed = {key: value for key in ("fn", "knots", "speed") if (value := options.pop(key, None)) is not None}
    needs_speed = "fn" in format_to_write(Path(path), options.get("format")).takes
    if chosen := speed or (needs_speed and usual_speed):
        options["fn"] = checked(conditions=[chosen]).conditions[0].froude_number(ship.lpp)
        said = [f"The command file asks for Fn {options['fn']:.4g}."] if needs_speed else []
    saved = formats.save_hull(ship, path, **options)
    return [*(f"Wrote {file}" for file in saved.files), *said, *ship.warnings, *saved.notes]


def equipment_file(equipment: Table, hull_unit: float, target: str) -> Path:
    """A solid of a study in millimetres: as BREP if it has faces and else as STL, at `target` with that suffix."""
    solid = checked(equipment=[equipment]).equipment[0]
    assert isinstance(solid, Solid)
    model = formats.load_model(solid.file)
    unit = UNITS[solid.units] if solid.units else model.unit or hull_unit
    path = Path(target).with_suffix(".brep" if model.cad else ".stl")
    if model.cad:
        write_scaled(model.cad, unit / _MILLIMETRE, path)
    else:
        from trimesh import Trimesh

        Trimesh(model.vertices * unit / _MILLIMETRE, model.triangles).export(path)
    return path


def cfd(channel: Channel, hull: Table, folder: str, speed: Table, quality: str, scale: float) -> list[str]:
    """The case in a new or empty `folder`, with the solid and the STL on the document's axes inside it."""
    from ...formats.openfoam.case import write_case

    ship, case = hull_of(hull), Path(folder)
    fn = checked(conditions=[speed]).conditions[0].froude_number(ship.lpp)
    channel.progress("Writing the OpenFOAM case", 0, 3)
    lines = [f"Wrote the OpenFOAM case in {case}."]
    lines += write_case(ship, case, fn, quality=quality, scale=scale).notes
    for done, (name, what) in enumerate(
        (("hull.stl", "watertight STL"), ("hull.step", "closed solid")), start=1
    ):
        if channel.stopping:
            return [*lines, f"Stopped before the {what} was written."]
        channel.progress(f"Writing the {what}", done, 3)
        notes = formats.save_hull(ship, case / name, closed=True, scale=scale).notes
        lines += [f"Wrote the {what} {name}.", *notes]
    return lines
