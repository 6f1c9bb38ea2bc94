// A run's arms, a page at a time: searched and sorted by the server, and disabled or enabled with an admin key.

import { ask, change, runPath } from "./api.js";
import { count, estimateColumns, pastLimit } from "./figures.js";
import { button, card, html, quiet, statement, table, tag } from "./parts.js";
import { redraw } from "./redraw.js";

const pageSize = 50;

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
  const option = ([title, query]) => html("option", { value: new URLSearchParams(query) }, title);
  return html("select", { "aria-label": "Sort the arms" }, orders.map(option));
}

const nameCell = (arm) => [arm.name, arm.disabled && tag("disabled"), arm.unused && tag("unused"), arm.pastLimits && pastLimit()];

/** The card, which is built from the first overview. `onChange` is called when it has changed the run. */
export function armsCard(run, { summary: { objectives } }, signal, onChange) {
  const search = html("input", { type: "search", placeholder: "A name, or COLUMN=VALUE", "aria-label": "Find an arm" });
  const [sort, status, body] = [sortPicker(objectives), html("div", { role: "status" }), html("div")];
  const say = (text, tone) => redraw(status, text && statement({ text, tone }));
  const path = () => `${runPath(run)}/arms?${new URLSearchParams({ search: search.value, from })}&${sort.value}`;
  let [from, mayChange, timer] = [0, false, null];

  async function load(read) {
    const asked = path();
    const { found, arms } = await read(asked);
    if (asked !== path()) return;
    const turn = (title, to) => button(title, () => go(to), { disabled: to < 0 || to >= found });
    const columns = [
      ["Arm", "name", nameCell],
      ["Observations", "figure", (arm) => count(arm.count)],
      ...estimateColumns(objectives),
      mayChange && ["", "figure", toggle],
    ];
    const pager = [quiet(`${count(from + 1)} to ${count(from + arms.length)} of ${count(found)}`), turn("Previous", from - pageSize)];
    redraw(
      body,
      found === 0 ? quiet("No arm matches.") : table(columns, arms, (arm) => arm.name),
      found > pageSize && html("div", { class: "heading pager" }, pager, turn("Next", from + pageSize)),
    );
  }

  function go(to) {
    from = to;
    load((asked) => ask(asked, signal)).catch((failure) => say(failure.message, "warning"));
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

  search.oninput = sort.onchange = () => {
    clearTimeout(timer);
    say("");
    timer = setTimeout(() => go(0), 150);
  };
  const note = "Best estimates over their 95 % intervals. They allow for luck, so the raw mean follows where it differs.";
  return {
    node: card("arms", "Arms", note, html("div", { class: "heading" }, search, sort), status, body),
    refresh(overview, read) {
      mayChange = overview.mayChange && overview.summary.live && !overview.summary.closed;
      return load(read);
    },
  };
}
