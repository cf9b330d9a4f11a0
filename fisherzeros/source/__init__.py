"""What a partition function is.

Start with `base.Source`, which is Z alone and the plans for its zeros. Its optional parts are in
`closed_form` and `limit`. `spin` says what is summed over, `counts` holds g(E, M), and `couplings`
reads a value of K, which may be "critical".
"""

from .base import About, DensityOfStates, Details, Joint, Source, check_listing, check_one_model
from .closed_form import ClosedForm, formula_bits
from .counts import JointCounts
from .couplings import SQUARE_ASSUMED, Coupling, assumes_square, coupling, coupling_ball
from .fixed_field import FixedField
from .limit import AngleLimit, AreaDensity, Family, Limit, limit_of
from .spin import ISING, Spin, SpinTable, UnstatedSpin
