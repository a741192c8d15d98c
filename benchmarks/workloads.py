"""Programs that grow in one direction each. Their runs come from the simulator."""

BALL = "y = 10 & y' = 0, [](y'' = -10) << [](y- = 0 => y' = -4/5*y'-)."


def floor_blocks(count: int) -> str:
    """A ball that crosses a floor of `count` blocks in ten bounces."""
    return f"""
BLOCK(i) <=> [](i <= x- < i + 1 & y- = 0 => y' = -4/5*y'-).
x = 0 & y = 10 & y' = 0, [](x' = {count}/13), [](y'' = -10) << {{BLOCK(i) | i in {{0..{count - 1}}}}}.
"""


def blocks_with_variable_edges(count: int) -> str:
    """The same, with each edge a variable that a module of its own holds constant."""
    return f"""
X := {{e0..e{count}}}.
EDGE(e, at) <=> e = at & [](e' = 0).
BLOCK(a, b) <=> [](a <= x- < b & y- = 0 => y' = -4/5*y'-).
{{EDGE(X[i], i - 1) | i in {{1..|X|}}}}.
x = 0 & y = 10 & y' = 0, [](x' = {count}/13).
[](y'' = -10) << {{BLOCK(X[i], X[i + 1]) | i in {{1..|X| - 1}}}}.
"""


def independent_balls(count: int) -> str:
    """No two land at the same time."""
    return f"""
Y := {{y1..y{count}}}.
START(y, height) <=> y = height & y' = 0.
FALL(y) <=> [](y'' = -10).
BOUNCE(y) <=> [](y- = 0 => y' = -4/5*y'-).
{{START(Y[i], 10 + i/{count + 1}), FALL(Y[i]) << BOUNCE(Y[i]) | i in {{1..|Y|}}}}.
"""
