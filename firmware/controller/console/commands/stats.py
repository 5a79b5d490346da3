"""The counts that tell how a board is doing."""

from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from controller.console.parts import Parts

_CAUSES = "checksum cut end glediator label length noise rgbw short start_code"


def stats(parts: "Parts", action: "str | None" = None) -> "str | Generator[str, None, str] | None":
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
    rejected = sum(stream.rejected.values())
    if rejected > stream.frames or (stream.ignored and not stream.frames):
        from controller.console.advice import with_advice

        return with_advice(stream, _counts(parts, rejected))
    return _counts(parts, rejected)


def _counts(parts: "Parts", rejected: int) -> str:
    stream, journal, output = parts.stream, parts.journal, parts.output
    effects = [layer.effects for layer in parts.lights.layers if layer and layer.effects]
    counts = [("frames", stream.frames), ("fps", stream.fps), ("rejected", rejected)]
    counts += [(cause, stream.rejected.get(cause, 0)) for cause in _CAUSES.split()]
    counts += [
        ("ignored_bytes", stream.ignored),
        ("limit_percent", output.limiter.lowest() * 100 // 256),
        ("effects", sum(len(on_layer.running()) for on_layer in effects)),
        ("dropped", sum(session.outbox.dropped for session in journal.sessions)),
        ("errors", journal.errors),
    ]
    if output.dither:
        counts.append(("dither_bits", output.dither.pace.bits))
    return " ".join("%s=%d" % count for count in counts)
