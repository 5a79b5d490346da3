"""Layers, and what lies beneath them."""

import random

import pytest

from controller.light import fades, layer, scenes
from lumabus.frames import PROTOCOLS
from support.console import fields, ok, talk

RED, GREEN, BLUE, DARK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
STEADY = "period=600000"  # a blink that stays in its lit half
tpm2 = PROTOCOLS["TPM2"]


def lacking(*_):
    raise MemoryError


def pixels(board, count):
    board.run(20)
    return [board.pixel(pixel) for pixel in range(count)]


def test_a_higher_layer_covers_only_where_it_has_been_set(board):
    ok(board, "set 2 off layer=3", "set 1-2 green layer=1", "fill red")
    assert pixels(board, 4) == [RED, GREEN, DARK, RED]
    assert ok(board, "shown 0-2") == "#ff0000 #00ff00 #000000"
    assert (ok(board, "get 1"), ok(board, "get 1 layer=1")) == ("#ff0000", "#00ff00")
    ok(board, "clear 3", "clear 1 1")
    assert pixels(board, 4) == [RED, RED, GREEN, RED]


def test_what_is_beneath_keeps_running_and_is_right_when_it_shows_again(board):
    ok(board, "fill blue layer=2", "set 0 200,0,0 fade=2000", "effect blink 1 period=1500")
    board.run(1000)
    assert pixels(board, 2) == [BLUE, BLUE]
    ok(board, "clear 2")
    first, second = pixels(board, 2)
    assert first == pytest.approx((103, 0, 0), abs=3) and second == DARK


def test_frames_go_on_beneath_a_layer(board):
    ok(board, f"effect blink 1 color=blue {STEADY} layer=3", "set 0 green layer=1")
    seen = set()
    board.run(20)
    board.on_pass.append(lambda: seen.add(board.duties()[:6]))
    for level in range(5):
        talk(board, tpm2(bytes([level]) * 768), 0)
    assert seen == {bytes(GREEN + BLUE)} and board.pixel(2) == (4, 4, 4)
    ok(board, "clear 1", "stop layer=3")
    assert pixels(board, 2) == [(4, 4, 4)] * 2


def test_a_layer_fades_in_from_what_is_beneath_and_not_from_what_is_above(board):
    ok(board, "fill 200,0,0", "fill green layer=3", "fill 0,0,200 layer=1 fade=1000", "clear 3")
    board.run(500)
    assert board.pixel(0) == pytest.approx((100, 0, 100), abs=3)


def test_clearing_fades_into_what_is_beneath_as_it_is_by_then(board):
    ok(board, "fill 0,0,200 layer=1", "clear 1 fade=1000", "fill 200,0,0")
    board.run(500)
    assert board.pixel(0) == pytest.approx((100, 0, 100), abs=3)
    board.run(520)
    assert board.pixel(0) == (200, 0, 0)


@pytest.mark.parametrize("line", ["clear 1 fade=2s", "scene load dot layer=1 fade=2s"])
def test_a_fade_on_a_layer_leaves_alone_what_that_layer_does_not_cover(board, line):
    ok(board, "set 2 0,0,200", "scene save dot", "off", "set 0 200,0,0 layer=1")
    ok(board, f"effect blink 1 color=0,200,0 {STEADY} layer=1", line, "set 3 white")
    board.run(980)
    expected = [100, 0, 0, 0, 100, 0, 0, 0, 100 * line.startswith("scene"), 255, 255, 255]
    assert list(board.duties()[:12]) == pytest.approx(expected, abs=4)


def test_a_scene_that_finds_no_memory_changes_nothing(board, monkeypatch):
    ok(board, "effect chase all", "scene save a", "fill red")
    monkeypatch.setattr(scenes, "Effect", lacking)
    assert board.command("scene load a").startswith("err limit")
    assert pixels(board, 2) == [RED, RED]


def test_off_with_no_memory_for_its_fade_is_instant(board, monkeypatch):
    monkeypatch.setattr(fades, "Fades", lacking)
    ok(board, "fill red", "off fade=900")
    assert not any(board.duties())


def test_off_empties_every_layer_and_fades_from_what_showed(board):
    ok(board, "fill green", "set 0 200,0,0 layer=1", f"effect blink 1 {STEADY} layer=3")
    ok(board, "off fade=1000")
    board.run(500)
    assert board.duties()[:6] == pytest.approx(list(bytes((100, 0, 0, 127, 127, 127))), abs=3)
    ok(board, "fill blue")
    assert pixels(board, 2) == [BLUE, BLUE] and fields(board, "stats")["effects"] == "0"


def test_a_full_layer_does_not_keep_a_higher_one_from_starting(board):
    ok(board, *(f"effect blink {n} color=red {STEADY}" for n in range(16)))
    assert board.command("effect blink 16").startswith("err limit")
    ok(board, f"effect blink 0 color=blue {STEADY} layer=1")
    assert pixels(board, 2) == [BLUE, RED]


@pytest.mark.parametrize("part", ["Effects", "Fades"])
def test_no_memory_for_a_layer_changes_nothing(board, monkeypatch, part):
    ok(board, "effect chase all", "scene save a", "fill red", "set 0 blue layer=1")
    monkeypatch.setattr(layer if part == "Effects" else fades, part, lacking)
    line = "effect blink all layer=1" if part == "Effects" else "fill green fade=9 layer=1"
    for refused in (line, "scene load a fade=9 layer=1"):
        assert board.command(refused) == "err limit there is no memory for layer 1"
    assert pixels(board, 2) == [BLUE, RED]


def test_a_scene_on_a_layer_covers_where_it_has_light_and_leaves_the_backlight(board):
    ok(board, "set 0 red", f"effect blink 1 color=green {STEADY}", "scene save win")
    ok(board, "fill blue", "lp8545 brightness 100", "scene load win layer=1")
    board.run(400)
    assert pixels(board, 3) == [RED, GREEN, BLUE] and board.lp8545.light() == [1] * 6


def test_shown_tells_the_duties_after_gamma_and_brightness(make_board):
    board = make_board(bus={"order": "GRB"})
    assert ok(board, "set 0 255,128,0", "gamma 2.2", "brightness 50", "shown 0") == "#801c00"
    assert ok(board, "shown ch0-2") == "28 128 0" and board.pixel(0) == (28, 128, 0)


@pytest.mark.parametrize("line", ["fill red layer=4", "clear 4", "clear x", "stop layer=-1"])
def test_a_layer_that_does_not_exist(board, line):
    assert board.command(line).startswith(("err range layer", "err syntax layer"))


def test_every_channel_can_have_a_fade_of_its_own(make_board):
    board = make_board(bus={"addresses": list(range(12))}, zones=[])
    board.send(b"".join(b"set ch%d 200 fade=%d\n" % (n, 20_000 + 100 * n) for n in range(288)))
    board.settle()
    board.clock.advance(3000)
    board.run(20)
    expected = [200 * board.clock() / 1e6 / (20_000 + 100 * n) for n in range(288)]
    assert list(board.duties()) == pytest.approx(expected, abs=2.5)


def test_fades_that_are_restarted_faster_than_they_are_drawn_still_move(board):
    for _ in range(100):
        ok(board, "set 0 200,0,0 fade=100")
        board.run(3)
    assert board.pixel(0)[0] > 170


def test_brightness_fades(board):
    assert ok(board, "fill 200,200,200", "brightness 0% fade=1s", "brightness") == "0"
    board.run(500)
    assert board.pixel(0)[0] == pytest.approx(100, abs=3)
    ok(board, "brightness 100 fade=1000")
    board.run(500)
    assert board.pixel(0)[0] == pytest.approx(150, abs=3)
    board.run(520)
    assert board.pixel(0)[0] == 200


@pytest.mark.parametrize("seed", range(6))
def test_random_commands_agree_with_a_plain_stack_of_dictionaries(make_board, seed):
    rng = random.Random(seed)
    order = rng.choice(("RGB", "GRB", "BRG"))
    board = make_board(bus={"addresses": [0, 1], "order": order}, zones=[])
    colors, effects = [{}, {}, {}, {}], [{}, {}, {}, {}]
    for _ in range(150):
        number, rgb = rng.randrange(4), rng.randbytes(3)
        if rng.random() < 0.5:
            first, last = rng.randrange(48), rng.randrange(48)
            where = f"ch{first}-{last}"
            levels = dict.fromkeys(range(min(first, last), max(first, last) + 1), max(rgb))
        else:
            first, last = rng.randrange(16), rng.randrange(16)
            where, outputs = (
                f"{first}-{last}",
                range(3 * min(first, last), 3 * max(first, last) + 3),
            )
            levels = {at: rgb["RGB".index(order[at % 3])] for at in outputs}
        action = rng.choice(("set", "effect", "stop", "clear"))
        line = {
            "set": f"set {where} {rgb.hex()} layer={number}",
            "effect": f"effect blink {where} color={rgb.hex()} {STEADY} layer={number}",
            "stop": f"stop {where} layer={number}",
            "clear": f"clear {number} {where}",
        }[action]
        ok(board, line)
        board.run(1)
        for at, level in levels.items():
            effects[number].pop(at, None)
            if action == "clear":
                colors[number].pop(at, None)
            elif action != "stop":
                (colors if action == "set" else effects)[number][at] = level
        expected = dict.fromkeys(range(48), 0)
        for number in range(4):
            expected |= colors[number] | effects[number]
        assert list(board.duties()) == list(expected.values()), line
