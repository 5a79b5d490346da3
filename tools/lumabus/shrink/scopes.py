"""Finds the scope that each name in a module belongs to."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass

from lumabus.errors import LumabusError

Function = ast.FunctionDef | ast.Lambda
_Comprehension = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
_UNSUPPORTED = ast.Global | ast.Nonlocal | ast.NamedExpr | ast.Match | ast.AsyncFunctionDef


class ShrinkError(LumabusError):
    """The device code does something that cannot be shown to survive shrinking."""


@dataclass
class Use:
    """One place where a name is bound or read."""

    node: ast.AST
    field: str
    name: str
    binds: bool
    scope: ast.AST  # the module, for a global or a built-in
    hidden: frozenset[str] = frozenset()  # the names that would not reach the module from here

    def rename(self, name: str) -> None:
        self.name = name
        setattr(self.node, self.field, name)


def uses(module: ast.Module) -> list[Use]:
    return list(_resolve(module, module, {}))


def parameters(function: Function) -> list[ast.arg]:
    args = function.args
    every = (*args.posonlyargs, *args.args, args.vararg, *args.kwonlyargs, args.kwarg)
    return [arg for arg in every if arg]


def emitter(node: ast.AST) -> str:
    """Return "viper" for a function under `@micropython.viper`, and so on; else ""."""
    for decorator in getattr(node, "decorator_list", ()):
        owner, _, name = ast.unparse(decorator).partition(".")
        if owner == "micropython":
            return name
    return ""


def walk(node: ast.AST) -> Iterator[ast.AST]:
    """Like `ast.walk`, but in the order of the source, and not into assembly."""
    yield node
    if not emitter(node).startswith("asm_"):
        for child in ast.iter_child_nodes(node):
            yield from walk(child)


def _resolve(module: ast.Module, scope: ast.AST, outer: dict[str, ast.AST]) -> Iterator[Use]:
    nodes = [node for part in _split(scope)[1] for node in _same_scope(part)]
    found = [use for node in nodes if (use := _use(node, module))]
    own = {use.name: scope for use in found if use.binds and scope is not module}
    visible = outer | own
    hidden = frozenset(visible)
    bound: set[str] = set()
    for use in found:
        use.scope, use.hidden = visible.get(use.name, module), hidden
        if use.binds:
            bound.add(use.name)
        elif isinstance(scope, ast.ClassDef) and use.name in own and use.name not in bound:
            raise ShrinkError(f"class {scope.name} reads {use.name} before it binds it")
        yield use
    for node in nodes:
        if _split(node)[1]:
            yield from _resolve(module, node, outer if isinstance(scope, ast.ClassDef) else visible)


def _split(node: ast.AST) -> tuple[list[ast.AST], list[ast.AST]]:
    """Return the parts of a node that run in the scope around it, and those that run in its own."""
    if emitter(node).startswith("asm_"):
        return [], []
    if isinstance(node, ast.Module):
        return [], [*node.body]
    if isinstance(node, Function):  # the compiler reads decorators of its own, and annotations
        decorators = [] if emitter(node) else getattr(node, "decorator_list", [])
        defaults = filter(None, (*node.args.defaults, *node.args.kw_defaults))
        body = node.body if isinstance(node.body, list) else [node.body]
        return [*decorators, *defaults], [*parameters(node), *body]
    if isinstance(node, ast.ClassDef):
        return [*node.decorator_list, *node.bases, *node.keywords], [*node.body]
    if isinstance(node, _Comprehension):
        first = node.generators[0]
        rest = [child for child in ast.iter_child_nodes(node) if child is not first]
        return [first.iter], [first.target, *first.ifs, *rest]
    if isinstance(node, ast.Assign):
        return [node.value, *node.targets], []
    return [] if isinstance(node, ast.arg) else list(ast.iter_child_nodes(node)), []


def _same_scope(node: ast.AST) -> Iterator[ast.AST]:
    for child in _split(node)[0]:
        yield from _same_scope(child)
    yield node


def _use(node: ast.AST, module: ast.Module) -> Use | None:
    if isinstance(node, _UNSUPPORTED):
        raise ShrinkError(f"`{ast.unparse(node).splitlines()[0]}` is not supported")
    if isinstance(node, ast.Name):
        return Use(node, "id", node.id, not isinstance(node.ctx, ast.Load), module)
    if isinstance(node, ast.arg):
        return Use(node, "arg", node.arg, True, module)
    if isinstance(node, ast.FunctionDef | ast.ClassDef | ast.ExceptHandler) and node.name:
        return Use(node, "name", node.name, True, module)
    if isinstance(node, ast.alias):
        if not (node.asname or node.name.isidentifier()):
            raise ShrinkError(f"importing {node.name} is not supported; give it a name")
        return Use(node, "asname", node.asname or node.name, True, module)
    return None
