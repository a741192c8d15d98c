"""HyLaGI's programs, with their own options."""

import pytest

from checker.analyses.crosscheck import crosscheck
from checker.analyses.limits import Limits
from checker.analyses.simulate import simulate
from checker.formats.candidates import read_candidate
from checker.formats.programs import read_program
from checker.views.crosscheck import crosscheck_text
from semantics.errors import InputError
from tests.operational.support import assert_values, at, equals
from tests.support import corpus, corpus_names

UNDECIDED = {
    "benchmarks/filtered_oscillator_4": "too large",
    "benchmarks/switching_5": "degree 5",
    "benchmarks/two_tanks": "no closed form",
    "benchmarks/vehicle_platoon_3": "9 parameters",
    "interval/bouncing_particle_parabola": "too large",
    "interval/circle": "no closed form",
    "interval/floor_sin": "too large",
    "interval/planet_tunnel_easy": "too large",
    "interval/two_tanks": "no closed form",
}


def against_record(name):
    path = corpus() / name
    program = read_program(str(path))
    return crosscheck(program, against=read_candidate(str(path.with_suffix(".hydat")), program))


@pytest.mark.parametrize("name", [n for n in corpus_names("runs/*.hydla") if n != "runs/cars.hydla"])
def test_each_recorded_run_is_among_ours_and_ours_are_solutions(name):
    result = against_record(name)
    assert result.verdict == "agree", crosscheck_text(result)
    assert not any(recorded.outlasts for recorded in result.recorded)


def test_for_cars_ours_is_a_solution_and_the_record_is_not():
    result = against_record("runs/cars.hydla")
    (ours,), (theirs,) = result.simulated, result.recorded
    assert (ours.verdict.outcome, theirs.verdict.fault.clause) == ("solution", "trajectory")
    assert equals(theirs.difference.time, "(8 + sqrt(523))/9")


@pytest.mark.parametrize("name", [n for n in corpus_names("models/*/*.hydla") if "continuous_ask" not in n])
def test_each_model_comes_to_an_end(name):
    program = read_program(str(corpus() / name))
    if reason := UNDECIDED.get(name.removeprefix("models/").removesuffix(".hydla")):
        simulation = simulate(program)
        assert simulation.verdict == "undecided" and reason in simulation.deciding.stop.reason
    else:
        assert simulate(program).verdict == "simulated"
        # Without truncation, the values of these two grow fast.
        result = crosscheck(program, Limits(4 if "billiards" in name or "circle_eps" in name else 6))
        assert result.verdict == "agree", crosscheck_text(result)


def test_a_recursion_through_local_variables():
    (run,) = simulate(read_program(str(corpus() / "models/exists/factorial.hydla"))).runs
    assert_values(at(run, 1), "x = 120")


def test_uncountably_many_copies_are_refused():
    with pytest.raises(InputError, match="uncountably many"):
        simulate(read_program(str(corpus() / "models/exists/continuous_ask.hydla")))
