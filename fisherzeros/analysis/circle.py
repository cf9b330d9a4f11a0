"""The Potts circle, proved for one lattice.

Chen, Hu and Wu (1996) conjectured that on the self-dual lattice every zero with Re p > 0 has
|p| = 1. If the counts are self-dual, then 1/conj(p) is a zero whenever p is. So if the image of a
zero's disc meets no other zero's disc, that zero is its own image, and lies on the circle.
"""

from dataclasses import replace

from flint import acb, fmpz, fmpz_poly

from ..errors import InputError
from ..models.potts import Potts, SquarePotts
from ..numeric.algebra import shift
from ..numeric.balls import conjugate
from ..numeric.overlaps import neighbours
from ..numeric.precision import working_precision
from ..polynomial import Polynomial
from ..solve import zeros_of
from ..zeros import Request, Zeros
from .matching import digits_agreed
from .verdict import Check, Verification, verdict_of


def verify_circle(model: Potts, request: Request) -> Verification:
    if not (isinstance(model.limit, SquarePotts) and model.limit.is_self_dual):
        raise InputError("a Potts model is verified on its circle, with `boundary='self-dual'`")
    zeros = zeros_of(model, request)
    polynomial = model.polynomial()
    problems = []
    if not (isinstance(polynomial, Polynomial) and is_self_dual(polynomial)):
        problems.append("the counts are not self-dual")
    right = [proved for p, proved in zip(zeros.balls, on_the_circle(zeros)) if not p.real <= 0]
    if not all(right):
        problems.append(f"{right.count(False)} zeros with Re p > 0 are not proved to lie on it")
    # How nearly the discs agree with the circle; the proof itself is of an equality.
    shown = zeros.within((0, 2, -2, 2))
    with working_precision(zeros.bits):
        agreement = [digits_agreed(acb(1), acb(abs(p)), request.digits) for p in shown.balls]
    name = f"the circle |p| = 1, exactly, for all {len(right)} zeros with Re p > 0"
    verdict = verdict_of([Check(name, agreement, problems)], shown, request.digits)
    return replace(verdict, degree=sum(zeros.multiplicities), distinct_zeros=len(zeros))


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
