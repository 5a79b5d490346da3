"""Testing your own lighting code with no hardware: `pytest examples/test_my_lights.py`."""

from lumabus.fakes import wire_lv5239
from lumabus.sim import SimulatedBoard
from lv5239 import LV5239, PinTwoWire


def show_credits(pixels, credits):
    """The code under test, which would live on the board: a bar of green pixels."""
    pixels[:] = [0x00FF00 if index < credits else 0 for index in range(len(pixels))]
    pixels.show()


def test_the_credit_bar():
    wires = wire_lv5239(addresses=[0])
    pixels = LV5239(PinTwoWire(wires.sclk, wires.sdata), addresses=[0])

    show_credits(pixels, 3)

    # The model knows only what it decoded from the two pins.
    assert wires.model.duties() == bytes([0, 255, 0] * 3 + [0, 0, 0] * 5)


def test_a_win_flash_gives_way_to_what_was_there():
    """A game computer's commands, against the whole firmware on a virtual clock."""
    with SimulatedBoard("pico") as board:
        assert board.command("set topper blue") == "ok"
        assert board.command("effect blink topper color=red period=400 duration=2000") == "ok"

        board.run(100)
        assert board.pixel(0) == (255, 0, 0)

        board.run(2000)
        assert board.pixel(0) == (0, 0, 255)
