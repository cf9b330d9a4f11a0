"""What is computed from models and zeros: checks, thermodynamics, densities and scaling."""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach(__name__, ["density", "loci"])
