import itertools
import math
import random

import pytest

from lumabus import InputError, Lumabus, frames, ranges, words
from support.scripted_port import ScriptedPort


@pytest.mark.parametrize(
    ("spell", "value", "text"),
    [
        (words.color, 0x0040FF, "#0040ff"),
        (words.color, (0, 64, 255), "#0040ff"),
        (words.pixels, 3, "3"),
        (words.pixels, range(8), "0-7"),
        (words.pixels, [12, 14, 20, 21, 22], "12,14,20-22"),
        (words.pixels, range(255, -1, -1), "255-0"),
        (words.pixels, [1, 2, 1, 1], "1-2,1,1"),
        (words.pixels, ["topper", "buttons", 3, 4], "topper,buttons,3-4"),
        (words.pixels, "0 - 7, 12", "0-7,12"),
        (words.color, "rgb( 1, 2, 3 )", "rgb(1,2,3)"),
        (words.color, True, "on"),
        (words.line, "fill\xa0#ff0000 # café ~", "fill #ff0000"),
        (words.line, "fill red #", "fill red"),
        (words.number, 500.0, "500"),
        (words.number, 0.1 + 0.2, "0.3"),
        (words.number, 1e-5, "0.00001"),
        (words.line, " Scene\tLOAD  Away\r\n", "scene load away"),
    ],
)
def test_spelling(spell, value, text):
    assert spell(value) == text


def test_ranges_spell_any_numbers_in_their_order():
    rng = random.Random(1)
    for _ in range(500):
        numbers = [rng.randrange(5) for _ in range(rng.randrange(12))]
        assert [n for part in ranges.join(numbers) for n in ranges.parse(part)] == numbers


BAD_WORDS = [
    "red\noff",
    "red\roff",
    "red off",
    "red\x03",
    "red\x85off",
    "\u027a",
    "~",
    "",
    "#",
    "0 -\n7",
]
BAD_NUMBERS = [True, math.nan, math.inf, 10**5000, "1\noff", b"1"]
BAD_CALLS = [
    *[("fill", v) for v in [*BAD_WORDS, -1, 1 << 24, (1, 2), (0, 0, 256), (0.5, 0, 0), None]],
    *[("save_scene", v) for v in BAD_WORDS],
    *[("stop", v) for v in [*BAD_WORDS, [], ["a b"], -1, 1.5, True, itertools.count()]],
    *[("brightness", v) for v in BAD_NUMBERS],
    *[("lp3933", "wled_ma", v) for v in BAD_NUMBERS if v is not True],  # which spells a flag
    *[("lp3933", "color", 1, v) for v in [-1, 1 << 24, (1, 2), 0.5]],
    *[
        ("command", v)
        for v in ["off\nrepl", "off # a\nrepl", "off\rrepl", "", " # note", "x" * 513, "off\x08"]
    ],
    *[("show", v) for v in [5, "red", [1, 2, 3]]],
]


def test_no_bad_argument_reaches_the_board(monkeypatch):
    port = ScriptedPort(monkeypatch)
    lights = Lumabus("port")
    port.written.clear()
    for method, *arguments in BAD_CALLS:
        with pytest.raises(InputError):
            getattr(lights, method)(*arguments)
    assert port.written == []


@pytest.mark.parametrize(
    ("values", "first_channel", "wire"),
    [
        ("ff0000 010203", 1, "417761 000154 ff0000 010203 060a11"),
        ("00003e", 1, "417761 000055 00003e 3e3e3d"),
        ("400000", 1, "417761 000055 400000 40c043"),
        ("3e0000", 1, "417761 000055 3e0000 3ebaaa"),  # a last sum of 41h is sent as AAh
        ("0102", 1, "c9da 0002 0102 36"),  # padding would darken the third channel
        ("010203", 2, "c9da 0004 00010203 36"),
    ],
)
def test_frame_on_the_wire(values, first_channel, wire):
    assert frames.encode(bytes.fromhex(values), first_channel, 6) == bytes.fromhex(wire)


def test_only_an_apps_command_keeps_the_case_of_its_words():
    assert [words.line(text) for text in ("Fill RED", "Ada Hi")] == ["fill red", "ada Hi"]
