"""What is asked for."""

from dataclasses import dataclass

from ..choices import METHODS
from ..errors import InputError
from ..numeric.precision import whole_number
from ..runtime.atomic import PathLike
from .window import Window


@dataclass(frozen=True)
class Request:
    """Which zeros are wanted, and how they may be found. `find_zeros` documents the fields."""

    digits: int
    variable: str | None = None  # by default, the source's own
    first: int = 0  # only so many, or if 0, all
    method: str = "auto"
    symmetries: bool = True
    checkpoint: PathLike | None = None
    window: Window | None = None  # a plan may give more zeros than lie in it

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"method must be auto, analytic or numeric, not {self.method!r}")

    @property
    def allows_any_method(self) -> bool:
        """To give an option of the root finder is to ask for it."""
        return self.method == "auto" and self.symmetries and not self.checkpoint

    def refuse_solver_options(self) -> None:
        if self.checkpoint or not self.symmetries:
            option = "`checkpoint`" if self.checkpoint else "`symmetries=False`"
            raise InputError(f"{option} is for the root finder, which has no part in these zeros")

    def refuse_closed_form(self) -> None:
        if self.method == "analytic":
            raise InputError("only a model has a closed form; use `method='numeric'`")


def how_many_first(leading: bool, first: int | None) -> int:
    if leading and first not in (None, 1):
        raise InputError("`leading` is `first=1`; give only one of them")
    if first is None:
        return 1 if leading else 0
    return whole_number(first, "`first`")
