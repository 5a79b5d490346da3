"""The user's own code, in the simulator."""

import textwrap

import pytest

from support.console import fields, ok
from support.stored_files import cue, store


@pytest.fixture
def with_app(make_board, tmp_path):
    def make(body, errors=0, whole=False, **tables):
        """`body` starts at line 2 of the file, inside `setup`."""
        text = textwrap.dedent(body).strip("\n")
        source = text if whole else "def setup(board):\n" + textwrap.indent(text, "    ")
        (tmp_path / "mine.py").write_text(source + "\n")
        board = make_board(errors=errors, app=str(tmp_path / "mine.py"), **tables)
        board.run(5)
        return board

    return make


def test_a_command_gets_its_words_as_typed_and_is_in_help(with_app):
    board = with_app("""
        @board.command("Say WORD [MORE] [times=N]", "repeat it")
        def say(word, more="", times="1"):
            return (word + more + "\\n") * int(times)

        board.command("sum NUMBER ...")(lambda *numbers: "%g" % sum(map(float, numbers)))
    """)
    assert ok(board, "SAY Hi, There times=2") == "Hi,There Hi,There"
    assert ok(board, "sum 1 2.5 -1 # why not") == "2.5"
    assert board.command("say") == "err syntax usage: say WORD [MORE] [times=N]"
    ok(board, "help")
    assert "say WORD [MORE] [times=N]: repeat it" in board.notes


def test_a_command_can_take_both_an_option_and_any_words(with_app):
    board = with_app("""
        board.command("say [times=N] ...")(lambda *words, times="1": "".join(words) * int(times))
    """)
    assert (ok(board, "say a times=2 b"), ok(board, "say a b")) == ("abab", "ab")


def test_an_effect_is_tinted_listed_and_kept_in_the_boot_scene(with_app):
    board = with_app("""
        @board.effect
        def stairs(position, count, phase):
            return (10, 20, 255 * phase) if position else 1 / count
    """)
    ok(board, "effect stairs 0-1 color=255,0,255 period=1000", "scene save a", "scene boot a")
    board.reboot()
    board.run(500)
    assert list(board.duties()[:6]) == pytest.approx([128, 0, 128, 10, 0, 127], abs=3)
    ok(board, "help effect")
    assert "stairs" in board.notes[-1]


def test_timers_keep_their_beat_and_can_stop(with_app):
    board = with_app("""
        timer = board.every(30, lambda: board.report("tick"))
        board.after(3010, timer.stop)
    """)
    board.on_pass.append(lambda: board.clock.advance(6))
    board.run(4000)
    assert board.events == ["tick"] * 100


def test_timers_fades_and_effects_do_not_count_the_time_before_they_began(with_app):
    board = with_app("""
        @board.command("slow")
        def slow():
            __import__("time").sleep(0.4)
            board.after(500, lambda: board.report("now"))
            board.run("set 0 200,0,0 fade=900")
            board.run("effect blink 1 period=9000 duration=500")
    """)
    ok(board, "slow")
    board.run(450)
    assert not board.events and board.duties()[:4] == pytest.approx([100, 0, 0, 255], abs=3)
    board.run(60)
    assert board.events == ["now"] and board.pixel(1) == (0, 0, 0)


def test_run_returns_the_reply_and_waits_for_slow_commands(with_app):
    board = with_app("""
        board.run("lp8545 brightness 100")
        board.report(board.run("lp8545 brightness") + board.run("get 0") + board.run("fill red"))
    """)
    board.run(400)
    assert board.events == ["100#000000"] and board.lp8545.light() == [1] * 6


def test_a_command_in_a_cue_uses_the_cues_layer(with_app):
    board = with_app("""board.command("go")(lambda: board.run("fill red"))""")
    store(board.storage, "a.cue", cue("go\nwait 100"))
    ok(board, "play a")
    board.run(50)
    assert board.pixel(0) == (255, 0, 0) and ok(board, "get 0") == "#000000"


def test_a_command_in_a_cue_can_start_several_plays(with_app):
    board = with_app("""
        @board.command("both")
        def both():
            board.run("play a layer=2")
            board.run("play b layer=3")
    """)
    for name, text in {"a": "set 0 red\nwait 99", "b": "set 1 red\nwait 99", "c": "both"}.items():
        store(board.storage, f"{name}.cue", cue(text))
    ok(board, "play c")
    board.run(50)
    assert board.duties()[:6] == b"\xff\0\0" * 2 and board.events == ["done c"]


def test_inputs(with_app):
    door = {"pin": 6, "on": None, "off": None, "invert": False, "debounce_ms": 20}
    board = with_app(
        """board.on_input("door")(lambda on: board.report((on, board.input("door"))))""",
        inputs={"door": door},
    )
    board.switch("door", True)
    board.run(50)
    assert board.events[1::2] == ["(False, False)", "(True, True)"]
    late = []
    board.controller.board.on_input("door")(late.append)
    board.run(5)
    assert late == [True]


@pytest.mark.parametrize(
    ("source", "event"),
    [
        ("x = 1\ndef setup(board:", "mine.py line 2: SyntaxError"),
        ("import nowhere", "mine.py line 1: ModuleNotFoundError"),
        ("def setup(board):\n    1 / 0", "mine.py line 2: ZeroDivisionError"),
        ("def setup():\n    pass", "mine.py line 1: TypeError"),
        ("import sys\nsys.exit()", "mine.py line 2: SystemExit"),
        ("def setup(b):\n    b.command('fill X')", "mine.py line 2: ValueError: the command name"),
        ("def setup(b):\n    b.every(0, print)", "mine.py line 2: ValueError: a timer takes 1-"),
    ],
)
def test_a_fault_at_start_up_names_its_line_and_the_board_goes_on(with_app, source, event):
    board = with_app(source, errors=1, whole=True, start="fill red")
    assert board.events[0].startswith(f"app failed: {event}") and board.pixel(0) == (255, 0, 0)


def test_an_app_with_no_setup(with_app):
    assert with_app("x = 1", whole=True).events == [
        "app failed: mine.py has no function setup(board)"
    ]


@pytest.mark.parametrize(
    ("statement", "reply", "errors"),
    [
        ("int('x')", "err app mine.py line 4: ValueError: invalid literal", 1),
        ("raise MemoryError", "err app mine.py line 4: MemoryError", 1),
        ("board.run('set 300 red')", "err range mine.py line 4: pixel 300 is outside", 0),
        ("return [1]", "err app mine.py line 3: bad returned [1], not text or None", 1),
    ],
)
def test_a_fault_in_a_command(with_app, statement, reply, errors):
    board = with_app(f"@board.command('bad')\ndef bad():\n    {statement}", errors)
    assert board.command("bad").startswith(reply)
    ok(board, "fill red")


@pytest.mark.parametrize(
    ("value", "event"),
    [
        ("[][0]", "line 4: IndexError"),
        *((value, "line 3: bad returned") for value in ("None", "'red'", "2", "-0.5", "(1, 2)")),
        *((value, "line 3: bad returned") for value in ("(0, 0, 256)", "float('nan')", "'abc'")),
    ],
)
def test_a_failing_effect_is_stopped_and_the_others_go_on(with_app, value, event):
    board = with_app(f"@board.effect\ndef bad(p, c, phase):\n    return {value}", 1)
    ok(board, "fill blue", "effect blink 9 color=red period=60000", "effect bad 0-7")
    board.run(100)
    (only,) = board.events
    assert only.startswith(f"effect stopped: mine.py {event}")
    assert (board.pixel(0), board.pixel(9)) == ((0, 0, 255), (255, 0, 0))
    assert fields(board, "stats")["effects"] == "1"


def test_what_a_failing_effect_had_drawn_is_taken_back(with_app):
    board = with_app("@board.effect\ndef bad(p, c, phase):\n    return 1 / (1 - p)", 1)
    ok(board, "effect bad 0-7")
    board.run(100)
    assert not any(board.duties())


def test_a_failing_timer_is_stopped_and_the_others_go_on(with_app):
    board = with_app("board.every(10, lambda: {}[0])\nboard.every(40, lambda: board.report(1))", 1)
    board.run(100)
    assert board.events == ["timer stopped: mine.py line 2: KeyError: 0", "1", "1"]


def test_a_callback_that_interrupts_the_firmware_has_its_line_run_afterwards(with_app, monkeypatch):
    board = with_app("pass")
    user, replies = board.controller.board, []

    def interrupt():
        monkeypatch.undo()
        replies.append(user.run("fill red"))

    monkeypatch.setattr(board.runtime, "feed_watchdog", interrupt)
    board.run(50)
    assert replies == [None] and board.pixel(0) == (255, 0, 0)


def test_after_a_watchdog_reset_a_host_can_get_in_before_the_app_runs(with_app):
    board = with_app("board.run('fill red')")
    board.reboot("watchdog")
    board.run(2900)
    assert ok(board, "get 0") == "#000000"
    board.run(200)
    assert board.pixel(0) == (255, 0, 0)
