import { answerCards } from "./answers.js";
import { runPath } from "./api.js";
import { armsCard } from "./arms.js";
import { frontChart, frontView, rewardChart } from "./charts.js";
import { actionName, actionTable, better, count, figure, named } from "./figures.js";
import { card, form, html, quiet, table, tag } from "./parts.js";
import { redraw } from "./redraw.js";
import { trialCard } from "./trial.js";

const decisionLink = (run, round) => `#/${runPath(run)}/decisions/${round}`;

const isWhole = ({ rewards, summary }) => (rewards.at(-1)?.round ?? 0) === summary.rounds;

function tiles(summary) {
  const tile = (id, label, value) =>
    html("div", { class: "card", id }, html("span", { class: "quiet" }, label), html("strong", {}, value));
  return [
    tile("rounds", "Rounds", count(summary.rounds)),
    tile("waiting", "Pending", count(summary.pending)),
    ...summary.objectives.map((objective, index) =>
      tile(`mean-${index}`, `${named(objective)} per action`, figure(summary.meanReward[index], objective)),
    ),
    summary.regret !== null && tile("regret", "Regret", figure(summary.regret)),
    summary.frontShare !== null && tile("share", "Front share", `${(100 * summary.frontShare).toFixed(1)} %`),
    summary.fairness !== null && tile("fairness", "Fairness", figure(summary.fairness)),
  ];
}

const rewardCards = (overview) =>
  overview.summary.objectives.map((objective, index) =>
    card(
      `rewards-${index}`,
      `${objective.name}: reward of an action`,
      `Thick: the mean so far. Thin: each stretch of rounds. Here ${better(objective)}.` +
        (isWhole(overview) ? "" : " Later rounds are still being read."),
      rewardChart(overview.rewards, objective, index) ?? quiet("No action has all its rewards yet."),
    ),
  );

function frontCards({ summary, pointCount }, view, picks) {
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
    card("front", "Learned front", note + (chart ? past + (picks.length > 0 ? " Diamonds are the picks." : "") : ""), chart ?? listed),
    chart && card("points", "Actions on the front", sample, listed),
  ];
}

function decisionCards({ summary, recent, pending }) {
  const action = (each) => [actionName(each) + (each.armCount > each.arms.length ? ", …" : ""), each.holdout && tag("holdout")];
  const columns = [
    ["Round", "", (each) => html("a", { href: decisionLink(summary.run, each.round) }, count(each.round))],
    ["Action", "name", action],
    summary.live && ["Time", "figure", (each) => each.time && new Date(each.time).toLocaleString("sv")],
    ["Rewards", "figure", (each) => tag(each.overdue ? "overdue" : each.outcome)],
  ];
  const list = (decisions) => (decisions.length === 0 ? quiet("There are none.") : table(columns, decisions, (each) => each.round));
  const waiting = pending.length < summary.pending ? `The oldest ${pending.length} of ${count(summary.pending)}.` : "They lack rewards.";
  const overdue = pending.some((each) => each.overdue) ? " An overdue one's wait is over, and it expires at the run's next write." : "";
  return [
    card("recent", "Recent decisions", "Click a round to see why it chose so.", list(recent)),
    card("pending", "Pending decisions", waiting + overdue, list(pending)),
  ];
}

/** The actions that a preference picks. Without one, the whole front is recommended, and nothing stands out. */
const picksOf = (points = []) => (points.length === 1 || points[0]?.share ? points : []);

/** The page of one run. */
export function runPage(run, signal) {
  const round = html("input", { type: "number", min: 1, required: true, placeholder: "Round", "aria-label": "Round" });
  const explain = form(() => (location.hash = decisionLink(run, round.valueAsNumber)), round, html("button", {}, "Explain"));
  const [about, answers, figures, notes] = ["heading", "answers", "tiles", ""].map((kind) => html("div", { class: kind }));
  const [rewards, front, trying, listing, decisions] = Array.from({ length: 5 }, () => html("div", { class: "row" }));
  const drawFront = () => redraw(front, frontCards(overview, view, picksOf(trial.picks ?? recommendation?.points)));
  const view = frontView(drawFront);
  let [overview, recommendation, trial, arms, shape, head] = [];

  function draw() {
    const { summary } = overview;
    const said = overview.answers.working.map((each) => each.text).concat(recommendation?.notes ?? []);
    redraw(about, tag(summary.closed ? "closed" : summary.live ? "live" : "simulated"), tag(summary.policy, ""));
    redraw(answers, answerCards(overview, recommendation));
    redraw(figures, tiles(summary));
    redraw(rewards, rewardCards(overview));
    redraw(decisions, decisionCards(overview));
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
    nodes: [heading, answers, figures, front, trying, rewards, listing, decisions, notes],
    isPartial: false,
    async refresh(read) {
      overview = await read(`${runPath(run)}/overview`);
      this.isPartial = !isWhole(overview);
      buildForms();
      draw();
      if (overview.summary.head === head) return;
      await arms.refresh(overview, read);
      recommendation = await read(`${runPath(run)}/recommendation`).catch((failure) =>
        failure.isPassing || failure.status === 401 ? Promise.reject(failure) : { problem: failure.message },
      );
      head = overview.summary.head;
      draw();
    },
  };
  return page;
}
