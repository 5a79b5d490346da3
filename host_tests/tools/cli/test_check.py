import pytest

from lumabus.cli import check
from lumabus.sim import serve
from support.waiting import PATIENCE, eventually

SIGN = """
name = "sign"
mcu = "rp2040"
light = { supply_ma = 780, ambient_c = 25 }

[[lv5239]]
sclk = 2
sdata = 3
addresses = [9, 4]
order = "GBR"
red_percent = 100
green_percent = 100
blue_percent = 100
"""


@pytest.fixture
def sign(tmp_path):
    (tmp_path / "sign.toml").write_text(SIGN)
    return tmp_path / "sign.toml"


def test_the_budget_needs_no_board(lumabus, sign):
    # 24 outputs at 32.53 mA and 1 V, on each of two chips.
    lines = lumabus("check", "--board", sign, "--budget-only").stdout.splitlines()
    assert lines[1].endswith("(2 LV5239): 0.78 W of 1.25 W allowed")
    assert lines[2].endswith("mA of 780 mA allowed; the limiter dims it to 50%")


def test_each_output_lights_alone_on_the_pin_that_is_named(lumabus, sign, monkeypatch):
    seen = []

    def look(*_):
        for address, chip in board.buses[0].chips.items():
            lit = [at for at, duty in enumerate(chip.registers[6:]) if duty]
            seen.extend(f"bus 1, address {address}, LED{'RGB'[n % 3]}{n // 3 + 1}" for n in lit)

    monkeypatch.setattr(check, "perform", look)
    with serve(sign) as (board, port):
        result = lumabus("check", "--board", sign, "--port", port)
        assert not any(board.duties())
    named = [line.split(": ")[1] for line in result.stdout.splitlines() if line.startswith("pixel")]
    assert named == seen
    assert len(set(seen)) == 48


def test_lamps_are_walked_by_name_and_pin_beside_the_pixels(lumabus, sign, monkeypatch):
    sign.write_text(SIGN + '[zones]\nch5 = 7\n[lamps]\nbuttons = "4-3"\nspin = 3')
    seen = []
    monkeypatch.setattr(check, "perform", lambda *_: seen.append(board.duties().index(255)))
    with serve(sign) as (board, port):
        result = lumabus("check", "-b", sign, "-p", port, "--pixels", "0-1, Buttons")
    assert result.stdout.splitlines()[5:-1] == [
        "pixel 0 blue: bus 1, address 9, LEDG1",
        "lamp 3 spin: bus 1, address 9, LEDR2",
        "lamp 4 buttons: bus 1, address 9, LEDG2",
        "lamp 5: bus 1, address 9, LEDB2",
        "lamp 4 buttons: bus 1, address 9, LEDG2",
        "lamp 3 spin: bus 1, address 9, LEDR2",
    ]
    assert seen == [2, 0, 1, 3, 4, 5, 4, 3]


def test_the_other_chips_are_walked_too(board, lumabus, monkeypatch):
    def lit():
        levels = board.lp3933.light() | dict(enumerate(board.lp8545.light(), 1))
        return {name for name, level in levels.items() if level}

    expected = ["r1", "g1", "b1", "r2", "g2", "b2", "wled", "cled", 1, 2, 3, 4, 5, 6]

    def look(*_):
        output = expected.pop(0)
        assert eventually(lambda: lit() == {output})

    monkeypatch.setattr(check, "_choose", lambda *_: [])
    monkeypatch.setattr(check, "perform", look)
    assert "Budget of pico" in lumabus("check").stdout
    assert expected == []
    assert eventually(lambda: not lit())


def test_an_absent_chip_fails_the_check(board, lumabus, monkeypatch):
    monkeypatch.setattr(check, "_choose", lambda *_: [])
    board.lp3933.connected = False
    assert eventually(lambda: "lp3933=absent" in lumabus("send", "info").stdout)
    result = lumabus("check", "--step", 0)
    assert result.exit_code == 1
    assert "no answer from lp3933" in result.stderr


def test_leaving_a_manual_walk_leaves_the_lights_dark(board, lumabus):
    result = lumabus("check", "--pixels", "REEL1", "--manual", stdin="\n")
    assert result.exit_code == 130
    assert "pixel 64 green" in result.stdout
    assert "pixel 64 blue" not in result.stdout
    assert not any(board.duties())


def test_a_mistake_leaves_the_lights_alone(board, lumabus, sign):
    lumabus("send", "fill", "red")
    assert "16 pixels, but the board has 256" in lumabus("check", "--board", sign).stderr
    assert "outside 0-255" in lumabus("check", "--pixels", "300").stderr
    assert board.pixel(0) == (255, 0, 0)


def test_a_walk_that_is_killed_leaves_the_lights_dark(board, spawn):
    process = spawn("check", "--step", 60000)
    assert eventually(lambda: any(board.duties()))
    process.terminate()
    assert process.wait(PATIENCE) == 143
    assert not any(board.duties())


def test_warnings_are_printed_and_do_not_fail_the_check(lumabus, sign):
    result = lumabus("check", "--board", sign, "--budget-only")
    assert result.exit_code == 0
    assert result.stderr.startswith(f"warning: {sign}: lv5239[0].v_out: not given")


@pytest.mark.parametrize(
    ("top", "app", "message"),
    [
        ('start = "set 16 red"', b"", "start: err range pixel 16 is outside 0-15"),
        ('inputs.door = {pin = 6, off = "fil red"}', b"", "inputs.door.off: err unknown"),
        ('app = "app.py"', b"def setup(board):\n    x = (\n", "app.py:2: '(' was never closed"),
        ('app = "app.py"', b"# caf\xe9\nx = 'caf\xe9'", "app.py:2: this line is not UTF-8"),
    ],
)
@pytest.mark.parametrize("command", [["check", "--budget-only"], ["flash", "--port", "nowhere"]])
def test_what_the_board_would_refuse_is_found_first(lumabus, sign, top, app, message, command):
    sign.write_text(top + SIGN)
    sign.with_name("app.py").write_bytes(app)
    result = lumabus(*command, "--board", sign)
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.parametrize("command", [["check", "--budget-only"], ["flash", "--port", "nowhere"]])
def test_a_line_that_needs_a_missing_file_or_scene_draws_a_warning(lumabus, sign, command):
    sign.write_text('files = ["win.txt"]\nstart = "play xmas"' + SIGN)
    sign.with_name("win.txt").write_text("# win\nscene load gold")
    warnings = lumabus(*command, "--board", sign).stderr
    assert "win.txt:2: scene gold must be on the board" in warnings
    assert "warning: start: file xmas must be on the board" in warnings
