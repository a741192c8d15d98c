// The plots: components against time with the modules' bands beneath, and one component against another.

const BLUE = "#1f5fbf", GREEN = "#1a7f4b", RED = "#c62828", ORANGE = "#e07b00", GREY = "#5b6472";
// The buttons are listed, for Plotly's own set has one that uploads the plot.
const CONFIG = { responsive: true, displaylogo: false, typesetMath: false, modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]] };
const FRAME = { showlegend: false, hovermode: "closest", font: { family: "system-ui, sans-serif", size: 12 } };
const MOST_BANDS = 30;

// Plotly reads a subset of HTML in every label.
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const clipped = (text, most) => (text.length > most ? text.slice(0, most - 1) + "…" : text);

const STYLES = {
  curve: { mode: "lines", line: { color: BLUE, width: 2 } },
  jump: { mode: "lines", line: { color: "#a9b4c4", width: 1, dash: "dot" }, hoverinfo: "skip" },
  limit: { mode: "markers", marker: { color: "#fff", size: 9, line: { color: BLUE, width: 2 } } },
  value: { mode: "markers", marker: { color: BLUE, size: 8 } },
  bottom: { mode: "text", text: "⊥", textfont: { color: "#1c2330", size: 20 }, hoverinfo: "x" },
  rival: { mode: "lines", line: { color: ORANGE, width: 2.5, dash: "dash" } },
  "rival-value": { mode: "markers", marker: { color: ORANGE, size: 8, symbol: "diamond" } },
  "rival-bottom": { mode: "text", text: "⊥", textfont: { color: ORANGE, size: 17 }, textposition: "middle right" },
  adopted: { mode: "lines", line: { color: "#7cc49b", width: 12 }, hoverinfo: "none" },
  "adopted-instant": { mode: "markers", marker: { symbol: "line-ns", size: 9, line: { color: GREEN, width: 2 } }, hoverinfo: "x" },
  dropped: { mode: "lines", line: { color: RED, width: 1, dash: "dot" }, hoverinfo: "none" },
  "dropped-instant": { mode: "markers", marker: { symbol: "x", color: RED, size: 10, line: { color: "#fff", width: 1 } }, hoverinfo: "x" },
};

// One trace for each kind of mark in one subplot. Each point knows its phase, so that a click can choose it.
class Marks {
  constructor(label, yaxis = "y") {
    this.traces = Object.fromEntries(
      Object.entries(STYLES).map(([kind, style]) => [
        kind,
        { hoverinfo: "x+y", ...structuredClone(style), name: kind, meta: label, yaxis, x: [], y: [], customdata: [] },
      ]),
    );
  }

  add(kind, xs, ys, phase) {
    const trace = this.traces[kind];
    const gap = trace.mode === "lines" ? [null] : [];
    trace.x.push(...xs, ...gap);
    trace.y.push(...ys.map((y) => (Number.isFinite(y) ? y : null)), ...gap);
    trace.customdata.push(...[...xs, ...gap].map(() => phase));
  }

  get drawn() {
    // Plotly leaves out the axis of a subplot that has no trace, so the curve stays even if it is empty.
    return Object.values(this.traces).filter((trace) => trace.x.length || trace.name === "curve");
  }
}

function extent(values) {
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0);
  const high = finite.reduce((a, b) => Math.max(a, b), low);
  return { low, high, size: high - low > 1e-9 * Math.abs(high) ? high - low : Math.abs(high) || 1 };
}

// Curves, and at each joint its value and the limits that differ from it. `point` gives a phase's [xs, ys].
function trace(marks, phases, point) {
  const points = phases.map(point);
  const sizes = [0, 1].map((axis) => extent(points.flatMap((p) => p?.[axis] ?? [])).size);
  const same = (a, b) => a && b && [0, 1].every((axis) => Math.abs(a[axis] - b[axis]) <= 1e-7 * sizes[axis]);
  phases.forEach((phase, i) => {
    if (!phase.joint) return points[i] && marks.add("curve", ...points[i], i);
    const [left, own, right] = [points[i - 1]?.map((v) => v.at(-1)), ...[i, i + 1].map((k) => points[k]?.map((v) => v[0]))];
    const real = own?.every(Number.isFinite);
    if (real) marks.add("value", [own[0]], [own[1]], i);
    const limits = [left, right].filter((limit) => limit && !same(limit, own));
    // A value that is left out is shown only as a jump.
    if (!own && (!left || !right || same(left, right))) return;
    for (const limit of limits) marks.add("limit", [limit[0]], [limit[1]], i);
    const stops = [left, real && own, right].filter(Boolean);
    if (limits.length && stops.length > 1) marks.add("jump", stops.map((p) => p[0]), stops.map((p) => p[1]), i);
  });
}

// A rival is known only at its start. For a fault "just after" a time, it may leave at any time soon after.
function rivalSketch(fault, phases, parameters) {
  const span = extent(phases.flatMap((phase) => [phase.start, phase.end])).size;
  const piece = phases.find((phase) => !phase.joint && phase.end > fault.time && !near(phase.end, fault.time));
  const start = fault.time + (fault.justAfter && piece ? (piece.end - fault.time) / 10 : 0);
  const times = spread(start, start + span / 7, 40);
  const at = (formula, t = start) => evaluate(formula, parameters, t);
  return (name) => {
    if (!Object.hasOwn(fault.rival, name)) return null;
    const taylor = (t) => {
      let sum = 0, term = 1;
      for (let key = name, order = 1; Object.hasOwn(fault.rival, key); key += "'", order++) {
        sum += at(fault.rival[key].right) * term;
        term *= (t - start) / order;
      }
      return sum;
    };
    const { value, onward } = fault.rival[name];
    return { start, times, value: at(value), series: times.map((t) => (onward === null ? taylor(t) : at(onward, t))) };
  };
}

function componentRow(name, yaxis, phases, rival) {
  const marks = new Marks(name, yaxis);
  trace(marks, phases, (phase) => (phase.series(name) ? [phase.times, phase.series(name)] : null));
  if (rival) {
    marks.add("rival", rival.times, rival.series);
    if (Number.isFinite(rival.value)) marks.add("rival-value", [rival.start], [rival.value]);
  }
  const { low, high, size } = extent(marks.drawn.flatMap((drawn) => drawn.y));
  const top = high + size * 0.2;
  for (const phase of phases) {
    if (phase.joint && phase.values[name]?.[1] === null) marks.add("bottom", phase.times, [top], phase.index);
  }
  if (rival && Number.isNaN(rival.value)) marks.add("rival-bottom", [rival.start], [top]);
  const ticks = near(low, high) ? { tickvals: [Number(low.toPrecision(6))] } : {};
  return { marks, scale: { range: [low - size * 0.15, high + size * 0.35], ...ticks } };
}

// In a large program, the modules that are never dropped share one band.
function bandRows(modules, phases) {
  const rows = modules.map((label, module) => ({ label, module }));
  if (rows.length <= MOST_BANDS) return rows;
  const dropped = new Set(phases.flatMap((phase) => phase.dropped ?? []));
  const others = rows.length - dropped.size;
  return [...rows.filter((row) => dropped.has(row.module)), ...(others ? [{ label: `${others} other modules` }] : [])];
}

function bands(rows, yaxis, phases) {
  const marks = new Marks("modules", yaxis);
  for (const phase of phases.filter((phase) => phase.dropped)) {
    const dropped = new Set(phase.dropped);
    const times = phase.joint ? phase.times : spread(phase.start, phase.end, phases.length > 40 ? 2 : 12);
    rows.forEach((row, y) => {
      const kind = (dropped.has(row.module) ? "dropped" : "adopted") + (phase.joint ? "-instant" : "");
      marks.add(kind, times, times.map(() => y), phase.index);
    });
  }
  return marks;
}

const upright = (x0, x1, style) => ({ type: x0 === x1 ? "line" : "rect", yref: "paper", y0: 0, y1: 1, x0, x1, layer: "below", ...style });

function timelineFigure({ phases, names, modules, fault, mark, rival, chosen }) {
  const rows = bandRows(modules, phases);
  const rowHeight = names.length > 2 ? 125 : 190, gap = 14, bandHeight = 22 * rows.length;
  const height = names.length * (rowHeight + gap) + bandHeight;
  const last = names.length + 1;
  const axisName = (k) => (k === 1 ? "" : k);
  const layout = { ...FRAME, height: height + 70, margin: { t: 26, b: 44, l: 60, r: 12 }, shapes: [], annotations: [] };
  layout.xaxis = { title: { text: "t", standoff: 4 }, anchor: `y${axisName(last)}`, zeroline: false, showgrid: false, ticks: "outside" };
  const data = names.flatMap((name, i) => {
    const { marks, scale } = componentRow(name, `y${axisName(i + 1)}`, phases, rival?.(name));
    const top = 1 - (i * (rowHeight + gap)) / height;
    layout[`yaxis${axisName(i + 1)}`] = { title: { text: plain(clipped(name, 18)) }, ...scale, domain: [top - rowHeight / height, top], zerolinecolor: "#c9cfd8" };
    const below = top - (rowHeight + gap / 2) / height;
    layout.shapes.push({ name: "rule", type: "line", xref: "paper", yref: "paper", x0: 0, x1: 1, y0: below, y1: below, line: { color: "#8b95a5", width: 1 } });
    return marks.drawn;
  });
  data.push(...bands(rows, `y${axisName(last)}`, phases).drawn);
  layout[`yaxis${axisName(last)}`] = {
    domain: [0, bandHeight / height], range: [rows.length - 0.5, -0.5], fixedrange: true, zeroline: false, showgrid: false,
    automargin: true, tickvals: rows.map((_, y) => y), ticktext: rows.map((row) => plain(clipped(row.label, 26))),
  };
  const unchecked = phases.filter((phase) => !phase.checked);
  if (unchecked.length) {
    const { low, high } = extent(unchecked.flatMap((phase) => [phase.start, phase.end]));
    layout.shapes.push(upright(low, high, { name: "unchecked", fillcolor: "rgba(120,120,120,0.08)", line: { width: 0 } }));
  }
  if (chosen) {
    const tint = "rgba(31,95,191,0.10)";
    layout.shapes.push(upright(chosen.start, chosen.end, { name: "chosen", fillcolor: tint, line: { width: chosen.joint ? 9 : 0, color: tint } }));
  }
  const pointed = fault ? { time: fault.time, text: `${fault.clause} fails ${fault.justAfter ? "just after" : "here"}` } : mark;
  if (pointed) {
    const { time, text } = pointed;
    layout.shapes.push(upright(time, time, { name: fault ? "fault" : "mark", line: { color: RED, width: 1.5, dash: "dot" } }));
    layout.annotations.push({ x: time, y: 1, yref: "paper", yanchor: "bottom", text, showarrow: false, font: { color: RED } });
  }
  return { data, layout, config: CONFIG };
}

function planeFigure({ phases, rival }, x, y) {
  const marks = new Marks("plane");
  const series = (phase, name) => (name === "t" ? phase.times : phase.series(name));
  trace(marks, phases, (phase) => (series(phase, x) && series(phase, y) ? [series(phase, x), series(phase, y)] : null));
  if (rival?.(x) && rival(y)) marks.add("rival", rival(x).series, rival(y).series);
  const axis = (name) => ({ title: { text: plain(clipped(name, 30)) }, zerolinecolor: "#c9cfd8" });
  const layout = { ...FRAME, height: 250, margin: { t: 8, b: 40, l: 52, r: 8 }, xaxis: axis(x), yaxis: axis(y) };
  return { data: marks.drawn, layout, config: CONFIG };
}
