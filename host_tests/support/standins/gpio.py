"""A chip's GPIO block, and the viper pointers through which the framer's own source reaches it."""

from typing import NamedTuple


class Mcu(NamedTuple):
    platform: str
    machine: str  # sys.implementation._machine
    cpu_hz: int
    bus_hz: int  # a register store takes at least one cycle of this
    registers: dict  # address: (first GPIO, level), where a level of None toggles


def _espressif(base):
    return {base + 8: (0, 1), base + 0xC: (0, 0), base + 0x14: (32, 1), base + 0x18: (32, 0)}


# Erratum CPU-3.3: here, revision 0 of the ESP32 may lose consecutive stores to one address.
_ESP32_DPORT = _espressif(0x3FF44000)
_SIO = {0xD0000018: (0, 1), 0xD0000020: (0, 0), 0xD0000028: (0, None)}
MCUS = {
    "esp32": Mcu(
        "esp32",
        "Generic ESP32 module with ESP32",
        160_000_000,
        80_000_000,
        _ESP32_DPORT | _espressif(0x60004000),
    ),
    "esp32s3": Mcu(
        "esp32",
        "Generic ESP32S3 module with Octal-SPIRAM with ESP32S3",
        240_000_000,
        80_000_000,
        _espressif(0x60004000),
    ),
    "esp32c3": Mcu(
        "esp32", "ESP32C3 module with ESP32C3", 160_000_000, 80_000_000, _espressif(0x60004000)
    ),
    "esp32s2": Mcu(
        "esp32", "LOLIN_S2_MINI with ESP32-S2FN4R2", 240_000_000, 80_000_000, _espressif(0x3F404000)
    ),
    "rp2040": Mcu(
        "rp2",
        "Raspberry Pi Pico with RP2040",
        125_000_000,
        125_000_000,
        {0xD0000014: (0, 1), 0xD0000018: (0, 0), 0xD000001C: (0, None)},
    ),
    "rp2350": Mcu("rp2", "Raspberry Pi Pico2 with RP2350", 150_000_000, 150_000_000, _SIO),
}


class Gpio:
    """`edges` maps a GPIO number to the `model.pin(level, ns)` that it drives."""

    def __init__(self, board, mcu, edges, xtensa):
        self._board, self._mcu, self._edges, self._xtensa = board, mcu, edges, xtensa
        self._cycles = 0
        self._last = None
        self._levels = {}
        self._buffer = b""
        self.names = {
            "ptr32": lambda address: _Words(self, int(address)),
            "ptr8": lambda at: _Bytes(self, int(at)),
        }

    def viper(self, function):
        """As viper does, turn each argument into the type that it is annotated with."""

        def call(*arguments):
            cast = []
            for argument, kind in zip(arguments, function.__annotations__.values(), strict=False):
                if isinstance(argument, bytearray):
                    self._buffer, argument = argument, 0
                cast.append(kind(argument))
            start = self._cycles = -(-self._board.ns * self._mcu.bus_hz // 10**9)
            function(*cast)
            self._board.spend((self._cycles - start + 1) * 10**9 // self._mcu.bus_hz)

        return call

    def compute(self):
        """One operation takes a CPU cycle, which is a bus cycle only on an RP2."""
        self._cycles += self._mcu.platform == "rp2"

    def store(self, address, index, mask):
        assert not (index and self._xtensa), "1.25 would store some other value"
        address += 4 * index
        first, level = self._mcu.registers[address]
        repeated, self._last = (address, mask) == self._last, (address, mask)
        if repeated and address in _ESP32_DPORT:
            return  # lost, and so it takes no time on the bus
        self._cycles += 1
        if mask and (level is None or not repeated):
            assert mask.bit_count() == 1
            pin = first + mask.bit_length() - 1
            self._levels[pin] = not self._levels.get(pin) if level is None else level
            self._edges[pin](self._levels[pin], self._cycles * 10**9 // self._mcu.bus_hz)


class _Pointer:
    def __init__(self, gpio, address):
        self._gpio, self._address = gpio, address

    def __int__(self):
        return self._address


class _Words(_Pointer):
    def __setitem__(self, index, mask):
        self._gpio.store(self._address, index, mask)


class _Bytes(_Pointer):
    def __getitem__(self, index):
        return _Byte(self._gpio, self._gpio._buffer[self._address + index])


class _Byte(int):
    """A number that is not known until it is loaded, so that working on it takes time."""

    def __new__(cls, gpio, value):
        byte = super().__new__(cls, value)
        byte._gpio = gpio
        return byte

    def _result(self, value):
        self._gpio.compute()
        return _Byte(self._gpio, value)

    def __lshift__(self, other):
        return self._result(int(self) << other)

    def __rshift__(self, other):
        return self._result(int(self) >> other)

    def __and__(self, other):
        return self._result(int(self) & other)

    def __xor__(self, other):
        return self._result(int(self) ^ int(other))
