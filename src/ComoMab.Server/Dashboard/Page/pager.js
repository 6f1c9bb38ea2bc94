import { count } from "./figures.js";
import { button, html, quiet } from "./parts.js";

export const pageSize = 50;

/** The buttons that turn a list's pages, if it has several. `go` draws the page from a row on, which then opens at its top. */
export function pager(from, found, go) {
  const turn = (title, to) => {
    const onclick = async (event) => {
      const card = event.target.closest(".card");
      await go(to);
      card.querySelector(".scroll")?.scrollTo(0, 0);
      card.scrollIntoView({ block: "start" });
    };
    return button(title, onclick, { disabled: to < 0 || to >= found });
  };
  const range = quiet(`${count(from + 1)} to ${count(Math.min(found, from + pageSize))} of ${count(found)}`);
  const buttons = [turn("Previous", from - pageSize), turn("Next", from + pageSize)];
  return (found > pageSize || from > 0) && html("div", { class: "heading pager" }, range, buttons);
}
