// Numbers, names and estimates as a page writes them.

import { html, table, tag } from "./parts.js";

export const count = (value) => (value === null ? "–" : BigInt(value).toLocaleString("en-US"));

/** About four digits; more in a range that is narrow for its size, or where a value would read as the range's end. */
export function figure(value, objective) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  const step = objective && finestStep(value, objective);
  if (step) {
    return value.toLocaleString("en-US", { maximumFractionDigits: Math.min(15, Math.max(0, -Math.floor(Math.log10(step) + 1e-6))) });
  }
  if (size >= 1e9 || (size > 0 && size < 1e-4)) return value.toExponential(2);
  return value.toLocaleString("en-US", size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
}

function finestStep(value, { low, high }) {
  const [width, gap] = [high - low, Math.min(Math.abs(value - low), Math.abs(value - high))];
  const steps = [
    Math.max(Math.abs(low), Math.abs(high)) > 5 * width && width / 1000,
    gap > 1e-9 * width && gap < 5e-4 * Math.abs(value) && gap / 10,
  ].filter(Boolean);
  return steps.length > 0 && Math.min(...steps);
}

export const percent = (share) => `${Number((100 * share).toPrecision(3)).toLocaleString("en-US", { maximumSignificantDigits: 3 })} %`;

/** A share in whole percent, which reads as none or all only if it is. */
export const share = (value) =>
  value > 1e-6 && value < 0.01 ? "under 1 %" : value > 0.99 && value < 1 - 1e-6 ? "over 99 %" : `${Math.round(100 * value)} %`;

export const kindOf = (run) => (run.closed ? "closed" : run.live ? "live" : "simulated");

export const named = (objective) => objective.name + (objective.unit ? ` (${objective.unit})` : "");

export const heading = (objective) => `${named(objective)} ${objective.goal === "min" ? "↓" : "↑"}`;

export const better = (objective) => (objective.goal === "min" ? "lower is better" : "higher is better");

/** An action's arms, each with its weight if it has one. "Why not" takes this text. */
export const actionName = ({ arms, weights }) =>
  arms
    .map((arm, slot) => {
      const factor = weights ? (new Set(weights[slot]).size === 1 ? `${weights[slot][0]}` : weights[slot].join("/")) : "1";
      return factor === "1" ? arm : `${factor} × ${arm}`;
    })
    .join(", ");

export const span = (point, objective, at) => `${figure(point.low[at], objective)} to ${figure(point.high[at], objective)}`;

/** An estimate over its interval, and the raw mean where that reads otherwise. It has two lines, whatever it holds. */
function estimate(point, objective, at) {
  const [value, raw] = [figure(point.value[at], objective), figure(point.observed?.[at], objective)];
  if (value === "–") return [raw, html("small", {}, raw !== "–" && (objective.per === "action" ? "mean of its actions" : "raw mean"))];
  return [
    value,
    raw !== value && raw !== "–" && html("small", { class: "raw" }, ` raw ${raw}`),
    html("small", {}, typeof point.low?.[at] === "number" && span(point, objective, at)),
  ];
}

export const estimateColumns = (objectives) =>
  objectives.map((objective, at) => [heading(objective), "figure", (point) => estimate(point, objective, at)]);

export const pastLimit = () => tag("past a limit", "warning");

/** Actions with their estimates, and whatever else they have of a share and a risk. */
export const actionTable = (points, objectives) =>
  table(
    [
      ["Action", "name", (point) => [actionName(point), point.safer && tag("safer"), point.pastLimits && pastLimit()]],
      points.some((point) => point.share) && ["Share", "figure", (point) => percent(point.share)],
      ...estimateColumns(objectives),
      "risk" in points[0] && ["Risk", "figure", (point) => percent(point.risk)],
    ],
    points,
    actionName,
  );

/** Evenly spaced points in their order, with the best in each objective and those that must stay. */
export function thinned(points, objectives, most, kept = []) {
  const step = Math.ceil(points.length / most);
  const best = objectives.map(({ goal }, at) =>
    points.reduce((lead, point) => ((point.value[at] - lead.value[at]) * (goal === "min" ? -1 : 1) > 0 ? point : lead), points[0]),
  );
  return points.filter((point, at) => at % step === 0 || best.includes(point) || kept.includes(point));
}
