"""What is computed from models and zeros.

Start with `verification`, the main job, whose comparison is in `matching` and whose result is a
`verdict`. It leaves other people's files to `audit`, and Potts models to `circle`.
`thermodynamics`, `density`, `loci`, `scaling` and `derivation` each serve the command of about that
name, and `partition` gives Z at any complex point.
"""

import lazy_loader

__getattr__, __dir__, _ = lazy_loader.attach(__name__, ["density", "loci"])
