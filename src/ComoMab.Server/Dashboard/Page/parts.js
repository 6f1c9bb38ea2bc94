// The pieces that pages are made of. Text only ever becomes a text node, so a name cannot be markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== false && value !== undefined) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat(3).filter((child) => child || child === 0));
  return node;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const quiet = (text) => html("p", { class: "quiet" }, text);

export const tag = (word, kind = word) => html("span", { class: `tag ${kind}` }, word);

export const button = (text, onclick, attributes = {}) =>
  html("button", { type: "button", class: "plain", onclick, ...attributes }, text);

/** A list to pick from. An option is its title and its value. */
export const picker = (label, options) =>
  html("select", { "aria-label": label }, options.map(([title, value]) => html("option", { value }, title)));

export const statement = ({ text, tone }) => html("p", { class: `statement ${tone ?? "plain"}` }, text);

/** A column is its title, its class, and a function from a row to a cell. A row's key lets it keep its node as rows come and go. */
export function table(allColumns, rows, keyOf) {
  const columns = allColumns.filter(Boolean);
  const heading = ([title, kind]) => html("th", { class: kind, scope: "col" }, title);
  const line = (row) =>
    html(
      "tr",
      { "data-key": keyOf?.(row) },
      columns.map(([title, kind, cell]) => html("td", { class: kind, "data-title": title }, cell(row))),
    );
  const head = html("thead", {}, html("tr", {}, columns.map(heading)));
  return html("div", { class: "scroll" }, html("table", {}, head, html("tbody", {}, rows.map(line))));
}

export const card = (id, title, note, ...content) =>
  html("section", { class: "card", id, tabindex: -1 }, html("h2", {}, title), note && quiet(note), ...content);

export function form(onSubmit, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    onSubmit();
  };
  return html("form", { onsubmit }, ...children);
}
