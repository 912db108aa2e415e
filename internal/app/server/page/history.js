// A pattern's occurrences over a repository's history: a chart of their total, and a table of the changes.

import { ask } from "./api.js";
import { byId, element, number, plural, quote, shape } from "./dom.js";

/**
 * @typedef {{commit: string, date: string, path: string, before: number, after: number, number: number,
 *   author: string, subject: string, pattern?: string}} Change
 * @typedef {Change & {total: number}} Step
 * @typedef {{is_rough: boolean, steps: Step[]}} Trend
 * @typedef {(change: Change) => void} Opener
 */

// More points than this would cover each other, and the line still shows them all.
const mostPoints = 500;
const pageSize = 20;

/**
 * @param {string} pattern
 * @param {import("./api.js").Parameters} options
 * @param {AbortSignal} signal
 * @param {(place: Promise<import("./state.js").Place>) => void} open
 * @returns {Promise<void>}
 */
export async function showHistory(pattern, options, signal, open) {
  const query = { q: pattern, ...options };
  /** @type {{results: Change[], trends: Trend[]}} */
  const { results, trends } = await ask("history", query, signal);
  // Only a row for each different match shows a key that replaces another.
  /** @type {{results: Change[]}} */
  const rows = options.regex ? await ask("history", { ...query, each_match: true }, signal) : { results };
  const { steps = [], is_rough = false } = trends[0] ?? {};
  /** @type {Opener} */
  const openChange = (change) => open(placeOf(change, query, signal));
  const holder = byId("history");
  byId("history-summary").textContent = summary(pattern, rows.results, steps.at(-1)?.total ?? 0, is_rough);
  holder.replaceChildren(is_rough || !steps.length ? "" : chart(steps, holder.clientWidth, openChange));
  byId("changes").replaceChildren(...(rows.results.length ? table(rows.results, openChange) : []));
}

/** @param {string} pattern @param {Change[]} changes @param {number} total @param {boolean} isRough @returns {string} */
function summary(pattern, changes, total, isRough) {
  const changed = changes.length ? `${plural(changes.length, "change")}.` : `No commit but a merge adds or removes ${quote(pattern)}.`;
  if (isRough) return `${changed} The index is too old to know the totals across merges; docfreq update adds them.`;
  return `${changed} ${total ? `It is still there at HEAD, with ${plural(total, "occurrence")}.` : "It is not there at HEAD."}`;
}

/**
 * A removal has no version with the pattern, so it opens the one before.
 * @param {Change} change @param {import("./api.js").Parameters} query @param {AbortSignal} signal
 * @returns {Promise<import("./state.js").Place>}
 */
async function placeOf(change, query, signal) {
  /** @type {{results: import("./state.js").Place[]}} */
  const found = await ask("locate", { ...query, number: change.number, limit: 1 }, signal);
  const { part = 0, offset = 0, length = 0, name = null } = found.results[0] ?? {};
  return { number: change.number, name, part, offset, length, removedBy: change.after ? "" : change.commit.slice(0, 10) };
}

/** @param {Change[]} changes @param {Opener} open @returns {HTMLElement[]} */
function table(changes, open) {
  const titles = ["Date", "Commit", "File", "Occurrences", "Author", "Subject"];
  const [body, more] = [element("tbody", ""), element("button", "", "Show more")];
  /** @param {Change} change @returns {HTMLElement} */
  const row = (change) => {
    const commit = element("button", "link", change.commit.slice(0, 10));
    commit.onclick = () => open(change);
    const counts = [`${number(change.before)} → ${number(change.after)}`, element("div", "text", change.pattern ?? "")];
    const cells = [[change.date.slice(0, 10)], [commit], [change.path], counts, [change.author], [change.subject]];
    return element("tr", "", ...cells.map((cell) => element("td", "", ...cell)));
  };
  more.onclick = () => {
    const shown = body.childElementCount;
    body.append(...changes.slice(shown, Math.max(pageSize, 3 * shown)).map(row));
    more.hidden = body.childElementCount === changes.length;
  };
  more.click();
  const head = element("thead", "", element("tr", "", ...titles.map((title) => element("th", "", title))));
  return [element("table", "", head, body), more];
}

/** @param {Step[]} steps @param {number} width @param {Opener} open @returns {SVGElement} */
function chart(steps, width, open) {
  const [left, right, top, bottom, height] = [44, width - 14, 10, 140, 170];
  // A commit may be dated before its parent, and the line must not run backwards.
  let time = -Infinity;
  const points = steps.map((step) => {
    time = Math.max(time, Date.parse(step.date));
    return { ...step, time };
  });
  const [first, last] = [points[0]?.time ?? time, time];
  const most = points.reduce((most, point) => Math.max(most, point.total), 1);
  /** @param {number} time @returns {number} */
  const x = (time) => left + 12 + ((time - first) / (last - first || 1)) * (right - left - 24);
  /** @param {number} total @returns {number} */
  const y = (total) => bottom - (total / most) * (bottom - top);
  const svg = shape("svg", { width: "100%", viewBox: `0 0 ${width} ${height}`, role: "group", "aria-labelledby": "history-heading" });
  for (const level of new Set([0, Math.round(most / 2), most])) {
    svg.append(
      shape("line", { class: "grid", x1: left, x2: right, y1: y(level), y2: y(level) }),
      shape("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, level.toLocaleString("en", { notation: "compact" })),
    );
  }
  const line = points.map((point) => `H${x(point.time)}V${y(point.total)}`).join("");
  svg.append(
    shape("path", { class: "curve", d: `M${left} ${y(0)}${line}H${right}` }),
    shape("text", { x: left, y: height - 8 }, steps[0]?.date.slice(0, 10) ?? ""),
    shape("text", { x: right, y: height - 8, "text-anchor": "end" }, steps.at(-1)?.date.slice(0, 10) ?? ""),
  );
  const every = Math.ceil(points.length / mostPoints);
  for (const point of points.filter((_, i) => i % every === 0)) {
    // The table has the same for the keyboard.
    const dot = shape("circle", { class: "point", cx: x(point.time), cy: y(point.total), r: points.length > 100 ? 2.5 : 4 });
    dot.append(
      shape("title", {}, `${point.date.slice(0, 10)}: ${number(point.total)} in all. ${point.commit.slice(0, 10)} ${point.subject}`),
    );
    dot.onclick = () => open(point);
    svg.append(dot);
  }
  return svg;
}
