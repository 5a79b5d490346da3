"""The `lp3933` command."""

from controller.console.commands import lp_shared as shared
from controller.console.words import color, number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from controller.chips.lp3933 import Chip
    from controller.console.parts import Parts

_USAGES = (
    "color 1|2 COLOR",
    "blink 1|2 COLOR [PERIOD_MS [ON_MS [SLOPE_MS]]]",
    "breathe 1|2 COLOR [PERIOD_MS]",
    "reset",
) + shared.SHARED_USAGES
_MOST_TIMES = {"color": 0, "breathe": 1, "blink": 3}


def lp3933(parts: "Parts", words: "list[str]") -> "str | None":
    chip = shared.find(parts, "lp3933")
    answer = _command(chip, words)
    if answer is None:
        shared.note_choice(parts, chip, words)
    return answer


def _command(chip: "Chip", words: "list[str]") -> "str | None":
    # These two are tried even on a chip that does not answer, since NRST may still reach it.
    if words == ["off"]:
        chip.off()
    elif words == ["reset"]:
        chip.reset()
    else:
        chip.check()
        if chip.present:
            return _verb(chip, words)
    if not chip.present:
        raise shared.silence(chip)
    return None


def lp3933_help(parts: "Parts") -> "Iterator[str]":
    return shared.help_lines(shared.find(parts, "lp3933"), _USAGES)


def _verb(chip: "Chip", words: "list[str]") -> "str | None":
    driver, raw = chip.driver, shared.register_words(words)
    if raw and len(raw) == 1:
        return "%02x" % driver.read(*raw)
    if raw:
        driver.write(*raw)
    elif len(words) >= 3 and len(words[3:]) <= _MOST_TIMES.get(words[0], -1):
        times = [shared.amount(word, "ms", "time") for word in words[3:]]
        getattr(driver, words[0])(number(words[1], "group"), color(words[2]), *times)
    else:
        return shared.setting(chip, words, _USAGES, driver.put)
    return None
