import time
import types

import pytest

from lumabus.fakes import Clock


def test_stands_in_for_sleep_only_inside_the_block():
    real_sleep = time.sleep
    driver = types.ModuleType("driver")
    driver.sleep = real_sleep
    with Clock().patch_sleep(driver) as clock:
        time.sleep(2)
        driver.sleep(0.00001)
        clock.advance(0.5)
    assert clock() == 2_000_510_000
    assert time.sleep is driver.sleep is real_sleep


@pytest.mark.parametrize("ms", [-1, float("nan"), float("inf")])
def test_moves_only_forward(ms):
    with pytest.raises(ValueError, match="0 or more"):
        Clock().advance(ms)
