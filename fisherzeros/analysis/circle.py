"""The Potts circle, proved for one lattice.

Chen, Hu and Wu (1996) conjectured that on the self-dual lattice every zero with Re p > 0 has
|p| = 1. If the counts are self-dual, then 1/conj(p) is a zero whenever p is. So if the image of a
zero's disc meets no other zero's disc, that zero is its own image, and lies on the circle.
"""

from flint import acb, fmpz, fmpz_poly

from ..numeric.algebra import shift
from ..numeric.balls import conjugate
from ..numeric.overlaps import neighbours
from ..numeric.precision import working_precision
from ..polynomial import Polynomial
from ..zeros import Zeros


def is_self_dual(polynomial: Polynomial) -> bool:
    """Whether v -> Q/v keeps the zeros, where v = y - 1. It is decided in integers."""
    highest = polynomial.energy(polynomial.degree)
    if polynomial.spacing.denominator > 1 or highest.denominator > 1 or highest > 0:
        return False
    terms = shift(polynomial.to_flint("y").left_shift(int(-highest)), 1).coeffs()
    image = [c * fmpz(polynomial.spin.colours) ** k for k, c in enumerate(terms)][::-1]
    return fmpz_poly(image) * terms[-1] == fmpz_poly(terms) * image[-1]


def on_the_circle(zeros: Zeros) -> list[bool]:
    """For each zero in p of a self-dual polynomial, whether it is proved to have |p| = 1."""
    with working_precision(zeros.bits):
        # The image of a zero may be y = 0, which is no zero in K, and so is not listed.
        balls = [*zeros.balls, -1 / acb(zeros.plane.colours).sqrt()]
        images = [1 / conjugate(ball) for ball in zeros.balls]
    return [met == [k] for k, met in enumerate(neighbours(images, balls))]
