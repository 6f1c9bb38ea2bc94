import { insist, runPath } from "./api.js";
import { frontChart, frontView } from "./charts.js";
import { count, figure, named, thinned } from "./figures.js";
import { button, form, html, quiet, table, tag } from "./parts.js";
import { redraw } from "./redraw.js";

const mostPoints = 2000;

function earned({ record: { rewards } }) {
  const source = ({ reported, earlier }) =>
    earlier.length > 0 ? `corrected from ${earlier.join(", ")}` : reported ? "reported" : "the default";
  const columns = [
    ["Arm", "name", (reward) => reward.arm ?? "The whole action"],
    ["Objective", "name", (reward) => reward.objective],
    ["Value", "figure", (reward) => `${reward.value}`],
    ["Source", "", source],
  ];
  return rewards.length > 0 && html("div", { id: "earned" }, html("h2", {}, "What it earned"), table(columns, rewards));
}

function estimates({ estimates: rows, objectives, whyNot: other }) {
  const isAsked = (row) => other?.arms.includes(row.name) ?? false;
  const field = ["draw", "index"].find((each) => rows.some((row) => row[each]));
  const tags = (row) => [row.chosen && tag("chosen"), isAsked(row) && tag("asked", ""), row.leftOut && tag(`left out: ${row.leftOut}`, "")];
  return table(
    [
      ["Arm", "name", (row) => [row.name, ...tags(row)]],
      ["Observations", "figure", (row) => count(row.count)],
      ...objectives.flatMap((objective, at) => [
        [`${named(objective)}: mean`, "figure", (row) => figure(row.mean[at], objective)],
        field && [`${objective.name}: ${field}`, "figure", (row) => figure(row[field]?.[at], objective)],
      ]),
    ],
    rows.toSorted((first, second) => second.chosen - first.chosen || isAsked(second) - isAsked(first)),
  );
}

function roundFront({ front, place, objectives, arms, weights, estimates: rows }) {
  if (!front?.length || objectives.length < 2) return null;
  const [points, holder] = [thinned(front, objectives, mostPoints), html("div")];
  const chosen = place ? [{ ...front[place - 1], arms, weights }] : [];
  const view = frontView(() => redraw(holder, frontChart(points, objectives, view, chosen)));
  view.set({});
  const title = rows.some((row) => row.draw) ? "The front of this round's draws" : "The front of the optimistic indices";
  const note = "These figures include the exploration, so they are not what the actions are expected to earn. The diamond was chosen.";
  return html("div", {}, html("h2", {}, title), quiet(note), holder);
}

/** The question goes into the address, so that its answer can be shared. */
function whyNot(path, question, signal, onAnswer) {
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
    const answer = await insist(asked, own, say).catch((failure) => ({ problem: failure.message }));
    say(answer.problem ?? answer.whyNot.reason);
    if (!answer.problem && !own.aborted) onAnswer(answer);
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
    const known = html("div", {}, estimates(explanation));
    waiting.replaceWith(
      ...[
        html("div", { id: "sentences" }, explanation.sentences.map((sentence) => html("p", {}, sentence))),
        earned(explanation),
        ...whyNot(path, question, signal, (answer) => redraw(known, estimates(answer))),
        roundFront(explanation),
        html("div", { id: "estimates" }, html("h2", {}, "What the policy knew"), known),
      ].filter(Boolean),
    );
  } catch (failure) {
    waiting.replaceWith(html("p", { role: "alert" }, failure.message));
  }
}
