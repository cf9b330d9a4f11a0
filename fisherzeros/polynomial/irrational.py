"""Partition functions whose counts are irrational, as balls."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from flint import arb_poly

from ..source import DensityOfStates, Details
from ..zeros import VariableMap

if TYPE_CHECKING:
    from typing_extensions import Unpack


class BallPolynomial(DensityOfStates):
    """A partition function with irrational counts, which `compute(bits)` gives to any accuracy."""

    def __init__(
        self,
        compute: Callable[[int], arb_poly],
        degree: int,
        symmetric: bool,
        **details: Unpack[Details],
    ) -> None:
        super().__init__(**details)
        self._compute = compute
        self._degree = degree
        self._symmetric = symmetric

    @property
    def degree(self) -> int:
        return self._degree

    def plane(self) -> VariableMap:
        return VariableMap(self.spacing, self._symmetric)

    def balls(self, bits: int) -> arb_poly:
        return self._compute(bits)
