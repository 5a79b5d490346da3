"""The decoder alone, fed mixed, split and damaged streams."""

import random
from array import array
from itertools import pairwise

import pytest

from controller.kernels import awa, awa_circuitpython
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

    def __init__(self, rng=None, burst=0, channels=4800):
        self._rng, self._waiting, self.burst, self.channels = rng, bytearray(), burst, channels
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

    def show(self, values, count):
        self.frames.append(bytes(values[: min(count, self.channels)]))

    def line(self, raw):
        if raw:
            self.lines.append(raw)

    def reject(self, cause):
        self.rejects.append(cause)

    def ignore(self, count):
        pass

    def is_echo(self, raw):
        return False

    def paused(self, raw):
        pass

    def noise(self):
        self.others.append("noise")

    def interrupt(self, handover):
        self.others.append("interrupt")

    def query(self, message):
        self.others.append(message)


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
    wire, frames, lines, sent = (
        Wire(rng, rng.choice((0, 5)), rng.choice((24, 768, 4800))),
        [],
        [],
        b"",
    )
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
    frames = [frame[: wire.channels] for frame in frames]
    assert (wire.frames, wire.lines, wire.rejects, wire.others) == (frames, lines, [], [])


@pytest.mark.parametrize("channels", [24, 4800])  # the longest frames overflow the smaller inbox
@pytest.mark.parametrize("damage", ["lost", "extra", "changed"])
@pytest.mark.parametrize("protocol", [*PROTOCOLS, "LedFx"])
def test_a_damaged_stream_recovers_within_two_frames_and_runs_nothing(protocol, damage, channels):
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
        wire, pause = Wire(rng, seed % 2 * 5, channels), rng.choice((0, 0, 150))
        frames = [frame[:channels] for frame in frames]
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


@pytest.mark.parametrize("protocol", ["TPM2", "Enttec"])
def test_commands_of_just_the_missing_length_run_if_the_frame_has_an_end_byte(protocol):
    frame, commands = PROTOCOLS[protocol](bytes(48)), b"info\nget 0\n"
    for follows in (b"", frame):
        wire = Wire()
        wire.feed(frame[: -len(commands)])
        wire.rest()
        wire.feed(commands + follows)
        wire.rest()
        assert wire.lines == [b"info", b"get 0"] and len(wire.frames) == bool(follows)


@pytest.mark.parametrize("channels", [24, 4800])
def test_many_lost_bytes_in_an_adalight_stream_run_nothing(channels):
    frame = PROTOCOLS["Adalight"](b"off\n" * 192)
    for lost in range(1, 760):
        wire = Wire(channels=channels)
        wire.feed(frame + frame[:-lost] + frame * 3)
        wire.rest()
        assert not wire.lines and wire.frames[-2:] == [frame[6:][:channels]] * 2, lost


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


def test_commands_between_ledfx_frames_run():
    wire, frame = Wire(), ledfx(bytes(192))
    wire.feed(frame + (frame + b"get 0\n") * 3)
    wire.feed(frame + b"inf")
    wire.rest()
    wire.feed(b"o\n")
    assert (wire.frames, wire.lines) == ([bytes(192)] * 5, [b"get 0"] * 3 + [b"info"])


@pytest.mark.parametrize("header", [b"Ada\xff\xff\x55", b"\xc9\xda\xff\xff", b"\x7e\x06\xff\xff"])
def test_an_absurd_length_is_refused_at_once(header):
    wire = Wire()
    wire.feed(header)
    assert wire.rejects == ["length"]
    wire.feed(PROTOCOLS["TPM2"](b"abc"))
    assert wire.frames == [b"abc"]


@pytest.mark.parametrize("protocol", [*PROTOCOLS, "LedFx"])
def test_frames_of_every_length_near_the_inboxs_own(protocol):
    encode, rng = PROTOCOLS.get(protocol, ledfx), random.Random(1)
    for pixels in (*range(200, 220), *range(400, 415), 1600):
        wire, frames = Wire(rng, 5, channels=24), [payload(rng, pixels) for _ in range(3)]
        wire.feed(b"".join(map(encode, frames)))
        wire.rest()
        assert (wire.frames, wire.rejects) == ([frame[:24] for frame in frames], []), pixels


def test_a_changed_byte_is_noticed_anywhere_in_a_frame_that_overflows_the_inbox():
    frame = PROTOCOLS["AWA"](bytes(2400))
    for at in range(6, len(frame), 13):
        wire = Wire(channels=24)
        wire.feed(frame[:at] + b"\x07" + frame[at + 1 :] + frame)
        assert (len(wire.frames), wire.rejects) == (1, ["checksum"]), at


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_late_rest_that_overflows_the_inbox_never_runs(protocol):
    frame = PROTOCOLS[protocol](b"\noff" * 900)
    wire = Wire(channels=24)
    wire.feed(frame[:50])
    wire.rest()
    wire.feed(frame[50:])
    wire.rest()
    wire.feed(b"info\n")
    assert (wire.frames, wire.lines) == ([], [b"info"])


@pytest.mark.parametrize("kernel", [awa, awa_circuitpython])
def test_the_awa_kernels_agree_with_a_sender_however_the_payload_is_split(kernel):
    rng, sums = random.Random(1), array("I", [0] * 4)
    for pixels in (1, 2, 85, 86, 256, 1600, 21_000):
        values = rng.choice((rng.randbytes(3 * pixels), b"\xff" * 3 * pixels))
        cuts = [0, *sorted(rng.choices(range(len(values) + 1), k=2)), len(values)]
        sums[3] = 0
        for first, end in pairwise(cuts):
            kernel.add_awa(bytearray(values), first, end, sums)
        f1, f2, ext = (word % 255 for word in sums[:3])
        assert bytes([f1, f2, 0xAA if ext == 0x41 else ext]) == PROTOCOLS["AWA"](values)[-3:]


def test_sound_lines_and_frames_never_load_the_recovery(monkeypatch):
    monkeypatch.setattr(Decoder, "_hunt", None)
    wire = Wire(channels=24)
    for encode in PROTOCOLS.values():
        wire.feed(encode(b"A" * 768) * 3 + b"info\n")
        wire.rest()
    assert (len(wire.frames), len(wire.lines)) == (12, 4)
