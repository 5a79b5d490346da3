"""A board file's `files`: cues are checked against it, and shows are cut to it."""

import pytest

from lumabus import boardfile, extras, stored
from lumabus.errors import InputError
from support import show_files
from support.stored_files import cue, show

FRAMES = [frame.replace(b"\x01", b"\x02") for frame in show_files.random_frames(5, 900)]
CUT = [frame[:768] for frame in FRAMES]


@pytest.fixture
def config_with(tmp_path):
    def write(files):
        for name, content in files.items():
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / name).write_bytes(data)
        return boardfile.load("pico") | {"files": [str(tmp_path / name) for name in files]}

    return write


def check(text, **options):
    return stored.check_lines(boardfile.load("pico"), stored.parse_cue(text), "a.txt", **options)


def test_each_kind_of_source_is_stored_by_its_stem_and_its_content(config_with):
    config = config_with(
        {
            "Win.TXT": "# gold\r\nFill gold\r\nwait 5\r\n".encode("utf-16"),
            "xmas.fseq": show_files.fseq_v2(FRAMES, "zstd", step_ms=50),
            "fire.txt": show_files.glediator(FRAMES),
            "wave.out": show_files.tpm2(FRAMES),
        }
    )
    assert stored.image_files(config) == {
        "files/win.cue": cue("\nfill gold\nwait 5"),
        "files/xmas.show": show(CUT, 50),
        "files/fire.show": show(CUT, 40),
        "files/wave.show": show(CUT, 40),
    }


def test_a_show_is_cut_from_the_first_channel_and_takes_a_rate(config_with):
    config = config_with({"fire.out": show_files.glediator(FRAMES)})
    config["stream"]["first_channel"] = 601
    assert stored.image_files(config) == {"files/fire.show": show([f[600:] for f in FRAMES], 40)}
    config["file_options"] = {config["files"][0]: {"fps": 30, "start_channel": 4, "name": "Hot"}}
    assert stored.image_files(config) == {"files/hot.show": show([f[3:771] for f in FRAMES], 33)}


def test_a_sparse_show_keeps_its_places(config_with):
    config = config_with({"s.fseq": show_files.fseq_v2([b"abcd"], ranges=[(3, 2), (8, 2)])})
    assert stored.image_files(config) == {"files/s.show": show([b"\0\0\0ab\0\0\0cd\0\0"])}


@pytest.mark.parametrize(
    ("name", "content", "options", "message"),
    [
        ("my show.fseq", show_files.fseq_v1(FRAMES), {}, "name 'my show' is not a letter"),
        ("a.fseq", show_files.fseq_v1(FRAMES), {"fps": float("nan")}, "outside 0.1-1000"),
        ("a.fseq", show_files.fseq_v1(FRAMES), {"start_channel": 0}, "start channel 0 is outside"),
        ("a.fseq", show_files.fseq_v1(FRAMES), {"start_channel": 901}, "holds channels 1-900"),
        ("a.fseq", show_files.fseq_v1(FRAMES)[:-1], {}, "cut short"),
        ("a.xsq", "<?xml?>", {}, "it is XML"),
        ("a.txt", "off", {"fps": 30}, "is a cue, and only a show has a frame rate"),
        ("a.txt", "# nothing\n", {}, "holds no commands"),
        ("a.txt", "off\nwait soon", {}, "a.txt:2: wait"),
        ("a.txt", "off\n\nfill r\xf6t", {}, "a.txt:3: "),
        ("a.cue", cue("off"), {}, "is already packed for a board"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_source_is_refused_with_its_cause(config_with, name, content, options, message):
    config = config_with({name: content})
    with pytest.raises(InputError, match=message):
        stored.pack_file(config["files"][0], config, **options)


def test_every_line_that_the_board_would_refuse_is_named():
    with pytest.raises(InputError) as refusal:
        check(
            "fill red\nset 256 red\n\nwait 5\nset roof red\nflil red\nrepl\nlp8545 brightness 900"
        )
    places = [line.split()[:3] for line in str(refusal.value).split("\n")]
    assert places == [
        ["a.txt:2:", "err", "range"],
        ["a.txt:5:", "err", "unknown"],
        ["a.txt:6:", "err", "unknown"],
        ["a.txt:7:", "err", "syntax"],
        ["a.txt:8:", "err", "range"],
    ]


def test_the_check_stops_after_ten_faults():
    with pytest.raises(
        InputError, match=r"a.txt:10: .*\na.txt: the check stopped after 10 faults$"
    ):
        check("".join(f"set {300 + number} red\n" for number in range(50)))


def test_scenes_and_files_may_come_later_but_the_rest_of_their_line_is_checked():
    text = "scene save mine\nscene load mine\nscene load night\nplay win\nplay known loop=2"
    assert check(text, present=["file known"]) == [
        "a.txt:3: scene night must be on the board before this line runs",
        "a.txt:4: file win must be on the board before this line runs",
    ]
    with pytest.raises(InputError, match=r"a.txt:1: err"):
        check("play win layer=99")


def test_more_missing_scenes_than_a_board_holds_are_still_only_warnings():
    assert len(check("".join(f"scene load s{number}\n" for number in range(40)))) == 40


def test_effects_that_would_have_ended_do_not_count_against_later_lines():
    text = "".join(f"effect blink {pixel} duration=50\nwait 100\n" for pixel in range(100))
    assert check(text) == []


def test_only_the_named_words_of_an_absent_app_are_taken_on_trust():
    assert check("credits 5\neffect flicker all", app_words=["credits", "flicker"]) == []
    with pytest.raises(InputError, match=r"a.txt:1: err unknown command 'credit'"):
        check("credit 5", app_words=["credits"])


def test_cues_that_play_each_other_in_a_circle_are_refused(config_with):
    config = config_with({"a.txt": "play b\nplay b", "b.txt": "off\nplay c", "c.txt": "off"})
    warnings = []
    assert len(stored.pack_files(config, warn=warnings.append)) == 3 and not warnings
    config = config_with({"a.txt": "play b", "b.txt": "off\nplay c", "c.txt": "\n\nplay b"})
    with pytest.raises(InputError, match=r"c.txt:3: a cue cannot play itself \(b > c > b\)"):
        stored.image_files(config)
    assert len(stored.image_files(config, check=False)) == 3


def test_cues_that_nest_too_deep_are_refused(config_with):
    cues = {"d.txt": "off", "c.txt": "play d", "b.txt": "play c", "a.txt": "play d\nplay b"}
    assert len(stored.pack_files(config_with(cues))) == 4
    with pytest.raises(InputError, match=r"d.txt:2: cues nest at most 4 deep \(a > b > c > d > x"):
        stored.pack_files(config_with(cues | {"d.txt": "off\nplay xmas"}))


def test_an_apps_commands_are_checked_by_running_it(config_with, tmp_path):
    app = """
def setup(board):
    board.run("play win")
    @board.command("credits COUNT")
    def credits(count):
        board.run("set 0-%d green" % (int(count) - 1))
"""
    (tmp_path / "app.py").write_text(app)
    config = config_with({"win.txt": "credits 5\ncredits 999"}) | {"app": str(tmp_path / "app.py")}
    with pytest.raises(InputError, match=r"^\S*win.txt:2: err range app.py line 6: pixel 998.*$"):
        stored.image_files(config)
    (tmp_path / "app.py").write_text(app.replace("play win", "ply win"))
    with pytest.raises(
        InputError, match=r"^app failed.* app.py line 3.*\n.*win.txt:1: err unknown"
    ):
        stored.image_files(config)


def _with_app(tmp_path, source, cue="x"):
    (tmp_path / "app.py").write_text(source)
    (tmp_path / "win.txt").write_text(cue)
    bus = "[[lv5239]]\nsclk = 2\nsdata = 3\naddresses = [0]"
    return boardfile.parse(f'mcu = "rp2040"\napp = "app.py"\nfiles = ["win.txt"]\n{bus}', tmp_path)


@pytest.mark.parametrize("source", ["from machine import Pin", "import time\ntime.ticks_ms()"])
def test_an_app_that_needs_a_board_draws_one_warning_and_is_installed(tmp_path, source):
    config = _with_app(tmp_path, source)
    (warning,) = extras.warnings(config)
    assert "not checked" in warning and "app/app.py" in extras.checked_files(config)


def test_an_app_that_does_not_start_draws_a_warning_though_no_line_uses_it(tmp_path):
    config = _with_app(tmp_path, "def Setup(board): pass", "fill red")
    assert extras.warnings(config) == ["app failed: app.py has no function setup(board)"]


def test_an_app_that_never_returns_is_refused_with_its_line(tmp_path):
    config = _with_app(tmp_path, "def setup(board):\n    while True: pass")
    with pytest.raises(InputError, match=r"app\.py:2: this has run"):
        extras.warnings(config)


def test_a_timed_effect_at_the_end_of_a_cue_and_a_misspelt_file_draw_warnings(tmp_path):
    config = _with_app(tmp_path, "def setup(board): pass", "wait 9\neffect blink all duration=2s")
    unseen, misspelt = extras.warnings(config | {"start": "play winn"})
    assert "win.txt:2: the cue ends at once" in unseen and misspelt.endswith("did you mean win?")
