"""The one exception that a command raises to answer `err CODE message`."""


class Refused(Exception):
    """Raised as `Refused(code, message)`, before anything has changed."""
