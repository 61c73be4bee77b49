"""A closed section may start anywhere and run either way, in every format that holds sections."""

from types import SimpleNamespace

import numpy as np
import pytest
from cad_hulls import edge, written
from format_hulls import DRAFT, VOLUME, half_breadth, same_surface, volume
from hullwright.formats import load_hull, load_model
from hullwright.formats.lofting.half_sections import half_sections
from hullwright.geometry.detection.model import Placement
from hullwright.occ_io.shapes import compound

SHAPES = {
    "round bilge": [(0, 0), (1, 0.1), (2, 0.5), (2.6, 1.2), (2.9, 2.2), (3, 4)],
    "box": [(0, 0), (3, 0), (3, 4)],
    "hollow flare": [(0, 0), (0.1, 1), (0.4, 2), (1.3, 3), (3, 4)],
    "tunnel": [(0, 0.6), (1, 0.3), (2, 0), (2.8, 0.4), (3, 2), (3, 4)],
    "tumblehome": [(0, 0), (2, 0.5), (3, 1.5), (2.8, 3), (2.2, 4)],
    "bulb and flare": [(0, 0), (0.5, 0.3), (0.6, 0.8), (0.4, 1.3), (0, 1.5), (0, 2.5), (1, 3.2), (3, 4)],
    "boss far under a counter": [(0, 0), (0.2, 0.1), (0.2, 0.3), (0, 0.4), (0, 3.4), (2, 3.6), (3, 4)],
    "bulb alone": [(0, 0), (2, 0.7), (3, 2), (2, 3.3), (0, 4)],
}


def rearranged(half, random):
    """A half or a whole ring with its deck, from any point, either way, with or without its first point again."""
    ring = half if half[-1, 1] == 0 else np.vstack([half, half[-1] * [1, 0, 1]])
    if random.random() < 0.5:
        ring = np.vstack([ring, (ring * [1, -1, 1])[-2:0:-1]])
    ring = np.roll(ring, random.integers(len(ring)), axis=0)[:: random.choice([1, -1])]
    return np.vstack([ring, ring[0]]) if random.random() < 0.5 else ring


def halved(section):
    source = SimpleNamespace(error=lambda *words: AssertionError(words))
    return half_sections(source, [section])[0]


@pytest.mark.parametrize("name", SHAPES)
def test_any_ring_gives_the_half_section_that_it_was_made_from(name):
    half, random = np.insert(np.array(SHAPES[name], float), 0, 7.0, axis=1), np.random.default_rng(13)
    for _ in range(100):
        ring = rearranged(half, random) * [1, random.choice([1, -1]), 1]
        assert np.array_equal(halved(ring), half), ring


@pytest.mark.parametrize("name", ["round bilge", "hollow flare", "tumblehome"])
def test_a_ring_may_go_straight_from_the_sheer_to_the_keel(name):
    half = np.insert(np.array(SHAPES[name], float), 0, 7.0, axis=1)
    for start in range(len(half)):
        ring = np.roll(half, start, axis=0)
        for way in (1, -1):
            assert np.array_equal(halved(np.vstack([ring, ring[0]])[::way]), half)
    assert np.array_equal(halved(np.vstack([half, half * [1, -1, 1]])), half)


@pytest.mark.parametrize("name", SHAPES)
def test_an_open_section_is_not_taken_for_a_ring(name):
    half = np.insert(np.array(SHAPES[name], float), 0, 7.0, axis=1)
    for way in (1, -1):
        assert np.array_equal(halved(half[::way]), half)
        assert np.array_equal(halved(half[1:][::way])[1:], half[1:])


def rows(points, pattern):
    return "".join(pattern.format(*point) + "\n" for point in points.tolist())


def ghs_text(sections):
    body = "".join(f"{each[0, 0]},{len(each)}\n" + rows(each, "{1},{2}") for each in sections)
    return f"a\n*\nHULL\n{len(sections)}\n{body}****\n"


def shipflow_text(sections):
    body = "".join(rows(each[:1], "{} {} {} 1") + rows(each[1:], "{} {} {} 0") for each in sections)
    return f"hull\n{body[:-2]}9\nend\n"


def stations_text(sections):
    body = "".join(f"{each[0, 0]} {len(each)}\n" + rows(each, "{1} {2}") for each in sections)
    return f"0\n{len(sections)}\n{body}"


def points_text(sections):
    return "x (m),y (m),z (m)\n" + rows(np.concatenate(sections), "{},{},{}")


def wigley_halves():
    z = np.linspace(0, 1.25 * DRAFT, 11)
    return [np.column_stack([x + 0 * z, half_breadth(x, z), z]) for x in np.linspace(0.5, 99.5, 12)]


@pytest.mark.parametrize("text", [ghs_text, shipflow_text, stations_text, points_text])
def test_every_reader_of_sections_takes_any_rings(tmp_path, text):
    (tmp_path / "open").write_text(text(wigley_halves()))
    clean = load_model(tmp_path / "open")
    for seed in range(2):
        random = np.random.default_rng(seed)
        (tmp_path / "rings").write_text(text([rearranged(half, random) for half in wigley_halves()]))
        assert same_surface(load_model(tmp_path / "rings"), clean), seed


def test_cad_curves_may_be_closed_port_halves_off_the_origin(tmp_path):
    rings = [np.vstack([half, half[-1] * [1, 0, 1]]) * [1, -1, 1] + [0, 20, 0] for half in wigley_halves()]
    edges = [edge(ring[k - 1], ring[k]) for ring in rings for k in range(len(ring))]
    np.random.default_rng(0).shuffle(edges)
    path = written(tmp_path / "a.brep", sections=compound(edges))
    assert volume(load_hull(path, Placement(draft=DRAFT))) == pytest.approx(VOLUME, rel=0.01)
