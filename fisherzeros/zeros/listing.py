"""What every list of zeros offers to its user, whether it is of one source or of many samples."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar, cast, overload

import numpy as np
from flint import acb
from numpy.typing import DTypeLike, NDArray

from ..errors import InputError
from ..limits import Cost
from ..numeric.precision import Numeric, whole_number
from ..numeric.sameness import are_same
from ..plan import Plan
from ..public import Tidy
from .request import Request
from .selection import Selection
from .tabular import Columns, Tabular
from .window import Window
from .zero import Zero

if TYPE_CHECKING:
    from mpmath import mpc

L = TypeVar("L", bound="ZeroList")
DEFAULT_DIGITS = 30  # which zeros that were saved with fewer are not held to


class ZeroList(Tabular, Tidy, Sequence[Zero]):
    variable: str
    digits: int
    description: str
    selection: Selection

    @property
    @abstractmethod
    def listed(self) -> list[Zero]: ...

    @abstractmethod
    def to(self, variable: str) -> ZeroList: ...

    @abstractmethod
    def with_digits(self, digits: int) -> ZeroList: ...

    @abstractmethod
    def select(self, first: int, window: Window | None) -> ZeroList:
        """The `first` zeros of the source, or all, in the `window` or anywhere."""

    def leading(self) -> Zero:
        """The zero with Re K > 0 and the smallest Im K > 0; among equals, the least Re K.

        Returns
        -------
        Zero
            In the variable of this set. For many samples it is the mean of theirs, with its
            standard errors.

        Raises
        ------
        InputError
            If there is none, or if these are too few zeros to tell.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> zeros = fz.find_zeros(fz.BrascampKunz(8, 8), variable="K")
        >>> print(f"{zeros.leading():.6f}")
        0.428308+0.132121j
        """
        return self.first(1)[0]

    def first(self: L, count: int) -> L:
        """The zeros with Re K > 0 and the smallest Im K > 0, in that order.

        Parameters
        ----------
        count : int
            How many. If there are fewer, a note says so.

        Returns
        -------
        Zeros

        Raises
        ------
        InputError
            If there is none, or if these are too few zeros to tell.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> zeros = fz.find_zeros(fz.BrascampKunz(8, 8), variable="K")
        >>> [round(zero.imag, 4) for zero in zeros.first(3)]
        [0.1321, 0.2024, 0.2833]
        """
        return cast(L, self.select(whole_number(count, "`first`"), None))

    def within(self: L, window: str | Sequence[Numeric]) -> L:
        """The zeros in a closed rectangle of this variable.

        One that cannot be told from the edge is kept, with a note.

        Parameters
        ----------
        window : tuple
            (left, right, bottom, top).

        Returns
        -------
        Zeros

        Raises
        ------
        InputError
            If these are only some of the zeros, and the window may hold others.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> len(fz.find_zeros(fz.BrascampKunz(8, 8)).within((2, 3, -1, 1)))
        4
        """
        return cast(L, self.select(0, Window.of(window)))

    @property
    def balls(self) -> list[acb]:
        """The ball of each zero."""
        return [zero.ball for zero in self]

    @property
    def multiplicities(self) -> list[int]:
        """The order of each zero, in this variable."""
        return [zero.multiplicity for zero in self]

    def to_numpy(self, repeat: bool = False) -> NDArray[np.complex128]:
        """The midpoints as doubles. numpy's functions take the zeros themselves in this way.

        Parameters
        ----------
        repeat : bool
            Whether each comes as often as its multiplicity, and not once.

        Returns
        -------
        numpy.ndarray

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.find_zeros("(x - 1)^2 (x + 2)").to_numpy(repeat=True).real.tolist()
        [-2.0, 1.0, 1.0]
        """
        points = np.array([complex(zero) for zero in self], complex)
        return np.repeat(points, self.multiplicities) if repeat and len(points) else points

    def to_mpmath(self) -> list[mpc]:
        """The midpoints for mpmath, with every digit, whatever its precision is.

        Returns
        -------
        list of mpmath.mpc

        Examples
        --------
        >>> import fisherzeros as fz, mpmath
        >>> mpmath.nstr(fz.find_zeros("x^2 - 2", 40).to_mpmath()[1].real, 30)
        '1.41421356237309504880168872421'
        """
        return [zero.to_mpmath() for zero in self]

    def to_dict(self) -> Columns:
        """The zeros as columns of doubles, which `pandas.DataFrame` takes.

        Returns
        -------
        dict
            `re`, `im`, `radius`, `multiplicity` and `status`; and for sampled data `re_error` and
            `im_error`. The radius includes the rounding to doubles, so its disc holds the zero.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> table = fz.find_zeros("x^2 - 2").to_dict()
        >>> table["re"], 1e-17 < table["radius"][0] < 1e-15
        ([-1.4142135623730951, 1.4142135623730951], True)
        """
        names = ["multiplicity", "status"]
        if any(zero.status == "statistical" for zero in self):
            names += ["re_error", "im_error"]
        discs = [zero.as_doubles() for zero in self]
        return {
            **{name: [disc[k] for disc in discs] for k, name in enumerate(("re", "im", "radius"))},
            **{name: [getattr(zero, name) for zero in self] for name in names},
        }

    @property
    def ranked(self) -> int:
        """If not 0, only so many of the first zeros were asked for."""
        return self.selection.first

    @property
    def window(self) -> Window | None:
        """The rectangle that they were limited to, if any."""
        return self.selection.window

    def zero_plans(self: L, request: Request) -> Iterator[Plan[L]]:
        """Zeros that are at hand answer a request as a source does, by choosing from themselves."""
        request.refuse_closed_form()
        request.refuse_solver_options()
        if request.method == "numeric":
            raise InputError("`method` applies to a model or a table, and these are zeros already")

        def choose() -> L:
            needs_more = request.digits > max(self.digits, DEFAULT_DIGITS)
            zeros = self.with_digits(request.digits) if needs_more else self
            variable = request.variable or self.variable
            if request.window is not None:  # which is in that variable
                zeros = zeros.to(variable)
            return cast(L, zeros.select(request.first, request.window).to(variable))

        yield Plan("choosing from the zeros", Cost(0, 0), choose)

    def caption(self) -> str:
        return repr(self)[1:-1]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        if dtype is not None and np.dtype(dtype) == object:
            return np.fromiter(self, object, len(self))
        return np.asarray(self.to_numpy(), dtype)

    def __len__(self) -> int:
        return len(self.listed)

    @overload
    def __getitem__(self, index: int) -> Zero: ...
    @overload
    def __getitem__(self, index: slice | np.ndarray) -> list[Zero]: ...
    def __getitem__(self, index: int | slice | np.ndarray) -> Zero | list[Zero]:
        if isinstance(index, np.ndarray) and index.ndim:  # a mask, or several indices
            return [self.listed[k] for k in np.arange(len(self))[index]]
        return self.listed[index]

    def __contains__(self, value: object) -> bool:
        return any(_are_one(zero, value) for zero in self)

    def index(self, value: object, start: int = 0, stop: int | None = None) -> int:
        for k in range(len(self))[start:stop]:
            if _are_one(self[k], value):
                return k
        raise ValueError(f"{value!r} is not among these zeros")

    def __iter__(self) -> Iterator[Zero]:
        return iter(self.listed)

    def __eq__(self, other: object) -> bool:
        """Whether both are the same discs, of the same source."""
        if not isinstance(other, ZeroList):
            return NotImplemented
        ours, theirs = ([(z.ball, z.multiplicity, z.status) for z in one] for one in (self, other))
        return self._title == other._title and are_same(ours, theirs)

    def __hash__(self) -> int:
        return hash(self._title)

    @property
    def _title(self) -> tuple[object, ...]:
        return self.description, self.variable, self.digits, self.ranked, self.window

    def __repr__(self) -> str:
        about = f"{self.description}, " if self.description else ""
        return f"<Zeros: {about}{len(self)} distinct in {self.variable}, {self.digits} digits>"


def _are_one(listed: Zero, other: object) -> bool:
    """Two routes to one zero, such as listing and ranking it, give balls that only overlap."""
    if isinstance(other, Zero) and other.variable == listed.variable:
        return listed == other or (
            listed.certified and other.certified and listed.ball.overlaps(other.ball)
        )
    return listed == other
