// What the learner knows beyond each arm's mean: who wins for which requests, a page's knobs, a ranking's places and the shared level.

import { effectBar, levelChart } from "./charts.js";
import { actionName, count, figure, heading, percent, share } from "./figures.js";
import { card, html, quiet, table } from "./parts.js";

export const requestsOf = (row) => row.requests || "All requests";

export const winnersOf = ({ winners }) =>
  winners.map((winner) =>
    html("div", {}, actionName(winner), winner.share < 0.995 && html("span", { class: "quiet" }, ` ${share(winner.share)}`)),
  );

export function winnersCard({ winners, summary }) {
  const columns = [
    ["Requests", "name", requestsOf],
    ["Of all", "figure", (row) => share(row.share)],
    ["Winner", "name wide", winnersOf],
    ...summary.objectives.map((objective, at) => [heading(objective), "figure", (row) => figure(row.value[at], objective)]),
  ];
  const note =
    "The best action for recent requests by the estimates, under the run's preference, and what it would earn " +
    "if every request allowed all enabled arms. " +
    "Where winners differ within a row, each has its share. Of many kinds, these are the commonest.";
  return winners.length > 0 && card("winners", "Who wins for which requests", note, table(columns, winners, requestsOf));
}

export const knobCards = ({ knobs, summary }) =>
  [...Map.groupBy(knobs, (effect) => effect.objective)].map(([at, effects]) => {
    const ends = effects.flatMap((effect) => [effect.low, effect.high]);
    const signed = (value) => (value > 0 ? "+" : "") + figure(Number(value.toPrecision(2)));
    const gain = ({ best, value, low, high }) => (best ? "best" : [signed(value), html("small", {}, `${signed(low)} to ${signed(high)}`)]);
    const columns = [
      ["Value", "name", (effect) => [effect.knob && html("span", { class: "quiet" }, `${effect.knob}: `), effect.arm]],
      ["Effect", "figure", gain],
      ["", "bar", (effect) => effectBar(effect, Math.min(...ends), Math.max(...ends))],
    ];
    const { name } = summary.objectives[at];
    const note = `How ${name} would change if a value took the place of its knob's best, with a 95 % interval.`;
    return card(`knobs-${at}`, `What each knob does to ${name}`, note, table(columns, effects, (effect) => effect.arm));
  });

export function placesCard({ places, summary }) {
  const meter = (value) => [html("meter", { value, "aria-hidden": "true" }), ` ${percent(Number(value.toPrecision(2)))}`];
  const columns = summary.objectives.map(({ name, per }, at) => per !== "action" && [name, "meter", (row) => meter(row.reach[at])]);
  const rows = places.map((reach, at) => ({ reach, place: `Place ${count(at + 1)}` }));
  const note = "What an item earns at each place, as a share of what it earns when it is seen at the first.";
  return (
    rows.length > 0 &&
    columns.some(Boolean) &&
    card("places", "How much each place is looked at", note, table([["Place", "name", (row) => row.place], ...columns], rows))
  );
}

export function levelCard({ rewards, summary, changes }, at) {
  const chart = levelChart(rewards, at, changes);
  const note = "How the rewards of all arms rose and fell together, as the learner saw it, and smoothed. No arm gets the credit.";
  return summary.live && chart && card(`level-${at}`, `${summary.objectives[at].name}: the shared level`, note, chart);
}

/** How many decisions may still earn more, for a card's note. */
export const onUnderWay = (rounds) =>
  rounds > 0 && quiet(`Shaded: rewards for the newest ${rounds === 1 ? "decision" : `${count(rounds)} decisions`} may still be under way.`);
