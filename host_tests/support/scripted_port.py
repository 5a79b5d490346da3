"""A stand-in for pyserial's port, for faults that a healthy simulated board cannot show."""

import time

import serial


class ScriptedPort:
    """Answers each line with `replies[line]`, or as the firmware answers an unknown command."""

    def __init__(self, monkeypatch, **replies):
        self.replies = replies
        self.incoming = bytearray()
        self.written = []
        self.controls = []  # the opening, the closing, and each level given to DTR or RTS
        self.deaf_for = 0  # writes that get no answer
        self.fault = None
        self.is_open = False
        monkeypatch.setattr(serial, "serial_for_url", lambda *_, **__: self)

    def __setattr__(self, name, value):
        if name in ("dtr", "rts"):
            self.controls.append((name, value))
        super().__setattr__(name, value)

    @property
    def in_waiting(self):
        return len(self.incoming)

    def open(self):
        self.is_open = True
        self.controls.append("open")

    def close(self):
        self.is_open = False
        self.controls.append("close")

    def read(self, count):
        if not self.incoming:
            time.sleep(0.001)
        data = bytes(self.incoming[:count])
        del self.incoming[:count]
        return data

    def write(self, data):
        if self.fault:
            raise self.fault
        self.written.append(data)
        if self.deaf_for:
            self.deaf_for -= 1
        else:
            self.incoming += self.answer(data.decode("latin-1").strip())

    def answer(self, line):
        return self.replies.get(line, f"err unknown no command '{line}'\r\n".encode())

    def reset_output_buffer(self):
        self.controls.append("discard output")
