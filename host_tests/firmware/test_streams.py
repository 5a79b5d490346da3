import random
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from lumabus.frames import PROTOCOLS
from support.console import fields, ok, talk

tpm2 = PROTOCOLS["TPM2"]


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_every_byte_value_passes_with_no_reply(board, protocol):
    values = bytes(range(256)) * 3
    assert talk(board, PROTOCOLS[protocol](values)) == b""
    assert board.duties() == values and ok(board, "get 1") == "#030405"
    board.run(5000)
    assert board.duties() == values


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_long_frame_is_cut_and_a_short_one_sets_what_it_has(board, protocol):
    values = random.Random(1).randbytes(4800)
    talk(board, PROTOCOLS[protocol](values) + PROTOCOLS[protocol](b"abcdef"))
    assert board.duties() == b"abcdef" + values[6:768]


def test_the_first_channel(make_board):
    board = make_board(stream={"first_channel": 5001})
    values = random.Random(1).randbytes(5768)
    talk(board, tpm2(values) + tpm2(bytes(5000)) + tpm2(bytes(5000) + b"z"))
    assert board.duties() == b"z" + values[5001:]


def test_only_start_code_zero_carries_levels(board):
    talk(board, b"\x7e\x06\x04\x00\xccabc\xe7\x7e\x06\x00\x00\xe7")
    assert not any(board.duties())


@pytest.mark.parametrize(("label", "least"), [(3, 5), (10, 4), (77, 3), (78, 3)])
def test_enttec_queries(board, label, least):
    reply = talk(board, bytes([0x7E, label, 0, 0, 0xE7]))
    assert reply[:4] == bytes([0x7E, label, len(reply) - 5, 0]) and reply[-1] == 0xE7
    assert len(reply) - 5 >= least
    assert label != 3 or (reply[5], reply[4]) < (2, 4)


def test_stats_count_by_cause_and_give_the_rate(board):
    awa = PROTOCOLS["AWA"](b"abc")
    for bad in (awa[:-1] + b"?", tpm2(b"abc")[:-1] + b"?", awa[:8], b"\xc9\xda\xff\xff"):
        talk(board, bad)
    talk(board, b"\x00" * 20, 300)
    assert not any(board.duties())
    for _ in range(100):
        board.send(awa)
        board.run(25)
    stats = fields(board, "stats")
    assert stats["frames"] == "100" and 37 <= int(stats["fps"]) <= 41 and stats["rejected"] == "5"
    assert {stats[cause] for cause in ("checksum", "end", "cut", "length", "noise")} == {"1"}
    ok(board, "stats reset")
    assert fields(board, "stats")["rejected"] == "0"


def test_mpremote_gets_in_straight_after_the_last_frame(board):
    talk(board, tpm2(b"\x03" * 768) * 3 + b"\r\x03\r\x01")
    assert board.handover == b"\x01"


def test_a_stream_takes_over_from_effects_while_it_flows(board):
    ok(board, "effect breathe all color=red", "set 0 blue fade=60000")
    for _ in range(3):
        talk(board, tpm2(b"\x07" * 768), 1000)
        assert board.duties() == b"\x07" * 768
    board.run(1700)
    assert board.pixel(1)[1:] == (0, 0) and board.pixel(0) == (7, 7, 7)


def test_effects_go_on_beyond_a_short_frame(board):
    ok(board, "effect blink all color=red period=60000")
    talk(board, tpm2(b"\x07" * 6))
    assert board.duties()[:12] == b"\x07" * 6 + b"\xff\x00\x00" * 2


def test_a_fade_carries_on_while_a_frame_hangs(board):
    ok(board, "fill 200,0,0 fade=100")
    board.send(tpm2(b"\x07" * 768)[:400])
    board.run(60)
    assert 90 < board.pixel(0)[0] < 150
    board.run(200)
    assert board.duties() == bytes([200, 0, 0]) * 256


def test_frames_on_two_links_never_mix(make_board):
    board = make_board({"spare_links": 1})
    first, second = tpm2(b"\x01" * 768), tpm2(b"\x02" * 768)
    seen = set()
    board.on_pass.append(lambda: seen.add(bytes(set(board.duties()))))
    for at in range(0, 800, 100):
        board.send(first[at : at + 100], 0)
        board.send(second[max(at - 50, 0) : at + 50], 1)
        board.run(2)
    board.send(second[750:], 1)
    board.run(5)
    assert seen == {b"\x00", b"\x01", b"\x02"}


def test_an_effect_started_after_the_last_frame_shows_soon(board):
    ok(board, "effect blink all color=red period=60000", "scene save attract")
    talk(board, tpm2(b"\x07" * 768), 30)
    ok(board, "scene load attract")
    board.run(250)
    assert board.pixel(0) == (255, 0, 0)


def test_an_effect_started_in_a_stream_stays_hidden(board):
    for _ in range(20):
        talk(board, tpm2(b"\x07" * 768) + b"effect blink all period=60000\n", 30)
        assert board.duties() == b"\x07" * 768


def test_a_byte_order_mark_soon_after_a_frame(board):
    talk(board, tpm2(b"\x07" * 768))
    assert talk(board, b"\xef\xbb\xbfget 0\nget 1\n") == b"ok #070707\r\n" * 2


def test_commands_after_a_cut_frame_wait_only_for_a_pause(board):
    talk(board, tpm2(b"\x50" * 768)[:300])
    assert talk(board, b"get 0\n", 10) == b"ok #000000\r\n"


def test_the_tail_of_a_dim_frame_is_no_ctrl_c(board):
    talk(board, b"\x03" * 20)
    assert board.controller.running


def test_the_loop_goes_idle_after_a_frame_has_ended_a_fade(board):
    ok(board, "fill red fade=60000")
    talk(board, tpm2(b"\x07" * 768), 3000)
    for _ in range(10):
        board.clock.advance(1)
        assert not board.controller.step()
    assert board.duties() == b"\x07" * 768


def test_the_manuals_first_example(board, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/streaming.md").read_text(encoding="utf-8")
    port = SimpleNamespace(write=lambda data: talk(board, data))
    monkeypatch.setattr("serial.Serial", lambda name: nullcontext(port))
    exec(page.split("```python")[1].split("```")[0])
    assert (board.pixel(0), board.pixel(1)) == ((255, 0, 0), (0, 0, 255))


@pytest.mark.parametrize("fade_ms", [0, 100, 60_000])
def test_a_fades_fractions_do_not_outlast_it_into_a_dithered_frame(make_board, fade_ms):
    board = make_board(light={"dither": True}, bus={"addresses": [0, 1]}, zones=[])
    ok(board, f"fill 200,100,50 fade={fade_ms}")
    board.run(333)
    talk(board, tpm2(b"\x07" * 48), 5)
    seen = set()
    board.on_pass.append(lambda: seen.update(board.duties()))
    board.run(60)
    assert seen == {7}
