"""The two ways in which a question gets no yes or no: bad input, and an honest "undecided"."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Source:
    """A named text that spans point into."""

    name: str
    text: str = field(repr=False)


@dataclass(frozen=True, slots=True)
class Span:
    """The characters `start` up to `end` of a source."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        """Counted from 1."""
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        """Counted from 1."""
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def line_text(self) -> str:
        text = self.source.text
        end = text.find("\n", self.start)
        return text[self.start - self.column + 1 : end if end >= 0 else None]

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Problem:
    """One error or warning about the input. `hint` says what to do."""

    message: str
    span: Span | None = None
    hint: str = ""

    def __str__(self) -> str:
        return f"{self.span}: {self.message}" if self.span else self.message


class InputError(Exception):
    """The input is bad. Holds every problem that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Undecided(Exception):
    """An exact answer is out of reach. Never to be turned into a yes or a no."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
