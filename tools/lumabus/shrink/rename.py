"""Gives internal names short ones, and uses each short one many times over.

MicroPython keeps every distinct name in RAM. Globals, attributes and the private attributes of
unrelated classes cannot be confused, so they all draw on the same few.
"""

import ast
import itertools
import re
import string
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from lumabus.shrink.scopes import Function, ShrinkError, Use, emitter, parameters, uses, walk
from lumabus.shrink.strip import CONSTANT

# The sizes through which MicroPython grows a dictionary, each time that it is full.
_TABLE_SIZES = (12, 17, 23, 29, 37, 47, 59, 73, 97, 127, 167, 223, 293, 389, 521, 691, 919, 1223)


def short_names(taken: Iterable[str] = ()) -> Iterator[str]:
    """_a, _b... The underscore keeps private what was private."""
    taken = set(taken)
    for length in itertools.count(1):
        for letters in itertools.product(string.ascii_letters, repeat=length):
            if (name := "_" + "".join(letters)) not in taken:
                yield name


def words(module: ast.Module) -> set[str]:
    return set(re.findall(r"\w+", " ".join(_strings(module))))


def shorten_arguments(module: ast.Module) -> None:
    """Call arguments _0, _1..., unless they may be passed by keyword."""
    texts = _strings(module)  # `**` can pass a whole string, or the `name=` of a usage line
    keep = {"self", *texts, *re.findall(r"(\w+)=", " ".join(texts))}
    keep.update(node.arg for node in walk(module) if isinstance(node, ast.keyword) and node.arg)
    every = uses(module)
    if clashes := [use.name for use in every if re.fullmatch(r"_\d+", use.name)]:
        raise ShrinkError(f"the name {clashes[0]} is reserved for arguments")
    names: dict[tuple[ast.AST, str], str] = {}
    first: dict[ast.AST, int] = defaultdict(int)  # an inner function must not hide the outer's
    for function in walk(module):
        if isinstance(function, Function) and not emitter(function).startswith("asm_"):
            chosen = [arg.arg for arg in parameters(function) if arg.arg not in keep]
            for number, name in enumerate(chosen, first[function]):
                names[function, name] = f"_{number}"
            end = first[function] + len(chosen)
            first.update({inner: end for inner in walk(function) if isinstance(inner, Function)})
    for use in every:
        use.rename(names.get((use.scope, use.name), use.name))


def shorten_attributes(module: ast.Module, keep: set[str]) -> None:
    """Rename the attributes that the module's classes define, except those in capitals."""
    found = list(_attributes(module))
    defined = {use.name for use, owner in found if use.binds and owner}
    chosen = {name for name in defined - keep if name.islower() and not name.startswith("__")}
    shared = chosen & {use.name for use, owner in found if not owner}
    family = _families(module)
    groups: dict[str | None, list[Use]] = defaultdict(list)
    for use, owner in found:
        if use.name in chosen:
            groups[family[owner.name] if owner and use.name not in shared else None].append(use)
    taken = {use.name for use, _ in found} - chosen
    # Names that stay within a family are the most used, so they come first.
    everywhere, used = groups.pop(None, []), set[str]()
    for group in groups.values():
        used |= _assign(group, short_names(taken))
    _assign(everywhere, short_names(taken | used))


def shorten_globals(module: ast.Module, keep: set[str]) -> None:
    """Rename each `module:name`: to `name` if it is to be kept, else to a short one."""
    found = [use for use in uses(module) if use.scope is module]
    final = {name: name.partition(":")[2] for name in keep}
    claims = Counter([*final.values(), *{use.name for use in found if ":" not in use.name}])
    for use in found:
        if wanted := final.get(use.name):
            if claims[wanted] > 1 or wanted in use.hidden:
                raise ShrinkError(f"{use.name} must be called {wanted}, which clashes")
            use.rename(wanted)
    rest = [use for use in found if ":" in use.name]
    names = short_names({*claims, *(name for use in rest for name in use.hidden)})
    bound = {use.name for use in found if use.binds and not use.name.startswith(CONSTANT)}
    _assign(rest, _spread(names, bound | {"__name__", "__file__"}))


def _spread(names: Iterator[str], bound: set[str]) -> Iterator[str]:
    """Pick names that each hash to a free slot of the globals. A full table is slow otherwise."""
    size = min(size for size in _TABLE_SIZES if size >= len(bound))
    free = set(range(size))
    for name in sorted(name for name in bound if ":" not in name):
        free.remove(min(free, key=lambda slot: (slot - _hash(name)) % size))
    for name in names:
        if _hash(name) % size in free:
            free.remove(_hash(name) % size)
            yield name


def _hash(name: str) -> int:
    value = 5381
    for byte in name.encode():
        value = (value * 33 ^ byte) & 0xFFFF
    return value or 1


def _strings(module: ast.Module) -> set[str]:
    constants = (node for node in walk(module) if isinstance(node, ast.Constant))
    return {node.value for node in constants if isinstance(node.value, str)}


def _attributes(module: ast.Module) -> Iterator[tuple[Use, ast.ClassDef | None]]:
    """Yield each use of an attribute, and the class if it is surely that class's own."""
    classes = [node for node in walk(module) if isinstance(node, ast.ClassDef)]
    owners: dict[ast.AST, ast.ClassDef] = {node: owner for owner in classes for node in owner.body}
    selves: dict[ast.AST, ast.ClassDef] = {}
    for use in uses(module):
        if isinstance(use.scope, ast.ClassDef):
            yield use, use.scope
        elif use.name == "self" and use.scope in owners:
            selves[use.node] = owners[use.scope]
    for node in walk(module):
        if isinstance(node, ast.Attribute):
            binds = isinstance(node.ctx, ast.Store)
            yield Use(node, "attr", node.attr, binds, module), selves.get(node.value)


def _assign(group: list[Use], pool: Iterator[str]) -> set[str]:
    ranked = [name for name, _ in Counter(use.name for use in group).most_common()]
    names = dict(zip(ranked, pool, strict=False))
    for use in group:
        use.rename(names[use.name])
    return set(names.values())


def _families(module: ast.Module) -> dict[str, str]:
    """Return a label for each class name, the same for all that inheritance connects."""
    classes = [node for node in walk(module) if isinstance(node, ast.ClassDef)]
    family = {node.name: node.name for node in classes}
    for node in classes:
        for base in map(ast.unparse, node.bases):
            if base in family:
                old, new = family[node.name], family[base]
                family = {name: new if label == old else label for name, label in family.items()}
    return family
