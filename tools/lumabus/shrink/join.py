"""Joins modules into one.

Each global becomes `module:name`, so no two can clash; `rename` makes identifiers of them again.
"""

import ast
import graphlib
from collections import Counter
from collections.abc import Mapping
from importlib.util import resolve_name

from lumabus.shrink.scopes import ShrinkError, uses, walk
from lumabus.shrink.strip import COMPILER_NAMES, Editor

# These would see the joined module where the source sees its own.
_REFLECTION = {"globals", "locals", "eval", "exec", "__import__", "__name__", "__file__"}


def join(modules: Mapping[str, ast.Module], left_out: set[str]) -> tuple[ast.Module, set[str]]:
    """Return one module, and the attributes in it that may be found by a computed name.

    `modules` is by dotted name, with `.__init__` after a package's. All of them run at the import.
    A function that imports one of those `left_out` raises ImportError instead.
    """
    linker = _Linker(modules, left_out)
    order = linker.order()
    bodies = [linker.link(name) for name in order]
    body = list(linker.outside.values())
    for name, statements in zip(order, bodies, strict=True):
        body += [*statements, *linker.namespaces.get(name, ())]
    return ast.Module(body, []), linker.looked_up


def _defines(node: ast.stmt, names: frozenset[str] | set[str]) -> bool:
    match node:
        case ast.FunctionDef(name) | ast.Assign([ast.Name(name), *_]):
            return name in names
    return False


class _Linker(Editor):
    def __init__(self, modules: Mapping[str, ast.Module], left_out: set[str]) -> None:
        self._modules = {name.removesuffix(".__init__"): tree for name, tree in modules.items()}
        self._left_out = {name.removesuffix(".__init__") for name in left_out}
        self._imports: dict[str, str] = {}  # a name that an import binds: what it stands for
        self._needs: dict[str, set[str]] = {name: set() for name in self._modules}
        self._defined: set[str] = set()
        self._lazy: set[str] = set()  # packages whose `__getattr__` offers their modules' names
        self._replaced: dict[ast.AST, ast.stmt | None] = {}
        self.outside: dict[str, ast.stmt] = {}  # each import of another module, once
        self.namespaces: dict[str, list[ast.stmt]] = {}
        self.looked_up: set[str] = set()
        for name, tree in modules.items():
            try:
                self._qualify(name.removesuffix(".__init__"), name.rpartition(".")[0], tree)
            except ShrinkError as error:
                raise ShrinkError(f"{name}: {error}") from None

    def order(self) -> list[str]:
        needs = {name: sorted(others - {name}) for name, others in self._needs.items()}
        try:
            return list(graphlib.TopologicalSorter(needs).static_order())
        except graphlib.CycleError as error:
            raise ShrinkError(f"imports go in a circle: {', '.join(error.args[1])}") from None

    def link(self, name: str) -> list[ast.stmt]:
        try:
            self.visit(self._modules[name])
        except ShrinkError as error:
            raise ShrinkError(f"{name}: {error}") from None
        return self._modules[name].body

    def visit(self, node: ast.AST) -> ast.AST | None:
        if node in self._replaced:
            return self._replaced[node]
        if isinstance(node, ast.Attribute) and (module := self._module(node.value)):
            if not isinstance(node.ctx, ast.Load):
                raise ShrinkError(f"it changes {module}.{node.attr}")
            node = ast.Name(f"{module}:{node.attr}", node.ctx)
        if isinstance(node, ast.Name):
            module = self._module(node)
            node.id = self._namespace(module) if module else self._follow(node.id)
        return self.generic_visit(node)

    def _qualify(self, module: str, package: str, tree: ast.Module) -> None:
        if any(_defines(node, {"__getattr__"}) for node in tree.body):
            self._lazy.add(module)
        tree.body = [n for n in tree.body if not _defines(n, COMPILER_NAMES | {"__getattr__"})]
        found = uses(tree)
        bindings = Counter((use.scope, use.name) for use in found if use.binds)
        targets = self._read_imports(module, package, tree)
        imported = {(u.scope, u.name): targets[u.node] for u in found if u.node in targets}
        calls = (node for node in walk(tree) if isinstance(node, ast.Call))
        harmless = {
            call.func for call in calls if ast.unparse(call.func) == "exec" and call.args[1:]
        }
        for use in found:
            key = use.scope, use.name
            if key in imported:
                if bindings[key] > 1:
                    raise ShrinkError(f"{use.name} is imported, and bound again")
                if use.scope is tree:
                    self._imports[f"{module}:{use.name}"] = imported[key]
                use.rename(imported[key])
            elif use.scope is tree and key in bindings:
                use.rename(f"{module}:{use.name}")
                self._defined.add(use.name)
            elif use.scope is tree and use.name in _REFLECTION and use.node not in harmless:
                raise ShrinkError(f"{use.name} is not supported")

    def _read_imports(self, module: str, package: str, tree: ast.Module) -> dict[ast.AST, str]:
        """Return what each alias stands for, in the import statements that are to go."""
        targets: dict[ast.AST, str] = {}
        deferred = {n for f in walk(tree) if isinstance(f, ast.FunctionDef) for n in walk(f)}
        for node in walk(tree):
            if not isinstance(node, ast.Import | ast.ImportFrom):
                continue
            for alias in node.names:
                source, member = alias.name, ""
                if isinstance(node, ast.ImportFrom):
                    source = resolve_name("." * node.level + (node.module or ""), package)
                    member = alias.name
                if f"{source}.{member}" in self._modules.keys() | self._left_out:
                    source, member = f"{source}.{member}", ""
                target = f"{source}:{member}" if member else f":{source}"
                if source in self._left_out:
                    if node not in deferred or len(node.names) > 1:
                        raise ShrinkError(f"it needs {source}, which is left out")
                    self._replaced[node] = ast.parse("raise ImportError").body[0]
                    continue
                if source not in self._modules:
                    if node not in tree.body:
                        continue
                    names = [ast.alias(alias.name, target)]
                    statement = ast.ImportFrom(source, names, 0) if member else ast.Import(names)
                    self.outside[target] = statement
                    self._defined.add(target)
                elif node not in deferred:
                    if node not in tree.body:
                        raise ShrinkError(f"it imports {source} on a condition")
                    self._needs[module].add(source)
                targets[alias] = target
                self._replaced[node] = None
        return targets

    def _follow(self, name: str) -> str:
        while name in self._imports:
            name = self._imports[name]
        module, _, member = name.partition(":")
        if not member or name in self._defined or name[1:] in self._modules:
            return name
        if module not in self._lazy:
            raise ShrinkError(f"there is no {module}.{member}")
        inside = (known for known in self._defined if known.startswith(f"{module}."))
        offers = [known for known in inside if known.endswith(f":{member}")]
        if len(offers) > 1:
            raise ShrinkError(f"{module}.{member} could be any of {', '.join(sorted(offers))}")
        return offers[0] if offers else member  # left out, so its use raises NameError

    def _module(self, node: ast.AST) -> str | None:
        """Return the joined module that an expression names, if it names one."""
        name = self._follow(node.id) if isinstance(node, ast.Name) else ""
        return name[1:] if name.startswith(":") and name[1:] in self._modules else None

    def _namespace(self, module: str) -> str:
        """Stand in for a module that is used as a value with a class of its public names."""
        prefix, name = f"{module}:", f"{module}:<module>"
        if module in self._lazy:
            raise ShrinkError(f"{module} has a __getattr__, so it cannot be used as a value")
        if module not in self.namespaces:
            body: list[ast.stmt] = [ast.Pass()]
            self.namespaces[module] = [ast.ClassDef(name, [], [], body, [])]
            for known in sorted({*self._defined, *self._imports}):
                member = known.removeprefix(prefix)
                if known.startswith(prefix) and not member.startswith("_"):
                    self.looked_up.add(member)
                    value = ast.Name(self._follow(known), ast.Load())
                    body.append(ast.Assign([ast.Name(member, ast.Store())], value, lineno=0))
            self._defined.add(name)
        return name
