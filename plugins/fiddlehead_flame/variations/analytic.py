"""The variations that are the usual functions of a complex number."""

import fiddlehead as fh
from fiddlehead_flame import elementary as fast
from fiddlehead_flame.variations.plane import cosh_sinh, norm, phi, quotient, swapped


@fh.kernel(inline=True)
def exp(z: complex) -> complex:
    return fast.exp(z.real) * fast.cis(z.imag)


@fh.kernel(inline=True)
def log(z: complex) -> complex:
    return complex(0.5 * fast.log(norm(z)), phi(z))


@fh.kernel(inline=True)
def sin(z: complex) -> complex:
    unit, hyperbolic = fast.cis(z.real), cosh_sinh(z.imag)
    return complex(unit.imag * hyperbolic.real, unit.real * hyperbolic.imag)


@fh.kernel(inline=True)
def cos(z: complex) -> complex:
    unit, hyperbolic = fast.cis(z.real), cosh_sinh(z.imag)
    return complex(unit.real * hyperbolic.real, -unit.imag * hyperbolic.imag)


@fh.kernel(inline=True)
def tan(z: complex) -> complex:
    unit, hyperbolic = fast.cis(2 * z.real), cosh_sinh(2 * z.imag)
    return complex(unit.imag, hyperbolic.imag) * (1 / (unit.real + hyperbolic.real))


@fh.kernel(inline=True)
def cot(z: complex) -> complex:
    unit, hyperbolic = fast.cis(2 * z.real), cosh_sinh(2 * z.imag)
    return complex(unit.imag, -hyperbolic.imag) * (1 / (hyperbolic.real - unit.real))


@fh.kernel(inline=True)
def sec(z: complex) -> complex:
    return quotient(1 + 0j, cos(z))


@fh.kernel(inline=True)
def csc(z: complex) -> complex:
    return quotient(1 + 0j, sin(z))


# Each hyperbolic function is its circular one, seen in the mirror that swaps x and y.


@fh.kernel(inline=True)
def sinh(z: complex) -> complex:
    return swapped(sin(swapped(z)))


@fh.kernel(inline=True)
def cosh(z: complex) -> complex:
    return cos(swapped(z)).conjugate()


@fh.kernel(inline=True)
def tanh(z: complex) -> complex:
    return swapped(tan(swapped(z)))


@fh.kernel(inline=True)
def sech(z: complex) -> complex:
    return quotient(1 + 0j, cosh(z))


@fh.kernel(inline=True)
def csch(z: complex) -> complex:
    return quotient(1 + 0j, sinh(z))


@fh.kernel(inline=True)
def coth(z: complex) -> complex:
    """flam3's is the conjugate of the true one."""
    return -swapped(cot(swapped(z))).conjugate()
