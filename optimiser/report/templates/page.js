// What the reader has chosen, and the parts of the page that follow from it.

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const chosen = { scenario: 0, point: 0, x: data.objectives[0], y: data.objectives[1] };

const titled = (column) => (column.unit ? `${column.text} (${column.unit})` : column.text);
const scenario = () => data.scenarios[chosen.scenario];

function choose(scenarioIndex, point) {
  chosen.scenario = scenarioIndex;
  const { picks, points } = scenario();
  const first = picks.find((pick) => pick.isKnee) ?? picks[0];
  chosen.point = Math.max(0, Math.min(point ?? first?.point ?? 0, points.length - 1));
  show();
}

function show() {
  for (const node of document.querySelectorAll("[data-scenario]")) {
    node.hidden = Number(node.dataset.scenario) !== chosen.scenario;
  }
  if (byId("scenario")) byId("scenario").value = chosen.scenario;
  if (!byId("front")) return;
  const hasFront = scenario().points.length > 0;
  for (const node of document.querySelectorAll(".needs-front")) node.hidden = !hasFront;
  showFront();
  if (!hasFront) return;
  showDesign();
  if (byId("costs")) {
    showCosts();
    showMonths();
  }
  showAnalysis();
}

function tableRow(name, ...cells) {
  return element("tr", {}, element("th", { scope: "row" }, name), ...cells);
}

function valueRows(columns) {
  const row = scenario().points[chosen.point];
  return columns.map((at) => {
    const { text, suffix } = data.columns[at];
    return tableRow(text, element("td", {}, format(row[at]) + (row[at] === null ? "" : suffix)));
  });
}

function showDesign() {
  const { name, picks, points, positions, count, rows } = scenario();
  const pick = picks.find(({ point }) => point === chosen.point);
  const order = `${format(positions[chosen.point] + 1)} of ${format(count)}`;
  const title = pick ? `${pick.title}: design ${order}` : `Design ${order}`;
  byId("chosen-title").textContent = count > 1 ? title : pick.title;
  byId("chosen-source").textContent = [
    name && `Scenario: ${name}.`,
    `Row ${rows[chosen.point]} of pareto.csv.`,
    points.length < count ? `This page shows ${format(points.length)} of the front's designs, evenly spread.` : "",
  ].join(" ").trim();
  const objectives = valueRows(data.objectives);
  objectives.forEach((row) => row.classList.add("strong"));
  const variables = data.variables.filter((at) => !data.objectives.includes(at));
  const known = (columns) => columns.filter((at) => points[chosen.point][at] !== null);
  byId("chosen").replaceChildren(...objectives, ...valueRows(variables), ...valueRows(known(data.headlines)));
  byId("outputs")?.replaceChildren(element("table", {}, ...valueRows(known(data.outputs))));
  Object.assign(byId("position"), { max: points.length - 1, value: chosen.point });
  byId("position").parentElement.hidden = points.length < 2;
}

function costRows(lines) {
  const largest = Math.max(...lines.map(([, amount]) => Math.abs(amount))) || 1;
  return lines.map(([name, amount, size]) =>
    tableRow(
      element("span", {}, `${name} `, element("span", { className: "unit" }, size)),
      element("td", { className: "bar-cell" }, bar(amount / largest)),
      element("td", {}, format(amount)),
    ),
  );
}

function showCosts() {
  const { byComponent, byKind, total } = scenario().costs[chosen.point];
  for (const [id, lines] of [["cost-by-component", byComponent], ["cost-by-kind", byKind]]) {
    const sum = tableRow("Total", element("td", { colSpan: 2 }, format(total)));
    sum.classList.add("strong");
    byId(id).replaceChildren(...costRows(lines), sum);
  }
}

function showMonths() {
  const charts = data.years[scenario().years[chosen.point]];
  byId("details").hidden = !charts;
  byId("no-details").hidden = Boolean(charts) || nearestWithMonths() === undefined;
  if (charts) drawMonths(byId("months"), charts, data.months);
}

function nearestWithMonths() {
  const distance = (point) => Math.abs(point - chosen.point);
  const points = scenario().years.flatMap((year, point) => (year === null ? [] : [point]));
  return points.sort((a, b) => distance(a) - distance(b))[0];
}

function showAnalysis() {
  const { points } = scenario();
  const within = (selector) => document.querySelectorAll(`[data-scenario="${chosen.scenario}"] ${selector}`);
  within(".steps").forEach((node) => drawSteps(node, JSON.parse(node.dataset.chart)));
  within(".strip").forEach((node, index) => {
    const at = data.variables[index];
    const { range, names } = data.columns[at];
    const height = names
      ? (value) => names.indexOf(value) / Math.max(names.length - 1, 1)
      : (value) => (value - range[0]) / (range[1] - range[0] || 1);
    const scale = names && names.length > 8 ? [names[0], "…", names.at(-1)] : (names ?? range);
    drawStrip(node, scale, points.map((row) => height(row[at])), chosen.point);
  });
}

function listen() {
  byId("scenario")?.addEventListener("change", (event) => choose(Number(event.target.value)));
  for (const button of document.querySelectorAll("[data-open]")) {
    button.addEventListener("click", () => {
      choose(Number(button.dataset.open));
      document.querySelector(`section[data-scenario="${chosen.scenario}"]`).scrollIntoView();
    });
  }
  if (!byId("front")) return;
  byId("front").on("plotly_click", ({ points: [point] }) => choose(point.curveNumber, point.pointIndex));
  byId("position").addEventListener("input", (event) => choose(chosen.scenario, Number(event.target.value)));
  byId("previous").addEventListener("click", () => choose(chosen.scenario, chosen.point - 1));
  byId("next").addEventListener("click", () => choose(chosen.scenario, chosen.point + 1));
  byId("nearest")?.addEventListener("click", () => choose(chosen.scenario, nearestWithMonths()));
  for (const link of document.querySelectorAll("[data-pick]")) {
    link.addEventListener("click", () => choose(chosen.scenario, scenario().picks[link.dataset.pick].point));
  }
  for (const name of ["x", "y"]) {
    byId(`${name}-axis`)?.addEventListener("change", (event) => {
      chosen[name] = data.objectives[event.target.selectedIndex];
      showFront();
    });
  }
  for (const [event, forPaper] of [["beforeprint", true], ["afterprint", false]]) {
    addEventListener(event, () => {
      draw.forPaper = forPaper;
      for (const node of document.querySelectorAll("details.printed")) node.open ||= forPaper;
      show();
    });
  }
  // A phone reports a resize whenever its address bar slides away; only a new width needs new charts.
  let width = innerWidth;
  addEventListener("resize", () => {
    if (innerWidth !== width && !draw.forPaper) show();
    width = innerWidth;
  });
}

const widest = Math.min(45, Math.max(...data.scenarios.map((one) => one.name.length)));
byId("scenario-legend")?.style.setProperty("--widest", `${0.52 * widest + 3}em`);
byId("scenario-legend")?.append(
  ...data.scenarios.map((one, index) =>
    element("button", { onclick: () => choose(index) }, swatch(one.colour, SYMBOLS[index % SYMBOLS.length][1]), one.name),
  ),
);
choose(Math.max(0, data.scenarios.findIndex((one) => one.points.length)));
listen();
