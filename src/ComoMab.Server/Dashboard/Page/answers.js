// The questions that a run's page leads with, and what to settle on.

import { actionName, actionTable, count, thinned } from "./figures.js";
import { card, html, quiet, statement } from "./parts.js";

const mostRows = 300;
const ids = ["working", "better", "todo"];

function headline(points, lead) {
  const best = points.filter((point) => !point.safer);
  if (best.length === 0) return "There is nothing to recommend yet.";
  if (best[0].share && best.length > 1) return `${lead} is a mix of ${count(best.length)} actions, in these shares.`;
  return best.length === 1
    ? `${lead} is ${actionName(best[0])}.`
    : "These actions are the best trade-offs. Weights would pick one of them.";
}

/** A recommendation in a sentence and a table, of which `pointCount` says how large it is in all; or why there is none. */
export function recommended(recommendation, lead = "The best choice", pointCount = recommendation?.points?.length) {
  if (!recommendation) return [quiet("The front is too large to compute. A preference with weights picks one trade-off.")];
  if (recommendation.problem) return [statement({ text: recommendation.problem, tone: "warning" })];
  const { points, objectives, notes, limitsDropped } = recommendation;
  const shown = thinned(points, objectives, mostRows, points.filter((point) => point.safer || point.share));
  const part = shown.length < pointCount ? ` These are ${shown.length} of ${count(pointCount)}.` : "";
  return [
    html("p", { class: "lead" }, headline(points, lead)),
    limitsDropped && statement({ text: "No action meets the limits on arms, so these miss them least.", tone: "warning" }),
    points.length > 0 && [
      actionTable(shown, objectives),
      quiet(`Best estimates over their 95 % intervals. The risk is how far another action may still be ahead, in the range.${part}`),
    ],
    notes.map(quiet),
  ].flat();
}

const shortOf = ({ short }) => html("p", { class: `short is-${short.tone}` }, short.text);

/** The run's answers do not age, so the page itself says when requests have stopped: for ten minutes, and far longer than lately. */
function withIdleness([working, ...others], { recent, summary }) {
  const [latest, earliest] = [recent[0], recent.at(-1)].map((decision) => Date.parse(decision?.time));
  if (summary.closed || !(Date.now() - latest > Math.max(600_000, 10 * (latest - earliest)))) return [working, ...others];
  const text = `Nobody has asked for a decision since ${new Date(latest).toLocaleString("sv")}. If someone should have, check the caller.`;
  const short = working.short.tone === "warning" ? working.short : { text: "It is idle.", tone: "plain" };
  return [{ ...working, short, reasons: [{ text }, ...working.reasons] }, ...others];
}

/** A card for each question. On a phone they do not fit one screen, so there the short answers come first. */
export function answerCards(overview) {
  const questions = withIdleness(overview.answers.questions, overview);
  return [
    html("div", { class: "card glance" }, questions.map((each) => [quiet(each.question), shortOf(each)])),
    ...questions.map((each, at) => card(ids[at], each.question, null, shortOf(each), each.reasons.map(statement))),
  ];
}

/** A run that chooses for each request would lose by settling, so its card says that the pick is one for all. */
export function settleCard({ answers, recommendation, recommendedCount, winners }) {
  const [title, lead] =
    winners.length > 1 ? ["If all requests had to get the same", "The best fixed choice"] : ["What should I settle on?", undefined];
  return card("settle", title, answers.preference, recommended(recommendation, lead, recommendedCount));
}
