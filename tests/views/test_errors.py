from checker.views.errors import excerpt
from semantics.errors import Source, Span


def marked(text, word):
    start = text.index(word)
    return excerpt(Span(Source("a", text), start, start + len(word)))


def test_a_long_line_is_cut_round_the_column():
    line, marks = marked("a" * 10**6 + "HERE" + "b" * 10**6, "HERE")
    assert len(line) < 120 and line.index("HERE") == marks.index("^^^^")


def test_wide_characters_take_two_columns():
    assert marked("/*床*/\tx", "x") == ["  1 | /*床*/ x", "    |        ^"]


def test_spans_over_lines_and_at_the_end():
    assert marked("ab\ncd", "b\nc") == ["  1 | ab", "    |  ^"]
    assert excerpt(Span(Source("a", "ab\n"), 3, 3)) == ["  2 |", "    | ^"]
