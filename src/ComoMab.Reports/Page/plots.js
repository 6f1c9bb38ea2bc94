
"use strict";

// The charts, as functions from the page's data to plotly.js figures.

// Okabe and Ito's colours for colour-blind readers, with indigo and grey for their yellow and black.
const COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#332288", "#D55E00", "#8A8F98"];
const DASHES = ["solid", "dash", "dot", "dashdot"];
const INK = "#1b2430";
const MOST_INTERVALS = 40;

const colourOf = index => COLOURS[index % COLOURS.length];
const lapOf = index => Math.floor(index / COLOURS.length) % DASHES.length;
const lineOf = policy => ({ color: colourOf(policy.index), dash: DASHES[lapOf(policy.index)], width: 2 });

// plotly.js reads tags and entities in every label, so each name passes through here. No name goes into a template.
const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const cut = (text, most) => [...text].length > most ? [...text].slice(0, most - 1).join("") + "…" : text;
const figure = (value, digits = 4) => Math.abs(value) >= 1e12 || (value !== 0 && Math.abs(value) < 1e-4)
  ? value.toExponential(digits - 1)
  : value.toLocaleString("en", Math.abs(value) >= 10 ** (digits - 1) ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
const percent = value => `${figure(100 * value)} %`;
const spreadAt = (series, at, show) => series.mean[at] === null ? ""
  : show(series.mean[at]) + (series.sd[at] === null ? "" : ` ± ${show(Number(series.sd[at].toPrecision(2)))}`);

// A tip is not wider than its chart, so its lines are broken: at a space, or anywhere in a longer word.
function wrapped(text) {
  const most = innerWidth < 600 ? 22 : 40;
  return text.match(new RegExp(`\\S.{0,${most - 1}}(?:\\s|$)|\\S{${most}}`, "gu"))?.map(plain).join("<br>") ?? "";
}

// Names that are too long lose the start that they all share, since it does not tell them apart.
function shortener(names, room) {
  const [first, ...others] = [...new Set(names)].filter(name => [...name].length > room).map(name => [...name]);
  const shared = others.length === 0 ? 0 : Math.min(...others.map(name => [...first, ""].findIndex((sign, at) => sign !== name[at])));
  return name => {
    const signs = [...name];
    const from = signs.length > room ? Math.min(shared, signs.length - room + 1) : 0;
    return cut((from > 0 ? "…" : "") + signs.slice(from).join(""), room);
  };
}

// A label for each action; null if they would be too short, or two would read the same.
function slotLabels(actions, width) {
  const room = Math.floor((width - 70) / actions.length / 7.5);
  const short = shortener(actions.flat(), room);
  const labels = actions.map(arms => (arms.length > 4 ? [...arms.slice(0, 3), "…"] : arms).map(arm => plain(short(arm))).join("<br>"));
  return room >= 8 && new Set(labels).size === labels.length ? labels : null;
}

const axis = (title, more) => ({
  title: { text: plain(cut(title, 56)), standoff: 8 },
  automargin: true, gridcolor: "#eceff3", linecolor: "#cbd2dc", showline: true, zeroline: false,
  exponentformat: "power", minexponent: 6, separatethousands: true, ...more,
});

const layout = more => ({
  font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#465264" },
  margin: { l: 8, r: 24, t: 26, b: 8 },
  hoverlabel: { bgcolor: "#fff", bordercolor: "#cbd2dc", font: { color: INK, size: 12 }, align: "left", namelength: -1 },
  showlegend: false,
  // On a touch screen a drag must scroll the page.
  dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  ...more,
});

function band(policy, x, series, [least, most]) {
  const known = x.map((_, at) => at).filter(at => series.sd[at] !== null);
  const back = known.toReversed();
  return {
    x: [...known, ...back].map(at => x[at]),
    y: [
      ...known.map(at => Math.min(most, series.mean[at] + series.sd[at])),
      ...back.map(at => Math.max(least(series.mean[at]), series.mean[at] - series.sd[at])),
    ],
    mode: "none", fill: "toself", fillcolor: `${colourOf(policy.index)}2b`, hoverinfo: "skip", showlegend: false,
  };
}

const line = (policy, x, series, show) => ({
  x, y: series.mean, name: plain(policy.name), line: lineOf(policy),
  mode: series.mean.filter(value => value !== null).length > 1 ? "lines" : "markers",
  text: x.map((_, at) => spreadAt(series, at, show)), hovertemplate: "%{text}",
});

function rangeAround(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return high > low ? [low - (high - low) / 10, high + (high - low) / 10] : undefined;
}

// A mean of a few rounds swings widely, and would flatten the rest of its curve.
const settledRange = (rounds, allSeries) => rangeAround(allSeries.flatMap(series => series.mean.flatMap((mean, at) =>
  mean === null || rounds[at] < rounds.at(-1) / 50 ? [] : [mean - series.sd[at], mean + series.sd[at]])));

function curvePlot({ rounds, changes }, policies, seriesOf, isLog, { y, show = figure, limits = [() => -Infinity, Infinity] }) {
  return {
    data: [
      ...policies.map(policy => band(policy, rounds, seriesOf(policy), limits)).filter(trace => trace.x.length > 1),
      ...policies.map(policy => line(policy, rounds, seriesOf(policy), show)),
    ],
    layout: layout({
      hovermode: "x unified",
      shapes: changes.map(({ round }) =>
        ({ type: "line", yref: "paper", x0: round, x1: round, y0: 0, y1: 1, line: { color: INK, width: 1, dash: "dot" } })),
      xaxis: axis("round", {
        hoverformat: ",d", tickformat: "~s",
        ...isLog ? { type: "log", dtick: 1 } : { type: "linear", nticks: 7, range: [0, rounds.at(-1)] },
      }),
      yaxis: y,
    }),
  };
}

function frontPlaysPlot(slots, policies, labels) {
  const share = axis("share of front plays", { tickformat: "~%", rangemode: "tozero" });
  const even = slots.evenShare === null ? [] : [{
    type: "line", xref: "paper", x0: 0, x1: 1, y0: slots.evenShare, y1: slots.evenShare,
    line: { color: INK, width: 1, dash: "dot" },
  }];
  if (slots.actions.length === 0) {
    return {
      data: policies.map(policy => line(policy, slots.ranks, policy.frontPlays, percent)),
      layout: layout({
        hovermode: "x unified", shapes: even,
        xaxis: axis("rank among the front's actions", { type: "log", dtick: 1, hoverformat: ",d", tickformat: "~s" }),
        yaxis: { ...share, type: "log", dtick: 1 },
      }),
    };
  }

  const x = slots.actions.map((_, at) => at + 1);
  return {
    data: policies.map(policy => ({
      type: "bar", x, y: policy.frontPlays.mean,
      marker: { color: colourOf(policy.index), pattern: { shape: ["", "/", ".", "x"][lapOf(policy.index)] } },
      hoverinfo: "text",
      hovertext: slots.actions.map((arms, at) =>
        `<b>${wrapped(arms.join(", "))}</b><br>${wrapped(`${policy.name}: ${spreadAt(policy.frontPlays, at, percent)}`)}`),
    })),
    layout: layout({
      hovermode: "closest", bargap: 0.25, shapes: even, yaxis: share,
      xaxis: axis("action on the front", { tickvals: x, ticktext: labels ?? x, tickangle: 0 }),
    }),
  };
}

// With a single objective there is no second axis, so each front gets a row of its own.
function tradeOffPlot(data, policy, across, up) {
  const hover = point => [
    `<b>${wrapped(point.arms.join(", "))}</b>`,
    ...data.objectives.map(({ label, digits }, at) => wrapped(`${cut(label, 40)}: ${figure(point.value[at], digits)}`
      + (point.intervals ? ` (${point.intervals[at].map(end => figure(end, digits)).join(" to ")})` : ""))),
    ...(point.actions === "1" ? [] : [wrapped(`one of ${point.actions} actions with this value`)]),
  ].join("<br>");
  // In a dense front, evenly spaced points show their intervals.
  const reach = (points, length) => points.map((point, index) => index % Math.ceil(points.length / MOST_INTERVALS) ? 0 : length(point));
  const errors = (points, at) => at !== undefined && points[0].intervals ? {
    array: reach(points, point => point.intervals[at][1] - point.value[at]),
    arrayminus: reach(points, point => point.value[at] - point.intervals[at][0]),
    color: `${colourOf(policy.index)}66`, thickness: 1.5, width: 0,
  } : undefined;
  const trace = (front, name, marker) => !front?.points.length ? [] : [{
    name, marker, mode: "markers", hoverinfo: "text",
    x: front.points.map(point => point.value[across]),
    y: front.points.map(point => up === undefined ? name : point.value[up]),
    error_x: errors(front.points, across), error_y: errors(front.points, up),
    hovertext: front.points.map(point => `${hover(point)}<br><i>${name}</i>`),
  }];
  // The axes fit the points, since one wide interval would squeeze them all together.
  const points = [data.superOnly, data.pareto, policy.learned].flatMap(front => front?.points ?? []);
  const axisOf = at => axis(`${cut(data.objectives[at].label, 36)} · ${data.objectives[at].direction}`, {
    range: rangeAround(points.map(point => point.value[at])),
  });
  const isDense = data.pareto?.points.length > MOST_INTERVALS;
  return {
    data: [
      ...trace(data.superOnly, "true, super front only", { color: "#aab2be", size: 6, symbol: "square" }),
      ...trace(data.pareto, "true front", { color: INK, size: isDense ? 8 : 13, symbol: "circle-open" }),
      ...trace(policy.learned, "learned front", { color: colourOf(policy.index), size: isDense ? 6 : 9, symbol: "diamond" }),
    ],
    layout: layout({
      hovermode: "closest", showlegend: true, legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
      xaxis: axisOf(across), yaxis: up === undefined ? axis("", { type: "category" }) : axisOf(up),
    }),
  };
}
