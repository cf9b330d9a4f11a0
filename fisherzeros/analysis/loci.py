"""Where the zeros go on an infinite lattice: curves in doubles, critical points in balls."""

import numpy as np
from flint import acb

from ..models.infinite.onsager import Onsager
from ..numeric.arrays import Points
from ..numeric.precision import bits_for, to_ball, whole_number, working_precision
from ..numeric.public_balls import ComplexBall
from ..source import ISING, Source, limit_of
from ..zeros import VariableMap, array_from_u, check_variable

__all__ = ["critical_points", "curves"]


def __dir__() -> list[str]:
    return __all__


def curves(model: Source | None = None, variable: str = "u", points: int = 720) -> list[Points]:
    """The limit curves of a model, or the edges of the areas that its zeros fill.

    A curve is broken by NaN where it jumps, at a pole or at the edge of the period in K. So it
    can be plotted as it is.

    Parameters
    ----------
    model : Source, optional
        A lattice of any size. With none they are the isotropic square lattice's: Fisher's two
        circles in u.
    variable : str
        The variable of the curves.
    points : int
        How many points each curve has.

    Returns
    -------
    list of ndarray
        A complex array of doubles for each curve.

    Raises
    ------
    InputError
        If no curves are known for the model, or the variable does not apply to it.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> import numpy as np
    >>> all(np.allclose(abs(z), 1) for z in fz.loci.curves(variable="z"))
    True
    """
    model = _known(model)
    angles = np.linspace(0, np.pi, whole_number(points, "points", 2))
    with np.errstate(all="ignore"):
        locus = model.locus(angles)
        if variable in ("y", "p"):
            return [_broken(curve) for curve in _in_y_or_p(model, locus, variable)]
        if check_variable(variable) not in ("t", "K"):
            return [_broken(array_from_u(np.exp(2 * k), variable)) for k in locus]
        spacing = model.level_spacing()
        if variable == "t":
            return [_broken(np.exp(-float(spacing) * k)) for k in locus]
        rate = float(spacing) if spacing % 2 else 2  # as the zeros are listed
        return [_broken(np.log(np.exp(rate * k)) / rate) for k in locus]


def critical_points(
    model: Source | None = None, variable: str = "u", digits: int = 30
) -> list[ComplexBall]:
    """The critical points of the infinite lattice, where its zeros pinch the real axis of K.

    Parameters
    ----------
    model : Source, optional
        A lattice of any size. With none it is the isotropic square lattice.
    variable : str
        The variable of the points.
    digits : int
        Their significant digits.

    Returns
    -------
    list of ComplexBall
        The ferromagnet's, and then the antiferromagnet's if it has one.

    Raises
    ------
    InputError
        If no critical point is known for the model, or the variable does not apply to it.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> [f"{u.real:.10f}" for u in fz.loci.critical_points()]
    ['2.4142135624', '0.4142135624']
    """
    model = _known(model)
    with working_precision(bits_for(digits)):
        ks = [acb(k) for k in model.critical_couplings()]
        if check_variable(variable) == "t":
            return [ComplexBall((-k * to_ball(model.level_spacing())).exp()) for k in ks]
        plane = VariableMap(colours=model.spin.colours)
        return [ComplexBall(plane.from_coupling(k, plane.meaning(variable))) for k in ks]


def _known(source: Source | None) -> Source:
    return Onsager() if source is None else limit_of(source)


def _in_y_or_p(model: Source, locus: list[Points], variable: str) -> list[Points]:
    ys = [np.exp(k) for k in locus]
    if VariableMap(colours=model.spin.colours).meaning(variable) == "p":
        return [(y - 1) / np.sqrt(model.spin.colours) for y in ys]
    return [*ys, *(-y for y in ys)] if model.spin == ISING else ys


def _broken(curve: Points) -> Points:
    curve = np.where(np.abs(curve) < 1e12, curve, np.nan)
    jumps = np.abs(np.diff(curve)) > 0.5 * np.maximum(1, np.abs(curve[1:]))
    return np.insert(curve, np.flatnonzero(jumps) + 1, np.nan)
