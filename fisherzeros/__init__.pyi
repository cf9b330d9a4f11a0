from . import plot as plot
from .analysis import density as density, loci as loci
from .analysis.derivation import Derivation as Derivation, derivation as derivation
from .analysis.partition import partition_function as partition_function
from .analysis.scaling import Scaling as Scaling, scaling as scaling
from .analysis.thermodynamics import (
    Sweep as Sweep,
    Thermodynamics as Thermodynamics,
    thermodynamics as thermodynamics,
)
from .analysis.verification import Verification as Verification, verify as verify
from .errors import (
    CertificationError as CertificationError,
    FisherZerosError as FisherZerosError,
    InputError as InputError,
    LimitError as LimitError,
    WorkerError as WorkerError,
)
from .field.lee_yang import lee_yang as lee_yang
from .geometry.cell import Cell as Cell
from .io.export import save as save
from .io.load import load as load
from .limits import Cost as Cost, ignore_limits as ignore_limits
from .models.base import Model as Model
from .models.blume_capel import BlumeCapel as BlumeCapel
from .models.brascamp_kunz import BrascampKunz as BrascampKunz
from .models.brascamp_kunz.imaginary_field import ImaginaryField as ImaginaryField
from .models.catalogue import model as model
from .models.cubic import Cubic as Cubic
from .models.disorder import Ensemble as Ensemble
from .models.field import in_field as in_field
from .models.graph import Graph as Graph
from .models.infinite import Infinite as Infinite
from .models.infinite.onsager import Onsager as Onsager
from .models.lattices import Lattice as Lattice
from .models.potts import Potts as Potts
from .models.torus import Torus as Torus
from .numeric.ball_arrays import BallArray as BallArray
from .numeric.public_balls import ComplexBall as ComplexBall, RealBall as RealBall
from .plan import Plan as Plan
from .polynomial import BallPolynomial as BallPolynomial, Polynomial as Polynomial
from .progress import show_progress as show_progress
from .runtime.cluster import connect as connect
from .sampled.estimate import Sampled as Sampled
from .sampled.reweighting import combine as combine
from .solve import find_zeros as find_zeros, leading_zero as leading_zero
from .source import DensityOfStates as DensityOfStates, Source as Source
from .source.counts import JointCounts as JointCounts
from .source.spin import Spin as Spin
from .table import InexactTable as InexactTable
from .version import __version__ as __version__
from .zeros import Zero as Zero, Zeros as Zeros
