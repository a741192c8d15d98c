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
STANDARD_AXIOMS = {
    "classic": "Classical_Prop",
    "sig_forall_dec": "ClassicalDedekindReals",
    "sig_not_dec": "ClassicalDedekindReals",
    "constructive_indefinite_description": "ClassicalEpsilon",
    "functional_extensionality_dep": "FunctionalExtensionality",
}
"""The axioms on which the standard library's reals and classical choice rest, each with its module."""

_HEADER = f"(* {MARK} The next export replaces this file. *)\n"
_SCOPES = "Local Open Scope term_scope.\nLocal Notation t := Time.\n"
_MAKEFILE = f"""\
# {MARK} `make` checks the proofs, and `make assumptions` shows what they rest on.
COQC ?= coqc
COQ = $(COQC) -q -noglob -w -ambiguous-paths -R theories HydLa

Proofs.vo: Model.vo $(if $(shell grep -l '^Require OpenGoals' Proofs.v),OpenGoals.vo)
Proofs.vo: $(if $(shell grep -l '^From HydLa Require Balls' Proofs.v),theories/thesis)
OpenGoals.vo: Model.vo
Model.vo: theories/built

# File times miss an older file that is moved back. So each NAME.sum has the checksums of what was built.
sums = cksum $(1).v $(1).vo 2>/dev/null
$(foreach f,Model OpenGoals Proofs,$(shell $(call sums,$(f)) | cmp -s - $(f).sum || echo $(f).vo)): changed

assumptions: Proofs.vo
\t@$(COQ) Assumptions.v

%.vo: %.v
\t$(COQ) $<
\t@$(call sums,$*) > $*.sum

theories/built: changed
\t@$(MAKE) -s -C theories built

theories/thesis: theories/built changed
\t@$(MAKE) -s -C theories thesis

.PHONY: assumptions changed
"""
_INTRODUCTION = """\
(* The goals that are left to you: put a proof that ends in Qed in place of each stub.
   Exporting again keeps all that you write here. It only adds and removes stubs. *)
From HydLa Require Import Library.
Require Import Model.
"""
_RUNS_ALONE = """
(* Added by hydla coq. Below, "equivalent" speaks of runs alone: Proofs.v compares the variables. *)
Local Notation equivalent := same_runs."""
_STUB = re.compile(r"\nLemma ((?:run\d+|claim)_\w+) : [\w ()]+\.\nProof\. Admitted\.\n")
_LEMMA = re.compile(r"\b(?:Lemma|Theorem|Fact|Remark|Corollary|Proposition|Definition|Example)\s+([\w']+)")
_ARGUMENT = re.compile(r"\s*(?!(?:as|at|by|else|end|in|then|using|with)\b)([\w']+(?:\.\w[\w']*)*|\()")
_SCOPE = re.compile(r"%\w+")
_PROGRAM = re.compile(r"the_program|program_[ab]|P|_")
"""First arguments that show a `satisfied` with two arguments to lack its formula, and not its program."""


@dataclass(frozen=True)
class Folder:
    files: dict[str, str]
    """The text of each file, by its path within the folder."""
    open_goals: tuple[str, ...]
    """The names of the goals that are admitted in OpenGoals.v."""
    uses_open_goals: bool
    uses_thesis: bool


def _without_comments(text: str) -> str:
    """Coq text with blanks in place of its comments, so that all else keeps its position."""
    kept, depth = [], 0
    for token in re.split(r"(\(\*|\*\))", text):
        depth += token == "(*"
        kept.append(" " * len(token) if depth else token)
        depth -= token == "*)" and depth > 0
    return "".join(kept)


def _lemmas(text: str) -> dict[str, bool]:
    """The names of the lemmas in Coq text, each with whether it is admitted."""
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


def _with_runs_alone(text: str) -> str:
    """Keeps a proof of `claim_equivalence` that was written when `equivalent` meant what `same_runs` does."""
    code = _without_comments(text)
    use = re.search(r"\bequivalent\b", code)
    if not use or "claim_equivalence" not in _lemmas(text) or re.search(r"\bsame_(runs|variables)\b", code):
        return text
    # An import that came later would bring the library's meaning back.
    imports = re.finditer(r"\b(Import|Export)\b.*?\.(?=\s)", code[: use.start()], re.DOTALL)
    place = max((sentence.end() for sentence in imports), default=None)
    return text if place is None else text[:place] + _RUNS_ALONE + text[place:]


def _arguments(code: str, place: int) -> tuple[list[str], str]:
    """The arguments that follow a place in Coq text, and the character after them."""
    found = []
    while argument := _ARGUMENT.match(code, place):
        place, depth = argument.end(), int(argument[1] == "(")
        while depth and place < len(code):
            depth += (code[place] == "(") - (code[place] == ")")
            place += 1
        found.append(code[argument.start(1) : place])
        place = scope.end() if (scope := _SCOPE.match(code, place)) else place
    return found, code[place:].lstrip()[:1]


def _with_program(text: str, program: str) -> str:
    """Keeps a `satisfied s f` that was written before R7, which needs the program as a first argument."""
    code = _without_comments(text)
    # The word may be the user's own, or that of the literal reading.
    if "satisfied" in _lemmas(text) or re.search(r"\b(Fixpoint\s+satisfied|Import\s+Literal)\b", code):
        return text
    for use in reversed([*re.finditer(r"(?<![\w.'])satisfied(?![\w'])", code)]):
        arguments, following = _arguments(code, use.end())
        # Words that end in a bracket are a list of what to unfold, as in `cbn [satisfied eval holds]`.
        if len(arguments) == 2 and following != "]" and not _PROGRAM.fullmatch(arguments[0]):
            text = f"{text[: use.end()]} {program}{text[use.end() :]}"
    return text


def _migrated(text: str, development: Development) -> str:
    """The user's text, with what the library has changed since a release that may have written it."""
    # Of two programs, Coq has to infer which is meant.
    program = "the_program" if "the_program" in development.statement.split() else "_"
    return _with_program(_with_runs_alone(text), program)


def _lemma(goal: Goal) -> str:
    return f"Lemma {goal.name} : {goal.statement}.\n" + wrapped(f"Proof. {goal.tactic}. Qed.")


def _users_proofs(names: list[str]) -> str:
    """Coq text that takes these proofs from OpenGoals.v into a module `Yours`, and nothing else.

    Were that file imported outright, its names and notations could change what Proofs.v states.
    """
    lines = "".join(f"  Definition {name} := {name}.\n" for name in names)
    return f"Require OpenGoals.\nModule Yours.\n  Import OpenGoals.\n{lines}End Yours.\n" * bool(names)


def _assumptions(development: Development) -> str:
    theorem, modules = f"Proofs.{development.theorem}", " ".join(dict.fromkeys(STANDARD_AXIOMS.values()))
    return f"""\
Require Import Model.
(* The claim is read before any file of the user's is loaded. *)
{wrapped(f"Definition the_claim : Prop := {development.statement}.")}
(* Only the standard axioms are imported, so any other is printed with the name of its file. *)
From Coq Require Import {modules}.
Require Proofs.
Definition the_proof : the_claim := {theorem}.
Set Printing Depth 1000000.
Print Assumptions {theorem}.
"""


def layout(development: Development, existing: str | None = None) -> Folder:
    """The files for an export. `existing` is the text of OpenGoals.v, if the folder already has one."""
    goals = development.goals
    own = _migrated(_merged(existing, goals), development)
    lemmas = _lemmas(own)
    # What the user has proved is used. What is admitted there, and proved here, is not.
    left = [g.name for g in goals if g.name in lemmas and (g.tactic is None or not lemmas[g.name])]
    users = set(left)

    def text(step: Goal | str) -> str:
        if isinstance(step, str):
            return step
        if step.name in users:
            return wrapped(f"Definition {step.name} : {step.statement} := Yours.{step.name}.")
        return _lemma(step)

    imports = f"{_HEADER}From HydLa Require Import Library.\n"
    thesis = "From HydLa Require Balls.\n" * development.uses_thesis
    files = {
        **sources(),
        "Makefile": _MAKEFILE,
        "_CoqProject": f"# {MARK}\n-R theories HydLa\n-arg -w -arg -ambiguous-paths\n",
        "Model.v": imports + _SCOPES + "\n".join(development.printer.lines) + "\n",
        "Proofs.v": f"{imports}{thesis}Require Import Model.\n{_users_proofs(left)}{_SCOPES}"
        + "\n".join(map(text, development.steps))
        + "\n",
        "Assumptions.v": imports + _assumptions(development),
    }
    if left or existing is not None:
        files[OPEN_GOALS] = own
    # A proof of the user's may need the theorems about the thesis, too.
    named = bool(left and re.search(r"\b(Balls?|Flights|Thesis)\b", _without_comments(own)))
    return Folder(
        files, tuple(name for name in left if lemmas[name]), bool(left), development.uses_thesis or named
    )
