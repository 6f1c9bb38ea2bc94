import { better, count, figure, html, named, svg } from "./parts.js";

const [width, left, right, top, bottom] = [580, 70, 26, 12, 42];

/** A linear scale that ends on round numbers, with about five ticks. */
function scale(values, from, to, leastStep = 0) {
  let [low, high] = [Math.min(...values), Math.max(...values)];
  if (high - low <= 1e-9 * Math.abs(high)) {
    const margin = Math.abs(high) / 10 || 1;
    [low, high] = [low - margin, high + margin];
  }
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = Math.max(leastStep, power * [1, 2, 5, 10].find((each) => each * power >= (high - low) / 5));
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step),
    at: (value) => from + ((to - from) * (value / step - first)) / (last - first),
  };
}

function tick(value) {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return Number(value.toPrecision(6)).toExponential();
  return value.toLocaleString("en-US", { maximumSignificantDigits: 6, notation: size >= 1e4 ? "compact" : "standard" });
}

function frame(label, height, x, y, xTitle, yTitle, marks) {
  const [floor, middle] = [height - bottom, (top + height - bottom) / 2];
  const text = (at, content) => svg("text", { "text-anchor": "middle", ...at }, content);
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    y.ticks.map((value) => [
      svg("line", { class: "grid", x1: left, x2: width - right, y1: y.at(value), y2: y.at(value) }),
      text({ x: left - 8, y: y.at(value) + 4, "text-anchor": "end" }, tick(value)),
    ]),
    x.ticks.map((value) => text({ x: x.at(value), y: floor + 18 }, tick(value))),
    text({ x: (left + width - right) / 2, y: height - 5 }, xTitle),
    text({ transform: `translate(12 ${middle}) rotate(-90)` }, yTitle),
    marks,
  );
}

/** One objective's rewards over the rounds; null before any. */
export function rewardChart(points, objective, index) {
  const lines = ["lately", "overall"].map((kind) => [
    kind,
    points.map((point) => [point.round, point[kind][index]]).filter(([, value]) => value !== null),
  ]);
  const values = lines.flatMap(([, line]) => line.map(([, value]) => value));
  if (values.length === 0) return null;
  const height = 230;
  const [x, y] = [scale([0, points.at(-1).round], left, width - right, 1), scale(values, height - bottom, top)];
  const [round, value] = lines[1][1].at(-1);
  return frame(`Mean ${objective.name} over the rounds`, height, x, y, "round", named(objective), [
    ...lines.map(([kind, line]) =>
      svg("path", { class: kind, d: line.map(([r, v], at) => `${at ? "L" : "M"}${x.at(r)} ${y.at(v)}`).join("") }),
    ),
    svg(
      "circle",
      { cx: x.at(round), cy: y.at(value), r: 4 },
      svg("title", {}, `${figure(value)} by round ${count(round)}`),
    ),
  ]);
}

function scatter(points, objectives, [across, up], chosen) {
  const height = 320;
  const x = scale(
    points.map((point) => point.value[across]),
    left,
    width - right,
  );
  const y = scale(
    points.map((point) => point.value[up]),
    height - bottom,
    top,
  );
  const place = (point) => [x.at(point.value[across]), y.at(point.value[up])];
  const tip = (point) => svg("title", {}, `${point.arms.join(", ")}: ${point.value.map(figure).join(", ")}`);
  const title = (index) => `${named(objectives[index])}, ${better(objectives[index])}`;
  return frame("The front", height, x, y, title(across), title(up), [
    ...points.map((point) =>
      svg("circle", { cx: place(point)[0], cy: place(point)[1], r: points.length > 60 ? 3.5 : 6 }, tip(point)),
    ),
    chosen &&
      svg(
        "polygon",
        { class: "chosen", points: "0,-11 11,0 0,11 -11,0", transform: `translate(${place(chosen)})` },
        tip(chosen),
      ),
  ]);
}

/** A front in two objectives. Of more than two the reader picks, and `axes` remembers which. */
export function frontChart(points, objectives, axes, chosen) {
  if (objectives.length < 2 || points.length === 0) return null;
  const holder = html("div");
  const draw = () => holder.replaceChildren(scatter(points, objectives, axes, chosen));
  const picker = (label, axis) => {
    const select = html(
      "select",
      {},
      objectives.map((objective) => html("option", {}, objective.name)),
    );
    select.selectedIndex = axes[axis];
    select.addEventListener("change", () => {
      axes[axis] = select.selectedIndex;
      select.blur();
      draw();
    });
    return html("label", {}, `${label} `, select);
  };
  draw();
  return html(
    "div",
    {},
    objectives.length > 2 && html("div", { class: "heading" }, picker("Across", 0), picker("Up", 1)),
    holder,
  );
}
