"""What the infinite lattices share."""

from ...limits import Cost, listing_cost
from ...source import Source


class InfiniteLattice(Source):
    """A subclass gives the methods of the limit, and `log_z` per spin as an integral."""

    spins = 1
    dimension = 2
    products_per_bit: int  # what that integral costs, roughly

    def log_z_cost(self, count: int, bits: int) -> Cost:
        return listing_cost(count, bits, self.products_per_bit * bits)
