"""How a torus offers the zeros from its four products, beside those from its polynomial."""

from collections.abc import Iterator
from functools import partial

from ...numeric.precision import bits_for
from ...plan import Plan
from ...values.torus_finder import TorusFinder
from ...zeros import Request, Zeros, zeros_by
from ..base import Model


class SolvedByProducts(Model):
    """What the tori share: a plan for their zeros that needs no polynomial."""

    def finder(self) -> TorusFinder | None:
        """The way from its four products to its zeros, if that applies and pays."""
        raise NotImplementedError

    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]:
        finder = self.finder() if request.allows_any_method else None
        if finder and (request.first or not finder.is_thin):
            cost = finder.cost(request.first, bits_for(request.digits))
            run = partial(zeros_by, finder, self, request)
            yield Plan(f"solving the {self.description}", cost, run, is_best=True)
        yield from super().zero_plans(request)

    def finds_first_alone(self) -> bool:
        return self.finder() is not None
