"""The guides run as written, from a wheel. The manual's links lead somewhere."""

import contextlib
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from controller.console.table import COMMANDS
from lumabus.sim import serve

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r"(?:Save this as `(\S+)`:\n\n)?^```(\w*)\n(.*?)^```\n", re.MULTILINE | re.DOTALL
)


def commands(kind, text):
    """Each command of a block, with the output that the page shows for it, if any."""
    if kind == "sh":
        return [(line, None) for line in text.splitlines()]
    pieces = re.split(r"^\$ ", text, flags=re.MULTILINE)[1:] if kind == "console" else []
    return [piece.split("\n", 1) for piece in pieces]


@pytest.mark.parametrize("guide", ["guide-slot-machine.md", "guide-sign.md"])
def test_a_guide_runs_from_a_wheel(guide, wheel_environment, tmp_path):
    """A simulator takes the place of the board that is flashed, once its image has been built."""
    environment, ran = dict(wheel_environment), []
    with contextlib.ExitStack() as stack:
        for name, kind, text in BLOCK.findall((ROOT / "docs" / guide).read_text()):
            if name:
                (tmp_path / name).write_text(text)
            for line, expected in commands(kind, text):
                program, *words = shlex.split(line)
                ran.append(words[0])
                if words[0] == "flash":
                    _, environment["LUMABUS_PORT"] = stack.enter_context(serve(tmp_path / words[2]))
                    words = ["image", *words[1:], "--folder", "image"]
                elif words[0] in ("send", "put"):
                    words[1:1] = ["--timeout", "300"]
                module = ["-m", "lumabus"] if program == "lumabus" else []
                result = subprocess.run(
                    [sys.executable, "-S", *module, *words],
                    cwd=tmp_path,
                    env=environment,
                    input="",
                    capture_output=True,
                    text=True,
                )
                assert result.returncode == 0 and "warning" not in result.stderr, result.stderr
                assert expected in (None, result.stdout), line
    assert {"sim", "flash", "send"} <= set(ran)


def anchors(page):
    text = BLOCK.sub("", page.read_text())
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())
    ):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"


def test_the_readme_lists_every_page_and_the_console_page_every_command():
    readme, console = PAGES[0].read_text(), (ROOT / "docs/console.md").read_text()
    assert not [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme]
    assert not [name for name in COMMANDS if not re.search(rf"`{name}[ `]", console)]
