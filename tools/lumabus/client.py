"""The typed client: a method for each console command, and frame streaming."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

from lumabus import frames, words
from lumabus.errors import InputError, ProtocolError
from lumabus.session import Session
from lumabus.words import Color, Pixels, Value

_T = TypeVar("_T")


class Lumabus(Session):
    """A Lumabus board.

    with Lumabus() as lights:
        lights.fill("red", fade_ms=500)
    """

    def info(self) -> dict[str, str]:
        """Return the firmware's version, the board's name and size, its uptime and more."""
        return self.command("info").fields

    def stats(self) -> dict[str, str]:
        """Return the board's counters."""
        return self.command("stats").fields

    def reset_stats(self) -> None:
        self.command("stats reset")

    def help(self, command: str | None = None) -> tuple[str, ...]:
        """Return the board's own help lines, for all commands or for one."""
        return self.command("help" if command is None else f"help {words.word(command)}").notes

    def zones(self) -> dict[str, str]:
        """Return the pixels of each zone, such as `{"topper": "0-63"}`."""
        return self.command("zones").fields

    @property
    def pixel_count(self) -> int:
        return self._layout[0]

    @property
    def first_channel(self) -> int:
        """The channel of a show, counted from 1, that the board file puts on pixel 0."""
        return self._layout[1]

    def fill(self, color: Color, *, fade_ms: int | None = None) -> None:
        self._call("fill", words.color(color), fade=fade_ms)

    def set(self, pixels: Pixels, color: Color, *, fade_ms: int | None = None) -> None:
        self._call("set", words.pixels(pixels), words.color(color), fade=fade_ms)

    def get(self, pixel: int) -> tuple[int, int, int]:
        """Return a pixel's colour, before gamma and brightness."""
        return _parse(_rgb, self._call("get", words.number(pixel)))

    def off(self, *, fade_ms: int | None = None) -> None:
        """Darken every chip."""
        self._call("off", fade=fade_ms)

    def brightness(self, percent: float | None = None) -> float:
        """Set the overall brightness if one is given, and return it."""
        return self._level("brightness", percent)

    def gamma(self, exponent: float | None = None) -> float:
        """Set the gamma if one is given, and return it."""
        return self._level("gamma", exponent)

    def effect(
        self,
        name: str,
        pixels: Pixels = "all",
        *,
        color: Color | None = None,
        period_ms: int | None = None,
        duration_ms: int | None = None,
    ) -> None:
        """Start an effect. After `duration_ms`, what was there before comes back."""
        tint = None if color is None else words.color(color)
        self._call(
            "effect", name, words.pixels(pixels), color=tint, period=period_ms, duration=duration_ms
        )

    def stop(self, pixels: Pixels = "all") -> None:
        """End the effects on some pixels."""
        self._call("stop", words.pixels(pixels))

    def scenes(self) -> list[str]:
        """Return the names of the saved scenes."""
        return [name for name in self._call("scene", "list").split() if name != "none"]

    def save_scene(self, name: str) -> None:
        self._call("scene", "save", name)

    def load_scene(self, name: str, *, fade_ms: int | None = None) -> None:
        self._call("scene", "load", name, fade=fade_ms)

    def delete_scene(self, name: str) -> None:
        self._call("scene", "delete", name)

    def boot_scene(self, name: str) -> None:
        """Choose the scene that is shown at power-on, or "none"."""
        self._call("scene", "boot", name)

    def idle_timeout(self, ms: int, scene: str | None = None) -> None:
        """Go to a scene, or dark, once the host has been silent this long. 0 turns that off."""
        self._call("timeout", ms, *([] if scene is None else [scene]))

    def lv5239(self, chip: int | str, setting: str, *values: Value) -> str:
        """Change a setting of one LV5239 or of "all", or read it if no value is given."""
        return self._call("lv5239", chip, setting, *values)

    def lp3933(self, setting: str, *values: Value) -> str:
        """Change an LP3933 setting, or read it if no value is given."""
        return self._call("lp3933", setting, *values)

    def lp8545(self, setting: str, *values: Value) -> str:
        """Change an LP8545 setting, or read it if no value is given."""
        return self._call("lp8545", setting, *values)

    def show(self, rgb: bytes | bytearray | memoryview) -> None:
        """Stream one frame: red, green and blue for pixel 0, then pixel 1, and so on.

        Pixels past the end of `rgb` keep their colour. Frames get no reply, so this returns as soon
        as the system has taken the bytes; `sync()` waits for the board.
        """
        if not isinstance(rgb, bytes | bytearray | memoryview):
            raise InputError(f"a frame is bytes, not a {type(rgb).__name__}")
        size, most = memoryview(rgb).nbytes, 3 * self.pixel_count
        if not 0 < size <= most:
            raise InputError(f"a frame for this board holds 1 to {most} bytes, not {size}")
        self._stream(frames.encode(bytes(rgb), self.first_channel, most))

    @cached_property
    def _layout(self) -> tuple[int, int]:
        info = self.info()
        return _parse(int, info.get("pixels", "")), _parse(int, info.get("first_channel", "1"))

    def _call(self, *arguments: Value, **options: Value | None) -> str:
        parts = [words.word(argument) for argument in arguments]
        parts += [f"{key}={words.word(v)}" for key, v in options.items() if v is not None]
        return self.command(" ".join(parts)).value

    def _level(self, name: str, value: float | None) -> float:
        if value is not None:
            self._call(name, words.number(value))
        return _parse(float, self._call(name))


def _rgb(text: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(text.removeprefix("#"))
    return red, green, blue


def _parse(convert: Callable[[str], _T], text: str) -> _T:
    try:
        return convert(text)
    except ValueError:
        raise ProtocolError(f"cannot make sense of {text[:40]!r} in the board's reply") from None
