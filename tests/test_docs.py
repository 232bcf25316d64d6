"""The manual's examples run, print what it shows, and its links lead somewhere."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import rangeclust as rc
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "results" / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIAL = ROOT / "docs" / "tutorial.md"


def blocks(*kinds):
    return [
        pytest.param(kind, code, id=f"{page.stem}-{i}")
        for page in PAGES
        for i, (kind, code) in enumerate(re.findall(r"^```([^\n]+)\n(.*?)^```", page.read_text(), re.M | re.S))
        if page != TUTORIAL and kind in kinds and not code.startswith("make ")
    ]


@pytest.fixture
def shell(tmp_path):
    for folder in ("examples", "verify"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return lambda line: subprocess.run(line, shell=True, cwd=tmp_path, env=env, capture_output=True, text=True)


@pytest.mark.parametrize(("kind", "code"), blocks("python"))
def test_python_examples(kind, code):
    assert "assert" in code
    exec(code, names := {})
    for name in [name for name in names if name.startswith("test_")]:
        names[name]()


@pytest.mark.parametrize(("kind", "code"), blocks("sh", "sh fails"))
def test_commands(shell, kind, code):
    for done in map(shell, code.splitlines()):
        assert (done.returncode, "FAILED, " in done.stdout) == ((0, False) if kind == "sh" else (1, True)), done


@pytest.mark.parametrize(("kind", "code"), blocks("console"))
def test_shown_output(shell, kind, code):
    command, *shown = code.splitlines()
    assert set(shown) - {"..."} <= set(shell(command.removeprefix("$ ")).stdout.splitlines())


def test_the_tutorial_can_be_followed(shell, tmp_path):
    text = TUTORIAL.read_text()
    for name, content in re.findall(r"as `(\S+)`:\n\n```\w+\n(.*?)^```", text, re.M | re.S):
        (tmp_path / name).write_text(content)
    steps = "".join(re.findall(r"^```console\n(.*?)^```", text, re.M | re.S)).split("$ ")[1:]
    for command, *shown in map(str.splitlines, steps):
        done = shell(command)
        assert done.returncode == ("--fail-fast" in command), done
        assert set(shown) - {"..."} <= set(done.stdout.splitlines())


def test_the_api_reference_is_up_to_date():
    written = runpy.run_path(ROOT / "tools" / "api_reference.py")["page"]()
    assert written == (ROOT / "docs" / "api.md").read_text(), "run `make docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    assert [to for to in re.findall(r"\]\(([^)#]+)", page.read_text()) if not (page.parent / to).exists()] == []


def test_the_manual_names_every_public_name_and_no_other():
    named = {name for page in PAGES for name in re.findall(r"\brc\.(\w+)", page.read_text())}
    assert named == set(rc.__all__)
    assert all(callable(getattr(rc, name)) for name in named)
