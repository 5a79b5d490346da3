import json
import random
import re
import tomllib
from pathlib import Path

import pytest

from lumabus import boardfile, paths
from lumabus.errors import BoardFileError

PICO = (paths.BOARDS / "pico.toml").read_text()
BUS = '[[lv5239]]\nsclk = 2\nsdata = 3\naddresses = "0-1"\n'
SMALL = f'mcu = "rp2040"\n{BUS}'
LP3933 = "[lp3933]\nspi = 0\nsck = 18\nsi = 19\nso = 16\nss = 17\n"
LP8545 = "[lp8545]\ni2c = 0\nsda = 8\nsclk = 9\n"
DOCS = Path(__file__).parents[2] / "docs"


def bus(mcu, sclk=2, sdata=4, more="", top=""):
    return f'mcu="{mcu}"\n{top}\n[[lv5239]]\nsclk={sclk}\nsdata={sdata}\naddresses=[0]\n{more}'


@pytest.mark.parametrize("name", boardfile.shipped())
def test_each_shipped_board_loads_under_its_own_name(name):
    assert boardfile.load(name)["name"] == name


def test_a_chips_settings_may_be_spelt_as_on_the_console():
    settings = 'brightness = "50%"\nsource = "PWM"\nslope_ms = "0.5s"\ncurrent_ma = "5 mA"'
    config = boardfile.parse(f"{SMALL}{LP8545}[lp8545.settings]\n{settings}")
    assert list(config["lp8545"]["settings"].values()) == [50, "pwm", 500, 5]
    for wrong in ("5 V", "", "5ms"):
        with pytest.raises(BoardFileError, match=r"wled_ma: .* is not allowed; use 0-25.5 mA"):
            boardfile.parse(f'{SMALL}{LP3933}[lp3933.settings]\nwled_ma = "{wrong}"')


def test_defaults_are_filled_in():
    config = boardfile.parse(SMALL)
    assert (config["format"], config["runtime"], config["lp3933"]) == (1, "micropython", None)
    assert config["links"] == {"usb": False, "uart": None}
    assert config["lv5239"][0]["addresses"] == [0, 1]
    assert config["lv5239"][0]["sden"] is None


@pytest.mark.parametrize(
    ("text", "framer"),
    [
        (bus("esp32"), "viper"),
        (bus("rp2040", more="sden=5"), "pins"),
        (bus("rp2040", top='runtime="circuitpython"'), "pio"),
        (bus("esp32s3", top='runtime="circuitpython"'), "pins"),
    ],
)
def test_the_default_framer_is_one_that_the_board_can_have(text, framer):
    assert boardfile.parse(text)["lv5239"][0]["framer"] == framer


@pytest.mark.parametrize(
    ("written", "addresses"),
    [('"5, 0-2"', [5, 0, 1, 2]), ('"31-29"', [31, 30, 29]), ('[7, "1-2"]', [7, 1, 2])],
)
def test_addresses_keep_their_order(written, addresses):
    config = boardfile.parse(SMALL.replace('"0-1"', written))
    assert config["lv5239"][0]["addresses"] == addresses


def test_a_zone_is_stored_as_the_console_spells_it():
    assert boardfile.parse(SMALL + '[zones]\ntop = " 0 - 3, 9"')["zones"] == {"top": "0-3,9"}


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ('mcu = "RP2040"', 'mcu = "rp2040"'),
        ('mcu\xa0=\xa0"rp2040"\xa0# a\xa0b', 'mcu = "rp2040"'),
        ('mcu = "ESP32-C3"', 'mcu = "esp32c3"'),
        (
            bus("rp2040", top='runtime="CircuitPython"'),
            bus("rp2040", top='runtime="circuitpython"'),
        ),
        (bus("rp2040", top='watchdog_ms = "2.5s"'), bus("rp2040", top="watchdog_ms = 2500")),
        (bus("rp2040", '"GP2"', '"gpio4"'), bus("rp2040")),
        *[
            (SMALL + typed, SMALL + plain)
            for typed, plain in [
                ('order = "grb"\nframer = "PIO"', 'order = "GRB"\nframer = "pio"'),
                ('red_percent = "54%"', "red_percent = 54"),
                ('balance = "100, 85%, 70"', "balance = [100, 85, 70]"),
                ('[zones]\nLetters = "0-7"', '[zones]\nletters = "0-7"'),
                ('[zones]\na = [0, 1, 2, "8 - 9", 5, 4]', '[zones]\na = "0-2,8-9,5-4"'),
                ("[zones]\na = 3", '[zones]\na = "3"'),
                ('[zones]\na = "1-2"\nb = ["A", 7]', '[zones]\na = "1-2"\nb = "1-2,7"'),
                ('[stream]\ntimeout_scene = "Idle"', '[stream]\ntimeout_scene = "idle"'),
                ('[inputs.Door]\npin=6\non=" Off # shut"', '[inputs.door]\npin=6\non="off"'),
            ]
        ],
    ],
)
def test_what_people_type_means_the_same_as_the_plain_form(typed, plain):
    assert boardfile.parse(typed) == boardfile.parse(plain)


def test_zones_and_lamps_keep_their_direction():
    config = boardfile.parse(SMALL + '[zones]\nback = "2-0,9"\n[lamps]\ntower = "47-45"\nspin = 0')
    assert boardfile.zone_pixels(config) == {"back": [2, 1, 0, 9]}
    assert boardfile.lamp_outputs(config) == {"tower": [47, 46, 45], "spin": [0]}


def test_dots_in_comments_and_strings_are_no_key():
    dots = "." * 50
    config = boardfile.parse(f'# it\'s {dots}\nstart = """help {dots}""" # "{dots}\n{SMALL}')
    assert config["start"] == f"help {dots}"


@pytest.fixture
def project(tmp_path):
    (tmp_path / "cues").mkdir()
    for name in ("app.py", "my-app.py", "cues/Win.txt", "win.fseq", "My Show.fseq"):
        (tmp_path / name).touch()

    def load(top):
        (tmp_path / "board.toml").write_text(f"{top}\n{SMALL}")
        return boardfile.load(tmp_path / "board.toml")

    return load


def test_files_are_found_beside_the_board_file_and_no_path_reaches_the_board(project, tmp_path):
    config = project(
        "app = 'app.py'\n"
        "files = ['cues\\Win.txt', {file = 'My Show.fseq', name = 'Xmas', fps = 30}]"
    )
    show = str(tmp_path / "My Show.fseq")
    assert config["app"] == str(tmp_path / "app.py")
    assert config["files"] == [str(tmp_path / "cues/Win.txt"), show]
    assert config["file_options"] == {show: {"name": "xmas", "fps": 30}}
    sealed = json.loads(boardfile.seal(config).splitlines()[1])
    assert (sealed["app"], sealed["files"]) == ("app.py", ["win", "xmas"])
    assert tmp_path.name not in json.dumps(sealed)


@pytest.mark.parametrize(
    ("top", "message"),
    [
        ('app = "my-app.py"', 'app: "my-app.py" cannot be imported'),
        ('files = ["cues"]', "files[0]: there is no file"),
        ('files = ["My Show.fseq"]', 'files[0]: "My Show" cannot be a name'),
        ('files = ["cues/Win.txt", "win.fseq"]', "files[1]: files[0] is also called win"),
    ],
)
def test_a_file_that_the_board_cannot_name_is_refused(project, top, message):
    with pytest.raises(BoardFileError, match=re.escape(message)):
        project(top)


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        (SMALL, ["lv5239[0].v_out: not given, so the heat limit assumes 1 V"]),
        (SMALL + "v_out = 1.0", []),
        (SMALL + "v_out = 0.5", []),
        (SMALL + "v_out = 0.4", ["lv5239[0].v_out: 0.4 V is below the 0.5 V"]),
        (SMALL + 'outsct = "high"', []),
        (SMALL + "v_out = 1\nred_percent = 54", []),
        (SMALL + 'v_out = 1\norder = "GRB"', []),
        (SMALL + 'v_out = 1\norder = "GRB"\nred_percent = 54', ["green gets 54%, red gets 20%"]),
        ('mcu = "esp32"\ninputs.door.pin = 34', ["inputs.door.pin: pin 34 of the esp32 has no"]),
    ],
)
def test_a_likely_mistake_draws_a_warning(text, warned):
    warnings = boardfile.warnings(boardfile.parse(text))
    assert len(warnings) == len(warned)
    assert all(part in warning for part, warning in zip(warned, warnings, strict=True))


@pytest.mark.parametrize("name", boardfile.shipped())
def test_no_shipped_board_draws_a_warning(name):
    assert boardfile.warnings(boardfile.load(name.upper())) == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_notepad_means_the_same(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    path.write_bytes(f"# 40 °C\n{PICO}".replace("\n", "\r\n").encode(encoding))
    assert boardfile.load(path) == boardfile.load("pico")


MISTAKES = [
    ("", "mcu: this key is required"),
    ('mcu = "avr"', 'mcu: "avr" is not allowed; use one of "rp2040", "rp2350", "esp32"'),
    ("format = 2\nhologram = 1", "format: this file needs a newer Lumabus"),
    (f"format = true\n{SMALL}", "format: true is not allowed"),
    ("mcu = “rp2040”", "line 1"),
    ("mcu = " + "[" * 5000, "too deeply nested"),
    ("#" * 70000, "at most 65536 characters"),
    (f'name = "a b"\n{SMALL}', 'name: "a b" is not allowed; use up to 24 ASCII'),
    (f"watchdog_ms = 5\n{SMALL}", "watchdog_ms: 5 is not allowed; use a whole number from 1000"),
    (SMALL + "sdat = 1", "lv5239[0].sdat: unknown key; did you mean sdata?"),
    (SMALL + '"\\u001b[2J" = 1', r'lv5239[0]."\u001b[2J": unknown key; allowed here: framer,'),
    (SMALL + "[light]\ngamma = nan", "light.gamma: nan is not allowed; use a number from"),
    (SMALL + "[light]\nbrightness = true", "light.brightness: true is not allowed"),
    (SMALL + '[light]\nsupply_ma = "2"', "1000000, or 0 for none, without quotes"),
    (SMALL + "reset = 0x" + "f" * 9000, "lv5239[0].reset: the rp2040 has no pin a huge number"),
    (SMALL + "reset = 5.0", "lv5239[0].reset: 5.0 is not allowed; use a whole number"),
    (SMALL + "rt_kohm = 10", "lv5239[0].rt_kohm: 10 is not allowed"),
    (f"light = 3\n{SMALL}", "light: 3 is not allowed; use a table, headed [light]"),
    (SMALL.replace("[[lv5239]]", "[lv5239]"), "double brackets: [[lv5239]]"),
    (SMALL + BUS * 4, "lv5239: there are 5; at most 4 are allowed"),
    (SMALL.replace("0-1", "0-3,2"), "lv5239[0].addresses: address 2 is listed twice"),
    (SMALL.replace("0-1", "0-32"), "use addresses from 0 to 31"),
    (SMALL.replace('"0-1"', "8"), "lv5239[0].addresses: 8 is not allowed"),
    (SMALL.replace('"0-1"', "[]"), "lv5239[0].addresses: [] is not allowed"),
    (SMALL + "reset = 3", "lv5239[0].reset: pin 3 is already used by lv5239[0].sdata"),
    (SMALL + BUS, "lv5239[1].sclk: pin 2 is already used by lv5239[0].sclk"),
    (bus("rp2350", 30), "lv5239[0].sclk: the rp2350 has no pin 30; use one of 0-29"),
    (bus("esp32", 6), "pin 6 of the esp32 belongs to the flash memory"),
    (bus("esp32", 1), "pin 1 of the esp32 belongs to the console"),
    (bus("esp32", 34), "pin 34 of the esp32 is an input only; use one of 0, 2, 4-5,"),
    (bus("esp32s2", 46), "pin 46 of the esp32s2 is an input only"),
    (bus("esp32s3", 19), "pin 19 of the esp32s3 belongs to USB"),
    (bus("esp32s3", 23), "the esp32s3 has no pin 23"),
    (bus("esp32c3", 14), "belongs to the flash memory; use one of 0-10, 20-21"),
    (bus("esp32", more='framer="pio"'), 'framer: "pio" cannot drive a 2-wire bus on the esp32'),
    (SMALL + 'framer="viper"\nsden=4', 'use one of "pins", "spi"'),
    (f'runtime="circuitpython"\n{SMALL}framer="viper"', 'circuitpython; use one of "pio",'),
    (SMALL + 'framer="spi"', 'lv5239[0].spi: framer = "spi" needs'),
    (SMALL + "spi=0", 'lv5239[0].spi: this key is allowed only with framer = "spi"'),
    (SMALL + 'framer="pins"\nbit_rate=200000', "lv5239[0].bit_rate:"),
    (SMALL + 'framer="spi"\nspi=1', "pin 2 cannot be SCK of SPI 1; use one of 10, 14, 26"),
    (SMALL + 'framer="spi"\nspi=0\n' + LP3933, "lp3933.spi: SPI 0 is already used by lv5239[0]"),
    (SMALL + LP3933.replace("16", "12"), "lp3933.so: pin 12 cannot be MISO of SPI 0"),
    (SMALL + LP8545.replace("= 0", "= 1"), "lp8545.sda: pin 8 cannot be SDA of I2C 1"),
    (SMALL + "[links.uart]\nid=0\ntx=14\nrx=1", "TX of UART 0; use one of 0, 12, 16, 28"),
    (bus("esp32", more="[links.uart]\nid=0\ntx=17\nrx=16"), "links.uart.id: UART 0 is not free"),
    (bus("esp32s3", more="[links]\nusb=true"), "links.usb: a second USB port needs an rp2040"),
    (SMALL + '[zones]\ntop = "8-16"', "zones.top: pixel 16 is outside 0-15"),
    (SMALL + '[zones]\ntop = ""', "zones.top: "),
    (SMALL + "[zones]\ntop = 3.5", "zones.top: 3.5 is not allowed; use pixels as"),
    (SMALL + '[zones]\ntop = "1"\nTop = "2"', "zones.Top: zones.top has this name"),
    (SMALL + '[zones]\ntop = "1"\n[lamps]\ntop = 2', "lamps.top: a zone has this name"),
    (SMALL + '[lamps]\nspin = "48-0"', "lamps.spin: output 48 is outside 0-47"),
    (SMALL + "[lamps]\nspin = []", "lamps.spin: [] is not allowed; use outputs as"),
    (SMALL + "[lamps]" + "".join(f"\nz{n}=1" for n in range(49)), "at most 48 lamps"),
    (SMALL + "[lamps]" + "".join(f"\n{'z' * 20}{n}=1" for n in range(40)), "840 characters"),
    ('mcu = "rp2040"\nlamps.spin = 0', "lamps.spin: there are no outputs"),
    (SMALL + "[inputs.door]\npin = 2", "inputs.door.pin: pin 2 is already used by lv5239[0].sclk"),
    (SMALL + "[inputs.door]\npin = 6\ndebounce_ms = 0", "inputs.door.debounce_ms: 0 is not"),
    (SMALL + '[inputs.door]\npin = 6\non = "off\\noff"', "use one console line"),
    (SMALL + "[inputs]" + "".join(f"\nk{n}.pin={n + 4}" for n in range(17)), "at most 16 inputs"),
    (f'start = "fill \\u001b"\n{SMALL}', "start: a command is one line of plain ASCII"),
    (f'app = "gone.py"\n{SMALL}', "app: there is no file "),
    (f'files = ["cues\\new.txt"]\n{SMALL}', 'use a path with "/" between its folders'),
    (SMALL + "balance = [100, 85]", "lv5239[0].balance: [100, 85] is not allowed"),
    (SMALL + "balance = [100, 85, 101]", "lv5239[0].balance: 101 is not allowed"),
    ("\n" + "a." * 20000 + "a = 1", "line 2: a key has at most 8 dotted parts"),
    ("[" + '"#".' * 9000 + "a]", "line 1: a key has at most 8 dotted parts"),
    ("a = {" + "'a' . " * 9000 + "a = 1}", "line 1: a key has at most 8 dotted parts"),
    (SMALL + '[zones]\n"../x" = "1"', 'zones."../x": '),
    (SMALL + "[zones]" + "".join(f'\nz{n}="1"' for n in range(17)), "zones: at most 16 zones"),
    (SMALL + '[zones]\ntop = "1 2"', "zones.top: pixel '1 2' is not"),
    (SMALL + '[stream]\ntimeout_scene = "a/b"', 'stream.timeout_scene: "a/b" is not allowed'),
    (SMALL + '[zones]\nall = "1"', "zones.all: this zone is built in"),
    (
        SMALL + LP3933 + "settings.wled_mA = 1",
        "settings.wled_mA: unknown key; did you mean wled_ma",
    ),
    (SMALL + LP3933 + "settings.wled_ma = 26", "lp3933.settings: wled_ma must be 0-25.5 mA"),
    (SMALL + LP3933 + "settings.wled_ma = [1]", "wled_ma: [1] is not allowed; use 0-25.5 mA"),
    (SMALL + LP3933 + "bits.en_wled = 0", "lp3933.bits: en_wled and en_cled"),
    (SMALL + LP8545 + "settings.slope_ms = inf", "lp8545.settings: slope_ms must be"),
]


@pytest.mark.parametrize(("text", "message"), MISTAKES, ids=[m[:40] for _, m in MISTAKES])
def test_a_mistake_is_refused_by_name(text, message):
    with pytest.raises(BoardFileError, match=re.escape(message)):
        boardfile.parse(text)


@pytest.mark.parametrize(
    "text",
    [
        bus("rp2350", more="[links.uart]\nid=0\ntx=14\nrx=15"),  # the RP2040 cannot
        bus("esp32", more="[lp8545]\ni2c=1\nsda=21\nsclk=22\nfault=34"),  # an input on an input pin
    ],
)
def test_what_the_chip_can_do_is_allowed(text):
    assert boardfile.parse(text)["mcu"] in text


def test_errors_name_the_file_or_the_boards_to_choose_from(tmp_path):
    (tmp_path / "mine.toml").write_text(SMALL + "reset = 99")
    with pytest.raises(BoardFileError, match=r"mine\.toml: lv5239\[0\]\.reset: "):
        boardfile.load(str(tmp_path / "mine.toml"))
    with pytest.raises(BoardFileError, match=r'no board "piko".* pico\b'):
        boardfile.load("piko")
    with pytest.raises(BoardFileError, match="cannot read"):
        boardfile.load(tmp_path / "gone.toml")


def test_any_value_for_any_key_is_taken_or_refused_cleanly():
    values = ["-1", "0", "1e400", "nan", "9" * 400, "true", '""', '"\\u001b"', "[]", "[[1]]", "{}"]
    values += ["{a=1}", "2026-01-01", "12:00:00", '"0-"', '"on"', "0.5", '"1, 2"']
    lines = PICO.split("\n")
    keys = [number for number, line in enumerate(lines) if re.match(r"\w+ =", line)]
    rng = random.Random(1)
    for _ in range(400):
        changed, number = list(lines), rng.choice(keys)
        changed[number] = f"{lines[number].split()[0]} = {rng.choice(values)}"
        try:
            json.dumps(boardfile.parse("\n".join(changed)), allow_nan=False)
        except BoardFileError as error:
            assert str(error).isprintable()
            assert lines[number].split()[0] in str(error) or "is outside" in str(error)


def test_the_docs_name_every_key_and_their_example_loads():
    page = (DOCS / "board-file.md").read_text()
    example = page.split("```toml\n")[1].split("```")[0]
    assert boardfile.parse(example)["name"] == tomllib.loads(example)["name"]

    config = boardfile.parse(f"{SMALL}{LP3933}{LP8545}[links.uart]\nid=0\ntx=0\nrx=1")
    keys = set(re.findall(r'"(\w+)":', json.dumps(config))) - {"file_options"}
    assert {key for key in keys if not re.search(rf"[`\[.]{key}[`\]]", page)} == set()
