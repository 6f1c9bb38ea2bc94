// Asks the server, with the API key if one was given.

const keyName = "comomab-key";

export class Refused extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const hasKey = () => sessionStorage.getItem(keyName) !== null;

// A character that no header can carry is in no key, so it becomes one that only makes the key wrong.
export const setKey = (key) => sessionStorage.setItem(keyName, key.trim().replace(/[^ -~]/g, "?"));

export const runPath = (run) => `runs/${encodeURIComponent(run)}`;

/** The text of an answer. Paths are relative, so that a proxy may put the server under any prefix. */
export async function ask(path, signal) {
  const headers = hasKey() ? { Authorization: `Bearer ${sessionStorage.getItem(keyName)}` } : {};
  const reply = await fetch(path, { headers, signal }).catch(() => {
    throw new Refused(0, "The server does not answer.");
  });
  if (!reply.ok) {
    const problem = await reply.json().catch(() => ({}));
    throw new Refused(reply.status, problem.detail ?? `The server answered ${reply.status}.`);
  }
  return reply.text();
}
