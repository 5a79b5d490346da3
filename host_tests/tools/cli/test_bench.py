import re

import pytest

from lumabus import frames, measure


def test_every_protocol_is_measured_on_the_real_firmware(board, lumabus):
    result = lumabus("bench", "--seconds", 0.02)
    rows = dict(re.findall(r"(?m)^(.+?)  +(.*)", result.stdout))
    assert list(rows) == ["Board", "Firmware", "Host", "Reply", *frames.PROTOCOLS, "Heap free"]
    assert rows["Board"].startswith("pico, 256 pixels")
    for protocol in frames.PROTOCOLS:
        assert re.fullmatch(r".* frames/s: ([1-9]\d*) sent, \1 shown, 0 rejected", rows[protocol])
    assert not any(board.duties())


class NoisyLink:
    """Takes 10 ms for a frame and 2 ms for a reply, and damages every other frame."""

    pixel_count = 2

    def __init__(self):
        self.now, self.pictures = 0, []

    def show(self, picture, protocol):
        self.now += 0.01
        self.pictures.append(picture)

    def sync(self, *_):
        self.now += 0.002

    set = sync

    def stats(self):
        half = len(self.pictures) // 2
        return {"frames": str(1000 + half), "rejected": str(7 + half)}


def test_the_rate_counts_only_the_frames_that_the_board_showed():
    link = NoisyLink()
    fps, sent, shown, rejected = measure.throughput(link, "AWA", 2, lambda: link.now)
    assert fps == pytest.approx(50, rel=0.01)
    assert sent == 2 * shown == 2 * rejected >= 200
    for last, picture in zip(link.pictures, link.pictures[1:], strict=False):
        assert all(old != new for old, new in zip(last, picture, strict=True))
    assert measure.reply_ms(link, lambda: link.now) == [pytest.approx(2)] * 50
