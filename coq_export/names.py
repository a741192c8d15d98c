"""Users' names, made safe for Coq, and users' text, made safe for its comments."""

from __future__ import annotations

import re
from functools import cache
from itertools import count

from coq_export.library import sources

_KEYWORDS = """
    _ as at by cofix discriminated else end exists exists2 fix for forall fun if in lazymatch let match mod
    multimatch return then using where with IF Prop SProp Set Type Axiom CoFixpoint Definition Fixpoint
    Hypothesis Parameter Theorem Variable Admitted admit Lemma Proof Qed Require Import Abort Eval Inline
    Conjecture andthen nat bool list true false None Some O S I R conj pair nil cons prev is of nosimpl t c
    fst List eq_refl
"""
_FREE = """
    among_states among_states_iff bridges_more gains gains_in gains_module gains_state guard_reads
    is_smoother is_state jumps_less keeps_bridges s1_of_real_states same_variables satisfied_if_real
    some_guard_reads stateless states_are_real states_problem undefined undefined_in valid_gains_bridge
    valid_gains_in valid_gains_state valid_undefined
"""
"""Words of the library that no export uses, and that released folders may have as a user's names."""
_LONGEST_STEM = 60
"""Characters kept of a user's name, so that it fits a line. Names that then agree get suffixes."""
_GENERATED = re.compile(r"(run|store|segment|atlas|rival)\d+(_\w+)?|(the|program|claim)_\w+")
_DECLARED = re.compile(
    r"(?:Definition|Fixpoint|Inductive|Record|Lemma|Theorem)\s+(\w+)|\b([A-Z]\w+)|[{;]\s*(\w+) :"
)


@cache
def _reserved() -> frozenset[str]:
    """Coq's keywords, and whatever the library declares: an export may need any of it.

    A word that enters or leaves this set changes a name in Model.v, which a user's proof may rely on. So a
    new word of the library goes into `_FREE`.
    """
    imported = (text for path, text in sources().items() if "/Trusted/" in path or "/Checking/" in path)
    code = re.sub(r"\(\*.*?\*\)", "", "".join(imported), flags=re.DOTALL)
    declared = {name for found in _DECLARED.findall(code) for name in found}
    return frozenset(_KEYWORDS.split()) | declared.difference(_FREE.split())


class Names:
    """Hands out identifiers, each once."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def fresh(self, wish: str) -> str:
        """An unused identifier like `wish`. It has no prime, so it is also unused with primes added."""
        stem = re.sub(r"[^A-Za-z0-9]+", "_", wish).strip("_")[:_LONGEST_STEM]
        stem = stem if stem[:1].isalpha() and not _GENERATED.fullmatch(stem) else f"v_{stem}"
        for name in (stem + ("" if n == 0 else "_" if n == 1 else f"_{n}") for n in count()):
            if name not in self._taken and name not in _reserved():
                break
        self._taken.add(name)
        return name


def comment(text: str) -> str:
    """A Coq comment of one line, whose text cannot end it, open another or start a string."""
    plain = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return "(* " + plain.replace('"', "'").replace("(*", "( *").replace("*)", "* )") + " *)"
