
// Fills the page's frames with charts, and draws them again when a control changes.

const MOST_OBJECTIVES_FOR_ALL_PAIRS = 4;

const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const policies = data.policies.map((policy, index) => ({ ...policy, index, isShown: true }));
const pickedPair = [0, 1];

function draw(frame, plot) {
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]] };
  return frame && Plotly.react(frame, { ...plot(), config });
}

// Where the bars can only be numbered, a list under them says which action each is.
function labelSlots() {
  const labels = slotLabels(data.slots.actions, byId("frontPlays").clientWidth);
  const item = arms => Object.assign(document.createElement("li"), { textContent: arms.join(", ") });
  byId("frontPlaysKey")?.replaceChildren(...labels ? [] : data.slots.actions.map(item));
  return labels;
}

function drawCurves() {
  const shown = policies.filter(policy => policy.isShown);
  const isLog = byId("logarithmic")?.checked;
  const curve = (id, seriesOf, options) => draw(byId(id), () => curvePlot(data, shown, seriesOf, isLog, options));
  const unit = [() => 0, 1];
  return Promise.all([
    curve("regret", policy => policy.regret, {
      y: axis("regret (in ranges)", isLog ? { type: "log", dtick: 1 } : { rangemode: "tozero" }),
      limits: [mean => isLog ? mean / 10 : 0, Infinity],
    }),
    curve("frontShare", policy => policy.frontShare, {
      y: axis("share of rounds", { range: [0, 1.02], tickformat: ".0%" }), show: percent, limits: unit,
    }),
    curve("fairness", policy => policy.fairness, { y: axis("fairness", { rangemode: "tozero" }), limits: unit }),
    draw(byId("frontPlays"), () => frontPlaysPlot(data.slots, shown, labelSlots())),
    ...data.objectives.map((objective, at) => curve(`reward-${at}`, policy => policy.reward[at], {
      show: value => figure(value, objective.digits),
      y: axis(cut(objective.label, 36), {
        range: isLog ? undefined : settledRange(data.rounds, shown.map(policy => policy.reward[at])),
      }),
    })),
  ]);
}

function pairs() {
  const all = data.objectives.map((_, at) => at);
  return all.length === 1 ? [[0]]
    : all.length > MOST_OBJECTIVES_FOR_ALL_PAIRS ? [pickedPair]
    : all.flatMap(across => all.slice(across + 1).map(up => [across, up]));
}

function drawLearning() {
  const policy = policies[byId("learner").value];
  for (const part of document.querySelectorAll("[data-learner]")) {
    part.hidden = Number(part.dataset.learner) !== policy.index;
  }

  const frames = byId("pairs");
  byId("tradeOffs").hidden = !data.pareto && data.objectives.length === 1 && policies.length === 1;
  frames.hidden = !data.pareto && !policy.learned?.points.length;
  return Promise.all(pairs().map((pair, at) => draw(frames.children[at], () => tradeOffPlot(data, policy, ...pair))));
}

function addAxisPickers() {
  for (const [side, title] of ["Across", "Up"].entries()) {
    const picker = document.createElement("select");
    picker.append(...data.objectives.map((objective, at) => new Option(objective.label, at, false, at === side)));
    picker.addEventListener("change", () => {
      pickedPair[side] = Number(picker.value);
      drawLearning();
    });
    byId("axes").appendChild(document.createElement("label")).append(`${title} `, picker);
  }
}

for (const swatch of document.querySelectorAll(".swatch")) {
  swatch.style.color = colourOf(swatch.dataset.policy);
  swatch.style.borderTopStyle = ["solid", "dashed", "dotted", "double"][lapOf(swatch.dataset.policy)];
}

for (const chip of document.querySelectorAll("[data-shows]")) {
  chip.addEventListener("click", () => {
    const policy = policies[chip.dataset.shows];
    policy.isShown = !policy.isShown;
    chip.setAttribute("aria-pressed", policy.isShown);
    drawCurves();
  });
}

byId("pairs").append(...pairs().map(() => Object.assign(document.createElement("div"), { className: "chart" })));
if (data.objectives.length > MOST_OBJECTIVES_FOR_ALL_PAIRS) {
  addAxisPickers();
}

byId("logarithmic")?.addEventListener("change", drawCurves);
byId("learner").addEventListener("change", drawLearning);
Promise.all([drawCurves(), drawLearning()]).then(() => document.body.classList.add("drawn"));
