import re

from semantics.model.load import parse_program
from tests.formats.runs import read
from tests.support import ROOT


def examples(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_examples_of_the_manual_are_read():
    ball, factorial, balls = map(parse_program, examples("language.md", "hydla"))
    assert [(len(p.modules), p.warnings) for p in (ball, factorial, balls)] == [(3, ()), (1, ()), (30, ())]
    (traj,), (hydat,) = examples("formats.md", "traj"), examples("formats.md", "json")
    assert [len(run.pieces) for run in read(traj, ball)] == [2]
    assert [len(run.pieces) for run in read(hydat, parse_program("x = 0 & [](x' = 2)."))] == [1]
