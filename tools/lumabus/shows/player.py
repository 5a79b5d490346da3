"""Plays a show by the clock, on a link that may be slow or may come and go."""

import time
from collections.abc import Callable, Generator
from contextlib import suppress

from lumabus.client import Lumabus
from lumabus.errors import BoardTimeoutError, InputError, LumabusError, PortError, ProtocolError
from lumabus.shows.show import Show

_RECONNECT_EVERY = 0.5
_CONFIRM_EVERY = 0.5
_LINK_FAULTS = (PortError, BoardTimeoutError, ProtocolError)


class Player:
    """Sends each frame when it is due. One that is overdue is skipped, so the show never drifts."""

    def __init__(
        self,
        connect: Callable[[], Lumabus],
        *,
        report: Callable[[str], None],
        clock: Callable[[], float] = time.perf_counter,  # monotonic() is coarse on Windows
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self.sent = self.skipped = 0
        self._connect = connect
        self._report = report
        self._clock = clock
        self._sleep = sleep
        self._lights: Lumabus | None = None
        self._fault: LumabusError | None = None
        self._confirm_at = self._reconnect_at = 0.0

    def play(
        self,
        show: Show,
        step: float,
        *,
        start_channel: int | None = None,
        loop: bool = False,
        hold: bool = True,
    ) -> Generator[int, None, None]:
        """Play at `step` seconds a frame, yielding the number of each frame as its time passes.

        `start_channel` is the show's channel, from 1, for pixel 0; by default the board's own.
        Without `hold`, a show that is cut short leaves the pixels dark.
        """
        self._lights = self._connect()
        unfinished = False
        try:
            window = _window(show, start_channel or self._lights.first_channel, self._lights)
            unfinished = True
            duration = show.frame_count * step
            origin = self._clock()
            while True:
                for number, frame in enumerate(show.frames(window), 1):
                    # The final frame stays on the lights, so it goes out however late it is.
                    final = number == show.frame_count and not loop
                    self._sleep_until(origin + (number - 1) * step)
                    on_time = final or self._clock() < origin + number * step
                    if on_time and self._send(frame, step, final):
                        self.sent += 1
                    else:
                        self.skipped += 1
                    yield number
                if not loop:
                    break
                origin += duration * max(1, (self._clock() - origin) // duration)
            if self._fault:
                raise self._fault
            self._sleep_until(origin + duration)
            unfinished = False
        finally:
            try:
                if unfinished and not hold:
                    self._darken()
            finally:
                self._disconnect()

    def _darken(self) -> None:
        """Send a black frame. Unlike `off`, that spares the backlight and the higher layers."""
        with suppress(LumabusError):  # whatever cut the show short is the thing to report
            lights = self._lights = self._lights or self._connect()
            lights.sync()  # a frame may have been cut, and would swallow the next
            lights.show(bytes(3 * lights.pixel_count))
            lights.sync()

    def _send(self, frame: bytes, step: float, final: bool) -> bool:
        started = self._clock()
        try:
            if self._lights is None:
                if started < self._reconnect_at and not final:
                    return False
                self._lights = self._connect()
            self._lights.show(frame[: 3 * self._lights.pixel_count])
            # Frames get no reply, and would queue unseen in the system's buffers. So wait for the
            # board now and then, and after every frame on a link that cannot keep up.
            if final or started >= self._confirm_at:
                self._lights.sync()
                keeping_up = self._clock() - started < step
                self._confirm_at = started + _CONFIRM_EVERY if keeping_up else started
            events = self._lights.events()
        except _LINK_FAULTS as fault:
            if not self._fault:
                self._report(f"{fault} (the show goes on, and the board will rejoin it)")
            self._fault = fault
            self._reconnect_at = self._clock() + _RECONNECT_EVERY
            self._disconnect()
            return False
        if self._fault:
            self._fault = None
            self._report(f"reconnected to {self._lights.port}")
        for event in events:
            self._report(f"! {event}")
        return True

    def _sleep_until(self, moment: float) -> None:
        if (wait := moment - self._clock()) > 0:
            self._sleep(wait)

    def _disconnect(self) -> None:
        if self._lights:
            self._lights.close()
            self._lights = None


def _window(show: Show, start_channel: int, lights: Lumabus) -> range:
    """The show's channels that land on the board, in whole pixels."""
    if not lights.pixel_count:
        raise InputError(f"the board on {lights.port} has no pixels; `lumabus send info` says more")
    return show.window(start_channel, lights.pixel_count)
