"""The way of Li and Wang to Eq. 72, with each step computed and compared with the next."""

from dataclasses import dataclass
from fractions import Fraction

from flint import acb, acb_mat, arb

from ...errors import InputError
from ...models.base import Model
from ...numeric.precision import Numeric, bits_for, to_ball, working_precision
from ...numeric.public_balls import RealBall
from ...numeric.sameness import SameAsCopies
from ...progress import report
from ...source import coupling
from ...zeros import Columns, HoldsBalls, Tabular
from .steps import STEPS, Pairs, PaperSteps

MOST_SPINS, MOST_COLUMNS, MOST_DIGITS = 24, 6, 300
LARGEST_COUPLING, SMALLEST_K2 = 5, 1e-6


@dataclass(frozen=True, eq=False)
class Step(HoldsBalls, SameAsCopies):
    """One step of the derivation, with its two sides compared.

    Attributes
    ----------
    equations : str
        Their numbers in the paper.
    claim : str
        What they say.
    residual : RealBall
        A proved upper bound on the relative difference between the two sides.
    passed : bool
        Whether that is below the tolerance.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> step = fz.derivation(fz.BrascampKunz(2, 2)).steps[-1]
    >>> step.equations, step.residual < 1e-30
    ('72', True)
    """

    equations: str
    claim: str
    residual: RealBall
    passed: bool


@dataclass(frozen=True, eq=False)
class Derivation(Tabular, HoldsBalls, SameAsCopies):
    """The paper's derivation, checked step by step. It is true if every step passed.

    Attributes
    ----------
    description : str
        The name of the lattice.
    steps : tuple
        Each has its `equations`, its `claim`, whether it `passed`, and a `residual`: a proved
        upper bound on the relative difference between its two sides.
    convergence : tuple
        Pairs (K3, the relative error of Eq. 4), as K3 grows.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> result = fz.derivation(fz.BrascampKunz(2, 2))
    >>> result.passed, max(step.residual for step in result.steps) < 1e-30
    (True, True)
    """

    description: str
    steps: tuple[Step, ...]
    convergence: tuple[tuple[int, RealBall], ...]

    @property
    def passed(self) -> bool:
        """Whether every step did."""
        return all(step.passed for step in self.steps)

    def to_dict(self) -> Columns:
        """A row for each step, as `pandas.DataFrame` takes it.

        Returns
        -------
        dict
            {name: column}, with the residuals as floats.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> list(fz.derivation(fz.BrascampKunz(2, 2)).to_dict())
        ['equations', 'claim', 'residual', 'passed']
        """
        rows = [vars(step) | {"residual": float(step.residual)} for step in self.steps]
        return {name: [row[name] for row in rows] for name in rows[0]}

    def __bool__(self) -> bool:
        return self.passed


def derivation(
    model: Model, k: Numeric = "0.3", digits: int = 30, *, wrong_sign: str | None = None
) -> Derivation:
    """Check each step of Li and Wang's way to the product form, their Eq. 72.

    Both sides of each equation are computed in ball arithmetic, and compared. That tests the
    derivation at one coupling and one size, and does not prove it for all. It sums over all
    states, so the lattice must be small.

    Parameters
    ----------
    model : BrascampKunz
        A square lattice in zero field, of at most 24 spins and 6 columns.
    k : number or str
        The horizontal coupling K1, or "critical". At most 5 in size.
    digits : int
        To how many digits the sides must agree. At most 300.
    wrong_sign : str, optional
        The equations of a step, such as "20-23", in which to spoil one sign. It shows that the
        check can fail.

    Returns
    -------
    Derivation

    Raises
    ------
    InputError
        For another model, or one that is past those bounds, or K2 near 0.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> model = fz.BrascampKunz(2, 4)
    >>> fz.derivation(model).passed
    True
    >>> spoilt = fz.derivation(model, wrong_sign="20-23")
    >>> [step.equations for step in spoilt.steps if not step.passed]
    ['20-23']
    """
    bits, given = bits_for(digits), coupling(k)
    if (paper := getattr(model, "paper", None)) is None:
        raise InputError("the derivation is that of the Brascamp-Kunz lattice in zero field")
    if model.spins > MOST_SPINS or paper.columns > MOST_COLUMNS or digits > MOST_DIGITS:
        raise InputError(
            f"the derivation sums over all states, so its limit is {MOST_SPINS} spins, "
            f"{MOST_COLUMNS} columns and {MOST_DIGITS} digits; try 4x4"
        )
    if wrong_sign is not None and wrong_sign not in STEPS:
        raise InputError(f"no step is named {wrong_sign!r}; choose from {', '.join(STEPS)}")
    precisions = (bits + 64, 3 * bits + 640)
    with working_precision(precisions[-1]):
        k1 = to_ball(given) if isinstance(given, Fraction) else model.critical_couplings()[0]
        k2 = paper.vertical.value(k1)
        if abs(k1) > LARGEST_COUPLING or abs(k2) > LARGEST_COUPLING or not abs(k2) > SMALLEST_K2:
            raise InputError(
                f"the derivation needs |K1|, |K2| <= {LARGEST_COUPLING}, and |K2| > {SMALLEST_K2} "
                "so that the dual coupling of Eq. 11 exists"
            )
    by_precision: dict[int, PaperSteps] = {}
    steps: list[Step] = []
    for equations, (claim, compute) in STEPS.items():
        report("derivation", len(steps), len(STEPS))
        # Only a few steps cancel enough to need the higher precision, and it is slow for the rest.
        for precision in precisions:
            with working_precision(precision):
                if precision not in by_precision:
                    by_precision[precision] = PaperSteps(model, paper, acb(k1), acb(k2), digits)
                sign = -1 if equations == wrong_sign else 1
                residual = _residual(compute(by_precision[precision], sign))
                if passed := residual < arb(10) ** -digits:
                    break
        steps.append(Step(equations, claim, RealBall(residual), passed))
    with working_precision(precisions[0]):
        roughest = by_precision[precisions[0]]
        k3s = [roughest.large_k3 >> shift for shift in (4, 3, 2, 1)]
        errors = [RealBall(_residual([(roughest.scaled_torus(k3), roughest.z)])) for k3 in k3s]
    return Derivation(model.description, tuple(steps), tuple(zip(k3s, errors)))


def _residual(pairs: Pairs) -> arb:
    worst = arb(0)
    for sides in pairs:
        left, right = (s.entries() if isinstance(s, acb_mat) else [acb(s)] for s in sides)
        scale = max(entry.abs_lower() for entry in right)
        difference = max((a - b).abs_upper() for a, b in zip(left, right))
        if not all(entry.is_finite() for entry in left + right):
            return arb.pos_inf()
        worst = max(worst, (difference / scale).upper() if scale > 0 else difference)
    return worst
