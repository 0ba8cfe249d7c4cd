"""Each of flam3's variations, as compiled, against its formula in numpy."""

import numpy as np
import pytest
from numpy import abs, arccos, arcsin, arctan2, cos, cosh, exp, floor, fmod, log, pi, sin, sinh, sqrt, tan, where

import fiddlehead as fh
from fiddlehead_flame import Map, affines, variations
from fiddlehead_flame.genome import Genome
from fiddlehead_flame.maps import formulas
from fiddlehead_flame.render import loops, walk
from fiddlehead_flame.render.tables import tables_of

COEFS = C0, C1, C2, C3, C4, C5 = 0.9, 0.2, -0.3, 1.1, 0.45, -0.6
W = 0.8
GIVEN = np.random.default_rng(1).normal(0, 1.2, (2, 500))
x, y = C0 * GIVEN[0] + C2 * GIVEN[1] + C4, C1 * GIVEN[0] + C3 * GIVEN[1] + C5
z = x + 1j * y
r, theta, phi = abs(z), arctan2(x, y), arctan2(y, x)
X = (abs(z + 1) + abs(z - 1)) / 2
ARCCOSH = log(X + sqrt(X - 1))


def at(a, b):
    return a + 1j * b


def cis(a):
    return exp(1j * a)


def sg(a):
    return where(a >= 0, 1, -1)


def both(f):
    return at(f(x), f(y))


def bell(u):
    return u[1] + u[2] + u[3] + u[4] - 2


def blade_turn(shift, d):
    return where(fmod(theta + shift, d) > d / 2, theta - d / 2, theta + d / 2)


def wedged(a, angle, count):
    return cis(a * (1 - angle * count / (2 * pi)) + angle * floor((count * a + pi) / (2 * pi)))


def wrapped(v, m):
    return where(v > m, fmod(v + m, 2 * m) - m, where(v < -m, m - fmod(m - v, 2 * m), v))


def interleaved(v, s):
    return where(v >= 0, v + floor(v / s) * s, v - (3 * floor(v / s) + 1) * s)


def ngon(sides=5, power=1.5, circle=0.7, corners=1.2):
    a = (phi + pi / sides) % (2 * pi / sides) - pi / sides
    return z * (corners * (1 / cos(a) - 1) + circle) / r**power


def lazysusan(x=0.2, y=0.3, spin=1, twist=2, space=0.4):
    o = at(x, -y)
    d = z - o
    return (o + W * d * where(abs(d) < W, cis(spin + twist * (W - abs(d))), 1 + space / abs(d))) / W


def super_shape(u, rnd=0.3, m=5, n1=1.5, n2=2.5, n3=0.7, holes=0.1):
    a = (m * phi + pi) / 4
    return z / r * (rnd * u[0] + (1 - rnd) * r - holes) * (abs(cos(a)) ** n2 + abs(sin(a)) ** n3) ** (-1 / n1)


def boarders(u):
    d = z - np.round(z)
    return np.round(z) + d / 2 + (u[0] < 0.75) * d / (4 * np.maximum(abs(d.real), abs(d.imag)))


def twintrian(u):
    a = W * r * u[0]
    d = np.log10(sin(a) ** 2) + cos(a)
    return x * at(d, d - pi * sin(a))


def radial_blur(u, angle=0.4):
    t, a = W * bell(u), angle * pi / 2
    return (r * cis(phi + t * sin(a)) + (t * cos(a) - 1) * z) / W


def oscilloscope(separation=0.6, frequency=1.3, amplitude=0.9, damping=0.4):
    return where(abs(y) <= amplitude * exp(-damping * abs(x)) * cos(2 * pi * frequency * x) + separation, z.conj(), z)


def mobius(re_a=1, im_a=2, re_b=0.3, im_b=-1, re_c=0.5, im_c=0.2, re_d=-1, im_d=0.7):
    return (at(re_a, im_a) * z + at(re_b, im_b)) / (at(re_c, im_c) * z + at(re_d, im_d))


def auger(freq=2, weight=0.3, scale=1.4, sym=0.6):
    def h(a, b):
        return weight * (scale / 2 + abs(a)) * sin(freq * b)

    return at(x + sym * h(x, y), y + h(y, x))


def juliascope(u, power=5, dist=-1.3):
    k = floor(power * u[0])
    return r ** (dist / power) * cis((where(k % 2, -phi, phi) + 2 * pi * k) / power)


def bipolar(shift=0.4):
    a = arctan2(2 * y, r * r - 1) / 2 - shift * pi / 2
    return at(log(abs((z + 1) / (z - 1))), 2 * ((a + pi / 2) % pi - pi / 2)) / pi


def edisc():
    b = -arccos(x / X)
    return at(cosh(b) * cos(ARCCOSH), sg(-y) * sinh(b) * sin(ARCCOSH)) / 11.57034632


def curve(xamp=0.5, yamp=-0.3, xlength=1.5, ylength=0.6):
    return at(x + xamp * exp(-(y**2) / xlength**2), y + yamp * exp(-(x**2) / ylength**2))


def separation(x=0.3, y=0.5, xinside=0.2, yinside=-0.4):
    return at(*(np.sign(v) * np.hypot(v, gap) - k * v for v, gap, k in ((z.real, x, xinside), (z.imag, y, yinside))))


def wedge_julia(u, angle=0.5, count=3, power=-4, dist=1.2):
    return r ** (dist / power) * wedged((phi + 2 * pi * floor(abs(power) * u[0])) / power, angle, count)


def pie(u, slices=5, rotation=0.3, thickness=0.4):
    return u[2] * cis(rotation + 2 * pi * (floor(slices * u[0] + 0.5) + thickness * u[1]) / slices)


def disc2(rot=0.7, twist=7):
    a, k = pi * rot * (x + y), 1 + twist - 2 * pi
    return theta / pi * at(sin(a) + k * (cos(twist) - 1), cos(a) + k * sin(twist))


def perspective(angle=0.6, dist=2.5):
    return dist * at(x, y * cos(angle * pi / 2)) / (dist - y * sin(angle * pi / 2))


def rings2(val=0.6):
    return z / r * (r * (2 - val**2) - 2 * val**2 * floor((r + val**2) / (2 * val**2)))


# A default stands for a parameter's value. `u` is the uniform draws.
FORMULAS = {
    **{each.__name__: each for each in (ngon, lazysusan, super_shape, boarders, twintrian, radial_blur, oscilloscope)},
    **{each.__name__: each for each in (mobius, auger, juliascope, bipolar, edisc, curve, separation, wedge_julia)},
    **{each.__name__: each for each in (pie, disc2, perspective, rings2)},
    "linear": lambda: z,
    "sinusoidal": lambda: both(sin),
    "spherical": lambda: z / r**2,
    "swirl": lambda: z * at(sin(r * r), cos(r * r)),
    "horseshoe": lambda: z * z / r,
    "polar": lambda: at(theta / pi, r - 1),
    "handkerchief": lambda: r * at(sin(theta + r), cos(theta - r)),
    "heart": lambda: r * at(sin(r * theta), -cos(r * theta)),
    "disc": lambda: theta / pi * at(sin(pi * r), cos(pi * r)),
    "spiral": lambda: at(cos(theta) + sin(r), sin(theta) - cos(r)) / r,
    "hyperbolic": lambda: at(sin(theta) / r, r * cos(theta)),
    "diamond": lambda: at(sin(theta) * cos(r), cos(theta) * sin(r)),
    "ex": lambda: r * ((1 + 1j) * sin(theta + r) ** 3 + (1 - 1j) * cos(theta - r) ** 3),
    "julia": lambda u: where(u[0] < 0.5, 1, -1) * sqrt(r) * cis(theta / 2),
    "bent": lambda: at(where(x < 0, 2 * x, x), where(y < 0, y / 2, y)),
    "waves": lambda: at(x + C2 * sin(y / C4**2), y + C3 * sin(x / C5**2)),
    "fisheye": lambda: 2 * at(y, x) / (r + 1),
    "popcorn": lambda: at(x + C4 * sin(tan(3 * y)), y + C5 * sin(tan(3 * x))),
    "exponential": lambda: exp(x - 1) * cis(pi * y),
    "power": lambda: r ** sin(theta) * cis(theta),
    "cosine": lambda: cos(at(pi * x, y)),
    "rings": lambda: (fmod(r + C4**2, 2 * C4**2) - C4**2 + r * (1 - C4**2)) * cis(theta),
    "fan": lambda: r * cis(blade_turn(C5, pi * C4**2)),
    "blob": lambda low=0.3, high=1.2, waves=5: z * (low + (high - low) * (1 + sin(waves * theta)) / 2),
    "pdj": lambda a=1, b=-2, c=0.5, d=3: at(sin(a * y) - cos(b * x), sin(c * x) - cos(d * y)),
    "fan2": lambda x=0.5, y=0.7: r * 1j * cis(-blade_turn(y, pi * x**2)),
    "eyefish": lambda: 2 * z / (r + 1),
    "bubble": lambda: 4 * z / (r * r + 4),
    "cylinder": lambda: at(sin(x), y),
    "noise": lambda u: u[1] * at(x * cos(2 * pi * u[0]), y * sin(2 * pi * u[0])),
    "julian": lambda u, power=-3, dist=2: r ** (dist / power) * cis((phi + 2 * pi * floor(3 * u[0])) / power),
    "blur": lambda u: u[1] * cis(2 * pi * u[0]),
    "gaussian_blur": lambda u: bell(u) * cis(2 * pi * u[0]),
    "pre_blur": lambda u: sin(z + W * bell(u) * cis(2 * pi * u[0])) / W,  # beside the variation sin
    "curl": lambda c1=0.4, c2=-0.7: z / (1 + c1 * z + c2 * z * z),
    "rectangles": lambda x=0.4, y=0: at((2 * floor(z.real / x) + 1) * x - z.real, z.imag),
    "arch": lambda u: at(sin(pi * W * u[0]), sin(pi * W * u[0]) ** 2 / cos(pi * W * u[0])),
    "tangent": lambda: at(sin(x) / cos(y), tan(y)),
    "square": lambda u: at(u[0] - 0.5, u[1] - 0.5),
    "rays": lambda u: W * tan(pi * W * u[0]) / r**2 * at(cos(x), sin(y)),
    "blade": lambda u: x * ((1 + 1j) * cos(W * r * u[0]) + (1 - 1j) * sin(W * r * u[0])),
    "secant2": lambda: at(x, 1 / cos(W * r) - sg(cos(W * r))),
    "cross": lambda: z / sqrt((x * x - y * y) ** 2 + 1e-10),
    "flower": lambda u, petals=5, holes=0.2: z / r * (u[0] - holes) * cos(petals * phi),
    "conic": lambda u, eccentricity=0.7, holes=0.2: z / r * (u[0] - holes) * eccentricity / (1 + eccentricity * x / r),
    "parabola": lambda u, height=0.6, width=1.4: at(height * u[0] * sin(r) ** 2, width * u[1] * cos(r)),
    "bent2": lambda x=0.4, y=-2: at(z.real * where(z.real < 0, x, 1), z.imag * where(z.imag < 0, y, 1)),
    "butterfly": lambda: 1.3029400317 * sqrt(abs(x * y) / (x * x + 4 * y * y)) * at(x, 2 * y),
    "cell": lambda size=0.7: at(interleaved(x, size), -interleaved(y, size)),
    "cpow": lambda u, r=1.2, i=0.4, power=3: z ** (at(r, i) / power) * cis(2 * pi * floor(power * u[0]) / power),
    "elliptic": lambda: 2 / pi * at(arcsin(x / X), -sg(-y) * ARCCOSH),
    "escher": lambda beta=0.9: z ** ((1 + cis(beta)) / 2),
    "foci": lambda: at(sinh(x), sin(y)) / (cosh(x) - cos(y)),
    "loonie": lambda: where(r < W, z * sqrt(abs(W * W / r**2 - 1)), z),
    "modulus": lambda x=0.4, y=0.9: at(wrapped(z.real, x), wrapped(z.imag, y)),
    "polar2": lambda: at(theta, log(r)) / pi,
    "popcorn2": lambda x=0.2, y=0.5, c=1.5: z + at(x * sin(tan(c * z.imag)), y * sin(tan(c * z.real))),
    "scry": lambda: z / (r * (r * r + 1 / W)) / W,
    "split": lambda xsize=0.7, ysize=1.6: at(x * sg(cos(pi * ysize * y)), y * sg(cos(pi * xsize * x))),
    "splits": lambda x=0.3, y=-0.2: z + at(x * sg(z.real), y * sg(z.imag)),
    "stripes": lambda space=0.4, warp=2: at(x - space * (x - np.round(x)), y + warp * (x - np.round(x)) ** 2),
    "wedge": lambda angle=0.5, hole=0.2, count=3, swirl=0.4: (r + hole) * wedged(phi + swirl * r, angle, count),
    "wedge_sph": lambda angle=0.5, hole=0.2, count=3, swirl=0.4: (1 / r + hole) * wedged(phi + swirl / r, angle, count),
    "whorl": lambda inside=0.3, outside=-0.5: z * cis(where(r < W, inside, outside) / (W - r)),
    "waves2": lambda scalex=0.2, scaley=0.5, freqx=3, freqy=7: z + at(scalex * sin(freqx * y), scaley * sin(freqy * x)),
    "flux": lambda spread=0.4: (2 + spread) * sqrt(abs(z + W) / abs(z - W)) * cis((log(z - W) - log(z + W)).imag / 2),
    "exp": lambda: exp(z),
    "log": lambda: log(z),
    "sin": lambda: sin(z),
    "cos": lambda: cos(z),
    "tan": lambda: tan(z),
    "sec": lambda: 1 / cos(z),
    "csc": lambda: 1 / sin(z),
    "cot": lambda: 1 / tan(z),
    "sinh": lambda: sinh(z),
    "cosh": lambda: cosh(z),
    "tanh": lambda: np.tanh(z),
    "sech": lambda: 1 / cosh(z),
    "csch": lambda: 1 / sinh(z),
    "coth": lambda: np.conj(1 / np.tanh(z)),
}


def bubble_wrap(cellsize, space, zoom, inner, outer):
    size = cellsize / 2 / (1 + space**2)
    local = both(lambda v: v % cellsize - cellsize / 2)
    profile = np.vectorize(lambda d: 4 * d / (d * d + 4))
    g = zoom(size) + 1e-6
    reach = profile(g * abs(local)) / profile(min(2, g * size))
    moved = size * reach * cis(np.angle(local) - inner * (1 - reach**2) - outer * reach**2)
    return where(abs(local) <= size, z - local + moved, z)


def bwraps(cellsize=0.9, space=0.3, gain=1.2, inner_twist=1, outer_twist=-0.4):
    return bubble_wrap(cellsize, space, lambda size: gain**2 / (size + 1e-6), inner_twist, outer_twist)


def bwraps2(cellsize=0.9, space=0.3, gain=1.2, inner_twist=1, outer_twist=-0.4):
    return bubble_wrap(cellsize, space, lambda size: gain**2 / cellsize, inner_twist, outer_twist)


def bwraps7(cellsize=0.9, space=0.3, gain=3, inner_twist=1, outer_twist=-0.4):
    return bubble_wrap(cellsize, space, lambda size: gain**2, inner_twist, outer_twist)


def pre_bwraps(cellsize=0.9, space=0.3, gain=1.2, inner_twist=1, outer_twist=-0.4):
    return where(bwraps() == z, z / W, bwraps())


def curl3D(cx=0.3, cy=-0.2, cz=0.4):
    """An inversion in the unit sphere, a shift, and the inversion again."""
    shifted = np.array([x / r**2 + cx, y / r**2 - cy, 0 * x + cz])
    return at(*shifted[:2]) / (shifted**2).sum(0)


def post_curl3D(cx=0.3, cy=-0.2, cz=0.4):
    divisor = r**2 * ((1 / r**2 * x + W * cx) ** 2 + (y / r**2 - W * cy) ** 2 + (W * cz) ** 2)
    return (z + W * at(cx, cy) * r**2) / divisor / W


def crop(u, left=1, top=-0.5, right=-0.7, bottom=0.9, scatter_area=0.4, zero=0):
    def held(v, low, high, draw):
        return np.clip(v, low, high) + np.sign(np.clip(v, low, high) - v) * draw * scatter_area * (high - low) / 2

    return at(held(x, right, left, u[0]), held(y, top, bottom, u[1]))


def glynnia(u):
    root = sqrt(z)
    return where(r >= 1, where(u[0] < 0.5, root / r, root.conj()), where(u[0] < 0.5, -1 / root, -root))


def boarders2(u, c=-0.4, left=0.7, right=0.3):
    d = z - np.round(z)
    push = where(abs(d.real) >= abs(d.imag), d / abs(d.real), d / abs(d.imag))
    return np.round(z) + abs(c) * d + (u[0] < abs(c) + abs(c) * right) * abs(c) * left * push


def spirograph(u, a=2, b=0.7, d=0.3, tmin=-2, tmax=5, ymin=-0.1, ymax=0.3, c1=0.5, c2=0.8):
    t, k = np.interp(u[0], (0, 1), (tmin, tmax)), (a + b) / b
    return (
        (a + b + d) * cis(t) - at(c1 * cos(k * t), c2 * sin(k * t)) + (1 + 1j) * np.interp(u[1], (0, 1), (ymin, ymax))
    )


def waffle(u, slices=4, xthickness=0.3, ythickness=0.6, rotation=0.5):
    s, t, p, q = u[1], u[2], xthickness, ythickness
    parts = [at(s * p, t * q), at(s, q), at(p, t), at(s, q + t * (1 - q)), at(p + s * (1 - p), t)]
    return (
        (at(floor(slices * u[3]), floor(slices * u[4])) + np.choose((5 * u[0]).astype(int), parts))
        / slices
        / cis(rotation)
    )


def yin_yang(u, radius=0.3, ang1=0.2, ang2=-0.7, dual_t=1, outside=1):
    def drop(p, size):
        t = sqrt(abs(1 - p.imag**2))
        along = (1 - p.real / t) / 2
        arc = cis(arccos(np.clip(2 * t - 1, -1, 1)))
        return where(p.imag > 0, (1 - along) * arc + along * (size * arc + size - 1), size + (1 - size) * p)

    return where(r < 1, where(u[0] < 0.5, drop(z * cis(pi * ang1), radius), -drop(z * cis(pi * ang2), 1 - radius)), z)


def xheart(angle=0.6, ratio=-0.4):
    p = at(4 * x, (6 + 2 * ratio) * y) / (r * r + 4) * cis(pi / 4 + angle * pi / 8)
    return where(p.real > 0, p, p.conj())


def waves2_wf(scalex=0.2, scaley=0.5, freqx=3, freqy=7, use_cos_x=1, use_cos_y=0, dampx=-0.3, dampy=0.2):
    a, b = exp(dampx), exp(dampy)
    return at(a * x + a * a * scalex * cos(freqx * y), b * y + b * b * scaley * sin(freqy * x))


def julian2(u, power=3, dist=1.5, a=0.5, b=0.2, c=-0.3, d=1.1, e=0.4, f=-0.2):
    p = at(a * x + b * y + e, c * x + d * y + f)
    return abs(p) ** (dist / power) * cis((np.angle(p) + 2 * pi * floor(power * u[0])) / power)


def juliac(u, re=2.5, im=8, dist=1.3):
    return exp(at(dist * log(r), phi + 2 * pi * (floor(2**31 * u[0]) % re)) * at(1 / re, im / 100))


def post_axis_symmetry_wf(u, axis=0, centre_x=0.2, centre_y=-0.3, centre_z=0.1, rotation=25):
    dx, dy, a = x - centre_x, y - centre_y, np.radians(rotation)
    copies = where(u[0] < 0.5, at(dx + W / 2, dy) * cis(-a), at(-dx - W / 2, dy) * cis(a))
    return (at(centre_x, centre_y) + copies) / W


def post_point_symmetry_wf(u, centre_x=0.2, centre_y=-0.3, order=5):
    center = at(centre_x, centre_y)
    return (center + W * (z - center) / cis(2 * pi * floor(order * u[0]) / order)) / W


LATER_FORMULAS = {
    **{each.__name__: each for each in (bwraps, bwraps2, bwraps7, pre_bwraps, curl3D, post_curl3D, crop, glynnia)},
    **{each.__name__: each for each in (boarders2, spirograph, waffle, yin_yang, xheart, waves2_wf, julian2, juliac)},
    **{each.__name__: each for each in (post_axis_symmetry_wf, post_point_symmetry_wf)},
    "post_bwraps": pre_bwraps,
    "post_curl": lambda c1=0.4, c2=-0.7: z / (1 + W * c1 * z + W * c2 * z * z) / W,
    "acosech": lambda u: sg(0.5 - u[0]) * 2j / pi * np.arccosh(1 / z).conj(),
    "blob3D": FORMULAS["blob"],
    "blur3D": lambda u: bell(u) * sin(pi * u[5]) * cis(2 * pi * u[0]),
    "cloverleaf_wf": lambda u, filled=1: u[0] * z / r * (sin(2 * theta) + sin(6 * theta) / 4),
    "eJulia": lambda u, power=-3: cosh((np.arccosh(z / r**2) + 2j * pi * floor(power * u[0])) / power),
    "epispiral_wf": lambda waves=3: z / r / (2 * cos(waves * theta)),
    "hemisphere": lambda: cis(phi) * sin(np.arctan(r)),
    "julia3D": lambda u, power=-3: z ** (1 / power) * cis(2 * pi * floor(3 * u[0]) / power),
    "julia3Dz": lambda u, power=4: z ** (1 / power) * 1j ** floor(power * u[0]),
    "linearT3D": lambda powX=0.5, powY=1.7, powZ=2: at(sg(x) * abs(x) ** powX, sg(y) * abs(y) ** powY),
    "sineblur": lambda u, power=1.7: arccos(2 * u[1] ** power - 1) / pi * cis(2 * pi * u[0]),
    "spherical3D": lambda: 1 / z.conj(),
    "waves2_3D": lambda freq=3, scale=0.4: z + scale * at(sin(freq * y), sin(freq * x)),
}


def through(map_):
    """The given points after a final map."""
    count, workspace = GIVEN.shape[1], np.zeros(loops.WORKSPACE)
    points = walk.OrbitPoints(*GIVEN.copy(), np.zeros(count), np.arange(count), np.zeros(count, np.uint16))
    walk._finish(tables_of(Genome((Map(),), map_)), points, workspace.ctypes.data)
    return points.x + 1j * points.y


def test_there_are_99():
    assert sorted(FORMULAS) == sorted(variations.NAMES) and len(FORMULAS) == 99


@pytest.mark.parametrize("name", variations.NAMES)
def test_a_variation_follows_its_formula(name):
    formula = FORMULAS[name]
    arguments = formula.__code__.co_varnames[: formula.__code__.co_argcount]
    is_random = arguments[:1] == ("u",)
    values = dict(zip((f"{name}_{each}" for each in arguments[is_random:]), formula.__defaults__ or (), strict=True))
    assert values.keys() == variations.parameters(name, variations.BUILT_IN[name]).keys()
    seeds = [(walk.FINAL_COUNTER + index) ^ loops.salt_of(name) for index in range(len(z))]
    expected = formula(np.array([[fh.noise(seed, n) for seed in seeds] for n in range(5)])) if is_random else formula()
    values |= {name: W} | ({"sin": 1} if name == "pre_blur" else {})
    assert np.allclose(through(Map(affine=affines.from_coefs(COEFS), **values)), W * expected, rtol=1e-6, atol=1e-6)


def test_variations_add_up_before_the_post_map():
    map_ = Map(affine=affines.from_coefs(COEFS), post=affines.from_coefs((0, 2, 3, 0, 1, 4)), linear=2, spherical=-1)
    total = 2 * z - z / r**2
    assert np.allclose(through(map_), at(3 * total.imag + 1, 2 * total.real + 4))


def test_ngon_with_negative_sides_is_as_in_flam3():
    along = phi % -pi
    a = where(along > -pi / 2, along + pi, along)
    found = through(Map(affine=affines.from_coefs(COEFS), ngon=1, ngon_sides=-2, ngon_power=0))
    assert np.allclose(found, z * (2 * (1 / cos(a) - 1) + 1), rtol=1e-6)


def varied(*kernels, **values):
    return through(Map(*kernels, affine=affines.from_coefs(COEFS), **values))


def draws(name, formula=None):
    """The uniform numbers that each point gets. A form has its own, beside those of its formula."""
    salt = loops.salt_of(name) ^ (loops.salt_of(formula) if formula else 0)
    return np.array([[fh.noise((walk.FINAL_COUNTER + i) ^ salt, n) for i in range(len(z))] for n in range(6)])


def test_a_pre_form_replaces_the_point_and_a_post_form_the_sum_before_the_post_map():
    post = affines.from_coefs((0, 2, 3, 0, 1, 4))
    found = varied(post_mobius=0.5, post_mobius_re_b=1, post_mobius_re_c=1, sin=1, linear=2, pre_exp=W, post=post)
    total = 0.5 / (sin(W * exp(z)) + 2 * W * exp(z))
    assert np.allclose(found, at(3 * total.imag + 1, 2 * total.real + 4))


def test_forms_act_in_the_order_given_and_keep_it():
    assert np.allclose(varied(pre_sin=1, pre_log=W, linear=1), W * log(sin(z)))
    assert np.allclose(varied(pre_log=W, pre_sin=1, linear=1), sin(W * log(z)))
    assert np.allclose(varied(linear=1, post_sin=1, post_log=W, post_sin__1=2), 2 * sin(W * log(sin(z))))
    map_ = Map("post_sin", "pre_swirl", "linear", "post_log", "pre_blur")
    assert map_ == map_.replace(post_log=1) == Map(map_.to_json()) == eval(repr(map_)) == map_.mix(map_, 0.3)
    assert map_ != Map("post_log", "pre_swirl", "linear", "post_sin", "pre_blur")


@pytest.mark.parametrize("name", ["pre_gaussian_blur", "post_gaussian_blur"])
def test_the_forms_of_a_blur_add_to_the_point(name):
    u = draws(name, "gaussian_blur")
    assert np.allclose(varied(linear=1, **{name: W}), z + W * bell(u) * cis(2 * pi * u[0]))


def test_every_variation_has_its_forms_and_a_form_has_no_others():
    for name, formula in variations.all_forms(variations.BUILT_IN).items():
        assert Map(name).variations == {name: 1} | variations.parameters(name, formula)
        assert formulas(Map().mix(Map(name), 0.5).replace(weight=2))[name] is formula
    for name in ("pre_pre_blur", "post_pre_sin"):
        with pytest.raises(fh.FiddleheadError, match="unknown variation"):
            Map(name)


@pytest.mark.parametrize("fraction", [0, 0.01, 0.4, 0.6, 1])
def test_a_form_that_one_map_lacks_fades_to_the_identity(fraction):
    start = Map(linear=1, post_sin=W, affine=affines.from_coefs(COEFS))
    end = Map(linear=1, post_log=2, post_sin=W, affine=start.affine)
    expected = W * sin((1 - fraction) * z + fraction * 2 * log(z))
    assert np.allclose(through(start.mix(end, fraction)), expected)
    assert np.allclose(through(end.mix(start, 1 - fraction).replace(weight=2)), expected)


def test_forms_in_opposite_orders_change_places_halfway():
    start, end = Map("linear", "pre_sin", "pre_log"), Map("linear", "pre_log", "pre_sin")
    assert (start.mix(end, 0.4), start.mix(end, 0.6)) == (start, end)


@fh.inline_kernel
def pre_swirl(z, gain=3.0):
    return gain * z


@fh.inline_kernel
def squared(z, gain=1.0):
    return gain * z * z


def test_a_kernel_of_ones_own_has_forms_and_is_summed_even_if_named_like_one():
    assert np.allclose(varied(squared, squared=0, linear=1, post_squared=W, post_squared_gain=2), 2 * W * z * z)
    assert np.allclose(varied(pre_swirl, sin=1), 3 * z + sin(z))


@pytest.mark.parametrize("name", variations.LATER_NAMES)
def test_a_later_variation_follows_its_formula(name):
    formula, kernel = LATER_FORMULAS[name], variations.BUILT_IN[name]
    arguments = formula.__code__.co_varnames[: formula.__code__.co_argcount]
    is_random = arguments[:1] == ("u",)
    values = dict(zip((f"{name}_{each}" for each in arguments[is_random:]), formula.__defaults__ or (), strict=True))
    assert values.keys() == variations.parameters(name, kernel).keys()
    expected = formula(draws(name, kernel.__name__ != name and kernel.__name__)) if is_random else formula()
    values |= {name: W} | ({"linear": 1} if variations.stage_of(name) else {})
    assert np.allclose(varied(**values), W * expected, rtol=1e-6, atol=1e-6)


def test_the_switches_of_the_later_variations():
    assert np.allclose(varied(bwraps=1, bwraps_cellsize=0), z)
    assert np.allclose(varied(crop=1, crop_zero=1), z * (abs(x) <= 1) * (abs(y) <= 1))
    assert np.allclose(varied(cloverleaf_wf=1, cloverleaf_wf_filled=0), z / r * (sin(2 * theta) + sin(6 * theta) / 4))
    assert np.allclose(cosh(2 * np.arccosh(varied(eJulia=1))), z)
    single = varied(yin_yang=1, yin_yang_dual_t=0)
    assert not single[r >= 1].any() and np.allclose(single[(r < 1) & (y < 0)], (z[(r < 1) & (y < 0)] + 1) / 2)
    mirror = {"linear": 1, "post_axis_symmetry_wf": 1, "post_axis_symmetry_wf_rotation": 90}
    side = sg(0.5 - draws("post_axis_symmetry_wf")[0])
    assert np.allclose(varied(post_axis_symmetry_wf_axis=1, **mirror), at(0.25 + y, 0.5 + side * (0.25 - x)))
    assert np.allclose(varied(post_axis_symmetry_wf_axis=2, **mirror), at(0.25 + 0.5 - 0.5, y))


def scattered(name, **values):
    """Many results for the one point 0.3 + 0.4i."""
    count, workspace = 100_000, np.zeros(loops.WORKSPACE)
    start = np.full(count, 0.3), np.full(count, 0.4)
    points = walk.OrbitPoints(*start, np.zeros(count), np.arange(count), np.zeros(count, np.uint16))
    walk._finish(tables_of(Genome((Map(),), Map(name, **values))), points, workspace.ctypes.data)
    return points.x + 1j * points.y


@pytest.mark.parametrize(
    ("name", "values", "shares"),
    [
        ("acosech", {}, [1 / 2] * 2),
        ("glynnia", {}, [1 / 2] * 2),
        ("yin_yang", {}, [1 / 2] * 2),
        ("post_axis_symmetry_wf", {"linear": 1}, [1 / 2] * 2),
        ("post_point_symmetry_wf", {"linear": 1}, [1 / 3] * 3),
        ("boarders2", {}, [0.46, 0.54]),
        ("eJulia", {"eJulia_power": 3}, [1 / 3] * 3),
        ("julia3D", {"julia3D_power": -3}, [1 / 3] * 3),
        ("julia3Dz", {}, [1 / 2] * 2),
        ("julian2", {"julian2_power": 4}, [1 / 4] * 4),
        ("juliac", {"juliac_re": 2.5}, [1 / 5] * 5),
    ],
)
def test_the_chances_of_a_variations_branches(name, values, shares):
    _, counts = np.unique(scattered(name, **values).round(6), return_counts=True)
    assert sorted(counts / counts.sum()) == pytest.approx(shares, abs=0.01)


def test_the_distributions_of_the_later_blurs():
    cloud = scattered("blur3D")  # four uniform draws have a variance of 1/3, and sin² a mean of 1/2
    assert (abs(cloud.mean()), cloud.real.var(), cloud.imag.var()) == pytest.approx((0, 1 / 12, 1 / 12), abs=0.004)
    radii, steps = abs(scattered("sineblur", sineblur_power=2)), np.linspace(0, 1, 9)
    assert (radii[:, None] > steps).mean(0) == pytest.approx(cos(pi * steps / 2), abs=0.01)
    in_cell = 6 * scattered("waffle").real % 1  # a fifth is on the line; a block and half of two parts are before it
    assert (np.isclose(in_cell, 0.5).mean(), (in_cell < 0.4999).mean()) == pytest.approx((0.2, 0.4), abs=0.01)
    arc = scattered("spirograph", spirograph_ymin=0, spirograph_ymax=0)
    assert np.allclose(abs(arc), 5) and np.angle(arc).var() == pytest.approx(1 / 3, abs=0.01)
    leaf = abs(scattered("cloverleaf_wf"))
    assert np.quantile(leaf / leaf.max(), steps) == pytest.approx(steps, abs=0.01)
    held = scattered("crop", crop_right=0, crop_scatter_area=1)
    assert np.quantile(held.real, steps) == pytest.approx((steps - 1) / 2, abs=0.01) and (held.imag == 0.4).all()


@fh.inline_kernel
def hemisphere(z, gain=2.0):
    return gain * z


def test_a_kernel_of_ones_own_wins_over_a_later_variation_but_not_over_flam3s():
    assert np.allclose(varied(hemisphere, hemisphere_gain=3), 3 * z)
    assert np.allclose(varied("hemisphere"), LATER_FORMULAS["hemisphere"]())
    assert formulas(Map().mix(Map(hemisphere), 0.5).replace(weight=2))["hemisphere"] is hemisphere
    with pytest.raises(fh.FiddleheadError, match="the name swirl is taken"):
        Map(variations.BUILT_IN["swirl"])
