// Shows the page that the address names, and keeps it fresh.

import { ask, hasKey, runPath, setKey } from "./api.js";
import { explain } from "./explanation.js";
import { listPage } from "./list.js";
import { runPage } from "./run.js";

const [main, dialog, login, trouble] = ["main", "dialog", "#login", "#trouble"].map((each) =>
  document.querySelector(each),
);
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
let watched = null;
let explaining = null;
let isPressed = false;

function address() {
  const [, run, round] = location.hash.match(/^#\/runs\/([\w.-]+)(?:\/decisions\/(\d+))?$/) ?? [];
  return { run, round };
}

// Drawing afresh would swallow a click that has begun, close an open list, or undo a selection.
const isInUse = () => isPressed || document.activeElement?.tagName === "SELECT" || !getSelection().isCollapsed;

function askForKey() {
  watched.stop.abort();
  watched = null;
  dialog.close();
  trouble.textContent = hasKey() ? "The server did not take that key." : "";
  [main.hidden, login.hidden] = [true, false];
  login.elements.key.focus();
}

async function watch(page, signal) {
  for (let shown = null; !signal.aborted;) {
    const began = performance.now();
    try {
      const text = document.hidden && shown ? shown : await ask(page.path, signal);
      if (text !== shown && !(shown && isInUse())) page.show(JSON.parse((shown = text)));
      trouble.textContent = "";
    } catch (failure) {
      if (signal.aborted) return;
      if (failure.status === 401) return askForKey();
      trouble.textContent = failure.message;
    }

    // A run that is costly to read is asked less often, so that watching takes a fifth of a core at most.
    await pause(page.isPartial && !trouble.textContent ? 200 : Math.max(1000, 4 * (performance.now() - began)));
  }
}

function navigate() {
  const { run, round } = address();
  if (!watched || watched.run !== run) {
    watched?.stop.abort();
    watched = { run, stop: new AbortController() };
    const page = run ? runPage(run) : listPage();
    document.title = run ? `${run} · ComoMab` : "ComoMab";
    [main.hidden, login.hidden, trouble.textContent] = [false, true, ""];
    main.replaceChildren(...page.nodes);
    watch(page, watched.stop.signal);
  }

  explaining?.abort();
  explaining = new AbortController();
  if (round) explain(dialog, run, round, explaining.signal);
  else dialog.close();
}

dialog.addEventListener("close", () => {
  if (watched && !dialog.open && address().round) location.hash = `#/${runPath(watched.run)}`;
});
login.addEventListener("submit", (event) => {
  event.preventDefault();
  setKey(login.elements.key.value);
  login.reset();
  navigate();
});
for (const type of ["pointerdown", "pointerup", "pointercancel", "contextmenu"]) {
  addEventListener(type, () => (isPressed = type === "pointerdown"));
}
addEventListener("hashchange", navigate);
navigate();
