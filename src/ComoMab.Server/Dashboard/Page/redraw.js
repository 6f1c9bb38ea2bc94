// Brings a part of the page up to date in place, so that focus, selections, open lists and scrolling outlast it.

const handlers = ["onclick", "onchange", "onpointerenter"];

const keyOf = (node) => `${node.nodeName} ${node.id || node.dataset?.key || ""}`;

function update(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  for (const handler of handlers) old[handler] = fresh[handler];
  updateChildren(old, [...fresh.childNodes]);
}

function updateChildren(parent, wanted) {
  const spare = Map.groupBy(parent.childNodes, keyOf);
  const children = wanted.map((fresh) => {
    const old = spare.get(keyOf(fresh))?.shift();
    if (old) update(old, fresh);
    return old ?? fresh;
  });
  for (const gone of [...spare.values()].flat()) gone.remove();
  let next = parent.firstChild;
  for (const child of children) {
    if (child === next) next = next.nextSibling;
    else parent.insertBefore(child, next);
  }
}

/** Whether a node under the pointer is one that a mouse rests on. A finger leaves its last touch hovered for good. */
export const isAimedAt = (hovered) => hovered !== null && matchMedia("(hover: hover)").matches;

/** Draws, and keeps the card under the pointer where it is, however those above it grow or shrink. */
export function holdStill(draw) {
  const card = document.querySelector("main .card:hover");
  const top = card?.getBoundingClientRect().top;
  draw();
  const shift = card?.isConnected ? card.getBoundingClientRect().top - top : 0;
  if (shift && scrollY > 0 && isAimedAt(card)) scrollBy(0, shift);
}

/** Makes a node hold these children. If the focused one goes, its card gets the focus. */
export function redraw(node, ...children) {
  const focused = node.contains(document.activeElement) ? document.activeElement : null;
  const card = focused?.closest(".card");
  updateChildren(node, children.flat().filter(Boolean));
  if (focused && document.activeElement !== focused) (focused.isConnected ? focused : card)?.focus({ preventScroll: true });
}
