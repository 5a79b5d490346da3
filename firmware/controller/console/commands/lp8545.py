"""The `lp8545` command. A board without the chip has no driver, so that is imported late."""

from controller import const
from controller.console.commands import lp_shared as shared
from controller.errors import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from controller.chips.lp8545 import Chip
    from controller.console.parts import Parts
    from lp8545 import LP8545

_USAGES = (
    "faults [clear]",
    "identity",
    "temperature_raw",
    "eeprom load|program confirm",
) + shared.SHARED_USAGES
_SEQUENCES = (["eeprom", "load"], ["eeprom", "program", "confirm"])
_FAULT = const(0x02)
_TEMP_LSB = const(0x06)
_TEMP_LSB_SHIFT = const(5)
_EEPROM_CONTROL = const(0x72)
_SETTINGS = range(0xA0, 0xA8)
_PWM_REGISTERS = (0xA3, 0xA4)
_HIGHEST_LEVELS = {0x00: 0xFF, 0x01: 0x07, 0x04: 0x3F}  # the other registers that can be written


def lp8545(parts: "Parts", words: "list[str]") -> "Any":
    chip = shared.find(parts, "lp8545")
    answer = yield from _command(chip, words)
    if answer is None:
        shared.note_choice(parts, chip, words)
    return answer


def _command(chip: "Chip", words: "list[str]") -> "Any":
    """A generator: it waits for an EEPROM sequence, whether its own or another link's."""
    driver = chip.driver
    while chip.job:
        yield
        chip.check()
    if words == ["off"]:
        chip.off()
        if driver.powered and not chip.present:  # with no EN, it goes off when the bus is back
            raise shared.silence(chip)
        return None
    if words[:1] != ["faults"] or driver.powered:  # the driver has those of a chip that is off
        _need_answer(chip)
    if words in _SEQUENCES:
        return (yield from _eeprom(chip, words[1] == "load"))
    before = bytes(driver.wanted), bytes(driver.chosen)
    for _ in range(2):  # one failure of the bus may be noise
        try:
            return _verb(chip, words)
        except ValueError:
            driver.wanted[:], driver.chosen[:] = before
            raise
        except OSError:
            pass
    driver.wanted[:], driver.chosen[:] = before
    chip.found(False)
    chip.changed = True  # undo whatever got through
    chip.check()
    raise shared.silence(chip)


def lp8545_help(parts: "Parts") -> "Iterator[str]":
    return shared.help_lines(shared.find(parts, "lp8545"), _USAGES)


def _need_answer(chip: "Chip") -> None:
    chip.check()
    if not (chip.present or chip.driver.powered):  # no check looks for a chip that is off
        try:
            chip.driver.ask(chip.found, True)
        except OSError:
            pass
    if not chip.present:
        raise shared.silence(chip)


def _eeprom(chip: "Chip", loading: bool) -> "Any":
    from controller.chips.lp8545_job import Job
    from lp8545 import nvm

    job = Job(chip, (nvm.loading if loading else nvm.programming)(chip.driver))
    chip.begin(job)
    while chip.job is job:
        yield
        chip.check()
    if isinstance(job.error, OSError):
        raise shared.silence(chip)
    if job.error:
        raise Refused("chip", "lp8545 %s" % job.error)
    return "loaded" if loading else "programmed" if job.result else "unchanged"


def _verb(chip: "Chip", words: "list[str]") -> "str | None":
    driver, raw = chip.driver, shared.register_words(words)
    if words == ["faults"]:
        from lp8545 import fault_names

        return " ".join(fault_names(driver.fault_bits)) or "none"
    if words == ["identity"]:
        return "%02x" % driver.identity
    if words == ["temperature_raw"]:
        return str(driver.temperature_raw)
    if raw and len(raw) == 1:
        return "%02x" % _read(driver, *raw)
    if words == ["faults", "clear"]:
        chip.clear_faults()
        return None
    answer = None
    if raw:
        _write(driver, *raw)
    else:
        answer = shared.setting(chip, words, _USAGES, driver.change)
    if answer is None:
        chip.hurry()  # whatever was set, it may be what an over-current was waiting for
    return answer


def _read(driver: "LP8545", address: int) -> int:
    if address == _FAULT:
        return driver.fault_bits  # a real read would clear them, and restart the boost
    if address == _TEMP_LSB:  # which only a read of the MSB brings up to date
        return driver.temperature_raw << _TEMP_LSB_SHIFT & 0xFF
    if not (0 <= address < _TEMP_LSB or address == _EEPROM_CONTROL or address in _SETTINGS):
        raise ValueError("the registers to read are 00-06, 72 and A0-A7")
    return driver.ask(driver.read, address)


def _write(driver: "LP8545", address: int, value: int) -> None:
    highest = 0xFF if address in _SETTINGS else _HIGHEST_LEVELS.get(address, -1)
    if not 0 <= value <= highest:
        raise ValueError("the registers to write are 00, A0-A7, 01 (0-7) and 04 (0-3F)")
    if address in _SETTINGS:
        driver.ask(_keep, driver, address, value)
    else:
        from regfield import Span

        driver.change(Span("register", address, (7, 0), (0, 0xFF)), value)


def _keep(driver: "LP8545", address: int, value: int) -> None:
    """Choose all of one of A0h-A7h, within the datasheet."""
    driver.wanted[address], driver.chosen[address] = value, 0xFF
    if address in _PWM_REGISTERS:
        from lp8545 import pwm

        pwm.check(driver)
    if driver.limit:
        driver.limit.check()
    driver.configure()
