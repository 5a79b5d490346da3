"""Makes text from a board, a file or a user safe to print."""


def printable(text: str) -> str:
    """Spell out control characters, so that text can neither steer a terminal nor forge a line."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
