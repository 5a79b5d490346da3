"""Storing cues and shows on a small simulated board, and watching them play."""

from support.stored_files import cue, show, store

RED, GREEN, BLUE, DARK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
SMALL = {"bus": {"addresses": [0]}, "zones": [], "lp3933": None, "lp8545": None}


def cues(board, **texts):
    for name, text in texts.items():
        store(board.storage, f"{name}.cue", cue(text.replace(";", "\n")))


def counting(board, frames=50, step_ms=20):
    """A show whose every channel holds the frame's number, from 1."""
    pictures = [bytes([number + 1]) * 24 for number in range(frames)]
    store(board.storage, "count.show", show(pictures, step_ms))


def history(board):
    """A list that gains (ms, pixel 0) at each change."""
    start, seen = board.clock(), [(0, board.pixel(0))]

    def note():
        if board.pixel(0) != seen[-1][1]:
            seen.append(((board.clock() - start) / 1e6, board.pixel(0)))

    board.on_pass.append(note)
    return seen
