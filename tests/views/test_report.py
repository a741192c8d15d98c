"""Reports, as headless Chromium shows them."""

import math
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

import hydla
from checker.formats.programs import read_program
from checker.views.report.numeric import numeric, numeric_from
from checker.views.report.page import DrawnEdge, DrawnGraph, DrawnNode, page
from semantics.model.values import Evaluator, parameter_value
from semantics.reals import Real, Region, T
from semantics.syntax.parser import parse_term
from tests.cli.running import BALL, BOUNCE, CONFORMANCE, EXAMPLES, KICK, run
from tests.support import CASES, ROOT, corpus, lacking

ROOT2 = pytest.approx(math.sqrt(2))


@pytest.fixture(scope="module")
def browser():
    binary, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (binary and driver):
        lacking("the browser tests need Debian's chromium and chromium-driver")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    for argument in (
        "headless",
        "no-sandbox",
        "disable-gpu",
        "disable-dev-shm-usage",
        "window-size=1300,1200",
    ):
        options.add_argument(f"--{argument}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        chrome.set_network_conditions(offline=True, latency=0, throughput=0)
        yield chrome


class Page:
    def __init__(self, browser, path):
        self.browser, self.path = browser, path

    def open(self, command, *arguments, code=0):
        flag = "-o" if command == "report" else "--report"
        result = run(command, *arguments, flag, self.path)
        assert result.exit_code == code, result.output
        self.browser.get(self.path.as_uri())

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent)"
        return self.browser.execute_script(script, selector)

    def table(self, name):
        return dict(zip(self.texts(f"#{name} th"), self.texts(f"#{name} td"), strict=True))

    def points(self, row, kind, plot="timeline"):
        traces = self.browser.execute_script(f"return document.getElementById('{plot}').data")
        chosen = [trace for trace in traces if (trace["meta"], trace["name"]) == (row, kind)]
        return [p for trace in chosen for p in zip(trace["x"], trace["y"], strict=True) if p[0] is not None]

    def shapes(self):
        shapes = self.browser.execute_script("return document.getElementById('timeline').layout.shapes")
        return {shape["name"]: (shape["x0"], shape["x1"]) for shape in shapes}

    def choose(self, name, index):
        Select(self.find(f"#{name}")).select_by_index(index)


@pytest.fixture
def shown(browser, tmp_path):
    """A page must raise no error and fetch nothing."""
    yield Page(browser, tmp_path / "report.html")
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


def test_jumps_bottom_and_bands(shown):
    shown.open("report", BALL, BOUNCE)
    assert shown.find("h1").text.startswith("solution")
    assert shown.points("y'", "value") == [(0, 0), (ROOT2, pytest.approx(8 * math.sqrt(2)))]
    assert shown.points("y'", "limit") == [(ROOT2, pytest.approx(-10 * math.sqrt(2)))]
    assert shown.points("y", "limit") == []
    assert [t for t, _ in shown.points("y''", "bottom")] == [ROOT2]
    assert shown.texts("#timeline .textpoint") == ["⊥"]
    assert all(y == pytest.approx(10 - 5 * t * t) for t, y in shown.points("y", "curve") if t < 1.4)
    assert shown.texts("#timeline .y4tick") == ["INIT", "FALL", "BOUNCE"]
    assert shown.points("modules", "dropped-instant") == [(ROOT2, 1)]
    assert "fault" not in shown.shapes()


def test_choosing_a_phase_and_a_plane(shown):
    shown.open("report", BALL, BOUNCE)
    shown.choose("phase", 1)
    assert shown.table("values")["y"] == "10 - 5*t^2" and shown.shapes()["chosen"] == (0, ROOT2)
    mark = shown.find("#timeline .textpoint")
    ActionChains(shown.browser).move_to_element(mark).pause(0.3).click().perform()
    values, store = shown.table("values"), shown.table("store")
    assert (values["y'"], values["y''"]) == ("8*sqrt(2)", "⊥")
    assert store["FALL"] == "(dropped) y'' = -10" and store["BOUNCE"].endswith("Cont(y); RightCont(y')")
    assert shown.points("plane", "value", "plane")[0] == (10, 0)
    shown.choose("plane-x", 2)
    assert shown.points("plane", "value", "plane")[0] == (-10, 0)
    shown.find("#components input").click()
    assert shown.points("y", "curve") == [] != shown.points("y'", "curve")


def test_a_rejection_marks_the_time_and_draws_the_rival(shown):
    shown.open("report", BALL, KICK, code=1)
    assert shown.shapes()["fault"] == (1, 1) and shown.shapes()["unchecked"] == (1, 2.5)
    rival = shown.points("y", "rival")
    assert rival[0] == (1, 5) and all(y == pytest.approx(10 - 5 * t * t) for t, y in rival)
    assert shown.points("y", "curve")[-1] == (2.5, 1.25)


def test_a_rival_just_after_a_time(shown):
    shown.open("report", CONFORMANCE / "ball.hydla", CONFORMANCE / "ball.light.traj", code=1)
    assert {y for t, y in shown.points("y''", "rival") if t > math.sqrt(2)} == {-10}


def test_a_fault_at_time_zero(shown):
    shown.open("report", CONFORMANCE / "drop.hydla", CONFORMANCE / "drop.too_wide.traj", code=1)
    assert shown.shapes()["fault"] == (0, 0) and shown.points("y", "curve")
    assert shown.points("y''", "limit") == [] and "START" in shown.texts("#timeline .y4tick")


def test_parameters_and_branches(shown):
    shown.open("report", EXAMPLES / "roof.hydla", EXAMPLES / "roof.traj")
    assert [label.partition("given ")[2] for label in shown.texts("#branch option")] == [
        "9 < h < 10",
        "10 < h < 11",
    ]
    slider = shown.find("input[type=range]")
    slider.send_keys(Keys.END)
    assert "No branch" in shown.find("#note").text
    slider.send_keys(Keys.ARROW_LEFT)
    height = float(slider.get_attribute("value"))
    assert 10 < height < 11 and shown.points("y", "value")[0] == (0, pytest.approx(height))
    assert (
        shown.points("y", "value")[1][1] == 15 and shown.find("#branch").get_attribute("selectedIndex") == "1"
    )
    shown.choose("branch", 0)
    assert 9 < shown.points("y", "value")[0][1] < 10 and len(shown.texts("#phase option")) == 2


def test_every_branch_of_a_recorded_tree_is_drawn(shown):
    runs = corpus() / "runs"
    shown.open("report", runs / "roof_bouncing.hydla", runs / "roof_bouncing.hydat")
    for index in range(3):
        shown.choose("branch", index)
        highest = max(y for _, y in shown.points("y", "curve"))
        assert highest == pytest.approx([14.5, 15, 15][index], abs=0.01)


def test_the_page_computes_what_the_exact_values_are(shown):
    shown.open("report", BALL, BOUNCE)
    texts = (
        "t^3/7-Pi*t",
        "exp(-t)*sin(2*t)/(1+t^2)",
        "sqrt(t)+t^(1/3)",
        "log(t)*atan(t)",
        "t*root(t^5-t-1,1,2)",
    )
    for text in texts:
        function = Evaluator(Region(), parameter_value).value(parse_term(text))
        for formula in (numeric(function), numeric_from(Real.of(2), function)):
            drawn = shown.browser.execute_script("return evaluate(arguments[0], new Map(), 3)", formula)
            assert drawn == pytest.approx(function.substitute({T: Real.of(3)}).approximate())


def test_a_late_piece_is_drawn_without_cancellation(shown, tmp_path):
    (tmp_path / "a.hydla").write_text("[](x >= 0).")
    (tmp_path / "a.traj").write_text(
        "at 0: x = 0\nuntil 10^6: x = 0\nat 10^6: x = 0\nuntil 10^6+1: x = (t-10^6)^4"
    )
    shown.open("report", tmp_path / "a.hydla", tmp_path / "a.traj")
    assert shown.points("x", "curve")[-1] == (10**6 + 1, 1)


def test_modules_that_are_never_dropped_share_a_band_in_a_large_program(shown, tmp_path):
    (tmp_path / "a.hydla").write_text(BALL.read_text() + "L(i) <=> [](y < 10 + i). {L(i) | i in {1..50}}.")
    shown.open("report", tmp_path / "a.hydla", BOUNCE)
    assert shown.texts("#timeline .y4tick") == ["FALL", "52 other modules"]


HOSTILE = '<img src=x onerror=alert(1)><b>&amp;$title${data}<!--<script>"];(*'


def test_names_full_of_markup_stay_text(shown, tmp_path):
    program, candidate = tmp_path / f"{HOSTILE}.hydla", tmp_path / "a.traj"
    comment = f"// </script></pre>{HOSTILE}"
    program.write_text(f"[](a<b) {comment}\n<< [](b>0), [](__proto__ = 1 & constructor = 2).")
    values = "a = 2, b = 1, __proto__ = 1, constructor = 2"
    candidate.write_text(f"at 0: {values}\nuntil 1: {values}\n")
    shown.open("report", program, candidate, code=1)
    assert shown.browser.title == f"hydla check: {HOSTILE}"
    assert comment in shown.find("#details").text and str(program) in shown.texts("h2")
    assert shown.texts("#timeline .y5tick")[:2] == ["[](a < b)", "[](b > 0)"]
    assert shown.table("values")["__proto__"] == "1" and shown.points("constructor", "value") == [(0, 2)]
    assert shown.texts("img, b") == [] and len(shown.texts("script")) == 3


def test_a_graph_full_of_markup_stays_text(shown):
    label = "<b>a</b><a href='x'>b</a>"
    graph = DrawnGraph([DrawnNode(label, HOSTILE, True)], [DrawnEdge(label, label, label, "</script>")])
    shown.path.write_text(page("automaton", [read_program(BALL)], HOSTILE, HOSTILE, graph=graph), "utf-8")
    shown.browser.get(shown.path.as_uri())
    assert shown.texts("#graph .textpoint") == [label, label] and shown.find("h1").text == HOSTILE
    assert shown.texts("#graph-table td") == [HOSTILE, "</script>"] and shown.texts("img, b") == []


def test_without_a_candidate_the_program_is_simulated(shown):
    shown.open("report", EXAMPLES / "sawtooth.hydla", "-p", 4)
    assert shown.points("x", "limit") == [(2, 2)] and len(shown.texts("#phase option")) == 4


def test_equiv_shows_its_witness_under_both_programs(shown):
    folder = CASES / "equivalence"
    shown.open("equiv", folder / "ball.hydla", folder / "ball_livelier.hydla", code=1)
    assert shown.find("h1").text.startswith("different") and shown.shapes()["fault"] == (ROOT2, ROOT2)
    assert sorted(label.rpartition(" ")[2] for label in shown.texts("#branch option")) == [
        "not-solution",
        "solution",
    ]


def test_ltl_shows_its_counterexample(shown):
    shown.open("ltl", EXAMPLES / "sawtooth.hydla", "[](x < 1)", code=1)
    assert shown.find("h1").text.startswith("fails") and max(y for _, y in shown.points("x", "curve")) >= 1
    assert shown.shapes()["mark"] == (1, 1)


def test_a_property_that_holds_is_illustrated(shown):
    shown.open("ltl", EXAMPLES / "sawtooth.hydla", "[](x < 2)")
    assert "formula: [](x < 2)" in shown.find("#details").text and "mark" not in shown.shapes()
    assert shown.points("x", "limit") == [(2, 2), (4, 2)]


def test_unique_shows_both_solutions(shown):
    shown.open("unique", ROOT / "case_studies" / "2021_switch" / "switch.hydla", code=1)
    ends = set()
    for index in (0, 1):
        shown.choose("branch", index)
        assert shown.shapes()["mark"] == (1, 1)
        ends.add(shown.points("lamp", "curve")[-1][1])
    assert ends == {0, 1}


def test_a_notebook_shows_verdicts_and_plots(shown):
    answer = hydla.check(BALL, KICK)
    shown.path.write_text(answer._repr_html_() + answer.runs._repr_html_(), "utf-8")
    shown.browser.get(shown.path.as_uri())
    assert shown.find("strong").text.startswith("not a solution")
    shown.browser.switch_to.frame(shown.find("iframe"))
    assert shown.points("y", "curve")[-1] == (2.5, 1.25)
    shown.browser.switch_to.default_content()


def test_automaton_shows_its_graph(shown):
    shown.open("automaton", EXAMPLES / "sawtooth.hydla")
    assert shown.find("h1").text.startswith("closed") and shown.texts("#graph .point")
    assert any("x' = 1" in text for text in shown.texts("#graph-table td"))


def test_a_failed_report_destroys_nothing(tmp_path):
    output = tmp_path / "old.html"
    output.write_text("old")
    assert run("report", BALL, tmp_path / "missing.traj", "-o", output).exit_code == 2
    program = shutil.copy(BALL, tmp_path)
    assert run("report", program, BOUNCE, "-o", program).exit_code == 2
    assert (output.read_text(), (tmp_path / "ball.hydla").read_text()) == ("old", BALL.read_text())
    assert len(list(tmp_path.iterdir())) == 2
