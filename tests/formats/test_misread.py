"""Small files as people type them, each with its optimum or the cause that its refusal must name."""

import json
import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

import rangeclust as rc
from rangeclust.cli import app

FOLDER = Path(__file__).parent / "misread"
CASES = json.loads((FOLDER / "cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["args"][0])
def test_a_file_is_read_rightly_or_refused_for_its_cause(case, monkeypatch, caplog):
    monkeypatch.chdir(FOLDER)
    result = CliRunner().invoke(app, ["solve", *case["args"], "--json"])
    if "error" in case:
        assert isinstance(result.exception, rc.InputError)
        assert re.search(case["error"], str(result.exception))
    else:
        assert result.exit_code == 0, result.exception
        assert json.loads(result.stdout)["value"] == case["value"]
        assert case.get("note", "") in caplog.text + result.stderr


@pytest.mark.parametrize("command", [["solve"], ["verify"], ["export", "--to", "out.json"]], ids=lambda words: words[0])
def test_each_command_says_what_it_read(command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    Path("trees.csv").write_text("name,height\nAsh,10\nElm,12\nFir,30\n")
    result = CliRunner().invoke(app, [*command, "trees.csv"])
    assert result.exit_code == 0
    assert "read 3 values from column 'height', lines 2–4: 10 to 30\n" in result.stderr
