"""A private copy of the device code, for which chosen modules and built-ins are replaced."""

import builtins
import functools
from importlib.util import resolve_name
from types import ModuleType

from lumabus import paths


@functools.cache
def _code(path):
    return compile(path.read_text(), path, "exec")


def _find(name):
    for root in (paths.FIRMWARE, paths.LIB):
        stem = root.joinpath(*name.split("."))
        for path in (stem / "__init__.py", stem.with_suffix(".py")):
            if path.is_file():
                return path
    return None


class Importer:
    def __init__(self, modules, names):
        self._modules = dict(modules)
        self.builtins = vars(builtins) | names | {"__import__": self._import}

    def load(self, name):
        if name in self._modules:
            return self._modules[name]
        path = _find(name)
        if path is None:
            return __import__(name, fromlist=["_"])
        parent, _, child = name.rpartition(".")
        package = parent and self.load(parent)
        module = self._modules[name] = ModuleType(name)
        module.__package__ = name if path.stem == "__init__" else parent
        module.__builtins__ = self.builtins
        exec(_code(path), vars(module))
        if package:
            setattr(package, child, module)
        return module

    def _import(self, name, scope=None, _=None, fromlist=(), level=0):
        if level:
            name = resolve_name("." * level + name, scope["__package__"])
        module = self.load(name)
        for child in fromlist or ():
            if not hasattr(module, child) and _find(f"{name}.{child}"):
                self.load(f"{name}.{child}")
        return module if fromlist else self.load(name.partition(".")[0])
