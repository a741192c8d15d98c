// What the reader has chosen, and the controls that change it. Text enters the page only as text nodes.

const $ = (id) => document.getElementById(id);
const report = JSON.parse($("data").textContent);
const MOST_ROWS = 6;
const state = { run: null, parameters: new Map(), names: [], phase: 0 };

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A line breaks between the formulas of a store before it breaks within one.
const formulas = (text) => text.split(/(?<=; )/).map((part) => element("span", {}, part));
const row = (head, text, className = "") =>
  element("tr", { className }, element("th", {}, head), element("td", {}, ...formulas(text)));
const options = (labels) => labels.map((label) => element("option", {}, label));
const componentsOf = (run) => [...new Set(run.phases.flatMap((phase) => Object.keys(phase.values)))];
const admits = (run, parameters) =>
  Object.keys(run.parameters).every((name) => parameters.has(name)) && evaluate(run.condition, parameters);

// A fault is that of the parameter values which it names.
function shownFault() {
  const { fault } = state.run;
  return fault && Object.entries(fault.parameters).every(([name, x]) => near(x, state.parameters.get(name))) ? fault : null;
}

function chooseRun(run) {
  const faulty = new Map(Object.entries(run.fault?.parameters ?? {}));
  const samples = new Map(Object.entries(run.parameters).map(([name, { sample }]) => [name, sample]));
  state.parameters = faulty.size && admits(run, faulty) ? faulty : samples;
  state.run = run;
  const firstUnchecked = run.phases.findIndex((phase) => !phase.checked);
  state.phase = run.fault ? Math.max(0, firstUnchecked) : 0;
  showSliders();
  showRun();
}

function showSliders() {
  const sliders = [...state.parameters].map(([name, value]) => {
    const ranges = report.cases.filter((run) => Object.hasOwn(run.parameters, name)).map((run) => run.parameters[name]);
    const reach = (range) => Math.max(10, 2 * Math.abs(range.sample));
    const min = Math.min(value, ...ranges.map((range) => range.low ?? range.sample - reach(range)));
    const max = Math.max(value, ...ranges.map((range) => range.high ?? range.sample + reach(range)));
    const shown = element("output", {}, Number(value.toPrecision(5)));
    const slider = element("input", { type: "range", name, min, max, step: "any", value });
    slider.oninput = () => {
      shown.textContent = Number(slider.valueAsNumber.toPrecision(5));
      moveParameter(name, slider.valueAsNumber);
    };
    return element("label", {}, name, slider, shown);
  });
  $("parameters").replaceChildren(...sliders);
}

function moveParameter(name, value) {
  const moved = new Map(state.parameters).set(name, value);
  const sameProgram = report.cases.filter((run) => run.program === state.run.program);
  const run = [state.run, ...sameProgram].find((run) => admits(run, moved));
  if (!run) {
    $("note").textContent = "No branch has these parameter values. The plot is that of the last ones that had one.";
    return;
  }
  Object.assign(state, { run, parameters: moved, phase: Math.min(state.phase, run.phases.length - 1) });
  showRun();
}

// All components if they are few; else those of the fault, and then the variables themselves.
function firstNames(run) {
  const names = componentsOf(run);
  const about = (name) => run.fault?.about.includes(name) || Object.hasOwn(run.fault?.rival ?? {}, name);
  const wanted = [...new Set([...names.filter(about), ...names.filter((name) => !name.endsWith("'"))])].slice(0, MOST_ROWS);
  return names.filter((name) => names.length <= 4 || wanted.includes(name));
}

function showRun() {
  const { run } = state, names = componentsOf(run);
  if (!state.names.some((name) => names.includes(name))) state.names = firstNames(run);
  $("branch").selectedIndex = report.cases.indexOf(run);
  $("components").replaceChildren(
    ...names.map((name) => {
      const box = element("input", { type: "checkbox", name, checked: state.names.includes(name) });
      box.onchange = () => {
        state.names = names.filter((other) => (other === name ? box.checked : state.names.includes(other)));
        draw();
      };
      return element("label", {}, box, name);
    }),
  );
  const axes = [...names, "t"], variables = names.filter((name) => !name.endsWith("'"));
  const usual = variables.length > 1 ? variables : names.length > 1 ? names : ["t", axes[0]];
  ["plane-x", "plane-y"].forEach((id, i) => {
    const before = $(id).value;
    $(id).replaceChildren(...options(axes));
    $(id).selectedIndex = axes.indexOf(axes.includes(before) ? before : usual[i]);
  });
  $("phase").replaceChildren(...options(run.phases.map((phase, i) => `${i + 1}. ${clipped(phase.title, 120)}`)));
  const elsewhere = run.fault && !shownFault();
  $("note").textContent = elsewhere ? "The fault is shown for other parameter values. Grey marks what did not pass here." : "";
  choosePhase(state.phase);
}

function choosePhase(index) {
  state.phase = $("phase").selectedIndex = index;
  const phase = state.run.phases[index], { modules } = report.programs[state.run.program];
  const values = Object.entries(phase.values).map(([name, [text]]) => row(name, text === "bottom" ? "⊥" : text));
  $("values").replaceChildren(row("time", phase.title), ...values);
  const stores = new Map(phase.stores), dropped = new Set(phase.dropped);
  const rows = modules.map((name, m) => {
    const store = report.texts[stores.get(m)] ?? "";
    return dropped.has(m) ? row(name, `(dropped) ${store}`, "dropped") : row(name, store);
  });
  const none = phase.checked ? "a last joint lies outside the span" : "this phase did not pass the check";
  $("store").replaceChildren(...(phase.stores ? rows : [row("none", none)]));
  draw();
}

function draw() {
  const phases = sampled(state.run, state.parameters), fault = shownFault(), names = componentsOf(state.run);
  const scene = {
    phases, fault,
    mark: state.run.mark && { ...state.run.mark, time: evaluate(state.run.mark.time, state.parameters) },
    names: state.names.filter((name) => names.includes(name)),
    modules: report.programs[state.run.program].modules,
    rival: fault?.rival && rivalSketch(fault, phases, state.parameters),
    chosen: phases[state.phase],
  };
  $("unchecked-key").hidden = phases.every((phase) => phase.checked);
  $("rival-key").hidden = !scene.rival;
  const timeline = timelineFigure(scene);
  // Choosing a phase keeps the reader's zoom.
  timeline.layout.uirevision = JSON.stringify([report.cases.indexOf(state.run), scene.names]);
  $("timeline").style.height = `${timeline.layout.height}px`;
  Plotly.react($("timeline"), timeline);
  Plotly.react($("plane"), planeFigure(scene, $("plane-x").value, $("plane-y").value));
}

if (report.cases.length) {
  $("runs").hidden = false;
  $("branches").hidden = report.cases.length === 1 && !Object.keys(report.cases[0].parameters).length;
  $("branch").append(...options(report.cases.map((run) => clipped(run.label, 200))));
  $("branch").onchange = () => chooseRun(report.cases[$("branch").selectedIndex]);
  $("phase").onchange = () => choosePhase($("phase").selectedIndex);
  $("plane-x").onchange = $("plane-y").onchange = draw;
  const faulty = report.cases.find((run) => run.fault && admits(run, new Map(Object.entries(run.fault.parameters))));
  chooseRun(faulty ?? report.cases[0]);
  for (const id of ["timeline", "plane"]) {
    $(id).on("plotly_click", ({ points: [{ customdata }] }) => Number.isInteger(customdata) && choosePhase(customdata));
  }
}
if (report.graph) {
  $("automaton").hidden = false;
  Plotly.newPlot($("graph"), graphFigure(report.graph));
  const { nodes, edges } = report.graph;
  $("graph-table").append(
    ...nodes.map((node) => row(node.name + (node.initial ? " (initial)" : ""), node.details)),
    ...edges.map((edge) => row(`${edge.source} → ${edge.target}`, edge.details)),
  );
}
