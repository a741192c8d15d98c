"""The directives in comments: `#define` is applied here, and `#hylagi` is handed on."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from semantics.errors import Problem, Source, Span
from semantics.syntax.input_limits import MAX_NESTING, MAX_SIZE, too_deep, too_large
from semantics.syntax.lexer import Phrase, scan, tokens_of

_DIRECTIVE = re.compile(r"#(define|hylagi)\b((?:\\\r?\n|[^\n])*)")
_HEAD = re.compile(r"\s+([A-Za-z_][A-Za-z0-9_]*)(?:\(([\w\s,]*)\)|(?!\S))")
_DIRECTIVES = ("define", "hylagi", "include", "omit", "output")


@dataclass(frozen=True)
class _Macro:
    formals: tuple[str, ...] | None
    body: Sequence[Phrase]


class Directives:
    """`tokens` is the program without comments and with macros replaced. A token that comes from a
    macro's body has the span of the macro's use."""

    def __init__(self, source: Source, warnings: list[Problem]) -> None:
        self.options: Span | None = None
        """The rest of the line after the first `#hylagi`."""
        self._warnings = warnings
        self._macros: dict[str, _Macro] = {}
        tokens = []
        for token in scan(source):
            if token.type == "COMMENT":
                self._read_comment(token)
            elif token.text != "#" or source.text.startswith(_DIRECTIVES, token.end):
                tokens.append(token)
            else:
                warnings.append(Problem("this `#` is ignored", token.span, "a comment starts with `//`"))
        self._allowance = MAX_SIZE + 4 * len(tokens)
        self.tokens = self.replaced(tokens) if self._macros else tokens

    def _read_comment(self, comment: Phrase) -> None:
        source, block = comment.source, comment.text.startswith("/*")
        found = list(_DIRECTIVE.finditer(source.text, comment.start, comment.end - 2 * block))
        if not block and not found and "\n" in source.text[comment.start : comment.end]:
            message = "this comment ends in `\\`, so it takes in the next line"
            self._warnings.append(Problem(message, comment.span, "remove the `\\` if that is not meant"))
        for directive in found:
            rest = Span(source, *directive.span(2))
            if directive[1] == "define":
                self._define(rest)
            elif self.options is None:
                self.options = rest

    def _define(self, rest: Span) -> None:
        head = _HEAD.match(rest.source.text, rest.start, rest.end)
        if head is None:
            hint = "write `#define NAME text` or `#define NAME(a,b) text`"
            self._warnings.append(Problem("this `#define` is ignored", rest, hint))
        elif head[1] in self._macros:
            message = f"the macro `{head[1]}` is defined again; the first definition counts"
            self._warnings.append(Problem(message, rest, "remove one of them"))
        else:
            formals = None if head[2] is None else tuple(head[2].replace(",", " ").split())
            self._macros[head[1]] = _Macro(formals, tokens_of(rest.source, head.end(), rest.end))

    def replaced(
        self, tokens: Sequence[Phrase], active: tuple[str, ...] = (), depth: int = 0
    ) -> list[Phrase]:
        """The tokens with macros replaced. The `active` macros, whose bodies these are, stay as they are."""
        result: list[Phrase] = []
        i = 0
        while i < len(tokens):
            use = tokens[i]
            i += 1
            macro = self._macros.get(use.text)
            called = i < len(tokens) and tokens[i].text == "("
            if macro is None or use.text in active or (macro.formals is not None and not called):
                result.append(use)
                continue
            if depth > MAX_NESTING:
                raise too_deep(use.span)
            actuals: dict[str, list[Phrase]] = {}
            end = use.end
            if macro.formals is not None:
                arguments, i = _arguments(use, tokens, i)
                if len(arguments) != len(macro.formals):
                    message = f"the macro `{use.text}` takes {len(macro.formals)} argument(s)"
                    raise use.error(f"{message}, not {len(arguments)}", "give one for each parameter")
                for formal, argument in zip(macro.formals, arguments, strict=True):
                    actuals[formal] = self.replaced(argument, active, depth + 1)
                end = tokens[i - 1].end
            body: list[Phrase] = []
            for written in macro.body:
                inserted = actuals.get(written.text, (written,))
                self._allowance -= len(inserted) + 1
                if self._allowance < 0:
                    raise too_large(use.span, "the macros")
                body += [Phrase(token.type, token.text, use.source, use.start, end) for token in inserted]
            result += self.replaced(body, (*active, use.text), depth + 1)
        return result


def _arguments(use: Phrase, tokens: Sequence[Phrase], bracket: int) -> tuple[list[list[Phrase]], int]:
    """The arguments that start at a bracket, and the position after them."""
    arguments: list[list[Phrase]] = [[]]
    depth = 0
    for i in range(bracket + 1, len(tokens)):
        text = tokens[i].text
        if depth == 0 and text == ")":
            return (arguments if i > bracket + 1 else []), i + 1
        if depth == 0 and text == ",":
            arguments.append([])
        else:
            depth += (text in ("(", "{", "[")) - (text in (")", "}", "]"))
            arguments[-1].append(tokens[i])
            if depth > MAX_NESTING:
                raise too_deep(tokens[i].span)
    raise use.error(f"the arguments of the macro `{use.text}` are never closed", "add the missing `)`")
