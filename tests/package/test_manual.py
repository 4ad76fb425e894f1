"""Every command, snippet and link in the manual works, and so do the examples and the docstrings'."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
import shutil

import pytest
from conftest import ROOT

import softground as sg
from reference import verify

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, cli, tmp_path):
    text = page.read_text("utf-8")
    for link in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / link).exists(), link
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    names = {"sg": sg, "__name__": "manual"}
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "toml":
            (tmp_path / "page.toml").write_text(block, "utf-8")
            assert cli("run", "page.toml").code == 0
        elif language == "sh":
            for line in block.replace("\\\n", " ").splitlines():
                run_line(shlex.split(line, comments=True), cli, tmp_path)


def run_line(words, cli, folder):
    """Commands that install or that run these tests are what CI itself does; here they need only exist."""
    match words:
        case ["softground", *arguments, ">", file]:
            result = cli(*arguments)
            assert result.code == 0, result.err
            (folder / file).write_text(result.out, "utf-8")
        case ["softground", *arguments]:
            result = cli(*arguments)
            assert result.code == 0, result.err
        case ["make", target]:
            assert f"\n{target}:" in (ROOT / "Makefile").read_text()
        case ["python", script, *_]:
            assert (ROOT / script).exists()
        case _:
            assert not words


@pytest.mark.parametrize("name", ["settlement", "comparison", "sweep"])
def test_example(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    assert (tmp_path / f"{name}.png").stat().st_size > 10_000


def test_docstring_examples():
    modules = [each.name for each in pkgutil.walk_packages(sg.__path__, "softground.") if "__main__" not in each.name]
    results = [doctest.testmod(importlib.import_module(name)) for name in set(modules)]
    assert sum(result.attempted for result in results) >= 5
    assert sum(result.failed for result in results) == 0


def test_the_manual_lists_every_page_public_name_and_check():
    readme, api, checks = (
        (ROOT / name).read_text("utf-8") for name in ("README.md", "docs/python.md", "docs/verification.md")
    )
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    assert [name for name in sg.__all__ if not (getattr(sg, name) and re.search(rf"`{name}\b", api))] == [], (
        "add to docs/python.md"
    )
    assert [name for name in verify.CHECKS if name not in checks] == []
    assert (ROOT / "examples/xie_leo.py").read_text("utf-8").split("\n", 2)[2] in (
        ROOT / "docs/writing-a-law.md"
    ).read_text("utf-8")
