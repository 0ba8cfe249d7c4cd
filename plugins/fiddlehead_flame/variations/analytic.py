"""The variations that are the usual functions of a complex number."""

import fiddlehead as fh
from fiddlehead import elementary
from fiddlehead_flame.variations.plane import norm, phi, quotient, swapped


@fh.inline_kernel
def exp(z: complex) -> complex:
    return elementary.exp(z.real) * elementary.cis(z.imag)


@fh.inline_kernel
def log(z: complex) -> complex:
    return complex(0.5 * elementary.log(norm(z)), phi(z))


@fh.inline_kernel
def sin(z: complex) -> complex:
    unit, hyperbolic = elementary.cis(z.real), elementary.cosh_sinh(z.imag)
    return complex(unit.imag * hyperbolic.real, unit.real * hyperbolic.imag)


@fh.inline_kernel
def cos(z: complex) -> complex:
    unit, hyperbolic = elementary.cis(z.real), elementary.cosh_sinh(z.imag)
    return complex(unit.real * hyperbolic.real, -unit.imag * hyperbolic.imag)


@fh.inline_kernel
def tan(z: complex) -> complex:
    unit, hyperbolic = elementary.cis(2 * z.real), elementary.cosh_sinh(2 * z.imag)
    return complex(unit.imag, hyperbolic.imag) * (1 / (unit.real + hyperbolic.real))


@fh.inline_kernel
def cot(z: complex) -> complex:
    unit, hyperbolic = elementary.cis(2 * z.real), elementary.cosh_sinh(2 * z.imag)
    return complex(unit.imag, -hyperbolic.imag) * (1 / (hyperbolic.real - unit.real))


@fh.inline_kernel
def sec(z: complex) -> complex:
    return quotient(1 + 0j, cos(z))


@fh.inline_kernel
def csc(z: complex) -> complex:
    return quotient(1 + 0j, sin(z))


# Each hyperbolic function is its circular one, seen in the mirror that swaps x and y.


@fh.inline_kernel
def sinh(z: complex) -> complex:
    return swapped(sin(swapped(z)))


@fh.inline_kernel
def cosh(z: complex) -> complex:
    return cos(swapped(z)).conjugate()


@fh.inline_kernel
def tanh(z: complex) -> complex:
    return swapped(tan(swapped(z)))


@fh.inline_kernel
def sech(z: complex) -> complex:
    return quotient(1 + 0j, cosh(z))


@fh.inline_kernel
def csch(z: complex) -> complex:
    return quotient(1 + 0j, sinh(z))


@fh.inline_kernel
def coth(z: complex) -> complex:
    """flam3's is the conjugate of the true one."""
    return -swapped(cot(swapped(z))).conjugate()
