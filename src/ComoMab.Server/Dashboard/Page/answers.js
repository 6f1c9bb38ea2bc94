// The questions that a run's page leads with.

import { actionName, actionTable, count, thinned } from "./figures.js";
import { card, html, quiet, statement } from "./parts.js";

const mostRows = 12;

function headline({ points }) {
  const best = points.filter((point) => !point.safer);
  if (best.length === 0) return "There is nothing to recommend yet.";
  if (best.length === 1) return `The best choice is ${actionName(best[0])}.`;
  return best[0].share
    ? `The best fixed choice is a mix of ${count(best.length)} actions, in these shares.`
    : `${count(best.length)} actions are the best trade-offs. Weights would pick one of them.`;
}

/** A recommendation in a sentence and a table; or why there is none. */
export function recommended(recommendation) {
  if (!recommendation) return [quiet("Working it out…")];
  if (recommendation.problem) return [statement({ text: recommendation.problem, tone: "warning" })];
  const { points, objectives, notes, limitsDropped } = recommendation;
  const shown = thinned(points, objectives, mostRows, points.filter((point) => point.safer || point.share));
  const part = shown.length < points.length ? ` These are ${shown.length} of ${count(points.length)}.` : "";
  return [
    html("p", { class: "lead" }, headline(recommendation)),
    limitsDropped && statement({ text: "No action meets the limits on arms, so these miss them least.", tone: "warning" }),
    points.length > 0 && [
      actionTable(shown, objectives),
      quiet(`Best estimates over their 95 % intervals. The risk is how far another action may still be ahead, in the range.${part}`),
    ],
    notes.map(quiet),
  ].flat();
}

export function answerCards({ answers }, recommendation) {
  const { advice, settled, problem } = recommendation ?? {};
  const stop = advice ? statement({ text: advice, tone: settled ? "good" : "plain" }) : quiet(problem ? "Unknown." : "Working it out…");
  return [
    card("working", "Is it working?", null, answers.working.map(statement)),
    card("better", "Is it better?", null, answers.better.map(statement)),
    card("stop", "Can I stop?", null, stop),
    card("settle", "What should I settle on?", answers.preference, recommended(recommendation)),
  ];
}
