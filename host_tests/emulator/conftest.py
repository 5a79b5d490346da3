"""Firmware images for the emulated boards. A test whose image is missing is skipped."""

import pytest

from lumabus.emulator import Pico, firmware


def image(name):
    return firmware.find(name) or pytest.skip(firmware.missing(name))


@pytest.fixture(scope="session")
def uf2():
    return image(firmware.DEFAULT)


@pytest.fixture(scope="session")
def oldest_uf2():
    return image("micropython-1.25")


@pytest.fixture(scope="session")
def circuitpython_uf2():
    return image("circuitpython")


@pytest.fixture(scope="session")
def esp32c3_image():
    image("esp32c3-rom")
    return image("esp32c3")


@pytest.fixture
def blank_pico(uf2):
    return Pico(uf2=uf2)
