import { runPath } from "./api.js";
import { count, kindOf } from "./figures.js";
import { pager, pageSize } from "./pager.js";
import { card, html, picker, quiet, table, tag } from "./parts.js";
import { redraw } from "./redraw.js";

const columns = [
  ["Run", "name", (each) => html("a", { href: `#/${runPath(each.run)}` }, each.run)],
  ["Kind", "", (each) => each.problem ?? tag(kindOf(each))],
  ["Policy", "", (each) => each.policy],
  ["Rounds", "figure", (each) => count(each.rounds)],
];

/** The page that lists the runs. */
export function listPage() {
  const search = html("input", { type: "search", placeholder: "An ID, or a policy", "aria-label": "Find a run" });
  const kind = picker("Which runs", [["All runs", ""], ["Live", "live"], ["Closed", "closed"], ["Simulated", "simulated"]]);
  const body = html("div");
  let [runs, from] = [[], 0];

  function draw() {
    const text = search.value.trim().toLowerCase();
    const isExact = (each) => each.run.toLowerCase() === text;
    const found = runs
      .filter((each) => [each.run, each.policy].some((field) => field?.toLowerCase().includes(text)))
      .filter((each) => !kind.value || (!each.problem && kindOf(each) === kind.value))
      .toSorted((first, second) => isExact(second) - isExact(first));
    const none = runs.length > 0 ? "No run matches." : "There are none yet. POST /runs, “comomab start” or “comomab run” makes one.";
    const rows = found.length === 0 ? quiet(none) : table(columns, found.slice(from, from + pageSize), (each) => each.run);
    redraw(body, rows, pager(from, found.length, go));
  }

  function go(to) {
    from = to;
    draw();
  }

  search.oninput = kind.onchange = () => go(0);
  return {
    nodes: [html("h1", {}, "Runs"), card("runs", "Stored runs", null, html("div", { class: "heading" }, search, kind), body)],
    async refresh(read) {
      ({ runs } = await read("runs"));
      draw();
    },
  };
}
