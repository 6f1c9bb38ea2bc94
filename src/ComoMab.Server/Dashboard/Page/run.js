import { runPath } from "./api.js";
import { frontChart, rewardChart } from "./charts.js";
import { bar, better, card, count, figure, form, html, named, quiet, redraw, table, tag } from "./parts.js";

const decisionLink = (run, round) => `#/${runPath(run)}/decisions/${round}`;

const isWhole = ({ rewards, summary }) => (rewards.at(-1)?.round ?? 0) === summary.rounds;

function tiles(summary) {
  const tile = (id, label, value) =>
    html("div", { class: "card", id }, html("span", { class: "quiet" }, label), html("strong", {}, value));
  return [
    tile("rounds", "Rounds", count(summary.rounds)),
    tile("waiting", "Pending", count(summary.pending)),
    ...summary.objectives.map((objective, index) =>
      tile(`mean-${index}`, `${named(objective)} per action`, figure(summary.meanReward[index])),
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

function frontCards({ summary, pointCount }, axes) {
  const points = summary.learnedFront ?? [];
  const note =
    summary.learnedFront === null
      ? "It is too large to compute."
      : points.length === 0
        ? "It appears once every arm of some action has been observed."
        : "The best trade-offs by the observed means.";
  const listed =
    points.length > 0 &&
    table(
      [
        ["Action", "name", (point) => point.arms.join(", ")],
        ...summary.objectives.map((objective, index) => [
          named(objective),
          "figure",
          (point) => figure(point.value[index]),
        ]),
      ],
      points,
    );
  const chart = frontChart(points, summary.objectives, axes);
  const sample =
    points.length < pointCount ? `${count(points.length)} of its ${count(pointCount)} points.` : "One for each point.";
  return [
    card("front", "Learned front", note, chart ?? listed),
    chart && card("points", "Actions on the front", sample, listed),
  ];
}

function armsCard({ summary, armCount }) {
  const most = summary.arms[0].count || 1;
  const note =
    summary.arms.length < armCount
      ? `The ${summary.arms.length} most observed of ${count(armCount)}.`
      : "The most observed first.";
  const mean = (objective, value) => [
    figure(value),
    bar(value === null ? 0 : (value - objective.low) / (objective.high - objective.low)),
  ];
  return card(
    "arms",
    "Arms",
    `${note} A mean's bar spans its objective's range.`,
    table(
      [
        [
          "Arm",
          "name",
          (arm) => [arm.name, arm.disabled && tag("disabled"), summary.unusedArms.includes(arm.name) && tag("unused")],
        ],
        ["Observations", "figure", (arm) => [count(arm.count), bar(arm.count / most)]],
        ...summary.objectives.map((objective, index) => [
          named(objective),
          "figure",
          (arm) => mean(objective, arm.mean[index]),
        ]),
      ],
      summary.arms,
    ),
  );
}

function decisionCards({ summary, recent, pending }) {
  const list = (decisions, withOutcome) =>
    decisions.length === 0
      ? quiet("There are none.")
      : table(
          [
            ["Round", "", (each) => html("a", { href: decisionLink(summary.run, each.round) }, count(each.round))],
            ["Action", "name", (each) => each.arms.join(", ") + (each.armCount > each.arms.length ? ", …" : "")],
            summary.live && ["Time", "figure", (each) => each.time && new Date(each.time).toLocaleString("sv")],
            withOutcome && ["Rewards", "figure", (each) => tag(each.outcome)],
          ].filter(Boolean),
          decisions,
        );
  const waiting =
    pending.length < summary.pending
      ? `The oldest ${pending.length} of ${count(summary.pending)}.`
      : "They wait for rewards.";
  return [
    card("recent", "Recent decisions", "Click a round to see why it chose so.", list(recent, true)),
    card("pending", "Pending decisions", waiting, list(pending, false)),
  ];
}

/** The page of one run. */
export function runPage(run) {
  const round = html("input", { type: "number", min: 1, required: "", placeholder: "Round", "aria-label": "Round" });
  const explain = form(
    () => (location.hash = decisionLink(run, round.valueAsNumber)),
    round,
    html("button", {}, "Explain"),
  );
  const [about, figures, notes] = [html("div", { class: "heading" }), html("div", { class: "tiles" }), html("div")];
  const [rewards, front, arms, decisions] = Array.from({ length: 4 }, () => html("div", { class: "row" }));
  const axes = [0, 1];
  return {
    path: `${runPath(run)}/overview`,
    nodes: [
      html("div", { class: "heading" }, html("h1", {}, run), about, explain),
      figures,
      rewards,
      front,
      decisions,
      arms,
      notes,
    ],
    isPartial: false,
    show(overview) {
      const { summary } = overview;
      this.isPartial = !isWhole(overview);
      redraw(about, tag(summary.live ? "live" : "simulated"), html("span", { class: "tag" }, summary.policy));
      redraw(figures, ...tiles(summary));
      redraw(rewards, ...rewardCards(overview));
      redraw(front, ...frontCards(overview, axes));
      redraw(decisions, ...decisionCards(overview));
      redraw(arms, armsCard(overview));
      redraw(notes, ...summary.notes.map(quiet));
    },
  };
}
