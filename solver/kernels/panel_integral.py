"""The exact velocity of a flat panel of unit source density (Hess and Smith), in a loop that vectorises.

With L the logarithmic integral along an edge and W the solid angle, 4 pi v is the sum of L times each edge's
outward normal, plus W times the panel's normal.
"""

import numpy as np

from ...geometry.arrays import Floats
from .far_field import inline, inverse_cube

f32 = np.float32

# In units of a panel's reach. Between EXACT and 1 the exact field fades into the point source's,
# so that results stay smooth functions of the shape.
EXACT = 0.65
CORE = 0.15  # about the panel's own radius: it keeps the point source, which is taken away again, finite


@inline
def logarithm(x: f32) -> f32:
    """The library's logarithm and arctangent do not vectorise."""
    bits = f32(x).view(np.int32)
    exponent = np.int32(np.int32(bits - np.int32(0x3F3504F3)) >> np.int32(23))
    mantissa = np.int32(bits - np.int32(exponent << np.int32(23))).view(f32)
    s = (mantissa - f32(1)) / (mantissa + f32(1))
    q = s * s
    series = f32(2) + q * (f32(2 / 3) + q * (f32(2 / 5) + q * (f32(2 / 7) + q * f32(2 / 9))))
    return s * series + f32(exponent) * f32(0.6931471805599453)


@inline
def arctan2(y: f32, x: f32) -> f32:
    small, large = min(abs(x), abs(y)), max(abs(x), abs(y)) + f32(1e-36)
    turned = small > f32(0.41421356) * large
    t = (small - large if turned else small) / (small + large if turned else large)
    q = t * t
    tail = f32(1 / 9) + q * (f32(-1 / 11) + q * (f32(1 / 13) + q * f32(-1 / 17)))
    angle = t + t * q * (f32(-1 / 3) + q * (f32(1 / 5) + q * (f32(-1 / 7) + q * tail)))
    angle = angle + f32(np.pi / 4) if turned else angle
    angle = f32(np.pi / 2) - angle if abs(y) > abs(x) else angle
    angle = f32(np.pi) - angle if x < 0 else angle
    return -angle if y < 0 else angle


@inline
def _edge(a: tuple[f32, ...], b: tuple[f32, ...], length: f32, height2: f32) -> f32:
    """`a` and `b` are the edge's ends seen from the point: two coordinates in the plane, and the distance."""
    along = a[0] * b[0] + a[1] * b[1] + height2
    across = a[0] * b[1] - a[1] * b[0]
    spread = a[2] * b[2] + abs(along)
    # Beside the edge, ra rb + a.b cancels; |a x b|^2 / (ra rb - a.b) is the same number.
    beside = along < 0
    total = a[2] + b[2] + length
    above = total * total * (spread if beside else f32(1))
    below = across * across + length * length * height2 if beside else spread
    return logarithm(above / (f32(2) * below + f32(1e-30)) + f32(1e-30))


@inline
def _corner(u: f32, v: f32, height2: f32) -> tuple[f32, ...]:
    return u, v, np.sqrt(u * u + v * v + height2)


@inline
def _triangle(a: tuple[f32, ...], b: tuple[f32, ...], c: tuple[f32, ...], height2: f32) -> f32:
    """The denominator of van Oosterom and Strackee's formula for the solid angle."""
    return (
        a[2] * b[2] * c[2]
        + (a[0] * b[0] + a[1] * b[1] + height2) * c[2]
        + (a[0] * c[0] + a[1] * c[1] + height2) * b[2]
        + (b[0] * c[0] + b[1] * c[1] + height2) * a[2]
    )


@inline
def fade(squared: f32) -> tuple[f32, f32]:
    """The exact field's share at a squared distance, and its derivative."""
    scale = f32(1 / (1 - EXACT**2))
    t = min(max((f32(1) - squared) * scale, f32(0)), f32(1))
    return t * t * (f32(3) - f32(2) * t), f32(-6) * scale * t * (f32(1) - t)


@inline
def correct(us: Floats, vs: Floats, ws: Floats, outline: Floats) -> None:
    """Replace points, on the panel's own axes, by the exact velocity there less the point source's.

    `outline` is (5, 4): each corner's two coordinates, and the length and outward normal of the edge after it.
    A point at the origin is the panel's own, on the side that its normal points to.
    """
    u0, u1, u2, u3 = outline[0, 0], outline[0, 1], outline[0, 2], outline[0, 3]
    v0, v1, v2, v3 = outline[1, 0], outline[1, 1], outline[1, 2], outline[1, 3]
    d0, d1, d2, d3 = outline[2, 0], outline[2, 1], outline[2, 2], outline[2, 3]
    m0, m1, m2, m3 = outline[3, 0], outline[3, 1], outline[3, 2], outline[3, 3]
    n0, n1, n2, n3 = outline[4, 0], outline[4, 1], outline[4, 2], outline[4, 3]
    first_area = (u1 - u0) * (v2 - v0) - (v1 - v0) * (u2 - u0)
    second_area = (u2 - u0) * (v3 - v0) - (v2 - v0) * (u3 - u0)
    area = (first_area + second_area) * f32(0.5)
    for k in range(len(us)):
        u, v, height = us[k], vs[k], ws[k]
        height2 = height * height
        a, b = _corner(u0 - u, v0 - v, height2), _corner(u1 - u, v1 - v, height2)
        c, d = _corner(u2 - u, v2 - v, height2), _corner(u3 - u, v3 - v, height2)
        l0, l1 = _edge(a, b, d0, height2), _edge(b, c, d1, height2)
        l2, l3 = _edge(c, d, d2, height2), _edge(d, a, d3, height2)
        first, second = _triangle(a, b, c, height2), _triangle(a, c, d, height2)
        half_angle = arctan2(
            height * (first_area * second + second_area * first),
            first * second - height2 * first_area * second_area,
        )
        squared = u * u + v * v + height2
        angle = f32(2) * half_angle if squared > f32(1e-20) else f32(2 * np.pi)
        point = area * inverse_cube(squared, f32(CORE**2))
        share = fade(squared)[0] * f32(1 / (4 * np.pi))
        us[k] = share * (m0 * l0 + m1 * l1 + m2 * l2 + m3 * l3 - point * u)
        vs[k] = share * (n0 * l0 + n1 * l1 + n2 * l2 + n3 * l3 - point * v)
        ws[k] = share * (angle - point * height)
