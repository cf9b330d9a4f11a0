"""Names for arrays of doubles."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Reals: TypeAlias = NDArray[np.floating]
Points: TypeAlias = np.ndarray  # of complex doubles
