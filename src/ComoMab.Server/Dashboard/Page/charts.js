// Charts place their marks in percent and set their text in pixels, so they read the same at any width.

import { actionName, better, count, figure, named, span } from "./figures.js";
import { html, quiet, svg } from "./parts.js";

const mostIntervals = 60;

/** A linear scale from 0 to 100 that ends on round numbers, with about five ticks. */
function scale(values, leastStep = 0) {
  let [low, high] = [Math.min(...values), Math.max(...values)];
  if (high - low <= 1e-9 * Math.abs(high)) {
    const margin = Math.abs(high) / 10 || 1;
    [low, high] = [low - margin, high + margin];
  }
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = Math.max(leastStep, power * [1, 2, 5, 10].find((each) => each * power >= (high - low) / 5));
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step),
    at: (value) => (100 * (value / step - first)) / (last - first),
  };
}

function tick(value) {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return Number(value.toPrecision(6)).toExponential();
  return value.toLocaleString("en-US", { maximumSignificantDigits: 10, notation: size >= 1e4 ? "compact" : "standard" });
}

const across = (x, value) => `${x.at(value)}%`;
const up = (y, value) => `${100 - y.at(value)}%`;

function frame(kind, label, [x, y], [xTitle, yTitle], marks) {
  const widest = y.ticks.map(tick).reduce((long, each) => (each.length > long.length ? each : long));
  const plot = svg(
    "svg",
    { role: "img", "aria-label": label },
    y.ticks.map((value) => [
      svg("line", { class: "grid", x1: 0, x2: "100%", y1: up(y, value), y2: up(y, value) }),
      svg("text", { x: -8, y: up(y, value), dy: 4, "text-anchor": "end" }, tick(value)),
    ]),
    svg(
      "g",
      { class: "ticks" },
      x.ticks.map((value) => svg("text", { x: across(x, value), y: "100%", dy: 20, "text-anchor": "middle" }, tick(value))),
    ),
    marks,
  );
  const margin = html("span", { class: "margin", "aria-hidden": "true" }, widest);
  return html("div", { class: `chart ${kind}` }, quiet(`↑ ${yTitle}`), html("div", {}, margin, plot), quiet(`${xTitle} →`));
}

/** One objective's rewards over the rounds; null before any. */
export function rewardChart(points, objective, index) {
  const lines = ["lately", "overall"].map((kind) => [
    kind,
    points.map((point) => [point.round, point[kind][index]]).filter(([, value]) => value !== null),
  ]);
  const values = lines.flatMap(([, line]) => line.map(([, value]) => value));
  if (values.length === 0) return null;
  const [x, y] = [scale([0, points.at(-1).round], 1), scale(values)];
  const [round, value] = lines[1][1].at(-1);
  const path = ([kind, line]) =>
    svg("path", { class: kind, d: line.map(([r, v], at) => `${at ? "L" : "M"}${x.at(r)} ${100 - y.at(v)}`).join("") });
  const tip = svg("title", {}, `${figure(value, objective)} by round ${count(round)}`);
  return frame("curve", `Mean ${objective.name} over the rounds`, [x, y], ["round", named(objective)], [
    svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, lines.map(path)),
    svg("circle", { cx: across(x, round), cy: up(y, value), r: 4 }, tip),
  ]);
}

const describe = (point, objectives) =>
  `${actionName(point)}: ` +
  objectives
    .map((each, at) => `${each.name} ${figure(point.value[at], each)}${point.low ? ` (${span(point, each, at)})` : ""}`)
    .join(", ");

function scatter(points, objectives, view, chosen) {
  const [a, b] = view.axes;
  const step = Math.ceil(points.length / mostIntervals);
  const isPointed = (point) => actionName(point) === view.pointed;
  const ranged = points.filter((point, at) => point.low && (at % step === 0 || isPointed(point)));
  const ends = (at) => [...points, ...chosen].flatMap((point) => [point.value[at], ...(point.low ? [point.low[at], point.high[at]] : [])]);
  const [x, y] = [scale(ends(a)), scale(ends(b))];
  const line = (point, from, to) =>
    svg("line", {
      class: isPointed(point) ? "interval pointed" : "interval",
      ...{ x1: across(x, from[0]), y1: up(y, from[1]), x2: across(x, to[0]), y2: up(y, to[1]) },
    });
  const cross = (point) => [
    line(point, [point.low[a], point.value[b]], [point.high[a], point.value[b]]),
    line(point, [point.value[a], point.low[b]], [point.value[a], point.high[b]]),
  ];
  const mark = (point, shape, attributes) => {
    const onclick = () => view.set({ pointed: actionName(point) });
    const drawn = svg(shape, { ...attributes, onclick, onpointerenter: onclick }, svg("title", {}, describe(point, objectives)));
    return svg("svg", { x: across(x, point.value[a]), y: up(y, point.value[b]) }, drawn);
  };
  const title = (at) => `${named(objectives[at])}, ${better(objectives[at])}`;
  return frame("front", "The front", [x, y], [title(a), title(b)], [
    svg("g", {}, ranged.map(cross)),
    svg("g", {}, points.map((point) => mark(point, "circle", { r: step > 1 ? 3.5 : 6, class: point.pastLimits ? "past" : undefined }))),
    svg("g", {}, chosen.map((point) => mark(point, "polygon", { class: "chosen", points: "0,-11 11,0 0,11 -11,0" }))),
  ]);
}

/** What a reader has picked in a front's chart. A change calls `draw`. */
export const frontView = (draw) => ({
  axes: [0, 1],
  pointed: null,
  set(picked) {
    Object.assign(this, picked);
    draw();
  },
});

/** A front in two objectives, with its intervals and with diamonds on the chosen points. Of more than two the reader picks. */
export function frontChart(points, objectives, view, chosen) {
  if (objectives.length < 2 || points.length === 0) return null;
  const picker = (label, axis) => {
    const onchange = (event) => view.set({ axes: view.axes.with(axis, event.target.selectedIndex) });
    const options = objectives.map((objective, at) => html("option", { selected: at === view.axes[axis] }, objective.name));
    return html("label", {}, `${label} `, html("select", { onchange }, options));
  };
  const pointed = [...points, ...chosen].find((point) => actionName(point) === view.pointed);
  return html(
    "div",
    {},
    objectives.length > 2 && html("div", { class: "heading" }, picker("Across", 0), picker("Up", 1)),
    scatter(points, objectives, view, chosen),
    html("p", { class: "tip" }, pointed ? describe(pointed, objectives) : "Point at a mark, or tap it, to read it."),
  );
}
