"""The manual, the Python definition and the Coq definition have the same clauses and the same repairs."""

import ast
import re
from itertools import product

import pytest

from tests.support import ROOT, expected

MANUAL = "docs/semantics.md"
PYTHON = "semantics/declarative/definition"
SEARCH = "semantics/declarative/rivals"
FORMULAS = "semantics/constraints/formulas.py"
COQ = "coq_export/theories/Trusted"
REPAIR = re.compile(r"\bR\d+\b")
FILES = [
    ROOT / MANUAL,
    ROOT / FORMULAS,
    *(ROOT / PYTHON).glob("*.py"),
    *(ROOT / SEARCH).glob("*.py"),
    *(ROOT / COQ).glob("*.v"),
]
TEXTS = {file.relative_to(ROOT).as_posix(): file.read_text("utf-8") for file in FILES}


def table(manual, header):
    """The rows of the table whose header starts so, as lists of cells without backticks."""
    lines = manual[manual.index(f"\n{header}") :].strip().split("\n\n")[0].splitlines()[2:]
    return [[cell.strip().replace("`", "") for cell in line.split("|")[1:-1]] for line in lines]


def python_definitions(text):
    """Each function, method and class, with its docstring."""
    nodes = (n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.FunctionDef | ast.ClassDef))
    return {node.name: ast.get_docstring(node) or "" for node in nodes}


def coq_definitions(text):
    """Each definition, with the comment just before it."""
    found = re.findall(r"(?:\(\*\*((?:(?!\*\)).)*)\*\)\n)?^(?:Definition|Fixpoint) (\w+)", text, re.S | re.M)
    return {name: comment for comment, name in found}


def rules(texts):
    """The clauses and repairs that each of the sources has."""

    def repairs(folder):
        return {r for path, text in texts.items() if path.startswith(folder) for r in REPAIR.findall(text)}

    manual, dynamic = texts[MANUAL], texts[f"{COQ}/Dynamic.v"]
    enum = texts[f"{PYTHON}/verdict.py"].split("class Clause")[1].split("\n\n\n")[0]
    in_coq = re.findall(r"clause_(\w+) :", dynamic) + re.findall(r"(trajectory) P p x tau /\\", dynamic)
    return {
        "the manual": {row[0] for row in table(manual, "| Clause |") + table(manual, "| | Rule |")},
        "the manual's index": {row[0] for row in table(manual, "| Rule | Name |")},
        "the Python": set(re.findall(r'= "(.+?)"', enum)) | repairs(PYTHON),
        "the Coq": {name.replace("_", "-") for name in in_coq} | repairs(COQ),
    }


def mismatches(texts):
    sources = rules(texts)
    every = set().union(*sources.values())
    found = [f"{source} lacks {rule}" for source, own in sources.items() for rule in sorted(every - own)]
    for rule, names, python, coq, searches in table(texts[MANUAL], "| Rule | Name |"):
        stated = python_definitions(texts[f"{PYTHON}/{python}"]), coq_definitions(texts[f"{COQ}/{coq}"])
        for (file, definitions), name in product(zip((python, coq), stated, strict=True), names.split(", ")):
            if name not in definitions:
                found.append(f"{file} lacks {name}")
            elif REPAIR.fullmatch(rule) and rule not in REPAIR.findall(definitions[name]):
                found.append(f"{name} in {file} does not cite {rule}")
        for module, function in re.findall(r"(\w+)\.(\w+)", searches):
            if function not in python_definitions(
                texts[FORMULAS if module == "formulas" else f"{SEARCH}/{module}.py"]
            ):
                found.append(f"{module}.py lacks {function}")
    return found


def test_the_three_agree():
    assert mismatches(TEXTS) == []


@pytest.mark.parametrize(
    ("path", "old", "new", "mismatch"),
    [
        (MANUAL, "| `spike` | After", "| `peak` | After", "the manual lacks spike"),
        (MANUAL, "| R4 | Against", "| R99 | Against", "the Coq lacks R99"),
        (MANUAL, "| R3 | `inherited`", "| R2 | `inherited`", "the manual's index lacks R3"),
        (f"{PYTHON}/store.py", "def s4(", "def s5(", "store.py lacks s4"),
        (f"{PYTHON}/verdict.py", '    S3 = "s3"\n', "", "the Python lacks s3"),
        (f"{PYTHON}/beats.py", "R4: a component", "A component", "held in beats.py does not cite R4"),
        (f"{PYTHON}/beats.py", "R1, R4 and R8: a", "R1, R4 and R99: a", "the manual lacks R99"),
        (f"{COQ}/Dynamic.v", "  clause_s2_1 : s2_1 P p x E Q t;\n", "", "the Coq lacks s2-1"),
        (f"{COQ}/Future.v", "Definition has_future", "Definition lasts", "Future.v lacks has_future"),
        (f"{SEARCH}/gains.py", "def kept_continuities", "def kept", "gains.py lacks kept_continuities"),
        (FORMULAS, "def candidate_set", "def allowed", "formulas.py lacks candidate_set"),
    ],
)
def test_a_rule_that_one_of_them_lacks_is_noticed(path, old, new, mismatch):
    assert old in TEXTS[path]
    assert mismatch in mismatches(TEXTS | {path: TEXTS[path].replace(old, new)})


@pytest.mark.parametrize("rule", sorted(rules(TEXTS)["the manual"]))
def test_each_rule_decides_a_case(rule):
    """A clause that `check` never asked would reject nothing."""
    rows = expected("conformance")
    if REPAIR.fullmatch(rule):
        (witnesses,) = (row[3] for row in table(TEXTS[MANUAL], "| | Rule |") if row[0] == rule)
        cases = {row["candidate"] for row in rows} | {
            f"ordinary/{r['candidate']}" for r in expected("ordinary")
        }
        assert {f"{name}.traj" for name in witnesses.split(", ")} <= cases
    else:
        assert rule in {row["clause"] for row in rows}


def test_the_definition_stays_short():
    assert sum(text.count("\n") for path, text in TEXTS.items() if path.startswith(PYTHON)) <= 1200
