"""What 0.1.0 exported is still there, and takes the same calls.

Each line of the list is `MODULE:NAME(PARAMETERS)`, where `=` marks a parameter that has a default.
"""

import inspect
import pkgutil
from pathlib import Path

import pytest

RELEASED = Path(__file__).with_name("released_interface.txt").read_text().splitlines()


@pytest.mark.parametrize("line", RELEASED)
def test_a_released_name_takes_its_released_calls(line):
    name, is_called, listed = line.removesuffix(")").partition("(")
    offered = pkgutil.resolve_name(name)
    if not is_called:
        return
    signature = inspect.signature(offered)
    signature = signature.replace(
        parameters=[each for each in signature.parameters.values() if each.name != "self"]
    )
    in_order, _, by_name = (part.replace(",", " ").split() for part in listed.partition("*"))
    positions = [word.rstrip("=") for word in in_order]
    assert list(signature.parameters)[: len(positions)] == positions
    signature.bind(*positions, **dict.fromkeys(word.rstrip("=") for word in by_name))
    signature.bind(**{word: None for word in in_order + by_name if not word.endswith("=")})
