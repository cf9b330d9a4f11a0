"""Figures for a journal. Each function draws on `ax`, or on a new figure, and returns it.

Keywords such as `color` and `marker` go to matplotlib. In a notebook, a new figure is shown when
its cell ends. Nothing here uses pyplot or needs a display, and matplotlib's settings are left as
they were.

Start with `plane`, which draws zeros. `style`, `appearance` and `labels` serve every figure.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
