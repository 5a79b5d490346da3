"""`unload` passes over a name that it does not find, so a renamed module would stay in RAM."""

from importlib.util import find_spec

import pytest

from controller import start
from controller.console import unloading


@pytest.mark.parametrize("name", unloading.HELPERS + unloading._PLAYERS + start._START_UP_ONLY)
def test_each_module_to_unload_exists_and_has_no_machine_code(name):
    with open(find_spec(name).origin, encoding="utf-8") as source:
        assert ".kernels." not in name and "@micropython" not in source.read()
