"""Lets Unicorn work in a buffer of ours."""

import ctypes
from typing import Any


def share(core: Any, address: int, memory: bytearray | memoryview, access: int) -> None:
    """Map `memory` at `address`, with no copy. It must outlive `core`, and never be resized."""
    start = ctypes.addressof(ctypes.c_char.from_buffer(memory))
    core.mem_map_ptr(address, len(memory), access, start)
