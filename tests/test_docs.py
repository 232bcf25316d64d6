"""The manual's examples run, print what it shows, and its links lead somewhere."""

import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import rangeclust as rc
from dialects import run_the_manuals_example
from rangeclust.verify.formulations.readers.table import LIBRARIES
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "results" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
GUIDES = [ROOT / "docs" / "tutorial.md", *sorted(ROOT.glob("docs/guides/*.md"))]
LIBRARY_PAGE = ROOT / "docs" / "libraries.md"
BLOCK = r"^```([^\n]+)\n(.*?)^```"


def blocks(*kinds):
    return [
        pytest.param(kind, code, id=f"{page.stem}-{i}")
        for page in PAGES
        for i, (kind, code) in enumerate(re.findall(BLOCK, page.read_text(), re.M | re.S))
        if page not in (*GUIDES, LIBRARY_PAGE) and kind in kinds and not code.startswith("make ")
    ]


def run(line, folder):
    """Both streams come as one, as in a terminal."""
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    env |= {"PYTHONUNBUFFERED": "1"}
    return subprocess.run(
        line, shell=True, cwd=folder, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )


@pytest.fixture
def shell(tmp_path):
    for folder in ("examples", "verify"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    return lambda line: run(line, tmp_path)


@pytest.mark.parametrize(("kind", "code"), blocks("python"))
def test_python_examples(kind, code):
    assert "assert" in code
    exec(code, names := {})
    for name in [name for name in names if name.startswith("test_")]:
        names[name]()


@pytest.mark.parametrize("library", dict.fromkeys(library.name for library in LIBRARIES))
def test_each_modelling_library_has_an_example_and_its_refusals(library):
    section = LIBRARY_PAGE.read_text().split(f"\n## {library}\n")[1].split("\n## ")[0]
    assert "**Refused:**" in section
    if library not in ("gurobipy", "python-mip"):  # their own tests run these, where they can
        run_the_manuals_example(library)


@pytest.mark.parametrize(("kind", "code"), blocks("sh", "sh fails"))
def test_commands(shell, kind, code):
    for done in map(shell, code.splitlines()):
        assert (done.returncode, "FAILED, " in done.stdout) == ((0, False) if kind == "sh" else (1, True)), done


@pytest.mark.parametrize(("kind", "code"), blocks("console"))
def test_shown_output(shell, kind, code):
    command, *shown = code.splitlines()
    assert set(shown) - {"..."} <= set(shell(command.removeprefix("$ ")).stdout.splitlines())


@pytest.mark.parametrize("page", GUIDES, ids=lambda page: page.stem)
def test_a_guide_can_be_followed_in_an_empty_folder(page, tmp_path):
    """A block that is no console session is for the file that the text names just before it."""
    for name, kind, code in re.findall(rf"(?:`(\S+)`:\n\n)?{BLOCK}", page.read_text(), re.M | re.S):
        path = tmp_path / name
        if kind == "console":
            follow(code, tmp_path)
        elif kind == "diff":
            old, new = (line[1:] for line in code.splitlines())
            assert old in path.read_text()
            path.write_text(path.read_text().replace(old, new))
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(code)


def follow(session, folder):
    """A command exits with 0, unless `echo $?` shows another code. The shown lines come in order; `...` is any text."""
    for command, shown, exit_code in re.findall(r"\$ (.*)\n((?:(?!\$ ).*\n)*)(?:\$ echo \$\?\n(\d)\n)?", session):
        done = run(command, folder)
        assert done.returncode == int(exit_code or 0), done.stdout
        printed = iter(done.stdout.splitlines())
        for line in shown.splitlines():
            pattern = ".*".join(map(re.escape, line.split("...")))
            assert line == "..." or any(re.fullmatch(pattern, other) for other in printed), (line, done.stdout)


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
