"""The examples in the manual and the docstrings print what they say, and the stubs are true."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import bitrex
import bitrex.re

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/guide.md",
        "docs/python.md",
        "docs/re.md",
        "docs/recipes.md",
        "crates/bitrex-py/README.md",
    ],
)
def test_a_page(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.S)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted > 0 and failed == 0


def test_the_docstrings():
    named = [bitrex, bitrex.re, *(getattr(bitrex, name) for name in bitrex.__all__)]
    items = [item for item in named if not isinstance(item, int)]
    runner = doctest.DocTestRunner()
    for item in items:
        runner.run(doctest.DocTestParser().get_doctest(inspect.getdoc(item), {}, "", "", 0))
    assert runner.tries > 5 and runner.failures == 0
    for kind in (bitrex.Pattern, bitrex.PatternSet, bitrex.Match, bitrex.Columns):
        assert [n for n in dir(kind) if n[0] != "_" and not getattr(kind, n).__doc__] == []
    assert [
        name for name in bitrex.Keywords.__annotations__ if name not in bitrex.compile.__doc__
    ] == []


def test_the_stubs(tmp_path):
    command = [sys.executable, "-m", "mypy.stubtest", "--ignore-disjoint-bases", "bitrex._native"]
    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout
