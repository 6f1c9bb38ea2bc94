import { runPath } from "./api.js";
import { count } from "./figures.js";
import { card, html, quiet, table, tag } from "./parts.js";
import { redraw } from "./redraw.js";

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
                ["Kind", "", (each) => each.problem ?? tag(each.closed ? "closed" : each.live ? "live" : "simulated")],
                ["Policy", "", (each) => each.policy],
                ["Rounds", "figure", (each) => count(each.rounds)],
              ],
              found.slice(0, mostRows),
              (each) => each.run,
            ),
      ),
    );
  };
  filter.addEventListener("input", draw);
  return {
    nodes: [html("div", { class: "heading" }, html("h1", {}, "Runs"), filter), body],
    async refresh(read) {
      ({ runs } = await read("runs"));
      draw();
    },
  };
}
