"""The hydrostatic table: one row for each draft and trim."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...files import refuse_overwriting
from ...formats import write_csv
from ...geometry.arrays import Floats
from ...geometry.hull import Hull
from ...geometry.hydrostatic_table import Loadings
from ...geometry.settings import suggestion
from ..tables import Quantity, Table

MOST_ROWS = 2000
COLUMNS = (
    Quantity("draft_m", "Draft", "m", decimals=3),
    Quantity("trim_m", "Trim", "m", decimals=3),
    Quantity("displacement_t", "Displacement", "t"),
    Quantity("volume_m3", "Volume", "m³"),
    Quantity("lcb_m", "LCB", "m", decimals=3),
    Quantity("lcf_m", "LCF", "m", decimals=3),
    Quantity("kb_m", "KB", "m", decimals=3),
    Quantity("bm_m", "BM", "m", decimals=3),
    Quantity("km_m", "KM", "m", decimals=3),
    Quantity("kml_m", "KML", "m"),
    Quantity("tpc_t", "TPC", "t/cm"),
    Quantity("mct_t_m", "MCT", "t m/cm"),
    *(Quantity(name.lower(), name, decimals=4) for name in ("Cb", "Cp", "Cm", "Cwp")),
    Quantity("waterplane_area_m2", "Waterplane area", "m²"),
    Quantity("wetted_area_m2", "Wetted area", "m²"),
    Quantity("lwl_m", "Lwl", "m"),
    Quantity("beam_m", "Bwl", "m"),
    Quantity("draft_fore_m", "Draft fore", "m", decimals=3),
    Quantity("draft_aft_m", "Draft aft", "m", decimals=3),
)
_PRINTED = COLUMNS[:16]


@dataclass(frozen=True)
class HydrostaticTable:
    """Each of the `rows` has the keys of the command line's JSON. `warnings` names the rows that are left out."""

    rows: tuple[dict[str, Any], ...]
    warnings: tuple[str, ...]
    _source: Path | None = None

    def array(self, key: str) -> Floats:
        """One column, such as "km_m"."""
        if not isinstance(key, str) or key not in self.rows[0]:
            raise InputError(f"The table has no column {key!r}. {suggestion(str(key), self.rows[0])}")
        return np.array([row[key] for row in self.rows])

    def save(self, path: Path | str) -> None:
        """As CSV, with the keys as its header."""
        if not isinstance(path, str | PathLike):
            raise InputError(f"`path` is {path!r:.60}. Give a path.")
        refuse_overwriting(Path(path), [self._source])
        keys = [column.key for column in COLUMNS]
        write_csv(Path(path), keys, [[row[key] for key in keys] for row in self.rows])


def hydrostatic_table(
    hull: Hull, drafts: Sequence[float], trims: Sequence[float], density: float
) -> HydrostaticTable:
    """All drafts at the first trim, then all at the next."""
    _check(hull, drafts, trims)
    loadings, rows, warnings = Loadings(hull), [], []
    for trim in map(float, dict.fromkeys(trims)):
        awash = []
        for draft in map(float, dict.fromkeys(drafts)):
            if loadings.is_awash(draft, trim):
                awash.append(f"{draft:g}")
            else:
                rows.append(loadings.record(draft, trim, density))
        if awash:
            trimmed = f" with a trim of {trim:g} m" if trim else ""
            limit = (
                "the top of the side, or reaches the bridge deck,"
                if hull.is_catamaran
                else "the top of the side"
            )
            warnings.append(f"The water is over {limit} at a draft of {', '.join(awash)} m{trimmed}.")
    if not rows:
        raise InputError(f"{warnings[0]} Give a smaller draft or trim.")
    return HydrostaticTable(
        tuple(rows), tuple(f"{each} The table leaves that out." for each in warnings), hull.path
    )


def printed(table: HydrostaticTable) -> Table:
    return Table(
        [each.heading for each in _PRINTED], [[each.text(row) for each in _PRINTED] for row in table.rows]
    )


def _check(hull: Hull, drafts: Sequence[float], trims: Sequence[float]) -> None:
    if not 0 < len(drafts) * len(trims) <= MOST_ROWS:
        raise InputError(
            f"{len(drafts)} drafts and {len(trims)} trims are given. Give at least one of each, for at most "
            f"{MOST_ROWS} rows."
        )
    for draft in drafts:
        if not 1e-5 * hull.lpp < draft < math.inf:
            raise InputError(f"At a draft of {draft:g} m the hull is not afloat. Give drafts above 0.")
    for trim in trims:
        if not abs(trim) <= hull.lpp / 4:
            raise InputError(
                f"A trim of {trim:g} m is too large for an Lpp of {hull.lpp:.4g} m. Give the draft aft less the "
                "draft forward, in metres."
            )
