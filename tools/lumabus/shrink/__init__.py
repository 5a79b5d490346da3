"""Rewrites the device code to take less of MicroPython's RAM.

Sources go in by path, and source comes out. What cannot be shown to be safe is refused.
"""

import ast
import builtins
import tomllib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from lumabus.shrink import reach, rename, text
from lumabus.shrink.join import join
from lumabus.shrink.scopes import ShrinkError, uses, walk
from lumabus.shrink.strip import CONSTANT, fold_constants, strip, unparse

__all__ = ["Linked", "Program", "ShrinkError", "link", "slim"]

_MODULES = tomllib.loads(Path(__file__).with_name("micropython.toml").read_text())
MICROPYTHON_NAMES = frozenset(" ".join(_MODULES.values()).split())
_FACTS = {"sys.implementation.name": "micropython"}
_ONE_BYTE_NAMES = 127


@dataclass(frozen=True)
class Program:
    """Sources, and what cannot be read from them. A global is given as `module:name`."""

    sources: tuple[tuple[str, str], ...]  # path, text
    entry: str  # a function that ends by calling the main loop, as VALUE.METHOD()
    module: str  # the name that the result is imported by
    exports: tuple[str, ...] = ()  # more globals that keep their names
    interface: tuple[str, ...] = ()  # attributes that keep theirs
    viper: tuple[str, ...] = ()  # paths whose every function is viper
    left_out: tuple[str, ...] = ()  # paths that this board never imports
    unused: tuple[str, ...] = ()  # globals, or `module:Class.method`s, that it never reaches
    facts: tuple[tuple[str, object], ...] = ()  # expressions, and their values on this board


@dataclass(frozen=True)
class Linked:
    source: str
    messages: bytes  # for a file beside the module, of the same name but ending in .txt
    stand_ins: Mapping[str, str]

    def finish(self, compiled: bytes) -> bytes:
        """Return the .mpy file, given what mpy-cross made of `source`."""
        return text.expand(compiled, self.stand_ins)


def slim(path: str, source: str) -> str:
    """Return a module of a library without its types. All its names stay as they are."""
    return unparse(_parse(path, source, _FACTS))


def link(program: Program) -> Linked:
    """Return one module that does what the program does."""
    module, looked_up = _join(program)
    exported = {program.entry, *program.exports}
    if lacking := exported - {use.name for use in uses(module) if use.binds}:
        raise ShrinkError(f"there is no {min(lacking)} to export")
    interface = {*program.interface}

    reach.drop(module, set(program.unused))
    reach.drop_unnamed(module, exported, interface | looked_up)
    # Any word of any string may be given to `getattr`.
    words = rename.words(module) | looked_up
    free = reach.split_entry(module, program.entry, program.module, words - interface)
    rename.shorten_arguments(module)
    fold_constants(module, exported)
    messages = text.move_out(module, f"{program.module}:<message>")
    rename.shorten_attributes(module, interface | words | MICROPYTHON_NAMES)
    _bind_builtins(module)
    rename.shorten_globals(module, exported | _exceptions(module))
    stand_ins = text.abbreviate(module)
    head = _most_used_first(module)
    reach.arm(free)
    return Linked(f"{head}\n{unparse(module)}\n", messages, stand_ins)


def _join(program: Program) -> tuple[ast.Module, set[str]]:
    facts = _FACTS | dict(program.facts)
    known = {_dotted(path).split(".")[0] for path, _ in program.sources} | _MODULES.keys()
    modules = {}
    for path, source in program.sources:
        if path not in program.left_out:
            tree = modules[_dotted(path)] = _parse(path, source, facts, path in program.viper)
            if strangers := set(_imported(tree)) - known:
                raise ShrinkError(f"{path} imports {min(strangers)}, which micropython.toml lacks")
    return join(modules, set(map(_dotted, program.left_out)))


def _dotted(path: str) -> str:
    return path.removesuffix(".py").replace("/", ".")


def _parse(path: str, source: str, facts: Mapping[str, object], viper: bool = False) -> ast.Module:
    try:
        return strip(source, facts, viper=viper)
    except SyntaxError as error:
        raise ShrinkError(f"{path}, line {error.lineno}: SyntaxError: {error.msg}") from None


def _imported(tree: ast.Module) -> Iterable[str]:
    for node in walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.split(".")[0]


def _exceptions(module: ast.Module) -> set[str]:
    """Return the exception classes, whose names appear in messages."""
    found: set[str] = set()
    for node in module.body:
        for base in map(ast.unparse, getattr(node, "bases", ())):
            if base in found or base.endswith(("Error", "Exception")):
                found.add(node.name)  # type: ignore[attr-defined]
    return found


def _bind_builtins(module: ast.Module) -> None:
    """A built-in is looked for among the globals first, and a miss may scan all of them."""
    read = {use.name for use in uses(module) if use.scope is module and use.hidden}
    names = sorted(name for name in read & set(dir(builtins)) - {"super"} if name.islower())
    module.body[:0] = ast.parse("\n".join(f"{name} = {name}" for name in names)).body


def _most_used_first(module: ast.Module) -> str:
    """Return a line that never runs. Bytecode spells the first names that it meets in one byte."""
    functions = [node for node in walk(module) if isinstance(node, ast.FunctionDef)]
    nodes = {node for function in functions for node in walk(function)}
    names = [use.name for use in uses(module) if use.scope is module and use.node in nodes]
    names += [node.attr for node in nodes if isinstance(node, ast.Attribute)]
    names += [node.arg for node in nodes if isinstance(node, ast.arg)]
    counts = Counter(name for name in sorted(names) if not name.startswith(CONSTANT))
    return "for _ in (): _." + ".".join(name for name, _ in counts.most_common(_ONE_BYTE_NAMES - 2))
