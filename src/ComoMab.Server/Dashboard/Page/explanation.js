import { insist, runPath } from "./api.js";
import { frontChart, frontView } from "./charts.js";
import { count, figure, named, thinned } from "./figures.js";
import { button, form, html, quiet, table, tag } from "./parts.js";
import { redraw } from "./redraw.js";

const mostPoints = 2000;

function estimates({ estimates: rows, objectives }) {
  const field = ["draw", "index"].find((each) => rows.some((row) => row[each]));
  return table(
    [
      ["Arm", "name", (row) => [row.name, row.chosen && tag("chosen"), row.leftOut && tag(`left out: ${row.leftOut}`, "")]],
      ["Observations", "figure", (row) => count(row.count)],
      ...objectives.flatMap((objective, at) => [
        [`${named(objective)}: mean`, "figure", (row) => figure(row.mean[at], objective)],
        field && [`${objective.name}: ${field}`, "figure", (row) => figure(row[field]?.[at], objective)],
      ]),
    ],
    rows.toSorted((first, second) => second.chosen - first.chosen),
  );
}

function estimatedFront({ front, place, objectives, arms, weights }) {
  if (!front?.length || objectives.length < 2) return null;
  const [points, holder] = [thinned(front, objectives, mostPoints), html("div")];
  const chosen = place ? [{ ...front[place - 1], arms, weights }] : [];
  const view = frontView(() => redraw(holder, frontChart(points, objectives, view, chosen)));
  view.set({});
  return html("div", {}, html("h2", {}, "The estimated front"), quiet("The diamond is the chosen action."), holder);
}

/** The question goes into the address, so that its answer can be shared. */
function whyNot(path, question, signal) {
  const arms = html("input", { required: true, placeholder: "Another action, such as a + b", "aria-label": "Why not" });
  const verdict = html("p", { id: "verdict", role: "status" });
  let asking = null;
  const onSubmit = async () => {
    asking?.abort();
    asking = new AbortController();
    const [asked, own] = [`${path}?whyNot=${encodeURIComponent(arms.value)}`, AbortSignal.any([signal, asking.signal])];
    const say = (text) => own.aborted || (verdict.textContent = text);
    history.replaceState(history.state, "", `#/${asked}`);
    say("Asking…");
    say(await insist(asked, own, say).then((answer) => answer.whyNot.reason, (failure) => failure.message));
  };
  arms.value = question ?? "";
  if (question) onSubmit();
  return [form(onSubmit, arms, html("button", {}, "Why not?")), verdict];
}

/** Opens the dialog on why a round chose as it did. */
export async function explain(dialog, run, round, question, signal) {
  const path = `${runPath(run)}/decisions/${round}`;
  const heading = html("div", { class: "heading" }, html("h1", {}, `Round ${count(round)}`), button("Close", () => dialog.close()));
  const waiting = html("p", { class: "quiet", role: "status" }, "Deriving the decision again…");
  dialog.replaceChildren(heading, waiting);
  dialog.showModal();
  try {
    const explanation = await insist(path, signal, (problem) => (waiting.textContent = problem));
    waiting.replaceWith(
      ...[
        html("div", { id: "sentences" }, explanation.sentences.map((sentence) => html("p", {}, sentence))),
        ...whyNot(path, question, signal),
        estimatedFront(explanation),
        html("div", { id: "estimates" }, html("h2", {}, "What the policy knew"), estimates(explanation)),
      ].filter(Boolean),
    );
  } catch (failure) {
    waiting.replaceWith(html("p", { role: "alert" }, failure.message));
  }
}
