// A preference as fields, as a query and in words, and what a change of it would do.

import { better, figure, heading, named, share } from "./figures.js";
import { requestsOf, winnersOf } from "./learning.js";
import { html, quiet, table } from "./parts.js";

const kinds = {
  weights: "Weight",
  meanAtLeast: "Mean at least",
  meanAtMost: "Mean at most",
  armAtLeast: "Each arm at least",
  armAtMost: "Each arm at most",
};

export const valueIn = (prefer, { kind, name }) => `${Object.hasOwn(prefer[kind] ?? {}, name) ? prefer[kind][name] : ""}`;

export const filled = (fields) => fields.filter((field) => field.input.value !== "");

export const queryOf = (fields) => new URLSearchParams(filled(fields).map(({ kind, name, input }) => [`${kind}.${name}`, input.value]));

export const preferenceOf = (fields) =>
  Object.fromEntries(
    [...Map.groupBy(filled(fields), (field) => field.kind)].map(([kind, given]) => [
      kind,
      Object.fromEntries(given.map(({ name, input }) => [name, input.valueAsNumber])),
    ]),
  );

/** Each field that differs between two preferences, such as "Mean at most: cost, from none to 5". */
export const differences = (fields, from, to) =>
  fields
    .filter((field) => valueIn(from, field) !== valueIn(to, field))
    .map((field) => `${kinds[field.kind]}: ${field.name}, from ${valueIn(from, field) || "none"} to ${valueIn(to, field) || "none"}`);

export function preferenceFields(objectives) {
  const input = (kind, { name }) =>
    html("input", { type: "number", step: "any", min: kind === "weights" && 0, "aria-label": `${kinds[kind]}: ${name}` });
  const fields = objectives.flatMap((each) => Object.keys(kinds).map((kind) => ({ kind, name: each.name, input: input(kind, each) })));
  const cell = (kind) => (objective) => fields.find((field) => field.kind === kind && field.name === objective.name).input;
  const columns = [
    ["Objective", "name", (objective) => [named(objective), html("small", {}, better(objective))]],
    ...Object.entries(kinds).map(([kind, title]) => [title, "", cell(kind)]),
  ];
  return [fields, table(columns, objectives)];
}

export function contextFields(parts) {
  const fields = parts.map(({ name, isNumber }, at) => {
    const input = html("input", isNumber ? { type: "number", step: "any" } : { list: `seen-${at}` });
    return { kind: "context", name, input };
  });
  const labels = fields.map(({ name, input }) => html("label", {}, name, input));
  return [fields, parts.length > 0 && html("fieldset", {}, html("legend", {}, "Try it for a request with this context"), labels)];
}

export function impactOf({ changed, before, after }, objectives) {
  if (before.length === 0 || after.length === 0) return [quiet("Too little has been learned to say what it would change.")];
  const move = (objective, at) => (row) => `${figure(row.value[at], objective)} → ${figure(row.after.value[at], objective)}`;
  const columns = [
    ["Requests", "name", requestsOf],
    ["Of all", "figure", (row) => share(row.share)],
    ["Best now", "name wide", winnersOf],
    ["Best then", "name wide", (row) => winnersOf(row.after)],
    ...objectives.map((objective, at) => [heading(objective), "figure", move(objective, at)]),
  ];
  const rows = before.map((row, at) => ({ ...row, after: after[at] }));
  const differs = (row) => row.value.some((value, at) => figure(value, objectives[at]) !== figure(row.after.value[at], objectives[at]));
  return [
    html("p", {}, `By the estimates, ${share(changed)} of recent requests would get another action.`),
    table(columns, rows.filter((row, at) => at === 0 || differs(row))),
  ];
}
