// Evaluates the nested lists of numeric.py. NaN stands for ⊥.

const near = (a, b) => Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));

const OPERATIONS = {
  Pi: () => Math.PI,
  E: () => Math.E,
  neg: (a) => -a,
  "+": (...terms) => terms.reduce((a, b) => a + b),
  "*": (...factors) => factors.reduce((a, b) => a * b),
  "/": (a, b) => a / b,
  // Rounding can push a radicand that is zero just below it.
  sqrt: (a) => Math.sqrt(a < 0 && a > -1e-9 ? 0 : a),
  "^": Math.pow,
  and: (...parts) => parts.every(Boolean),
  or: (...parts) => parts.some(Boolean),
  not: (a) => !a,
  "=": near,
  "!=": (a, b) => !near(a, b),
  "<": (a, b) => a < b && !near(a, b),
  ">": (a, b) => a > b && !near(a, b),
  "<=": (a, b) => a < b || near(a, b),
  ">=": (a, b) => a > b || near(a, b),
};

function evaluate(formula, parameters, t) {
  if (!Array.isArray(formula)) return formula ?? NaN;
  const [operator, ...operands] = formula;
  if (operator === "t") return t;
  if (operator === "name") return parameters.get(operands[0]);
  if (operator === "since") return evaluate(operands[1], parameters, t - operands[0]);
  if (operator === "root") return bisect(operands, parameters, t);
  const values = operands.map((operand) => evaluate(operand, parameters, t));
  if (operator === "polynomial") return values.reduceRight((sum, coefficient) => sum * t + coefficient, 0);
  return (OPERATIONS[operator] ?? Math[operator])(...values);
}

function bisect([f, ...ends], parameters, t) {
  let [low, high] = ends.map((end) => evaluate(end, parameters, t));
  const signAt = (x) => Math.sign(evaluate(f, parameters, x));
  const above = signAt(high);
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (signAt(middle) === above) high = middle;
    else low = middle;
  }
  return low;
}

// The phases of a case at given parameter values: each with its times, and each component's values at them.
function sampled(run, parameters) {
  const number = (formula) => evaluate(formula, parameters);
  const stated = run.phases.flatMap((phase) => [phase.time, phase.start, phase.end].map(number));
  const latest = Math.max(run.fault?.time ?? 0, ...stated.filter(Number.isFinite));
  const steps = Math.max(16, Math.min(400, Math.floor(4000 / run.phases.length)));
  return run.phases.map((phase, index) => {
    const joint = "time" in phase;
    const start = number(joint ? phase.time : phase.start);
    const end = joint ? start : phase.end === null ? latest + Math.max(2, latest / 2) : number(phase.end);
    const times = joint ? [start] : spread(start, end, steps);
    const series = (name) =>
      Object.hasOwn(phase.values, name) ? times.map((t) => evaluate(phase.values[name][1], parameters, t)) : null;
    return { ...phase, index, joint, start, end, times, series };
  });
}

function spread(start, end, steps) {
  return Array.from({ length: steps + 1 }, (_, i) => start + ((end - start) * i) / steps);
}
