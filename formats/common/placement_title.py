"""A hull's placement in the title line of a file that has no field for it, so that it reads back the same."""

import re
import unicodedata
from dataclasses import dataclass
from typing import cast

from ...geometry.detection.model import Bow, Placement
from .decoding import number


@dataclass(frozen=True)
class PlacementTitle:
    """Metres. `waterline` is on the file's vertical axis."""

    lpp: float
    waterline: float
    bow: Bow

    def title(self, name: str, width: int) -> str:
        facts = f"Lpp {self.lpp:.8g} m WL {round(self.waterline, 7) + 0.0:.8g} m bow {self.bow}"
        return f"{title_name(name, max(width - len(facts) - 1, 1))} {facts}"


def title_name(name: str, width: int = 40) -> str:
    """A user's name, in any script, as one word that can neither end its line, start a comment nor close a quote.

    `width` counts bytes of UTF-8, as the programs that read a title into a field of fixed size do.
    """
    signs = (
        sign if sign in "_.+-" or unicodedata.category(sign)[0] in "LMN" else " "
        for sign in unicodedata.normalize("NFC", name)
    )
    word = "_".join("".join(signs).split()).strip("_.+-")
    return word.encode()[:width].decode(errors="ignore") or "hull"


def stated_in(text: str) -> Placement | None:
    """The placement that `PlacementTitle.title` left near the start of `text`."""
    found = re.search(r"Lpp\s+(\S+)\s+m\s+WL\s+(\S+)\s+m\s+bow\s+([+-]x)", text[:2000], re.IGNORECASE)
    if found is None:
        return None
    return Placement(
        lpp=number(found[1]), waterline=number(found[2]), bow=cast(Bow, found[3].lower()), up="+z"
    )
