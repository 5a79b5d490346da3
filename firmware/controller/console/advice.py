"""What `stats` says when most of what came was not shown."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from controller.light.stream import Stream


def with_advice(stream: "Stream", counts: str) -> "Generator[str, None, str]":
    """A note about the commonest cause, and then the counts."""
    rejected = stream.rejected
    cause = max(sorted(rejected) or ["noise"], key=rejected.get)  # type: ignore[arg-type]
    if cause == "noise" and "glediator" in rejected:  # after each pause, its frames are noise too
        cause = "glediator"
    yield "%s: %s" % (cause, _advice(stream, cause))
    return counts


def _advice(stream: "Stream", cause: str) -> str:
    damaged = "frames arrive damaged; check the cable, and on a UART the frame rate and rx_buffer"
    return {
        "cut": "frames stop before the length in their header; check the sender's pixel count",
        "glediator": "the sender uses Glediator's own protocol; choose TPM2",
        "label": "the sender uses Enttec messages other than DMX; choose a plain USB Pro, port 1",
        "length": "frames are longer than %d channels, or their length is false"
        % stream.max_channels,
        "noise": "bytes come that are no frame; check the sender's protocol and its baud rate",
        "rgbw": "the sender uses four bytes a pixel; turn off its RGBW output",
        "short": "frames end before this board's first_channel, which is %d" % (stream.skip + 1),
        "start_code": "DMX frames have a start code other than 00, so they hold no levels",
    }.get(cause, damaged)
