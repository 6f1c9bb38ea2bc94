import { ask, runPath } from "./api.js";
import { frontChart } from "./charts.js";
import { count, figure, form, html, named, quiet, table, tag } from "./parts.js";

const mostPoints = 2000;

function estimates({ estimates: rows, objectives }) {
  const [field, word] = rows.some((row) => row.draw)
    ? ["draw", "drawn"]
    : rows.some((row) => row.index)
      ? ["index", "index"]
      : [];
  const leftOut = (row) => row.leftOut && html("span", { class: "tag" }, `left out: ${row.leftOut}`);
  return table(
    [
      ["Arm", "name", (row) => [row.name, row.chosen && tag("chosen"), leftOut(row)]],
      ["Observations", "figure", (row) => count(row.count)],
      ...objectives
        .flatMap((objective, index) => [
          [`${named(objective)}: mean`, "figure", (row) => figure(row.mean[index])],
          field && [word, "figure", (row) => figure(row[field]?.[index])],
        ])
        .filter(Boolean),
    ],
    rows.toSorted((first, second) => second.chosen - first.chosen),
  );
}

function estimatedFront({ front, place, objectives }) {
  const chosen = front?.[place - 1];
  const step = Math.ceil(front?.length / mostPoints);
  const chart =
    front &&
    frontChart(
      front.filter((point, at) => at % step === 0 || point === chosen),
      objectives,
      [0, 1],
      chosen,
    );
  return (
    chart && html("div", {}, html("h2", {}, "The estimated front"), quiet("The diamond is the chosen action."), chart)
  );
}

function whyNot(path, signal) {
  const arms = html("input", {
    required: "",
    placeholder: "Another action's arms, with commas between them",
    "aria-label": "Why not",
  });
  const verdict = html("p", { id: "verdict", role: "status" });
  const onSubmit = async () => {
    verdict.textContent = await ask(`${path}?whyNot=${encodeURIComponent(arms.value)}`, signal).then(
      (text) => JSON.parse(text).whyNot.reason,
      (failure) => failure.message,
    );
  };
  return [form(onSubmit, arms, html("button", {}, "Why not?")), verdict];
}

/** Opens the dialog on why a round chose as it did. */
export async function explain(dialog, run, round, signal) {
  const path = `${runPath(run)}/decisions/${round}`;
  const heading = html(
    "div",
    { class: "heading" },
    html("h1", {}, `Round ${count(round)}`),
    form(() => dialog.close(), html("button", {}, "Close")),
  );
  const waiting = quiet("Deriving the decision again…");
  dialog.replaceChildren(heading, waiting);
  dialog.showModal();
  try {
    const explanation = JSON.parse(await ask(path, signal));
    waiting.replaceWith(
      ...[
        html(
          "div",
          { id: "sentences" },
          explanation.sentences.map((sentence) => html("p", {}, sentence)),
        ),
        ...whyNot(path, signal),
        estimatedFront(explanation),
        html("div", { id: "estimates" }, html("h2", {}, "What the policy knew"), estimates(explanation)),
      ].filter(Boolean),
    );
  } catch (failure) {
    waiting.replaceWith(html("p", { role: "alert" }, failure.message));
  }
}
