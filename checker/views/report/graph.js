// An automaton, in columns by distance from its initial nodes.

function placed({ nodes, edges }) {
  const depth = new Map(nodes.filter((node) => node.initial).map((node) => [node.name, 0]));
  for (const [name, level] of depth) {
    for (const edge of edges) if (edge.source === name && !depth.has(edge.target)) depth.set(edge.target, level + 1);
  }
  const columns = [];
  for (const node of nodes) (columns[depth.get(node.name) ?? 0] ??= []).push(node.name);
  return new Map(columns.flatMap((column, x) => column.map((name, i) => [name, [x, (column.length - 1) / 2 - i]])));
}

// Edges bend to their left, so that opposite ones part; `rank` parts those with the same ends.
function edgePath([x0, y0], [x1, y1], rank) {
  const length = Math.hypot(x1 - x0, y1 - y0);
  if (!length) {
    const radius = 0.16 + 0.07 * rank;
    return spread(0.75, 2 * Math.PI - 0.75, 30).map((a) => [x0 - radius * Math.sin(a), y0 + radius * (1 - Math.cos(a))]);
  }
  const bend = 0.12 + 0.16 * rank + 0.1 * Math.max(0, length - 1.5), margin = 0.12 / length;
  return spread(margin, 1 - margin, 30).map((s) => {
    const side = (4 * s * (1 - s) * bend) / length;
    return [x0 + s * (x1 - x0) - side * (y1 - y0), y0 + s * (y1 - y0) + side * (x1 - x0)];
  });
}

function graphFigure(graph) {
  const at = placed(graph), ranks = new Map();
  const hover = (text) => text.split("\n").map((line) => plain(clipped(line, 90))).join("<br>");
  const coordinates = (points) => ({ x: points.map((p) => p[0]), y: points.map((p) => p[1]) });
  const paths = graph.edges.map((edge) => {
    const ends = JSON.stringify([edge.source, edge.target]);
    ranks.set(ends, (ranks.get(ends) ?? -1) + 1);
    return edgePath(at.get(edge.source), at.get(edge.target), ranks.get(ends));
  });
  const data = [
    { name: "edges", ...coordinates(paths.flatMap((path) => [...path, [null, null]])), mode: "lines", line: { color: GREY, width: 1.5 }, hoverinfo: "skip" },
    {
      name: "labels", ...coordinates(paths.map((path) => path[15])), mode: "text", textposition: "top center", hoverinfo: "text",
      text: graph.edges.map((edge) => plain(clipped(edge.label, 28))), hovertext: graph.edges.map((edge) => hover(edge.details)),
    },
    {
      name: "nodes", ...coordinates(graph.nodes.map((node) => at.get(node.name))), mode: "markers+text", hoverinfo: "text",
      text: graph.nodes.map((node) => plain(node.name)), hovertext: graph.nodes.map((node) => hover(node.details)),
      marker: { size: 46, opacity: 1, color: "#e8f0fc", line: { color: BLUE, width: graph.nodes.map((node) => (node.initial ? 4 : 1.5)) } },
    },
  ];
  const annotations = paths.map((path) => {
    const [[ax, ay], [x, y]] = [path.at(-3), path.at(-1)];
    return { x, y, ax, ay, axref: "x", ayref: "y", text: "", arrowhead: 2, arrowsize: 1.3, arrowwidth: 1.5, arrowcolor: GREY };
  });
  const [across, up] = [0, 1].map((axis) => extent([...at.values(), ...paths.flat()].map((p) => p[axis])));
  const layout = {
    ...FRAME, annotations, margin: { t: 10, b: 10, l: 10, r: 10 }, height: Math.min(900, 220 * (up.high - up.low + 0.5)),
    xaxis: { visible: false, range: [across.low - 0.3, across.high + 0.3] },
    yaxis: { visible: false, range: [up.low - 0.25, up.high + 0.25], scaleanchor: "x" },
  };
  return { data, layout, config: CONFIG };
}
