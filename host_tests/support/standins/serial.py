"""The host's end of each kind of serial port, and what the ESP32 port does with the other end."""

from collections import deque

MS = 1_000_000


class Port:
    """Bytes cross a wire into a ring. A full ring drops them, unless the wire has flow control."""

    flow_control = False

    def __init__(self, board, ring_size=259, baudrate=115200):  # a ring of 260 holds 259
        self.board = board
        self.byte_ns = 10**10 // baudrate
        self.received = bytearray()
        self.reading = True
        self.lost = 0
        self._ring, self._ring_size = deque(), ring_size
        self._wire = deque()
        self._arrives_ns = 0  # the first byte on the wire
        self._sent_ns = 0  # when the board's last byte has left

    def send(self, data):
        if not self._wire:
            self._arrives_ns = self.board.ns + self.byte_ns
        self._wire.extend(data)

    def command(self, line):
        self.received.clear()
        self.send(line.encode() + b"\n")
        self.board.run_until(lambda: self.received.endswith(b"\n"))
        return self.received.decode().splitlines()[-1]

    @property
    def ring(self):
        while self._wire and self._arrives_ns <= self.board.ns:
            if len(self._ring) < self._ring_size:
                self._ring.append(self._wire.popleft())
            elif self.flow_control:
                self._arrives_ns = self.board.ns + 1
                break
            else:
                self._wire.popleft()
                self.lost += 1
            self._arrives_ns += self.byte_ns
        return self._ring

    def _transmit(self, data, room):
        """Queue `data` behind a FIFO of `room` bytes. A full one costs a whole FreeRTOS tick."""
        for byte in data:
            while self._sent_ns - self.board.ns > room * self.byte_ns:
                self.board.spend(10 * MS)
            self._sent_ns = max(self._sent_ns, self.board.ns) + self.byte_ns
            self.received.append(byte)
        return len(data)


class BridgeConsole(Port):
    """`sys.stdin.buffer` and `sys.stdout.buffer` on UART 0 (uart.c), behind a USB bridge chip."""

    def readinto(self, buffer):
        for at in range(len(buffer)):
            while not self.ring:  # it waits until the buffer is full
                self.board.spend(10 * MS)
            buffer[at] = self.ring.popleft()
            assert buffer[at] != self.board.interrupt_char, "a byte was taken for Ctrl-C"
            self.board.spend(15_000)
        return len(buffer)

    def write(self, data):
        return self._transmit(data, 128)


class _UsbConsole(BridgeConsole):
    flow_control = True

    def __init__(self, board):
        super().__init__(board, baudrate=10_000_000)
        self._unread = bytearray()

    def _queue(self, data, room):
        """False if `data` does not fit beside what a host that is not reading has left."""
        if not self.reading and len(self._unread) + len(data) > room:
            return False
        self._unread += data
        if self.reading:
            self.received += self._unread
            self._unread.clear()
        return True


class JtagConsole(_UsbConsole):
    """The C3's USB port (usb_serial_jtag.c): one wait of 200 ms, and after it output is dropped."""

    _connected = False

    def write(self, data):
        queued = self._queue(data, 1)
        if self._connected and not queued:
            self.board.spend(200 * MS)
        self._connected = queued
        return len(data)


class TinyUsbConsole(_UsbConsole):
    """The S3's USB port (mp_usbd_cdc.c): with DTR high, each write to a full FIFO waits 500 ms."""

    def write(self, data):
        if not self._queue(data, 256):
            self.board.spend(500 * MS)
        return len(data)  # UART 0 took it, so the count hides the loss


class Uart(Port):
    """`machine.UART` (machine_uart.c)."""

    def __init__(self, board, baudrate, rxbuf=256, txbuf=256, timeout=0, timeout_char=0):
        super().__init__(board, rxbuf, baudrate)
        assert timeout == 0, "a read would wait"
        assert timeout_char > 12000 // baudrate, "the driver would interrupt for each byte"
        self._txbuf = txbuf

    def any(self):
        return len(self.ring)

    def readinto(self, buffer, count):
        ring = self.ring
        count = min(count, len(ring))
        buffer[:count] = bytes(ring.popleft() for _ in range(count))
        return count or None

    def write(self, data):
        return self._transmit(data, self._txbuf)

    def txdone(self):
        return self._sent_ns <= self.board.ns
