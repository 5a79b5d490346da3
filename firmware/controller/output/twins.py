"""`bulk` is the fastest version of `kernels.bulk` that this board can run."""

import sys

from controller.platform import THUMB

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.kernels import bulk as bulk
elif THUMB:
    from controller.kernels import bulk_thumb as bulk
elif sys.implementation.name == "circuitpython":
    try:
        from controller.kernels import bulk_circuitpython as bulk
    except ImportError:  # this build has no ulab
        from controller.kernels import bulk as bulk
else:
    from controller.kernels import bulk as bulk
