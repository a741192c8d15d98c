"""The command: `python -m tools.mutation`, from the root of the repository."""

from __future__ import annotations

import hashlib
import json
import re
import sys
from collections import Counter
from pathlib import Path

import click
import hypothesis
import pytest

from tools.mutation.mutants import Mutant, mutants_of, stale_give_ups
from tools.mutation.trials import Result, Trials

ROOT = Path(__file__).resolve().parents[2]
_TESTS = (
    "tests/guards",
    "tests/declarative",
    "tests/model",
    "tests/reals",
    "tests/net/test_models_on_a_grid.py",
)
_NOT_TRUSTED = {
    "semantics/reals/solvers/sympy_odes.py",  # what these two offer is put back into the equations
    "semantics/reals/solvers/sympy_server.py",
    "semantics/reals/numbers/printing.py",
    "semantics/reals/cells/ranges.py",  # these two only write results
    "semantics/model/load.py",  # the parser's last stage, which tests/syntax covers
}
_ONLY_GIVE_UPS = {"completion", "deviations"}
"""These packages propose completions, which are then checked, or rule them out: no `solution` needs them."""
_TOO_SLOW = ("test_invariance", "two_thousand", "ever_closer", "set_operations")
"""Tests that take several times as long as a mutant has, so that recording their coverage is a waste."""


def trusted_sources() -> dict[str, bytes]:
    """The arithmetic, the model, the constraints, and the declarative package."""
    files = [*ROOT.glob("semantics/reals/**/*.py"), *ROOT.glob("semantics/model/*.py")]
    files += [*ROOT.glob("semantics/constraints/*.py"), *ROOT.glob("semantics/declarative/**/*.py")]
    paths = {file.relative_to(ROOT).as_posix() for file in files} - _NOT_TRUSTED
    return {path: (ROOT / path).read_bytes() for path in sorted(paths)}


def chosen(mutants: list[Mutant], size: int, seed: int) -> list[Mutant]:
    """All the give-ups, and a sample of the rest, half of it from the declarative package.

    The sample is drawn by name, so that an edit to the code changes it little.
    """
    slips = [m for m in mutants if not m.gives_up and Path(m.path).parent.name not in _ONLY_GIVE_UPS]
    slips.sort(key=lambda mutant: hashlib.sha256(f"{seed} {mutant.name}".encode()).digest())
    declarative = [mutant for mutant in slips if "/declarative/" in mutant.path]
    others = [mutant for mutant in slips if "/declarative/" not in mutant.path]
    sample = {*declarative[: size // 2], *others[: size // 2]}
    return [mutant for mutant in mutants if mutant.gives_up or mutant in sample]


def summary(results: dict[Mutant, Result]) -> str:
    statuses = ("killed", "hung", "survived", "unreached")
    lines = [f"{'':10}{'tried':>10}" + "".join(f"{status:>10}" for status in statuses)]
    for kind, wanted in (("give-ups", {True}), ("ordinary", {False}), ("all", {True, False})):
        counts = Counter[str](r.status for mutant, r in results.items() if mutant.gives_up in wanted)
        lines.append(f"{kind:10}{counts.total():10}" + "".join(f"{counts[s]:10}" for s in statuses))
    return "\n".join(lines)


@click.command()
@click.argument("tests", nargs=-1)
@click.option("--sample", default=400, show_default=True, help="How many ordinary mutants to try.")
@click.option("--seed", default=0, show_default=True, help="Which sample to draw.")
@click.option("--only", default="", metavar="REGEX", help="Only the mutants whose names match.")
@click.option("--survivors", is_flag=True, help="Only the mutants that the record has as not killed.")
@click.option("--seconds", default=2.0, show_default=True, help="Processor time for each mutant.")
@click.option("--record", default=ROOT / "build" / "mutants.json", type=Path, help="Where results are kept.")
def main(
    tests: tuple[str, ...], sample: int, seed: int, only: str, survivors: bool, seconds: float, record: Path
) -> None:
    """Tries mutants of the trusted code against TESTS, and prints those that no test kills."""
    sources = trusted_sources()
    everything = [mutant for path, source in sources.items() for mutant in mutants_of(path, source)]
    if stale := stale_give_ups(everything):
        raise click.ClickException(f"tools/mutation/mutants.py lists a give-up that is gone: {stale[0]}")
    known = {k: Result(*r) for k, r in json.loads(record.read_text()).items()} if record.exists() else {}
    if survivors:
        mutants = [m for m in everything if m.name in known and not known[m.name].killer]
        mutants = [m for m in mutants if re.search(only, m.name)]
    else:
        mutants = chosen([m for m in everything if re.search(only, m.name)], sample, seed)
    results: dict[Mutant, Result] = {}

    def work(trials: Trials) -> None:
        for mutant in mutants:
            suspect = known[mutant.name].killer if mutant.name in known else ""
            result = results[mutant] = known[mutant.name] = trials.result(mutant, seconds, suspect)
            if not result.killer:
                kind = "give-up" if mutant.gives_up else "ordinary"
                tried = f"{result.passed} of {result.covering} tests"
                click.echo(f"{result.status} {kind}, line {mutant.lines[0]}, {tried}: {mutant.name}")

    # Shrinking a failure would take longer than finding it.
    phases = [hypothesis.Phase.explicit, hypothesis.Phase.generate]
    hypothesis.settings.register_profile("mutation", phases=phases, database=None)
    hypothesis.settings.load_profile("mutation")
    arguments = [
        "-qq",
        "--disable-warnings",
        "-p",
        "no:cacheprovider",
        "-k",
        f"not ({' or '.join(_TOO_SLOW)})",
    ]
    code = pytest.main([*arguments, *(tests or _TESTS)], [Trials(ROOT, sources, work)])
    record.parent.mkdir(parents=True, exist_ok=True)
    record.write_text(json.dumps(known, indent=0))
    click.echo(f"{summary(results)}\nof {len(everything)} possible mutants")
    sys.exit(code)


if __name__ == "__main__":
    main()
