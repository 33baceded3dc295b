// Drawing. Users' text reaches the page only as text nodes, and plotly only through `plain`.

const INK = "#1d2733";
const MUTED = "#5b6673";
const RULE = "#e2e6eb";
const ACCENT = "#0072b2";
const SYMBOLS = [
  ["circle", "●"], ["square", "■"], ["triangle-up", "▲"], ["diamond", "◆"],
  ["triangle-down", "▼"], ["cross", "✚"], ["x", "✖"], ["triangle-left", "◀"],
];

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function shape(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

// Plotly reads tags, links and %{...} in its strings.
function plain(text) {
  return String(text).replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function shorten(text, length) {
  return text.length > length ? text.slice(0, length - 1) + "…" : text;
}

// The same rule as `format_value` in Python.
function format(value) {
  if (typeof value !== "number") return value === null ? "–" : String(value);
  if (value !== 0 && Math.abs(value) < 1e-4) return value.toExponential(1).replaceAll("-", "−");
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return (value + 0).toLocaleString("en-GB", digits).replace("-", "−");
}

function swatch(colour, sign) {
  const node = element("i", {}, sign);
  node.style.color = colour;
  return node;
}

function bar(share) {
  const node = element("span", { className: share < 0 ? "bar income" : "bar" });
  node.style.width = `${100 * Math.abs(share)}%`;
  return node;
}

function axis(title, more) {
  return {
    title: title ? { text: plain(shorten(title, 60)), standoff: 8, font: { color: INK } } : undefined,
    gridcolor: RULE, linecolor: MUTED, zeroline: false, automargin: true, fixedrange: true,
    tickformat: ",~r", nticks: 7, ...more,
  };
}

// `paper` is the chart's width and height in print.
function draw(node, traces, layout, paper) {
  const [width, height] = draw.forPaper ? paper : [node.clientWidth, node.clientHeight];
  const font = { family: getComputedStyle(document.body).fontFamily, size: 12, color: MUTED };
  const margin = { l: 10, r: 12, t: 10, b: 10 };
  const hoverlabel = { bgcolor: "#fff", bordercolor: MUTED, font: { color: INK }, align: "left" };
  if (width < 420 && layout.xaxis) layout.xaxis.nticks = 5;
  Plotly.react(
    node,
    traces,
    { width, height, font, margin, hoverlabel, showlegend: false, dragmode: false, ...layout },
    { displayModeBar: false, showTips: false },
  );
  for (const svg of node.querySelectorAll(".main-svg")) svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
}

function drawMonths(container, charts, months) {
  container.querySelectorAll(".chart").forEach((node) => Plotly.purge(node));
  const nodes = charts.map(() => element("div", { className: "chart" }));
  container.replaceChildren(...charts.map((chart, index) => monthlyFigure(chart, nodes[index])));
  charts.forEach((chart, index) => {
    const trace = (series) => ({ x: months, y: series.values, name: plain(series.name) });
    const bars = chart.bars.map((series) => ({ ...trace(series), type: "bar", marker: { color: series.colour } }));
    const lines = chart.lines.map((series, line) => ({
      ...trace(series),
      mode: "lines+markers",
      line: { color: series.colour, width: 1.5 },
      marker: { symbol: SYMBOLS[line % SYMBOLS.length][0], size: 7, line: { color: "#fff", width: 0.7 } },
    }));
    const initials = { tickvals: months, ticktext: months.map((month) => month[0]), tickangle: 0 };
    const xaxis = axis("", { showgrid: false, range: [-0.6, 11.6], ...initials });
    const layout = { barmode: "stack", hovermode: "x unified", xaxis, yaxis: axis("", { hoverformat: ",.3~r" }) };
    draw(nodes[index], [...bars, ...lines], layout, [270, 200]);
  });
}

function monthlyFigure(chart, node) {
  const entry = (series, sign) => element("span", {}, swatch(series.colour, sign), series.name);
  return element(
    "figure",
    {},
    element("h3", {}, `${chart.title} `, element("span", { className: "unit" }, chart.unit)),
    node,
    element(
      "figcaption",
      { className: "legend" },
      ...chart.bars.map((series) => entry(series, "▇")),
      ...chart.lines.map((series, line) => entry(series, SYMBOLS[line % SYMBOLS.length][1])),
    ),
  );
}

// One variable along the front, between the ends of its range. `heights` run from 0 to 1.
function drawStrip(node, scale, heights, chosen) {
  const svg = shape("svg", { "aria-hidden": "true" });
  const across = (position) => `${heights.length > 1 ? 2 + (96 * position) / (heights.length - 1) : 50}%`;
  const dot = (position, look) =>
    shape("circle", { cx: across(position), cy: `${100 * (1 - heights[position])}%`, ...look });
  for (const y of ["0%", "100%"]) svg.append(shape("line", { x1: 0, x2: "100%", y1: y, y2: y }));
  heights.forEach((_, position) => svg.append(dot(position, { r: 2.5, fill: ACCENT })));
  svg.append(dot(chosen, { r: 6, fill: "none", stroke: INK, "stroke-width": 2 }));
  const marks = scale.map((mark) => element("span", {}, shorten(format(mark), 18)));
  node.replaceChildren(element("div", { className: "scale" }, ...marks), svg);
}

function drawSteps(node, steps) {
  const trace = {
    x: steps.x,
    y: [...steps.y, steps.y.at(-1)],
    mode: "lines",
    line: { shape: "hv", color: ACCENT, width: 2.5 },
    hovertemplate: "%{y:,.3~r}<extra></extra>",
  };
  const [least, most] = [Math.min(...steps.y), Math.max(...steps.y)];
  const scale = least > 0 && most > 10 * least ? { type: "log", dtick: most > 300 * least ? 1 : "D2" } : { rangemode: "tozero" };
  const xaxis = axis(steps.xTitle, { autorange: steps.reversed ? "reversed" : true });
  draw(node, [trace], { xaxis, yaxis: axis(steps.yTitle, scale) }, [340, 220]);
}
