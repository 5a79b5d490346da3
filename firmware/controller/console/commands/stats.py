"""The counts that tell how a board is doing."""

from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from controller.console.parts import Parts


def stats(parts: "Parts", action: "str | None" = None) -> "str | None":
    stream, journal = parts.stream, parts.journal
    if action == "heap":  # apart from the rest, because it must collect the garbage first
        return "heap_free=%d" % parts.runtime.heap_free()
    if action == "reset":
        stream.clear()
        journal.errors = 0
        for session in journal.sessions:
            session.outbox.dropped = 0
        return None
    if action:
        raise Refused("syntax", "usage: stats [reset|heap]")
    effects = [layer.effects for layer in parts.lights.layers if layer and layer.effects]
    return "frames=%d fps=%d rejected=%d %s limit_percent=%d effects=%d dropped=%d errors=%d" % (
        stream.frames,
        stream.fps,
        sum(stream.rejected.values()),
        " ".join("%s=%d" % cause for cause in sorted(stream.rejected.items())),
        parts.output.limiter.lowest() * 100 // 256,
        sum(len(on_layer.running()) for on_layer in effects),
        sum(session.outbox.dropped for session in journal.sessions),
        journal.errors,
    )
