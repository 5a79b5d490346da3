"""Keeps text more cheaply than as string objects, each of which costs some 28 bytes extra."""

import ast
import copy
from collections.abc import Callable, Mapping

from lumabus.shrink.scopes import ShrinkError, emitter, walk
from lumabus.shrink.strip import CONSTANT, Editor

_SHORT = 10  # the compiler interns text of up to this length by itself
_LONGEST_INTERNED = 255
_READER = """
def read(at):
    with open(__file__.rsplit(".", 1)[0] + ".txt", "rb") as file:
        file.seek(at)
        return file.readline()[:-1].decode()
"""


def move_out(module: ast.Module, name: str) -> bytes:
    """Move the text of errors and of help to a file, which is read each time that one is needed.

    Returns the file, which belongs beside the module. `name` is for the function that reads it.
    """
    seldom = {
        node
        for function in walk(module)
        if isinstance(function, ast.FunctionDef) and not emitter(function)
        for statement in walk(function)
        if isinstance(statement, ast.Raise | ast.Yield)
        for node in walk(statement)
    }
    places: dict[str, int] = {}
    file = b""
    for text in _long_texts(module, seldom.__contains__):
        if "\n" not in text:
            places[text] = len(file)
            file += text.encode() + b"\n"
    read = {
        text: ast.Call(ast.Name(name, ast.Load()), [ast.Constant(at)], [])
        for text, at in places.items()
    }
    _Replacer(read).visit(module)
    (reader,) = ast.parse(_READER).body
    assert isinstance(reader, ast.FunctionDef)
    reader.name = name
    module.body.insert(0, reader)
    return file


def abbreviate(module: ast.Module) -> dict[str, str]:
    """Put short stand-ins for long texts, so that the compiler interns them. See `expand`."""
    # A tuple of constants is itself one, and holds its text as objects.
    tuples = (node for node in walk(module) if isinstance(node, ast.Tuple))
    boxed = {element for node in tuples if _is_constant(node) for element in node.elts}
    texts = _long_texts(module, lambda node: node not in boxed)
    fitting = (text for text in texts if len(text.encode()) <= _LONGEST_INTERNED)
    stand_ins = {text: f"\x01{number}\x02text" for number, text in enumerate(fitting)}
    _Replacer({text: ast.Constant(short) for text, short in stand_ins.items()}).visit(module)
    return stand_ins


def expand(compiled: bytes, stand_ins: Mapping[str, str]) -> bytes:
    """Put the texts back, in the table of interned strings with which an .mpy file begins."""
    for text, short in stand_ins.items():
        compiled = compiled.replace(_table_entry(short), _table_entry(text), 1)
        if short.encode() in compiled:
            raise ShrinkError(f"the compiler did not intern {text!r}")
    return compiled


def _is_constant(tree: ast.AST) -> bool:
    return all(node.id.startswith(CONSTANT) for node in walk(tree) if isinstance(node, ast.Name))


def _table_entry(text: str) -> bytes:
    size = len(text.encode()) << 1  # in groups of 7 bits; an odd number would name a built-in
    head = [size] if size < 128 else [128 | size >> 7, size & 127]
    return bytes(head) + text.encode() + b"\0"


def _long_texts(module: ast.Module, allowed: Callable[[ast.AST], bool]) -> list[str]:
    """Return the long texts whose every use is allowed."""
    nodes = list(walk(module))
    formatted = {part for node in nodes if isinstance(node, ast.JoinedStr) for part in walk(node)}
    verdicts: dict[str, bool] = {}
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            fits = allowed(node) and node not in formatted and len(node.value) > _SHORT
            verdicts[node.value] = fits and verdicts.get(node.value, True)
    return [text for text, fits in verdicts.items() if fits]


class _Replacer(Editor):
    def __init__(self, replacements: Mapping[str, ast.expr]) -> None:
        self._replacements = replacements

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if isinstance(node.value, str) and node.value in self._replacements:
            return copy.deepcopy(self._replacements[node.value])
        return node
