"""Register fields, each declared once, for the LP3933 and LP8545 drivers.

    Flag("vsync", 0xA5, 7)
    Choice("uvlo_v", 0xA3, (7, 6), ("off", 2.7, 5.4, 8.1), "V")
    Span("wled_ma", 0x09, (7, 0), (0, 25.5), "mA")

A row gives a name, a register, the highest and lowest bit, the values and their unit. The
attribute, its range error, its console command, its help and its board-file key all follow from it.
"""

import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in


def sleep_ms(ms: int) -> None:
    time.sleep((ms + 0.5) / 1000)  # boards round down to whole milliseconds


def sleeper(bus: "Any") -> "Any":
    """What waits for a chip on this bus. A simulated bus brings its own time."""
    return getattr(bus, "sleep_ms", None) or sleep_ms


def drive(pin: "Any", level: int) -> None:
    """Set a `machine.Pin`, a `DigitalInOut` (which must first be set low), or no pin at all."""
    if callable(pin):
        pin(level)
    elif pin and level:
        pin.value = True
    elif pin:
        pin.switch_to_output()


def is_within(value: "Any", low: float, high: float) -> bool:
    # The slack lets in a range's end that single precision has moved by its last digit.
    return type(value) in (int, float) and low * 0.99999 <= value <= high * 1.00001


class Choice:
    """A field with a word or a number for each code. "on" and "off" are True and False too."""

    def __init__(self, name: str, address: int, bits: tuple, values: tuple, unit: str = "") -> None:
        high, low = bits
        self.name = name
        self.address = address
        self.shift = low
        self.mask = (1 << high + 1) - (1 << low)
        self.values = values
        self.unit = unit

    def __str__(self) -> str:
        """What is allowed, with its unit."""
        return ("|".join(map(str, self.values)) + " " + self.unit).strip()

    def extract(self, register: int) -> int:
        """This field's code, out of its register's value."""
        return (register & self.mask) >> self.shift

    def insert(self, registers: bytearray, code: int) -> None:
        registers[self.address] = registers[self.address] & ~self.mask | code << self.shift

    def encode(self, value: "Any") -> int:
        """The code that comes nearest to `value`."""
        word = ("on" if value else "off") if value in (False, True) else value
        if type(word) is str and word in self.values:
            return self.values.index(word)
        numbers = [each for each in self.values if type(each) is not str]
        if not (numbers and is_within(value, min(numbers), max(numbers))):
            raise ValueError("%s must be %s" % (self.name, self))
        return self.values.index(min(numbers, key=lambda number: abs(number - value)))

    def decode(self, code: int) -> "Any":
        value = self.values[code]
        return value == "on" if value in ("off", "on") else value


def Flag(name: str, address: int, bit: int) -> Choice:
    """A field of one bit."""
    return Choice(name, address, (bit, bit), ("off", "on"))


class Span(Choice):
    """A field whose codes are spread evenly over a range.

    `steps` is the code that reaches the end of the range, where that is not the field's last.
    """

    def __init__(
        self, name: str, address: int, bits: tuple, ends: tuple, unit: str = "", steps: int = 0
    ) -> None:
        super().__init__(name, address, bits, ends, unit)
        self.steps = steps or self.extract(self.mask)

    def __str__(self) -> str:
        return ("%g-%g " % self.values + self.unit).strip()

    def encode(self, value: "Any") -> int:
        low, high = self.values
        if not is_within(value, low, high):
            raise ValueError("%s must be %s" % (self.name, self))
        return int((value - low) * self.steps / (high - low) + 0.5)

    def decode(self, code: int) -> "Any":
        low, high = self.values
        value = round(min(high, low + code * (high - low) / self.steps), 2)
        return value if value % 1 else int(value)


class Settings:
    """A chip whose fields read and write as attributes.

    A driver adds `fields()`, which yields its table. `load(field)` and `store(field, value)` work
    on `wanted`, its copy of the registers. `put(field, value)` stores and tells the chip.
    """

    wanted: "Any" = None
    if TYPE_CHECKING:
        fields: Any

    @classmethod
    def names(cls) -> list:
        return [field.name for field in cls.fields()]

    def field(self, name: str) -> Choice:
        for field in self.fields():
            if field.name == name:
                return field
        raise AttributeError(name)

    def __getattr__(self, name: str) -> "Any":
        return self.load(self.field(name))

    def set(self, name: str, value: "Any") -> None:
        self.put(self.field(name), value)

    def preset(self, settings: dict) -> None:
        """Take start-up settings, in the order of the table, and send nothing yet."""
        left = {name: self.field(name) for name in settings}
        table = self.fields()
        while left:  # and no further, since the rest of a table may be yet to import
            name = next(table).name
            if name in left:
                self.store(left.pop(name), settings[name])

    if hasattr(object, "__setattr__"):

        def __setattr__(self, name: str, value: "Any") -> None:
            if name[0] != "_" and not hasattr(type(self), name):
                self.set(name, value)
            elif callable(getattr(type(self), name, None)) and not callable(value):
                raise AttributeError("%s is a method: call it" % name)
            else:
                object.__setattr__(self, name, value)

    else:  # CircuitPython 8 never calls __setattr__, so there each field needs a property.

        def __new__(cls: "Any", *_: "Any", **__: "Any") -> "Any":
            def make(name: str) -> property:
                return property(
                    lambda self: self.__getattr__(name), lambda self, value: self.set(name, value)
                )

            for name in cls.names():
                setattr(cls, name, make(name))
            return object.__new__(cls)
