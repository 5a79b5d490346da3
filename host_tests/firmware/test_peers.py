"""The console with what is ordinarily at the other end: editors, probes, ttys and senders."""

import os
import sys

import pytest

from lumabus.frames import PROTOCOLS
from support.console import ok, talk

C, A, B, D = b"\x03", b"\x01", b"\x02", b"\x04"


def play(board, script):
    """Bytes to send, and milliseconds to wait."""
    for step in (*script, 150):
        if isinstance(step, int):
            board.run(step)
        elif board.handover is None:
            board.send(step)
            board.run(1)


@pytest.mark.parametrize(
    ("script", "handover"),
    [
        pytest.param((C, 50, A, 50, C, 95, C), A, id="Thonny"),
        pytest.param((C, 50, A, 50, C, 110, C), A, id="Thonny, with its last key late"),
        pytest.param((C + A + C + C,), A, id="Thonny, with a busy board"),
        pytest.param((b"\r" + C, 95, C, 95, b"\r" + A), A, id="ampy"),
        pytest.param((C, C + b"\r", 500), b"", id="rshell"),
        pytest.param((b"\r" + C + C, b"\r" + A), A, id="rshell's pyboard.py"),
        pytest.param((b"\r" + C, b"\r" + A), A, id="pyboard.py and mpremote"),
        pytest.param((B, *(b"\r" + C, 10) * 3, b"\r" + A), A, id="out of the raw REPL and in"),
        pytest.param((C + D,), D, id="stop and restart"),
        pytest.param((C + b"\r\n",), b"", id="the shell's echo"),
        pytest.param((C, 33) * 50, b"", id="a key held down"),
    ],
)
def test_each_way_of_asking_for_the_repl(board, script, handover):
    play(board, script)
    assert board.handover == handover


@pytest.mark.parametrize("keys", [A, B, D, C * 4, A + A + C, C + b"\x00", b"\x03\x02\x01" * 2])
def test_other_keys_and_dim_pixels_do_not_stop_the_board(board, keys):
    talk(board, keys)
    assert board.handover is None and ok(board, "get 0") == "#000000"


@pytest.mark.parametrize("key_gap_ms", [0, 100])
def test_modemmanagers_probes_change_nothing(board, key_gap_ms):
    ok(board, "fill 1,2,3")
    board.received.clear()
    for probe in (b"AT\r", b"AT\r", b"AT+GCAP\r", b"ATI\r"):
        play(board, [step for key in probe for step in (bytes([key]), key_gap_ms)])
    play(board, [b"\x7e\x00\x78\xf0\x7e"])  # QCDM's version request
    assert b"OK" not in board.received and b"ERROR" not in board.received  # so it is no modem
    assert board.received.count(b"err ") == 5 and board.handover is None
    assert ok(board, "get 0") == "#010203"


class Tty:
    """The system's own line discipline with echo on, as `cat` on a board's port leaves it."""

    def __init__(self, board, changes):
        import termios

        self._board, self._seen = board, len(board.received)
        self._wire, self._port = os.openpty()
        os.set_blocking(self._port, False)
        settings = termios.tcgetattr(self._port)
        for change in changes.split():
            name = change.lstrip("-")
            field = {"ICRNL": 0, "IGNCR": 0, "INLCR": 0, "OPOST": 1, "OLCUC": 1}.get(name, 3)
            settings[field] &= ~getattr(termios, name)
            settings[field] |= 0 if change[0] == "-" else getattr(termios, name)
        termios.tcsetattr(self._port, termios.TCSANOW, settings)

    def run(self, ms):
        """Return what the board says meanwhile."""
        start = self._seen
        for _ in range(ms // 5):
            self._board.run(5)
            said, self._seen = bytes(self._board.received[self._seen :]), len(self._board.received)
            for at in range(0, len(said), 200):
                self._board.send(self._echo(said[at : at + 200]))
        return bytes(self._board.received[start:])

    def _echo(self, data):
        os.write(self._wire, data + b"$$$")
        echoed = b""
        while not echoed.endswith(b"$$$"):
            echoed += os.read(self._wire, 4096)
        try:
            while os.read(self._port, 4096):
                pass
        except BlockingIOError:
            pass
        return echoed[:-3]

    def close(self):
        os.close(self._wire)
        os.close(self._port)


RAW = "-ICANON -ICRNL -OPOST -ISIG -IEXTEN"
MODES = [
    "",
    "-ICRNL",
    "IGNCR",
    "-OPOST",
    "-ICANON",
    "OLCUC",
    "INLCR -ICRNL",
    RAW,
    RAW + " -ECHOCTL",
]


@pytest.fixture(params=MODES, ids=lambda mode: mode or "as opened")
def echoing(request):
    if sys.platform != "linux":
        pytest.skip("the forms of an echo are Linux's")
    ttys = []

    def attach(board):
        ttys.append(Tty(board, request.param))
        return ttys[-1]

    yield attach
    for tty in ttys:
        tty.close()


def test_a_tty_that_echoes_gets_one_answer_to_each_command(board, echoing):
    tty = echoing(board)
    for line, answer in (
        (b"fill red", b"ok"),
        (b"get 0", b"ok #ff0000"),
        (b"get 0-99", b"ok" + b" #ff0000" * 100),
        (b"set 300 red", b"err range pixel 300 is outside 0-255"),
    ):
        board.send(line + b"\n")
        assert tty.run(300) == answer + b"\r\n"
    board.send(b"help\n")
    assert b"\nerr" not in tty.run(300)
    board.send(PROTOCOLS["AWA"](b"abc") + b"get 0\n")
    assert tty.run(300) == b"ok #616263\r\n"


def test_the_echo_of_an_event_is_not_the_host_speaking(make_board, echoing):
    board = make_board(stream={"timeout_ms": 200})
    assert echoing(board).run(1500) == b"! timeout host silent for 200 ms: dark\r\n"


def test_the_echo_of_the_greeting_gets_no_answer_and_spoils_no_command(make_board, echoing):
    board = make_board(stream={"greeting": True})
    board.received.clear()
    tty = echoing(board)
    assert tty.run(1020) == b"Ada\n" * board.received.count(b"Ada") != b""
    board.send(b"get 0\n")
    assert tty.run(300) == b"ok #000000\r\n"


@pytest.mark.parametrize("label", [3, 10, 77, 78])
def test_the_echo_of_an_enttec_answer_is_not_answered(board, label):
    answer = talk(board, bytes([0x7E, label, 0, 0, 0xE7]))
    assert answer and talk(board, answer) == b""


def test_a_comment_that_mentions_a_line_ending_stays_a_comment(board):
    assert talk(board, b"# strip each ^M fill red\n") == b""


def test_a_person_who_types_ok_gets_an_answer(board):
    assert b"".join(talk(board, bytes([key])) for key in b"ok\r").startswith(b"ok\r\nerr unknown")


def test_the_greeting_comes_each_second_while_a_link_is_idle(make_board):
    board = make_board(stream={"greeting": True})
    board.run(3500)
    assert board.received == b"Ada\n" * 4
    for _ in range(5):  # as Hyperion repeats a still picture
        assert talk(board, PROTOCOLS["Adalight"](b"abc"), 1000) == b""
    board.run(2100)
    assert board.received == b"Ada\n"


def test_the_greeting_leaves_a_person_alone_for_a_minute(make_board):
    board = make_board(stream={"greeting": True})
    board.run(10)
    seen = b"".join(talk(board, bytes([key]), 4000 if key == 32 else 150) for key in b"get 0\r")
    assert seen == b"get 0\r\nok #000000\r\n"
    assert talk(board, b"", 59_000) == b"" and talk(board, b"", 1000) == b"Ada\n"


def test_greetings_do_not_pile_up_for_a_host_that_does_not_read(make_board):
    board = make_board(stream={"greeting": True})
    board.run(10)
    board.links[0].reading = False
    board.run(20_000)
    board.links[0].reading = True
    assert talk(board, b"get 0\n") == b"Ada\nok #000000\r\n"


CHATTY_APP = """
def setup(board):
    @board.command("chatter", "send many events")
    def chatter():
        for count in range(64):
            board.report("event %d of a good many, each of some length" % count)
        return "x" * 100
"""


@pytest.mark.parametrize("reading", [True, False])
def test_events_never_crowd_out_a_reply(make_board, tmp_path, reading):
    (tmp_path / "app.py").write_text(CHATTY_APP)
    board = make_board(app=str(tmp_path / "app.py"))
    link = board.links[0]
    link.reading = reading
    talk(board, b"chatter\nget 0\n", 50)
    link.reading = True  # a slow host, not one that has stopped
    board.run(50)
    assert [line for line in link.lines if line[0] != "!"] == ["ok " + "x" * 100, "ok #000000"]
    assert (len(board.events) == 64) if reading else board.events[-1].startswith("dropped")
