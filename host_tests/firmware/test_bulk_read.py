"""The console's bulk read, against a model of MicroPython's `mp_hal_stdin_rx_chr`."""

import os
import random
import sys
import time
from collections import deque
from types import SimpleNamespace

import pytest


class Console:
    """Bytes arrive at given times, in microseconds. Every call takes about as long as on a Pico."""

    def __init__(self):
        self.us, self.wire, self.terminal = 0, deque(), None
        self.single_reads = 0

    def send(self, data, gaps_us):
        at = self.us
        for byte, gap in zip(data, gaps_us, strict=False):
            at += gap
            self.wire.append((at, byte))

    def dupterm(self, terminal):
        before, self.terminal = self.terminal, terminal
        return before

    def ticks_ms(self):
        self.us += 10
        return self.us // 1000

    def readinto(self, buffer, count):
        for at in range(count):
            self.us += 8
            if self._waiting():
                buffer[at] = self.wire.popleft()[1]
            else:
                cell = bytearray(1)
                assert self.terminal.readinto(cell) == 1
                buffer[at] = cell[0]
                self.us += 30

    def read(self, buffer, at, limit):
        count = 0
        while count < min(limit, 256) and self._waiting():
            buffer[at + count] = self.wire.popleft()[1]
            count += 1
            self.single_reads += 1
            self.us += 23
        return count

    def _waiting(self):
        return self.wire and self.wire[0][0] <= self.us


@pytest.fixture
def rig(monkeypatch):
    console = Console()
    monkeypatch.setattr(os, "dupterm", console.dupterm, raising=False)
    monkeypatch.setattr(time, "ticks_ms", console.ticks_ms, raising=False)
    monkeypatch.setattr(time, "ticks_diff", lambda end, start: end - start, raising=False)
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=console))
    from controller.links.micropython_bulk import BulkReader

    yield console, BulkReader(console)
    del sys.modules[BulkReader.__module__]


def receive(console, reader, size):
    """Return the bytes, and the longest call in milliseconds."""
    buffer, count, longest = bytearray(size), 0, 0
    while console.wire:
        start = console.us
        count += reader.follow(buffer, count, size - count)
        longest = max(longest, console.us - start)
        console.us += 200
    return bytes(buffer[:count]), longest / 1000


@pytest.mark.parametrize("seed", range(5))
def test_bytes_that_come_between_fillers_keep_their_places(rig, seed):
    (console, reader), rng = rig, random.Random(seed)
    for _ in range(20):
        data = bytes(rng.choices(rng.choice((b"\0\0\0\xff", b"\0", b"\xff", range(256))), k=900))
        usual = rng.choice((1, 10, 87, 400))
        gaps = rng.choices((usual, 2500, 3500, 6000), (300, 1, 1, 1), k=900)
        console.send(data, gaps)
        received, longest_ms = receive(console, reader, rng.choice((900, 1200)))
        assert received == data and longest_ms < 25 and console.terminal is None
        console.send(bytes(600), [0] * 600)  # a backlog, which brings the bulk read back
        receive(console, reader, 600)


def test_a_slow_sender_is_waited_for_once_and_a_fast_one_is_read_in_bulk_again(rig):
    console, reader = rig
    console.send(bytes(768), [87] * 768)
    assert receive(console, reader, 768)[1] > 8
    console.send(bytes(768), [87] * 768)
    assert receive(console, reader, 768)[1] < 1
    console.single_reads = 0
    console.send(bytes(7680), [1] * 7680)
    receive(console, reader, 7680)
    assert console.single_reads <= 256


def test_the_users_terminal_stays_and_is_never_read_past(rig):
    console, reader = rig
    console.terminal = theirs = object()
    console.send(b"abc" * 256, [0] * 768)
    assert receive(console, reader, 800)[0] == b"abc" * 256
    assert console.terminal is theirs and console.single_reads == 768
