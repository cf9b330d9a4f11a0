"""Exact counts of states by two sums, such as the energy and the magnetisation."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from ..numeric.rationals import int_if_whole
from ..public import Tidy
from ..zeros import Columns, Tabular, exact_column
from .spin import ISING


class JointCounts(Tabular, Tidy, dict[tuple[int | Fraction, int], int | Fraction]):
    """Exact counts of states by two sums, as a dict {(first sum, second sum): count}.

    Attributes
    ----------
    names : tuple of str
        Which sums: energy and magnetisation, or horizontal and vertical.

    Examples
    --------
    >>> import fisherzeros as fz
    >>> counts = fz.Torus(4, 4).joint_counts()
    >>> counts.names, counts[-32, 16]
    (('energy', 'magnetisation'), 1)
    """

    description = ""
    spin = ISING
    spins: int | None = None
    model: object = None
    names = ("horizontal", "vertical")

    @classmethod
    def by_magnetisation(cls, counts: Mapping[tuple[Fraction, int], Fraction]) -> "JointCounts":
        joint = cls(((int_if_whole(e), m), int_if_whole(counts[e, m])) for e, m in sorted(counts))
        joint.names = ("energy", "magnetisation")
        return joint

    @classmethod
    def on_grid(
        cls, counts: np.ndarray, lowest: Fraction, spacing: Fraction, first_m: int, step: int
    ) -> "JointCounts":
        """From counts[i, j] at E = lowest + i spacing and M = first_m + j step."""
        cells = np.argwhere(counts != 0).tolist()
        by_sums = {(lowest + i * spacing, first_m + j * step): counts[i, j] for i, j in cells}
        return cls.by_magnetisation(by_sums)

    def take_after(self, source: object) -> None:
        """Say which source they are the counts of."""
        for name in ("description", "model", "spin", "spins"):
            setattr(self, name, getattr(source, name))

    def to_dict(self) -> Columns:
        """The counts as columns, which `pandas.DataFrame` takes.

        Returns
        -------
        dict
            The two sums by their `names`, and `count`.

        Examples
        --------
        >>> import fisherzeros as fz
        >>> fz.Lattice(1, 2).joint_counts().to_dict()
        {'energy': [-1, -1, 1], 'magnetisation': [-2, 2, 0], 'count': [1, 1, 2]}
        """
        sums = {name: [pair[k] for pair in self] for k, name in enumerate(self.names)}
        return {**sums, "count": exact_column(list(self.values()))}
