"""Register fields, each declared once as a line of text, for the LP3933 and LP8545 drivers.

    wled_ma 09 7:0 0-25.5 mA           a range, spread evenly over the field's codes
    boost_v A5 4:0 10-40/30 V          a range of 30 steps; higher codes repeat its end
    uvlo_v A3 7:6 off|2.7|5.4|8.1 V    a word or a number for each code, words first
    en_wled 08 1                       a flag: off|on

That is a name, a register, its bits, a scale and a unit. The attribute, its range error, its
console command, its help line and its board-file key all follow from that line. A table is one
string, parsed a line at a time on demand: an object for each field would take thrice the RAM.
"""

import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

const = int  # MicroPython's compiler folds const() by its name; elsewhere this stands in


def sleep_ms(ms: int) -> None:
    time.sleep((ms + 0.5) / 1000)  # boards round down to whole milliseconds


def drive(pin: "Any", level: int) -> None:
    """Set a `machine.Pin`, a `DigitalInOut` (which must first be set low), or no pin at all."""
    if callable(pin):
        pin(level)
    elif pin and level:
        pin.value = True
    elif pin:
        pin.switch_to_output()


def names(table: str) -> list:
    return [line.split()[0] for line in table.split("\n") if line]


class Field:
    """One line of a table, parsed. An unknown name raises AttributeError."""

    def __init__(self, table: str, name: str) -> None:
        self.start = start = table.find("\n%s " % name) + 1
        words = table[start : table.find("\n", start)].split()
        if not start or words[0] != name:
            raise AttributeError(name)
        self.name, address, bits, scale, self.unit = words + ["off|on", ""][len(words) - 3 :]
        self.address = int(address, 16)
        words = bits.split(":")
        self.shift = int(words[-1])
        self.mask = (2 << int(words[0]) - self.shift) - 1
        self.scale, _, count = scale.partition("/")
        self.count = "-" in scale and int(count or self.mask)

    def __str__(self) -> str:
        """What is allowed, with its unit."""
        return (self.scale + " " + self.unit).strip()

    def encode(self, value: "Any") -> int:
        """The code that comes nearest to `value`."""
        values = self.scale.split("-" if self.count else "|")
        word = ("off", "on")[int(value)] if value in (0, 1) else value
        if word in values and word >= "a":
            return values.index(word)
        numbers = [float(word) for word in values if word < "a"] or [-1]  # which nothing matches
        low, high = min(numbers), max(numbers)
        # The slack lets in a range's end that single precision has moved by its last digit.
        if type(value) not in (int, float) or not low * 0.99999 <= value <= high * 1.00001:
            raise ValueError("%s must be %s" % (self.name, self))
        if self.count:
            return int((value - low) * self.count / (high - low) + 0.5)
        nearest = low
        for number in numbers:
            if abs(number - value) < abs(nearest - value):
                nearest = number
        return numbers.index(nearest) + len(values) - len(numbers)

    def decode(self, code: int) -> "Any":
        if self.count:
            low, high = map(float, self.scale.split("-"))
            value = round(min(high, low + code * (high - low) / self.count), 2)
        else:
            word = self.scale.split("|")[code]
            if word >= "a":
                return word == "on" or (word != "off" and word)
            value = float(word)
        return value if value % 1 else int(value)


class Settings:
    """A chip whose fields read and write as attributes.

    A driver adds `names()`, `field(name)`, `load(field)` and `store(field, value)`, which work on
    its copy of the registers, `wanted`; and `sync()`, which brings the chip into line with that.
    """

    wanted: "Any" = None

    def __getattr__(self, name: str) -> "Any":
        return self.load(self.field(name))

    def set(self, name: str, value: "Any") -> None:
        self.put(self.field(name), value)

    def put(self, field: Field, value: "Any") -> None:
        self.store(field, value)
        self.sync()

    def preset(self, settings: dict) -> None:
        """Take start-up settings, in the order of the table, and send nothing yet."""
        for field in sorted(map(self.field, settings), key=lambda field: field.start):
            self.store(field, settings[field.name])

    if hasattr(object, "__setattr__"):

        def __setattr__(self, name: str, value: "Any") -> None:
            if name[0] == "_" or hasattr(type(self), name):
                object.__setattr__(self, name, value)
            else:
                self.set(name, value)

    else:  # CircuitPython 8 never calls __setattr__, so there each field needs a property.

        def __new__(cls: "Any", *_: "Any", **__: "Any") -> "Any":
            def make(name: str) -> property:
                return property(
                    lambda self: self.__getattr__(name), lambda self, value: self.set(name, value)
                )

            for name in cls.names():
                setattr(cls, name, make(name))
            return object.__new__(cls)
