import os

import pytest

from checker.formats.programs import read_program
from checker.formats.text import MAX_BYTES, decode, read_source, write_atomically
from semantics.errors import InputError

TEXT = "// 床で跳ねるボールの表\nFALL ⇔\u3000□(y′′ = −10).\nFALL.\n"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "shift_jis", "euc_jp"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    path = tmp_path / "fall.hydla"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    # Windows reads Shift_JIS's minus as the full-width one.
    assert read_source(path).text.replace("－", "−") == TEXT
    program = read_program(path)
    assert (program.name, program.orders, program.modules[0].span.line) == ("fall", {"y": 2}, 2)


@pytest.mark.parametrize("encoding", ["shift_jis", "euc_jp"])
def test_text_that_is_valid_in_both_japanese_encodings(encoding):
    assert decode("x ≦ 1\u3000".encode(encoding), "f").text == "x ≦ 1\u3000"


def test_a_stray_byte_matters_only_outside_comments(tmp_path):
    path = tmp_path / "p.hydla"
    path.write_bytes(b"// caf\xe9\nx = 1.")
    assert read_program(path).orders == {"x": 0}
    path.write_bytes(b"x = 1.\ny = \xe9 1.")
    with pytest.raises(InputError, match=r"p\.hydla:2:5"):
        read_program(path)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"x = 1.\n<<<<<<< HEAD\ny = 1.\n=======\n", "2:1: a merge conflict"),
        (b"\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\x4b", "not a text file"),
        (b"// a ball that bounces\nx = 1\0.\n ", "2:6: this is not a text file"),
        (b'{"name": "ball"}', "a candidate, not a program"),
        (b"// run\nat 0: y = 1\n", "a candidate, not a program"),
        (b"", "no modules"),
    ],
)
def test_what_is_no_program(tmp_path, data, words):
    (tmp_path / "p").write_bytes(data)
    with pytest.raises(InputError, match=words):
        read_program(tmp_path / "p")


def test_an_underlined_heading_is_no_conflict():
    assert decode(b"/* Heading\n=======\n*/", "f").text.startswith("/*")


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "ball.hydla").touch()
    with pytest.raises(InputError) as caught:
        read_source(tmp_path / "bal.hydla")
    assert "`ball.hydla`" in caught.value.problems[0].hint
    with pytest.raises(InputError, match="cannot be read"):
        read_source(tmp_path)
    os.truncate(tmp_path / "ball.hydla", MAX_BYTES + 1)
    with pytest.raises(InputError, match="file size limit"):
        read_source(tmp_path / "ball.hydla")


def test_writing_keeps_links_and_modes(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, "new ⊥")
    assert (link.is_symlink(), target.read_text("utf-8"), target.stat().st_mode & 0o777) == (
        True,
        "new ⊥",
        0o640,
    )


def test_a_failed_write_changes_nothing(tmp_path, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "out").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    for path in (tmp_path / "out", tmp_path / "no" / "out", tmp_path):
        with pytest.raises(InputError, match="cannot be written"):
            write_atomically(path, "new")
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("out", "old")]
