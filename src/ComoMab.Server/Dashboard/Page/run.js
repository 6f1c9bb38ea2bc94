import { answerCards, settleCard } from "./answers.js";
import { runPath } from "./api.js";
import { armsCard } from "./arms.js";
import { frontChart, frontView, rewardChart } from "./charts.js";
import { actionName, actionTable, better, count, figure, kindOf, named } from "./figures.js";
import { knobCards, levelCard, onUnderWay, placesCard, winnersCard } from "./learning.js";
import { card, form, html, quiet, table, tag } from "./parts.js";
import { holdStill, isAimedAt, redraw } from "./redraw.js";
import { trialCard } from "./trial.js";

const decisionLink = (run, round) => `#/${runPath(run)}/decisions/${round}`;

const row = () => html("div", { class: "row" });

const isWhole = ({ rewards, summary }) => (rewards.at(-1)?.round ?? 0) === summary.rounds;

function tiles({ summary, underWay }) {
  const tile = (id, label, value) =>
    html("div", { class: "card", id }, html("span", { class: "quiet" }, label), html("strong", {}, value));
  return [
    tile("rounds", "Rounds", count(summary.rounds)),
    tile("waiting", "Open decisions", count(summary.pending)),
    summary.live && tile("under-way", "Of those, still under way", count(Math.min(summary.pending, Math.max(...underWay)))),
    ...summary.objectives.map((objective, index) =>
      tile(`mean-${index}`, `${named(objective)} per action`, figure(summary.meanReward[index], objective)),
    ),
    summary.regret !== null && tile("regret", "Regret", figure(summary.regret)),
    summary.frontShare !== null && tile("share", "Front share", `${(100 * summary.frontShare).toFixed(1)} %`),
    summary.fairness !== null && tile("fairness", "Fairness", figure(summary.fairness)),
  ];
}

function rewardCard(overview, objective, at) {
  const hasGap = overview.rewards.some((point) => point.overall[at] === null);
  const note =
    `Thick: the mean so far. Thin: each stretch of rounds. Here ${better(objective)}.` +
    (hasGap ? " Rounds without reports leave a gap." : "") +
    (isWhole(overview) ? "" : " Later rounds are still being read.");
  const chart = rewardChart(overview, at);
  const changes = overview.changes.slice(-3).map(({ round, text }) => `${text} after round ${count(round)}`);
  const legend = [onUnderWay(overview.underWay[at]), changes.length > 0 && quiet(`Dotted: ${changes.join("; ")}.`)];
  const content = chart ? [chart, legend] : quiet("No action has all its rewards yet.");
  return card(`rewards-${at}`, `${objective.name}: reward of an action`, note, content);
}

const rewardCards = (overview) =>
  overview.summary.objectives.flatMap((objective, at) => [rewardCard(overview, objective, at), levelCard(overview, at)]);

function frontCards({ summary, pointCount }, view, picks) {
  if (summary.objectives.length < 2) return [];
  const points = summary.learnedFront ?? [];
  const past = points.some((point) => point.pastLimits) ? " Hollow marks are past a limit." : "";
  const note =
    summary.learnedFront === null
      ? "It is too large to compute."
      : points.length === 0
        ? "It appears once every arm of some action has been observed."
        : "The best trade-offs by the best estimates, with 95 % intervals.";
  const withinFirst = points.toSorted((first, second) => !!first.pastLimits - !!second.pastLimits);
  const listed = points.length > 0 && actionTable(withinFirst, summary.objectives);
  const chart = frontChart(points, summary.objectives, view, picks);
  const sample = points.length < pointCount ? `${count(points.length)} of its ${count(pointCount)} points.` : "One for each point.";
  return [
    card("front", "Learned front", note + (chart ? past + (picks.length > 0 ? " Diamonds are the picks." : "") : ""), chart),
    chart && card("points", "Actions on the front", sample, listed),
  ];
}

function decisionCards({ summary, recent, pending }) {
  const action = (each) => [actionName(each) + (each.armCount > each.arms.length ? ", …" : ""), each.holdout && tag("holdout")];
  const columns = [
    ["Round", "", (each) => html("a", { href: decisionLink(summary.run, each.round) }, count(each.round))],
    ["Action", "name wide", action],
    summary.live && ["Time", "figure", (each) => each.time && new Date(each.time).toLocaleString("sv")],
    ["Rewards", "figure", (each) => tag(each.overdue ? "overdue" : each.outcome)],
  ];
  const list = (decisions) => (decisions.length === 0 ? quiet("There are none.") : table(columns, decisions, (each) => each.round));
  const waiting = pending.length < summary.pending ? `The oldest ${pending.length} of ${count(summary.pending)}.` : "They lack rewards.";
  const overdue = pending.some((each) => each.overdue) ? " An overdue one's wait is over, and it expires at the run's next write." : "";
  return [
    card("recent", "Recent decisions", "Click a round to see why it chose so.", list(recent)),
    card("pending", "Open decisions", waiting + overdue, list(pending)),
  ];
}

/** The actions that a preference picks. Without one, the whole front is recommended, and nothing stands out. */
const picksOf = (points = []) => (points.length === 1 || points[0]?.share ? points : []);

/** The page of one run. */
export function runPage(run, signal) {
  const round = html("input", { type: "number", min: 1, required: true, placeholder: "Round", "aria-label": "Round" });
  const explain = form(() => (location.hash = decisionLink(run, round.valueAsNumber)), round, html("button", {}, "Explain"));
  const [about, answers, figures, notes] = ["heading", "answers", "tiles", ""].map((kind) => html("div", { class: kind }));
  const [picks, learned, knobs, rewards, front, trying, listing, decisions] = Array.from({ length: 8 }, row);
  const drawFront = () => redraw(front, frontCards(overview, view, picksOf(trial.picks ?? overview.recommendation?.points)));
  const view = frontView(drawFront);
  let [overview, trial, arms, shape, head] = [];

  function draw() {
    const { summary } = overview;
    const said = overview.answers.working.map((each) => each.text).concat(overview.recommendation?.notes ?? []);
    redraw(about, tag(kindOf(summary)), tag(summary.policy, ""));
    redraw(answers, answerCards(overview));
    redraw(picks, winnersCard(overview));
    redraw(learned, settleCard(overview), placesCard(overview));
    redraw(knobs, knobCards(overview));
    redraw(figures, tiles(overview));
    redraw(rewards, rewardCards(overview));
    if (!isAimedAt(decisions.querySelector("tbody:hover"))) redraw(decisions, decisionCards(overview));
    redraw(notes, summary.notes.filter((note) => !said.includes(note)).map(quiet));
    trial.update(overview);
    drawFront();
  }

  /** The forms are built once, and again only if the objectives or the context are no longer the same. */
  function buildForms() {
    const now = JSON.stringify([overview.summary.objectives, overview.context.map((part) => part.name)]);
    if (now === shape) return;
    [shape, trial, arms] = [now, trialCard(run, overview, signal, drawFront), armsCard(run, overview, signal, () => page.wake?.())];
    trying.replaceChildren(trial.node);
    listing.replaceChildren(arms.node);
  }

  const heading = html("div", { class: "heading" }, html("h1", {}, run), about, explain);
  const page = {
    nodes: [heading, answers, figures, picks, learned, knobs, rewards, front, trying, listing, decisions, notes],
    isPartial: false,
    async refresh(read) {
      overview = await read(`${runPath(run)}/overview`);
      this.isPartial = !isWhole(overview);
      buildForms();
      holdStill(draw);
      if (overview.summary.head === head) return;
      await arms.refresh(overview, read);
      head = overview.summary.head;
    },
  };
  return page;
}
