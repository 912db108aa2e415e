// The chart of a pattern's occurrences over a repository's history. Each point opens the version that it stands for.
import { ask } from "./api.js";
import { byId, number, plural, quote, shape } from "./dom.js";

/**
 * @typedef {{commit: string, date: string, path: string, before: number, after: number, number: number}} Change
 * @typedef {Change & {time: number, total: number}} Point
 * @typedef {import("./state.js").Place} Place
 */

// More points than this would cover each other, and the line still shows them all.
const mostPoints = 2000;

/**
 * @param {string} pattern
 * @param {import("./api.js").Parameters} options
 * @param {AbortSignal} signal
 * @param {(place: Place) => void} open
 * @returns {Promise<void>}
 */
export async function showHistory(pattern, options, signal, open) {
  /** @type {{results: Change[]}} */
  const { results } = await ask("history", { q: pattern, ...options }, signal);
  const points = results.map((change) => ({ ...change, time: Date.parse(change.date), total: 0 })).sort((a, b) => a.time - b.time);
  let total = 0;
  for (const point of points) {
    total += point.after - point.before;
    point.total = total;
  }
  const [first, last] = [points[0], points.at(-1)];
  const holder = byId("history");
  if (!first || !last) {
    byId("history-summary").textContent = `No commit adds or removes ${quote(pattern)}.`;
    holder.replaceChildren();
    return;
  }
  byId("history-summary").textContent = `${plural(points.length, "change")}. First: ${describe(first)}. Last: ${describe(last)}.`;
  /** @param {Point} point @returns {Promise<void>} */
  const openChange = async (point) => {
    /** @type {{results: Place[]}} */
    const found = await ask("locate", { q: pattern, ...options, number: point.number, limit: 1 }, signal);
    const { part = 0, offset = 0, length = 0, name = null } = found.results[0] ?? {};
    open({ number: point.number, name, part, offset, length });
  };
  holder.replaceChildren(chart(points, [first, last], holder.clientWidth, openChange));
}

/** @param {Change} change @returns {string} */
function describe({ commit, date, path, before, after }) {
  return `${date.slice(0, 10)}, ${commit.slice(0, 10)}, ${path}, from ${number(before)} to ${number(after)}`;
}

/**
 * @param {Point[]} points
 * @param {[Point, Point]} ends
 * @param {number} width
 * @param {(point: Point) => void} open
 * @returns {SVGElement}
 */
function chart(points, [first, last], width, open) {
  const [left, right, top, bottom, height] = [44, width - 14, 10, 140, 170];
  const most = points.reduce((most, point) => Math.max(most, point.total), 1);
  const least = points.reduce((least, point) => Math.min(least, point.total), 0);
  /** @param {number} time @returns {number} */
  const x = (time) => left + 12 + ((time - first.time) / (last.time - first.time || 1)) * (right - left - 24);
  /** @param {number} total @returns {number} */
  const y = (total) => bottom - ((total - least) / (most - least)) * (bottom - top);
  const svg = shape("svg", { width: "100%", viewBox: `0 0 ${width} ${height}`, role: "group", "aria-labelledby": "history-heading" });
  for (const level of new Set([0, Math.round(most / 2), most])) {
    svg.append(
      shape("line", { class: "grid", x1: left, x2: right, y1: y(level), y2: y(level) }),
      shape("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, level.toLocaleString("en", { notation: "compact" })),
    );
  }
  const steps = points.map((point) => `H${x(point.time)}V${y(point.total)}`).join("");
  svg.append(
    shape("path", { class: "curve", d: `M${left} ${y(0)}${steps}H${right}` }),
    shape("text", { x: left, y: height - 8 }, first.date.slice(0, 10)),
    shape("text", { x: right, y: height - 8, "text-anchor": "end" }, last.date.slice(0, 10)),
  );
  const every = Math.ceil(points.length / mostPoints);
  for (const point of points.filter((_, i) => i % every === 0)) {
    const place = { cx: x(point.time), cy: y(point.total), r: points.length > 100 ? 2.5 : 5 };
    const dot = shape("circle", { class: "point", role: "link", tabindex: points.length > 100 ? -1 : 0, ...place });
    dot.append(shape("title", {}, describe(point)));
    dot.onclick = () => open(point);
    dot.onkeyup = (event) => event.key === "Enter" && open(point);
    svg.append(dot);
  }
  return svg;
}
