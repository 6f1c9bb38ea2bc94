// Charts place their marks in percent and set their text in pixels, so they read the same at any width.

import { actionName, better, figure, named, span } from "./figures.js";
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

/** Lines over the rounds, each broken where it has no value, with the run's changes and a shade from a round on. */
function overRounds(points, lines, { label, title, changes, shadedFrom = Infinity, spanning = [] }) {
  const values = lines.flatMap(([, valueOf]) => points.map(valueOf)).filter((value) => value !== null);
  if (values.length === 0) return null;
  const last = points.at(-1).round;
  const [x, y] = [scale([0, last], 1), scale([...values, ...spanning])];
  const path = ([kind, valueOf]) => {
    const step = (point, at) => {
      const place = `${x.at(point.round)} ${100 - y.at(valueOf(point))}`;
      return valueOf(point) === null ? "" : at > 0 && valueOf(points[at - 1]) !== null ? `L${place}` : `M${place}h0`;
    };
    return svg("path", { class: kind, d: points.map(step).join("") });
  };
  const changeLine = ({ round, text }) =>
    svg("line", { class: "change", x1: across(x, round), x2: across(x, round), y1: 0, y2: "100%" }, svg("title", {}, text));
  const shade = { class: "shade", x: across(x, shadedFrom), width: `${x.at(last) - x.at(shadedFrom)}%`, height: "100%" };
  return frame("curve", label, [x, y], ["round", title], [
    shadedFrom < last && svg("rect", shade),
    svg("g", {}, changes.filter(({ round }) => round <= last).map(changeLine)),
    svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, lines.map(path)),
  ]);
}

/** One objective's rewards over the rounds; null before any. */
export function rewardChart({ rewards, summary, changes, underWay }, at) {
  const lines = ["lately", "overall"].map((kind) => [kind, (point) => point[kind][at]]);
  const [title, shadedFrom] = [named(summary.objectives[at]), summary.rounds - underWay[at]];
  return overRounds(rewards, lines, { label: `Mean ${title} over the rounds`, title, changes, shadedFrom });
}

/** The level that all arms share, as a multiple of its mean. The first guesses swing widely, and are left out. */
export function levelChart(rewards, at, changes) {
  const points = rewards.filter((point) => point.level.length > 0 && point.round > Math.max(100, rewards.at(-1).round / 20));
  const meanOf = (some) => some.reduce((sum, point) => sum + point.level[at], 0) / some.length;
  const settings = { label: "The shared level over the rounds", title: "times the run's average", changes, spanning: [0.8, 1.2] };
  const around = (index, reach) => meanOf(points.slice(Math.max(0, index - reach), index + reach + 1)) / meanOf(points);
  const levels = points.map(({ round }, index) => ({ round, own: around(index, 0), smooth: around(index, 3) }));
  return overRounds(levels, [["lately", (point) => point.own], ["overall", (point) => point.smooth]], settings);
}

/** An estimate and its interval against a line at 0. */
export function effectBar({ value, low, high }, least, most) {
  const at = (each) => `${most > least ? 3 + (94 * (each - least)) / (most - least) : 50}%`;
  return svg(
    "svg",
    { "aria-hidden": "true" },
    svg("line", { class: "change", x1: at(0), x2: at(0), y1: 0, y2: "100%" }),
    svg("line", { class: "interval", x1: at(low), x2: at(high), y1: "50%", y2: "50%" }),
    svg("circle", { cx: at(value), cy: "50%", r: 5 }),
  );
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
