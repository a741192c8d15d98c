"""Where the tests find their data."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
CORPUS = Path(os.environ.get("HYDLA_CORPUS", ROOT.parent / "shared" / "hylagi"))


def lacking(reason):
    """Skips a test for want of data or a tool. In CI it fails."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def corpus():
    """HyLaGI's programs and recorded runs. Without them a test skips, or in CI fails."""
    if not (CORPUS / "runs").is_dir():
        lacking(f"HyLaGI's programs and runs are not in {CORPUS}: set HYDLA_CORPUS")
    return CORPUS


def corpus_names(pattern):
    """Paths within the corpus, to parametrize over. Never empty, so that `corpus()` gets its say."""
    return sorted(str(p.relative_to(CORPUS)) for p in CORPUS.glob(pattern)) or ["missing"]


def expected(folder):
    """The rows of a folder's `expected.tsv`. They are model-labelled."""
    with open(CASES / folder / "expected.tsv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))
