// Tries weights and limits without recording them, and applies them.

import { recommended } from "./answers.js";
import { change, insist, runPath } from "./api.js";
import { better, named } from "./figures.js";
import { button, card, form, html, statement, table } from "./parts.js";
import { redraw } from "./redraw.js";

const kinds = {
  weights: "Weight",
  meanAtLeast: "Mean at least",
  meanAtMost: "Mean at most",
  armAtLeast: "Each arm at least",
  armAtMost: "Each arm at most",
};

function preferenceFields(objectives) {
  const input = (kind, { name }) =>
    html("input", { type: "number", step: "any", min: kind === "weights" && 0, "aria-label": `${kinds[kind]}: ${name}` });
  const fields = objectives.flatMap((each) => Object.keys(kinds).map((kind) => ({ kind, name: each.name, input: input(kind, each) })));
  const cell = (kind) => (objective) => fields.find((field) => field.kind === kind && field.name === objective.name).input;
  const columns = [
    ["Objective", "name", (objective) => [named(objective), html("small", {}, better(objective))]],
    ...Object.entries(kinds).map(([kind, title]) => [title, "", cell(kind)]),
  ];
  return [fields, table(columns, objectives)];
}

function contextFields(parts) {
  const fields = parts.map(({ name, isNumber }, at) => {
    const input = html("input", isNumber ? { type: "number", step: "any" } : { list: `seen-${at}` });
    return { kind: "context", name, input };
  });
  const labels = fields.map(({ name, input }) => html("label", {}, name, input));
  return [fields, parts.length > 0 && html("fieldset", {}, html("legend", {}, "For a request with this context"), labels)];
}

/** The card, which is built from the first overview. `onChange` is called when its picks or the run have changed. */
export function trialCard(run, overview, signal, onChange) {
  const [limits, grid] = preferenceFields(overview.summary.objectives);
  const [parts, context] = contextFields(overview.context);
  const [result, status, seen] = [html("div", { id: "tried" }), html("div", { role: "status" }), html("div")];
  const filled = (fields) => fields.filter((field) => field.input.value !== "");
  const say = (text, tone) => redraw(status, text && statement({ text, tone }));
  let [isEdited, asking, last] = [false, null, overview];

  /** The version of the set-up that the fields were filled from. */
  let version;

  function show(recommendation) {
    self.picks = recommendation?.points;
    const advice = recommendation?.advice && statement({ text: recommendation.advice });
    redraw(result, recommendation && [...recommended(recommendation), advice]);
    onChange();
  }

  async function tryOut() {
    asking?.abort();
    asking = new AbortController();
    const own = AbortSignal.any([signal, asking.signal]);
    const query = new URLSearchParams(filled([...limits, ...parts]).map(({ kind, name, input }) => [`${kind}.${name}`, input.value]));
    say("Trying…");
    const answer = await insist(`${runPath(run)}/preview?${query}`, own, say).catch((failure) => ({ problem: failure.message }));
    if (own.aborted) return;
    say(answer.problem ? "" : `What this would pick after round ${last.summary.rounds.toLocaleString("en-US")}. Nothing is recorded.`);
    show(answer);
  }

  function reset() {
    asking?.abort();
    isEdited = false;
    for (const { input } of parts) input.value = "";
    self.update(last);
    say("");
    show(null);
  }

  async function applyToRun() {
    if (!fields.reportValidity()) return;
    const body = Object.fromEntries(
      [...Map.groupBy(filled(limits), (field) => field.kind)].map(([kind, given]) => [
        kind,
        Object.fromEntries(given.map(({ name, input }) => [name, input.valueAsNumber])),
      ]),
    );
    try {
      const { position } = await change("PUT", `${runPath(run)}/preference`, body, { "If-Match": `"${version}"` });
      last = { ...last, prefer: body, summary: { ...last.summary, setupVersion: Math.max(position, version) } };
      reset();
      say("Applied. The run decides under this preference from now on.", "good");
    } catch (failure) {
      say(failure.status === 412 ? await conflict() : failure.message, "warning");
    }
  }

  /** Says what someone else has set meanwhile. Having seen that, the user may apply over it. */
  async function conflict() {
    last = await insist(`${runPath(run)}/overview`, signal, say);
    version = last.summary.setupVersion;
    const theirs = Object.entries(kinds).flatMap(([kind, title]) =>
      Object.entries(last.prefer[kind] ?? {}).map(([name, value]) => `${title}: ${name} ${value}`),
    );
    const now = theirs.length > 0 ? `Its preference is now: ${theirs.join("; ")}.` : "It has no preference now.";
    return `Nothing was applied, since someone else changed the run. ${now} Reset takes that, and Apply again replaces it.`;
  }

  const [apply, hint] = [button("Apply to the run", applyToRun), html("span", { class: "quiet" })];
  const actions = html("div", { class: "heading" }, html("button", {}, "Try"), apply, button("Reset", reset), hint);
  const fields = form(tryOut, grid, context, seen, actions);
  fields.oninput = () => {
    isEdited = true;
    asking?.abort();
    say("");
    show(null);
  };
  const note = "Weights are in units of each objective's range. An empty field sets nothing.";
  const self = {
    node: card("trial", "Try weights and limits", note, fields, status, result),
    update(now) {
      last = now;
      if (!isEdited) version = now.summary.setupVersion;
      const isOpen = now.summary.live && !now.summary.closed;
      [apply.hidden, apply.disabled] = [!isOpen, !now.mayChange];
      hint.textContent = isOpen && !now.mayChange ? "Applying needs an admin key." : "";
      const options = (part) => part.seen.map((value) => html("option", { value }));
      redraw(seen, now.context.map((part, at) => html("datalist", { id: `seen-${at}` }, options(part))));
      for (const { kind, name, input } of isEdited ? [] : limits) {
        const value = `${Object.hasOwn(now.prefer[kind] ?? {}, name) ? now.prefer[kind][name] : ""}`;
        if (input.value !== value) input.value = value;
      }
    },
  };
  return self;
}
