"""Short ways to talk to a simulated board."""


def talk(board, data, ms=150):
    """Send bytes, leave time for a silence, and return all that came back."""
    board.received.clear()
    board.send(data)
    board.settle()
    board.run(ms)
    return bytes(board.received)


def ok(board, *lines):
    for line in lines:
        reply = board.command(line)
        assert reply.split()[0] == "ok", (line, reply)
    return reply[3:]


def fields(board, line):
    return dict(word.split("=") for word in ok(board, line).split())
