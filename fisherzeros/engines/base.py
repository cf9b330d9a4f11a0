"""What an engine is."""

from collections.abc import Callable
from typing import NamedTuple

from ..limits import Cost
from ..polynomial.exact import DensityOfStates


class Engine(NamedTuple):
    """One way to count the states of one model. Nothing is done until `run` is called."""

    name: str
    cost: Cost
    run: Callable[[], DensityOfStates]
