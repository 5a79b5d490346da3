"""A command, an effect and a timer, in ordinary Python. docs/app.md explains each."""

import random


def setup(board):
    @board.command("credits COUNT", "show a bar")
    def credits(count):
        lit = min(int(count), 16)
        board.run("set meter off")
        if lit > 0:
            board.run("set 0-%d green" % (lit - 1))
        return "shown"

    @board.effect
    def flicker(position, count, phase):
        return 0.5 + random.random() / 2

    board.every(1000, lambda: board.report("alive"))
