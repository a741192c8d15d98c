"""Runs what the manual and the case studies show, page by page.

A `console` block holds `$ command` lines with their output, a `pycon` block a doctest, and a block after
`<!-- file: NAME -->` a file to write. In output, `...` stands for any text. A case study runs in its folder.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT, corpus, lacking

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("case_studies/**/README.md"))]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def name(page):
    return str(page.relative_to(ROOT))


def shell(command, status):
    """Its exit code, and both streams in one. `status` is what `$?` gives."""
    if "--compile" in command and not shutil.which("coqc"):
        lacking("this page needs Coq")
    environment = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    if "HYDLA_CORPUS" in command:
        environment["HYDLA_CORPUS"] = str(ROOT / corpus())
    done = subprocess.run(
        ["sh", "-c", f"(exit {status}); {command}"],
        env={**os.environ, **environment},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=600,
    )
    return done.returncode, done.stdout


def lay_out(page, folder):
    for part in ("case_studies", "tests/cases", "checker/examples"):
        shutil.copytree(ROOT / part, folder / part)
    return (
        folder / page.parent.relative_to(ROOT) if "case_studies" in page.relative_to(ROOT).parts else folder
    )


def runnable(page):
    return [
        block
        for block in BLOCK.findall(page.read_text("utf-8"))
        if block[0] or block[1] in ("console", "pycon")
    ]


@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page)], ids=name)
def test_commands_and_code_give_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(lay_out(page, tmp_path))
    status, names = 0, {}
    for file, language, text in runnable(page):
        if file:
            Path(file).write_text(text, "utf-8")
        elif language == "pycon":
            session = doctest.DocTestParser().get_doctest(text, names, name(page), str(page), 0)
            result = doctest.DocTestRunner(optionflags=FLAGS, verbose=False).run(session, clear_globs=False)
            assert result.attempted and not result.failed
            names = session.globs
        else:
            assert text.startswith("$ ")
            for command, shown in COMMAND.findall(text):
                status, output = shell(command, status)
                assert doctest.OutputChecker().check_output(shown, output, FLAGS), f"$ {command}\n{output}"
                assert "internal error" not in output and (status != 2 or "error" in shown), output


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", prose):
        text = BLOCK.sub("", (page.parent / target if target else page).read_text("utf-8"))
        headings = re.findall(r"^#+ (.*)", text.lower(), re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_every_study_is_listed_and_runs_a_command():
    index = (ROOT / "case_studies" / "README.md").read_text("utf-8")
    for study in (ROOT / "case_studies").glob("*/"):
        assert f"]({study.name}/" in index and runnable(study / "README.md"), study.name
