// Asks the server, with the API key if one was given, and says when it stops answering.

const keyName = "comomab-key";

/** Milliseconds after which a silent server is probed, and for which a probe waits. */
const patience = 2000;

/** Milliseconds after which a request is given up, although the server answers others. */
const leastLimit = 10_000;

/** The limit for each route. It doubles whenever it is reached, so that a costly answer comes in the end. */
const limits = new Map();

export class Refused extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }

  /** Whether the same request may succeed in a moment. */
  get isPassing() {
    return this.status === 0 || this.status === 429 || this.status > 500;
  }
}

export const hasKey = () => sessionStorage.getItem(keyName) !== null;

// A character that no header can carry is in no key, so it becomes one that only makes the key wrong.
export const setKey = (key) => sessionStorage.setItem(keyName, key.trim().replace(/[^ -~]/g, "?"));

export const forgetKey = () => sessionStorage.clear();

export const runPath = (run) => `runs/${encodeURIComponent(run)}`;

export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Gives up on a request once the server fails a probe too. One that is only costly may take until its limit. */
async function guard(isDone, giveUp, onSlow) {
  for (await pause(patience); !isDone(); await pause(patience)) {
    const isThere = await fetch("healthz", { signal: AbortSignal.timeout(patience), cache: "no-store" }).then(
      () => true,
      () => false,
    );
    if (!isDone()) (isThere ? onSlow : giveUp)?.();
  }
}

async function exchange(path, options) {
  const headers = { ...options.headers, ...(hasKey() && { Authorization: `Bearer ${sessionStorage.getItem(keyName)}` }) };
  let reply, answer;
  try {
    reply = await fetch(path, { ...options, headers, cache: "no-store" });
    answer = await reply.json().catch((failure) => (reply.ok ? Promise.reject(failure) : {}));
  } catch {
    throw new Refused(0, "The server does not answer.");
  }
  if (!reply.ok) throw new Refused(reply.status, answer.detail ?? `The server answered ${reply.status}.`);
  return answer;
}

/** Reads an answer. Paths are relative, so that a proxy may put the server under any prefix. */
export async function ask(path, signal, onSlow) {
  const [silence, route] = [new AbortController(), path.split("?")[0]];
  const limit = limits.get(route) ?? leastLimit;
  const timer = setTimeout(() => (limits.set(route, 2 * limit), silence.abort()), limit);
  const began = performance.now();
  let isDone = false;
  guard(() => isDone, () => silence.abort(), onSlow);
  try {
    const answer = await exchange(path, { signal: AbortSignal.any([signal, silence.signal]) });
    limits.set(route, Math.max(leastLimit, 3 * (performance.now() - began)));
    return answer;
  } finally {
    isDone = true;
    clearTimeout(timer);
  }
}

/** Asks until there is an answer or a refusal that will last, and tells of each failure on the way. */
export async function insist(path, signal, onFailure) {
  for (; ; await pause(1000)) {
    try {
      return await ask(path, signal);
    } catch (failure) {
      if (signal.aborted || !failure.isPassing) throw failure;
      onFailure(`${failure.message} Trying again…`);
    }
  }
}

/** Changes a run. It is sent once, and a lost answer is not taken for a refusal. */
export const change = (method, path, body, headers) =>
  exchange(path, {
    method,
    headers: { "Content-Type": "application/json", ...headers },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(30_000),
  }).catch((failure) => {
    throw failure.status ? failure : new Refused(0, `${failure.message} The page will show whether the change was made.`);
  });
