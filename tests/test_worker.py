"""Work that winds down. Timeouts of whole commands are tested in tests/cli."""

import time
from contextlib import suppress

import pytest

from checker.worker import isolated
from semantics.errors import Undecided


def test_an_interrupt_that_a_closing_generator_swallows_comes_again():
    def slow_to_close():
        try:
            yield
        finally:
            time.sleep(60)

    def work(send):
        with suppress(KeyboardInterrupt):
            next(slow_to_close())
            time.sleep(60)
        return "so far"

    heard = []
    with pytest.raises(Undecided, match="timeout"):
        isolated(work, 1, heard.append, winds_down=True)
    assert heard == ["so far"]
