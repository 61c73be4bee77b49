"""Names in any script, in figures."""

import io
from xml.etree import ElementTree

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from hullwright.app.report import fonts
from hullwright.app.report.style import house_style, plot
from matplotlib import font_manager

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def system_fonts(monkeypatch):
    """A machine with no fonts but matplotlib's own, and those that a test adds to this list."""
    paths, manager = [], font_manager.fontManager
    monkeypatch.setattr(manager, "ttflist", [font for font in manager.ttflist if "mpl-data" in font.fname])
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    for cached in (fonts._installed, fonts._family_with):
        monkeypatch.setattr(fonts, cached.__name__, cached.__wrapped__)
    return paths


def drawn(title, kind="png", **options):
    with house_style():
        figure, axes = plot("", "", 2, 1)
        axes.set_title(title)
    figure.savefig(content := io.BytesIO(), format=kind, **options)
    assert axes.get_title("left") == title
    return content.getvalue()


@pytest.mark.parametrize("name", ["Αργώ", "Аврора", "سفينة"])
def test_these_scripts_need_no_font_of_the_system(system_fonts, name):
    assert drawn(name) != drawn("".join(f"[U+{ord(letter):04X}]" for letter in name))


def test_without_a_font_an_svg_keeps_the_text_and_pixels_show_its_numbers(system_fonts):
    assert "船 <1>" in ElementTree.fromstring(drawn("船 <1>", "svg")).itertext()
    assert drawn("船", bbox_inches="tight") == drawn("[U+8239]", bbox_inches="tight")
    ElementTree.fromstring(drawn("not text: \udcff", "svg"))


def test_a_font_that_has_the_letter_is_found_even_if_it_is_newly_installed(system_fonts, tmp_path):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 800))
    pen.lineTo((1000, 0))
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "ship"])
    font.setupCharacterMap({ord("船"): "ship"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "ship": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "ship": (1000, 0)})
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Ships", "styleName": "Regular", "psName": "Ships"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "ships.ttf")
    system_fonts.append(str(tmp_path / "ships.ttf"))
    assert b'href="#Ships' in drawn("A 船", "svg") and drawn("船") != drawn("[U+8239]")
