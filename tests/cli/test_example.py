import pytest

from checker.starters import examples
from tests.cli.running import answer, run


def test_the_list():
    code, found = answer("example")
    assert (code, list(found["examples"])) == (0, ["ball", "roof", "sawtooth", "thermostat"])


@pytest.mark.parametrize("name", examples())
def test_each_starter_checks_and_simulates(name, tmp_path):
    folder = tmp_path / "new" / "folder"
    assert run("example", name, "-o", folder).exit_code == 0
    assert run("check", folder / f"{name}.hydla", folder / f"{name}.traj").exit_code == 0
    assert run("crosscheck", folder / f"{name}.hydla", "-p", 6).exit_code == 0


def test_an_edited_copy_is_kept(tmp_path):
    assert [run("example", "ball", "-o", tmp_path).exit_code for _ in range(2)] == [0, 0]
    (tmp_path / "ball.hydla").unlink()
    (tmp_path / "ball.traj").write_text("mine")
    assert run("example", "ball", "-o", tmp_path).exit_code == 2
    assert (tmp_path / "ball.traj").read_text() == "mine" and not (tmp_path / "ball.hydla").exists()


@pytest.mark.parametrize(("name", "hint"), [("bal", "`ball`"), ("../../cli/main", "choose from")])
def test_an_unknown_name(name, hint, tmp_path):
    result = run("example", name, "-o", tmp_path)
    assert result.exit_code == 2 and hint in result.stderr and not list(tmp_path.iterdir())
