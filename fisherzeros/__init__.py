"""Exact partition polynomials and certified Fisher zeros of the Ising model.

`__init__.pyi` lists the public names. Each is imported on first use, which keeps the command line
quick to start and leaves matplotlib alone until something is drawn.
"""

import lazy_loader

from .moved import forward_old_paths

forward_old_paths()
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
