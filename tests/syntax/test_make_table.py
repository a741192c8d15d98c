import pytest
from lark.exceptions import GrammarError

from semantics.syntax.make_table import GRAMMAR, TABLE, write_table


def test_the_table_is_that_of_the_grammar(tmp_path):
    write_table(GRAMMAR, tmp_path / "table.py")
    assert (tmp_path / "table.py").read_text("utf-8") == TABLE.read_text("utf-8"), "run `make table`"


def test_an_ambiguous_grammar_is_refused_and_leaves_the_old_table(tmp_path):
    grammar, table = tmp_path / "grammar.lark", tmp_path / "table.py"
    grammar.write_text("statement: sum\nsum: sum PLUS sum | NAME\n%declare PLUS NAME\n")
    table.write_text("old")
    with pytest.raises(GrammarError, match="Shift/Reduce"):
        write_table(grammar, table)
    assert table.read_text() == "old"
    assert sorted(tmp_path.iterdir()) == [grammar, table]
