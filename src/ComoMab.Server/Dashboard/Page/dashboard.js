// Shows the page that the address names, and keeps it fresh.

import { ask, forgetKey, hasKey, pause, runPath, setKey } from "./api.js";
import { explain } from "./explanation.js";
import { listPage } from "./list.js";
import { runPage } from "./run.js";

const [main, dialog, login, trouble, keyButton] = ["main", "dialog", "#login", "#trouble", "#key"].map((each) =>
  document.querySelector(each),
);
let watched = null;
let explaining = null;

function address() {
  const [, run, round, query] = location.hash.match(/^#\/runs\/([\w.-]+)(?:\/decisions\/(\d+))?\/?(?:\?(.*))?$/) ?? [];
  return { run, round, whyNot: new URLSearchParams(query).get("whyNot") };
}

function askForKey(problem) {
  watched?.stop.abort();
  watched = null;
  explaining?.abort();
  dialog.close();
  dialog.replaceChildren();
  main.replaceChildren();
  trouble.textContent = problem;
  [main.hidden, login.hidden, keyButton.hidden] = [true, false, true];
  login.elements.key.focus();
}

async function watch(page, signal) {
  let [shownAt, lastCost] = [null, 0];
  const warn = (problem) => {
    const text = problem + (shownAt ? ` What you see is from ${shownAt.toLocaleTimeString("en-GB")}.` : "");
    if (!signal.aborted && trouble.textContent !== text) trouble.textContent = text;
  };
  const read = async (path) => {
    const answer = await ask(path, signal, () => warn("The server is still working on its answer."));
    [shownAt, trouble.textContent] = [new Date(), ""];
    return answer;
  };
  while (!signal.aborted) {
    const began = performance.now();
    let rest = 1000;
    try {
      if (!document.hidden || !shownAt) await page.refresh(read);

      // A run that is costly to read is asked less often. One slow answer may only have been held up, so it takes two.
      const cost = performance.now() - began;
      [rest, lastCost] = [page.isPartial ? 200 : Math.max(rest, 4 * Math.min(cost, lastCost)), cost];
    } catch (failure) {
      if (signal.aborted) return;
      if (failure.status === 401) return askForKey(hasKey() ? "The server did not take that key." : "");
      warn(failure.message);
      lastCost = 0;
    }
    await Promise.race([pause(rest), new Promise((resolve) => (page.wake = resolve))]);
  }
}

function navigate(event) {
  const { run, round, whyNot } = address();
  const isSamePage = watched !== null && watched.run === run;
  if (!isSamePage) {
    watched?.stop.abort();
    watched = { run, stop: new AbortController() };
    const page = run ? runPage(run, watched.stop.signal) : listPage();
    document.title = run ? `${run} · ComoMab` : "ComoMab";
    [main.hidden, login.hidden, keyButton.hidden, trouble.textContent] = [false, true, !hasKey(), ""];
    main.replaceChildren(...page.nodes);
    watch(page, watched.stop.signal);
  }

  explaining?.abort();
  explaining = new AbortController();
  if (round && event?.oldURL?.endsWith(`#/${runPath(run)}`) && !history.state) history.replaceState({ followsRun: true }, "");
  if (round) explain(dialog, run, round, whyNot, explaining.signal);
  else dialog.close();
}

// A closed explanation leaves the history, so that Back does not open it again.
dialog.addEventListener("close", () => {
  if (!watched || dialog.open || !address().round) return;
  if (history.state?.followsRun) history.back();
  else location.replace(`#/${runPath(watched.run)}`);
});
login.addEventListener("submit", (event) => {
  event.preventDefault();
  setKey(login.elements.key.value);
  login.reset();
  navigate();
});
keyButton.addEventListener("click", () => {
  forgetKey();
  askForKey("");
});
addEventListener("hashchange", navigate);
navigate();
