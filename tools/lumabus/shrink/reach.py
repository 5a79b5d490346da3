"""Finds the code that nothing needs, and the code that only start-up needs.

The search goes by name, and errs towards keeping: `x.show()` keeps every method called `show`.
"""

import ast
from collections import defaultdict
from collections.abc import Iterator

from lumabus.shrink.rename import words
from lumabus.shrink.scopes import ShrinkError, emitter, walk


def drop(module: ast.Module, names: set[str]) -> None:
    """Remove some globals and methods. What uses one will raise."""
    module.body = [node for node in module.body if _defined(node) not in names]
    for owner, function in list(_functions(module)):
        if owner and f"{owner.name}.{function.name}" in names:
            owner.body[owner.body.index(function)] = ast.Pass()
    for node in walk(module):
        if isinstance(node, ast.Name) and node.id in names:
            node.id = node.id.partition(":")[2]


def drop_unnamed(module: ast.Module, exports: set[str], called: set[str]) -> None:
    """Remove the globals and methods that nothing names, and then those that only they named."""
    while True:
        named = {None, *exports, *_names(module), *(f".{n}" for n in called | words(module))}
        classes = {node.name: node for node in module.body if isinstance(node, ast.ClassDef)}
        dead = {node for node in module.body if _defined(node) not in named}
        for owner, function in _functions(module):
            implicit = not owner or function.name.startswith("__") or _is_foreign(owner, classes)
            if not implicit and f".{function.name}" not in named:
                dead.add(function)
        if not dead:
            return
        blocks: list[ast.Module | ast.ClassDef] = [module, *classes.values()]
        for block in blocks:
            block.body = [node for node in block.body if node not in dead] or [ast.Pass()]


def split_entry(module: ast.Module, entry: str, package: str, called: set[str]) -> ast.FunctionDef:
    """Have `entry`, which ends in `VALUE.METHOD()`, delete all that this call cannot reach.

    `called` names the methods that `getattr` may find. The function returned lists what is to
    go, so that renaming sees it; `arm` then makes it delete them.
    """
    start = next(n for n in module.body if isinstance(n, ast.FunctionDef) and n.name == entry)
    match start.body[-1]:
        case ast.Expr(ast.Call(ast.Attribute(_, method) as loop, [], [])):
            live = _reach(module, {f".{name}" for name in (method, *called)})
        case _:
            raise ShrinkError(f"{entry} must end by calling the main loop, as VALUE.METHOD()")
    name = f"{package}:<free>"
    doomed: list[ast.expr] = [_load(name)]
    for owner, function in _functions(module):
        if function not in live:
            target = ast.Attribute(_load(owner.name), function.name, ast.Load()) if owner else None
            doomed.append(target or _load(function.name))
    # What is left cannot start again, so the next import must load the module afresh.
    template = f"def free(value):\n ()\n import sys\n del sys.modules[{package!r}]\n return value"
    (free,) = ast.parse(template).body
    assert isinstance(free, ast.FunctionDef)
    free.name, free.body[0] = name, ast.Expr(ast.Tuple(doomed, ast.Load()))
    loop.value = ast.Call(_load(name), [loop.value], [])
    module.body.append(free)
    return free


def arm(free: ast.FunctionDef) -> None:
    match free.body[0]:
        case ast.Expr(ast.Tuple(doomed)):
            names = [target.id for target in doomed if isinstance(target, ast.Name)]
            free.body[:1] = [ast.Global(names), ast.Delete(doomed)]


def _defined(node: ast.stmt) -> str | None:
    """Return the global that a statement defines, if that is all that it does."""
    match node:
        case ast.FunctionDef(name) | ast.ClassDef(name) if emitter(node) or not node.decorator_list:
            return name
        case ast.Import([alias]) | ast.ImportFrom(_, [alias]):
            return alias.asname
        case ast.Assign([ast.Name(name)], value):
            return None if any(isinstance(part, ast.Call) for part in walk(value)) else name
    return None


def _is_foreign(owner: ast.ClassDef, classes: dict[str, ast.ClassDef]) -> bool:
    """Whether a class extends one of MicroPython's, which may then call its methods."""
    bases = map(ast.unparse, owner.bases)
    return any(base not in classes or _is_foreign(classes[base], classes) for base in bases)


def _load(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def _functions(module: ast.Module) -> Iterator[tuple[ast.ClassDef | None, ast.FunctionDef]]:
    for node in module.body:
        if isinstance(node, ast.FunctionDef):
            yield None, node
        elif isinstance(node, ast.ClassDef):
            yield from ((node, item) for item in node.body if isinstance(item, ast.FunctionDef))


def _reach(module: ast.Module, roots: set[str]) -> set[ast.FunctionDef]:
    """Return the functions that may run, given some names of globals and `.attributes`."""
    classes = {node.name: node for node in module.body if isinstance(node, ast.ClassDef)}
    functions: dict[str, list[ast.FunctionDef]] = defaultdict(list)
    for owner, function in _functions(module):
        key = f".{function.name}" if owner else function.name
        if owner and key == ".__init__":
            key = owner.name
        elif key.startswith(".__") or _outlives_its_call(function, owner, classes):
            roots.add(key)
        functions[key].append(function)
    pending, seen = [*roots, *_stored(module)], set()
    while pending:
        if (name := pending.pop()) not in seen:
            seen.add(name)
            pending += [found for function in functions[name] for found in _names(function)]
            if name in classes:
                pending += map(ast.unparse, classes[name].bases)
    return {function for name in seen for function in functions[name]}


def _outlives_its_call(
    function: ast.FunctionDef, owner: ast.ClassDef | None, classes: dict[str, ast.ClassDef]
) -> bool:
    """Whether it is a generator, or is handed to a decorator, or serves a base of MicroPython's."""
    return (
        any(isinstance(node, ast.Yield | ast.YieldFrom) for node in walk(function))
        or bool(function.decorator_list and not emitter(function))
        or bool(owner and _is_foreign(owner, classes))
    )


def _stored(module: ast.Module) -> Iterator[str]:
    """Yield the names that start-up may leave behind: those read but not called, or in closures."""
    nodes = list(walk(module))
    spent: set[ast.AST] = {node.func for node in nodes if isinstance(node, ast.Call)}
    spent.update(base for node in nodes if isinstance(node, ast.ClassDef) for base in node.bases)
    outermost = {function for _, function in _functions(module)}
    for node in nodes:
        if isinstance(node, ast.FunctionDef | ast.Lambda | ast.GeneratorExp):
            if node not in outermost:
                yield from _names(node)
        elif node not in spent and (name := _name(node)):
            yield name


def _names(tree: ast.AST) -> Iterator[str]:
    return filter(None, map(_name, walk(tree)))


def _name(node: ast.AST) -> str | None:
    match node:
        case ast.Name(name, ast.Load()):
            return name
        case ast.Attribute(_, name, ast.Load()):
            return f".{name}"
    return None
