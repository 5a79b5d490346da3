"""Whatever comes and is not shown is counted, and `stats` names the setting to look at."""

import random

import pytest

from lumabus.frames import PROTOCOLS
from support.console import fields, ok, talk

tpm2, awa = PROTOCOLS["TPM2"], PROTOCOLS["AWA"]


def glediator(rng):
    return b"\x01" + rng.randbytes(768).replace(b"\x01", b"\x02")


def rgbw(rng):
    return b"AWa\x00\xff\xaa" + awa(rng.randbytes(1024))[6:]


def text_packet(rng):
    return b"\x7e\x06\x01\x02\x17" + rng.randbytes(512) + b"\xe7"


def second_port(rng):
    return b"\x7e\x65\x01\x02\x00" + rng.randbytes(512) + b"\xe7"


def too_long(rng):
    return awa(rng.randbytes(4830))


def older_sums(rng):
    frame = awa(rng.randbytes(768))
    return frame[:-1] + bytes([frame[-1] ^ 0x10])


def other_end_byte(rng):
    return tpm2(rng.randbytes(768))[:-1] + b"\x33"


def stream(board, make, gap_ms=25):
    rng = random.Random(1)
    for _ in range(40):
        talk(board, make(rng), gap_ms)
    board.run(150)
    stats = {key: int(value) for key, value in fields(board, "stats").items()}
    assert stats["frames"] == 0 and not any(board.duties())
    return stats


@pytest.mark.parametrize("gap_ms", [25, 200])
@pytest.mark.parametrize(
    ("make", "cause", "count", "advice"),
    [
        (glediator, "glediator", 38, "TPM2"),  # the first two only show the size
        (rgbw, "rgbw", 40, "RGBW"),
        (text_packet, "start_code", 40, "start code"),
        (second_port, "label", 40, "port 1"),
        (too_long, "length", 40, "4800"),
        (older_sums, "checksum", 40, "damaged"),
        (other_end_byte, "end", 40, "damaged"),
    ],
)
def test_a_sender_with_the_wrong_setting(board, make, cause, count, advice, gap_ms):
    stats = stream(board, make, gap_ms)
    assert stats[cause] == count <= stats["rejected"]
    (note,) = board.notes
    assert note.startswith(cause) and advice in note


def test_frames_that_end_before_the_first_channel(make_board):
    board = make_board(stream={"first_channel": 769})
    assert stream(board, lambda rng: tpm2(rng.randbytes(768)))["short"] == 40
    assert "first_channel, which is 769" in board.notes[0]


def test_frames_for_other_boards_still_show_that_the_host_is_alive(make_board):
    board = make_board(stream={"first_channel": 769, "timeout_ms": 300})
    stream(board, lambda rng: tpm2(rng.randbytes(768)))
    assert not board.events


def test_a_reset_is_not_taken_for_a_frame(make_board):
    board = make_board(stream={"timeout_ms": 300})
    ok(board, "lp8545 brightness 50")
    talk(board, tpm2(b"abc"), 600)
    assert not any(board.lp8545.light())
    ok(board, "stats reset")
    board.run(200)
    assert not any(board.lp8545.light())


def misheard(data, ratio):
    """What a UART makes of `data` when it runs `ratio` times as fast as the sender."""
    bits = [bit for byte in data for bit in (0, *(byte >> n & 1 for n in range(8)), 1)]
    heard, at = bytearray(), 1
    bits = [1, *bits, *[1] * 200]
    while at < 10 * len(data):
        if bits[at - 1] > bits[at]:
            heard.append(sum(bits[int(at + (n + 1.5) / ratio)] << n for n in range(8)))
            at = int(at + 9.5 / ratio)
        at += 1
    return bytes(heard)


@pytest.mark.parametrize("ratio", [115200 / 500000, 115200 / 250000, 250000 / 115200, 8])
def test_a_wrong_baud_rate(board, ratio):
    sent = []

    def make(rng):
        sent.append(misheard(awa(rng.randbytes(768)), ratio))
        return sent[-1]

    stats = stream(board, make)
    assert stats["rejected"] and stats["ignored_bytes"] > 0.99 * sum(map(len, sent))
    assert "baud rate" in board.notes[0]


def test_garbage_that_never_ends_a_line_is_counted(board):
    talk(board, b"\xf8\x80" * 1000 + b"\n")
    assert int(fields(board, "stats")["ignored_bytes"]) > 1000 and "baud rate" in board.notes[0]


def test_a_stream_with_a_few_faults_gets_no_advice(board):
    talk(board, awa(b"abc") * 5 + awa(b"abc")[:-1] + b"?" + awa(b"abc") * 5)
    assert fields(board, "stats")["rejected"] == "1" and not board.notes


def test_reset_zeroes_every_count(board):
    stream(board, glediator)
    ok(board, "stats reset")
    counts = fields(board, "stats")
    assert {value for key, value in counts.items() if key != "limit_percent"} == {"0"}


def test_only_a_dithering_board_gives_its_extra_bits(make_board):
    assert "dither_bits" not in fields(make_board(), "stats")
    board = make_board(light={"dither": True}, bus={"framer": "pio"})
    assert int(fields(board, "stats")["dither_bits"]) > 0
