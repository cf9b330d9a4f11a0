"""What `verify` gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..public import Tidy
from ..zeros import Columns, Tabular, Zeros


class Check(NamedTuple):
    """One comparison. `agreement` has the digits that agree, for each zero that it looks at."""

    name: str
    agreement: Sequence[int]
    problems: Sequence[str]


@dataclass(frozen=True)
class Verification(Tabular, Tidy):
    """The verdict of `verify`, which is true if it `passed`.

    Attributes
    ----------
    description : str
        The name of the model.
    variable : str
        That in which the zeros were compared.
    digits : int
        How many were asked for.
    degree, distinct_zeros : int
        The number of zeros in that variable, with and without their multiplicities.
    digits_agreed : int
        A proved lower bound on -log10(|found - exact| / |exact|), for all the zeros.
    checks, problems : tuple of str
        What was compared, and why a check did not pass.
    zeros : Zeros
        Those of the closed form.
    agreement : tuple of int
        The bound on the digits that agree, for each of them.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> verdict = fz.verify(fz.BrascampKunz(4, 4), digits=50)
    >>> verdict.passed, verdict.degree, verdict.checks
    (True, 32, ('closed form in u',))
    """

    description: str
    variable: str
    digits: int
    degree: int
    distinct_zeros: int
    digits_agreed: int
    checks: tuple[str, ...]
    problems: tuple[str, ...]
    zeros: Zeros = field(repr=False)
    agreement: tuple[int, ...] = field(repr=False)

    @property
    def passed(self) -> bool:
        """Whether there is no problem."""
        return not self.problems

    def to_dict(self) -> Columns:
        """The verdict as a table of one row, which `pandas.DataFrame` takes.

        Returns
        -------
        dict

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.verify(fz.BrascampKunz(4, 4)).to_dict()["passed"]
        [True]
        """
        names = "passed", "variable", "degree", "distinct_zeros", "digits", "digits_agreed"
        return {"model": [self.description], **{name: [getattr(self, name)] for name in names}}

    def caption(self) -> str:
        return "; ".join(self.problems) or "passed"

    def __bool__(self) -> bool:
        return self.passed


def verdict_of(checks: Sequence[Check], zeros: Zeros, digits: int) -> Verification:
    """The first of the checks is that of these zeros, one by one."""
    return Verification(
        description=zeros.description,
        variable=zeros.variable,
        digits=digits,
        degree=sum(zeros.multiplicities),
        distinct_zeros=len(zeros),
        digits_agreed=min((agreed for check in checks for agreed in check.agreement), default=0),
        checks=tuple(check.name for check in checks if check.name),
        problems=tuple(problem for check in checks for problem in check.problems),
        zeros=zeros,
        agreement=tuple(checks[0].agreement),
    )
