"""Takes out of a module what MicroPython would load and never use."""

import ast
import copy
from collections import Counter
from collections.abc import Mapping

from lumabus.shrink.scopes import emitter, uses

# The compiler knows these by name. The source defines them only for other Pythons.
COMPILER_NAMES = frozenset({"const", "ptr8", "ptr16", "ptr32", "uint"})
CONSTANT = "_CONSTANT_"  # begins the name of each `const` that is left for the compiler


def strip(source: str, facts: Mapping[str, object], *, viper: bool = False) -> ast.Module:
    """Parse a module, less its docstrings, types, and the branches that `facts` rule out.

    `facts` gives the values of expressions, such as `sys.platform`, or `hasattr(_, 'name')` for any
    object. `viper` marks every function as viper, which keeps its types.
    """
    module = ast.parse(source)
    for node in module.body:
        if viper and isinstance(node, ast.FunctionDef):
            node.decorator_list.append(ast.parse("micropython.viper", mode="eval").body)
    _Stripper({**facts, "TYPE_CHECKING": False}).visit(module)
    return module


def fold_constants(module: ast.Module, exports: set[str]) -> None:
    """Put each constant where it is used, and keep no global for it."""
    found = [use for use in uses(module) if use.scope is module]
    bindings = Counter(use.name for use in found if use.binds)
    values: dict[str, ast.expr] = {}
    folded: list[ast.stmt] = []  # the compiler does these, in all that follows them
    rest: list[ast.stmt] = []
    for statement in module.body:
        match statement:
            case ast.Assign([ast.Name(name)], value) if name not in exports and bindings[name] == 1:
                if isinstance(value, ast.Constant):
                    values[name] = value
                    continue
                if isinstance(value, ast.Call) and ast.unparse(value.func) == "const":
                    values[name] = ast.Name(f"{CONSTANT}{len(folded)}", ast.Load())
                    folded.append(statement)
                    continue
        rest.append(statement)

    class Folder(Editor):
        def visit_Name(self, node: ast.Name) -> ast.AST:
            return copy.copy(values.get(node.id, node))

    module.body = folded + rest
    Folder().visit(module)


def unparse(module: ast.Module) -> str:
    """Like `ast.unparse`, but `a, b = b, a` gets no brackets, with which it would allocate.

    It spoils the tree.
    """

    def bare(node: ast.expr) -> ast.expr:
        if isinstance(node, ast.Tuple) and len(node.elts) > 1:
            return ast.Name(", ".join(map(ast.unparse, node.elts)), ast.Load())
        return node

    for node in ast.walk(module):
        if isinstance(node, ast.Assign):
            node.targets, node.value = list(map(bare, node.targets)), bare(node.value)
    return ast.unparse(module)


class Editor(ast.NodeTransformer):
    """A transformer that leaves assembly alone, and no block empty."""

    def generic_visit(self, node: ast.AST) -> ast.AST:
        if not emitter(node).startswith("asm_"):
            super().generic_visit(node)
        if getattr(node, "body", None) == [] and not isinstance(node, ast.Module):
            node.body = [ast.Pass()]  # type: ignore[attr-defined]
        return node


class _Stripper(Editor):
    def __init__(self, facts: Mapping[str, object]) -> None:
        self._facts = facts

    def visit_If(self, node: ast.If) -> ast.AST | list[ast.stmt]:
        outcome = self._decide(node.test)
        if outcome is None:
            return self.generic_visit(node)
        taken = ast.Module(node.body if outcome else node.orelse, [])
        self.generic_visit(taken)
        return taken.body

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        return None if ast.unparse(node.targets[0]) == "TYPE_CHECKING" else self.generic_visit(node)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        return node.value and self.generic_visit(ast.Assign([node.target], node.value, lineno=0))

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | None:
        node.names = [alias for alias in node.names if alias.name not in COMPILER_NAMES]
        return node if node.names else None

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        if not emitter(node):
            node.returns = None
            for arg in ast.walk(node.args):
                if isinstance(arg, ast.arg):
                    arg.annotation = None
        return self.generic_visit(node)

    def _decide(self, test: ast.expr) -> bool | None:
        match test:
            case ast.Name(name) if name in self._facts:
                return bool(self._facts[name])
            case ast.Compare(left, [ast.Eq()], [ast.Constant(value)]):
                known = ast.unparse(left)
                return self._facts[known] == value if known in self._facts else None
            case ast.Call(ast.Name("hasattr"), [_, ast.Constant(name)]):
                fact = self._facts.get(f"hasattr(_, {name!r})")
                return None if fact is None else bool(fact)
            case ast.BoolOp(ast.And(), values):
                outcomes = [self._decide(value) for value in values]
                return None if None in outcomes else all(outcomes)
        return None
