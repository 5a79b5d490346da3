"""Loads the board file that a command names."""

from lumabus import boardfile
from lumabus.cli.output import warn


def caution(text: str) -> None:
    warn(f"warning: {text}")


def load_board(board: str) -> boardfile.Config:
    """Return a board's configuration, after printing the warnings about it."""
    config = boardfile.load(board)
    for warning in boardfile.warnings(config):
        caution(f"{board}: {warning}")
    return config
