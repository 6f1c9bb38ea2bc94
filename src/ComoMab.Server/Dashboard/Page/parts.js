// The pieces that pages are made of. Text only ever becomes a text node, so a name cannot be markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(2).filter((child) => child || child === 0));
  return node;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const count = (value) => (value === null ? "–" : BigInt(value).toLocaleString("en-US"));

export function figure(value) {
  if (value === null || value === undefined) return "–";
  const size = Math.abs(value);
  if (size >= 1e9 || (size > 0 && size < 1e-4)) return value.toExponential(2);
  return value.toLocaleString("en-US", size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 });
}

export const named = (objective) => objective.name + (objective.unit ? ` (${objective.unit})` : "");

export const better = (objective) => (objective.goal === "min" ? "lower is better" : "higher is better");

export const quiet = (text) => html("p", { class: "quiet" }, text);

export const tag = (word) => html("span", { class: `tag ${word}` }, word);

export function bar(share) {
  const filled = html("span");
  filled.style.width = `${100 * Math.min(1, Math.max(0, share))}%`;
  return html("span", { class: "bar" }, filled);
}

/** A column is its title, its class, and a function from a row to a cell. */
export const table = (columns, rows) =>
  html(
    "div",
    { class: "scroll" },
    html(
      "table",
      {},
      html(
        "thead",
        {},
        html(
          "tr",
          {},
          columns.map(([title, kind]) => html("th", { class: kind }, title)),
        ),
      ),
      html(
        "tbody",
        {},
        rows.map((row) =>
          html(
            "tr",
            {},
            columns.map(([, kind, cell]) => html("td", { class: kind }, cell(row))),
          ),
        ),
      ),
    ),
  );

export const card = (id, title, note, ...content) =>
  html("section", { class: "card", id }, html("h2", {}, title), note && quiet(note), ...content);

export function form(onSubmit, ...children) {
  const made = html("form", {}, ...children);
  made.addEventListener("submit", (event) => {
    event.preventDefault();
    onSubmit();
  });
  return made;
}

/** Replaces what a node holds, and leaves its tables scrolled as they were. */
export function redraw(node, ...children) {
  const scrollers = () => [...node.querySelectorAll("[id] > .scroll")];
  const before = new Map(scrollers().map((each) => [each.parentNode.id, [each.scrollLeft, each.scrollTop]]));
  node.replaceChildren(...children.filter(Boolean));
  for (const each of scrollers()) each.scrollTo(...(before.get(each.parentNode.id) ?? [0, 0]));
}
