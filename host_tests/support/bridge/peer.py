"""One end of a pipe over which two interpreters use each other's objects.

The same file runs on CPython and on MicroPython. Plain data is copied, a bytearray is copied back
after a call, and anything else crosses as a proxy.
"""

import json
import sys
from binascii import hexlify, unhexlify

_PLAIN_ERRORS = (AttributeError, OSError, RuntimeError, StopIteration, TypeError, ValueError)
_OPERATIONS = {
    "get": getattr,
    "set": setattr,
    "next": next,
    "call": lambda function, args, kwargs: function(*args, **kwargs),
    "import": lambda name: __import__(name, None, None, ("*",)),
    "exec": lambda source, names: exec(source, names),
}


class Proxy:
    def __init__(self, peer, handle):
        object.__setattr__(self, "_far", (peer, handle))

    def __getattr__(self, name):
        return self._far[0].ask("get", self, name)

    def __setattr__(self, name, value):
        self._far[0].ask("set", self, name, value)

    def __call__(self, *args, **kwargs):
        return self._far[0].ask("call", self, args, kwargs)

    def __iter__(self):
        return self

    def __next__(self):
        return self._far[0].ask("next", self)


class Peer:
    def __init__(self, read_line, write, errors=()):
        self._read_line = read_line
        self._write = write
        self._errors = {error.__name__: error for error in _PLAIN_ERRORS + errors}
        self._lent = []

    def ask(self, operation, *args):
        """Have the other end do something, and serve it meanwhile."""
        self._send(operation, args)
        kind, body = self.serve()
        if kind == "raise":
            name, args, original = body
            if isinstance(original, BaseException):
                raise original  # one of ours, on its way back
            error = self._errors.get(name, FarError)
            raise FarError(name, args, original) if error is FarError else error(*args)
        for buffer, contents in zip(_buffers(operation, args), body[1]):  # noqa: B905 (MicroPython)
            buffer[:] = contents
        return body[0]

    def serve(self):
        """Answer requests until a reply comes, or the pipe closes."""
        while True:
            line = self._read_line()
            if not line:
                raise EOFError("the other interpreter has gone")
            kind, body = json.loads(line)
            body = self._decode(body)
            if kind not in _OPERATIONS:
                return kind, body
            try:
                result = _OPERATIONS[kind](*body)
            except FarError as error:
                self._send("raise", error.args)
            except Exception as error:
                self._send("raise", (type(error).__name__, error.args, error))
            else:
                self._send("return", (result, _buffers(kind, body)))

    def _send(self, kind, body):
        self._write(json.dumps([kind, self._encode(body)]) + "\n")

    def _encode(self, value):
        kind = type(value)
        if value is None or kind in (bool, int, str):
            return value
        if kind is float:
            return ["float", repr(value)]
        if kind in (bytes, bytearray):
            return [kind.__name__, hexlify(value).decode()]
        if kind in (list, tuple, dict):
            items = value.items() if kind is dict else value
            return [kind.__name__, [self._encode(item) for item in items]]
        if kind is Proxy:
            return ["yours", value._far[1]]
        self._lent.append(value)
        return ["mine", len(self._lent) - 1]

    def _decode(self, value):
        if not isinstance(value, list):
            return value
        kind, body = value
        if kind == "mine":
            return Proxy(self, body)
        if kind == "yours":
            return self._lent[body]
        if kind == "float":
            return float(body)
        if kind in ("bytes", "bytearray"):
            return (bytes if kind == "bytes" else bytearray)(unhexlify(body))
        return {"list": list, "tuple": tuple, "dict": dict}[kind](map(self._decode, body))


class FarError(Exception):
    """An exception of a type that only the other end knows: (name, args, proxy)."""


def _buffers(operation, args):
    return [arg for arg in args[1] if type(arg) is bytearray] if operation == "call" else []


if __name__ == "__main__":
    sys.path[:1] = sys.argv[1:]
    try:  # noqa: SIM105 (MicroPython has no contextlib)
        Peer(sys.stdin.readline, sys.stdout.write).serve()
    except EOFError:
        pass
