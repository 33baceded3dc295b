// The chart of the fronts.

// With one objective there is nothing to set it against, so scenarios stand one under another.
function place(row, scenarioIndex) {
  return [row[chosen.x], chosen.y === undefined ? scenarioIndex : row[chosen.y]];
}

function frontTrace(one, index) {
  const isChosen = index === chosen.scenario;
  const places = one.points.map((row) => place(row, index));
  const line = (row, at) => plain(`${shorten(data.columns[at].text, 40)}: ${format(row[at])}${data.columns[at].suffix}`);
  const heading = one.name ? [`<b>${plain(shorten(one.name, 60))}</b>`] : [];
  return {
    x: places.map(([x]) => x),
    y: places.map(([, y]) => y),
    mode: data.objectives.length === 2 ? "lines+markers" : "markers",
    opacity: isChosen || data.scenarios.length <= 4 ? 1 : 0.45,
    line: { color: one.colour, width: 1 },
    marker: {
      color: one.colour,
      size: isChosen ? 8 : 6,
      symbol: SYMBOLS[index % SYMBOLS.length][0] + (data.predicted ? "-open" : ""),
    },
    hoverinfo: "text",
    hovertext: one.points.map((row) => [...heading, ...data.objectives.map((at) => line(row, at))].join("<br>")),
  };
}

// A label on one long line would cover the points beside it.
function inLines(title) {
  return title.match(/\S.{0,17}(?=\s|$)|\S+/g).map(plain).join("<br>");
}

function pickLabel(pick) {
  const [x, y] = place(scenario().points[pick.point], chosen.scenario);
  const xs = data.scenarios.flatMap((one) => one.points.map((row) => row[chosen.x]));
  const isOnTheRight = x > 0.3 * Math.min(...xs) + 0.7 * Math.max(...xs) && xs.some((other) => other < x);
  // Labels go to the side of the worse designs, where the chart is empty.
  const up = data.columns[chosen.y]?.maximised ? -1 : 1;
  return {
    x, y, text: inLines(shorten(pick.title, 48)), font: { color: INK }, bgcolor: "rgba(255,255,255,0.8)",
    ax: isOnTheRight ? -2 : 22, ay: up * (isOnTheRight ? -56 : -18), xanchor: isOnTheRight ? "right" : "left",
    arrowhead: 0, arrowwidth: 1, arrowcolor: MUTED, standoff: 6,
  };
}

function showFront() {
  const traces = data.scenarios.map(frontTrace);
  const row = scenario().points[chosen.point];
  if (row) {
    const [x, y] = place(row, chosen.scenario);
    const marker = { symbol: "circle-open", size: 19, color: INK, line: { width: 2.5 } };
    traces.push({ x: [x], y: [y], mode: "markers", marker, hoverinfo: "skip" });
  }
  // Dragging zooms, except where a finger would drag to scroll.
  const zoom = { fixedrange: !matchMedia("(pointer: fine)").matches };
  const names = {
    tickvals: data.scenarios.map((_, index) => index),
    ticktext: data.scenarios.map((one) => plain(shorten(one.name, 28))),
    range: [data.scenarios.length - 0.5, -0.7],
  };
  const layout = {
    xaxis: axis(titled(data.columns[chosen.x]), zoom),
    yaxis: chosen.y === undefined ? axis("", names) : axis(titled(data.columns[chosen.y]), zoom),
    annotations: chosen.y === undefined ? [] : scenario().picks.map(pickLabel),
    hovermode: "closest",
    dragmode: zoom.fixedrange ? false : "zoom",
    uirevision: `${chosen.x} ${chosen.y}`,
  };
  draw(byId("front"), traces, layout, [460, chosen.y === undefined ? 80 + 26 * data.scenarios.length : 370]);
  byId("scenario-legend")?.querySelectorAll("button").forEach((button, index) => {
    button.setAttribute("aria-pressed", index === chosen.scenario);
  });
}
