import random

import pytest

from lumabus import InputError, script


@pytest.mark.parametrize(
    ("line", "step"),
    [
        ("wait 500", 500),
        ("wait 0", 0),
        ("Wait 500ms", 500),
        ("wait 2s # for the reels", 2000),
        ("wait 2s #reels", 2000),
        ("wait 1.5 S", 1500),
        ("wait\xa0.25s", 250),
        ("fill #ff0000", "fill #ff0000"),
        ("\tFILL\xa0#ff0000\xa0# attract, café ~ \x1b", "fill #ff0000"),
        ("fill red #", "fill red"),
    ],
)
def test_a_line(line, step):
    assert script.parse(f"#ff0000 is a comment here\n\n{line}", "win.txt") == [(3, step)]


@pytest.mark.parametrize(
    "line", ["wait", "wait -1", "wait 0.5", "wait 3601s", "wait 2m", "wait 1 2", "fill \x1b[2J"]
)
def test_a_bad_line_is_named(line):
    with pytest.raises(InputError, match=r"^win\.txt:2: "):
        script.parse(f"off\n{line}", "win.txt")


def test_any_line_is_refused_or_reads_the_same_a_second_time():
    pieces = ["wait", "fill", "#", "#f00", " ", " ", "\xa0", "\t", "5", "s", ".", "é", "\x1b", "~"]
    rng, taken = random.Random(1), 0
    for _ in range(3000):
        try:
            ((_, step),) = script.parse("".join(rng.choices(pieces, k=4)), "text")
        except InputError as error:
            assert str(error).isprintable()
            continue
        taken += 1
        again = f"wait {step}" if isinstance(step, int) else step
        assert again.isascii() and script.parse(again, "text") == [(1, step)]
    assert taken > 300
