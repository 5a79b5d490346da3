"""The decoder alone, fed mixed, split and damaged streams."""

import random

import pytest

from controller.protocols.decoder import Decoder
from lumabus.frames import PROTOCOLS

# Payload that would do harm if it were ever taken for text.
BAIT = (b"\noff\n", b"\r\nrepl\r\n", b"\r\x03\r\x01", b"\x03", b"A", b"Ad", b"~", b"\xc9")


def ledfx(payload):
    high, low = divmod(len(payload) // 3, 256)
    return b"Ada" + bytes([high, low, high ^ low ^ 0x55]) + payload


class Wire:
    """The link, the session and the stream, all in one."""

    skip, max_channels = 0, 4800

    def __init__(self, rng=None, burst=1):
        self._rng, self._waiting, self.burst = rng, bytearray(), burst
        self.frames, self.lines, self.rejects, self.others = [], [], [], []
        self._decoder = Decoder(self, self, self)

    def feed(self, data):
        self._waiting += data
        while self._decoder.poll(0) or self._waiting:
            pass

    def rest(self, ms=300):
        for _ in range(ms // 10):
            self._decoder.poll(10)

    def read(self, buffer, at, limit):
        assert limit > 0 and at + limit <= len(buffer)
        most = self._rng.choice((0, 1, 2, 7, 64, 64, 5000)) if self._rng else limit
        count = min(limit, most, len(self._waiting))
        buffer[at : at + count] = self._waiting[:count]
        del self._waiting[:count]
        return count

    def show(self, values, count, awaited):
        self.frames.append(bytes(values[:count]))

    def line(self, raw):
        if raw:
            self.lines.append(raw)

    def reject(self, cause):
        self.rejects.append(cause)

    def paused(self, raw):
        pass

    def noise(self):
        self.others.append("noise")

    def interrupt(self, handover):
        self.others.append("interrupt")

    def query(self, label):
        self.others.append(label)


def payload(rng, pixels):
    data = bytearray(rng.randbytes(3 * pixels))
    if rng.random() < 0.3:
        data = bytearray((b"off\n" * 3 * pixels)[: 3 * pixels - 1] + rng.randbytes(1))
    for bait in rng.choices(BAIT, k=pixels // 4):
        at = rng.randrange(len(data) - len(bait))
        data[at : at + len(bait)] = bait
    return bytes(data)


def test_the_awa_vector():
    wire = Wire()
    wire.feed(bytes.fromhex("41 77 61 00 01 54 FF 00 00 01 02 03 06 0A 11"))
    assert wire.frames == [bytes([255, 0, 0, 1, 2, 3])]


def test_awa_calibration_bytes_are_summed_but_not_shown():
    frame = PROTOCOLS["AWA"](b"abc" + b"\xff\xa0\xa0\xa0")
    wire = Wire()
    wire.feed(b"AwA\x00\x00\x55" + frame[6:])
    assert wire.frames == [b"abc"]


def test_an_awa_ext_of_41_comes_as_aa():
    wire = Wire()
    wire.feed(b"Awa\x00\x00\x55\x41\x01\x02\x44\xc7\xaa")
    assert wire.frames == [b"\x41\x01\x02"]


@pytest.mark.parametrize("seed", range(40))
def test_a_sound_mix_passes_whole_however_it_is_split(seed):
    rng = random.Random(seed)
    wire, frames, lines, sent = Wire(rng, rng.choice((1, 48))), [], [], b""
    for _ in range(30):
        if rng.random() < 0.3:
            lines.append(b"set %d red" % rng.randrange(256))
            sent += lines[-1] + rng.choice((b"\n", b"\r", b"\r\n"))
        else:
            inner = PROTOCOLS[rng.choice(list(PROTOCOLS))](b"\x01" * 6).ljust(15)
            frames.append(
                payload(rng, rng.choice((1, 8, 62, 256, 1590))) + inner * rng.randrange(3)
            )
            sent += rng.choice(list(PROTOCOLS.values()))(frames[-1])
    wire.feed(sent)
    wire.rest()
    assert (wire.frames, wire.lines, wire.rejects, wire.others) == (frames, lines, [], [])


@pytest.mark.parametrize("damage", ["lost", "extra", "changed"])
@pytest.mark.parametrize("protocol", [*PROTOCOLS, "LedFx"])
def test_a_damaged_stream_recovers_within_two_frames_and_runs_nothing(protocol, damage):
    encode = PROTOCOLS.get(protocol, ledfx)
    for seed in (*range(150), 1208, 1263, 1385, 2071, 3160):
        rng = random.Random(seed)
        pixels, bad = rng.choice((8, 64, 256)), rng.choice((0, 1, 3))
        bad += (protocol, bad) == ("LedFx", 1)  # only the second header tells where the first ends
        frames = [payload(rng, pixels) for _ in range(bad + 5)]
        sent = [bytearray(encode(frame)) for frame in frames]
        at = rng.choice((rng.randrange(6), rng.randrange(len(sent[bad])), len(sent[bad]) - 1))
        other = bytes([sent[bad][at] ^ rng.randrange(1, 256)])
        sent[bad][at : at + (damage != "extra")] = b"" if damage == "lost" else other
        wire, pause = Wire(rng), rng.choice((0, 0, 150))
        for frame in sent:
            wire.feed(frame)
            wire.rest(pause)
        wire.rest()
        assert wire.frames[:bad] == frames[:bad] and wire.frames[-3:] == frames[-3:], seed
        assert not {b"off", b"repl"} & set(wire.lines) and "interrupt" not in wire.others, seed
        if protocol == "AWA":
            assert set(wire.frames) <= set(frames), seed


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_late_rest_of_a_cut_frame_never_runs(protocol):
    frame = PROTOCOLS[protocol](b"\noff\nrepl\n\r\x03\r\x01\x03" * 4)
    for cut in range(6, len(frame)):
        for follows in (b"", frame):
            wire = Wire()
            wire.feed(frame[:cut])
            wire.rest()
            wire.feed(frame[cut:] + follows)
            wire.rest()
            assert not wire.lines and not wire.others, cut
            if protocol != "Adalight" or cut != len(frame) - 3:  # which is how LedFx ends one
                assert wire.rejects == ["cut"] and len(wire.frames) == bool(follows), cut


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_commands_and_mpremote_work_after_a_cut_frame(protocol):
    wire = Wire()
    for sent in (b"info\n", b"\r\x03\r\x01"):
        wire.feed(PROTOCOLS[protocol](bytes(768))[:300])
        wire.rest()
        wire.feed(sent)
        wire.rest()
    assert (wire.frames, wire.lines, wire.others) == ([], [b"info"], ["interrupt"])


def test_many_lost_bytes_in_an_adalight_stream_run_nothing():
    frame = PROTOCOLS["Adalight"](b"off\n" * 192)
    for lost in range(1, 760, 7):
        wire = Wire()
        wire.feed(frame + frame[:-lost] + frame * 3)
        wire.rest()
        assert not wire.lines and wire.frames[-2:] == [b"off\n" * 192] * 2, lost


def test_joining_a_stream_in_mid_frame():
    frame = PROTOCOLS["TPM2"](b"\x03\r\x01\noff\n\x00" * 30)
    wire = Wire()
    wire.feed(frame[4:] + frame * 2)
    wire.rest()
    assert len(wire.frames) == 2 and not wire.lines and not wire.others


def test_ledfx_frames_are_shown_at_once_after_the_first():
    wire, frames = Wire(), [bytes([n]) * 192 for n in range(4)]
    for count, frame in enumerate(frames, 1):
        wire.feed(ledfx(frame))
        assert wire.frames == (frames[:count] if count > 1 else [])
    wire.rest()
    wire.feed(ledfx(frames[0]))
    wire.rest()
    assert wire.frames[4:] == frames[:1] and not wire.rejects


@pytest.mark.parametrize("header", [b"Ada\xff\xff\x55", b"\xc9\xda\xff\xff", b"\x7e\x06\xff\xff"])
def test_an_absurd_length_is_refused_at_once(header):
    wire = Wire()
    wire.feed(header)
    assert wire.rejects == ["length"]
    wire.feed(PROTOCOLS["TPM2"](b"abc"))
    assert wire.frames == [b"abc"]
