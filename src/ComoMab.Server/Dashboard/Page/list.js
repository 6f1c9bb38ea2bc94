import { runPath } from "./api.js";
import { card, count, html, quiet, redraw, table, tag } from "./parts.js";

const mostRows = 500;

/** The page that lists the runs. */
export function listPage() {
  const [filter, body] = [
    html("input", { type: "search", placeholder: "Find a run", "aria-label": "Find a run" }),
    html("div"),
  ];
  let runs = [];
  const draw = () => {
    const found = runs.filter((each) => each.run.toLowerCase().includes(filter.value.toLowerCase()));
    const note = found.length > mostRows && `The first ${mostRows} of ${count(found.length)}.`;
    redraw(
      body,
      card(
        "runs",
        "Stored runs",
        note,
        runs.length === 0
          ? quiet("There are none yet. POST /runs, “comomab start” or “comomab run” makes one.")
          : table(
              [
                ["Run", "name", (each) => html("a", { href: `#/${runPath(each.run)}` }, each.run)],
                ["Kind", "", (each) => each.problem ?? tag(each.live ? "live" : "simulated")],
                ["Policy", "", (each) => each.policy],
                ["Rounds", "figure", (each) => count(each.rounds)],
              ],
              found.slice(0, mostRows),
            ),
      ),
    );
  };
  filter.addEventListener("input", draw);
  return {
    path: "runs",
    nodes: [html("div", { class: "heading" }, html("h1", {}, "Runs"), filter), body],
    show(answer) {
      runs = answer.runs;
      draw();
    },
  };
}
