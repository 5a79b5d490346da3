"""Small programs are linked, and must then do on real MicroPython what their source does."""

import ast
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

from lumabus import paths, shrink
from lumabus.shrink.strip import unparse
from support.bridge import MICROPYTHON

MPY_CROSS = Path(sys.executable).with_name("mpy-cross")
MAIN = """
class Loop:
    def run(self):
        {}
def start():
    Loop().run()
"""


def compiled(source, *options):
    command = [MPY_CROSS, "-O3", "-s", "app", *options, "-"]
    return subprocess.run(command, input=source.encode(), capture_output=True, check=True).stdout


def program(top, body="pass", others=(), **settings):
    sources = {"app/__init__.py": dedent(top) + MAIN.format(body)}
    sources |= {f"app/{name}.py": dedent(text) for name, text in dict(others).items()}
    return shrink.Program(tuple(sources.items()), "app:start", "app", **settings)


def run(folder, files, code="import app; app.start()"):
    for path, data in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)
    command = [MICROPYTHON, "-c", code]
    return subprocess.check_output(command, cwd=folder, text=True, timeout=20).strip()


def image(program):
    linked = shrink.link(program)
    return {"app.mpy": linked.finish(compiled(linked.source)), "app.txt": linked.messages}


BEHAVIOURS = {
    "globals of one name in two modules": (
        "from . import a\nfrom .b import size as other",
        "size = 5; print(a.size(), other(), size)",
        {"a": "N = [1]\ndef size(): return N", "b": "N = [2]\ndef size(): return N"},
        "[1] [2] 5",
    ),
    "a global that has a built-in's name": (
        "from . import a",
        "print(len('ab'), a.twice('ab'))",
        {"a": "def len(text): return 7\ndef twice(text): return 2 * len(text)"},
        "2 14",
    ),
    "arguments of nested functions": (
        "def outer(x, y):\n def inner(z): return [x + z + y for y in (y, 1)]\n return inner(9)",
        "print(outer(100, 20))",
        {},
        "[129, 110]",
    ),
    "keywords, given or computed": (
        "def mix(red, green=0, blue=0): return red, green, blue",
        "print(mix(1, green=2, **{'[blue=N]'[1:5]: 3}))",
        {},
        "(1, 2, 3)",
    ),
    "private attributes of a base and of its subclass": (
        "class A:\n def __init__(self): self._one = 1\n"
        "class B(A):\n def both(self):\n  self._two = 2\n  return self._one, self._two",
        "print(B().both())",
        {},
        "(1, 2)",
    ),
    "a method named in text, or like one of MicroPython's": (
        "class A:\n def glow(self): return 'a b'.split()\n def split(self): return 3",
        "print(getattr(A(), 'dim glow'[4:])(), A().split())",
        {},
        "['a', 'b'] 3",
    ),
    "a module as a value": (
        "from . import a",
        "print([name for name in dir(a) if name[0] != '_'], getattr(a, 'on' + 'e')())",
        {"a": "def _hidden(): return 1\ndef one(): return _hidden()"},
        "['one'] 1",
    ),
    "a constant used before its module runs": (
        "def late():\n from .z import LAST\n return LAST",
        "print(late())",
        {"z": "from micropython import const\n_N = const(20)\nLAST = const(_N + 1)"},
        "21",
    ),
    "text of every length": (
        "",
        f"print([len(t) for t in {['x' * 63, 'é' * 64, 'z' * 256]}], ('in a const tuple', 1)[0])",
        {},
        "[63, 64, 256] in a const tuple",
    ),
    "the name and the text of an exception": (
        "class Refused(Exception): pass\ndef fail():\n"
        " try: raise Refused('the value %d is too large' % 3)\n except Refused as e: return e",
        "print(type(fail()).__name__, fail().args[0])",
        {},
        "Refused the value 3 is too large",
    ),
    "what start-up hands on": (
        "def helper(): return 4\ndef job(): yield helper()\ndef later(): return 5\n"
        "def make(): return job(), lambda: later()\nKEPT = make()",
        "print(next(KEPT[0]), KEPT[1]())",
        {},
        "4 5",
    ),
    "a swap with the heap locked": (
        "from micropython import heap_lock, heap_unlock",
        "a = 1; b = 2; heap_lock(); a, b = b, a; heap_unlock(); print(a, b)",
        {},
        "2 1",
    ),
}


@pytest.mark.parametrize("name", BEHAVIOURS)
def test_linking_keeps(tmp_path, name):
    *parts, expected = BEHAVIOURS[name]
    source = {path: text.encode() for path, text in program(*parts).sources}
    assert run(tmp_path / "source", source) == expected
    assert run(tmp_path / "linked", image(program(*parts))) == expected


@pytest.mark.parametrize(
    ("top", "others", "complaint"),
    [
        ("def f():\n global x", {}, "app.*`global x` is not supported"),
        ("from .a import *", {"a": ""}, r"importing \* is not"),
        ("x = globals()", {}, "globals is not supported"),
        ("exec('x = 1')", {}, "exec is not supported"),
        ("import socket", {}, "socket, which micropython.toml lacks"),
        ("from .a import x\nprint(x)", {"a": ""}, "there is no app.a.x"),
        ("from . import a\na.x = 2", {"a": "x = 1"}, "changes app.a.x"),
        ("from .a import x\nx = 2", {"a": "x = 1"}, "x is imported, and bound again"),
        ("if id(1):\n from . import a", {"a": ""}, "on a condition"),
        ("from . import a", {"a": "from . import b", "b": "from . import a"}, "circle"),
        (
            "from .a import E\nprint(E)",
            {"a": "class E(Exception): pass\nprint(E)", "b": "class E(Exception): pass\nprint(E)"},
            "clashes",
        ),
        ("x = [1]\nclass A:\n x = x", {}, "reads x before"),
        ("def (", {}, r"app/__init__\.py, line 1: SyntaxError"),
    ],
)
def test_what_may_not_survive_is_refused(top, others, complaint):
    with pytest.raises(shrink.ShrinkError, match=complaint):
        shrink.link(program(top, others=others))


def test_types_other_platforms_and_unnamed_code_are_gone():
    top = """
        import sys
        TYPE_CHECKING = False
        if TYPE_CHECKING:
            from typing import Any
        def spare(): return "spare"
        if sys.platform == "rp2":
            def where(descriptive_name: "Any"): return "here"
        else:
            def where(descriptive_name): return "afar"
    """
    source = shrink.link(program(top, "where(1)", facts=(("sys.platform", "rp2"),))).source
    assert "'here'" in source
    assert not [w for w in ("afar", "spare", "Any", "descriptive", "where") if w in source]


def test_error_text_is_in_the_file_and_not_in_the_module():
    files = image(program("", "raise ValueError('a rather long complaint')"))
    assert files["app.txt"] == b"a rather long complaint\n"
    assert b"complaint" not in files["app.mpy"]


def test_start_up_code_is_deleted_and_a_new_import_starts_again(tmp_path):
    top = "class Part:\n def __init__(self): pass\n def tick(self): pass\nPART = Part()"
    body = "PART.tick(); print('__init__' in type(PART).__dict__)"
    code = "import app; app.start(); import app; app.start()"
    assert run(tmp_path, image(program(top, body)), code).split() == ["False", "False"]


def test_a_function_that_imports_a_module_that_is_left_out_raises(tmp_path):
    top = "def f():\n try:\n  from .a import x\n except ImportError:\n  return 'absent'"
    linked = image(program(top, "print(f())", {"a": "x = 1"}, left_out=("app/a.py",)))
    assert run(tmp_path, linked) == "absent"


def test_writing_the_device_code_back_changes_no_bytecode():
    for path in (*paths.FIRMWARE.rglob("*.py"), *paths.LIB.rglob("*.py")):
        source = path.read_text()
        again = unparse(ast.parse(source))
        assert compiled(again, "-march=armv6m") == compiled(source, "-march=armv6m"), path


def test_the_list_has_the_methods_of_the_built_in_types(tmp_path):
    code = "for t in str, bytearray, list, dict, set, int, memoryview, tuple: print(*dir(t))"
    names = {name for name in run(tmp_path, {}, code).split() if not name.startswith("__")}
    assert "startswith" in names and names <= shrink.MICROPYTHON_NAMES
