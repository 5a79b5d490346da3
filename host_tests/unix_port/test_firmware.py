"""The built image on the host's MicroPython, judged by the model from what it put on the bus."""

import random
import subprocess
from pathlib import Path

import pytest

from lumabus import boardfile, image
from lumabus.frames import PROTOCOLS
from lumabus.models import LV5239Bus
from lumabus.sim import SimulatedBoard
from support.bridge import MICROPYTHON
from support.stored_files import cue, lively_frames, show, store

LOCK, UNLOCK, RECORD, HEAP = b"l\0\0", b"u\0\0", b"r\0\0", b"h\0\0"
EFFECTS = ("blink", "breathe", "chase", "comet", "rainbow", "sparkle")
DOOR = {"pin": 6, "invert": False, "debounce_ms": 20}
DOOR |= {"on": "play win layer=3 loop=forever", "off": "clear 3 fade=50"}


def send(data):
    data = data.encode() + b"\n" if isinstance(data, str) else data
    return b"s" + len(data).to_bytes(2) + data


def wait(ms):
    return b"w" + ms.to_bytes(2)


def door(on):
    return b"i\0" + bytes([not on])


def config(limited=False, chips=True):
    config = boardfile.load("pico")
    config["lv5239"][0] |= {"framer": "spi", "spi": 1}
    if limited:
        config["light"] |= {"gamma": 2.2, "supply_ma": 900}
        config["lv5239"][0] |= {"order": "BRG", "outsct": "mid", "v_out": 30}
    return config if chips else config | {"lp3933": None, "lp8545": None}


def play(folder, config, script, heap_kb=400):
    """Returns the model, the replies and the heap readings. Objects are twice the size here."""
    image.build(config, folder, arch="host")
    store(folder, "film.show", show(lively_frames(40, 96), 20))
    store(folder, "win.cue", cue("effect blink topper\nwait 40\nset ch9 on fade=30\nwait 60"))
    store(folder, "list.cue", cue("play win\nset 999 red\nplay film\nplay list"))
    (folder / "script").write_bytes(b"".join(script))
    player = Path(__file__).with_name("player.py")
    command = [MICROPYTHON, "-X", f"heapsize={heap_kb}k", player, folder]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    model = LV5239Bus(range(32))
    model.shift((folder / "bus").read_bytes())
    replies = (folder / "replies").read_bytes().decode(errors="replace").splitlines()
    assert not [line for line in replies if line.startswith(("err internal", "! error", "! conf"))]
    return model, replies, [int(line) for line in result.stdout.split()]


def test_fades_effects_and_streams_run_with_the_heap_locked(tmp_path):
    script = [RECORD, send("fill white fade=900"), send("lv5239 9 full_on 0x111")]
    script += [send(f"effect {name} {9 * n}-{9 * n + 8}") for n, name in enumerate(EFFECTS)]
    streams = []
    for encode in PROTOCOLS.values():
        frame = encode(bytes(range(256)) * 3)
        streams += [send(frame * 2 + frame[:99] + frame[100:] + frame * 2), wait(20)]
    streams += [send(frame[:50]), wait(4000)]
    script = [*streams, *script]  # the first damage of each kind may allocate
    script += [send("effect blink topper duration=300"), wait(20), LOCK, wait(1500)]
    script += [*streams, UNLOCK, send("stats")]
    model, replies, _ = play(tmp_path, config(limited=True, chips=False), script)
    assert "effects=6" in replies[-1] and "errors=0" in replies[-1]
    assert 32 <= int(replies[-1].split()[1].removeprefix("frames=")) <= 40
    assert any(model.duties()) and model.bad_blanks == model.short_frames == 0


@pytest.mark.parametrize("smooth", [False, True])
def test_layers_lamps_and_shows_run_with_the_heap_locked(tmp_path, smooth):
    settings = config(chips=False) | {"inputs": {"door": DOOR}}
    settings["stream"]["smooth"] = smooth
    lines = [
        "effect comet ch767-700 layer=3",
        "set 200 red layer=2 fade=900",
        "brightness 9 fade=2s",
    ]
    frame = PROTOCOLS["AWA"](b"\xff" * 768)
    script = [RECORD, *map(send, lines), send("play film loop=forever"), send(frame), wait(100)]
    script += [LOCK, wait(2500), send(frame * 3), wait(200), UNLOCK, send("stats"), send("playing")]
    model, replies, _ = play(tmp_path, settings, script)
    assert "frames=4 " in replies[-2] and "errors=0" in replies[-2] and replies[-1] == "ok 1=film"
    assert model.duties()[597:603] == bytes([23, 23, 23, 23, 0, 0])


APP = """
def setup(board):
    @board.command("bad HOW")
    def bad(how):
        return {"return": list, "memory": lambda: bytes(10**7), "deep": lambda: bad(how)}[how]()

    @board.effect
    def grey(position, count, phase):
        return board.pixels and 0.2 / (2 - position)
"""


def test_the_loop_outlives_a_time_with_no_memory_at_all(tmp_path):
    script = [
        RECORD,
        send("effect chase all"),
        send("timeout 50"),
        LOCK,
        wait(2500),
        UNLOCK,
        wait(200),
        send("fill red"),
    ]
    model, replies, _ = play(tmp_path, config(chips=False), script)
    assert replies[-1] == "ok" and model.duties() == b"\xff\0\0" * 256


def test_faults_in_an_app_name_their_lines(tmp_path):
    (tmp_path / "mine.py").write_text(APP)
    lines = ["bad return", "bad memory", "bad deep", "effect grey 0-1", "effect grey 2-4"]
    settings = config(chips=False) | {"app": str(tmp_path / "mine.py")}
    model, replies, _ = play(tmp_path / "image", settings, [RECORD, *map(send, lines), wait(50)])
    assert [reply.split(":")[:2] for reply in replies if reply != "ok"] == [
        ["err app mine.py line 4", " bad returned [], not text or None"],
        ["err app mine.py line 5", " MemoryError"],
        ["err app mine.py line 5", " RuntimeError"],
        ["! effect stopped", " mine.py line 9"],
    ]
    assert model.duties()[:15] == bytes([26] * 3 + [51] * 3 + [0] * 9)


def test_a_timer_that_takes_all_the_memory_is_stopped_with_its_line(tmp_path):
    source = "kept = None\ndef eat():\n    global kept\n    while 1: kept = [kept]\n"
    (tmp_path / "mine.py").write_text(source + "def setup(board):\n    board.every(50, eat)\n")
    settings = config(chips=False) | {"app": str(tmp_path / "mine.py")}
    _, replies, _ = play(tmp_path / "image", settings, [RECORD, wait(3000)], heap_kb=300)
    assert len(replies) == 1 and replies[0].startswith("! timer stopped: mine.py line 4: Memory")


def test_viper_kernels_paint_what_cpython_paints(tmp_path):
    lines = ["fill 255,99,3", "lv5239 30 full_on 0x800001", "lv5239 20-21 green_percent 77"]
    lines += [
        f"effect {name} {30 * n}-{30 * n + 28} period=600000" for n, name in enumerate(EFFECTS)
    ]
    lines += ["effect rainbow ch760-740 color=gold period=600000 layer=2", "set ch4 9 layer=1"]
    settings = config(limited=True, chips=False)
    model, _, _ = play(tmp_path, settings, [RECORD, *map(send, lines), wait(50)])
    with SimulatedBoard(settings) as board:
        board.send("\n".join([*lines, ""]).encode())
        board.settle()
        assert model.levels() == board.buses[0].levels() and len(set(model.levels())) > 20


def _bad_line(rng):
    return rng.choice(
        (
            f"set {rng.randrange(256, 10**6)} red",
            f"fill c{rng.getrandbits(30)}x",
            f"w{rng.getrandbits(40):x} 1",
            f"lv5239 0 s{rng.getrandbits(30)} 1",
            f"lp3933 s{rng.getrandbits(30)} 1",
            f"scene load s{rng.getrandbits(30)}",
            f"fill red k{rng.getrandbits(30)}=1",
            f"play p{rng.getrandbits(30)}",
            "fill red " * 70,
        )
    )


def _good_line(rng):
    first, layer = rng.randrange(250), rng.randrange(4)
    return rng.choice(
        (
            f"set {first}-{first + 5} #{rng.getrandbits(24):06x} fade={rng.choice((0, 90))}",
            f"effect {rng.choice(EFFECTS)} {rng.choice(('topper', 'reel1', 'buttons'))}",
            f"get {first}",
            f"stop layer={layer}",
            f"set ch{first + 9}-{first} {first} fade={first} layer={layer}",
            f"effect {rng.choice(EFFECTS)} ch{first // 50 + 9}-0 layer={layer}",
            f"clear {layer} fade={rng.choice((0, 90))}",
            f"play {rng.choice(('win', 'film', 'list'))} layer={layer} loop={rng.choice((1, 3))}",
            rng.choice(("playing", "files", "inputs", "shown 0-9", "brightness 100 fade=50")),
            rng.choice(("info", "stats", "help lv5239", "scene load base", "scene list")),
        )
    )


@pytest.mark.parametrize(
    ("steps", "heap_kb"),
    [
        (10_000, 400),
        pytest.param(10_000, 305, id="commands go back to flash"),
        pytest.param(1_000_000, 400, marks=pytest.mark.soak),
    ],
)
def test_soak(tmp_path, steps, heap_kb):
    """Good and bad commands, frames and switches leave the heap level and the lights right."""
    rng = random.Random(1)
    script, good, bad = [send("scene save base")], 1, 0
    for count in range(1, steps + 1):
        kind = rng.random()
        if kind < 0.4:
            script.append(send(_good_line(rng)))
            good += 1
        elif kind < 0.42:
            script += [door(rng.random() < 0.5), wait(rng.choice((10, 40)))]
        elif kind < 0.7:
            script.append(send(_bad_line(rng)))
            bad += 1
        else:
            encode = rng.choice(list(PROTOCOLS.values()))
            frame = bytearray(encode(rng.randbytes(rng.choices((6, 48, 768), (20, 9, 1))[0])))
            if kind <= 0.97:
                script += [send(frame), wait(10)]
            else:  # with no pause after the next line, what follows could pass for the frame's rest
                frame[rng.randrange(len(frame))] ^= 0x80
                script += [send(frame), wait(250), send("gamma"), wait(40)]
                good += 1
        if count % (steps // 10) == 0:
            script += [door(False), wait(3000), send("off"), send("gamma"), wait(20), HEAP]
            good += 2
    picture = rng.randbytes(768)
    # Only the changes are recorded, so these land right only if the driver knows what was sent.
    script += [RECORD, send(PROTOCOLS["AWA"](picture)), send("set 1 red")]
    model, replies, heap = play(tmp_path, config() | {"inputs": {"door": DOOR}}, script, heap_kb)
    assert model.duties() == picture[:3] + b"\xff\0\0" + picture[6:]
    # A heap that is short may now and then have no piece large enough, and must then say so.
    lacked = replies.count("err limit there is not enough memory for that")
    assert lacked <= (steps // 1000 if heap_kb < 400 else 0)
    assert good + 1 - lacked <= sum(line.startswith("ok") for line in replies) <= good + 1
    assert bad <= sum(line.startswith("err") for line in replies) <= bad + lacked + steps // 1000
    events = {line.split()[1] for line in replies if line.startswith("!")}
    assert events >= {"done", "input", "cue"} and not events & {"show", "play"}
    assert len(heap) == 10 and max(heap[2:]) - min(heap[2:]) < 1500, heap
