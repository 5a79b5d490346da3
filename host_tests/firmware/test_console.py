import random

import pytest

from controller.console.table import COMMANDS
from support.console import fields, ok, talk


def test_the_board_starts_dark_and_silent(board):
    board.run(1500)
    assert not any(board.duties()) and not board.received
    assert ok(board, "info").startswith("name=lumabus version=0.1.0 board=pico pixels=256 ")


def test_the_designs_examples(board):
    ok(board, "fill red", "set 0-7 #ff8000", "set 12,14,20-23 0,64,255")
    expected = [(255, 128, 0)] * 8 + [(255, 0, 0)] * 248
    for pixel in (12, 14, 20, 21, 22, 23):
        expected[pixel] = (0, 64, 255)
    assert board.duties() == b"".join(map(bytes, expected))
    assert board.command("get 12") == "ok #0040ff"
    assert board.command("set 300 red") == "err range pixel 300 is outside 0-255"
    assert ok(board, "brightness 50", "brightness") == "50"
    assert board.pixel(12) == (0, 32, 128) and ok(board, "get 12-13") == "#0040ff #ff0000"
    ok(board, "off", "lv5239 3 pwm_period_ms 2")
    assert not any(board.duties())
    assert [chip.pwm_period_ms for chip in board.buses[0].chips.values()][2:5] == [0.5, 2, 0.5]


@pytest.mark.parametrize(
    ("text", "color"),
    [
        ("#12aB3f", (0x12, 0xAB, 0x3F)),
        ("0b0101", (11, 1, 1)),
        ("#f80", (255, 0x88, 0)),
        ("1 , 2,  3", (1, 2, 3)),
        ("GREEN", (0, 255, 0)),
        ("gold", (255, 215, 0)),
    ],
)
def test_colours(board, text, color):
    ok(board, f"  SeT \t 5   {text} ")
    assert board.pixel(5) == color


def test_zones_work_wherever_a_range_does(board):
    ok(board, "set Topper,70,buttons blue")
    lit = [pixel for pixel in range(256) if board.duties()[3 * pixel + 2]]
    assert lit == [*range(64), 70, *range(208, 256)]
    assert fields(board, "zones")["reel1"] == "64-111"


@pytest.mark.parametrize(
    ("line", "code", "mention"),
    [
        ("frobnicate", "unknown", "frobnicate"),
        ("fill", "syntax", "fill COLOR"),
        ("fill red blue", "syntax", "usage"),
        ("fill mauve", "syntax", "gold"),
        ("fill #12345", "syntax", "#rrggbb"),
        ("fill 0x1234", "syntax", "#rrggbb"),
        ("fill 1,2,256", "range", "0-255"),
        ("fill 1,2,", "syntax", "number"),
        ("fill red fade=-1", "range", "0-3600000"),
        ("fill red fade=1.5", "syntax", "whole"),
        ("fill red fade=", "syntax", "number"),
        ("fill red fade=1 fade=2", "syntax", "fade"),
        ("fill red color=blue", "syntax", "color="),
        ("set 0,1,256 red", "range", "256"),
        ("set 256-0 red", "range", "0-255"),
        ("set -1 red", "syntax", "N-M"),
        ("set 0-99999999999 red", "syntax", "N-M"),
        ("set reel9 red", "unknown", "reel1"),
        ("set " + "0," * 200 + "0 red", "limit", "128"),
        ("get all", "limit", "100"),
        ("brightness 101", "range", "0-100"),
        ("brightness nan", "syntax", "number"),
        ("brightness 1e2", "syntax", "number"),
        ("gamma 0", "range", "1-3"),
        ("effect disco all", "unknown", "chase"),
        ("effect blink all period=0", "range", "20-600000"),
        ("effect blink all,all", "limit", "256"),
        ("lv5239 32 red_percent 50", "range", "0-31"),
        ("lv5239 0 red_percent 500", "range", "20-100"),
        ("lv5239 0 __class__", "unknown", "help"),
        ("lv5239 0 channel 24 1", "range", "0-23"),
        ("lv5239 0 reset", "syntax", "all reset"),
        ("lp3933 register 0b ff", "range", "bits 78"),
        ("lp8545 register a4 ff", "range", "40 MHz"),
        ("lp8545 nope", "unknown", "nope"),
        ("lp3933", "syntax", "SETTING"),
        ("timeout 100 nowhere", "unknown", "nowhere"),
        ("help me", "unknown", "me"),
        ("stats now", "syntax", "reset"),
        ("%s%d", "unknown", "%s%d"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(board, line, code, mention):
    ok(board, "fill 9,8,7")
    reply = board.command(line)
    assert reply.startswith(f"err {code} ") and mention in reply
    board.run(30)
    assert board.duties() == bytes([9, 8, 7]) * 256
    assert all(chip.registers[:6] == bytes(6) for chip in board.buses[0].chips.values())


def test_help_covers_every_command(board):
    ok(board, "help")
    assert {note.split()[0].rstrip(":") for note in board.notes} >= set(COMMANDS)
    for name in COMMANDS:
        ok(board, f"help {name}")
        assert board.notes[0].startswith(name)


def test_line_endings_marks_blanks_and_comments(board):
    sent = b"\xef\xbb\xbfset 0 red\rget 0\nget 1\r\n\r\n   \n# caf\xe9\n  #x\nget 0\r"
    assert talk(board, sent) == b"ok\r\nok #ff0000\r\nok #000000\r\nok #ff0000\r\n"


@pytest.mark.parametrize("junk", [b"\xff\xfe", b"fill r\xe9d", "fill r\u00e9d".encode(), b"\xc9"])
def test_bytes_that_are_not_ascii_get_one_error(board, junk):
    first, second, _ = talk(board, junk + b"\nget 0\n").split(b"\r\n")
    assert first.startswith(b"err syntax") and first.isascii() and second == b"ok #000000"


@pytest.mark.parametrize("text", [b"Ada\n", b"A\n", b"~\n", b"Adam is here\n", b"~~~~~~\n"])
def test_text_that_starts_like_a_frame_gets_one_error(board, text):
    assert [line[:4] for line in talk(board, text, 400).splitlines()] == [b"err "]


@pytest.mark.parametrize("length", [513, 600, 20_000])
def test_no_part_of_a_long_line_runs(board, length):
    line = b"fill red".ljust(length - 9) + b"fill blue"
    reply = talk(board, line + b"\r\nget 0\n")
    assert reply == b"err limit a line holds at most 512 bytes\r\nok #000000\r\n"


def test_the_longest_line_runs(board):
    assert board.command("fill red".rjust(512)) == "ok"


def test_a_burst_split_anywhere_is_answered_in_order(board):
    rng = random.Random(1)
    sent = b"".join(b"set 0 0,0,%d\r\nget 0\n" % (n % 256) for n in range(400))
    while sent:
        count = rng.choice((1, 2, 5, 64, 700))
        board.send(sent[:count])
        sent = sent[count:]
        board.run(rng.choice((0, 1, 3)))
    board.settle()
    board.run(100)
    assert board.received == b"".join(b"ok\r\nok #0000%02x\r\n" % (n % 256) for n in range(400))


def test_a_program_that_pauses_in_a_line_sees_no_echo(board):
    assert talk(board, b"fill ") + talk(board, b"red\n") == b"ok\r\n"


def test_a_typist_sees_the_line_and_can_correct_it(board):
    keys = [b"A", b"\x7f", *(bytes([key]) for key in b"fill rx\bed"), b"\x1b[A", b"\r"]
    seen = b"".join(talk(board, key) for key in keys)
    assert seen == b"A\b \bfill rx\b \bed\r\nok\r\n"
    assert board.pixel(0) == (255, 0, 0)
    assert talk(board, b"off\n") == b"ok\r\n"


def test_ctrl_u_erases_the_line(board):
    seen = b"".join(talk(board, bytes([key])) for key in b"no\x15off\r")
    assert seen == b"no\b \b\b \boff\r\nok\r\n"


def test_a_glitch_does_not_deafen_the_board_to_a_host_that_never_pauses(board):
    board.send(b"\0")
    for _ in range(20):
        board.send(b"fill red\n")
        board.run(50)
    error, *replies = board.links[0].lines
    assert error.startswith("err syntax binary") and set(replies) == {"ok"} and len(replies) > 7


def test_the_lp8545_answers_after_its_raw_off(board):
    assert ok(board, "lp8545 brightness 50", "lp8545 register 01 0", "lp8545 register a5") == "cf"
    board.run(600)
    assert not board.events and not any(board.lp8545.light())


def test_a_host_that_never_reads_blocks_nothing_and_is_told_later(board):
    board.links[0].reading = False
    talk(board, b"get 0\n" * 1000 + b"fill blue\n")
    assert board.pixel(255) == (0, 0, 255)
    board.links[0].reading = True
    board.run(50)
    *replies, event = board.links[0].lines
    assert set(replies) <= {"ok #000000", "ok"}
    assert event == f"! dropped {1001 - len(replies)} lines that the host did not read"


def test_a_host_that_reads_slowly_loses_nothing(board):
    board.send(b"info\n" * 100)
    for _ in range(100):
        board.links[0].reading = False
        board.run(150)
        board.links[0].reading = True
        board.run(0.5)
    assert sum(line.startswith("ok name=") for line in board.links[0].lines) == 100


@pytest.mark.parametrize(
    ("sent", "handover"),
    [
        (b"\x03", b""),
        (b"\r\x03\r\x01", b"\x01"),
        (b"\r\x03\x03\r\x01", b"\x01"),
        (b"fill r\r\x03\r\x01", b"\x01"),
        (b"half a li\x03", b""),
        (b"repl\n", b""),
    ],
)
def test_ways_to_the_repl(board, sent, handover):
    talk(board, sent)
    assert board.handover == handover and board.watchdog.timeout_ms == 0


def test_a_link_without_the_repl_cannot_stop_the_board(make_board):
    board = make_board({"spare_links": 1})
    assert board.command("repl", link=1).startswith("err limit")
    board.send(b"\r\x03\r\x01", link=1)
    board.run(300)
    assert board.command("get 0", link=1) == "ok #000000"


def test_chip_settings(make_board):
    board = make_board(bus={"order": "GRB", "addresses": [9, 4], "blue_percent": 54}, zones=[])
    chips = board.buses[0].chips
    assert ok(board, "lv5239 1 red_ma 14", "lv5239 1 red_ma") == "13.99"
    assert [chip.current_percents for chip in chips.values()] == [(20, 20, 54), (43, 20, 54)]
    assert ok(board, "lv5239 all red_percent") == "20 43"
    assert ok(board, "lv5239 1 channel 3 77", "get 9") == "#004d00"
    assert chips[4].registers[9] == 77
    assert bytes.fromhex(ok(board, "lv5239 all reset", "lv5239 1 registers")) == chips[4].registers


def test_random_words_get_exactly_one_answer_each(board):
    rng = random.Random(2)
    words = [*sorted(set(COMMANDS) - {"repl", "scene"}), "all", "0", "3-9", "red", "topper", "="]
    words += ["fade=9", "blink", "full_on", "channel", "-1", "0x10", ".", ",", "period=20", "2.5"]
    for _ in range(1500):
        line = " ".join([rng.choice(words[:16]), *rng.choices(words, k=rng.randrange(4))])
        before = len(board.links[0].lines)
        assert "internal" not in board.command(line), line
        assert sum(line[0] not in "#!" for line in board.links[0].lines[before:]) == 1
