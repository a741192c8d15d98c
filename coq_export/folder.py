"""The files of an exported folder. One of them, OpenGoals.v, is the user's."""

from __future__ import annotations

import re
from dataclasses import dataclass

from coq_export.development import Development, Goal
from coq_export.library import sources
from coq_export.printing import wrapped

OPEN_GOALS = "OpenGoals.v"
MARK = "Written by hydla coq."
"""In the first line of each file that the next export may replace."""

_HEADER = f"(* {MARK} The next export replaces this file. *)\n"
_SCOPES = "Local Open Scope term_scope.\nLocal Notation t := Time.\n"
_MAKEFILE = f"""\
# {MARK} `make` checks the proofs, and `make assumptions` shows what they rest on.
COQC ?= coqc
COQ = $(COQC) -q -noglob -w -ambiguous-paths -R theories HydLa

Proofs.vo: Model.vo $(if $(shell grep -l '^Require Import.* OpenGoals' Proofs.v),OpenGoals.vo)
Proofs.vo: $(if $(shell grep -l '^From HydLa Require Balls' Proofs.v),theories/thesis)
OpenGoals.vo: Model.vo
Model.vo: theories/built

assumptions: Proofs.vo
\t@$(COQ) Assumptions.v

%.vo: %.v
\t$(COQ) $<

theories/built: $(wildcard theories/*/*.v)
\t$(MAKE) -C theories built

theories/thesis: theories/built
\t$(MAKE) -C theories thesis

.PHONY: assumptions
"""
_INTRODUCTION = """\
(* The goals that are left to you: put a proof that ends in Qed in place of each stub.
   Exporting again keeps all that you write here. It only adds and removes stubs. *)
From HydLa Require Import Library.
Require Import Model.
"""
_STUB = re.compile(r"\nLemma ((?:run\d+|claim)_\w+) : [\w ()]+\.\nProof\. Admitted\.\n")
_LEMMA = re.compile(r"\b(?:Lemma|Theorem|Fact|Remark|Corollary|Proposition|Definition|Example)\s+([\w']+)")


@dataclass(frozen=True)
class Folder:
    files: dict[str, str]
    """By their paths within it."""
    open_goals: tuple[str, ...]
    """Those that stand in OpenGoals.v and are admitted there."""


def _without_comments(text: str) -> str:
    kept, depth = [], 0
    for token in re.split(r"(\(\*|\*\))", text):
        depth += token == "(*"
        kept.append(" " if depth else token)
        depth -= token == "*)" and depth > 0
    return "".join(kept)


def _lemmas(text: str) -> dict[str, bool]:
    """Each with whether it is admitted."""
    pieces = _LEMMA.split(_without_comments(text))
    return {
        name: bool(re.search(r"\bAdmitted\b", rest))
        for name, rest in zip(pieces[1::2], pieces[2::2], strict=True)
    }


def _stub(goal: Goal) -> str:
    return f"\nLemma {goal.name} : {goal.statement}.\nProof. Admitted.\n"


def _merged(existing: str | None, goals: list[Goal]) -> str:
    """The user's text, less the untouched stubs that are no longer open, and with the new ones."""
    wanted = {goal.name: _stub(goal) for goal in goals if goal.tactic is None}
    text = _INTRODUCTION if existing is None else existing

    def needed(stub: re.Match[str]) -> bool:
        # A proof of the user's may rest on it.
        return wanted.get(stub[1]) == stub[0] or bool(re.search(rf"\b{stub[1]}\b", written))

    written = _without_comments(_STUB.sub("", text))
    text = _STUB.sub(lambda stub: stub[0] * needed(stub), text)
    present = _lemmas(text)
    return text + "".join(stub for name, stub in wanted.items() if name not in present)


def _lemma(goal: Goal) -> str:
    return f"Lemma {goal.name} : {goal.statement}.\n" + wrapped(f"Proof. {goal.tactic}. Qed.")


def layout(development: Development, existing: str | None = None) -> Folder:
    """`existing` is the text of OpenGoals.v, if the folder has one."""
    goals = development.goals
    own = _merged(existing, goals)
    lemmas = _lemmas(own)
    # What the user has proved is used. What is admitted there, and proved here, is not.
    left = [g.name for g in goals if g.name in lemmas and (g.tactic is None or not lemmas[g.name])]
    skipped = set(left)
    steps = (
        s if isinstance(s, str) else _lemma(s)
        for s in development.steps
        if isinstance(s, str) or s.name not in skipped
    )
    imports = f"{_HEADER}From HydLa Require Import Library.\n"
    thesis = "From HydLa Require Balls.\n" * development.uses_thesis
    files = {
        **sources(),
        "Makefile": _MAKEFILE,
        "_CoqProject": f"# {MARK}\n-R theories HydLa\n-arg -w -arg -ambiguous-paths\n",
        "Model.v": imports + _SCOPES + "\n".join(development.printer.lines) + "\n",
        "Proofs.v": f"{imports}{thesis}Require Import Model{' OpenGoals' * bool(left)}.\n{_SCOPES}"
        + "\n".join(steps)
        + "\n",
        "Assumptions.v": f"{_HEADER}Require Proofs.\nPrint Assumptions Proofs.{development.theorem}.\n",
    }
    if left or existing is not None:
        files[OPEN_GOALS] = own
    return Folder(files, tuple(name for name in left if lemmas[name]))
