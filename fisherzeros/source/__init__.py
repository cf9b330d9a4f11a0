"""What a partition function is.

Start with `base.Source`, which is Z, the plans for its zeros and its infinite limit. `closed_form`
has the plan for a source with a formula, and `limit` the terms of that limit. `spin` says what is
summed over, `fixed_field` in which field, `counts` holds g(E, M), and `couplings` reads a value of
K, which may be "critical".
"""

from .base import About, DensityOfStates, Details, Joint, Source, check_one_model, limit_of
from .closed_form import formula_bits
from .counts import JointCounts
from .couplings import SQUARE_ASSUMED, Coupling, assumes_square, coupling, coupling_ball
from .fixed_field import FixedField
from .limit import AngleLimit, AreaDensity, Family
from .spin import ISING, Spin, SpinTable, UnstatedSpin

# As they were released, for a subclass to inherit from.
ClosedForm = Source
Limit = Source
