import contextlib

import pytest

from lumabus import boardfile
from lumabus.sim import SimulatedBoard


@pytest.fixture
def make_board():
    """Start the `pico` board, with changes to its tables. No test may hide an internal error."""
    with contextlib.ExitStack() as stack:

        def make(options=None, errors=0, bus=None, **tables):
            config = boardfile.load("pico")
            config["lv5239"][0] |= bus or {}
            for name, table in tables.items():
                config[name] = config[name] | table if isinstance(table, dict) else table
            board = stack.enter_context(SimulatedBoard(config, **options or {}))
            boards.append((board, errors))
            return board

        boards = []
        yield make
        for board, errors in boards:
            assert board.controller.errors == errors, board.links[0].lines[-5:]


@pytest.fixture
def board(make_board):
    return make_board()
