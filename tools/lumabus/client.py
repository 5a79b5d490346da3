"""The typed client: a method for each console command, and frame streaming."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Literal, overload

from lumabus import frames, replies, selection, words
from lumabus.errors import CommandError, InputError
from lumabus.replies import Light, Rgb
from lumabus.session import Reply, Session
from lumabus.words import Color, Duration, Pixels, Value

if TYPE_CHECKING:
    from lumabus.boardfile import Board

_READ_AT_ONCE = 48  # places, so that the command fits a line and its answer fits a reply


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

    def lamps(self) -> dict[str, str]:
        """Return the outputs of each named group of lamps, such as `{"buttons": "1-12"}`."""
        try:
            return self.command("lamps").fields
        except CommandError as error:
            if error.code == "unknown":  # the firmware of 0.1.0
                return {}
            raise

    def inputs(self) -> dict[str, bool]:
        """Return whether each switch is on."""
        return {name: state == "on" for name, state in self.command("inputs").fields.items()}

    @property
    def pixel_count(self) -> int:
        return self._layout[0]

    @property
    def first_channel(self) -> int:
        """The channel of a show, counted from 1, that the board file puts on pixel 0."""
        return self._layout[1]

    def places(self, pixels: Pixels) -> list[str]:
        """Return a word for each pixel or lamp of a selection, such as `["3", "ch4"]`."""
        return selection.expand(words.pixels(pixels), self.pixel_count, self.zones(), self.lamps())

    def fill(
        self, color: Color, *, fade_ms: Duration | None = None, layer: int | None = None
    ) -> None:
        self._call("fill", words.color(color), fade=fade_ms, layer=layer)

    def set(
        self,
        pixels: Pixels,
        color: Color,
        *,
        fade_ms: Duration | None = None,
        layer: int | None = None,
    ) -> None:
        """Colour pixels or lamps. A lamp also takes True, False, 0-255, or text such as "50%"."""
        self._call("set", words.pixels(pixels), words.color(color), fade=fade_ms, layer=layer)

    @overload
    def get(self, pixel: int, *, layer: int | None = None) -> Rgb: ...
    @overload
    def get(self, pixel: str | Iterable[int | str], *, layer: int | None = None) -> list[Light]: ...
    def get(self, pixel: Pixels, *, layer: int | None = None) -> Light | list[Light]:
        """Return what was set, before gamma and brightness: a list, unless `pixel` is a number."""
        return self._read("get", pixel, layer=layer)

    @overload
    def shown(self, pixels: int) -> Rgb: ...
    @overload
    def shown(self, pixels: str | Iterable[int | str]) -> list[Light]: ...
    def shown(self, pixels: Pixels) -> Light | list[Light]:
        """Return the duties that were last sent to the chips, in the form of `get`."""
        return self._read("shown", pixels)

    def clear(
        self, layer: int, pixels: Pixels | None = None, *, fade_ms: Duration | None = None
    ) -> None:
        """Empty a layer or a part of it, so that what lies beneath shows."""
        part = [] if pixels is None else [words.pixels(pixels)]
        self._call("clear", layer, *part, fade=fade_ms)

    def off(self, *, fade_ms: Duration | None = None) -> None:
        """End all that plays, and darken every chip."""
        self._call("off", fade=fade_ms)

    def brightness(
        self, percent: float | str | None = None, *, fade_ms: Duration | None = None
    ) -> float:
        """Set the overall brightness if one is given, and return it."""
        if percent is None and fade_ms is not None:
            raise InputError("a fade needs a brightness to end at")
        return self._level("brightness", percent, fade=fade_ms)

    def gamma(self, exponent: float | str | None = None) -> float:
        """Set the gamma if one is given, and return it."""
        return self._level("gamma", exponent)

    def balance(self, pixels: Pixels, percents: tuple[Value, ...] | list[int] | str) -> None:
        """Set the white balance of some pixels, as percentages of red, green and blue."""
        parts = percents if isinstance(percents, tuple | list) else [percents]
        self._call("balance", words.pixels(pixels), ",".join(map(words.word, parts)))

    def effect(
        self,
        name: str,
        pixels: Pixels = "all",
        *,
        color: Color | None = None,
        period_ms: Duration | None = None,
        duration_ms: Duration | None = None,
        layer: int | None = None,
    ) -> None:
        """Start an effect. After `duration_ms`, what was there before comes back."""
        tint = None if color is None else words.color(color)
        where = words.pixels(pixels)
        self._call(
            "effect", name, where, color=tint, period=period_ms, duration=duration_ms, layer=layer
        )

    def stop(self, pixels: Pixels = "all", *, layer: int | None = None) -> None:
        """End the effects on some pixels."""
        self._call("stop", words.pixels(pixels), layer=layer)

    def play(
        self, name: str, *, layer: int | None = None, loop: int | Literal["forever"] | None = None
    ) -> None:
        """Start a stored cue or show. `loop` is a count, or True or "forever".

        This returns at once. At the end, `events` gives "done NAME".
        """
        if isinstance(loop, bool):
            loop = "forever" if loop else None
        self._call("play", name, layer=layer, loop=loop)

    def playing(self) -> dict[int, str]:
        """Return the name of what plays on each layer."""
        return {
            replies.parse(int, layer): name
            for layer, name in self.command("playing").fields.items()
        }

    def files(self) -> dict[str, dict[str, str]]:
        """Return the `kind`, the `bytes` and more of each stored cue and show, by its name."""
        return {note.split()[0]: Reply(note).fields for note in self.command("files").notes}

    def room(self) -> int:
        """Return the bytes that are free for cues and shows."""
        return replies.parse(int, self.command("files").fields.get("free", ""))

    def put(
        self,
        path: str | os.PathLike[str],
        *,
        name: str | None = None,
        fps: float | None = None,
        start_channel: int | None = None,
        board: Board | None = None,
    ) -> str:
        """Check a cue or a show, store it as `lumabus put` does, and return its name."""
        from lumabus.stored.upload import put  # slow to import, and rarely needed

        path = os.fspath(path)
        return put(self, path, board=board, name=name, fps=fps, start_channel=start_channel).name

    def remove(self, name: str) -> None:
        """Remove a stored cue or show."""
        self._call("rm", name)

    def scenes(self) -> list[str]:
        """Return the names of the saved scenes."""
        return [name for name in self._call("scene", "list").split() if name != "none"]

    def save_scene(self, name: str) -> None:
        self._call("scene", "save", name)

    def load_scene(
        self, name: str, *, fade_ms: Duration | None = None, layer: int | None = None
    ) -> None:
        self._call("scene", "load", name, fade=fade_ms, layer=layer)

    def delete_scene(self, name: str) -> None:
        self._call("scene", "delete", name)

    def boot_scene(self, name: str) -> None:
        """Choose the scene that is shown at power-on, or "none"."""
        self._call("scene", "boot", name)

    def idle_timeout(self, ms: Duration, scene: str | None = None) -> None:
        """Go to a scene, or dark, once the host has been silent this long. 0 turns that off."""
        self._call("timeout", ms, *([] if scene is None else [scene]))

    def lv5239(self, chip: int | str | Iterable[int], setting: str, *values: Value) -> str:
        """Change a setting of some LV5239s or of "all", or read it if no value is given."""
        return self._call("lv5239", words.pixels(chip), *words.chip_setting(setting, values))

    def lp3933(self, setting: str, *values: Value | Color) -> str:
        """Change an LP3933 setting, or read it if no value is given."""
        return self._call("lp3933", *words.chip_setting(setting, values))

    def lp8545(self, setting: str, *values: Value) -> str:
        """Change an LP8545 setting, or read it if no value is given."""
        return self._call("lp8545", *words.chip_setting(setting, values))

    def show(self, rgb: bytes | bytearray | memoryview, *, protocol: str | None = None) -> None:
        """Stream one frame: red, green and blue for pixel 0, then pixel 1, and so on.

        Pixels past the end of `rgb` keep their colour. Frames get no reply, so this returns as soon
        as the system has taken the bytes; `sync()` waits for the board. `protocol` is one of
        `frames.PROTOCOLS`, in place of the one that suits the frame.
        """
        if not isinstance(rgb, bytes | bytearray | memoryview):
            raise InputError(f"a frame is bytes, not a {type(rgb).__name__}")
        if protocol is not None and protocol not in frames.PROTOCOLS:
            raise InputError(f"the protocol is one of {', '.join(frames.PROTOCOLS)}")
        size, most = memoryview(rgb).nbytes, 3 * self.pixel_count
        if not 0 < size <= most:
            raise InputError(f"a frame for this board holds 1 to {most} bytes, not {size}")
        self._stream(frames.encode(bytes(rgb), self.first_channel, most, protocol))

    @cached_property
    def _layout(self) -> tuple[int, int]:
        info = self.info()
        return replies.parse(int, info.get("pixels", "")), replies.parse(
            int, info.get("first_channel", "1")
        )

    def _call(self, *arguments: Value, **options: Value | None) -> str:
        parts = [words.word(argument) for argument in arguments]
        parts += [f"{key}={words.word(v)}" for key, v in options.items() if v is not None]
        return self.command(" ".join(parts)).value

    def _level(self, name: str, value: Value | None, **options: Value | None) -> float:
        if value is not None:
            self._call(name, value, **options)
        return replies.parse(float, self._call(name))

    def _read(self, command: str, pixels: Pixels, **options: Value | None) -> Light | list[Light]:
        if isinstance(pixels, int):
            return replies.parse(replies.rgb, self._call(command, words.pixels(pixels), **options))
        text = words.pixels(pixels)
        try:
            answers = [self._call(command, text, **options)]
        except CommandError as error:
            if error.code != "limit":
                raise
            places = self.places(text)
            answers = [
                self._call(command, ",".join(places[start : start + _READ_AT_ONCE]), **options)
                for start in range(0, len(places), _READ_AT_ONCE)
            ]
        return [replies.parse(replies.light, word) for answer in answers for word in answer.split()]
