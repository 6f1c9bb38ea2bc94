// A run's arms, a page at a time: searched and sorted by the server, and disabled or enabled with an admin key.
// A page keeps its rows in their order while their figures change, so that a click hits the arm that was aimed at.

import { ask, change, runPath } from "./api.js";
import { count, estimateColumns, pastLimit } from "./figures.js";
import { pager } from "./pager.js";
import { button, card, html, picker, quiet, statement, table, tag } from "./parts.js";
import { redraw } from "./redraw.js";

function sortPicker(objectives) {
  const orders = [
    ["Most observed", {}],
    ["Least observed", { sort: "count", reverse: true }],
    ["Name", { sort: "name" }],
    ...objectives.flatMap(({ name }) => [
      [`Best ${name}`, { sort: `value.${name}` }],
      [`Worst ${name}`, { sort: `value.${name}`, reverse: true }],
    ]),
  ];
  return picker("Sort the arms", orders.map(([title, query]) => [title, new URLSearchParams(query)]));
}

const nameCell = (arm) => [
  html("span", {}, arm.name),
  arm.disabled && tag("disabled"),
  arm.unused && tag("unused"),
  arm.pastLimits && pastLimit(),
  html("small", {}, Object.entries(arm.columns).map((cell) => cell.join(" = ")).join(", ")),
];

/** The card, which is built from the first overview. `onChange` is called when it has changed the run. */
export function armsCard(run, { summary: { objectives } }, signal, onChange) {
  const search = html("input", { type: "search", placeholder: "A name, or a column's value", "aria-label": "Find an arm" });
  const filter = picker("Which arms", [["All arms", ""], ["Enabled", "false"], ["Disabled", "true"]]);
  const [sort, status, body] = [sortPicker(objectives), html("div", { role: "status" }), html("div")];
  const say = (text, tone) => redraw(status, text && statement({ text, tone }));
  let [mayChange, timer] = [false, null];

  /** What was last asked for, and the arms that it has shown. */
  let view = { query: "", from: 0, keep: [] };

  async function load(read) {
    const own = view;
    const { found, arms } = await read(`${runPath(run)}/arms?from=${own.from}&keep=${own.keep}&${own.query}`);
    if (own !== view) return;
    own.keep = arms.map((arm) => arm.index);
    const columns = [
      ["Arm", "name", nameCell],
      ["Observations", "figure", (arm) => count(arm.count)],
      ...estimateColumns(objectives),
      mayChange && ["", "figure", toggle],
    ];
    redraw(body, arms.length === 0 ? quiet("No arm matches.") : table(columns, arms, (arm) => arm.name), pager(own.from, found, go));
  }

  function go(from) {
    view = { query: `${new URLSearchParams({ search: search.value, disabled: filter.value })}&${sort.value}`, from, keep: [] };
    return load((asked) => ask(asked, signal)).catch((failure) => say(failure.message, "warning"));
  }

  function toggle({ name, disabled }) {
    const [title, verb] = disabled ? ["Enable", "enable"] : ["Disable", "disable"];
    const onclick = () =>
      change("POST", `${runPath(run)}/arms`, { [verb]: [name] }).then(
        () => (say(`${title}d ${name}.`, "good"), onChange()),
        (failure) => say(failure.message, "warning"),
      );
    return button(title, onclick, { "aria-label": `${title} ${name}` });
  }

  function restart() {
    clearTimeout(timer);
    say("");
    timer = setTimeout(() => go(0).then(() => body.querySelector(".scroll")?.scrollTo(0, 0)), 150);
  }

  search.oninput = sort.onchange = filter.onchange = restart;
  const note = "Best estimates over their 95 % intervals. They allow for luck, so the raw mean follows where it differs.";
  const controls = html("div", { class: "heading" }, search, filter, sort, button("Sort again", restart));
  return {
    node: card("arms", "Arms", note, controls, body, status),
    refresh(overview, read) {
      mayChange = overview.mayChange && overview.summary.live && !overview.summary.closed;
      return load(read);
    },
  };
}
