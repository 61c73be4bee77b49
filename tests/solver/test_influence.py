import numpy as np
import pytest
from hullwright.geometry.panelling.panels import Panels
from hullwright.solver.kernels.images import DOUBLE_BODY, PORT_SIDE, Image
from hullwright.solver.kernels.influence import Influence
from hullwright.solver.kernels.point_sources import ByTree, PairByPair
from hullwright.solver.kernels.sources import flatten
from hullwright.solver.linear_system.equations import normal_flow
from hullwright.solver.linear_system.factors import SlabFactors
from hullwright.solver.linear_system.panel_system import solve_system


def half_spheroid(length=1.0, along=48, around=24, sweep=np.pi):
    """The starboard panels of a body of unit radius, from its keel round by `sweep`."""
    polar, turn = np.meshgrid(
        np.linspace(0, np.pi, along + 1), np.linspace(0, sweep, around + 1), indexing="ij"
    )
    grid = [-length * np.cos(polar), np.sin(polar) * np.sin(turn), -np.sin(polar) * np.cos(turn)]
    return flatten(Panels((np.stack(grid, axis=-1),)).quads())


def by_quadrature(quad, points):
    """A unit source density on a flat quadrilateral, by Gauss's rule."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    s, t = (each[..., None] for each in np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2))
    a, b, c, d = quad
    places = (1 - s) * ((1 - t) * a + t * d) + s * ((1 - t) * b + t * c)
    jacobians = np.cross((1 - t) * (b - a) + t * (c - d), (1 - s) * (d - a) + s * (c - b))
    areas = np.linalg.norm(jacobians, axis=-1) * np.outer(weights, weights) / 4
    rays = points[:, None, None] - places
    return np.einsum("pstk,pst,st->pk", rays, np.linalg.norm(rays, axis=-1) ** -3, areas) / (4 * np.pi)


@pytest.mark.parametrize("seed", range(6))
def test_a_panel_and_its_image_match_quadrature(seed):
    random = np.random.default_rng(seed)
    axes = np.linalg.qr(random.normal(size=(3, 3)))[0]
    outline = np.array([[-1, -0.6], [1, -0.6], [1, 0.6], [-1, 0.6]]) + random.uniform(-0.25, 0.25, (4, 2))
    if seed % 2:
        outline[3] = outline[2]
    centre = np.array([3.0, 2.5, -1.0])
    quad = centre + outline @ axes[:2]
    offsets = random.normal(size=(300, 3)) * random.uniform(0.3, 12, (300, 1))
    points = (centre + offsets)[abs(offsets @ axes[2]) > 0.2]
    points = points[points[:, 1] > 0]

    found = Influence(flatten(quad[None]), points).velocities(np.ones(1))
    own, image = by_quadrature(quad, points), by_quadrature(quad * [1, -1, 1], points)
    errors = np.linalg.norm(found - own - image, axis=1) / np.linalg.norm(own, axis=1)
    assert errors.max() < 0.03
    assert errors[np.linalg.norm(points - centre, axis=1) < 1].max(initial=0) < 2e-3


@pytest.mark.parametrize(("sweep", "images"), [(2 * np.pi, ()), (np.pi, PORT_SIDE), (np.pi / 2, DOUBLE_BODY)])
def test_a_sphere_has_the_exact_pressure(sweep, images):
    sources = half_spheroid(around=48 if sweep > np.pi else 24, sweep=sweep)
    influence = Influence(sources, sources.centres, images)
    solved, _ = solve_system(sources, sources.centres, normal_flow(sources.normals), None, 1e-5, influence)
    sine_squared = 1 - sources.centres[:, 0] ** 2 / (sources.centres**2).sum(axis=1)
    assert 1 - (solved.velocities**2).sum(axis=1) == pytest.approx(1 - 9 / 4 * sine_squared, abs=0.02)


def test_an_image_is_a_copy_of_the_panels():
    sources, random = half_spheroid(3.0, 20, 6, np.pi / 2), np.random.default_rng(0)
    strengths, points = random.normal(size=len(sources.areas)), random.uniform(-3, 3, (50, 3))
    bottom = Image((1.0, 1.0, -1.0), (0.0, 0.0, -3.0))
    quads = sources.centres[:, None] + sources.corners
    both = flatten(np.concatenate([quads, quads * bottom.signs + bottom.shift]))
    assert Influence(sources, points, (bottom,)).velocities(strengths) == pytest.approx(
        Influence(both, points, ()).velocities(np.tile(strengths, 2)), abs=1e-4
    )


def test_a_sphere_that_blows_evenly_adds_a_point_sources_flow():
    sources = half_spheroid()
    still, blowing = (
        solve_system(sources, sources.centres, normal_flow(sources.normals, outflow), None, 1e-5)[0]
        for outflow in (0.0, 0.1)
    )
    assert blowing.velocities - still.velocities == pytest.approx(0.1 * sources.normals, abs=2e-3)


def test_a_spheroid_has_lambs_greatest_speed():
    sources = half_spheroid(length=5.0, along=90)
    solved, _ = solve_system(sources, sources.centres, normal_flow(sources.normals), None, 1e-5)
    assert isinstance(solved.start.factors, SlabFactors)
    assert np.linalg.norm(solved.velocities, axis=1).max() == pytest.approx(1.0591, abs=1e-3)


@pytest.mark.parametrize("images", [(), PORT_SIDE, DOUBLE_BODY])
def test_products_their_transposes_and_the_matrix_agree(images):
    sources, random = half_spheroid(3.0, 20, 6, np.pi / 2), np.random.default_rng(0)
    owners, count = np.array([5, 40, 77]), len(sources.areas) - 3
    influence = Influence(sources, sources.centres[:count], images, owners)
    equations, (strengths, multipliers) = normal_flow(sources.normals[:count]), random.normal(size=(2, count))
    matrix = influence.columns(equations[:4])
    assert equations.applied(influence.velocities(strengths)) == pytest.approx(matrix @ strengths, abs=1e-4)
    assert influence.transposed(equations.transposed(multipliers)) == pytest.approx(
        multipliers @ matrix, abs=1e-4
    )


def test_a_block_of_the_matrix_has_its_stencils_reach_outside_it():
    sources, random = half_spheroid(3.0, 20, 6, np.pi / 2), np.random.default_rng(0)
    count = len(sources.areas)
    equations = normal_flow(sources.normals)._replace(
        rise=random.normal(size=(count, 3)),
        stencils=random.integers(count, size=(count, 3)),
        weights=random.normal(size=(count, 3)),
    )
    influence = Influence(sources, sources.centres)
    chosen, wanted = random.permutation(count)[:9], random.permutation(count)[:30]
    by_products = [equations.applied(influence.velocities(unit)) for unit in np.eye(count)[chosen]]
    assert influence.columns(equations[:4], chosen, wanted) == pytest.approx(
        np.transpose(by_products)[wanted], abs=1e-4
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_tree_gives_the_sums_over_all_pairs(seed):
    random = np.random.default_rng(seed)
    sheet = random.uniform((-2, 0, -0.02), (3, 1.5, 0.02), (4000, 3))
    places = np.vstack([sheet, 0.1 * half_spheroid(8.0).centres])
    sources = np.vstack([places.T, np.ones(len(places)), np.full(len(places), 0.02**2)])
    points = (places[::2] - (0, 0, 0.03)).T * [[1], [-1 if seed == 2 else 1], [1]]
    strengths, weights = 1 + random.normal(size=len(places)), random.normal(size=points.T.shape)
    tree, pairs = (kind(points, sources, min(seed, 1)) for kind in (ByTree, PairByPair))

    def error(found, exact):
        return np.linalg.norm(found - exact) / np.linalg.norm(exact)

    assert 0 < error(tree.velocities(strengths), pairs.velocities(strengths)) < 3e-5
    assert error(*(np.vstack(sums.gradients(strengths, weights)) for sums in (tree, pairs))) < 1e-3
    parts = tree.velocities(strengths) * weights
    assert tree.transposed(weights) @ strengths == pytest.approx(parts.sum(), abs=1e-6 * abs(parts).sum())


def test_slabs_have_a_true_transpose():
    sources, random = half_spheroid(5.0, 30, 8), np.random.default_rng(0)
    slabs = np.array_split(np.arange(240), 7)
    factors = SlabFactors(
        Influence(sources, sources.centres), normal_flow(sources.normals), [slabs[:4], slabs[4:]]
    )
    left, right = random.normal(size=(2, 240))
    assert left @ factors.solve(right) == pytest.approx(factors.solve(left, True) @ right, rel=1e-4)
