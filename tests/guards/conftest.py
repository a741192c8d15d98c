import pytest
import z3


@pytest.fixture
def silence_z3(monkeypatch):
    """A function that makes z3 answer "unknown" from then on."""
    return lambda: monkeypatch.setattr(z3.Solver, "check", lambda *arguments: z3.unknown)
