"""The built image on the host's MicroPython, judged by the model from what it put on the bus."""

import random
import subprocess
from pathlib import Path

from lumabus import boardfile, image
from lumabus.frames import PROTOCOLS
from lumabus.models import LV5239Bus
from lumabus.sim import SimulatedBoard
from support.bridge import MICROPYTHON

LOCK, UNLOCK, RECORD, HEAP = b"l\0\0", b"u\0\0", b"r\0\0", b"h\0\0"
EFFECTS = ("blink", "breathe", "chase", "comet", "rainbow", "sparkle")


def send(data):
    data = data.encode() + b"\n" if isinstance(data, str) else data
    return b"s" + len(data).to_bytes(2) + data


def wait(ms):
    return b"w" + ms.to_bytes(2)


def config(limited=False, chips=True):
    config = boardfile.load("pico")
    config["lv5239"][0] |= {"framer": "spi", "spi": 1}
    if limited:
        config["light"] |= {"gamma": 2.2, "supply_ma": 900}
        config["lv5239"][0] |= {"order": "BRG", "outsct": "mid", "v_out": 30}
    return config if chips else config | {"lp3933": None, "lp8545": None}


def play(folder, config, script):
    """Returns the model, the replies and the heap readings. The heap is a Pico's 240 kB."""
    image.build(config, folder, arch="host")
    (folder / "script").write_bytes(b"".join(script))
    player = Path(__file__).with_name("player.py")
    command = [MICROPYTHON, "-X", "heapsize=240k", player, folder]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stdout + result.stderr
    model = LV5239Bus(range(32))
    model.shift((folder / "bus").read_bytes())
    replies = (folder / "replies").read_bytes().decode(errors="replace").splitlines()
    assert not [line for line in replies if line.startswith(("err internal", "! error", "! conf"))]
    return model, replies, [int(line) for line in result.stdout.split()]


def test_fades_effects_and_streams_run_with_the_heap_locked(tmp_path):
    script = [RECORD, send("fill white fade=900"), send("lv5239 9 full_on 0x111")]
    script += [send(f"effect {name} {9 * n}-{9 * n + 8}") for n, name in enumerate(EFFECTS)]
    script += [send("effect blink topper duration=300"), wait(20), LOCK, wait(1500)]
    for encode in PROTOCOLS.values():
        frame = encode(bytes(range(256)) * 3)
        script += [send(frame * 2 + frame[:99] + frame[100:] + frame * 2), wait(20)]
    script += [send(frame[:50]), wait(4000), UNLOCK, send("stats")]
    model, replies, _ = play(tmp_path, config(limited=True, chips=False), script)
    assert "effects=6" in replies[-1] and "errors=0" in replies[-1]
    assert 16 <= int(replies[-1].split()[1].removeprefix("frames=")) <= 20
    assert any(model.duties()) and model.bad_blanks == model.short_frames == 0


def test_viper_kernels_paint_what_cpython_paints(tmp_path):
    lines = ["fill 255,99,3", "lv5239 30 full_on 0x800001", "lv5239 20-21 green_percent 77"]
    lines += [
        f"effect {name} {30 * n}-{30 * n + 28} period=600000" for n, name in enumerate(EFFECTS)
    ]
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
            "fill red " * 70,
        )
    )


def _good_line(rng):
    first = rng.randrange(250)
    return rng.choice(
        (
            f"set {first}-{first + 5} #{rng.getrandbits(24):06x} fade={rng.choice((0, 90))}",
            f"effect {rng.choice(EFFECTS)} {rng.choice(('topper', 'reel1', 'buttons'))}",
            f"get {first}",
            "stop",
            rng.choice(("info", "stats", "help lv5239", "scene load base", "scene list")),
        )
    )


def test_soak(tmp_path):
    """100,000 good and bad commands and frames leave the heap level and the lights right."""
    rng = random.Random(1)
    script, good, bad = [send("scene save base")], 1, 0
    for count in range(1, 100_001):
        kind = rng.random()
        if kind < 0.4:
            script.append(send(_good_line(rng)))
            good += 1
        elif kind < 0.7:
            script.append(send(_bad_line(rng)))
            bad += 1
        else:
            encode = rng.choice(list(PROTOCOLS.values()))
            frame = bytearray(encode(rng.randbytes(rng.choices((6, 48, 768), (20, 9, 1))[0])))
            if kind > 0.97:
                frame[rng.randrange(len(frame))] ^= 0x80
            script += [send(frame), wait(250 * (kind > 0.97) or 10)]
        if count % 10_000 == 0:
            script += [wait(3000), send("off"), wait(20), HEAP]
            good += 1
    picture = rng.randbytes(768)
    # Only the changes are recorded, so these land right only if the driver knows what was sent.
    script += [RECORD, send(PROTOCOLS["AWA"](picture)), send("set 1 red")]
    model, replies, heap = play(tmp_path, config(), script)
    assert model.duties() == picture[:3] + b"\xff\0\0" + picture[6:]
    assert sum(line.startswith("ok") for line in replies) == good + 1
    assert bad <= sum(line.startswith("err") for line in replies) <= bad + 30
    assert len(heap) == 10 and max(heap) - min(heap) < 1500, heap
