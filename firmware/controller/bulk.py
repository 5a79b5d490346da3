"""The three loops that touch every channel of every frame. `kernels.bulk` describes them."""

import sys

if sys.implementation.name == "micropython" and sys.platform == "rp2":
    from .thumb import add_awa as add_awa
    from .thumb import add_loads as add_loads
    from .thumb import write_duties as write_duties
else:
    from .kernels.bulk import add_awa as add_awa
    from .kernels.bulk import add_loads as add_loads
    from .kernels.bulk import write_duties as write_duties
