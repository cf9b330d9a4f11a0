"""What the tori share: a plan for their zeros that needs no polynomial."""

from collections.abc import Iterator
from functools import partial

from ...numeric.precision import bits_for
from ...plan import Plan
from ...zeros import Request, Zeros
from ..base import Model
from .finder import TorusFinder


class SolvedByProducts(Model):
    def finder(self) -> TorusFinder | None:
        """The way from its four products to its zeros, if that applies and pays."""
        raise NotImplementedError

    def zero_plans(self, request: Request) -> Iterator[Plan[Zeros]]:
        if request.allows_any_method and (finder := self.finder()):
            cost = finder.cost(request.first, bits_for(request.digits))
            run = partial(self.zeros_from, finder, request)
            yield Plan(f"solving the {self.description}", cost, run, is_best=True)
        yield from super().zero_plans(request)

    def finds_first_alone(self) -> bool:
        return self.finder() is not None
