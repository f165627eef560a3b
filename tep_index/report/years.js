// Draws years.html from its data. Users' text reaches the page only through textContent, or escaped by plain().
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const byYear = new Map(data.years.map((row) => [row.year, row]));
const inTime = [...data.years].sort((a, b) => a.year - b.year);
const [BLUE, ORANGE, RED, GREY, PINK] = ["#0072b2", "#e69f00", "#d55e00", "#999999", "#cc79a7"];
const MARKS = { ok: ["circle", BLUE], uncertain: ["diamond", ORANGE], provisional: ["square", PINK], excluded: ["x", GREY] };
const HEAVIEST = 5;
let language = data.language;
let chosen = null;

const element = (id) => document.getElementById(id);
const label = (name) => data.labels[name][language];
// Plotly reads a few HTML tags in its text, and %{...} in its templates, which are never given users' text.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const rowsOf = (table) => Object.values(table)[0].map((_, at) => Object.fromEntries(Object.entries(table).map(([name, values]) => [name, values[at]])));

function number(value, decimals, signDisplay = "auto") {
  if (value === null || value === undefined) return "–";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString(language, { ...digits, signDisplay }).replace("-", "−");
}
const signed = (value) => number(value, 0, "exceptZero");
const estimate = (value) => (value === null ? "–" : value.toLocaleString(language, { maximumSignificantDigits: 3 }));

function make(tag, text, className) {
  const made = document.createElement(tag);
  made.append(text);
  if (className) made.className = className;
  return made;
}

// A column is [its label, what it shows of a row, "n" if it holds numbers].
function fill(id, columns, rows) {
  const table = element(id);
  table.replaceChildren();
  table.createTHead().insertRow().append(...columns.map(([name, , kind]) => make("th", label(name), kind)));
  const body = table.createTBody();
  for (const row of rows) body.insertRow().append(...columns.map(([, show, kind]) => make("td", show(row), kind)));
}

function draw(id, traces, width, height, layout, description) {
  const look = {
    width, height, showlegend: false, hovermode: "closest", dragmode: false,
    separators: language === "fr" ? ",\u202f" : ".,",
    font: { family: "system-ui, sans-serif", size: 12 },
    margin: { l: 55, r: 10, t: 8, b: 42 },
  };
  element(id).setAttribute("role", "img");
  element(id).setAttribute("aria-label", label(description));
  Plotly.react(id, traces, { ...look, ...layout }, { displayModeBar: false });
}
const axis = (name, more) => ({ title: { text: label(name) }, zeroline: false, ...more });

// ---- All the years

const YEAR_COLUMNS = [
  ["tep", (row) => row.tep_shown[0][language], "n"],
  ["lower", (row) => row.tep_shown[1][language], "n"],
  ["upper", (row) => row.tep_shown[2][language], "n"],
  ["cv", (row) => number(row.tep_cv, 2), "n"],
  ["status", (row) => row.status_words[language]],
  ["flags", (row) => row.flag_words[language]],
  ["largest", (row) => signed(row.largest_change_pct), "n"],
  ...("ssb_over_lrp" in data.years[0] ? [["without", (row) => number(row.ssb_over_lrp_without, 2), "n"]] : []),
];

function yearButton(row) {
  const button = make("button", row.year);
  button.dataset.year = row.year;
  button.addEventListener("click", () => {
    choose(row.year);
    element("heading").focus();
  });
  return button;
}

// Older versions of Plotly label a log axis 5, 10, 2, 5, 100, so every tick is given with its text.
function logTicks(values) {
  const powers = values.filter((value) => value > 0).map(Math.log10);
  const [first, last] = [Math.floor(Math.min(...powers)), Math.ceil(Math.max(...powers))];
  const tickvals = [];
  for (let power = first; power <= last; power++) {
    for (const digit of last - first > 5 ? [1] : [1, 2, 5]) tickvals.push(Number(`${digit}e${power}`));
  }
  return { type: "log", tickvals, ticktext: tickvals.map((value) => value.toLocaleString(language, { maximumSignificantDigits: 1 })) };
}

function showOverview() {
  const traces = Object.entries(MARKS).map(([status, [symbol, color]]) => {
    const rows = inTime.filter((row) => row.status === status);
    return {
      x: rows.map((row) => row.year), y: rows.map((row) => row.tep / 1e12), mode: "markers",
      name: rows[0]?.status_words[language], marker: { symbol, color, size: 9 }, hoverinfo: "text",
      text: rows.map((row) => `${row.year}: ${row.tep_shown[0][language]}<br>${row.flag_words[language]}`),
      error_y: {
        array: rows.map((row) => (row.tep_upper - row.tep) / 1e12), arrayminus: rows.map((row) => (row.tep - row.tep_lower) / 1e12),
        color, thickness: 1, width: 0,
      },
    };
  });
  const layout = { showlegend: true, legend: { orientation: "h" }, xaxis: { tickformat: "d" }, yaxis: axis("tep", logTicks(inTime.flatMap((row) => [row.tep_lower / 1e12, row.tep_upper / 1e12]))) };
  draw("series", traces, 980, 340, layout, "tep");
  element("series").removeAllListeners("plotly_click");
  element("series").on("plotly_click", (event) => choose(event.points[0].x));
  fill("years", [["year", yearButton], ...YEAR_COLUMNS], data.years);
}

// ---- One year

const STATION_COLUMNS = [
  ["station", (tow) => tow.station],
  ["dep", (tow) => estimate(tow.dep), "n"],
  ["share", (tow) => number(tow.share_pct, 1), "n"],
  ["date", (tow) => (tow.source === "filled" ? label("filled") : tow.date ?? "–")],
  ["temperature", (tow) => number(tow.temperature_c, 1), "n"],
  ["volume", (tow) => number(tow.volume_m3, 0), "n"],
  ["depth", (tow) => number(tow.tow_depth_m, 0), "n"],
];
const TOP_DECADE = Math.ceil(Math.log10(Math.max(1e-6, ...data.years.map((row) => Math.max(...row.stations.dep)))));

// The names stand in a column to the west of their stations, in order from north to south, so that none covers another.
function stationNames(tows) {
  const west = Math.max(Math.min(...tows.map((tow) => tow.x)) - 0.1 * data.size[0], 0.08 * data.size[0]);
  const [step, height] = [Math.max(0.065 * data.size[1], 0.05 * data.size[0]), data.size[1]];
  const middle = tows.reduce((sum, tow) => sum + tow.y, 0) / tows.length;
  const top = Math.min(Math.max(middle + (step * (tows.length - 1)) / 2, step * (tows.length - 0.5)), height - step / 2);
  return [...tows].sort((a, b) => b.y - a.y || a.x - b.x).map((tow, at) => ({
    x: tow.x, y: tow.y, ax: west, ay: top - at * step, axref: "x", ayref: "y", text: `<b>${plain(tow.station.slice(0, 12))}</b>`,
    arrowhead: 0, arrowwidth: 1, arrowcolor: "#333", bgcolor: "rgba(255, 255, 255, 0.85)",
  }));
}

function drawMap(tows) {
  const decades = [4, 3, 2, 1, 0].map((below) => TOP_DECADE - below);
  const land = {
    x: data.shores.flatMap(([x]) => [...x, null]), y: data.shores.flatMap(([, y]) => [...y, null]),
    mode: "lines", fill: "toself", fillcolor: "#dedad0", line: { color: GREY, width: 0.5 }, hoverinfo: "skip",
  };
  const stations = {
    x: tows.map((tow) => tow.x), y: tows.map((tow) => tow.y), mode: "markers", hoverinfo: "text",
    hovertext: tows.map((tow) => STATION_COLUMNS.map(([name, show]) => `${label(name)}: ${plain(show(tow))}`).join("<br>")),
    marker: {
      size: tows.map((tow) => 9 + 3 * Math.sqrt(tow.share_pct ?? 0)), opacity: 1, line: { color: "#555", width: 0.5 },
      symbol: tows.map((tow) => (tow.source === "filled" ? "triangle-up" : "circle")),
      color: tows.map((tow) => Math.log10(Math.max(tow.dep, 10 ** decades[0]))),
      colorscale: "Viridis", reversescale: true, cmin: decades[0], cmax: TOP_DECADE,
      colorbar: {
        thickness: 10, title: { text: label("dep"), side: "right" }, tickvals: decades,
        ticktext: decades.map((power, at) => (at ? "" : "≤ ") + (10 ** power).toLocaleString(language, { maximumSignificantDigits: 1 })),
      },
    },
  };
  const side = (length) => ({ range: [0, length], visible: false, constrain: "domain" });
  const layout = { annotations: stationNames(tows.slice(0, HEAVIEST)), xaxis: side(data.size[0]), yaxis: { ...side(data.size[1]), scaleanchor: "x" }, plot_bgcolor: "#f3f8fb", margin: { l: 0, r: 0, t: 4, b: 4 } };
  draw("map", [land, stations], 480, 370, layout, "map");
}

function drawSeason(row, tows) {
  const others = Object.entries(data.curves).filter(([year]) => Number(year) !== row.year);
  const samples = rowsOf(row.samples);
  const days = [row.median_day, ...tows.map((tow) => tow.day).filter((day) => day !== null)];
  const upright = { yref: "paper", y0: 0, y1: 1 };
  const traces = [
    {
      x: others.flatMap(() => [...data.days, null]), y: others.flatMap(([, curve]) => [...curve, null]),
      text: others.flatMap(([year, curve]) => Array(curve.length + 1).fill(year)), mode: "lines", line: { color: "#ccc", width: 1 }, hoverinfo: "text",
    },
    { x: data.days, y: data.curves[row.year], mode: "lines", line: { color: BLUE, width: 3 }, hoverinfo: "x+y" },
    {
      x: row.samples.day, y: row.samples.gsi, mode: "markers", marker: { color: "#000", size: 6 }, hoverinfo: "text",
      text: samples.map((each) => `${label("sample")}: ${plain(each.sample)}<br>${label("fish")}: ${each.n}<br>${number(each.gsi, 1)} %`),
    },
  ];
  const shapes = [
    { type: "rect", ...upright, x0: Math.min(...days) - 0.5, x1: Math.max(...days) + 0.5, fillcolor: ORANGE, opacity: 0.25, line: { width: 0 }, layer: "below" },
    { type: "line", ...upright, x0: row.median_day, x1: row.median_day, line: { color: ORANGE, width: 2 } },
  ];
  const range = [Math.min(data.days[0], ...days), Math.max(data.days.at(-1), ...days)];
  draw("season", traces, 480, 370, { shapes, xaxis: axis("day", { range }), yaxis: axis("gsi", { rangemode: "tozero" }) }, "season");
}

function drawChanges(row) {
  const placed = row.changes.map((change, at) => ({ ...change, y: -at }));
  const ofKind = (kind) => placed.filter((change) => change.kind === kind);
  const points = (kind, symbol, color) => ({
    x: ofKind(kind).map((change) => change.value), y: ofKind(kind).map((change) => change.y), mode: "markers+text", cliponaxis: false,
    text: ofKind(kind).map((change) => signed(change.value)), textposition: "middle right", marker: { symbol, color, size: 10 }, hoverinfo: "x",
  });
  const errors = {
    x: ofKind("error").flatMap((error) => [error.value, error.to, null]), y: ofKind("error").flatMap((error) => [error.y, error.y, null]),
    mode: "lines", line: { color: GREY, width: 9 }, hoverinfo: "x",
  };
  const yaxis = { tickvals: placed.map((change) => change.y), ticktext: placed.map((change) => plain(change.name[language].slice(0, 60))), zeroline: false };
  const layout = { xaxis: axis("change", { zeroline: true }), yaxis, margin: { l: 350, r: 30, t: 8, b: 42 } };
  draw("changes", [points("run", "circle", BLUE), points("estimator", "diamond", ORANGE), errors], 980, 60 + 22 * placed.length, layout, "changes");
}

// Each indicator has a row, scaled from its lowest to its highest value.
function drawIndicators(row) {
  const [others, own, limits] = [0, 1, 2].map(() => ({ x: [], y: [], text: [], color: [] }));
  const annotations = [];
  data.indicators.forEach(({ name, is_share, ...columns }, at) => {
    const years = rowsOf(columns).filter((each) => each.value !== null);
    const mine = years.find((each) => each.year === row.year);
    const ends = mine ? [mine.lower, mine.upper].filter((end) => end !== null) : [];
    const values = [...years.map((each) => each.value), ...ends];
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const percent = (share) => share.toLocaleString(language, { style: "percent", maximumFractionDigits: share < 0.1 ? 1 : 0 });
    const shown = (value) => (is_share ? percent(value) : number(value, high - low < 10 ? 1 : 0));
    const add = (set, value, text, color) => {
      set.x.push((value - low) / (high - low || 1)), set.y.push(-at), set.text.push(text), set.color.push(color);
    };
    for (const each of years) if (each !== mine) add(others, each.value, `${each.year}: ${shown(each.value)}`, "#bbb");
    for (const end of ends) add(limits, end, shown(end), "#000");
    if (mine) add(own, mine.value, shown(mine.value), mine.flag ? RED : BLUE);
    const end = { y: -at, showarrow: false, font: { size: 10, color: "#555" }, bgcolor: "#fff" };
    annotations.push({ ...end, x: -0.04, xanchor: "right", text: shown(low) }, { ...end, x: 1.04, xanchor: "left", text: shown(high) });
  });
  const trace = ({ color, ...set }, marker, more) => ({ ...set, mode: "markers", hoverinfo: "text", marker: { color, ...marker }, ...more });
  const traces = [
    trace(others, { size: 6 }),
    trace(limits, { symbol: "line-ns-open", size: 13, line: { width: 2 } }),
    trace(own, { size: 12 }, { mode: "markers+text", textposition: "top center", cliponaxis: false }),
  ];
  const yaxis = { tickvals: data.indicators.map((_, at) => -at), ticktext: data.indicators.map((each) => each.name[language]), zeroline: false, automargin: true, range: [0.5 - data.indicators.length, 0.7] };
  draw("indicators", traces, 480, 340, { annotations, xaxis: { visible: false, range: [-0.3, 1.3] }, yaxis, margin: { l: 180, r: 0, t: 8, b: 8 } }, "indicators");
}

// The column y of every year against its column x, between the limits of y, with this year picked out.
function drawEvidence(id, row, x, xLabel, y, ticks) {
  const years = rowsOf(data.evidence).filter((each) => each[x] !== null && each[y] !== null).sort((a, b) => a[x] - b[x]);
  const at = (rows, name) => ({ x: rows.map((each) => each[x]), y: rows.map((each) => each[name]), text: rows.map((each) => `${each.year}`) });
  const limit = (end) => ({ ...at(years, `${y}_${end}`), mode: "lines", line: { color: GREY, width: 1, dash: "dash" }, hoverinfo: "skip" });
  const mine = years.filter((each) => each.year === row.year);
  const traces = [
    limit("lower"),
    limit("upper"),
    { ...at(years, y), mode: "markers", marker: { color: "#bbb", size: 7 }, hoverinfo: "text" },
    { ...at(mine, y), mode: "markers+text", textposition: "top center", cliponaxis: false, hoverinfo: "x+y", marker: { color: mine[0]?.[`${id}_flagged`] ? RED : BLUE, size: 13 } },
  ];
  draw(id, traces, 480, 290, { xaxis: axis(xLabel, ticks), yaxis: axis(y, ticks), margin: { l: 60, r: 15, t: 20, b: 42 } }, id);
}

function drawPeak(row) {
  const trace = { x: row.peak.shift_days, y: row.peak.change_pct, mode: "lines+markers", line: { color: BLUE }, hoverinfo: "x+y", yhoverformat: ".0f" };
  draw("peak", [trace], 480, 340, { xaxis: axis("shift", { zeroline: true }), yaxis: axis("change", { zeroline: true }) }, "peak");
}

// A JSON string is a TOML one, once the characters that only JSON allows are gone.
const quoted = (text) => JSON.stringify(text.replace(/[\u0000-\u001f\u007f]|\p{Surrogate}/gu, " "));

function showLines() {
  const reason = element("reason").value.trim();
  const tow = rowsOf(byYear.get(chosen).stations)[element("action").value];
  const lines = tow
    ? ["[[decisions.drop_tows]]", `year = ${chosen}`, `pass = ${tow.pass}`, `station = ${quoted(tow.station)}`]
    : ["[[decisions.exclude_years]]", `year = ${chosen}`];
  element("lines").value = reason ? [...lines, `reason = ${quoted(reason)}`, ""].join("\n") : "";
  element("lines").placeholder = label("needs_reason");
  element("decision").classList.toggle("empty", !reason);
}

function showYear(row) {
  const tows = rowsOf(row.stations);
  element("heading").textContent = row.year;
  element("sentences").replaceChildren(...row.sentences.map((sentence) => make("li", sentence[language])));
  fill("values", YEAR_COLUMNS, [row]);
  fill("heaviest", STATION_COLUMNS, tows.slice(0, HEAVIEST));
  fill("stations", STATION_COLUMNS, tows);
  drawMap(tows);
  drawSeason(row, tows);
  drawChanges(row);
  drawIndicators(row);
  drawPeak(row);
  drawEvidence("stage6", row, "xmid", "peak_day", "stage6_day", {});
  drawEvidence("larvae", row, "spawned_before", "spawned_before", "larval_share", { tickformat: ".0%" });
  const drops = tows.map((tow, at) => tow.pass !== null && new Option(`${label("drop")} ${tow.station}`, at));
  element("action").replaceChildren(new Option(label("exclude"), "year"), ...drops.filter(Boolean));
  showLines();
}

// ---- Choosing

function choose(year) {
  if (year !== chosen) element("reason").value = "";
  chosen = byYear.has(year) ? year : null;
  element("year").value = chosen ?? "";
  element("overview").hidden = chosen !== null;
  element("one-year").hidden = chosen === null;
  if (location.hash.slice(1) !== String(chosen ?? "")) location.hash = chosen ?? "";
  if (chosen === null) showOverview();
  else showYear(byYear.get(chosen));
}

function step(by) {
  const at = inTime.findIndex((row) => row.year === chosen);
  choose((at < 0 ? inTime.at(by < 0 ? -1 : 0) : inTime[at + by])?.year ?? chosen);
}

function speak() {
  document.documentElement.lang = language;
  document.title = label("title");
  for (const each of document.querySelectorAll("[data-label]")) each.textContent = label(each.dataset.label);
  element("language").textContent = language === "fr" ? "English" : "Français";
  element("year").replaceChildren(new Option(label("all_years"), ""), ...inTime.map((row) => new Option(row.year, row.year)));
  choose(Number(location.hash.slice(1)));
}

element("subtitle").textContent = data.title;
element("simulated").hidden = !data.simulated;
element("not-converged").hidden = data.converged;
element("new-file").hidden = !data.is_gulf;
element("year").addEventListener("change", (event) => choose(Number(event.target.value)));
element("previous").addEventListener("click", () => step(-1));
element("next").addEventListener("click", () => step(1));
element("print").addEventListener("click", () => window.print());
element("action").addEventListener("change", showLines);
element("reason").addEventListener("input", showLines);
element("language").addEventListener("click", () => {
  language = language === "fr" ? "en" : "fr";
  speak();
});
window.addEventListener("hashchange", () => {
  const year = Number(location.hash.slice(1)) || null;
  if (year !== chosen) choose(year);
});
speak();
