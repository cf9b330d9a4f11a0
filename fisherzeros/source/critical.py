"""What the coupling "critical" means for a source."""

from fractions import Fraction

from flint import arb

from ..models.couplings import Coupling, square_critical_coupling
from ..models.graph import Graph
from ..numeric.precision import to_ball
from ..zeros.sets import Zeros
from .base import Source

SQUARE_ASSUMED = (
    "the source does not name its lattice, so 'critical' is taken as that of the isotropic square "
    "lattice, asinh(1)/2; for any other, give K as a number"
)


def assumes_square(source: Source | Zeros, k: Coupling) -> bool:
    return k == "critical" and (source.model is None or type(source.model) is Graph)


def coupling_ball(source: Source, k: Coupling) -> arb:
    """At the working precision."""
    if isinstance(k, Fraction):
        return to_ball(k)
    if assumes_square(source, k):
        return square_critical_coupling()
    return (source.model or source).critical_couplings()[0]
