"""Commands about the board itself."""

from controller import VERSION
from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.loop import Controller


def info(board: "Controller") -> str:
    text = (
        "name=lumabus version=%s board=%s pixels=%d first_channel=%d max_channels=%d"
        " runtime=%s uptime_s=%d reset=%s config=%s"
    ) % (
        VERSION,
        board.name,
        board.canvas.count,
        board.stream.skip + 1,
        board.stream.max_channels,
        board.runtime.name,
        board.uptime_s,
        board.runtime.reset_cause(),
        "bad" if board.problem else "ok",
    )
    for kind in sorted(board.chips):
        text += " %s=%s" % (kind, "ok" if board.chips[kind].present else "absent")
    return text


def stats(board: "Controller", action: "str | None" = None) -> "str | None":
    stream = board.stream
    if action == "heap":  # apart from the rest, because it must collect the garbage first
        return "heap_free=%d" % board.runtime.heap_free()
    if action == "reset":
        stream.clear()
        board.errors = 0
        for session in board.sessions:
            session.outbox.dropped = 0
        return None
    if action:
        raise Refused("syntax", "usage: stats [reset|heap]")
    return "frames=%d fps=%d rejected=%d %s limit_percent=%d effects=%d dropped=%d errors=%d" % (
        stream.frames,
        stream.fps,
        sum(stream.rejected.values()),
        " ".join("%s=%d" % cause for cause in sorted(stream.rejected.items())),
        board.output.limiter.lowest() * 100 // 256,
        len(board.canvas.running()),
        sum(session.outbox.dropped for session in board.sessions),
        board.errors,
    )


def repl(board: "Controller") -> None:
    board.stop()
