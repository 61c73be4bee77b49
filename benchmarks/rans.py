"""The size of the OpenFOAM mesh for the KCS at each quality: the last column of the table in docs/rans.md."""

import tempfile
from pathlib import Path

from hullwright import load
from hullwright.formats.openfoam.case import write_case
from hullwright.formats.openfoam.domain import REFINEMENTS
from papers import SHARED


def main() -> None:
    hull = load(SHARED / "hulls" / "kcs.iges", waterline=0, lpp=7.2786)
    with tempfile.TemporaryDirectory() as folder:
        for quality in REFINEMENTS:
            case = write_case(hull, Path(folder) / quality, 0.26, quality=quality)
            print(f"{quality}: {case.cells:,} cells before refinement near the hull")


if __name__ == "__main__":
    main()
