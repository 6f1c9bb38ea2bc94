// Tries weights and limits without recording them. Applying them shows what changes, asks, and can be undone.

import { recommended } from "./answers.js";
import { change, insist, runPath } from "./api.js";
import { count } from "./figures.js";
import { button, card, form, html, statement } from "./parts.js";
import { contextFields, differences, impactOf, preferenceFields, preferenceOf, queryOf, valueIn } from "./preference.js";
import { redraw } from "./redraw.js";

/** The card, which is built from the first overview. `onChange` is called when its picks or the run have changed. */
export function trialCard(run, overview, signal, onChange) {
  const { objectives } = overview.summary;
  const [limits, grid] = preferenceFields(objectives);
  const [parts, context] = contextFields(overview.context);
  const [result, status, seen] = [html("div", { id: "tried" }), html("div", { role: "status" }), html("div")];
  const say = (text, tone) => redraw(status, text && statement({ text, tone }));
  const undoName = `comomab-undo ${run}`;
  let [isEdited, asking, last] = [false, null, overview];

  /** The preference that the fields were filled from, and the version of the set-up that had it. */
  let base = { version: -1 };

  function show(nodes, picks) {
    self.picks = picks;
    redraw(result, nodes);
    onChange();
  }

  function clear() {
    asking?.abort();
    say("");
    show(null);
  }

  /** Gives null if the reader has gone on meanwhile. */
  async function askAbout(path) {
    clear();
    asking = new AbortController();
    const own = AbortSignal.any([signal, asking.signal]);
    say("Working it out…");
    const answer = await insist(`${runPath(run)}/${path}`, own, say).catch((failure) => ({ problem: failure.message }));
    return own.aborted ? null : answer;
  }

  async function tryOut() {
    const answer = await askAbout(`preview?${queryOf([...limits, ...parts])}`);
    if (!answer) return;
    say(answer.problem ? "" : `What this would pick after round ${count(last.summary.rounds)}. Nothing is recorded.`);
    show([...recommended(answer), answer.advice && statement({ text: answer.advice })], answer.points);
  }

  /** Takes a newer preference into the fields that the reader has left alone, or into all. */
  function rebase(prefer, version) {
    for (const field of limits.filter((each) => !isEdited || each.input.value === valueIn(base.prefer, each))) {
      if (field.input.value !== valueIn(prefer, field)) field.input.value = valueIn(prefer, field);
    }
    base = { prefer, version };
  }

  function reset() {
    isEdited = false;
    for (const { input } of parts) input.value = "";
    rebase(base.prefer, base.version);
    self.update(last);
    clear();
  }

  async function propose() {
    if (!fields.reportValidity()) return;
    if (last.summary.setupVersion > base.version) return conflict();
    const [from, wanted] = [base, preferenceOf(limits)];
    const changes = differences(limits, from.prefer, wanted);
    if (changes.length === 0) return say("This is the run's preference already.");
    const impact = await askAbout(`impact?${queryOf(limits)}`);
    if (!impact) return;
    if (impact.problem) return say(impact.problem, "warning");
    const scope = parts.length > 0 ? "A preference holds for all requests, whatever their context. " : "";
    const confirm = html("button", { type: "button", onclick: () => put(wanted, from.version, from.prefer) }, "Apply to all requests");
    say(`${scope}Apply this? ${changes.join("; ")}.`, "warning");
    show([...impactOf(impact, objectives), html("div", { class: "heading" }, confirm, button("Cancel", clear))]);
  }

  /** `earlier` is what Undo would bring back, for as long as nobody else changes the run. */
  async function put(prefer, version, earlier) {
    clear();
    try {
      const { position } = await change("PUT", `${runPath(run)}/preference`, prefer, { "If-Match": `"${version}"` });
      base = { prefer, version: Math.max(position, version) };
      sessionStorage.setItem(undoName, JSON.stringify(earlier ? { prefer: earlier, version: base.version } : null));
      reset();
      say(earlier ? "Applied. The run decides under this preference from now on." : "Undone. The earlier preference is back.", "good");
    } catch (failure) {
      if (failure.status === 412) await conflict();
      else say(failure.message, "warning");
    }
  }

  async function conflict() {
    clear();
    last = await insist(`${runPath(run)}/overview`, signal, say);
    const theirs = differences(limits, base.prefer, last.prefer).join("; ") || "Its set-up changed, and its preference did not";
    rebase(last.prefer, last.summary.setupVersion);
    self.update(last);
    say(`Nothing was applied, since someone else changed the run. ${theirs}. The fields that you left alone now have that.`, "warning");
  }

  const undoable = () => JSON.parse(sessionStorage.getItem(undoName));
  const undo = button("Undo", () => put(undoable().prefer, undoable().version));
  const [apply, hint] = [button("Apply to the run…", propose), html("span", { class: "quiet" })];
  const actions = html("div", { class: "heading" }, html("button", {}, "Try"), apply, button("Reset", reset), undo, hint);
  const fields = form(tryOut, grid, context, seen, actions);
  fields.oninput = () => {
    isEdited = true;
    clear();
  };
  const note = "Weights are in units of each objective's range. An empty field sets nothing.";
  const self = {
    node: card("trial", "Try weights and limits", note, fields, status, result),
    update(now) {
      last = now;

      // An overview that was under way during a change is older than the fields.
      if (!isEdited && now.summary.setupVersion >= base.version) rebase(now.prefer, now.summary.setupVersion);
      const isOpen = now.summary.live && !now.summary.closed;
      [apply.hidden, apply.disabled] = [!isOpen, !now.mayChange];
      undo.hidden = !isOpen || !now.mayChange || undoable()?.version !== Math.max(base.version, now.summary.setupVersion);
      hint.textContent = isOpen && !now.mayChange ? "Applying needs an admin key." : "";
      const options = (part) => part.seen.map((value) => html("option", { value }));
      redraw(seen, now.context.map((part, at) => html("datalist", { id: `seen-${at}` }, options(part))));
    },
  };
  return self;
}
