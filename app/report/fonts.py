"""Text in any script in a figure: with an installed font that has its letters, and never as empty boxes."""

import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_REGULAR = 400


@contextmanager
def legible(figure: Figure, *, is_svg: bool) -> Iterator[None]:
    """Draw the figure inside this block.

    An SVG keeps a letter that no font here has as text, for the viewer's fonts. Pixels show its Unicode number.
    """
    with ExitStack() as afterwards:
        for text in figure.findobj(Text, include_self=False):
            if lacking := _lacking(text):
                afterwards.enter_context(_with_other_fonts(text, lacking, is_svg))
        yield


@contextmanager
def _with_other_fonts(text: Text, lacking: set[str], is_svg: bool) -> Iterator[None]:
    written, families = text.get_text(), text.get_fontfamily()
    found = {letter: _family_with(letter) for letter in sorted(lacking)}
    unknown = {letter for letter, family in found.items() if family is None}
    # A file's name may hold bytes that are not text, and no XML may hold those.
    spelt = {letter for letter in unknown if not (is_svg and letter.isprintable())}
    text.set_fontfamily([*families, *dict.fromkeys(filter(None, found.values()))])
    text.set_text(written.translate({ord(letter): f"[U+{ord(letter):04X}]" for letter in spelt}))
    try:
        with ExitStack() as stack:
            if unknown - spelt:
                stack.enter_context(matplotlib.rc_context({"svg.fonttype": "none"}))
                stack.enter_context(warnings.catch_warnings())
                warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from font")
            yield
    finally:
        text.set_fontfamily(families)
        text.set_text(written)


def _lacking(text: Text) -> set[str]:
    letters = {each for each in text.get_text() if not each.isascii() and unicodedata.category(each) != "Cf"}
    for family in text.get_fontfamily() if letters else ():
        font = text.get_fontproperties().copy()
        font.set_family(family)
        known = font_manager.get_font(font_manager.findfont(font))
        letters = {letter for letter in letters if not known.get_char_index(ord(letter))}
    return letters


@cache
def _family_with(letter: str) -> str | None:
    return next((name for name, letters in _installed() if ord(letter) in letters), None)


@cache
def _installed() -> list[tuple[str, frozenset[int]]]:
    """The system's upright families with their letters: sans-serif ones first, and of those the fullest."""
    manager = font_manager.fontManager
    # Matplotlib's own list is as old as its first start.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError):
            manager.addfont(path)
    families = {}
    for font in sorted(manager.ttflist, key=lambda font: (abs(_weight(font) - _REGULAR), font.fname)):
        # Matplotlib's own fonts are for formulas, and one has a box for every letter. So has one of macOS.
        is_text = not Path(font.fname).is_relative_to(matplotlib.get_data_path())
        is_text &= "lastresort" not in font.name.lower().replace(" ", "")
        if is_text and font.style == "normal" and font.name not in families:
            with suppress(OSError, RuntimeError):
                families[font.name] = frozenset(FT2Font(font.fname).get_charmap())
                if _weight(font) != _REGULAR:  # Matplotlib would warn that the family lacks that weight.
                    manager.ttflist.append(replace(font, weight=_REGULAR))
    return sorted(families.items(), key=lambda family: ("Sans" not in family[0], -len(family[1])))


def _weight(font: font_manager.FontEntry) -> int:
    return font_manager.weight_dict[font.weight] if isinstance(font.weight, str) else font.weight
